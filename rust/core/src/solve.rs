//! Picks the engines for an instance and runs them.

use crate::bounds::{earliest_ends, find_conflict, instant_bound};
use crate::construct::{EarlierRow, as_given, dispatch, repair, with_late_jobs_last};
use crate::control::{Run, Stop, Worker};
use crate::model::{Cost, Instance, NEVER, NO_COST, Objective, Plan, Reason, ReasonKind, Row};
use crate::search::published::Published;
use crate::search::{exact, improve};

/// Exact search that is estimated to take fewer seconds than this runs whatever the budget.
const INSTANT_EXACT: f64 = 0.15;
/// Beyond this it would take too much memory.
const LONGEST_EXACT: f64 = 2.5;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `None` is the default method, `auto`.
    pub method: Option<Published>,
    pub seed: u64,
    pub threads: usize,
    pub initial: Option<Vec<EarlierRow>>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// By machine, in running order.
    pub rows: Vec<Row>,
    pub objective: Option<Cost>,
    /// `None` if there is provably no schedule.
    pub lower_bound: Option<Cost>,
    pub starting_objective: Option<Cost>,
    pub reason: Option<Reason>,
    pub stopped_by: Stop,
}

impl Outcome {
    pub fn status(&self) -> &'static str {
        match (self.objective, self.lower_bound) {
            (_, None) => "infeasible",
            (None, _) => "unknown",
            (objective, bound) if objective == bound => "optimal",
            _ => "feasible",
        }
    }
}

pub fn solve(instance: &Instance, options: &Options, run: &Run) -> Outcome {
    let mut worker = Worker::new(instance, run, options.seed, options.threads);
    let mut starting_objective = None;
    let reason = search(&mut worker, options, &mut starting_objective);
    let mut plan = worker.best_plan();
    if instance.objective == Objective::WeightedLate {
        plan = plan.map(|plan| with_late_jobs_last(instance, plan));
        if let Some(plan) = plan.clone() {
            worker.offer(plan);
        }
    }
    worker.poll();
    let objective = Some(worker.best()).filter(|&cost| cost < NO_COST);
    Outcome {
        rows: plan.map_or(Vec::new(), |plan| plan.rows(instance).collect()),
        objective,
        lower_bound: Some(worker.bound()).filter(|&bound| bound < NO_COST),
        starting_objective,
        reason: objective
            .is_none()
            .then(|| reason.unwrap_or_else(|| unplaced(instance, run.last_invalid_plan()))),
        stopped_by: worker.stop().unwrap_or(Stop::Completed),
    }
}

/// Returns the reason if there is provably no schedule.
fn search(
    worker: &mut Worker,
    options: &Options,
    starting_objective: &mut Option<Cost>,
) -> Option<Reason> {
    let instance = worker.instance;
    let earliest_ends = earliest_ends(instance);
    if let Some(reason) = find_conflict(instance, &earliest_ends) {
        worker.prove(NO_COST);
        return Some(reason);
    }
    worker.prove(instant_bound(instance, &earliest_ends));

    let given = options.initial.as_ref().map(|rows| warm_start(worker, rows));
    if let Some(method) = &options.method {
        *starting_objective = method.run(worker, given.map(|given| given.0));
        return None;
    }
    let fresh = dispatch(worker).plan;
    *starting_objective = given
        .as_ref()
        .and_then(|given| given.1)
        .or(Some(worker.best()).filter(|&cost| cost < NO_COST));
    let start = given.map_or(fresh, |given| given.0);
    let search_for = |worker: &mut Worker, seconds: f64| {
        if worker.poll() {
            let best = worker.best_plan();
            worker.within(seconds, |worker| improve(worker, best.as_ref().unwrap_or(&start)));
        }
    };
    let exact_seconds = exact::seconds(instance);
    if exact_seconds < INSTANT_EXACT.max(LONGEST_EXACT.min(0.3 * worker.remaining())) {
        // Exact search has nothing to show until it ends, and an engine may well prove sooner.
        if exact_seconds > 1e-3 {
            search_for(worker, (0.2 * exact_seconds).min(0.3 * worker.remaining()));
        }
        if worker.stop().is_none_or(|stop| stop == Stop::Iterations)
            && let Some(reason) = exact::solve(worker)
        {
            return Some(reason);
        }
    }
    search_for(worker, f64::INFINITY);
    None
}

/// The earlier schedule, repaired if need be, and its cost if it is valid then.
fn warm_start(worker: &mut Worker, rows: &[EarlierRow]) -> (Plan, Option<Cost>) {
    let instance = worker.instance;
    let mut plan = as_given(instance, rows);
    if plan.cost(instance).is_none() {
        plan = repair(instance, rows, &dispatch(worker).plan);
    }
    let cost = worker.offer(plan.clone());
    (plan, cost)
}

/// Names the jobs that `plan` leaves out or has too late.
fn unplaced(instance: &Instance, plan: Option<Plan>) -> Reason {
    let plan = plan.unwrap_or_default();
    let mut fits = vec![false; instance.job_count()];
    for (machine, sequence) in plan.sequences.iter().enumerate() {
        let (mut free, mut family) = (0, instance.no_family());
        for job in sequence.iter().map(|&job| job as usize) {
            let end = instance.place(job, machine, free, family).end;
            if end < NEVER && end <= instance.jobs[job].deadline {
                (fits[job], free, family) = (true, end, instance.jobs[job].family);
            }
        }
    }
    let jobs: Vec<usize> =
        (0..fits.len()).filter(|&job| !fits[job] && !instance.is_optional(job)).collect();
    Reason::new(ReasonKind::Unplaced, &jobs, &[], &[])
}
