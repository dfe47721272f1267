//! What it costs to have left a job for later than its price assumes.
//!
//! The priced cost to go lets a path skip such a job. Adding this estimate for every job that a
//! partial schedule lacks is no longer a bound, but it ranks far better.

use super::tuning::{MOST_REGRETS, REGRETS_IN_A_JOB};
use crate::bounds::{CostToGo, JobCost};
use crate::control::Worker;
use crate::model::{NEVER, Time};

pub struct Regrets {
    /// For each moment and job: the least by which starting it then or later trails the best start.
    table: Vec<f32>,
    jobs: usize,
    spacing: Time,
}

impl Regrets {
    pub fn new(
        worker: &mut Worker,
        guide: &CostToGo,
        costs: &[JobCost],
        mean_duration: Time,
    ) -> Self {
        let (instance, jobs) = (worker.instance, costs.len());
        let spacing = (mean_duration / REGRETS_IN_A_JOB)
            .max(1 + guide.horizon / (MOST_REGRETS / jobs) as Time);
        let moments = 1 + (guide.horizon / spacing) as usize;
        let (mut table, mut profits) = (vec![0.0; moments * jobs], vec![0.0; jobs]);
        let mut least = vec![f32::INFINITY; jobs];
        for (moment, regrets) in table.chunks_mut(jobs).enumerate().rev() {
            for (job, profit) in profits.iter_mut().enumerate() {
                let end =
                    instance.place(job, 0, moment as Time * spacing, instance.no_family()).end;
                *profit = if end <= instance.jobs[job].deadline.min(NEVER - 1) {
                    guide.prices[job] - costs[job].at(end as f64)
                        + guide.profit_after(instance, 0, job, end)
                } else {
                    f64::NEG_INFINITY
                };
            }
            let best = profits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            for ((least, profit), regret) in least.iter_mut().zip(&profits).zip(regrets) {
                *least = least.min((best - profit) as f32);
                *regret = least.min(worker.best() as f32);
            }
        }
        // What a job regrets even at time 0 says nothing of its place.
        let unavoidable = table[..jobs].to_vec();
        for regrets in table.chunks_mut(jobs) {
            regrets.iter_mut().zip(&unavoidable).for_each(|(regret, least)| *regret -= least);
        }
        worker.spend(5 * table.len());
        Self { table, jobs, spacing }
    }

    /// Of each job that has not started by `time`.
    #[inline]
    pub fn at(&self, time: Time) -> &[f32] {
        let moment = ((time / self.spacing) as usize).min(self.table.len() / self.jobs - 1);
        &self.table[moment * self.jobs..][..self.jobs]
    }
}
