//! The engine for Σ wC without releases: annealing, and haggling over prices where time allows.

mod anneal;
mod augmented_lagrangian;
mod fill;
mod primal_dual;
mod resplit;

use self::anneal::{Context, anneal_in_parts};
use self::primal_dual::PrimalDual;
use crate::bounds::{CompletionPrices, Grid, distinct_spaces};
use crate::control::Worker;
use crate::model::Plan;
use crate::state::{Packing, most_spaces, spaces_until};

/// The first temperature of a full run of annealing, in the context's unit.
const FIRST_TEMPERATURE: f64 = 0.3;
/// Grid steps in a job of mean length.
const RESOLUTION: f64 = 200.0;
/// Seconds for each pair of a job and a window that one round of pricing takes at least.
const PRICING_COST: f64 = 1.2e-7;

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
    if pricing <= 0.03 * worker.remaining().min(200.0) {
        worker.within((2e-5 * jobs as f64).min(0.1 * worker.remaining()), |worker| {
            anneal_in_parts(
                worker,
                &context,
                &mut best,
                context.cooling(worker, FIRST_TEMPERATURE, worker.threads()),
            );
        });
        if worker.poll() {
            let prices = CompletionPrices::new(worker, &best, horizon, context.grid);
            PrimalDual { context: &context, prices, best, shortest: 2.0 * pricing }.run(worker);
        }
    } else {
        anneal_in_parts(
            worker,
            &context,
            &mut best,
            context.cooling(worker, FIRST_TEMPERATURE, worker.threads()),
        );
    }
    true
}
