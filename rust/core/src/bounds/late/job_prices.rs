//! The Lagrangian bound on Σ wU, with a price on "each job runs at most once".
//!
//! A job counts its price or its weight, whichever is less, and each machine takes off the profit
//! of its best path through time. This follows the time-indexed relaxation of Péridy, Pinson and
//! Rivreau (2003).

use super::paths::Paths;
use crate::bounds::common::{Ascent, Dual};
use crate::bounds::common::{Grid, safe_ceiling};
use crate::bounds::tuning::{
    LATE_STEP, LATE_STEP_SIZE_CAP, LEAST_STEPS_IN_JOB, PATH_CELLS, PATH_PAIRS, PATH_RESOLUTION,
};
use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER};

/// Sums of whole numbers below this are exact in single precision.
const EXACT: f64 = (1 << 24) as f64;

pub struct LatePrices {
    relaxation: LateDual,
    ascent: Ascent,
}

struct LateDual {
    /// 0 for a job that is left out of the bound.
    weights: Vec<f64>,
    /// The weight of the jobs that cannot be on time.
    always_late: Cost,
    machines: Vec<(Paths, usize)>,
    rounded: Vec<f32>,
}

impl Dual for LateDual {
    fn evaluate(&mut self, worker: &mut Worker, prices: &[f64], gradient: &mut [f64]) -> f64 {
        let scale = (EXACT / 4.0 / prices.iter().sum::<f64>().max(1e-3)).log2().floor().exp2();
        for ((rounded, price), weight) in self.rounded.iter_mut().zip(prices).zip(&self.weights) {
            *rounded = (price * scale + 0.5).min(weight * scale) as i32 as f32;
        }
        gradient.fill(1.0);
        let mut value: f64 = self.rounded.iter().map(|&price| f64::from(price)).sum();
        for (paths, copies) in &mut self.machines {
            let profit =
                f64::from(paths.best(&self.rounded, |job| gradient[job] -= *copies as f64));
            value -= if profit < EXACT { profit * *copies as f64 } else { f64::INFINITY };
            worker.spend(paths.effort());
        }
        worker.prove(self.always_late + safe_ceiling(value / scale, 0.0, 0));
        value / scale
    }

    fn project(&self, prices: &mut [f64]) {
        prices
            .iter_mut()
            .zip(&self.weights)
            .for_each(|(price, &weight)| *price = price.clamp(0.0, weight));
    }
}

impl LatePrices {
    /// Starts from `prices`. `None` if a few hundred steps would not fit in the budget on any useful grid.
    pub fn new(worker: &Worker, mut prices: Vec<f64>) -> Option<Self> {
        let instance = worker.instance;
        let kinds = instance.machine_kinds();
        let can_be_on_time = |job: usize| {
            kinds.iter().any(|&(machine, _)| {
                instance.solo_end(job, machine) <= instance.jobs[job].due.min(NEVER - 1)
            })
        };
        if (instance.job_count() * kinds.len()) as f64
            > PATH_PAIRS.0 * worker.budget().min(PATH_PAIRS.1)
        {
            return None;
        }
        let (possible, always_late): (Vec<usize>, Vec<usize>) =
            (0..instance.job_count()).partition(|&job| can_be_on_time(job));
        let mut jobs: Vec<u32> = possible
            .iter()
            .filter(|&&job| instance.jobs[job].due < NEVER && instance.jobs[job].weight > 0)
            .map(|&job| job as u32)
            .collect();
        let grid = affordable_grid(instance, &jobs, kinds.len(), worker.budget())?;
        jobs.retain(|&job| instance.shortest_duration(job as usize) >= grid.step);

        let size = |job: usize| instance.shortest_duration(job) as f64;
        let mean = jobs.iter().map(|&job| size(job as usize)).sum::<f64>() / jobs.len() as f64;
        let mut weights = vec![0.0; instance.job_count()];
        jobs.iter()
            .for_each(|&job| weights[job as usize] = instance.jobs[job as usize].weight as f64);
        let relaxation = LateDual {
            rounded: vec![0.0; weights.len()],
            weights,
            always_late: always_late.iter().map(|&job| instance.jobs[job].weight).sum(),
            machines: kinds
                .iter()
                .map(|&(machine, copies)| (Paths::new(instance, machine, &jobs, grid), copies))
                .collect(),
        };
        relaxation.project(&mut prices);
        let unexplained = (worker.best() - worker.bound()) as f64;
        let step_size = LATE_STEP * (prices.iter().sum::<f64>() + unexplained) / jobs.len() as f64;
        let step_sizes = (0..prices.len())
            .map(|job| step_size * (size(job) / mean).min(LATE_STEP_SIZE_CAP).sqrt())
            .collect();
        Some(Self { relaxation, ascent: Ascent::new(prices, step_sizes) })
    }

    /// One round of ascent, for the worker's slice.
    pub fn improve(&mut self, worker: &mut Worker) {
        self.ascent.round(worker, &mut self.relaxation, usize::MAX, f64::INFINITY);
    }
}

fn affordable_grid(instance: &Instance, jobs: &[u32], kinds: usize, budget: f64) -> Option<Grid> {
    let data = || jobs.iter().map(|&job| &instance.jobs[job as usize]);
    let horizon = data().map(|job| job.due).max()? - data().map(|job| job.release).min()?;
    let windows: f64 = data().map(|job| (job.due - job.release) as f64).sum();
    let span = windows + 4.0 * horizon as f64;
    let mean = jobs.iter().map(|&job| instance.shortest_duration(job as usize) as f64).sum::<f64>()
        / jobs.len() as f64;
    let cells = (PATH_CELLS.0 * budget).min(PATH_CELLS.1) / kinds as f64;
    let exact = Grid::exact(instance);
    let grid = exact.at_least((span / cells).max(mean / PATH_RESOLUTION));
    // Each job that is released meets all those that are open then.
    let first_release = data().map(|job| job.release).min()?;
    let meetings = data().filter(|job| job.release > first_release).count() as f64 * windows
        / (horizon + 1) as f64;
    let padding = (jobs.len() * 16) as f64;
    ((grid == exact || LEAST_STEPS_IN_JOB * grid.step as f64 <= mean)
        && padding < cells
        && meetings < cells)
        .then_some(grid)
}
