//! The Lagrangian bound on Σ wC, with a price on "each job runs once".
//!
//! Each window then solves a knapsack in Smith's order. This is the dual of the set-partitioning
//! model of van den Akker, Hoogeveen and van de Velde (1999), with windows for machines. The prices
//! start from the preemptive relaxation's.

use super::fluid_prices::fluid_prices;
use crate::bounds::common::{Ascent, Dual};
use crate::bounds::common::{Grid, safe_ceiling};
use crate::bounds::tuning::{FULL_STEP_JOBS, SEARCH_BREADTH, SIZE_OFFSET};
use crate::bounds::windows::most_profit;
use crate::bounds::windows::{Subproblems, Workspace, count_copies, shortlists};
use crate::control::Worker;
use crate::model::Time;
use crate::state::{Item, Packing, Space};

pub struct CompletionPrices {
    pub ascent: Ascent,
    /// How far each price should move, relative to the others.
    pub scales: Vec<f64>,
    relaxation: CompletionDual,
    grid: Grid,
}

struct CompletionDual {
    subproblems: Subproblems,
    narrow: Subproblems,
    /// A job beyond the last window costs at least this, so no price may be higher.
    ceilings: Vec<f64>,
    workspace: Workspace,
}

impl Dual for CompletionDual {
    fn evaluate(&mut self, worker: &mut Worker, prices: &[f64], gradient: &mut [f64]) -> f64 {
        let profit = self.narrow.solve_all(worker, &mut self.workspace, prices, gradient);
        gradient.iter_mut().for_each(|coverage| *coverage = 1.0 - *coverage);
        prices.iter().sum::<f64>() - profit
    }

    fn refresh(&mut self, worker: &mut Worker, prices: &[f64]) {
        self.narrow = self.subproblems.narrowed(worker, prices, 1.0);
    }

    fn project(&self, prices: &mut [f64]) {
        prices
            .iter_mut()
            .zip(&self.ceilings)
            .for_each(|(price, &ceiling)| *price = price.clamp(0.0, ceiling));
    }
}

impl CompletionPrices {
    /// `packing` must hold every window up to `horizon`.
    pub fn new(worker: &mut Worker, packing: &Packing, horizon: Time, grid: Grid) -> Self {
        let instance = worker.instance;
        let jobs = instance.job_count() as f64;
        let ceilings: Vec<f64> =
            instance.jobs.iter().map(|job| job.weight as f64 * horizon as f64).collect();
        let mut prices = fluid_prices(instance, packing);
        let mut scales = vec![1.0; prices.len()];
        let items = || packing.bins.iter().flat_map(|bin| bin.items());
        let mean = items().map(|item| item.size as f64).sum::<f64>() / jobs + 1e-9;
        items().for_each(|item| {
            scales[item.job as usize] = (SIZE_OFFSET + item.size as f64 / mean).sqrt()
        });
        let subproblems = subproblems_at(worker, packing, &prices, grid);
        let mut relaxation = CompletionDual {
            narrow: subproblems.clone(),
            subproblems,
            ceilings,
            workspace: Workspace::default(),
        };
        relaxation.project(&mut prices);
        let value = relaxation.evaluate(worker, &prices, &mut vec![0.0; prices.len()]);
        let step_size =
            (FULL_STEP_JOBS / jobs).min(1.0) * (worker.best() as f64 - value).max(1.0) / jobs;
        let step_sizes = scales.iter().map(|scale| scale * step_size).collect();
        let mut ascent = Ascent::new(prices, step_sizes);
        ascent.value = value;
        Self { ascent, scales, relaxation, grid }
    }

    /// One round of ascent, for the worker's slice.
    pub fn improve(&mut self, worker: &mut Worker, packing: &Packing) {
        self.ascent.round(worker, &mut self.relaxation, usize::MAX, f64::INFINITY);
        if worker.stop().is_none() {
            self.relaxation.subproblems =
                subproblems_at(worker, packing, &self.ascent.prices, self.grid);
        }
    }

    /// The candidates that a search should choose from.
    pub fn subproblems(&self, worker: &mut Worker) -> Subproblems {
        self.relaxation.subproblems.narrowed(worker, &self.ascent.prices, SEARCH_BREADTH)
    }

    /// Proves the bound that the prices give, in about `seconds`.
    pub fn certify(&self, worker: &mut Worker, seconds: f64) {
        let (prices, spaces) = (&self.ascent.prices, &self.relaxation.subproblems.spaces);
        if let Some(profit) = most_profit(worker, spaces, prices, seconds) {
            let sum: f64 = prices.iter().sum();
            // A window's profit is a difference of terms as large as the prices that it pays.
            worker.prove(safe_ceiling(
                sum - profit,
                profit + sum * (spaces.len() + 1) as f64,
                4 * prices.len() + spaces.len(),
            ));
        }
    }
}

fn subproblems_at(
    worker: &mut Worker,
    packing: &Packing,
    prices: &[f64],
    grid: Grid,
) -> Subproblems {
    let instance = worker.instance;
    let spaces: Vec<Space> = packing.bins.iter().map(|bin| bin.space).collect();
    let mut homes = vec![(0, 0); prices.len()];
    for (index, bin) in packing.bins.iter().enumerate() {
        bin.items()
            .iter()
            .enumerate()
            .for_each(|(position, item)| homes[item.job as usize] = (index, position));
    }
    let cost = |job: usize, index: usize| {
        let (bin, home) = (&packing.bins[index], homes[job]);
        (if home.0 == index {
            bin.cost_of(home.1)
        } else {
            bin.cost_to_add(&Item::new(instance, job, bin.space.machine))
        }) as f64
    };
    let mut lists = shortlists(worker, &spaces, prices, cost);
    // With the known schedule among the candidates there is a solution, so the prices stay finite.
    let mut first_alike = 0;
    for (index, copies) in count_copies(instance, &spaces).into_iter().enumerate() {
        first_alike = if copies > 0 { index } else { first_alike };
        lists[first_alike].extend(packing.bins[index].items().iter().map(|item| item.job));
    }
    Subproblems::new(instance, spaces, lists, |_| grid)
}
