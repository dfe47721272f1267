//! A schedule is an order of jobs on each machine. Unless it states their times, every job runs as
//! early as that order allows.

use super::verification;
use super::{Cost, Demand, Instance, Job, Measures, NEVER, NO_JOB, Objective, Term, Time};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// One list of jobs for each machine. A job in none of them is unscheduled.
    pub sequences: Vec<Vec<u32>>,
    /// For each job, when it runs. Only the plan of an instance with a routing has these.
    pub spans: Vec<Span>,
    pub uses: Vec<Use>,
    pub services: Vec<Service>,
}

/// A job's changeover runs from `begin` to its `start`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub begin: Time,
    pub start: Time,
    pub end: Time,
}

/// A job, its changeover, or one of the plan's services.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holder {
    Job(u32),
    Setup(u32),
    Service(u32),
}

/// Units of a member that stand for a need of its `group`, which is numbered as in that need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub holder: Holder,
    pub group: u32,
    pub resource: u32,
    pub units: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Service {
    /// Its place in the routing's `maintenance`.
    pub rule: usize,
    pub start: Time,
    pub end: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub job: usize,
    pub machine: usize,
    pub setup: Time,
    pub start: Time,
    pub end: Time,
}

impl Plan {
    pub fn new(sequences: Vec<Vec<u32>>) -> Self {
        Self { sequences, ..Self::default() }
    }

    pub fn empty(machines: usize) -> Self {
        Self::new(vec![Vec::new(); machines])
    }

