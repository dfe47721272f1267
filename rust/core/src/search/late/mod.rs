//! The engine for Σ wU.
//!
//! A solution is the jobs that are on time on each machine. Changes are local in time, so it is cut
//! into slices for the threads, on which beam search alternates with ruin and recreate. One machine
//! with narrow time windows is solved exactly.

mod beam;
mod cost_to_go;
mod levels;
mod one_machine;
mod recreate;
mod slices;
mod tuning;

use self::beam::Beam;
use self::recreate::Recreator;
use self::slices::{Layout, Slice};
use self::tuning::{
    ANNEALING, BEAM_SLICE, EXACT_SHARE, MOST_PASSES, PRICING, SECONDS_FOR_FULL_HEAT, TEMPERATURES,
    TIME_PRICING, VISIT, WIDTH_PER_SECOND, WIDTHS,
};
use super::cooling::Cooling;
use crate::bounds::{LatePrices, TimePrices, fluid_late_prices};
use crate::control::Worker;
use crate::model::{Cost, Plan};

pub fn search(worker: &mut Worker, start: &Plan) {
    let instance = worker.instance;
    let mut layouts = vec![Layout::new(instance, start)];
    if instance.machine_count() == 1 {
        worker
            .within(EXACT_SHARE * worker.remaining(), |worker| solve_exactly(worker, &layouts[0]));
    }
    let fluid = fluid_late_prices(worker);
    let mut prices = worker.poll().then(|| LatePrices::new(worker, fluid)).flatten();
    if prices.is_none() && !instance.same_durations() && worker.poll() {
        improve_beside_time_prices(worker, &mut layouts, start);
    }
    let length = worker.remaining();
    // A short run first, for an early answer and for the cases that the bound settles.
    for (share, pricing) in [(PRICING[0], &PRICING[..1]), (1.0, &PRICING[1..])] {
        worker.within(share * length, |worker| {
            let rounds = pricing.iter().map(|share| share * length);
            cool_once(worker, &mut layouts, &mut prices, rounds);
        });
    }
}

/// Where prices on jobs cannot be afforded, those on time still tell unrelated machines apart.
fn improve_beside_time_prices(worker: &mut Worker, layouts: &mut Vec<Layout>, start: &Plan) {
    let instance = worker.instance;
    let end = start.rows(instance).map(|row| row.end).max().unwrap_or(0);
    if let Some(mut rough) = TimePrices::new(worker, end) {
        let cooling = Cooling::new(worker, 0.0, 0.0);
        worker.within(TIME_PRICING * worker.remaining(), |worker| {
            worker.alongside(
                |worker| rough.improve(worker),
                |worker| improve(worker, layouts, cooling),
            );
        });
    }
}

/// One run from hot to cold over the worker's slice, with `rounds` of pricing beside its start.
fn cool_once(
    worker: &mut Worker,
    layouts: &mut Vec<Layout>,
    prices: &mut Option<LatePrices>,
    rounds: impl Iterator<Item = f64>,
) {
    let instance = worker.instance;
    let unit = layouts[0].unit_of_temperature(instance);
    // With little time for each job, heat would only do harm.
    let warmth =
        (worker.remaining() / instance.job_count() as f64 / SECONDS_FOR_FULL_HEAT).min(1.0).sqrt();
    let cooling = Cooling::new(worker, TEMPERATURES.0 * unit * warmth, TEMPERATURES.1 * unit);
    for seconds in rounds {
        let Some(own) = prices else { break };
        worker.within(seconds, |worker| {
            worker.alongside(
                |worker| own.improve(worker),
                |worker| improve(worker, layouts, cooling),
            );
        });
    }
    improve(worker, layouts, cooling);
}

fn solve_exactly(worker: &mut Worker, layout: &Layout) {
    let jobs = layout.jobs();
    let weight = |jobs: &[u32]| {
        jobs.iter().map(|&job| worker.instance.jobs[job as usize].weight).sum::<Cost>()
    };
    let all = weight(&jobs);
    if let Some(sequence) = one_machine::best_sequence(worker, &jobs) {
        let done: Cost =
            sequence.iter().map(|&job| worker.instance.jobs[job as usize].weight).sum();
        worker.offer(layout.completed(worker.instance, Plan::new(vec![sequence])));
        worker.prove(layout.always_late() + all - done);
    }
}

/// One layout whose slices the threads share, or one for each thread if it has too few slices.
fn improve(worker: &mut Worker, layouts: &mut Vec<Layout>, cooling: Cooling) {
    let threads = worker.threads();
    if layouts[0].slice_count() >= 2 * threads || worker.instance.job_count() > threads * BEAM_SLICE
    {
        return sweep_until_done(worker, &mut layouts[0], cooling);
    }
    layouts.resize(threads.max(layouts.len()), layouts[0].clone());
    worker
        .fork(&mut layouts[..threads], |worker, layout| sweep_until_done(worker, layout, cooling));
}

fn sweep_until_done(worker: &mut Worker, layout: &mut Layout, cooling: Cooling) {
    let jobs = worker.instance.job_count();
    while worker.poll() {
        let began = worker.now();
        let width =
            (worker.budget() / jobs as f64 * WIDTH_PER_SECOND).clamp(WIDTHS.0, WIDTHS.1) as usize;
        in_slices(worker, layout, worker.threads().max(jobs / BEAM_SLICE), |worker, slices| {
            replan(worker, slices, width)
        });
        let length = (ANNEALING.0 * (worker.now() - began)).max(ANNEALING.1);
        worker.within(length, |worker| {
            in_slices(worker, layout, layout.slice_count(), |worker, slices| {
                anneal(worker, slices, cooling)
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
fn replan(worker: &mut Worker, slices: &mut [Slice], width: usize) {
    let (mut beam, began) = (Beam::default(), worker.now());
    for passes in 1..=MOST_PASSES {
        for slice in slices.iter_mut() {
            if worker.poll() {
                beam.replan(worker, slice, width);
            }
        }
        let halfway_through_next = (worker.now() - began) * (1.0 + 0.5 / f64::from(passes));
        if !worker.poll() || halfway_through_next >= VISIT * worker.budget() {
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
