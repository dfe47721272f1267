//! Which engine searches an instance.
//!
//! The engines for Σ wC, makespan and Σ wU are far better than the general one as long as releases,
//! deadlines and pauses rarely bind. How much they do is hard to foresee, so on such an instance the
//! two take turns, in rounds of growing length, until the general engine proves the more useful.

use super::tuning::{
    DECISIVE_GAIN, FIRST_TURN, GENERAL_SHARES, SHARE_FOR_BOUNDS, USEFUL_GAIN, WIDE_GAP,
};
use super::{completion, late, makespan, sequence};
use crate::construct::dispatch;
use crate::control::{Rounds, Worker};
use crate::model::{Cost, Instance, NO_COST, Objective, Plan};
use crate::simplify::Derived;

/// Runs the engines that suit the instance until the worker's slice ends. `start` is the first plan,
/// which may be invalid or outdone by now.
pub fn improve(worker: &mut Worker, start: &Plan) {
    let instance = worker.instance;
    let has_own_engine = !instance.features.setups
        && matches!(
            instance.objective,
            Objective::WeightedCompletion | Objective::Makespan | Objective::WeightedLate
        );
    let is_done = has_own_engine
        && if is_ideal(instance) && worker.best() < NO_COST {
            worker.best_plan().is_some_and(|best| specialised(worker, &best))
        } else {
            take_turns(worker, start)
        };
    if !is_done {
        general(worker, start);
    }
}

/// Whether the specialised engine models the instance without loss.
fn is_ideal(instance: &Instance) -> bool {
    let features = instance.features;
    let all_pause = || instance.jobs.iter().all(|job| job.resumable);
    match instance.objective {
        Objective::WeightedLate => !features.deadlines,
        Objective::Makespan => !features.has_time_windows() && (!features.resumable || all_pause()),
        _ => !features.has_time_windows() && !features.resumable,
    }
}

/// Returns false if the rest of the slice is for the general engine.
fn take_turns(worker: &mut Worker, start: &Plan) -> bool {
    let instance = worker.instance;
    let needs_restriction = match instance.objective {
        Objective::WeightedCompletion => instance.features.resumable || !instance.pins.is_empty(),
        Objective::Makespan => !instance.pins.is_empty(),
        _ => false,
    };
    let mut restriction = match needs_restriction.then(|| Restriction::new(instance)) {
        Some(None) => return false,
        restriction => restriction.flatten(),
    };
    let least_share = if needs_restriction { SHARE_FOR_BOUNDS } else { GENERAL_SHARES.0 };
    let mut share = least_share;
    let mut rounds = Rounds::new(FIRST_TURN * instance.job_count() as f64);
    while let Some(seconds) = rounds.next(worker) {
        let (before, end) = (worker.best(), worker.now() + seconds);
        let is_handled = worker.allotted((1.0 - share) * seconds, |worker| {
            let best = worker.best_plan();
            let start = best.as_ref().unwrap_or(start);
            match &mut restriction {
                Some(restriction) => restriction.search(worker, start),
                None => specialised(worker, start),
            }
        });
        let between = worker.best();
        if !is_handled && between < NO_COST {
            return false;
        }
        worker.allotted((end - worker.now()).max(share * seconds), |worker| general(worker, start));
        // Each turn starts the engine for late jobs cold, so it does far better in one piece.
        let is_late = instance.objective == Objective::WeightedLate;
        if is_late && is_handled && worker.poll() && !is_useful(worker, between) {
            return worker.best_plan().is_some_and(|plan| specialised(worker, &plan));
        }
        if between < NO_COST && is_decisive(before, between, worker.best()) {
            return false;
        }
        share = if is_useful(worker, between) { GENERAL_SHARES.1 } else { least_share };
    }
    true
}

/// Whether the general engine deserves more time, after a turn that began with the cost `before`.
fn is_useful(worker: &Worker, before: Cost) -> bool {
    let (best, gap) = (worker.best() as f64, (worker.best() - worker.bound()) as f64);
    // Prices in windows leave next to no gap unless the rules bind.
    let do_rules_bind =
        worker.instance.objective == Objective::WeightedCompletion && gap > WIDE_GAP * best;
    do_rules_bind || before == NO_COST || before as f64 - best > USEFUL_GAIN * gap
}

fn is_decisive(before: Cost, between: Cost, after: Cost) -> bool {
    between - after > before - between && (between - after) as f64 > DECISIVE_GAIN * after as f64
}

fn general(worker: &mut Worker, start: &Plan) {
    if worker.poll() {
        sequence::search(worker, start);
    }
}

/// Returns false, having done nothing, if the engine cannot start.
fn specialised(worker: &mut Worker, start: &Plan) -> bool {
    let has_plan = worker.best() < NO_COST;
    match worker.instance.objective {
        Objective::WeightedCompletion => has_plan && completion::search(worker, start),
        Objective::Makespan => has_plan && makespan::search(worker),
        _ => late::search(worker, start),
    }
}

/// The instance with pins as stops and no pauses. Its plans are valid, but its bounds are not.
struct Restriction<'a> {
    derived: Derived<'a>,
    best: Option<Plan>,
}

impl<'a> Restriction<'a> {
    fn new(instance: &'a Instance) -> Option<Self> {
        let derived = Derived::restricted(instance, |_, job| job.resumable = false)?;
        Some(Self { derived, best: None })
    }

    fn search(&mut self, worker: &mut Worker, start: &Plan) -> bool {
        let Self { derived, best } = self;
        worker.translated(&derived.instance, derived, |worker| {
            worker.offer(derived.counterpart(start));
            let earlier = best.take().unwrap_or_else(|| dispatch(worker).plan);
            worker.offer(earlier);
            let is_handled = worker.best_plan().is_some_and(|plan| specialised(worker, &plan));
            *best = worker.best_plan();
            is_handled
        })
    }
}
