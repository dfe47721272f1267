//! From an instance to an outcome: the goals in turn, each by the engines that suit it.

mod goals;
mod mix;
mod one_goal;
mod routed;
mod split;
mod tidy;

use crate::construct::EarlierRow;
use crate::control::{Limits, Run, Stop, Worker};
use crate::model::{Cost, Instance, NEVER, NO_COST, Plan, Reason, ReasonKind, Row};
use crate::search::published::Published;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `None` is the default method, `auto`.
    pub method: Option<Published>,
    pub seed: u64,
    pub threads: usize,
    pub initial: Option<Vec<EarlierRow>>,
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

pub fn solve(instance: &Instance, options: &Options, run: &Run) -> Outcome {
    let mut worker = Worker::new(instance, run, options.seed, options.threads);
    let found = goals::solve(&mut worker, options);
    let objective = found.goals.first().map(|goal| goal.value);
    let unproven = || unplaced(instance, worker.last_invalid_plan());
    let plan = found.plan.unwrap_or_default();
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
pub fn best_so_far(instance: &Instance, run: &Run) -> Option<Outcome> {
    let (bound, plan) = (run.progress().bound, run.best_plan()?);
    let aside = Run::new(Limits { iterations: Some(0), ..Limits::default() });
    let mut worker = Worker::new(instance, &aside, 0, 1);
    worker.offer(plan);
    let plan = goals::completed(&mut worker)?;
    let caps = goals::caps_at(instance, &plan, &instance.goals);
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
    let plan = plan.unwrap_or_default();
    let mut fits = vec![false; instance.job_count()];
    for (machine, sequence) in plan.sequences.iter().enumerate() {
        let (mut free, mut family) = (0, instance.starting_family(machine));
        for job in sequence.iter().map(|&job| job as usize) {
            let setup = instance.setup(machine, family, instance.jobs[job].family);
            let from = plan.spans.get(job).map_or(free, |span| free.max(span.start - setup));
            let end = instance.place(job, machine, from, family).end;
            if end < NEVER && end <= instance.jobs[job].deadline {
                (fits[job], free, family) = (true, end, instance.jobs[job].family);
            }
        }
    }
    let jobs: Vec<usize> =
        (0..fits.len()).filter(|&job| !fits[job] && !instance.is_optional(job)).collect();
    Reason::new(ReasonKind::Unplaced, &jobs, &[], &[])
}
