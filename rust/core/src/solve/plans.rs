//! What is done with a valid plan between two searches.

use super::routed;
use crate::construct::with_late_jobs_last;
use crate::control::Worker;
use crate::model::{Cap, Goal, Instance, Objective, Plan};

/// The worker's best plan, with the late jobs that its engine may have left out.
pub(super) fn completed(worker: &mut Worker) -> Option<Plan> {
    let mut plan = worker.best_plan()?;
    if worker.instance.objective == Objective::WeightedLate {
        plan = match worker.instance.routing() {
            Some(routing) => routed::completed(worker, routing, plan),
            None => with_late_jobs_last(worker.instance, plan),
        };
        worker.offer(plan.clone());
    }
    Some(plan)
}

/// Each of `goals`, capped at its value in the valid `plan`.
pub(super) fn caps_at(instance: &Instance, plan: &Plan, goals: &[Goal]) -> Vec<Cap> {
    let measures = plan.measures(instance).expect("the plan is valid");
    goals.iter().map(|&goal| Cap { goal, most: goal.value(&measures) }).collect()
}

/// The instance for `goal`, under its own caps and those of the goals that the valid `plan` has `kept`.
pub(super) fn next_stage(instance: &Instance, plan: &Plan, kept: &[Goal], goal: Goal) -> Instance {
    instance.stage(goal, [instance.caps.clone(), caps_at(instance, plan, kept)].concat())
}
