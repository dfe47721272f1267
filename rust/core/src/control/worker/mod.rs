//! One thread's view of a run: its clock, its random stream and what it knows of the best.
//!
//! Searches report their work in estimated nanoseconds. Under a time limit that only decides how
//! often the real clock is read. Under an iteration limit the estimates *are* the clock, and
//! threads learn of each other's results only when they join, so the run is repeatable.

mod nesting;
mod threads;

use std::sync::atomic::Ordering::Relaxed;

use self::nesting::Original;
pub use self::nesting::{PassOn, Translation};
use super::incumbent::Incumbent;
use super::{Random, Run, Stop};
use crate::model::{Cost, Instance, NO_COST, Objective, Plan};

/// Work that counts as one iteration, on each thread.
const ITERATION: u64 = 10_000;
/// Searches estimate their work on a fast core with warm caches; a usual one takes this much longer.
const SLOWDOWN: u64 = 3;
/// Work between two looks at the real clock.
const POLL: u64 = 30_000;
/// Seconds for each job that are kept back to hand the result over.
const HANDOVER: f64 = 4e-7;

#[derive(Clone)]
pub struct Worker<'a> {
    pub instance: &'a Instance,
    pub random: Random,
    run: &'a Run,
    incumbent: &'a Incumbent,
    /// The instances that this one was derived from, the nearest first.
    originals: Vec<Original<'a>>,
    /// The run's limit in seconds, less the time for the handover.
    time_limit: f64,
    threads: usize,
    lane: usize,
    work: u64,
    next_poll: u64,
    steps: Option<u64>,
    moves: u64,
    now: f64,
    slice_end: f64,
    /// When the budget of the current task began, and its length.
    allotment: (f64, f64),
    running: bool,
    best: Cost,
    bound: Cost,
}

impl<'a> Worker<'a> {
    pub fn new(instance: &'a Instance, run: &'a Run, seed: u64, threads: usize) -> Self {
        // Late jobs are only placed at the very end.
        let factor = if instance.objective == Objective::WeightedLate { 3.0 } else { 1.0 };
        let handover = factor * HANDOVER * instance.job_count() as f64;
        let mut worker = Self {
            instance,
            random: Random::new(seed),
            run,
            incumbent: &run.incumbent,
            originals: Vec::new(),
            time_limit: run.limits.seconds.map_or(f64::INFINITY, |limit| limit - handover),
            threads: threads.max(1),
            lane: 0,
            work: 0,
            next_poll: 0,
            steps: None,
            moves: 0,
            now: 0.0,
            slice_end: f64::INFINITY,
            allotment: (0.0, f64::INFINITY),
            running: true,
            best: NO_COST,
            bound: 0,
        };
        worker.slice_end = worker.run_length();
        worker.allotment.1 = worker.run_length();
        worker.poll();
        worker
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The best cost that this worker knows of, or `NO_COST`.
    pub fn best(&self) -> Cost {
        self.best
    }

    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// The best plan of the run. Not to be called inside `fork`, where it would depend on timing.
    pub fn best_plan(&self) -> Option<Plan> {
        self.incumbent.best_plan()
    }

    /// The last plan offered that broke a constraint, to explain why there is no better one.
    pub fn last_invalid_plan(&self) -> Option<Plan> {
        self.incumbent.last_invalid_plan()
    }

    /// Seconds on this worker's clock, as of the last poll.
    pub fn now(&self) -> f64 {
        self.now
    }

    /// The length of the whole run on this worker's clock, or of the part that was `allotted`.
    pub fn budget(&self) -> f64 {
        self.allotment.1
    }

    /// Seconds since the budget began.
    pub fn elapsed(&self) -> f64 {
        self.now - self.allotment.0
    }

    fn run_length(&self) -> f64 {
        self.run
            .limits
            .iterations
            .map_or(self.time_limit, |limit| limit as f64 * ITERATION as f64 * 1e-9)
    }

    /// Seconds left in the current slice.
    pub fn remaining(&self) -> f64 {
        (self.slice_end - self.now).max(0.0)
    }

    /// The share of the whole budget that is used, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.elapsed() / self.budget()).min(1.0)
    }

    /// Records about `nanoseconds` of work; false once the slice or the run is over.
    #[inline]
    pub fn spend(&mut self, nanoseconds: usize) -> bool {
        self.work += SLOWDOWN * nanoseconds as u64;
        if self.work >= self.next_poll { self.poll() } else { self.running }
    }

    /// Records work that took about `seconds` and did not report itself.
    pub fn spend_seconds(&mut self, seconds: f64) {
        self.work += (seconds * 1e9) as u64;
        self.poll();
    }

    /// Gives up the rest of the slice, so that a loop with nothing to do ends under an iteration limit too.
    pub fn idle(&mut self) {
        if self.poll() && self.run.limits.iterations.is_some() {
            // The clock moves in whole iterations, and what is left may round to no work at all.
            self.work += ITERATION;
            self.spend_seconds(self.remaining());
        }
    }

    /// From here on an iteration is a call of `step`, as in the published methods.
    pub fn count_steps(&mut self) {
        self.steps = Some(0);
        self.poll();
    }

    /// Ends one iteration of a method that called `count_steps`; false if no other may begin.
    #[inline]
    pub fn step(&mut self) -> bool {
        let steps = self.steps.map_or(1, |steps| steps + 1);
        self.steps = Some(steps);
        if self.run.limits.iterations.is_some() {
            self.now = steps as f64 * ITERATION as f64 * 1e-9;
            self.running &= self.now < self.slice_end;
        }
        self.spend(20)
    }

