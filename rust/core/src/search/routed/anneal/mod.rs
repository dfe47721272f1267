//! Simulated annealing for any goal, in sweeps over slices of time.
//!
//! A sweep prices the delay of every job, anneals each slice briefly against those prices, and then
//! times the whole list again. A move thus costs the same in a plant of any size, and threads share a
//! large one by taking different times. A small plant is one slice, and each thread anneals a copy.

mod moves;
mod penalties;

use super::{best_of, tuning};
use crate::control::Worker;
use crate::search::cooling::Cooling;
use crate::state::routed::{Cursor, Prices, Rates, Shop, Slice, Timetable};
use moves::Mover;
use penalties::Penalties;

/// Estimated nanoseconds for drawing a move, and for each job in sorting, pricing and timing a list.
const WORK_PER_MOVE: usize = 80;
const WORK_PER_JOB: usize = 150;
const WORK_PER_SWEEP: usize = 2000;
/// Seconds that a move usually takes, to plan the rounds by.
const SECONDS_PER_MOVE: f64 = 1.4e-6;

/// Cools from the best schedule in rounds of growing length, until the worker's slice ends.
pub fn search(worker: &mut Worker, shop: &Shop, mut best: Timetable) -> Timetable {
    let jobs = best.order.len();
    let lanes = (jobs / (tuning::SLICES_PER_LANE * slice_size(shop))).clamp(1, worker.threads());
    let seconds_per_move_each = SECONDS_PER_MOVE * jobs as f64 / lanes as f64;
    let mut length = worker.remaining() * (1.0 - 1.0 / tuning::ROUND_GROWTH);
    while length > tuning::ROUND_GROWTH * tuning::FIRST_ROUND_MOVES * seconds_per_move_each {
        length /= tuning::ROUND_GROWTH;
    }
    let has_caps = !shop.instance.caps.is_empty();
    for number in 0.. {
        if !worker.poll() || jobs == 0 {
            break;
        }
        let left = worker.remaining();
        length = if left < 2.0 * length { left } else { length };
        let moves = length / seconds_per_move_each;
        let hot = tuning::HOT
            * (moves / tuning::MOVES_FOR_FULL_HEAT).min(1.0).powf(tuning::HEAT_EXPONENT);
        let mut chains: Vec<_> =
            (0..worker.threads() / lanes).map(|chain| (chain, best.clone())).collect();
        worker.within(length, |worker| {
            worker.fork(&mut chains, |worker, (chain, best)| {
                let is_strict = has_caps && (number + *chain) % 2 == 0;
                let moves_per_job =
                    (moves / tuning::FEWEST_SWEEPS).clamp(2.0, tuning::MOVES_PER_SWEEP) as usize;
                Round { shop, lanes, hot, moves_per_job, is_strict }.run(worker, best);
            });
        });
        best = best_of(chains.into_iter().map(|chain| chain.1));
        length *= tuning::ROUND_GROWTH;
    }
    best
}

fn slice_size(shop: &Shop) -> usize {
    (tuning::JOBS_PER_MACHINE * shop.instance.machine_count())
        .clamp(tuning::SLICE_SIZES.0, tuning::SLICE_SIZES.1)
}

struct Round<'a> {
    shop: &'a Shop<'a>,
    /// The threads that share each sweep.
    lanes: usize,
    hot: f64,
    /// In one sweep.
    moves_per_job: usize,
    is_strict: bool,
}

impl Round<'_> {
    fn run(&self, worker: &mut Worker, best: &mut Timetable) {
        let shop = self.shop;
        let cooling = Cooling::new(worker, self.hot, tuning::COLD * self.hot / tuning::HOT);
        let mut penalties = Penalties::new(shop, best, self.is_strict);
        let mut current = best.clone();
        while worker.poll() {
            let heat = cooling.temperature(worker);
            penalties.update(shop, &current, heat);
            current.sort();
            current = self.sweep(worker, &current, &penalties.rates, heat);
            current.time(shop);
            if current.score <= best.score {
                if current.score < best.score {
                    worker.offer(current.plan(shop));
                }
                best.clone_from(&current);
            }
            worker.spend(WORK_PER_SWEEP + WORK_PER_JOB * current.order.len());
        }
    }

    fn sweep(
        &self,
        worker: &mut Worker,
        current: &Timetable,
        rates: &Rates,
        heat: f64,
    ) -> Timetable {
        let (shop, jobs, size) = (self.shop, current.order.len(), slice_size(self.shop));
        let prices = Prices::new(shop, rates, current);
        // Every edge between slices moves from one sweep to the next.
        let offset = worker.random.below(size);
        let edge = |lane: usize| match lane {
            0 => 0,
            _ if lane == self.lanes => jobs,
            _ => jobs * lane / self.lanes + offset - size / 2,
        };
        let mut lanes: Vec<_> =
            (0..self.lanes).map(|lane| (edge(lane)..edge(lane + 1), None)).collect();
        let work_through =
            |worker: &mut Worker, (part, done): &mut (std::ops::Range<usize>, Option<_>)| {
                let mut cursor = Cursor::new(shop, rates, &prices, current, part.clone());
                let mut next_size = size / 2 + worker.random.below(size);
                while cursor.jobs_left() > 0 && worker.spend(0) {
                    let is_last =
                        cursor.jobs_left() as f64 <= tuning::LAST_SLICE * next_size as f64;
                    let jobs = if is_last { cursor.jobs_left() } else { next_size };
                    let mut slice = Slice::load(&mut cursor, jobs);
                    self.anneal(worker, &mut slice, rates, &prices, heat);
                    slice.store(&mut cursor);
                    next_size = size;
                }
                *done = Some(cursor);
            };
        match &mut lanes[..] {
            [only] => work_through(worker, only),
            lanes => worker.fork(lanes, work_through),
        }
        let mut changed = current.clone();
        lanes.iter().flat_map(|lane| &lane.1).for_each(|cursor| cursor.write_to(&mut changed));
        changed
    }

    fn anneal(
        &self,
        worker: &mut Worker,
        slice: &mut Slice,
        rates: &Rates,
        prices: &Prices,
        heat: f64,
    ) {
        let temperature = heat * self.shop.mean_duration * rates.delay;
        let nodes = 0..slice.size() as u32;
        let movable: Vec<u32> =
            nodes.filter(|&node| !slice.tasks[node as usize].is_pinned).collect();
        let mut random = worker.random.clone();
        let mut mover =
            Mover { shop: self.shop, rates, prices, slice, random: &mut random, movable: &movable };
        for _ in 0..self.moves_per_job * movable.len() {
            let limit = temperature * mover.random.exponential();
            mover.step(limit);
            worker.count_moves(1);
            if !worker.spend(WORK_PER_MOVE + std::mem::take(&mut mover.slice.work)) {
                break;
            }
        }
        worker.random = random;
    }
}
