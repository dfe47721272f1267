//! Lexicographic optimisation: each goal in turn, with the earlier ones capped at the values reached.

use super::one_goal::{self, Attempt};
use super::plans::{caps_at, completed, next_stage};
use super::request::{GoalOutcome, Options};
use super::tidy;
use crate::control::{Stop, Worker};
use crate::model::{Cap, Cost, NO_COST, Objective, Plan};

/// The share of the time left that a goal gets while others wait. What it does not need is theirs.
const SHARE_BEFORE_OTHERS: f64 = 0.8;
/// Time that the later goals leave goes back to the earlier ones, if it is this share of the budget.
const WORTH_ANOTHER_PASS: f64 = 0.05;

pub(super) struct Found {
    pub first: Attempt,
    pub plan: Option<Plan>,
    pub goals: Vec<GoalOutcome>,
    pub stopped_by: Stop,
}

pub(super) fn solve(worker: &mut Worker, options: &Options) -> Found {
    let instance = worker.instance;
    let is_auto = options.method.is_none();
    let reserve = if is_auto { tidy::reserve(worker) } else { 0.0 };
    let mut bounds = vec![Bound::default(); instance.goals.len()];
    let seconds = share_of(worker, 0, reserve);
    let mut first = worker.within(seconds, |worker| one_goal::minimise(worker, options));
    if is_auto && worker.best() == NO_COST && worker.poll() {
        first.reason = one_goal::minimise(worker, &Options::default()).reason;
    }
    let Some(mut plan) = completed(worker) else {
        let stopped_by = worker.stop().unwrap_or(Stop::Completed);
        return Found { first, plan: None, goals: Vec::new(), stopped_by };
    };
    if is_auto {
        plan = later_goals(worker, plan, &mut bounds, reserve);
    }
    let mut is_tidied = false;
    if is_auto && tidy::is_possible(worker) {
        let tidied = tidy::tidied(worker, plan.clone());
        is_tidied = tidied != plan;
        if is_tidied {
            plan = tidied;
            worker.offer(plan.clone());
        }
    }
    bounds[0].value = worker.bound();
    // Timing a large plan once more takes as long as building it.
    let is_as_offered =
        !is_tidied && bounds.len() == 1 && instance.objective != Objective::WeightedLate;
    let values = if is_as_offered {
        vec![Cap { goal: instance.goal, most: worker.best() }]
    } else {
        caps_at(instance, &plan, &instance.goals)
    };
    let outcome =
        |(cap, bound): (&Cap, &Bound)| GoalOutcome { value: cap.most, bound: bound.value };
    let goals: Vec<_> = values.iter().zip(&bounds).map(outcome).collect();
    let stopped_by = stop_reason(worker, &goals, is_auto);
    Found { first, plan: Some(plan), goals, stopped_by }
}

/// A goal's lower bound, and the caps under which it holds.
#[derive(Clone, Default)]
struct Bound {
    value: Cost,
    caps: Vec<Cap>,
}

/// Seconds for the goal at `rank`, with `reserve` kept back for tidying.
fn share_of(worker: &Worker, rank: usize, reserve: f64) -> f64 {
    let is_last = rank + 1 == worker.instance.goals.len();
    (worker.remaining() - reserve).max(0.0) * if is_last { 1.0 } else { SHARE_BEFORE_OTHERS }
}

fn later_goals(worker: &mut Worker, mut plan: Plan, bounds: &mut [Bound], reserve: f64) -> Plan {
    if bounds.len() == 1 {
        return plan;
    }
    loop {
        let began = worker.now();
        for (rank, bound) in bounds.iter_mut().enumerate().skip(1) {
            plan = minimise_under_caps(worker, plan, rank, bound, reserve);
        }
        worker.offer(plan.clone());
        let is_worthwhile = worker.remaining() - reserve > WORTH_ANOTHER_PASS * worker.budget();
        if !is_worthwhile {
            return plan;
        }
        let (before, seconds) = (worker.best(), share_of(worker, 0, reserve));
        if worker.poll() {
            worker.within(seconds, |worker| one_goal::minimise(worker, &Options::default()));
        } else if is_settled(worker, &plan, bounds) || worker.now() == began {
            return plan;
        }
        if worker.best() < before {
            plan = worker.best_plan().unwrap_or(plan);
        }
    }
}

/// Whether no later goal needs more time, or none can have it.
fn is_settled(worker: &Worker, plan: &Plan, bounds: &[Bound]) -> bool {
    let values = caps_at(worker.instance, plan, &worker.instance.goals);
    let is_met = |(cap, bound): (&Cap, &Bound)| worker.is_within_gap(cap.most, bound.value);
    worker.is_interrupted() || values.iter().zip(bounds).skip(1).all(is_met)
}

fn minimise_under_caps(
    worker: &mut Worker,
    plan: Plan,
    rank: usize,
    bound: &mut Bound,
    reserve: f64,
) -> Plan {
    let instance = worker.instance;
    let stage = next_stage(instance, &plan, &instance.goals[..rank], instance.goals[rank]);
    if stage.caps.iter().zip(&bound.caps).any(|(now, then)| now.most > then.most) {
        bound.value = 0;
    }
    bound.caps.clone_from(&stage.caps);
    let better = worker.within(share_of(worker, rank, reserve), |worker| {
        worker.nested(&stage, |worker| {
            worker.offer(plan.clone());
            worker.prove(bound.value);
            one_goal::minimise(worker, &Options::default());
            bound.value = worker.bound();
            worker.best_plan()
        })
    });
    better.unwrap_or(plan)
}

fn stop_reason(worker: &mut Worker, goals: &[GoalOutcome], is_auto: bool) -> Stop {
    worker.poll();
    if goals.iter().all(|goal| goal.value == goal.bound) {
        Stop::Optimal
    } else if goals.iter().all(|goal| worker.is_within_gap(goal.value, goal.bound)) {
        Stop::Gap
    } else {
        // Tidying may leave a little of the time that was kept back for it.
        worker.limit_reached().unwrap_or(if is_auto {
            worker.budget_kind()
        } else {
            Stop::Completed
        })
    }
}