    #[inline]
    pub fn count_moves(&mut self, moves: usize) {
        self.moves += moves as u64;
    }

    /// Reads the clock and publishes the counters; false once the slice or the run is over.
    #[cold]
    pub fn poll(&mut self) -> bool {
        self.next_poll = self.work + POLL;
        let clock = self.steps.map_or(self.work, |steps| steps * ITERATION);
        self.run.iterations.fetch_max(clock / ITERATION, Relaxed);
        self.run.moves.fetch_add(std::mem::take(&mut self.moves), Relaxed);
        let seconds = self.run.seconds();
        if self.run.limits.iterations.is_some() {
            self.now = (clock / ITERATION) as f64 * ITERATION as f64 * 1e-9;
        } else {
            self.now = seconds;
            (self.best, self.bound) = (self.incumbent.objective(), self.incumbent.bound());
            for original in &mut self.originals {
                (original.best, original.bound) =
                    (original.incumbent.objective(), original.incumbent.bound());
            }
        }
        self.running = self.now < self.slice_end && self.stop_at(seconds).is_none();
        self.running
    }

    /// Why the whole run must end, if it must.
    pub fn stop(&self) -> Option<Stop> {
        self.stop_at(self.run.seconds())
    }

    fn stop_at(&self, seconds: f64) -> Option<Stop> {
        let is_solved = |(best, bound): (Cost, Cost)| {
            if bound == NO_COST {
                Some(Stop::Infeasible)
            } else if best <= bound {
                Some(Stop::Optimal)
            } else {
                (best < NO_COST && self.is_within_gap(best, bound)).then_some(Stop::Gap)
            }
        };
        self.knowledge().find_map(is_solved).or_else(|| self.limit_reached_at(seconds))
    }

    /// Whether `cost` is as near to `bound` as the run was asked to get.
    pub fn is_within_gap(&self, cost: Cost, bound: Cost) -> bool {
        cost <= bound || (cost - bound) as f64 <= self.run.limits.gap * cost as f64
    }

    /// Why the run must end whatever has been found, if it must.
    pub fn limit_reached(&self) -> Option<Stop> {
        self.limit_reached_at(self.run.seconds())
    }

    fn limit_reached_at(&self, seconds: f64) -> Option<Stop> {
        if self.run.is_cancelled() {
            Some(Stop::Cancelled)
        } else if seconds >= self.time_limit {
            Some(Stop::TimeLimit)
        } else if self.now >= self.run_length() {
            Some(Stop::Iterations)
        } else {
            None
        }
    }

    /// The limit that this worker's clock runs against.
    pub fn budget_kind(&self) -> Stop {
        if self.run.limits.iterations.is_some() { Stop::Iterations } else { Stop::TimeLimit }
    }

    /// For work that iterations do not ration: true once cancelled or out of real time.
    pub fn is_interrupted(&self) -> bool {
        self.run.is_cancelled() || self.run.seconds() >= self.time_limit
    }

    /// Evaluates `plan` from scratch, keeps it if it is valid and the best, and returns its cost.
    pub fn offer(&mut self, plan: Plan) -> Option<Cost> {
        self.work += 20 * self.instance.job_count() as u64;
        let Some(cost) = plan.cost(self.instance) else {
            self.incumbent.note_invalid(plan);
            return None;
        };
        debug_assert!(cost >= self.bound, "a schedule of {cost} beats the bound {}", self.bound);
        if cost < self.best {
            self.record_plan(cost, plan);
            self.poll();
        }
        Some(cost)
    }

    /// Records that no schedule costs less than `bound`; `NO_COST` says that there is none.
    pub fn prove(&mut self, bound: Cost) {
        let bound = rounded_up(bound, self.instance);
        debug_assert!(bound <= self.best, "the bound {bound} is above a schedule of {}", self.best);
        if bound > self.bound {
            self.record_bound(bound);
            self.poll();
        }
    }

    /// Runs `task` in a slice of at most `seconds`.
    pub fn within<T>(&mut self, seconds: f64, task: impl FnOnce(&mut Self) -> T) -> T {
        self.poll();
        let outer = self.slice_end;
        self.slice_end = outer.min(self.now + seconds);
        let result = task(self);
        self.slice_end = outer;
        self.poll();
        result
    }

    /// Like `within`, but `task` takes the slice for its whole budget.
    pub fn allotted<T>(&mut self, seconds: f64, task: impl FnOnce(&mut Self) -> T) -> T {
        self.poll();
        let seconds = seconds.min(self.remaining());
        self.resumed(seconds, (0.0, seconds), task)
    }

    /// Runs `task` for `seconds`, even past the end of the slice. It has had `elapsed` seconds of a
    /// `budget` of its own.
    pub fn resumed<T>(
        &mut self,
        seconds: f64,
        (elapsed, budget): (f64, f64),
        task: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (self.slice_end, self.allotment);
        (self.slice_end, self.allotment) = (self.now + seconds, (self.now - elapsed, budget));
        self.poll();
        let result = task(self);
        (self.slice_end, self.allotment) = outer;
        self.poll();
        result
    }
}

/// The least cost from `bound` on that a schedule of `instance` can have.
fn rounded_up(bound: Cost, instance: &Instance) -> Cost {
    let step = instance.cost_step;
    bound.max(0).saturating_add((step - bound.max(0) % step) % step)
}
