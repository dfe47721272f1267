//! Iterated dynasearch (Congram, Potts and van de Velde, 2002; with the moves of Grosso, Della Croce
//! and Tadei, 2004), for Σ wT without changeovers.
//!
//! Swapping two jobs or moving one changes no end outside the two positions. So a dynamic
//! programme finds the best set of such moves that do not overlap. Random swaps lead on from each
//! local optimum, to other sets of late jobs, which annealing seldom reaches.

use super::order::Order;
use super::tuning::{KICK_SWAPS, KICKS_BEFORE_RETURN};
use crate::control::Worker;
use crate::model::Cost;

/// Nanoseconds for the moves between two positions.
const PAIR_EFFORT: usize = 2;

/// Until the worker's slice ends.
pub fn iterate(worker: &mut Worker, start: &Order) {
    let (mut order, mut best, jobs) = (start.clone(), start.clone(), start.len());
    let mut tables = Tables { least: vec![(0, 0, Move::Swap); jobs + 1], without: vec![0; jobs] };
    for kicks in 1.. {
        while tables.improve(&mut order) && worker.spend(PAIR_EFFORT * jobs.pow(2) / 2) {}
        if order.cost() <= best.cost() {
            best.clone_from(&order);
            best.offer_if_best(worker);
        }
        if !worker.spend(PAIR_EFFORT * jobs.pow(2)) {
            return;
        }
        if kicks % KICKS_BEFORE_RETURN == 0 {
            order.tasks.clone_from(&best.tasks);
        }
        for _ in 0..KICK_SWAPS {
            order.tasks.swap(worker.random.below(jobs), worker.random.below(jobs));
        }
        order.retime(0);
    }
}

/// Between a first position and a last one.
#[derive(Clone, Copy)]
enum Move {
    Swap,
    FirstToLast,
    LastToFirst,
}

struct Tables {
    /// For each prefix: the least cost that moves within it reach, and the move that ends with it.
    least: Vec<(Cost, usize, Move)>,
    /// For each position, what the jobs after it that were looked at would cost without its job.
    without: Vec<Cost>,
}

impl Tables {
    /// Makes the best set of moves. False if none gains.
    fn improve(&mut self, order: &mut Order) -> bool {
        for last in 0..order.len() {
            self.least[last + 1] = self.best_move_up_to(order, last);
        }
        let (mut end, before) = (order.len(), order.cost());
        while end > 0 {
            let (_, first, kind) = self.least[end];
            match kind {
                Move::Swap => order.tasks.swap(first, end - 1),
                Move::FirstToLast => order.tasks[first..end].rotate_left(1),
                Move::LastToFirst => order.tasks[first..end].rotate_right(1),
            }
            end = first;
        }
        order.retime(0);
        debug_assert_eq!(order.cost(), self.least[order.len()].0);
        order.cost() < before
    }

    fn best_move_up_to(&mut self, order: &Order, last: usize) -> (Cost, usize, Move) {
        let (task, up_to_last) = (order.tasks[last], order.prefixes[last]);
        let end = up_to_last.time + task.duration;
        let mut best = (self.least[last].0 + task.cost(end), last, Move::Swap);
        let mut delayed = 0;
        self.without[last] = 0;
        for first in (0..last).rev() {
            let (other, after_first) = (order.tasks[first], order.prefixes[first + 1]);
            let before = self.least[first].0;
            let early = task.cost(order.prefixes[first].time + task.duration);
            let late = other.cost(end);
            delayed += other.cost(after_first.time + task.duration);
            self.without[first] += task.cost(end - other.duration);
            if before + early + delayed < best.0 {
                best = (before + early + delayed, first, Move::LastToFirst);
            }
            if before + self.without[first] + late < best.0 {
                best = (before + self.without[first] + late, first, Move::FirstToLast);
            }
            // The cost of the jobs in between is convex in their shift, which gives a floor.
            let (shift, ends) = (task.duration - other.duration, before + early + late);
            let slope = up_to_last.late_weight - after_first.late_weight;
            if ends + (up_to_last.cost - after_first.cost + shift * slope).max(0) < best.0 {
                let cost = ends + order.shifted_cost(first + 1..last, shift);
                if cost < best.0 {
                    best = (cost, first, Move::Swap);
                }
            }
        }
        best
    }
}
