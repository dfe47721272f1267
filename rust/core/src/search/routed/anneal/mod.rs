//! Simulated annealing for any goal, in sweeps over slices of time.
//!
//! A sweep prices the delay of every job, anneals each slice against those prices, and then times the
//! whole list again. A move thus costs the same in a plant of any size. While a large plant is hot,
//! threads share a sweep by taking different times. Their parts do not quite fit together, so each
//! thread then finishes a copy of the whole.

mod moves;
mod penalties;
mod sweep;

use super::record::{Record, best_of, offer};
use super::tuning;
use crate::construct::routed::Builder;
use crate::control::{Engine, Worker};
use crate::state::routed::{Shop, Timetable};
pub(super) use penalties::usual_delay_cost;
use penalties::{Penalties, pressure};
use sweep::{Sweep, slice_size};

/// Estimated nanoseconds for each job in sorting and pricing a list, and for a sweep as such.
const WORK_PER_JOB: usize = 110;
const WORK_PER_SWEEP: usize = 2000;

/// Each turn cools once from the best schedule.
pub struct Annealing<'a> {
    record: &'a Record<'a>,
    builder: Builder<'a>,
    turns: usize,
}

impl<'a> Annealing<'a> {
    pub fn new(record: &'a Record) -> Option<Self> {
        Some(Self { record, builder: Builder::new(record.shop), turns: 0 })
    }

    fn cool(&mut self, worker: &mut Worker, mut best: Timetable) -> Timetable {
        let (shop, length) = (self.record.shop, worker.remaining());
        if best.order.is_empty() {
            return best;
        }
        let slices = (best.order.len() as f64 / slice_size(shop) as f64).max(1.0);
        // A thread cannot know how worn another leaves the machines.
        let most_lanes = if shop.wear_rules.items().is_empty() { worker.threads() } else { 1 };
        let lanes = ((slices / tuning::SLICES_PER_LANE) as usize).clamp(1, most_lanes);
        let seconds_per_move_each = tuning::SECONDS_PER_MOVE * best.order.len() as f64;
        let fullness = (length / seconds_per_move_each / tuning::MOVES_FOR_FULL_HEAT).min(1.0);
        best.sort(shop);
        let pressure = pressure(shop, &best);
        let round = Round {
            shop,
            began: worker.now(),
            length,
            hot: tuning::HOT * fullness.powf(tuning::HEAT_EXPONENT) * pressure,
            pressure,
            sweep_seconds: tuning::MOVES_PER_SWEEP
                * slices.powf(tuning::SWEEP_EXPONENT)
                * seconds_per_move_each,
        };
        self.turns += 1;
        // Breakout does best only once the plan has cooled, so the chain that threads share is without it.
        let first = if shop.instance.caps.is_empty() && lanes > 1 { 1 } else { self.turns };
        let is_strict = |lane: usize| (first + lane).is_multiple_of(2);
        let builder = self.builder.clone();
        let mut shared = Chain { current: best.clone(), best, builder, is_strict: is_strict(0) };
        let seconds = tuning::SHARED_SWEEPS * length;
        if lanes > 1 && seconds * lanes as f64 > round.sweep_seconds {
            worker.within(seconds, |worker| round.cool(worker, &mut shared, lanes));
        }
        let copy = |lane: usize| Chain { is_strict: is_strict(lane), ..shared.clone() };
        let mut chains: Vec<_> = (0..worker.threads()).map(copy).collect();
        worker.fork(&mut chains, |worker, chain| round.cool(worker, chain, 1));
        self.builder.clone_from(&chains[0].builder);
        best_of(chains.into_iter().map(|chain| chain.best))
    }
}

impl Engine for Annealing<'_> {
    fn run(&mut self, worker: &mut Worker) {
        self.record.improve(worker, |worker, best| self.cool(worker, best));
    }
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
struct Chain<'a> {
    current: Timetable,
    best: Timetable,
    builder: Builder<'a>,
    /// Strict chains take turns with others.
    is_strict: bool,
}

impl<'a> Round<'a> {
    fn heat_at(&self, time: f64) -> f64 {
        self.hot * tuning::COOLING.powf((time - self.began) / self.length)
    }

    /// Sweeps until the worker's slice ends.
    fn cool(&self, worker: &mut Worker, chain: &mut Chain<'a>, lanes: usize) {
        let (shop, Chain { current, best, builder, is_strict }) = (self.shop, chain);
        let mut penalties = Penalties::new(shop, best, self.pressure, *is_strict);
        while worker.poll() {
            let sweeps = (worker.remaining() * lanes as f64 / self.sweep_seconds).round().max(1.0);
            let until = worker.now() + worker.remaining() / sweeps;
            let heats = (self.heat_at(worker.now()), self.heat_at(until));
            penalties.update(shop, current, (heats.0 * heats.1).sqrt());
            current.sort(shop);
            let resources = &builder.timelines.resources;
            let sweep = Sweep { shop, rates: &penalties.rates, resources, lanes, heats, until };
            let changed = sweep.run(worker, current);
            current.clone_from(builder.follow(&changed));
            if current.score <= best.score {
                if current.score < best.score {
                    offer(worker, shop, current);
                }
                best.clone_from(current);
            }
            worker.spend(WORK_PER_SWEEP + WORK_PER_JOB * current.order.len() + builder.take_work());
        }
    }
}
