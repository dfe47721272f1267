//! The least cost below a node.

use super::Tree;
use crate::model::{Cost, Measures, NEVER, NO_COST, Row, ServiceDue, Term, Time};
use crate::state::routed::Request;

impl Tree<'_, '_> {
    /// If nothing that is `left` starts before `now`; `NO_COST` if no valid schedule is there.
    pub(super) fn bound(&mut self, left: u64, mut measures: Measures, now: Time) -> Cost {
        let (shop, instance) = (self.shop, self.shop.instance);
        if self.misses_a_window(now) {
            return NO_COST;
        }
        let mut work = 0;
        let jobs = shop.routing.order.iter().map(|&job| job as usize);
        for job in jobs.filter(|job| left >> job & 1 == 1) {
            let (data, (start, end)) = (&instance.jobs[job], self.earliest_run(job, now));
            if end < NEVER && end <= data.deadline && start <= self.latest_start(job, left) {
                let setup =
                    if instance.is_optional(job) { 0 } else { shop.routing.own_setups[job] };
                measures.add(data, &Row { job, machine: 0, setup, start, end });
                measures.include(Term::TotalWait, self.wait(job, start, left));
            } else if instance.is_optional(job) {
                measures.include(Term::WeightedLate, data.weight);
            } else {
                return NO_COST;
            }
            self.runs[job].0.end = end;
            work += shop.shortest(job);
        }
        if instance.counts(Term::Makespan) && shop.routing.is_plain {
            let busy: i128 = self.machines.iter().map(|on| i128::from(on.free.max(now))).sum();
            let mean = (busy + i128::from(work)) / self.machines.len() as i128;
            measures.include(Term::Makespan, mean as Time);
        }
        let keeps_caps = instance.caps.iter().all(|cap| cap.goal.value(&measures) <= cap.most);
        if keeps_caps { instance.goal.value(&measures) } else { NO_COST }
    }

    /// The least start and the least end over the job's machines, with no changeover but its own setup.
    fn earliest_run(&mut self, job: usize, now: Time) -> (Time, Time) {
        let shop = self.shop;
        let (mut ready, mut least_end) = (shop.instance.jobs[job].release.max(now), 0);
        for link in &shop.routing.before[job] {
            let end = (self.runs[link.job as usize].0.end + link.lag).min(NEVER);
            least_end = least_end.max(end);
            ready = if link.share.is_whole() { ready.max(end) } else { ready };
        }
        let mut best = (NEVER, NEVER);
        for &(machine, duration) in &self.choices[job] {
            let free = self.machines[machine].free + shop.routing.own_setups[job];
            let request =
                Request { activity: job, machine, setup: 0, duration, free, ready, least_end: 0 };
            // A crew that is chosen greedily need not be the quickest.
            let span = match shop.needs.vacancies[job].is_empty() {
                true => self.resources.fit(&request, &[]),
                false => self.resources.fit_on_machine(&request),
            };
            best = (best.0.min(span.start), best.1.min(span.end));
        }
        (best.0, best.1.max(least_end))
    }

    /// By its pin, and by its maximum waits for the jobs on the path.
    pub(super) fn latest_start(&self, job: usize, left: u64) -> Time {
        let instance = self.shop.instance;
        let pinned = instance.pinned_machine(job).map_or(NEVER, |_| instance.jobs[job].release);
        let links = self.shop.routing.before[job].iter().filter(|link| left >> link.job & 1 == 0);
        links.map(|link| self.runs[link.job as usize].0.end + link.max_lag).fold(pinned, Time::min)
    }

    fn misses_a_window(&self, now: Time) -> bool {
        self.shop.routing.maintenance.iter().zip(&self.served).any(|(rule, &served)| {
            let ServiceDue::Window { latest, every, .. } = rule.due else { return false };
            let machine = self.machines[rule.machine];
            served < rule.due.windows_before(machine.worked_until)
                && machine.free.max(now) + rule.length > latest + served * every
        })
    }
}
