//! Minimises one goal: quick proofs, a first plan, and then exact search or an engine, on the
//! simplest form that the instance can be given.

use super::engines;
use super::request::Options;
use super::split::Split;
use super::{mix, routed};
use crate::bounds::{earliest_ends, find_conflict, instant_bound, term_bounds};
use crate::construct::{EarlierRow, as_given, dispatch, insert_on_rolling_horizon, repair};
use crate::control::{Stop, Translation, Worker};
use crate::model::{Cost, NO_COST, Objective, Plan, Reason, ReasonKind};
use crate::search::exact;
use crate::simplify::Derived;
use crate::state::routed::Shop;

/// Exact search that is estimated to take fewer seconds than this runs whatever the budget.
const INSTANT_EXACT: f64 = 0.15;
/// Beyond this it would take too much memory.
const LONGEST_EXACT: f64 = 2.5;
/// The share of the slice that exact search may be estimated to take.
const EXACT_SHARE: f64 = 0.3;
/// The same for a component, which needs no further time once it is solved.
const EXACT_SHARE_OF_COMPONENT: f64 = 1.0;
/// Exact search has nothing to show until it ends, and an engine may well prove sooner. So one goes
/// first for this share of the estimate, unless that is below `NEGLIGIBLE_EXACT` seconds.
const ENGINE_FIRST: f64 = 0.2;
const NEGLIGIBLE_EXACT: f64 = 1e-3;

/// What a search has to say beside its worker's best plan and bound.
#[derive(Clone, Debug, Default)]
pub(super) struct Attempt {
    /// Set if there is provably no schedule.
    pub reason: Option<Reason>,
    pub starting_objective: Option<Cost>,
}

/// Works until the worker's slice ends. A worker that has a plan already goes on from it.
pub(super) fn minimise(worker: &mut Worker, options: &Options) -> Attempt {
    minimise_in(worker, options, Scope::Whole)
}

/// The same for one of many components. Returns the reason if there is provably no schedule.
fn minimise_component(worker: &mut Worker) -> Option<Reason> {
    minimise_in(worker, &Options::default(), Scope::Component).reason
}

/// A component must keep to its slice even if it is tiny, as there may be thousands.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Whole,
    Component,
}

fn minimise_in(worker: &mut Worker, options: &Options, scope: Scope) -> Attempt {
    let instance = worker.instance;
    let mut attempt = match Shop::of(instance) {
        Some(shop) => {
            shop.with_relaxation(|plain| minimise_routed(worker, &shop, plain, options, scope))
        }
        None => minimise_independent(worker, options, scope),
    };
    if attempt.reason.is_none() && worker.bound() == NO_COST {
        let required = (0..instance.job_count()).filter(|&job| !instance.is_optional(job));
        let required: Vec<usize> = required.collect();
        attempt.reason = Some(Reason::new(ReasonKind::Conflict, &required, &[], &[]));
    }
    attempt
}

fn minimise_routed(
    worker: &mut Worker,
    shop: &Shop,
    plain: &Shop,
    options: &Options,
    scope: Scope,
) -> Attempt {
    let (start, starting_objective) =
        match routed::begin(worker, shop, plain, options.initial.as_deref()) {
            Ok(begun) => begun,
            Err(reason) => return Attempt { reason: Some(reason), starting_objective: None },
        };
    let seconds = if scope == Scope::Whole { f64::INFINITY } else { worker.remaining() };
    routed::solve_if_tiny(worker, shop, seconds);
    if let Some(split) = split(worker, &start) {
        return Attempt { reason: split.minimise(worker), starting_objective };
    }
    engines::improve_routed(worker, shop, plain, &start);
    Attempt { reason: None, starting_objective }
}

