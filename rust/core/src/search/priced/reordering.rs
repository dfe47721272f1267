//! Refuses a partial schedule whose last few jobs would cost less in another order, as in the
//! dominance of successive jobs of Tanaka, Fujikuma and Araki. No optimal schedule begins like that.

use super::level::State;
use crate::bounds::JobCost;
use crate::model::{Instance, NEVER, Term, Time};

/// The end of one partial schedule.
pub struct Tail<'a> {
    pub instance: &'a Instance,
    pub costs: &'a [JobCost],
    /// Its last jobs in order, and the state before each.
    pub jobs: &'a [u32],
    pub before: &'a [State],
}

impl Tail<'_> {
    /// Whether `job`, which would follow, and the tail can end by `end` for less than `cost`.
    pub fn has_better_order(&self, job: u32, end: Time, cost: f64) -> bool {
        let next = [job];
        (0..self.jobs.len()).rev().any(|from| {
            let jobs = &self.jobs[from..];
            let is_better =
                |parts: [&[u32]; 3]| self.is_within(&self.before[from], parts, end, cost);
            let ((first, others), (earlier, last)) =
                (jobs.split_at(1), jobs.split_at(jobs.len() - 1));
            if self.instance.features.setups {
                // What follows must find the machine set up for the same family.
                !others.is_empty()
                    && (is_better([others, first, &next]) || is_better([last, earlier, &next]))
            } else {
                is_better([&next, jobs, &[]])
                    || (!others.is_empty()
                        && (is_better([&next, others, first]) || is_better([others, &next, first])))
            }
        })
    }

    #[inline]
    fn is_within(&self, start: &State, parts: [&[u32]; 3], latest: Time, limit: f64) -> bool {
        let (instance, State { mut end, mut cost, mut family, .. }) = (self.instance, *start);
        let setup_rate = instance.goal.factor(Term::TotalSetup) as f64;
        for job in parts.into_iter().flatten().map(|&job| job as usize) {
            let (row, data) = (instance.place(job, 0, end, family), &instance.jobs[job]);
            cost += self.costs[job].at(row.end as f64) + setup_rate * row.setup as f64;
            (end, family) = (row.end, data.family);
            if cost >= limit || end > latest.min(data.deadline).min(NEVER - 1) {
                return false;
            }
        }
        true
    }
}
