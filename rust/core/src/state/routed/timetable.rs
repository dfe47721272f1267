//! A schedule as one list of all jobs and a machine for each. The list orders the jobs on every
//! machine and every resource, and each job runs as early as those before it allow: the serial
//! schedule generation scheme of project scheduling, without the filling of gaps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Shop, Units};
use crate::model::{Cost, Measures, NEVER, NO_JOB, Plan, Row, Term, Time};

/// Ranks schedules, valid or not; less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// Time past deadlines, and work that fits no window.
    pub overrun: Time,
    pub over_caps: Cost,
    pub cost: Cost,
}

impl Score {
    pub fn is_valid(&self) -> bool {
        self.overrun == 0 && self.over_caps == 0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Timetable {
    /// Each job after all that it is linked to. Jobs that fit on no machine are left out.
    pub order: Vec<u32>,
    pub machines: Vec<u32>,
    pub durations: Vec<Time>,
    pub setups: Vec<Time>,
    pub starts: Vec<Time>,
    pub ends: Vec<Time>,
    /// Jobs that find no window where the list has them. If optional, they are unscheduled.
    pub misfits: Vec<bool>,
    /// For each job, the one whose units of a resource it takes over, or `NO_JOB`.
    pub suppliers: Vec<u32>,
    pub measures: Measures,
    pub score: Score,
}

impl Timetable {
    pub fn new(shop: &Shop, order: Vec<u32>, machines: Vec<u32>) -> Self {
        let jobs = shop.job_count();
        let duration = |job: usize| shop.instance.duration(job, machines[job] as usize);
        let mut timetable = Self {
            order,
            durations: (0..jobs).map(duration).collect(),
            machines,
            setups: vec![0; jobs],
            starts: vec![0; jobs],
            ends: vec![0; jobs],
            misfits: vec![true; jobs],
            suppliers: vec![NO_JOB; jobs],
            ..Self::default()
        };
        timetable.time(shop);
        timetable
    }

    /// The jobs in the order of `key`, as far as their links allow.
    pub fn order_by<K: Ord>(shop: &Shop, key: impl Fn(usize) -> K) -> Vec<u32> {
        let jobs = (0..shop.job_count()).filter(|&job| !shop.choices[job].is_empty());
        let mut sorted: Vec<_> = jobs.map(|job| (key(job), job as u32)).collect();
        sorted.sort_unstable();
        let mut waits: Vec<_> =
            (0..shop.job_count()).map(|j| shop.routing.before[j].len()).collect();
        let mut passed = vec![NO_JOB; shop.job_count()];
        let (mut order, mut ready) = (Vec::with_capacity(sorted.len()), BinaryHeap::new());
        for (rank, &(_, job)) in sorted.iter().enumerate() {
            passed[job as usize] = rank as u32;
            ready.extend((waits[job as usize] == 0).then_some(Reverse((rank as u32, job))));
            while let Some(Reverse((_, job))) = ready.pop() {
                order.push(job);
                for next in shop.routing.after[job as usize].iter().map(|link| link.job as usize) {
                    waits[next] -= 1;
                    if waits[next] == 0 && passed[next] != NO_JOB {
                        ready.push(Reverse((passed[next], next as u32)));
                    }
                }
            }
        }
        order
    }

    /// Puts the list in the order of the starts. No job then ends later.
    pub fn sort(&mut self) {
        // Stable, for jobs of no length at one moment.
        self.order.sort_by_key(|&job| self.starts[job as usize]);
    }

    /// Times and judges the list from scratch.
    pub fn time(&mut self, shop: &Shop) {
        let instance = shop.instance;
        let mut lasts: Vec<(Time, u32, u32)> = (0..instance.machine_count())
            .map(|machine| (0, instance.starting_family(machine), NO_JOB))
            .collect();
        let mut units = Units::new(&shop.routing.counts);
        let (mut measures, mut overrun) = (Measures::default(), 0 as Time);
        for job in self.order.iter().map(|&job| job as usize) {
            let (data, needs) = (&instance.jobs[job], &shop.routing.needs[job]);
            let (machine, duration) = (self.machines[job] as usize, self.durations[job]);
            let (free, family, last_kept) = &mut lasts[machine];
            let setup = instance.setup(machine, *family, data.family);
            let (supplied, supplier) = units.all_free_from(needs, duration);
            let from = (shop.ready(job, &self.ends).max(supplied) - setup).max(*free);
            let (mut start, mut end) = shop.fit(job, machine, from, setup, duration);
            self.misfits[job] = end >= NEVER;
            if end >= NEVER {
                if instance.is_optional(job) {
                    (self.starts[job], self.ends[job]) = (from, from);
                    continue;
                }
                (start, end) = (from + setup, from + setup + duration);
                overrun = overrun.saturating_add(duration + 1);
            }
            overrun = overrun.saturating_add((end - data.deadline).max(0));
            units.hold(needs, job, start, end);
            (*free, *family) = (end, data.family);
            (self.setups[job], self.starts[job], self.ends[job]) = (setup, start, end);
            self.suppliers[job] = supplier;
            measures.add(data, &Row { job, machine, setup, start, end });
            let changed = instance.earlier.is_changed(job, machine, last_kept);
            measures[Term::ChangedJobs] += Cost::from(changed);
        }
        for job in (0..shop.job_count()).filter(|&job| self.is_left_out(shop, job)) {
            measures.include(Term::WeightedLate, instance.jobs[job].weight);
        }
        let excesses =
            instance.caps.iter().map(|cap| (cap.goal.value(&measures) - cap.most).max(0));
        let over_caps = excesses.fold(0, Cost::saturating_add);
        self.score = Score { overrun, over_caps, cost: instance.goal.value(&measures) };
        self.measures = measures;
    }

    /// The goal's value, if the schedule is valid.
    pub fn cost(&self) -> Option<Cost> {
        self.score.is_valid().then_some(self.score.cost)
    }

    pub fn is_left_out(&self, shop: &Shop, job: usize) -> bool {
        self.misfits[job] && shop.instance.is_optional(job)
    }

    pub fn plan(&self, shop: &Shop) -> Plan {
        let mut plan = Plan::empty(shop.instance.machine_count());
        for &job in self.order.iter().filter(|&&job| !self.is_left_out(shop, job as usize)) {
            plan.sequences[self.machines[job as usize] as usize].push(job);
        }
        let span = |job: usize| crate::model::Span {
            begin: self.starts[job] - self.setups[job],
            start: self.starts[job],
            end: self.ends[job],
        };
        plan.spans = (0..self.starts.len()).map(span).collect();
        plan
    }
}
