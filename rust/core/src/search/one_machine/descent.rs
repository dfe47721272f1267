//! Descent to a local optimum, with changeovers.
//!
//! Two neighbouring blocks of any length trade places (Or's move), if two of the three changeovers
//! that this makes are listed as cheap. Any two jobs swap, or one moves, where that may cut tardiness.
//! Only jobs whose neighbours have changed are looked at.

use std::collections::VecDeque;
use std::ops::Range;

use super::order::{Order, TardyJob};
use super::tuning::{LISTED_SUCCESSORS, TOLERATED_LOSS};
use crate::control::Worker;
use crate::model::Time;

/// Nanoseconds to judge one move, and to time one job anew.
const JUDGING: usize = 16;
const TIMING: usize = 4;

pub struct Descent {
    /// For the empty machine and then for each job: changeovers and the jobs they lead to, cheapest first.
    successors: Vec<Vec<(Time, u32)>>,
    tolerated_loss: Time,
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
    buffer: Vec<TardyJob>,
}

impl Descent {
    pub fn new(order: &Order) -> Self {
        let mut total = 0.0;
        let mut listed = |before: usize| {
            let (job, family) = (order.job_before(before), order.prefixes[before].family);
            let others = order.tasks.iter().zip(1_usize..).filter(|other| Some(other.0.job) != job);
            // Among equal changeovers, jobs that are near in this order are the likelier.
            let mut all: Vec<_> = others
                .map(|(task, at)| (order.setup(family, task.family), at.abs_diff(before), task.job))
                .collect();
            total += all.iter().map(|entry| entry.0 as f64).sum::<f64>();
            all.sort_unstable();
            all.iter().take(LISTED_SUCCESSORS).map(|entry| (entry.0, entry.2)).collect()
        };
        let after_jobs = order.positions.iter().map(|position| position + 1);
        let successors = std::iter::once(0).chain(after_jobs).map(&mut listed).collect();
        Self {
            successors,
            tolerated_loss: (TOLERATED_LOSS * total / order.len().pow(2) as f64).ceil() as Time,
            waiting: VecDeque::new(),
            is_waiting: vec![false; order.len()],
            buffer: Vec::new(),
        }
    }

    /// Has the jobs on both sides of the place before `position` looked at.
    pub fn look_at(&mut self, order: &Order, position: usize) {
        for task in &order.tasks[position.saturating_sub(1)..order.len().min(position + 1)] {
            if !std::mem::replace(&mut self.is_waiting[task.job as usize], true) {
                self.waiting.push_back(task.job);
            }
        }
    }

    /// Until no job is left to look at, or the worker's slice ends.
    pub fn run(&mut self, worker: &mut Worker, order: &mut Order) {
        while let Some(job) = self.waiting.pop_front() {
            self.is_waiting[job as usize] = false;
            let (position, mut judged) = (order.positions[job as usize], 0);
            let has_moved = self.move_blocks(order, position, &mut judged)
                || self.move_job(order, position, &mut judged);
            worker.count_moves(judged);
            if !worker.spend(JUDGING * (1 + judged) + TIMING * usize::from(has_moved) * order.len())
            {
                return;
            }
        }
    }

    #[inline(always)]
    fn successors_at(&self, order: &Order, position: usize) -> &[(Time, u32)] {
        &self.successors[order.job_before(position).map_or(0, |job| job as usize + 1)]
    }

    /// Makes the first of Or's moves that cuts before `cut` and gains.
    fn move_blocks(&mut self, order: &mut Order, cut: usize, judged: &mut usize) -> bool {
        let Some([a, b, c]) = self.gainful_cuts(order, cut, judged) else { return false };
        self.apply(order, a, &traded(order, [a, b, c]));
        true
    }

    fn gainful_cuts(&self, order: &Order, cut: usize, judged: &mut usize) -> Option<[usize; 3]> {
        let setup_at = |at: usize| order.setup(order.prefixes[at].family, order.tasks[at].family);
        let mut gains = |cuts: &[usize; 3]| {
            *judged += 1;
            order.gains(cuts[0], &traded(order, *cuts))
        };
        let allowance = setup_at(cut) + self.tolerated_loss;
        for &(setup, job) in
            self.successors_at(order, cut).iter().take_while(|to| to.0 <= allowance)
        {
            let second = order.positions[job as usize];
            if second == cut {
                continue;
            }
            let left = allowance - setup + setup_at(second);
            let cheap = self.successors_at(order, second).iter().take_while(|to| to.0 <= left);
            for third in cheap.map(|to| order.positions[to.1 as usize]).chain([order.len()]) {
                let rotations = [[cut, second, third], [second, third, cut], [third, cut, second]];
                let cuts = rotations.into_iter().find(|[a, b, c]| a < b && b < c);
                if cuts.as_ref().is_some_and(&mut gains) {
                    return cuts;
                }
            }
        }
        None
    }

    /// Makes the first move or swap of the job at `position` that gains.
    fn move_job(&mut self, order: &mut Order, position: usize, judged: &mut usize) -> bool {
        let count = order.len();
        for other in (0..count).filter(|&other| other != position) {
            let (first, last) = (position.min(other), position.max(other));
            if order.prefixes[last + 1].cost == 0 && last + 1 < count {
                continue;
            }
            *judged += 2;
            let moved =
                traded(order, [first, if other < position { last } else { first + 1 }, last + 1]);
            if order.gains(first, &moved) {
                self.apply(order, first, &moved);
                return true;
            }
            let swapped = [last..last + 1, first + 1..last, first..first + 1, last + 1..count];
            if order.gains(first, &swapped) {
                self.apply(order, first, &swapped);
                return true;
            }
        }
        false
    }

    /// Runs `blocks`, which cover the positions from `first` on, in this order.
    pub fn apply(&mut self, order: &mut Order, first: usize, blocks: &[Range<usize>]) {
        self.buffer.clear();
        for block in blocks {
            self.look_at(order, block.start);
            self.buffer.extend_from_slice(&order.tasks[block.clone()]);
        }
        order.tasks[first..].copy_from_slice(&self.buffer);
        order.retime(first);
    }
}

/// The blocks from the first cut on, once the two between the cuts have traded places.
#[inline(always)]
fn traded(order: &Order, [a, b, c]: [usize; 3]) -> [Range<usize>; 3] {
    [b..c, a..b, c..order.len()]
}
