//! Which jobs are worth trying in which window, by their reduced costs in its fractional knapsack.

use super::fractional::{Divisible, critical_ratio};
use super::symmetry::{count_copies, size_in};
use crate::bounds::tuning::{BEST_SPACES, SHORTLIST};
use crate::control::Worker;
use crate::state::Space;

/// For each space, the jobs that lose least by going there, and for each job its few best spaces.
/// `cost` is what a job costs in a space apart from the room that it takes.
pub fn shortlists(
    worker: &mut Worker,
    spaces: &[Space],
    prices: &[f64],
    cost: impl Fn(usize, usize) -> f64,
) -> Vec<Vec<u32>> {
    let instance = worker.instance;
    let mut lists = vec![Vec::new(); spaces.len()];
    let mut best_spaces = BestSpaces::new(prices.len());
    let mut items: Vec<Divisible> = Vec::new();
    for (index, (space, copies)) in spaces
        .iter()
        .zip(count_copies(instance, spaces))
        .enumerate()
        .filter(|(_, (_, copies))| *copies > 0)
    {
        items.clear();
        items.extend((0..prices.len()).filter_map(|job| {
            let size = size_in(instance, job, space)?;
            Some((prices[job] - cost(job, index), size as f64, job as u32))
        }));
        let (ratio, count) = critical_ratio(&mut items, space.capacity as f64 * copies as f64);
        for item in &mut items {
            item.0 = ratio * item.1 - item.0;
            best_spaces.consider(item.2 as usize, index, item.0);
        }
        let length = SHORTLIST.0 * count + SHORTLIST.1;
        if length < items.len() {
            items.select_nth_unstable_by(length, |a, b| a.0.total_cmp(&b.0));
        }
        lists[index].extend(items.iter().take(length).map(|item| item.2));
        worker.spend(50 * prices.len());
    }
    for job in 0..prices.len() {
        best_spaces.of(job).for_each(|space| lists[space].push(job as u32));
    }
    lists
}

/// For each job, the few spaces where it loses least.
pub(super) struct BestSpaces(Vec<[(f64, usize); BEST_SPACES]>);

impl BestSpaces {
    pub fn new(jobs: usize) -> Self {
        Self(vec![[(f64::INFINITY, 0); BEST_SPACES]; jobs])
    }

    pub fn consider(&mut self, job: usize, space: usize, loss: f64) {
        let ranking = &mut self.0[job];
        if let Some(rank) = ranking.iter().position(|&(other, _)| loss < other) {
            ranking[rank..].rotate_right(1);
            ranking[rank] = (loss, space);
        }
    }

    pub fn of(&self, job: usize) -> impl Iterator<Item = usize> {
        self.0[job].into_iter().filter(|(loss, _)| loss.is_finite()).map(|(_, space)| space)
    }
}