fn minimise_independent(worker: &mut Worker, options: &Options, scope: Scope) -> Attempt {
    let instance = worker.instance;
    let earliest_ends = earliest_ends(instance);
    if let Some(reason) = find_conflict(instance, &earliest_ends) {
        worker.prove(NO_COST);
        return Attempt { reason: Some(reason), starting_objective: None };
    }
    let floors =
        (instance.objective == Objective::Mixed).then(|| term_bounds(instance, &earliest_ends));
    worker.prove(floors.map_or_else(
        || instant_bound(instance, &earliest_ends),
        |floors| instance.goal.value(&floors),
    ));

    let given = options.initial.as_ref().map(|rows| warm_start(worker, rows));
    if let Some(method) = &options.method {
        let starting_objective = method.run(worker, given.map(|given| given.0));
        return Attempt { reason: None, starting_objective };
    }
    let known = worker.best_plan().filter(|_| given.is_none());
    let is_first_visit = known.is_none();
    let fresh = known.unwrap_or_else(|| dispatch(worker).plan);
    let starting_objective = given
        .as_ref()
        .and_then(|given| given.1)
        .or(Some(worker.best()).filter(|&cost| cost < NO_COST));
    let start = given.map_or(fresh, |given| given.0);
    if is_first_visit {
        insert_on_rolling_horizon(worker);
    }
    if let Some(floors) = floors.filter(|_| exact::seconds(instance) >= INSTANT_EXACT) {
        mix::minimise_terms_apart(worker, floors, |worker| {
            minimise(worker, &Options::default());
        });
    }
    Attempt { reason: search(worker, &start, scope), starting_objective }
}

/// Returns the reason if there is provably no schedule.
fn search(worker: &mut Worker, start: &Plan, scope: Scope) -> Option<Reason> {
    let instance = worker.instance;
    let exact_seconds = exact::seconds(instance);
    let is_tiny = scope == Scope::Whole && exact_seconds < INSTANT_EXACT;
    if !is_tiny && worker.poll() {
        if let Some(split) = split(worker, start) {
            return split.minimise(worker);
        }
        let is_classic = instance.objective != Objective::Mixed;
        if let Some(derived) = is_classic.then(|| Derived::equivalent(instance)).flatten() {
            return minimise_equivalent(worker, &derived, scope);
        }
    }
    let share = if scope == Scope::Whole { EXACT_SHARE } else { EXACT_SHARE_OF_COMPONENT };
    if is_tiny || exact_seconds < LONGEST_EXACT.min(share * worker.remaining()) {
        if exact_seconds > NEGLIGIBLE_EXACT {
            let seconds = (ENGINE_FIRST * exact_seconds).min(EXACT_SHARE * worker.remaining());
            worker.allotted(seconds, |worker| engines::improve(worker, start));
        }
        if worker.stop().is_none_or(|stop| stop == Stop::Iterations) {
            let reason = exact::solve(worker);
            if scope == Scope::Component {
                worker.spend_seconds(exact_seconds);
            }
            if reason.is_some() {
                return reason;
            }
        }
    }
    engines::improve(worker, start);
    None
}

/// `None` if the instance does not fall apart, or there is no time to profit from that.
fn split(worker: &mut Worker, start: &Plan) -> Option<Split> {
    let best = worker.poll().then(|| worker.best_plan())?;
    Split::new(worker.instance, best.as_ref().unwrap_or(start), minimise_component)
}

fn minimise_equivalent(worker: &mut Worker, derived: &Derived, scope: Scope) -> Option<Reason> {
    let known = worker.best_plan();
    let (reason, invalid) = worker.translated(&derived.instance, derived, |worker| {
        known.and_then(|plan| worker.offer(derived.counterpart(&plan)));
        (minimise_in(worker, &Options::default(), scope).reason, worker.last_invalid_plan())
    });
    // It says which jobs found no place.
    invalid
        .filter(|_| worker.best() == NO_COST)
        .and_then(|plan| worker.offer(derived.plan(&plan)?));
    reason.map(|reason| derived.explain(worker.instance, &reason))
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
