//! One pass over a timetable, as a rolling horizon: anneal a slice, fix its beginning, and move on.

use std::ops::Range;

use super::moves::Mover;
use crate::control::Worker;
use crate::search::routed::tuning;
use crate::state::routed::{Cursor, Prices, Rates, Resources, Shop, Slice, Stops, Timetable};

/// Estimated nanoseconds for drawing a move.
const WORK_PER_MOVE: usize = 120;
/// The usual pace of moves counts as much as so many measured ones.
const PRIOR_MOVES: f64 = 1e4;

pub struct Sweep<'a> {
    pub shop: &'a Shop<'a>,
    pub rates: &'a Rates,
    /// Each thread works on a copy, for the calendars that it has laid out.
    pub resources: &'a Resources<'a>,
    /// The threads that share it.
    pub lanes: usize,
    /// Each slice cools from the first to the second.
    pub heats: (f64, f64),
    /// When it should end, on the worker's clock.
    pub until: f64,
}

pub fn slice_size(shop: &Shop) -> usize {
    (tuning::JOBS_PER_MACHINE * shop.instance.machine_count())
        .clamp(tuning::SLICE_SIZES.0, tuning::SLICE_SIZES.1)
}

impl Sweep<'_> {
    /// A changed copy of the sorted `current`, which has yet to be timed.
    pub fn run(&self, worker: &mut Worker, current: &Timetable) -> Timetable {
        let (jobs, size) = (current.order.len(), slice_size(self.shop));
        let prices = Prices::new(self.shop, self.rates, current);
        let stops = Stops::new(self.shop, current);
        // Every edge between slices moves from one sweep to the next.
        let offset = worker.random.below(size);
        let edge = |lane: usize| match lane {
            0 => 0,
            _ if lane == self.lanes => jobs,
            _ => jobs * lane / self.lanes + offset - size / 2,
        };
        let mut lanes: Vec<_> =
            (0..self.lanes).map(|lane| (edge(lane)..edge(lane + 1), None)).collect();
        let work = |worker: &mut Worker, (part, done): &mut (Range<usize>, Option<_>)| {
            let resources = &mut self.resources.clone();
            let mut cursor = Cursor::new(
                self.shop,
                self.rates,
                &prices,
                &stops,
                current,
                part.clone(),
                resources,
            );
            self.roll(worker, &mut cursor, resources, &prices);
            *done = Some(cursor);
        };
        match &mut lanes[..] {
            [only] => work(worker, only),
            lanes => worker.fork(lanes, work),
        }
        let mut changed = current.clone();
        changed.services.retain(|own| self.shop.has_window(own.0.rule));
        lanes.iter().flat_map(|lane| &lane.1).for_each(|cursor| cursor.write_to(&mut changed));
        changed
    }

    /// Takes the cursor through its part, and spreads the time evenly over the jobs.
    fn roll<'c>(
        &self,
        worker: &mut Worker,
        cursor: &mut Cursor<'c>,
        resources: &mut Resources<'c>,
        prices: &Prices,
    ) {
        let size = slice_size(self.shop);
        let overlap = (tuning::OVERLAP * size as f64) as usize;
        let mut stride = (size - overlap) / 2 + worker.random.below(size - overlap);
        worker.poll();
        let began = worker.now() - PRIOR_MOVES * tuning::SECONDS_PER_MOVE;
        let mut moves_made = PRIOR_MOVES;
        while cursor.jobs_left() > 0 && worker.poll() {
            let left = cursor.jobs_left();
            let is_last = left as f64 <= tuning::LAST_SLICE * (stride + overlap) as f64;
            let (held, done) = if is_last { (left, left) } else { (stride + overlap, stride) };
            let pace = moves_made / (worker.now() - began);
            let seconds = (self.until - worker.now()) * done as f64 / left as f64;
            let moves = ((pace * seconds) as usize).max(held);
            let mut slice = Slice::load(cursor, resources, held);
            self.anneal(worker, &mut slice, prices, moves);
            slice.store(cursor, done);
            (moves_made, stride) = (moves_made + moves as f64, size - overlap);
        }
    }

    fn anneal(&self, worker: &mut Worker, slice: &mut Slice, prices: &Prices, moves: usize) {
        let (shop, rates, (hot, cold)) = (self.shop, self.rates, self.heats);
        let nodes = 0..slice.size() as u32;
        let movable: Vec<u32> =
            nodes.filter(|&node| !slice.tasks[node as usize].is_pinned).collect();
        if movable.is_empty() {
            return;
        }
        let mut temperature = hot * shop.mean_duration * rates.delay;
        let cooling = (cold / hot).powf(1.0 / moves as f64);
        let is_regular = shop.instance.is_regular();
        let wait_share = if !is_regular {
            tuning::WAIT_SHARE
        } else if shop.has_max_lags {
            tuning::WAIT_SHARE / 3.0
        } else {
            0.0
        };
        let mut random = worker.random.clone();
        let mut mover = Mover {
            shop,
            rates,
            prices,
            slice,
            random: &mut random,
            movable: &movable,
            wait_share,
        };
        for _ in 0..moves {
            let limit = temperature * mover.random.exponential();
            mover.step(limit);
            temperature *= cooling;
            worker.count_moves(1);
            if !worker.spend(WORK_PER_MOVE + std::mem::take(&mut mover.slice.resources.work)) {
                break;
            }
        }
        worker.random = random;
    }
}
