//! Turns the bound's prices into a schedule, by the method of multipliers (Hestenes, 1969).
//!
//! Each window in turn solves its subproblem exactly, under a quadratic penalty on jobs that are
//! covered twice or not at all. After each pass those jobs' prices move and their penalties grow,
//! until every job is covered once.

use super::tuning::{MOST_GROWTH, PENALTY_GROWTH, PRICE_STEP};
use crate::bounds::{Subproblems, Workspace};
use crate::control::Worker;

pub struct AugmentedLagrangian<'a> {
    subproblems: &'a Subproblems,
    prices: Vec<f64>,
    penalties: Vec<f64>,
    coverage: Vec<i32>,
    /// For each space, the jobs that it holds.
    pub assignment: Vec<Vec<u32>>,
    /// A space need not choose again unless one of its candidates changed since it last did.
    changed_at: Vec<u64>,
    chosen_at: Vec<u64>,
    clock: u64,
    order: Vec<usize>,
    workspace: Workspace,
}

impl<'a> AugmentedLagrangian<'a> {
    pub fn new(subproblems: &'a Subproblems, prices: &[f64], penalties: Vec<f64>) -> Self {
        let spaces = subproblems.spaces.len();
        Self {
            subproblems,
            prices: prices.to_vec(),
            penalties,
            coverage: vec![0; prices.len()],
            assignment: vec![Vec::new(); spaces],
            changed_at: vec![1; prices.len()],
            chosen_at: vec![0; spaces],
            clock: 1,
            order: (0..spaces).collect(),
            workspace: Workspace::default(),
        }
    }

    /// Raises the penalties at a pace that suits the worker's slice. If that ends first, the
    /// assignment is the one that left the fewest jobs uncovered.
    pub fn run(&mut self, worker: &mut Worker) {
        let (length, mut last, mut growth) = (worker.remaining(), worker.now(), 1.0);
        let (mut fewest, mut nearest) = (usize::MAX, self.assignment.clone());
        while let Some((uncovered, duplicated)) = self.round(worker, growth) {
            if uncovered + duplicated == 0 {
                return;
            }
            if uncovered <= fewest {
                fewest = uncovered;
                nearest.clone_from(&self.assignment);
            }
            growth = 1.0 + (PENALTY_GROWTH * (worker.now() - last) / length).min(MOST_GROWTH);
            last = worker.now();
        }
        self.assignment = nearest;
    }

    /// One turn for every space, then new prices; penalties grow by the factor `growth`.
    /// Returns how many jobs are uncovered and how many duplicated, or `None` if time ran out.
    fn round(&mut self, worker: &mut Worker, growth: f64) -> Option<(usize, usize)> {
        worker.random.shuffle(&mut self.order);
        for turn in 0..self.order.len() {
            let space = self.order[turn];
            let candidates = &self.subproblems.candidates[space];
            if !worker.spend(candidates.len()) {
                return None;
            }
            if candidates
                .iter()
                .any(|candidate| self.changed_at[candidate.job as usize] > self.chosen_at[space])
            {
                self.choose(worker, space);
            }
        }
        self.clock += 1;
        let (mut uncovered, mut duplicated) = (0, 0);
        for (job, &coverage) in
            self.coverage.iter().enumerate().filter(|(_, coverage)| **coverage != 1)
        {
            self.prices[job] += PRICE_STEP
                * self.penalties[job]
                * f64::from(1 - coverage)
                * (0.5 + worker.random.unit());
            self.penalties[job] *= growth;
            self.changed_at[job] = self.clock;
            *(if coverage == 0 { &mut uncovered } else { &mut duplicated }) += 1;
        }
        worker.spend(2 * self.prices.len());
        Some((uncovered, duplicated))
    }

    fn choose(&mut self, worker: &mut Worker, space: usize) {
        let held = &mut self.assignment[space];
        held.iter().for_each(|&job| self.coverage[job as usize] -= 1);
        let price = |job: usize| {
            self.prices[job] + self.penalties[job] * (0.5 - f64::from(self.coverage[job]))
        };
        self.subproblems.solve(worker, space, &mut self.workspace, price);
        let chosen = &mut self.workspace.jobs;
        chosen.iter().for_each(|&job| self.coverage[job as usize] += 1);
        self.clock += 1;
        if chosen != held {
            for (these, those) in [(&*chosen, &*held), (&*held, &*chosen)] {
                let differs = |job: &&u32| these.len() > 64 || !those.contains(job);
                these
                    .iter()
                    .filter(differs)
                    .for_each(|&job| self.changed_at[job as usize] = self.clock);
            }
            std::mem::swap(chosen, held);
        }
        self.chosen_at[space] = self.clock;
    }
}
