//! Where a job is likely to belong: on its quickest machines, and after families that lead to its own cheaply.

use super::tuning::{LISTED_MACHINES, LISTED_SUCCESSORS};
use crate::control::Random;
use crate::model::Instance;

pub struct Affinities {
    /// For each job, quickest first. Empty if the durations do not differ.
    machines: Vec<[u32; LISTED_MACHINES]>,
    /// For each table of changeovers and each family, the cheapest to change to first.
    successors: Vec<u32>,
    listed: usize,
    families: usize,
}

impl Affinities {
    pub fn new(instance: &Instance) -> Self {
        let quickest = |job: usize| {
            let best = instance.best_machines::<LISTED_MACHINES, _>(job, |_, duration| duration);
            let count = best.iter().flatten().count().max(1);
            std::array::from_fn(|rank| best[rank % count].map_or(0, |(machine, _)| machine as u32))
        };
        let jobs = if instance.same_durations() { 0 } else { instance.job_count() };
        let (families, machines) = (instance.family_count(), 0..instance.machine_count());
        let listed = families.min(LISTED_SUCCESSORS);
        let tables = machines.clone().map(|machine| instance.setup_table(machine) + 1).max();
        let mut successors = vec![0; tables.unwrap_or(0) * (families + 1) * listed];
        let mut is_done = vec![false; tables.unwrap_or(0)];
        let mut used: Vec<u32> = instance.jobs.iter().map(|job| job.family).collect();
        used.sort_unstable();
        used.dedup();
        for machine in machines.filter(|_| instance.features.setups && instance.job_count() > 0) {
            let table = instance.setup_table(machine);
            if std::mem::replace(&mut is_done[table], true) {
                continue;
            }
            let lists = successors[table * (families + 1) * listed..].chunks_mut(listed);
            for (from, list) in (0..=families as u32).zip(lists) {
                let key = |&to: &u32| (instance.setup(machine, from, to), to != from, to);
                let count = listed.min(used.len());
                used.select_nth_unstable_by_key(count - 1, key);
                used[..count].sort_unstable_by_key(key);
                list.iter_mut()
                    .zip(used[..count].iter().cycle())
                    .for_each(|(entry, &to)| *entry = to);
            }
        }
        Self { machines: (0..jobs).map(quickest).collect(), successors, listed, families }
    }

    /// One of the job's quick machines; `None` if all are alike.
    #[inline]
    pub fn machine(&self, job: u32, random: &mut Random) -> Option<usize> {
        let list = self.machines.get(job as usize)?;
        Some(list[random.below(LISTED_MACHINES).min(random.below(LISTED_MACHINES))] as usize)
    }

    /// A family that is cheap to change to from `family`, the cheapest most often.
    #[inline]
    pub fn successor(&self, table: usize, family: u32, random: &mut Random) -> u32 {
        let rank = (random.unit().powi(3) * self.listed as f64) as usize;
        self.successors[(table * (self.families + 1) + family as usize) * self.listed + rank]
    }
}
