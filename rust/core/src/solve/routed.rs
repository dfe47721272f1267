//! Minimises one goal where jobs are linked or share resources: quick proofs, a first plan, bounds,
//! and then exact search in turn with the engines.

use super::Options;
use super::one_goal::Attempt;
use crate::bounds::routed::{find_conflict, term_bounds};
use crate::construct::EarlierRow;
use crate::construct::routed::{Rule, dispatch, follow_rows, with_late_jobs_last};
use crate::control::Worker;
use crate::model::{NO_COST, Plan, Reason, ReasonKind, Routing};
use crate::search::routed::{exact, improve};
use crate::state::routed::{Shop, Timetable};

/// Up to so many jobs, exact search gets `INSTANT_EXACT` seconds whatever the budget, or
/// `POLISHING_EXACT` for a plan that is only being tidied.
const TINY: usize = 9;
const INSTANT_EXACT: f64 = 0.3;
const POLISHING_EXACT: f64 = 0.01;
/// With more jobs, exact search gets these shares of the time left, each after an engine's turn of
/// `ENGINE_FIRST` times that length.
const EXACT_SHARES: [f64; 2] = [0.005, 0.15];
const ENGINE_FIRST: f64 = 0.5;
const LONGEST_EXACT: f64 = 20.0;
/// Seconds for each job that setting up a search may take. That cannot be cut short.
const SETTING_UP: f64 = 3e-6;

pub(super) fn minimise(worker: &mut Worker, routing: &Routing, options: &Options) -> Attempt {
    let shop = Shop::new(worker.instance, routing);
    if let Some(reason) = find_conflict(&shop) {
        worker.prove(NO_COST);
        return Attempt { reason: Some(reason), starting_objective: None };
    }
    let start = match (&options.initial, worker.best_plan()) {
        (Some(rows), _) => follow_rows(&shop, rows, || first_schedule(&shop)),
        (None, Some(plan)) => timetable_of(&shop, &plan),
        (None, None) => first_schedule(&shop),
    };
    let starting_objective = worker.offer(start.plan(&shop));
    worker.prove(shop.instance.goal.value(&term_bounds(worker, &shop)));
    search(worker, &shop, start);
    let reason = (worker.bound() == NO_COST).then(|| {
        let required = (0..shop.job_count()).filter(|&job| !shop.instance.is_optional(job));
        Reason::new(ReasonKind::Conflict, &required.collect::<Vec<_>>(), &[], &[])
    });
    Attempt { reason, starting_objective }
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
    if worker.poll() {
        improve(worker, &shop, timetable_of(&shop, plan));
    }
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

fn timetable_of(shop: &Shop, plan: &Plan) -> Timetable {
    let rows = plan.rows(shop.instance);
    let rows = rows.map(|row| EarlierRow { job: row.job, machine: row.machine, start: row.start });
    follow_rows(shop, &rows.collect::<Vec<_>>(), || first_schedule(shop))
}

fn search(worker: &mut Worker, shop: &Shop, start: Timetable) {
    let search_for = |worker: &mut Worker, seconds: f64| {
        if worker.poll() {
            let best = worker.best_plan().filter(|_| Some(worker.best()) != start.cost());
            let best = best.map_or_else(|| start.clone(), |plan| timetable_of(shop, &plan));
            worker.within(seconds, |worker| improve(worker, shop, best));
        }
    };
    if shop.job_count() <= TINY {
        exact::solve(worker, shop, INSTANT_EXACT);
    }
    for share in EXACT_SHARES.into_iter().filter(|_| shop.job_count() <= exact::MOST_JOBS) {
        let seconds = (share * worker.remaining()).min(LONGEST_EXACT);
        search_for(worker, ENGINE_FIRST * seconds);
        if worker.poll() {
            exact::solve(worker, shop, seconds);
        }
    }
    search_for(worker, f64::INFINITY);
}
