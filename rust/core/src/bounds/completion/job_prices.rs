//! The Lagrangian bound on Σ wC without releases, with a price on "each job runs once".
//!
//! Each window then solves a knapsack in Smith's order. This is the dual of the set-partitioning
//! model of van den Akker, Hoogeveen and van de Velde (1999), with windows for machines. The prices
//! start from the preemptive relaxation's.

use crate::bounds::common::fluid::{portions, pour};
use crate::bounds::common::{Ascent, Dual};
use crate::bounds::common::{Grid, safe_ceiling};
use crate::bounds::tuning::{FULL_STEP_JOBS, SEARCH_BREADTH, SIZE_OFFSET};
use crate::bounds::windows::most_profit;
use crate::bounds::windows::{Subproblems, Workspace, count_copies, shortlists};
use crate::control::Worker;
use crate::model::{Instance, Time, ratio_key};
use crate::state::{Item, Packing, Space};

pub struct CompletionPrices {
    pub ascent: Ascent,
    /// How far each price should move, relative to the others.
    pub scales: Vec<f64>,
    relaxation: Relaxation,
    grid: Grid,
}

struct Relaxation {
    subproblems: Subproblems,
    narrow: Subproblems,
    /// A job beyond the last window costs at least this, so no price may be higher.
    ceilings: Vec<f64>,
    workspace: Workspace,
}

impl Dual for Relaxation {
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
        let mut relaxation = Relaxation {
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

/// The exact prices of the fluid relaxation: pooled for identical machines, else for each machine
/// with the jobs that `packing` gives it.
fn fluid_prices(instance: &Instance, packing: &Packing) -> Vec<f64> {
    let mut groups = vec![(instance.machine_kinds(), Vec::new())];
    if !instance.same_durations() {
        groups =
            (0..instance.machine_count()).map(|machine| (vec![(machine, 1)], Vec::new())).collect();
    }
    for bin in &packing.bins {
        let group = if instance.same_durations() { 0 } else { bin.space.machine };
        groups[group].1.extend(bin.items().iter().map(|item| item.job as usize));
    }
    let mut prices = vec![0.0; instance.job_count()];
    for (machines, jobs) in groups {
        let duration = |job: usize| instance.duration(job, machines[0].0);
        let mut portions = portions(instance, jobs.into_iter(), |job, _| {
            ratio_key(duration(job), instance.jobs[job].weight)
        });
        portions.iter_mut().for_each(|portion| portion.work = duration(portion.job as usize));
        let mut ends = Vec::new();
        pour(instance, &machines, portions, |piece| ends.push((piece.job, piece.end as f64)));
        // Two neighbours in the order must value the moment between them alike.
        let (mut level, mut next_ratio) = (0.0, 0.0);
        for &(job, end) in ends.iter().rev() {
            let (weight, duration) = (instance.jobs[job].weight as f64, duration(job) as f64);
            level += (weight / duration - next_ratio) * end;
            next_ratio = weight / duration;
            prices[job] = (level + weight / 2.0) * duration;
        }
    }
    prices
}
