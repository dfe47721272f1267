//! Checks the times, people and services that a plan states, without choosing any of them.

use super::{
    Demand, Holder, Instance, JointCalendars, NEVER, Plan, Routing, Row, Service, ServiceDue, Span,
    Time, Use,
};

struct Verifier<'a> {
    instance: &'a Instance,
    routing: &'a Routing,
    calendars: JointCalendars<'a>,
    /// By holder.
    uses: Vec<Use>,
    /// For each resource, the moments at which units are taken and given back.
    changes: Vec<Vec<(Time, i64)>>,
    /// For each job in the plan, its span, its work and the calendar that it works by.
    runs: Vec<Option<(Span, Time, u32)>>,
}

/// Whether `plan`, which holds each linked job once and keeps the deadlines, keeps all other rules.
pub(super) fn is_valid(instance: &Instance, routing: &Routing, plan: &Plan) -> bool {
    let mut verifier = Verifier {
        instance,
        routing,
        calendars: JointCalendars::new(instance),
        uses: plan.uses.clone(),
        changes: vec![Vec::new(); routing.counts.len()],
        runs: vec![None; instance.job_count()],
    };
    verifier.uses.sort_unstable_by_key(|used| used.holder);
    let mut services = vec![Vec::new(); plan.sequences.len()];
    for (index, &service) in plan.services.iter().enumerate() {
        services[routing.maintenance[service.rule].machine].push((service, index as u32));
    }
    services
        .iter_mut()
        .for_each(|own| own.sort_by_key(|(service, _)| (service.start, service.end)));
    let mut machines = services.iter().enumerate();
    machines.all(|(machine, own)| verifier.machine(plan, machine, own).is_some())
        && (routing.maintenance.iter().enumerate()).all(|(rule, data)| {
            let own = services[data.machine].iter().filter(|own| own.0.rule == rule);
            verifier.is_maintained(plan, rule, own.map(|own| own.0).collect())
        })
        && verifier.keeps_links()
        && verifier.keeps_counts()
}

impl Verifier<'_> {
    fn machine(&mut self, plan: &Plan, machine: usize, services: &[(Service, u32)]) -> Option<()> {
        let mut taken = Vec::new();
        for row in plan.rows_on(self.instance, machine) {
            let span = plan.span(&row);
            self.job(&row, span)?;
            if !self.routing.is_unlimited[machine] {
                require(taken.last().is_none_or(|&(_, free)| free <= span.begin))?;
                taken.push((span.begin, span.end));
            }
        }
        for &(Service { rule, start, end }, index) in services {
            let rule = &self.routing.maintenance[rule];
            let calendar = self.hold(machine, Holder::Service(index), &rule.needs, start, end)?;
            let window = self.calendars[calendar].window_for(start.max(0), rule.length);
            require(window.start == start && end == start + rule.length)?;
            taken.push((start, end));
        }
        taken.sort_unstable();
        require(taken.windows(2).all(|two| two[0].1 <= two[1].0))
    }

    fn job(&mut self, &Row { job, machine, setup, .. }: &Row, span: Span) -> Option<()> {
        let (Span { begin, start, end }, routing) = (span, self.routing);
        let (data, work) = (&self.instance.jobs[job], self.instance.duration(job, machine));
        let is_pinned = self.instance.pinned_machine(job).is_some();
        require(begin >= 0 && start >= data.release && (!is_pinned || start == data.release))?;
        if setup == 0 {
            require(begin == start)?;
        } else {
            let holder = Holder::Setup(job as u32);
            let calendar = self.hold(machine, holder, &routing.setup_needs[job], begin, start)?;
            let calendar = &self.calendars[calendar];
            require(calendar.uptime_until(start) - calendar.uptime_until(begin) == setup)?;
            require(calendar.window_for(begin, 1).start == begin)?;
            require(routing.pauses_setups[machine] || start - begin == setup)?;
        }
        let calendar =
            self.hold(machine, Holder::Job(job as u32), &routing.needs[job], start, end)?;
        self.runs[job] = Some((span, work, calendar));
        require(work < NEVER)?;
        require(self.calendars[calendar].earliest_run(start, work, data.resumable) == (start, end))
    }

    /// Books `needs`, and returns the calendar that they share with the machine.
    #[inline(always)]
    fn hold(
        &mut self,
        machine: usize,
        holder: Holder,
        needs: &[Demand],
        from: Time,
        until: Time,
    ) -> Option<u32> {
        let (instance, routing) = (self.instance, self.routing);
        let mut calendar = instance.machine_calendar(machine);
        for &need in needs.iter().filter(|_| from < until) {
            let mut take = |resource: usize, units: u32| {
                self.changes[resource].extend([(from, units.into()), (until, -i64::from(units))]);
                calendar = self.calendars.join(calendar, instance.resource_calendar(resource));
                u64::from(units)
            };
            let Some(members) = routing.group_of(need) else {
                take(need.resource as usize, need.units);
                continue;
            };
            let own = &self.uses[self.uses.partition_point(|used| used.holder < holder)..];
            let own = own.iter().take_while(|used| used.holder == holder);
            let chosen = own.filter(|used| used.group == need.resource).map(|used| {
                let resource = used.resource as usize;
                members.contains(&resource).then(|| take(resource, used.units))
            });
            require(chosen.sum::<Option<u64>>()? == need.units.into())?;
        }
        Some(calendar)
    }

    /// `services` are the rule's own, by start.
    fn is_maintained(&self, plan: &Plan, rule: usize, services: Vec<Service>) -> bool {
        let rule = &self.routing.maintenance[rule];
        let mut runs = plan.sequences[rule.machine].iter().flat_map(|&job| self.runs[job as usize]);
        let from = self.routing.services_from;
        let is_enough = match rule.due {
            ServiceDue::Wear { limit, worked } => {
                let mut stretches = vec![0; services.len() + 1];
                stretches[0] = worked;
                runs.filter(|run| run.0.start >= from).all(|(span, work, _)| {
                    let stretch = services.partition_point(|service| service.start < span.end);
                    stretches[stretch] += work;
                    stretches[stretch] <= limit
                })
            }
            ServiceDue::Window { .. } => {
                let last_end = runs.next_back().map_or(0, |run| run.0.end);
                services.len() as Time == rule.due.windows_before(last_end)
            }
        };
        is_enough
            && services.iter().zip(0..).all(|(service, number)| {
                let (earliest, latest) = rule.window(number, from);
                service.start >= earliest && service.end <= latest
            })
    }

    fn keeps_links(&self) -> bool {
        self.runs.iter().enumerate().all(|(job, run)| {
            self.routing.before[job].iter().all(|link| {
                let (Some((own, ..)), Some((other, work, calendar))) =
                    (run, self.runs[link.job as usize])
                else {
                    return false;
                };
                let done = match link.share.is_whole() {
                    true => other.end,
                    false => self.calendars[calendar].resumed_end(other.start, link.share.of(work)),
                };
                (done + link.lag..=other.end + link.max_lag).contains(&own.start)
                    && own.end >= other.end + link.lag
            })
        })
    }

    fn keeps_counts(&mut self) -> bool {
        self.changes.iter_mut().zip(&self.routing.counts).all(|(changes, &count)| {
            // Each machine's changes are in order already, and a stable sort merges such runs.
            changes.sort();
            let mut in_use = 0;
            changes.iter().all(|&(_, units)| {
                in_use += units;
                in_use <= count
            })
        })
    }
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
