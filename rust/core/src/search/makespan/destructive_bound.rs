//! A destructive bound on the makespan (Klein and Scholl, 1999).
//!
//! It refutes one target after another, by the bin-packing bound or by branch and bound, in leaps
//! that grow while they succeed.

use super::branch_and_bound::{Verdict, branch_and_bound};
use super::tuning::{
    FIRST_LEAP_DIVISOR, FIRST_STEPS, LEAP_SHRINK, LEAST_BRANCHING, MOST_JOBS_TO_BRANCH,
};
use crate::bounds::PackingBound;
use crate::control::Worker;
use crate::model::Time;
use crate::state::Space;

pub struct DestructiveBound {
    machine_prices: Vec<f64>,
    packing: PackingBound,
    leap: Time,
    steps: usize,
    /// Seconds since the last success.
    pub in_vain: f64,
}

impl DestructiveBound {
    pub fn new(worker: &Worker, machine_prices: &[f64]) -> Self {
        Self {
            machine_prices: machine_prices.to_vec(),
            packing: PackingBound::new(worker.instance, machine_prices),
            leap: (worker.best() - worker.bound()) / worker.instance.cost_step / FIRST_LEAP_DIVISOR,
            steps: FIRST_STEPS,
            in_vain: 0.0,
        }
    }

    pub fn run(&mut self, worker: &mut Worker, spaces_for: impl Fn(Time) -> Vec<Space>) {
        let step = worker.instance.cost_step;
        while worker.poll() {
            let began = worker.now();
            self.leap = self.leap.min((worker.best() - worker.bound()) / step / 2).max(1);
            let target = worker.bound() + (self.leap - 1) * step;
            if self.refutes(worker, &spaces_for(target)) {
                worker.prove(target + 1);
                (self.leap, self.in_vain) = (2 * self.leap, 0.0);
                continue;
            }
            if self.leap == 1 && worker.poll() {
                self.steps = self.steps.saturating_mul(2);
            }
            self.leap /= LEAP_SHRINK;
            self.in_vain += worker.now() - began;
        }
    }

    /// Prices first, then exact search. That only succeeds near the bound, so it gets less of a long leap's time.
    fn refutes(&mut self, worker: &mut Worker, spaces: &[Space]) -> bool {
        let (instance, began) = (worker.instance, worker.now());
        let branches = !instance.same_durations() && instance.job_count() <= MOST_JOBS_TO_BRANCH;
        let doublings = 1 + self.leap.ilog2() as usize;
        let for_branching = if branches { 1.0 / (doublings * doublings) as f64 } else { 0.0 };
        if worker.within(worker.remaining() / (1.0 + for_branching), |worker| {
            self.packing.refutes(worker, spaces, self.steps.saturating_mul(doublings))
        }) {
            return true;
        }
        branches
            && worker.within(for_branching * (worker.now() - began) + LEAST_BRANCHING, |worker| {
                match branch_and_bound(worker, &self.machine_prices, spaces) {
                    Verdict::Fits(plan) => {
                        worker.offer(plan);
                        false
                    }
                    verdict => matches!(verdict, Verdict::Refuted),
                }
            })
    }
}
