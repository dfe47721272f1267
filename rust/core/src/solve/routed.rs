//! The steps before and after the engines where jobs are linked or share resources.

use super::engines;
use crate::bounds::routed::{chain_bounds, find_conflict, term_bounds};
use crate::construct::EarlierRow;
use crate::construct::routed::{
    first_schedule, follow_rows, postponed, with_late_jobs_last, with_late_orders_in_gaps,
};
use crate::control::Worker;
use crate::model::{Cap, Cost, Goal, NO_COST, Plan, Reason, ReasonKind, Routing, Term};
use crate::search::routed::exact;
use crate::state::routed::Shop;

/// Up to so many jobs, exact search gets `INSTANT_EXACT` seconds whatever the budget, or
/// `POLISHING_EXACT` for a plan that is only being tidied.
const TINY: usize = 9;
const INSTANT_EXACT: f64 = 0.3;
const POLISHING_EXACT: f64 = 0.01;
/// Seconds for each job that setting up a search may take. That cannot be cut short.
pub(super) const SETTING_UP: f64 = 4e-6;
/// The last touches are repeated at most so often. They may take so many estimated nanoseconds even if
/// the time is up, and so many while it is not.
const MOST_TOUCHES: usize = 4;
const FREE_WORK: usize = 5_000_000;
const MOST_WORK: usize = 200_000_000;
/// Estimated nanoseconds for each job in one repetition, apart from its late orders.
const TOUCHING: usize = 1000;

/// Proves the quick bounds and offers a first plan. Returns that, with its cost if it is valid, or why
/// there is none.
pub(super) fn begin(
    worker: &mut Worker,
    shop: &Shop,
    plain: &Shop,
    initial: Option<&[EarlierRow]>,
) -> Result<(Plan, Option<Cost>), Reason> {
    if let Some(reason) = find_conflict(plain).or_else(|| without_a_machine(shop)) {
        worker.prove(NO_COST);
        return Err(reason);
    }
    let start = match (initial, worker.best_plan()) {
        (Some(rows), _) => follow_rows(shop, rows).plan(shop),
        (None, Some(plan)) => plan,
        (None, None) => first_schedule(shop).plan(shop),
    };
    let cost = worker.offer(start.clone());
    if cost.is_some() && !shop.instance.is_regular() {
        worker.offer(postponed(shop, &start));
    }
    let mut floors = term_bounds(worker, plain);
    floors.raise_to(&chain_bounds(shop));
    worker.prove(shop.instance.goal.value(&floors));
    Ok((start, cost))
}

/// A job for which the rules that are not plain leave no machine.
fn without_a_machine(shop: &Shop) -> Option<Reason> {
    let mut jobs = shop.routing.order.iter().map(|&job| job as usize);
    let job = jobs.find(|&job| shop.choices[job].is_empty() && !shop.instance.is_optional(job))?;
    Some(Reason::new(ReasonKind::Conflict, &[job], &[], &[]))
}

/// Searches a tiny instance exactly, whatever the slice, but for at most `seconds`.
pub(super) fn solve_if_tiny(worker: &mut Worker, shop: &Shop, seconds: f64) {
    if shop.job_count() <= TINY {
        exact::solve(worker, shop, seconds.min(INSTANT_EXACT));
    }
}

/// Improves the valid `plan`, in little time.
pub(super) fn polish(worker: &mut Worker, routing: &Routing, plan: &Plan) {
    let jobs = worker.instance.job_count();
    worker.poll();
    if jobs > TINY && worker.remaining() < SETTING_UP * routing.size() as f64 {
        return;
    }
    let shop = Shop::new(worker.instance, routing);
    if jobs <= TINY {
        exact::solve(worker, &shop, POLISHING_EXACT);
    }
    engines::polish(worker, Some(&shop), plan);
}

/// The last touches to a valid plan: no order lies half done for longer than it must, and no late one
/// could use idle gaps. Waiting harms none of the goals that are `kept`. They take little time, and a
/// small plan gets them even if the time is up.
pub(super) fn touched_up(
    worker: &mut Worker,
    routing: &Routing,
    mut plan: Plan,
    kept: &[Goal],
) -> Plan {
    let (instance, mut work) = (worker.instance, 0);
    let small = |work: usize| work < FREE_WORK;
    let setting_up = 2.0 * SETTING_UP * routing.size() as f64;
    let round = TOUCHING * routing.size();
    if !small(round) && (worker.is_interrupted() || worker.remaining() < setting_up) {
        return plan;
    }
    let values = |plan: &Plan| {
        plan.measures(instance)
            .map(|own| instance.goals.iter().map(|goal| goal.value(&own)).collect::<Vec<_>>())
    };
    let waits =
        kept.iter().map(|&goal| Cap { goal, most: NO_COST }).chain(instance.caps.clone()).collect();
    let waits = instance.stage(Goal::of(Term::TotalWait), waits);
    let shop = Shop::new(&waits, routing);
    for _ in 0..MOST_TOUCHES {
        if !small(work) && worker.is_interrupted() {
            break;
        }
        let later = postponed(&shop, &plan);
        if values(&later).is_some_and(|new| Some(new) <= values(&plan))
            && (instance.caps.is_empty() || later.cost(instance).is_some())
        {
            plan = later;
        }
        let goes_on = |more: usize| {
            work += more;
            small(work) || (work < MOST_WORK && !worker.is_interrupted())
        };
        let Some(sooner) = with_late_orders_in_gaps(&shop, &instance.goals, &plan, goes_on) else {
            break;
        };
        plan = Some(sooner).filter(|sooner| sooner.cost(instance).is_some()).unwrap_or(plan);
        work += round;
    }
    plan
}

/// Completes a valid plan for weighted late jobs, at no higher cost.
pub(super) fn completed(worker: &Worker, routing: &Routing, plan: Plan) -> Plan {
    let shop = Shop::new(worker.instance, routing);
    let completed = with_late_jobs_last(&shop, &plan);
    let is_no_worse = completed.score.is_valid() && completed.score.cost <= worker.best();
    if is_no_worse { completed.plan(&shop) } else { plan }
}
