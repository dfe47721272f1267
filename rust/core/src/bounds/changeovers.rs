//! The changeover time that no schedule avoids, from counts alone.
//!
//! On each machine that runs a family, its first job follows another family or is the machine's
//! first. A family needs several machines if its work would not fit on one in time.

use crate::model::{Instance, NEVER, Term, Time};

#[derive(Clone, Copy)]
struct Family {
    jobs: usize,
    work: Time,
    /// The latest of its jobs' deadlines.
    deadline: Time,
    /// The least changeover into it from another family, after any job, and as a machine's first.
    entry: Time,
    after_any: Time,
    first: Time,
}

pub struct LeastSetups<'a> {
    instance: &'a Instance,
    families: Vec<Family>,
    kinds: Vec<(usize, usize)>,
}

impl<'a> LeastSetups<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let empty = Family { jobs: 0, work: 0, deadline: 0, entry: 0, after_any: 0, first: 0 };
        let mut families = vec![empty; instance.family_count()];
        let kinds = instance.machine_kinds();
        if !instance.features.setups {
            return Self { instance, families, kinds };
        }
        for (job, data) in instance.jobs.iter().enumerate() {
            let family = &mut families[data.family as usize];
            family.jobs += 1;
            family.work = (family.work + instance.shortest_duration(job)).min(NEVER);
            family.deadline = family.deadline.max(data.deadline);
        }
        let used: Vec<u32> = (0..).zip(&families).filter(|f| f.1.jobs > 0).map(|f| f.0).collect();
        let mut tables: Vec<usize> = kinds.iter().map(|kind| kind.0).collect();
        tables.sort_by_key(|&machine| instance.setup_table(machine));
        tables.dedup_by_key(|machine| instance.setup_table(*machine));
        for &to in &used {
            let after = |from: u32| {
                tables
                    .iter()
                    .map(|&machine| instance.setup(machine, from, to))
                    .fold(NEVER, Time::min)
            };
            let at_first = |&(machine, _): &(usize, usize)| {
                instance.setup(machine, instance.starting_family(machine), to)
            };
            let family = &mut families[to as usize];
            let others = used.iter().filter(|&&from| from != to).map(|&from| after(from));
            family.entry = others.min().unwrap_or(after(to));
            family.after_any = family.entry.min(if family.jobs > 1 { after(to) } else { NEVER });
            family.first = kinds.iter().map(at_first).fold(NEVER, Time::min);
        }
        Self { instance, families, kinds }
    }

    /// The changeover that `job` has at least, unless it is the first on its machine.
    pub fn before(&self, job: usize) -> Time {
        self.families[self.instance.jobs[job].family as usize].after_any
    }

    /// Of all changeovers together, if every job runs and ends by `end`.
    pub fn total(&self, end: Time) -> Time {
        let instance = self.instance;
        let uptime = |end| {
            let uptimes = self.kinds.iter().map(|kind| instance.calendar(kind.0).uptime_until(end));
            uptimes.fold(1, Time::max)
        };
        let (mut total, mut savings, by_end) = (0, Vec::new(), uptime(end));
        for family in self.families.iter().filter(|family| family.jobs > 0) {
            let room = if family.deadline < end { uptime(family.deadline) } else { by_end };
            let entries = (((family.work + room - 1) / room) as usize).clamp(1, family.jobs);
            for (jobs, time) in [(entries, family.entry), (family.jobs - entries, family.after_any)]
            {
                total += jobs as i128 * i128::from(time);
                savings.push(((time - family.first).max(0), jobs));
            }
        }
        savings.sort_unstable();
        let mut machines = instance.machine_count();
        for &(saving, jobs) in savings.iter().rev() {
            total -= jobs.min(machines) as i128 * i128::from(saving);
            machines -= jobs.min(machines);
        }
        total.min(NEVER.into()) as Time
    }

    /// The first time from `earliest` on by which the machines have been up for all work and changeovers.
    pub fn makespan(&self, earliest: Time) -> Time {
        let work: i128 = self.families.iter().map(|family| i128::from(family.work)).sum();
        let fits = |end: Time| {
            let uptime = |&(machine, count): &(usize, usize)| {
                i128::from(self.instance.calendar(machine).uptime_until(end)) * count as i128
            };
            self.kinds.iter().map(uptime).sum::<i128>() >= work + i128::from(self.total(end))
        };
        let (mut early, mut late) = (earliest, NEVER / 4);
        if fits(early) || !fits(late) {
            return earliest;
        }
        while early < late {
            let middle = early.midpoint(late);
            if fits(middle) { late = middle } else { early = middle + 1 }
        }
        late
    }
}

/// A bound on the sum of all changeovers, under the instance's caps on makespan.
pub fn least_total_setup(instance: &Instance) -> Time {
    let caps = instance.caps.iter().filter(|cap| cap.goal.counts(Term::Makespan));
    let end = caps.map(|cap| cap.most / cap.goal.factor(Term::Makespan)).fold(NEVER, Time::min);
    LeastSetups::new(instance).total(end)
}
