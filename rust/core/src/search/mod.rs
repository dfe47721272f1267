//! One module for each method.

mod completion;
mod cooling;
pub mod exact;
mod late;
mod makespan;
pub mod priced;
pub mod published;
pub mod routed;
mod sequence;

use crate::control::Worker;
use crate::model::{NO_COST, Objective, Plan};

/// Runs the engine that suits the instance until the worker's slice ends. `start` is the best plan,
/// or an invalid one if there is none.
pub fn improve(worker: &mut Worker, start: &Plan) {
    let features = worker.instance.features;
    let handled = worker.best() < NO_COST
        && features.is_plain()
        && match worker.instance.objective {
            Objective::WeightedCompletion => {
                !features.releases && completion::search(worker, start)
            }
            Objective::Makespan => !features.releases && makespan::search(worker),
            Objective::WeightedLate => {
                late::search(worker, start);
                true
            }
            Objective::WeightedTardiness | Objective::Mixed => false,
        };
    if !handled {
        sequence::search(worker, start);
    }
}
