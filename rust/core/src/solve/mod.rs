//! From an instance to an outcome: the goals in turn, each by the engines that suit it.

mod bottleneck;
mod engines;
mod goals;
mod mix;
mod most_changes;
mod one_goal;
mod plans;
pub mod portfolio;
mod request;
mod routed;
mod simplified;
mod split;
mod tidy;

pub use self::engines::improve;
pub use self::request::{GoalOutcome, Options, Outcome};
use crate::control::{Limits, Run, Stop, Worker};
use crate::model::{Instance, NO_COST, Plan, Reason, ReasonKind};

pub fn solve(instance: &Instance, options: &Options, run: &Run) -> Outcome {
    let mut worker = Worker::new(instance, run, options.seed, options.threads);
    let found = match most_changes::binding(&worker, options) {
        Some(most) => most_changes::solve(&mut worker, options, most),
        None => goals::solve(&mut worker, options),
    };
    let objective = found.goals.first().map(|goal| goal.value);
    let unproven = || unplaced(instance, worker.last_invalid_plan());
    let mut plan = found.plan.unwrap_or_default();
    plan.staff_instant_jobs(instance);
    Outcome {
        rows: plan.rows(instance).collect(),
        plan,
        objective,
        lower_bound: Some(worker.bound()).filter(|&bound| bound < NO_COST),
        starting_objective: found.first.starting_objective,
        goals: found.goals,
        reason: objective.is_none().then(|| found.first.reason.unwrap_or_else(unproven)),
        stopped_by: found.stopped_by,
    }
}

/// What a run that is under way would hand over if it were cancelled now, before any tidying.
pub fn best_so_far(instance: &Instance, options: &Options, run: &Run) -> Option<Outcome> {
    let (bound, plan) = (run.progress().bound, run.best_plan()?);
    let aside = Run::new(Limits { iterations: Some(0), ..Limits::default() });
    let mut worker = Worker::new(instance, &aside, 0, 1);
    worker.offer(plan);
    // Moving the late jobs could break a cap.
    let is_capped = most_changes::binding(&worker, options).is_some();
    let plan = if is_capped { worker.best_plan() } else { plans::completed(&mut worker) }?;
    let caps = plans::caps_at(instance, &plan, &instance.goals);
    let mut goals: Vec<_> =
        caps.iter().map(|cap| GoalOutcome { value: cap.most, bound: 0 }).collect();
    goals[0].bound = bound;
    Some(Outcome {
        rows: plan.rows(instance).collect(),
        plan,
        objective: Some(goals[0].value),
        lower_bound: Some(bound),
        starting_objective: None,
        goals,
        reason: None,
        stopped_by: Stop::Cancelled,
    })
}

/// Names the jobs that `plan` leaves out or has too late.
fn unplaced(instance: &Instance, plan: Option<Plan>) -> Reason {
    let (jobs, times): (Vec<_>, Vec<_>) =
        plan.unwrap_or_default().misses(instance).into_iter().unzip();
    Reason::new(ReasonKind::Unplaced, &jobs, &[], &times)
}
