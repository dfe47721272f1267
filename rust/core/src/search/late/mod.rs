//! The engine for weighted late jobs: ruin and recreate under annealing, on slices of time.

mod recreate;
mod slices;

use self::recreate::Recreator;
use self::slices::Layout;
use super::cooling::Cooling;
use crate::bounds::PunctualityPrices;
use crate::construct::with_late_jobs_last;
use crate::control::Worker;
use crate::model::Plan;
use crate::tune;

pub fn search(worker: &mut Worker, start: &Plan) -> bool {
    let instance = worker.instance;
    let mut layouts = vec![Layout::new(instance, start)];
    let mut prices = None;
    let mut price = |worker: &mut Worker, plan: &Plan| {
        if prices.is_none() {
            prices = Some(PunctualityPrices::new(worker, plan));
        }
        prices.as_mut().and_then(Option::as_mut).map(|prices| prices.improve(worker)).is_some()
    };
    // A short run first, for an early answer and for the cases that the bound settles.
    let mut priced = tune("PRICE", 1.0) > 0.0;
    for (share, pricing) in [(0.03, 1.0), (1.0, tune("PSHARE", 0.4))] {
        worker.within(share * worker.remaining(), |worker| {
            let unit = layouts[0].unit_of_temperature(instance);
            let time_per_job = worker.remaining() / instance.job_count() as f64;
            let cooling = Cooling::new(worker, tune("HOT", 0.3) * unit * (time_per_job / 1e-4).min(1.0).sqrt(), tune("COLD", 0.03) * unit);
            if priced {
                let plan = layouts[0].plan();
                worker.within(pricing * worker.remaining(), |worker| {
                    worker.alongside(|worker| priced = price(worker, &plan), |worker| anneal(worker, &mut layouts, cooling));
                });
            }
            anneal(worker, &mut layouts, cooling);
        });
    }
    true
}

/// One layout whose slices the threads share, or one for each thread if it has too few slices.
fn anneal(worker: &mut Worker, layouts: &mut Vec<Layout>, cooling: Cooling) {
    if layouts[0].slice_count() >= 2 * worker.threads() {
        return sweep_until_done(worker, &mut layouts[0], cooling);
    }
    layouts.resize(worker.threads().max(layouts.len()), layouts[0].clone());
    let threads = worker.threads();
    worker.fork(&mut layouts[..threads], |worker, layout| sweep_until_done(worker, layout, cooling));
}

fn sweep_until_done(worker: &mut Worker, layout: &mut Layout, cooling: Cooling) {
    let instance = worker.instance;
    let sweep = (tune("SWEEP", 5e-6) * instance.job_count() as f64).max(1e-3);
    while worker.poll() {
        let mut slices = layout.cut(instance, &mut worker.random);
        worker.spend(60 * instance.job_count());
        let share = slices.len().div_ceil(worker.threads());
        let mut parts: Vec<_> = slices.chunks_mut(share).collect();
        worker.within(sweep, |worker| {
            worker.fork(&mut parts, |worker, slices| {
                let mut recreator = Recreator::new(instance);
                let mut size_left: usize = slices.iter().map(|slice| slice.size()).sum();
                for slice in slices.iter_mut() {
                    let size = slice.size();
                    let seconds = worker.remaining() * size as f64 / size_left.max(1) as f64;
                    size_left -= size;
                    let temperature = cooling.temperature(worker);
                    worker.within(seconds, |worker| recreator.anneal(worker, slice, temperature));
                }
            });
        });
        layout.join(instance, slices);
        if layout.cost(instance) < worker.best() {
            let plan = layout.plan();
            worker.offer(if layout.has_patient_jobs() { with_late_jobs_last(instance, plan) } else { plan });
        }
    }
}
