//! The sizes of a mean job, from which rates and temperatures follow.

use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, Objective, Time};
use crate::search::cooling::Cooling;

#[derive(Clone, Copy)]
pub struct Scale {
    pub duration: f64,
    /// What it costs to make one job wait for another.
    pub cost: f64,
    /// What all jobs would cost if none had to wait.
    least_cost: f64,
}

impl Scale {
    /// `busy` is the machine time that some schedule takes.
    pub fn new(instance: &Instance, busy: Time) -> Self {
        let (mut work, mut weight, mut least_cost) = (0, 0.0, 0.0);
        for (job, data) in instance.jobs.iter().enumerate() {
            weight += data.weight as f64;
            let shortest = instance.shortest_duration(job);
            if shortest < NEVER {
                work += shortest;
                least_cost += instance.objective.cost(data, data.release + shortest) as f64;
            }
        }
        let jobs = instance.job_count() as f64;
        let (duration, weight) = (work.max(busy) as f64 / jobs + 1e-3, weight / jobs + 1e-3);
        let cost = match instance.objective {
            Objective::Makespan => duration,
            Objective::WeightedLate => weight,
            _ => duration * weight,
        };
        Self { duration, cost, least_cost }
    }

    /// For the worker's slice. With little time for each job, heat would only do harm.
    pub fn cooling(&self, worker: &Worker) -> Cooling {
        let instance = worker.instance;
        let jobs = instance.job_count() as f64;
        let patience = (worker.remaining() * worker.threads() as f64 / jobs / 2e-3).min(1.0);
        let (hot, cold) = match instance.objective {
            Objective::Makespan => (0.2 + 5.0 / jobs, 0.02),
            Objective::WeightedLate => (0.5, 0.03),
            _ => (if instance.features.setups { 8.0 } else { 3.0 }, 0.04),
        };
        Cooling::new(worker, hot * self.cost * patience.powf(1.4), cold * self.cost)
    }

    /// What a unit of machine time is worth under a sum objective, in a schedule of this `cost`.
    /// Time that a move saves ends up idle before a stop, and would earn nothing until a job fits there.
    pub fn rent(&self, instance: &Instance, cost: Cost) -> f64 {
        let waiting = (cost as f64 - self.least_cost).max(0.0);
        let queue = waiting / (instance.job_count() as f64 * self.cost);
        let jobs_per_machine = instance.job_count() as f64 / instance.machine_count() as f64;
        let jobs_delayed = match instance.objective {
            Objective::WeightedLate => 0.2,
            _ => (10.0 * queue.sqrt()).min(0.1 * jobs_per_machine),
        };
        jobs_delayed * self.cost / self.duration
    }
}
