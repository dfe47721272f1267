//! Of the plans that are as good on every goal, prefers one with less lateness, then fewer
//! changeovers, then earlier ends.

use super::engines;
use super::plans::next_stage;
use super::routed;
use crate::control::Worker;
use crate::model::{Goal, Instance, NEVER, Plan, Term, ratio_key};
use crate::search::exact;

/// The share of the budget that is kept back for tidying.
const RESERVED_SHARE: f64 = 0.02;
/// If the search ends early, tidying takes at most this share of the budget.
const LARGEST_SHARE: f64 = 0.1;
const MOST_SECONDS: f64 = 0.8;
const SECONDS_PER_JOB: f64 = 5e-3;
/// Where only the ends could improve, it takes this much of that time.
const ENDS_ONLY: f64 = 0.05;
/// With less time for each job and goal, the search would hardly get beyond setting itself up.
const LEAST_SECONDS_PER_JOB: f64 = 3e-6;
/// Exact search is used if it is estimated to take less.
const EXACT_SECONDS: f64 = 0.01;
/// It never is with more jobs than this.
const MOST_JOBS_FOR_EXACT: usize = 40;

/// Seconds to keep back from the goals.
pub(super) fn reserve(worker: &Worker) -> f64 {
    allowance(worker, RESERVED_SHARE)
}

/// Without a budget, only exact search could tidy.
pub(super) fn is_possible(worker: &Worker) -> bool {
    worker.budget() > 0.0 || worker.instance.job_count() <= MOST_JOBS_FOR_EXACT
}

fn allowance(worker: &Worker, share: f64) -> f64 {
    let (terms, jobs) = (terms(worker.instance), worker.instance.job_count() as f64);
    let seconds = (share * worker.budget()).min(MOST_SECONDS).min(SECONDS_PER_JOB * jobs);
    let seconds = if terms == [Term::WeightedCompletion] { ENDS_ONLY * seconds } else { seconds };
    let is_useful =
        !terms.is_empty() && seconds >= LEAST_SECONDS_PER_JOB * jobs * terms.len() as f64;
    if is_useful { seconds } else { 0.0 }
}

/// What is left to prefer, the most important first.
fn terms(instance: &Instance) -> Vec<Term> {
    let has_dues = instance.jobs.iter().any(|job| job.due < NEVER);
    let wishes = [
        (Term::WeightedTardiness, has_dues),
        (Term::TotalSetup, instance.features.setups),
        (Term::WeightedCompletion, true),
    ];
    let is_open = |goal: Goal| !instance.goals.contains(&goal) && instance.admits(goal);
    wishes
        .into_iter()
        .filter(|&(term, applies)| applies && is_open(Goal::of(term)))
        .map(|wish| wish.0)
        .collect()
}

pub(super) fn tidied(worker: &mut Worker, mut plan: Plan) -> Plan {
    let instance = worker.instance;
    let is_complete = plan.sequences.iter().map(Vec::len).sum::<usize>() == instance.job_count();
    let (terms, mut kept) = (terms(instance), instance.goals.clone());
    worker.poll();
    let touches =
        instance.routing().map_or(0.0, |routing| 3.0 * routed::SETTING_UP * routing.size() as f64);
    let end = worker.now() + allowance(worker, LARGEST_SHARE).min(worker.remaining() - touches);
    for (done, &term) in terms.iter().enumerate() {
        if !is_complete || worker.is_interrupted() {
            break;
        }
        let stage = next_stage(instance, &plan, &kept, Goal::of(term));
        let seconds = (end - worker.now()).max(0.0) / (terms.len() - done) as f64;
        let better =
            worker.within(seconds, |worker| worker.nested(&stage, |worker| polish(worker, &plan)));
        plan = better.unwrap_or(plan);
        kept.push(Goal::of(term));
    }
    match instance.routing() {
        Some(routing) if is_complete && worker.budget() > 0.0 => {
            routed::touched_up(worker, routing, plan, &kept)
        }
        _ => plan,
    }
}

fn polish(worker: &mut Worker, plan: &Plan) -> Option<Plan> {
    let instance = worker.instance;
    worker.offer(plan.clone());
    if let Some(routing) = instance.routing() {
        routed::polish(worker, routing, plan);
    } else if exact::seconds(instance) < EXACT_SECONDS {
        exact::solve(worker);
    } else if worker.budget() > 0.0 {
        worker.offer(in_smiths_order(instance, plan));
        engines::polish(worker, None, &worker.best_plan()?);
    }
    worker.best_plan()
}

/// Sorts each run of jobs that follow each other without a gap. That often keeps the caps, and it is
/// all that there is time for in a large plan.
fn in_smiths_order(instance: &Instance, plan: &Plan) -> Plan {
    let mut sorted = Plan::empty(instance.machine_count());
    for (machine, sequence) in sorted.sequences.iter_mut().enumerate() {
        let mut rows: Vec<_> = plan.rows_on(instance, machine).collect();
        for run in rows.chunk_by_mut(|one, next| one.end == next.start) {
            run.sort_by_key(|row| ratio_key(row.end - row.start, instance.jobs[row.job].weight));
        }
        sequence.extend(rows.iter().map(|row| row.job as u32));
    }
    sorted
}
