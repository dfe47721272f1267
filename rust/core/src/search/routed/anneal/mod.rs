//! Simulated annealing for any goal, in sweeps over slices of time.
//!
//! A sweep prices the delay of every job, anneals each slice against those prices, and then times the
//! whole list again. A move thus costs the same in a plant of any size. While a large plant is hot,
//! threads share a sweep by taking different times. Their parts do not quite fit together, so each
//! thread then finishes a copy of the whole.

mod moves;
mod penalties;
mod sweep;

use super::{best_of, tuning};
use crate::control::Worker;
use crate::state::routed::{Shop, Timetable};
use penalties::{Penalties, pressure};
use sweep::{Sweep, slice_size};

/// Estimated nanoseconds for each job in sorting, pricing and timing a list, and for a sweep as such.
const WORK_PER_JOB: usize = 150;
const WORK_PER_SWEEP: usize = 2000;

/// Cools from the best schedule in rounds of growing length, until the worker's slice ends.
pub fn search(worker: &mut Worker, shop: &Shop, mut best: Timetable) -> Timetable {
    if best.order.is_empty() {
        return best;
    }
    let slices = (best.order.len() as f64 / slice_size(shop) as f64).max(1.0);
    let lanes = ((slices / tuning::SLICES_PER_LANE) as usize).clamp(1, worker.threads());
    let seconds_per_move_each = tuning::SECONDS_PER_MOVE * best.order.len() as f64;
    let sweep_seconds =
        tuning::MOVES_PER_SWEEP * slices.powf(tuning::SWEEP_EXPONENT) * seconds_per_move_each;
    let mut length = worker.remaining() * (1.0 - 1.0 / tuning::ROUND_GROWTH);
    while length > tuning::ROUND_GROWTH * tuning::FIRST_ROUND_SWEEPS * sweep_seconds {
        length /= tuning::ROUND_GROWTH;
    }
    for number in 0.. {
        if !worker.poll() {
            break;
        }
        let left = worker.remaining();
        length = if left < 2.0 * length { left } else { length };
        let fullness = (length / seconds_per_move_each / tuning::MOVES_FOR_FULL_HEAT).min(1.0);
        let pressure = pressure(shop, &best);
        let round = Round {
            shop,
            began: worker.now(),
            length,
            hot: tuning::HOT * fullness.powf(tuning::HEAT_EXPONENT) * pressure,
            pressure,
            sweep_seconds,
        };
        best = worker.within(length, |worker| round.run(worker, best, lanes, number));
        length *= tuning::ROUND_GROWTH;
    }
    best
}

struct Round<'a> {
    shop: &'a Shop<'a>,
    began: f64,
    length: f64,
    hot: f64,
    pressure: f64,
    /// For one thread.
    sweep_seconds: f64,
}

/// Where a search stands, and the best that it has seen.
#[derive(Clone)]
struct Chain {
    current: Timetable,
    best: Timetable,
    is_strict: bool,
}

impl Round<'_> {
    /// Strict chains take turns with others.
    fn run(&self, worker: &mut Worker, best: Timetable, lanes: usize, number: usize) -> Timetable {
        let is_strict = |turn: usize| turn.is_multiple_of(2);
        let mut shared = Chain { current: best.clone(), best, is_strict: is_strict(number) };
        let seconds = tuning::SHARED_SWEEPS * self.length;
        if lanes > 1 && seconds * lanes as f64 > self.sweep_seconds {
            worker.within(seconds, |worker| self.cool(worker, &mut shared, lanes));
        }
        let copy = |lane: usize| Chain { is_strict: is_strict(number + lane), ..shared.clone() };
        let mut chains: Vec<_> = (0..worker.threads()).map(copy).collect();
        worker.fork(&mut chains, |worker, chain| self.cool(worker, chain, 1));
        best_of(chains.into_iter().map(|chain| chain.best))
    }

    fn heat_at(&self, time: f64) -> f64 {
        self.hot * tuning::COOLING.powf((time - self.began) / self.length)
    }

    /// Sweeps until the worker's slice ends.
    fn cool(&self, worker: &mut Worker, chain: &mut Chain, lanes: usize) {
        let (shop, Chain { current, best, is_strict }) = (self.shop, chain);
        let mut penalties = Penalties::new(shop, best, self.pressure, *is_strict);
        while worker.poll() {
            let sweeps = (worker.remaining() * lanes as f64 / self.sweep_seconds).round().max(1.0);
            let until = worker.now() + worker.remaining() / sweeps;
            let heats = (self.heat_at(worker.now()), self.heat_at(until));
            penalties.update(shop, current, (heats.0 * heats.1).sqrt());
            current.sort();
            let sweep = Sweep { shop, rates: &penalties.rates, lanes, heats, until };
            *current = sweep.run(worker, current);
            current.time(shop);
            if current.score <= best.score {
                if current.score < best.score {
                    worker.offer(current.plan(shop));
                }
                best.clone_from(current);
            }
            worker.spend(WORK_PER_SWEEP + WORK_PER_JOB * current.order.len());
        }
    }
}
