//! Sweeps over the slices of a schedule, by beam search and by annealing in turn.

use super::beam::Beam;
use super::recreate::Recreator;
use super::slices::{Layout, Slice};
use super::tuning::{
    ANNEALING, BEAM_SLICE, MOST_PASSES, SECONDS_FOR_FULL_HEAT, TEMPERATURES, VISIT,
    WIDTH_PER_SECOND, WIDTHS,
};
use crate::control::Worker;
use crate::search::cooling::Cooling;

/// How one round searches: the longer it is, the hotter and the wider.
#[derive(Clone, Copy)]
pub struct Pace {
    cooling: Cooling,
    width: usize,
    /// Seconds that threads stay with their slices.
    visit: f64,
}

impl Pace {
    /// For the worker's slice, with temperatures in `unit`.
    pub fn new(worker: &Worker, unit: f64) -> Self {
        let jobs = worker.instance.job_count() as f64;
        // With little time for each job, heat would only do harm.
        let warmth = (worker.remaining() / jobs / SECONDS_FOR_FULL_HEAT).min(1.0).sqrt();
        let seconds = worker.elapsed() + worker.remaining();
        Self {
            cooling: Cooling::new(worker, TEMPERATURES.0 * unit * warmth, TEMPERATURES.1 * unit),
            width: (seconds / jobs * WIDTH_PER_SECOND).clamp(WIDTHS.0, WIDTHS.1) as usize,
            visit: VISIT * seconds,
        }
    }
}

/// One layout whose slices the threads share, or one for each thread if it has too few slices.
pub fn improve(worker: &mut Worker, layouts: &mut Vec<Layout>, pace: Pace) {
    let threads = worker.threads();
    if layouts[0].slice_count() >= 2 * threads || worker.instance.job_count() > threads * BEAM_SLICE
    {
        return sweep_until_done(worker, &mut layouts[0], pace);
    }
    layouts.resize(threads.max(layouts.len()), layouts[0].clone());
    worker.fork(&mut layouts[..threads], |worker, layout| sweep_until_done(worker, layout, pace));
}

fn sweep_until_done(worker: &mut Worker, layout: &mut Layout, pace: Pace) {
    let jobs = worker.instance.job_count();
    while worker.poll() {
        let began = worker.now();
        in_slices(worker, layout, worker.threads().max(jobs / BEAM_SLICE), |worker, slices| {
            replan(worker, slices, pace)
        });
        let length = (ANNEALING.0 * (worker.now() - began)).max(ANNEALING.1);
        worker.within(length, |worker| {
            in_slices(worker, layout, layout.slice_count(), |worker, slices| {
                anneal(worker, slices, pace.cooling)
            })
        });
    }
}

/// Cuts the layout into about `count` slices, has each thread work on some, and offers the result.
fn in_slices(
    worker: &mut Worker,
    layout: &mut Layout,
    count: usize,
    task: impl Fn(&mut Worker, &mut [Slice]) + Sync,
) {
    let instance = worker.instance;
    if !worker.spend(60 * instance.job_count()) && worker.stop().is_some() {
        return;
    }
    let mut slices = layout.cut(instance, &mut worker.random, count);
    // Each thread gets about an equal share; the first and last slice make up one of the others.
    slices.rotate_right(1);
    let share = slices.iter().map(Slice::size).sum::<usize>() / worker.threads() + 1;
    let (mut parts, mut rest, mut passed) = (Vec::new(), &mut slices[..], 0);
    while !rest.is_empty() {
        let limit = (parts.len() + 1) * share;
        let fits = |slice: &&Slice| {
            passed + slice.size() / 2 < limit && {
                passed += slice.size();
                true
            }
        };
        let part;
        (part, rest) = rest.split_at_mut(rest.iter().take_while(fits).count());
        parts.push(part);
    }
    worker.fork(&mut parts, |worker, slices| task(worker, slices));
    slices.rotate_left(1);
    layout.join(instance, slices);
    if layout.cost(instance) < worker.best() {
        worker.offer(layout.completed(instance, layout.plan()));
    }
}

/// As many passes of beam search over `slices` as come nearest to a visit, and at least one.
fn replan(worker: &mut Worker, slices: &mut [Slice], pace: Pace) {
    let (mut beam, began) = (Beam::default(), worker.now());
    for passes in 1..=MOST_PASSES {
        for slice in slices.iter_mut() {
            if worker.poll() {
                beam.replan(worker, slice, pace.width);
            }
        }
        let halfway_through_next = (worker.now() - began) * (1.0 + 0.5 / f64::from(passes));
        if !worker.poll() || halfway_through_next >= pace.visit {
            return;
        }
    }
}

fn anneal(worker: &mut Worker, slices: &mut [Slice], cooling: Cooling) {
    let mut recreator = Recreator::new(worker.instance);
    let mut size_left: usize = slices.iter().map(Slice::size).sum();
    for slice in slices {
        let seconds = worker.remaining() * slice.size() as f64 / size_left.max(1) as f64;
        size_left -= slice.size();
        let temperature = cooling.temperature(worker);
        worker.within(seconds, |worker| recreator.anneal(worker, slice, temperature));
    }
}
