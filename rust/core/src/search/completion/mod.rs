//! The engine for Σ wC without releases.
//!
//! A solution assigns jobs to windows, each in Smith's order. Simulated annealing improves it.
//! Where time allows, a Lagrangian heuristic builds new ones from the bound's prices.

mod anneal;
mod augmented_lagrangian;
mod fill;
mod primal_dual;
mod resplit;
mod tuning;

use self::anneal::{Context, anneal_in_parts};
use self::primal_dual::PrimalDual;
use self::tuning::{FIRST_ANNEALING, FIRST_TEMPERATURE, PRICING_COST, PRICING_SHARE, RESOLUTION};
use crate::bounds::{CompletionPrices, Grid, distinct_spaces};
use crate::control::Worker;
use crate::model::Plan;
use crate::state::{Packing, most_spaces, spaces_until};

/// Returns false, having done nothing, if the calendar has too many windows to lay out.
pub fn search(worker: &mut Worker, start: &Plan) -> bool {
    let instance = worker.instance;
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    let (mut end, mut longest, mut work) = (0, 0, 0.0);
    for row in start.rows(instance) {
        (end, longest) = (end.max(row.end), longest.max(row.end - row.start));
        work += (row.end - row.start) as f64;
    }
    let horizon = end + end / 4 + 2 * longest;
    let Some(spaces) = spaces_until(instance, horizon, most_spaces(instance)) else {
        return false;
    };
    let context =
        Context::new(instance, Grid::fitted(instance, work / jobs as f64 / RESOLUTION), work);
    let filled =
        instance.same_durations().then(|| fill::fill(worker, &spaces, context.grid)).flatten();
    let filled = filled.filter(|filled| filled.cost() < worker.best());
    if let Some(filled) = &filled {
        worker.offer(filled.plan(machines));
    }
    if !worker.poll() {
        return true;
    }
    let mut best = filled.unwrap_or_else(|| Packing::from_plan(instance, &spaces, start));
    let pricing = PRICING_COST * jobs as f64 * distinct_spaces(instance, &spaces) as f64;
    let anneal = |worker: &mut Worker, packing: &mut Packing| {
        let cooling = context.cooling(worker, FIRST_TEMPERATURE, worker.threads());
        anneal_in_parts(worker, &context, packing, cooling);
    };
    if pricing > PRICING_SHARE.0 * worker.remaining().min(PRICING_SHARE.1) {
        anneal(worker, &mut best);
        return true;
    }
    let seconds = (FIRST_ANNEALING.0 * jobs as f64).min(FIRST_ANNEALING.1 * worker.remaining());
    worker.within(seconds, |worker| anneal(worker, &mut best));
    if worker.poll() {
        let prices = CompletionPrices::new(worker, &best, horizon, context.grid);
        PrimalDual { context: &context, prices, best, shortest: 2.0 * pricing }.run(worker);
    }
    true
}
