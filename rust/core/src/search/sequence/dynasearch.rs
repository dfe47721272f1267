//! Iterated dynasearch (Congram, Potts and van de Velde, 2002; with the moves of Grosso, Della Croce
//! and Tadei, 2004), for Σ wT on one machine that never waits.
//!
//! There, swapping two jobs or moving one changes no end outside the two positions. So a dynamic
//! programme finds the best set of such moves that do not overlap. Random swaps lead on from each
//! local optimum, to other sets of late jobs, which annealing seldom reaches.

use super::tuning::{KICK_SWAPS, KICKS_BEFORE_RETURN, MOST_JOBS_FOR_DYNASEARCH};
use crate::control::Worker;
use crate::model::{Cost, Instance, Objective, Plan, Time};

/// Nanoseconds for the moves between two positions.
const PAIR_EFFORT: usize = 2;

pub fn suits(instance: &Instance) -> bool {
    instance.objective == Objective::WeightedTardiness
        && instance.machine_count() == 1
        && instance.job_count() <= MOST_JOBS_FOR_DYNASEARCH
        && instance.calendar(0).always_up()
        && !instance.features.setups
        && !instance.features.has_time_windows()
}

/// Improves on the valid plan `start` until the worker's slice ends, on each thread.
pub fn iterate(worker: &mut Worker, start: &Plan) {
    let instance = worker.instance;
    let task = |&job: &u32| {
        let data = &instance.jobs[job as usize];
        Task {
            job,
            duration: instance.duration(job as usize, 0),
            weight: data.weight,
            due: data.due,
        }
    };
    let tasks: Vec<Task> = start.sequences[0].iter().map(task).collect();
    worker.fork(&mut vec![tasks; worker.threads()], walk);
}

fn walk(worker: &mut Worker, best: &mut Vec<Task>) {
    let (mut order, mut least) = (Order::new(best.clone()), Cost::MAX);
    for kicks in 1.. {
        while order.improve() && worker.spend(PAIR_EFFORT * best.len().pow(2) / 2) {}
        if order.cost() <= least {
            least = order.cost();
            best.clone_from(&order.tasks);
        }
        if least < worker.best() {
            worker.offer(Plan::new(vec![best.iter().map(|task| task.job).collect()]));
        }
        if !worker.spend(PAIR_EFFORT * best.len().pow(2)) {
            return;
        }
        if kicks % KICKS_BEFORE_RETURN == 0 {
            order.tasks.clone_from(best);
        }
        for _ in 0..KICK_SWAPS {
            order.tasks.swap(worker.random.below(best.len()), worker.random.below(best.len()));
        }
        order.retime();
    }
}

#[derive(Clone, Copy)]
struct Task {
    job: u32,
    duration: Time,
    weight: Cost,
    due: Time,
}

impl Task {
    #[inline(always)]
    fn cost(&self, end: Time) -> Cost {
        self.weight * (end - self.due).max(0)
    }
}

/// Between a first position and a last one.
#[derive(Clone, Copy)]
enum Move {
    Swap,
    FirstToLast,
    LastToFirst,
}

/// Sums over the jobs before a position.
#[derive(Clone, Copy, Default)]
struct Prefix {
    time: Time,
    cost: Cost,
    late_weight: Cost,
}

struct Order {
    tasks: Vec<Task>,
    prefixes: Vec<Prefix>,
    /// For each prefix: the least cost that moves within it reach, and the move that ends with it.
    least: Vec<(Cost, usize, Move)>,
    /// For each position, what the jobs after it that were looked at would cost without its job.
    without: Vec<Cost>,
}

impl Order {
    fn new(tasks: Vec<Task>) -> Self {
        let count = tasks.len();
        let mut order = Self {
            tasks,
            prefixes: vec![Prefix::default(); count + 1],
            least: vec![(0, 0, Move::Swap); count + 1],
            without: vec![0; count],
        };
        order.retime();
        order
    }

    fn cost(&self) -> Cost {
        self.prefixes[self.tasks.len()].cost
    }

    fn retime(&mut self) {
        let mut sums = Prefix::default();
        for (task, prefix) in self.tasks.iter().zip(&mut self.prefixes[1..]) {
            sums.time += task.duration;
            sums.cost += task.cost(sums.time);
            sums.late_weight += if sums.time > task.due { task.weight } else { 0 };
            *prefix = sums;
        }
    }

    /// Makes the best set of moves. False if none gains.
    fn improve(&mut self) -> bool {
        for last in 0..self.tasks.len() {
            self.least[last + 1] = self.best_move_up_to(last);
        }
        let (mut end, before) = (self.tasks.len(), self.cost());
        while end > 0 {
            let (_, first, kind) = self.least[end];
            match kind {
                Move::Swap => self.tasks.swap(first, end - 1),
                Move::FirstToLast => self.tasks[first..end].rotate_left(1),
                Move::LastToFirst => self.tasks[first..end].rotate_right(1),
            }
            end = first;
        }
        self.retime();
        debug_assert_eq!(self.cost(), self.least[self.tasks.len()].0);
        self.cost() < before
    }

    fn best_move_up_to(&mut self, last: usize) -> (Cost, usize, Move) {
        let (task, up_to_last) = (self.tasks[last], self.prefixes[last]);
        let end = up_to_last.time + task.duration;
        let mut best = (self.least[last].0 + task.cost(end), last, Move::Swap);
        let mut delayed = 0;
        self.without[last] = 0;
        for first in (0..last).rev() {
            let (other, after_first) = (self.tasks[first], self.prefixes[first + 1]);
            let before = self.least[first].0;
            let early = task.cost(self.prefixes[first].time + task.duration);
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
                let between = self.tasks[first + 1..last].iter().zip(&self.prefixes[first + 2..]);
                let cost =
                    between.fold(ends, |sum, (task, up_to)| sum + task.cost(up_to.time + shift));
                if cost < best.0 {
                    best = (cost, first, Move::Swap);
                }
            }
        }
        best
    }
}
