//! The engine for Σ wC without releases.

mod anneal;
mod fill;
mod resplit;

use self::anneal::{Terrain, anneal};
use super::cooling::Cooling;
use super::haggle::Haggle;
use crate::bounds::{CompletionPrices, Grid};
use crate::control::Worker;
use crate::model::{Instance, Plan};
use crate::state::{Item, Packing, spaces_until};
use crate::tune;

pub fn search(worker: &mut Worker, start: &Plan) -> bool {
    let instance = worker.instance;
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    let end = start.rows(instance).map(|row| row.end).max().unwrap_or(0);
    let longest = start.rows(instance).map(|row| row.end - row.start).max().unwrap_or(0);
    let horizon = end + end / 4 + 2 * longest;
    let Some(spaces) = spaces_until(instance, horizon, 8 * jobs + 64 * machines) else { return false };
    let mean = start.rows(instance).map(|row| (row.end - row.start) as f64).sum::<f64>() / jobs as f64;
    let grid = Grid::fitted(instance, mean / tune("RES", 200.0));
    let terrain = Terrain::new(instance, grid);
    let mut packing = Packing::from_plan(instance, &spaces, start);
    if instance.same_durations() {
        if let Some(filled) = fill::fill(worker, &spaces, grid).filter(|filled| filled.cost() < packing.cost()) {
            packing = filled;
        }
    }
    let v = tune("V", 0.0) > 0.0;
    worker.offer(packing.plan(machines));
    if v { eprintln!("{:.3} filled {} grid {}", worker.now(), packing.cost(), grid.step); }
    let unit = mean * instance.jobs.iter().map(|job| job.weight as f64).sum::<f64>() / jobs as f64;
    let polish = |worker: &mut Worker, packing: &mut Packing, seconds: f64, hot: f64| {
        worker.within(seconds, |worker| {
            let cooling = Cooling::new(worker, hot * unit, tune("COLD", 0.005) * unit);
            anneal(worker, &terrain, &mut packing.bins, cooling, true);
        });
        worker.offer(packing.plan(machines));
    };
    polish(worker, &mut packing, tune("SA", 0.05), tune("HOT", 0.3));
    if v { eprintln!("{:.3} annealed {}", worker.now(), packing.cost()); }
    if tune("ONLYSA", 0.0) > 0.0 { return true; }
    let mut prices = CompletionPrices::new(worker, &packing, horizon, grid);
    prices.certify(worker, 0.5);
    let mut steps = tune("STEPS", 100.0);
    for _ in 0..tune("EPOCHS", 4.0) as usize {
        let stride = tune("STRIDE", 1.0) * (worker.best() as f64 - prices.estimate).max(1.0) / jobs as f64;
        prices.improve(worker, &packing, steps as usize, stride);
        prices.certify(worker, 0.5);
        steps *= 2.0;
    }
    let mut growth = tune("GROW", 0.05);
    let market = prices.market.narrowed(worker, &prices.prices, tune("BREADTH", 1.5));
    while worker.poll() && tune("HAG", 1.0) > 0.0 {
        let gap = (worker.best() as f64 - prices.estimate).max(1.0) / jobs as f64;
        let mut haggle = Haggle::new(&market, &prices.prices, prices.scales.iter().map(|s| s * gap * tune("RHO", 0.2)).collect());
        let mut rounds = 0;
        let concession = tune("CONC", 0.3);
        let mut last = (0, 0);
        while let Some(open) = haggle.round(worker, 1.0 + growth, concession) {
            rounds += 1;
            last = open;
            if open == (0, 0) || rounds as f64 > 60.0 / growth { break; }
        }
        if let Some(mut found) = settle(instance, &packing, &haggle.holdings) {
            let raw = found.cost();
            polish(worker, &mut found, 1e-5 * jobs as f64, 0.02);
            if v { eprintln!("{:.3} haggled {rounds} rounds {last:?} {raw} -> {}", worker.now(), found.cost()); }
        }
        growth *= tune("SLOW", 0.5);
    }
    true
}

/// A packing like `model` from what each window holds: each job once, the unsold ones where they fit.
fn settle(instance: &Instance, model: &Packing, holdings: &[Vec<u32>]) -> Option<Packing> {
    let mut packing = model.clone();
    let mut placed = vec![false; instance.job_count()];
    for (bin, jobs) in packing.bins.iter_mut().zip(holdings) {
        let (machine, mut room) = (bin.space.machine, bin.space.capacity);
        bin.fill(jobs.iter().rev().map(|&job| Item::new(instance, job as usize, machine)).filter(|item| {
            let fits = item.size <= room && !std::mem::replace(&mut placed[item.job as usize], true);
            room -= if fits { item.size } else { 0 };
            fits
        }));
    }
    (0..placed.len()).filter(|&job| !placed[job]).all(|job| packing.insert(instance, job)).then_some(packing)
}