    /// The timed jobs of one machine. From the first that does not fit, all end at `NEVER`.
    pub fn rows_on<'a>(
        &'a self,
        instance: &'a Instance,
        machine: usize,
    ) -> impl Iterator<Item = Row> + 'a {
        self.sequences[machine].iter().scan(
            (0, instance.starting_family(machine)),
            move |(free, family), &job| {
                let (job, own_family) = (job as usize, instance.jobs[job as usize].family);
                let (Some(&Span { start, end, .. }), Some(routing)) =
                    (self.spans.get(job), instance.routing())
                else {
                    let row = instance.place(job, machine, *free, *family);
                    (*free, *family) = (row.end, own_family);
                    return Some(row);
                };
                let setup = instance.setup(machine, *family, own_family) + routing.own_setups[job];
                if !routing.is_unlimited[machine] {
                    *family = own_family;
                }
                Some(Row { job, machine, setup, start, end })
            },
        )
    }

    pub fn services_with_crews(&self) -> Vec<(Service, Vec<Use>)> {
        let mut services: Vec<_> = self.services.iter().map(|&own| (own, Vec::new())).collect();
        for &hire in &self.uses {
            if let Holder::Service(index) = hire.holder {
                services.get_mut(index as usize).into_iter().for_each(|own| own.1.push(hire));
            }
        }
        services
    }

    /// The span of one of its rows.
    pub fn span(&self, &Row { job, setup, start, end, .. }: &Row) -> Span {
        self.spans.get(job).copied().unwrap_or(Span { begin: start - setup, start, end })
    }

    /// The same plan, stating the times that it has in `instance`.
    pub fn timed(mut self, instance: &Instance) -> Self {
        if instance.routing().is_none() {
            self.spans.clear();
            let mut spans = vec![Span::default(); instance.job_count()];
            self.rows(instance).for_each(|row| spans[row.job] = self.span(&row));
            self.spans = spans;
        }
        self
    }

    pub fn rows<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = Row> + 'a {
        (0..self.sequences.len()).flat_map(move |machine| self.rows_on(instance, machine))
    }

    /// The value of the instance's goal, evaluated from scratch; `None` if the plan breaks a
    /// constraint or a cap.
    pub fn cost(&self, instance: &Instance) -> Option<Cost> {
        let objective = instance.objective;
        if objective == Objective::Mixed || !instance.is_plain() {
            let measures = self.measures(instance)?;
            let keeps_caps = instance.caps.iter().all(|cap| cap.goal.value(&measures) <= cap.most);
            return keeps_caps.then(|| instance.goal.value(&measures));
        }
        // Some searches offer thousands of plans, and one term is much quicker than all.
        let mut cost = 0;
        let left_out = self.check(instance, |job, row| {
            cost = objective.combine(cost, objective.cost(job, row.end));
        })?;
        Some(cost + left_out)
    }

    /// Every term, evaluated from scratch; `None` if the plan breaks a constraint.
    pub fn measures(&self, instance: &Instance) -> Option<Measures> {
        let (mut measures, mut machine, mut last) = (Measures::default(), 0, NO_JOB);
        let mut runs = vec![None; instance.routing().map_or(0, |_| instance.job_count())];
        let left_out = self.check(instance, |job, row| {
            if let Some(run) = runs.get_mut(row.job) {
                *run = Some((row.start, row.end));
            }
            if std::mem::replace(&mut machine, row.machine) != row.machine {
                last = NO_JOB;
            }
            measures.add(job, row);
            measures[Term::ChangedJobs] +=
                Cost::from(instance.earlier.is_changed(row.job, machine, &mut last));
        })?;
        measures.include(Term::WeightedLate, left_out);
        if let Some(routing) = instance.routing() {
            for (job, &run) in runs.iter().enumerate() {
                let Some((start, end)) = run else { continue };
                measures.include(Term::WeightedEarliness, instance.jobs[job].earliness(end));
                for link in &routing.before[job] {
                    let wait = start - runs[link.job as usize].map_or(0, |run| run.1) - link.lag;
                    measures.include(Term::TotalWait, wait.max(0));
                }
            }
        }
        Some(measures)
    }

    /// Shows `visit` each row. Returns the weight of the jobs that are left out, or `None` if the
    /// plan breaks a constraint.
    #[inline]
    fn check(&self, instance: &Instance, mut visit: impl FnMut(&Job, &Row)) -> Option<Cost> {
        let mut placed = vec![false; instance.job_count()];
        for machine in 0..self.sequences.len() {
            for row in self.rows_on(instance, machine) {
                let job = &instance.jobs[row.job];
                if row.end >= NEVER
                    || row.end > job.deadline
                    || std::mem::replace(&mut placed[row.job], true)
                {
                    return None;
                }
                visit(job, &row);
            }
        }
        let mut left_out: Cost = 0;
        for job in (0..placed.len()).filter(|&job| !placed[job]) {
            if !instance.is_optional(job) {
                return None;
            }
            left_out = left_out.saturating_add(instance.jobs[job].weight);
        }
        instance
            .routing()
            .is_none_or(|routing| verification::is_valid(instance, routing, self))
            .then_some(left_out)
    }

    /// The jobs that keep the plan from being valid, each with the time by which it misses its
    /// deadline, its pin or a link; or -1 if it has no place.
    pub fn misses(&self, instance: &Instance) -> Vec<(usize, Time)> {
        let mut rows = vec![None; instance.job_count()];
        for (machine, sequence) in self.sequences.iter().enumerate() {
            let (mut free, mut family) = (0, instance.starting_family(machine));
            for job in sequence.iter().map(|&job| job as usize) {
                let placed = || self.span(&instance.place(job, machine, free, family));
                let span = self.spans.get(job).copied().unwrap_or_else(placed);
                if span.end < NEVER {
                    rows[job] = Some(span);
                    (free, family) = (span.end, instance.jobs[job].family);
                }
            }
        }
        let miss = |job: usize| {
            let Some(own) = rows[job] else { return Time::from(instance.is_optional(job)) - 1 };
            let links = instance.routing().map_or(&[][..], |routing| &routing.before[job]);
            let by_links = links.iter().filter_map(|link| {
                let end = rows[link.job as usize]?.end;
                let first = if link.share.is_whole() { own.start } else { own.end };
                Some((end + link.lag - first).max(own.start - end - link.max_lag))
            });
            by_links.fold(own.end - instance.jobs[job].deadline, Time::max).max(0)
        };
        (0..rows.len()).map(|job| (job, miss(job))).filter(|&(_, miss)| miss != 0).collect()
    }

    /// A job of no length holds nobody, but a result names members for its groups all the same.
    pub fn staff_instant_jobs(&mut self, instance: &Instance) {
        let Some(routing) = instance.routing().filter(|own| !own.groups.is_empty()) else { return };
        let rows: Vec<Row> = self.rows(instance).filter(|row| row.start == row.end).collect();
        for holder in rows.iter().map(|row| row.job) {
            for &Demand { resource: group, units: mut open } in &routing.needs[holder] {
                for &member in
                    routing.group_of(Demand { resource: group, units: open }).unwrap_or(&[])
                {
                    let units = routing.counts[member].min(open.into()) as u32;
                    let hire = Use {
                        holder: Holder::Job(holder as u32),
                        group,
                        resource: member as u32,
                        units,
                    };
                    self.uses.extend((units > 0).then_some(hire));
                    open -= units;
                }
            }
        }
    }

    /// For each job, whether the plan holds it.
    pub fn placed(&self, jobs: usize) -> Vec<bool> {
        let mut placed = vec![false; jobs];
        for &job in self.sequences.iter().flatten() {
            placed[job as usize] = true;
        }
        placed
    }
}
