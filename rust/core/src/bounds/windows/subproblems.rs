//! The windows' Lagrangian subproblems: each takes the jobs whose prices most exceed their costs.
//!
//! A window sees only a shortlist of candidates, on a coarse grid, which is enough to steer prices
//! and searches. Only `valuation` solves the subproblems exactly, and may prove anything.

use std::sync::Arc;

use super::knapsack::{Entry, Knapsack};
use super::shortlists::BestSpaces;
use super::symmetry::count_copies;
use crate::bounds::common::Grid;
use crate::bounds::tuning::{MOST_CELLS, NARROWED};
use crate::control::Worker;
use crate::model::{Instance, Objective, Time, ratio_key};
use crate::state::Space;

/// What a job costs in a window: `base + slope * t` if it ends at load `t` of the grid.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub job: u32,
    pub(super) size: u32,
    pub(super) base: f64,
    pub(super) slope: f64,
}

impl Candidate {
    pub(super) fn new(
        instance: &Instance,
        job: usize,
        space: &Space,
        grid: Grid,
        size: usize,
    ) -> Self {
        let weight = if instance.objective == Objective::Makespan {
            0.0
        } else {
            instance.jobs[job].weight as f64
        };
        let rounding = instance.duration(job, space.machine) - size as Time * grid.step;
        Self {
            job: job as u32,
            size: size as u32,
            base: weight * (space.start + rounding) as f64,
            slope: weight * grid.step as f64,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Subproblems {
    pub spaces: Vec<Space>,
    /// For each space, in Smith's order.
    pub candidates: Vec<Arc<[Candidate]>>,
    /// How many spaces from this one on are alike; 0 for all of them but the first.
    pub copies: Vec<usize>,
    grids: Vec<Grid>,
}

/// Scratch memory for [`Subproblems::solve`].
#[derive(Clone, Default)]
pub struct Workspace {
    knapsack: Knapsack<f32>,
    entries: Vec<Entry<f32>>,
    pub jobs: Vec<u32>,
}

impl Subproblems {
    /// `shortlists` hold, for each space, jobs that fit in it; alike spaces take the first one's.
    pub fn new(
        instance: &Instance,
        spaces: Vec<Space>,
        mut shortlists: Vec<Vec<u32>>,
        grid: impl Fn(&Space) -> Grid,
    ) -> Self {
        let copies = count_copies(instance, &spaces);
        let (mut candidates, mut grids) = (Vec::<Arc<[Candidate]>>::new(), Vec::new());
        for ((space, jobs), &copies) in spaces.iter().zip(&mut shortlists).zip(&copies) {
            let duration = |job: u32| instance.duration(job as usize, space.machine);
            jobs.sort_by_cached_key(|&job| {
                (ratio_key(duration(job), instance.jobs[job as usize].weight), job)
            });
            jobs.dedup();
            let cells = space.capacity as f64 * jobs.len().max(1) as f64;
            let grid = match grids.last() {
                Some(&alike) if copies == 0 => alike,
                _ => grid(space).at_least(cells / MOST_CELLS),
            };
            grids.push(grid);
            let candidate = |&job: &u32| {
                let size = grid.nearest(duration(job)).min(grid.down(space.capacity));
                Candidate::new(instance, job as usize, space, grid, size)
            };
            candidates.push(match candidates.last() {
                Some(alike) if copies == 0 => alike.clone(),
                _ => jobs.iter().map(candidate).collect(),
            });
        }
        Self { spaces, candidates, copies, grids }
    }

    /// Fills `workspace.jobs` with the best choice for `space`, and returns its profit.
    #[inline]
    pub fn solve(
        &self,
        worker: &mut Worker,
        space: usize,
        workspace: &mut Workspace,
        price: impl Fn(usize) -> f64,
    ) -> f64 {
        let entry = |candidate: &Candidate| {
            let profit = price(candidate.job as usize) - candidate.base;
            Entry::if_profitable(
                candidate.job,
                candidate.size as usize,
                profit as f32,
                candidate.slope as f32,
            )
        };
        workspace.entries.clear();
        workspace.entries.extend(self.candidates[space].iter().filter_map(entry));
        let capacity = self.grids[space].down(self.spaces[space].capacity);
        workspace.knapsack.reset(capacity);
        let work = workspace.knapsack.add::<true>(&workspace.entries);
        let (profit, load) = workspace.knapsack.best_within(0, capacity);
        workspace.jobs.clear();
        workspace.jobs.extend(workspace.knapsack.chosen(load));
        worker.spend(work + 100 + capacity / 2);
        worker.count_moves(1);
        f64::from(profit)
    }

    /// Keeps, for each space, only the jobs that cost it least profit at `prices`, and
    /// for each job its best few spaces. `breadth` scales how many stay.
    pub fn narrowed(&self, worker: &mut Worker, prices: &[f64], breadth: f64) -> Self {
        let mut workspace = Workspace::default();
        let mut profits = Vec::new();
        let mut best_spaces = BestSpaces::new(prices.len());
        let mut regrets = vec![Vec::new(); self.spaces.len()];
        let mut limits = vec![f32::INFINITY; self.spaces.len()];
        for (space, &copies) in self.copies.iter().enumerate().filter(|(_, copies)| **copies > 0) {
            let entry = |candidate: &Candidate| {
                let profit = (prices[candidate.job as usize] - candidate.base) as f32;
                Entry {
                    label: candidate.job,
                    size: candidate.size as usize,
                    profit,
                    slope: candidate.slope as f32,
                    useful_until: usize::MAX,
                }
            };
            workspace.entries.clear();
            workspace.entries.extend(self.candidates[space].iter().map(entry));
            let capacity = self.grids[space].down(self.spaces[space].capacity);
            let work =
                workspace.knapsack.best_with_each(capacity, &workspace.entries, &mut profits);
            if !worker.spend(work + 20 * profits.len()) && worker.stop().is_some() {
                return self.clone();
            }
            let best = profits.iter().copied().fold(0.0, f32::max);
            regrets[space] = profits.iter().map(|profit| best - profit).collect();
            for (candidate, &regret) in self.candidates[space].iter().zip(&regrets[space]) {
                best_spaces.consider(candidate.job as usize, space, f64::from(regret));
            }
            limits[space] = regret_limit(
                &self.candidates[space],
                &regrets[space],
                capacity * copies,
                best > 0.0,
                breadth,
            );
        }
        let mut candidates: Vec<Arc<[Candidate]>> = Vec::new();
        for space in 0..self.spaces.len() {
            let stays = |(candidate, regret): &(&Candidate, &f32)| {
                **regret <= limits[space]
                    || best_spaces.of(candidate.job as usize).any(|best| best == space)
            };
            candidates.push(match candidates.last() {
                Some(alike) if self.copies[space] == 0 => alike.clone(),
                _ => self.candidates[space]
                    .iter()
                    .zip(&regrets[space])
                    .filter(stays)
                    .map(|(candidate, _)| *candidate)
                    .collect(),
            });
        }
        Self {
            spaces: self.spaces.clone(),
            candidates,
            copies: self.copies.clone(),
            grids: self.grids.clone(),
        }
    }

    /// The profit of all spaces together; `coverage` gets how often each job was taken.
    pub fn solve_all(
        &self,
        worker: &mut Worker,
        workspace: &mut Workspace,
        prices: &[f64],
        coverage: &mut [f64],
    ) -> f64 {
        coverage.fill(0.0);
        let mut profit = 0.0;
        for (space, &copies) in self.copies.iter().enumerate().filter(|(_, copies)| **copies > 0) {
            profit += copies as f64 * self.solve(worker, space, workspace, |job| prices[job]);
            workspace.jobs.iter().for_each(|&job| coverage[job as usize] += copies as f64);
        }
        profit
    }
}

/// The regret of the last candidate that stays: somewhat more stay than would fill `capacity`.
fn regret_limit(
    candidates: &[Candidate],
    regrets: &[f32],
    capacity: usize,
    is_profitable: bool,
    breadth: f64,
) -> f32 {
    let mut room = capacity as f32;
    let mut by_regret: Vec<_> = regrets.iter().zip(candidates).collect();
    by_regret.sort_unstable_by(|a, b| a.0.total_cmp(b.0));
    let count = by_regret
        .iter()
        .take_while(|(regret, candidate)| {
            room -= candidate.size as f32;
            room >= 0.0 && (is_profitable || **regret == 0.0)
        })
        .count();
    let keep = (breadth * (NARROWED.1 + NARROWED.0 * count as f64)) as usize;
    by_regret.get(keep).map_or(f32::INFINITY, |(regret, _)| **regret)
}
