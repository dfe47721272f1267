//! The engine for Σ wC without changeovers, pins and pauses.
//!
//! A solution assigns jobs to windows, each in Smith's order. Simulated annealing improves it.
//! Where time allows, a Lagrangian heuristic builds new ones from the bound's prices.
//! Releases and deadlines limit a job's windows, and surcharge a window whose order they change.

mod acceptance;
mod anneal;
mod augmented_lagrangian;
mod branch_and_bound;
mod fill;
mod primal_dual;
mod resplit;
mod tuning;

use self::anneal::{Context, anneal_in_parts};
use self::branch_and_bound::Tree;
use self::primal_dual::PrimalDual;
use self::tuning::{
    FIRST_ANNEALING, FIRST_TEMPERATURE, PRICING_COST, PRICING_SHARE, RESOLUTION, SHORTEST_ANNEALING,
};
use crate::bounds::{CompletionPrices, Grid, distinct_spaces};
use crate::control::{Rounds, Worker};
use crate::model::Plan;
use crate::state::{Packing, most_spaces, spaces_until};

/// Returns false, having done nothing, if the calendar has too many windows to lay out.
pub fn search(worker: &mut Worker, start: &Plan) -> bool {
    let instance = worker.instance;
    let jobs = instance.job_count();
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
    let filled = instance
        .same_durations()
        .then(|| fill::fill(worker, &spaces, context.grid, start))
        .flatten();
    let filled = filled.filter(|filled| filled.cost() < worker.best());
    let filled = filled.map(|filled| filled.with_surcharges(instance));
    if let Some(filled) = &filled {
        worker.offer(filled.plan(instance));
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
        let mut rounds = Rounds::new(SHORTEST_ANNEALING * jobs as f64);
        while let Some(seconds) = rounds.next(worker) {
            worker.within(seconds, |worker| anneal(worker, &mut best));
        }
        return true;
    }
    let seconds = (FIRST_ANNEALING.0 * jobs as f64).min(FIRST_ANNEALING.1 * worker.remaining());
    worker.within(seconds, |worker| anneal(worker, &mut best));
    if worker.poll() {
        let prices = CompletionPrices::new(worker, &best, horizon, context.grid);
        let tree = Tree::new(instance, spaces, horizon);
        PrimalDual { context: &context, prices, best, tree, shortest: 2.0 * pricing }.run(worker);
    }
    true
}
