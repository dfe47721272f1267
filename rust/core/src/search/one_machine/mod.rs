//! Local searches for one machine that never waits. They take the place of annealing where they suit.
//!
//! There, the ends are sums of durations and changeovers, and jobs that stay together shift as a whole.

mod descent;
mod dynasearch;
mod memetic;
mod order;
mod tuning;

use self::order::Order;
use self::tuning::{MOST_JOBS_FOR_DYNASEARCH, MOST_JOBS_FOR_MEMETIC};
use crate::control::Worker;
use crate::model::{Instance, Objective, Plan};

pub fn suits(instance: &Instance) -> bool {
    let most_jobs = match (instance.objective, instance.features.setups) {
        (Objective::WeightedTardiness, false) => MOST_JOBS_FOR_DYNASEARCH,
        (Objective::WeightedLate | Objective::Mixed, _) | (_, false) => return false,
        (_, true) => MOST_JOBS_FOR_MEMETIC,
    };
    instance.machine_count() == 1
        && instance.job_count() <= most_jobs
        && instance.calendar(0).always_up()
        && !instance.features.has_time_windows()
}

/// Improves on the valid plan `start` until the worker's slice ends, on each thread.
pub fn search(worker: &mut Worker, start: &Plan) {
    let instance = worker.instance;
    let method = if instance.features.setups { memetic::evolve } else { dynasearch::iterate };
    let order = Order::new(instance, &start.sequences[0]);
    worker.fork(&mut vec![order; worker.threads()], |worker, order| method(worker, order));
}
