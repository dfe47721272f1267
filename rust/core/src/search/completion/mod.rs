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
use crate::control::{Engine, Rounds, Worker};
use crate::model::Plan;
use crate::state::{Packing, most_spaces, spaces_until};

pub struct CompletionSearch {
    context: Context,
    best: Packing,
    /// `None` where prices cannot be afforded, and rounds of annealing take all the time.
    priced: Option<PrimalDual>,
    rounds: Rounds,
}

impl CompletionSearch {
    /// Needs a valid plan. `None` if the calendar has too many windows to lay out.
    pub fn new(worker: &mut Worker, _: &Plan) -> Option<Self> {
        let (instance, start) = (worker.instance, &worker.best_plan()?);
        let jobs = instance.job_count();
        let (mut end, mut longest, mut work) = (0, 0, 0.0);
        for row in start.rows(instance) {
            (end, longest) = (end.max(row.end), longest.max(row.end - row.start));
            work += (row.end - row.start) as f64;
        }
        let horizon = end + end / 4 + 2 * longest;
        let spaces = spaces_until(instance, horizon, most_spaces(instance))?;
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
        let from_start = || Packing::from_plan(instance, &spaces, start);
        let mut best = worker.poll().then(|| filled.unwrap_or_else(from_start))?;
        let pricing = PRICING_COST * jobs as f64 * distinct_spaces(instance, &spaces) as f64;
        let mut priced = None;
        if pricing <= PRICING_SHARE.0 * worker.remaining().min(PRICING_SHARE.1) {
            let seconds =
                (FIRST_ANNEALING.0 * jobs as f64).min(FIRST_ANNEALING.1 * worker.remaining());
            worker.within(seconds, |worker| cool(worker, &context, &mut best));
            let prices = worker
                .poll()
                .then(|| CompletionPrices::new(worker, &best, horizon, context.grid))?;
            let tree = Tree::new(instance, spaces, horizon);
            priced = Some(PrimalDual::new(prices, tree, &best, 2.0 * pricing));
        }
        Some(Self { context, best, priced, rounds: Rounds::new(SHORTEST_ANNEALING * jobs as f64) })
    }
}

impl Engine for CompletionSearch {
    fn run(&mut self, worker: &mut Worker) {
        if let Some(priced) = &mut self.priced {
            return priced.run(worker, &self.context, &mut self.best);
        }
        while let Some(seconds) = self.rounds.next(worker) {
            worker.within(seconds, |worker| cool(worker, &self.context, &mut self.best));
        }
    }
}

/// One whole run of annealing.
fn cool(worker: &mut Worker, context: &Context, packing: &mut Packing) {
    let cooling = context.cooling(worker, FIRST_TEMPERATURE, worker.threads());
    anneal_in_parts(worker, context, packing, cooling);
}
