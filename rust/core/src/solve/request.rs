//! What a caller asks of a solve, and what it gets back.

use crate::construct::EarlierRow;
use crate::control::Stop;
use crate::model::{Cost, Plan, Reason, Row};
use crate::search::published::Published;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `None` is the default method, `auto`.
    pub method: Option<Published>,
    pub seed: u64,
    pub threads: usize,
    pub initial: Option<Vec<EarlierRow>>,
    /// A cap on `changed_jobs`, for `auto`. Bounds then hold among the plans that keep it.
    pub most_changes: Option<Cost>,
}

/// A later goal's bound holds among the plans that are no worse on any earlier goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GoalOutcome {
    pub value: Cost,
    pub bound: Cost,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// By machine, in running order.
    pub rows: Vec<Row>,
    /// Empty without a schedule.
    pub plan: Plan,
    /// Of the first goal, as are the next two.
    pub objective: Option<Cost>,
    /// `None` if there is provably no schedule.
    pub lower_bound: Option<Cost>,
    pub starting_objective: Option<Cost>,
    /// Empty without a schedule.
    pub goals: Vec<GoalOutcome>,
    pub reason: Option<Reason>,
    pub stopped_by: Stop,
}

impl Outcome {
    pub fn status(&self) -> &'static str {
        match (self.objective, self.lower_bound) {
            (_, None) => "infeasible",
            (None, _) => "unknown",
            _ if self.goals.iter().all(|goal| goal.value == goal.bound) => "optimal",
            _ => "feasible",
        }
    }
}
