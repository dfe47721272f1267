//! Picks the engines for an instance and runs them.

use crate::bounds::{earliest_ends, find_conflict, instant_bound};
use crate::construct::{EarlierRow, as_given, dispatch, repair, with_late_jobs_last};
use crate::control::{Run, Stop, Worker};
use crate::model::{Cost, Features, Instance, NEVER, NO_COST, Objective, Plan, Reason, ReasonKind, Row};
use crate::search::{completion, exact, late, makespan, sequence};
use crate::search::published::Published;

/// Exact search that is estimated to take fewer nanoseconds than this runs whatever the budget.
const INSTANT_EXACT: f64 = 6e7;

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
        plan.clone().map(|plan| worker.offer(plan));
    }
    worker.poll();
    let objective = Some(worker.best()).filter(|&cost| cost < NO_COST);
    Outcome {
        rows: plan.map_or(Vec::new(), |plan| plan.rows(instance).collect()),
        objective,
        lower_bound: Some(worker.bound()).filter(|&bound| bound < NO_COST),
        starting_objective,
        reason: reason.filter(|_| objective.is_none()),
        stopped_by: worker.stop().unwrap_or(Stop::Completed),
    }
}

/// Returns the reason to give if no schedule was found.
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
        return Some(Reason::new(ReasonKind::Unplaced, &[], &[], &[]));
    }
    let fresh = dispatch(worker).plan;
    *starting_objective = given
        .as_ref()
        .and_then(|given| given.1)
        .or(Some(worker.best()).filter(|&cost| cost < NO_COST));
    let start = worker.best_plan().or(given.map(|given| given.0)).unwrap_or(fresh);

    if worker.best() > worker.bound() && exact::effort(instance) < INSTANT_EXACT {
        if let Some(reason) = exact::solve(worker) {
            return Some(reason);
        }
    }
    if !worker.poll() {
        return Some(unplaced(instance, &start));
    }
    let Features { releases, .. } = instance.features;
    let handled = worker.best() < NO_COST
        && instance.features.is_plain()
        && match instance.objective {
            Objective::WeightedCompletion => !releases && completion::search(worker, &start),
            Objective::Makespan => !releases && makespan::search(worker),
            Objective::WeightedLate => {
                late::search(worker, &start);
                true
            }
            Objective::WeightedTardiness => false,
        };
    Some(unplaced(instance, &if handled { start } else { sequence::search(worker, start) }))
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
fn unplaced(instance: &Instance, plan: &Plan) -> Reason {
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
