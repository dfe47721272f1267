//! The steps before and after the engines where jobs are linked or share resources.

use super::engines::{self, Aim};
use super::routed_engines::timetable_of;
use crate::bounds::routed::{find_conflict, term_bounds};
use crate::construct::EarlierRow;
use crate::construct::routed::{Rule, dispatch, follow_rows, with_late_jobs_last};
use crate::control::Worker;
use crate::model::{Cost, NO_COST, Plan, Reason, Routing};
use crate::search::routed::exact;
use crate::state::routed::{Shop, Timetable};

/// Up to so many jobs, exact search gets `INSTANT_EXACT` seconds whatever the budget, or
/// `POLISHING_EXACT` for a plan that is only being tidied.
const TINY: usize = 9;
const INSTANT_EXACT: f64 = 0.3;
const POLISHING_EXACT: f64 = 0.01;
/// Seconds for each job that setting up a search may take. That cannot be cut short.
const SETTING_UP: f64 = 3e-6;

/// Proves the quick bounds and offers a first plan. Returns that, with its cost if it is valid, or why
/// there is none.
pub(super) fn begin(
    worker: &mut Worker,
    shop: &Shop,
    initial: Option<&[EarlierRow]>,
) -> Result<(Plan, Option<Cost>), Reason> {
    if let Some(reason) = find_conflict(shop) {
        worker.prove(NO_COST);
        return Err(reason);
    }
    let start = match (initial, worker.best_plan()) {
        (Some(rows), _) => follow_rows(shop, rows, || first_schedule(shop)).plan(shop),
        (None, Some(plan)) => plan,
        (None, None) => first_schedule(shop).plan(shop),
    };
    let cost = worker.offer(start.clone());
    worker.prove(shop.instance.goal.value(&term_bounds(worker, shop)));
    Ok((start, cost))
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
    if jobs > TINY && worker.remaining() < SETTING_UP * jobs as f64 {
        return;
    }
    let shop = Shop::new(worker.instance, routing);
    if jobs <= TINY {
        exact::solve(worker, &shop, POLISHING_EXACT);
    }
    engines::run(worker, Some(&shop), plan, Aim::Polish);
}

/// Completes a valid plan for weighted late jobs, at no higher cost.
pub(super) fn completed(worker: &Worker, routing: &Routing, plan: Plan) -> Plan {
    let shop = Shop::new(worker.instance, routing);
    let completed = with_late_jobs_last(&shop, timetable_of(&shop, &plan));
    let is_no_worse = completed.score.is_valid() && completed.score.cost <= worker.best();
    if is_no_worse { completed.plan(&shop) } else { plan }
}

fn first_schedule(shop: &Shop) -> Timetable {
    dispatch(shop, &Rule::presets(shop)[0])
}
