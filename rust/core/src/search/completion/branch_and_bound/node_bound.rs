//! A node's Lagrangian bound, raised by deflected subgradient steps from its parent's prices
//! (Camerini, Fratta and Maffioli, 1975), and the places that its reduced costs rule out.

use super::{Node, Tree, is_pruned};
use crate::bounds::{Entry, Knapsack, safe_ceiling};
use crate::control::Worker;
use crate::model::Cost;
use crate::model::bit_set::members;
use crate::search::completion::tuning::{DEFLECTION, NODE_STEP, NODE_STEPS, STEP_DECAY};
use crate::state::Item;

impl Tree {
    /// Leaves the best prices in `node`. Returns their value, and how much of the time each job
    /// spent in each place, job by job.
    pub(super) fn ascend(&mut self, worker: &mut Worker, node: &mut Node) -> (f64, Vec<f32>) {
        let (jobs, places) = (node.prices.len(), self.spaces.len() + 1);
        let (mut current, mut direction) = (node.clone(), vec![0.0; jobs]);
        let (mut best, mut length) = (f64::NEG_INFINITY, NODE_STEP);
        let mut shares = vec![0.0; jobs * places];
        for step in 0..NODE_STEPS {
            let value = self.evaluate(worker, &current);
            if value > best {
                best = value;
                node.prices.clone_from(&current.prices);
            }
            if self.chosen.iter().all(|places| places.is_power_of_two()) {
                self.offer(worker, &self.chosen);
            }
            let must_stop = !worker.spend(10 * jobs) && worker.stop().is_some();
            if must_stop || is_pruned(worker, self.safe(best, &node.prices)) {
                break;
            }
            let kept = if step == 0 { 0.0 } else { DEFLECTION };
            for (job, &chosen) in self.chosen.iter().enumerate() {
                members(chosen).for_each(|place| shares[job * places + place] += step as f32);
                let gradient = 1.0 - f64::from(chosen.count_ones());
                direction[job] = kept * direction[job] + (1.0 - kept) * gradient;
            }
            let norm: f64 = direction.iter().map(|slope| slope * slope).sum();
            let factor = length * (worker.best() as f64 - best) / norm.max(1.0);
            current.prices.iter_mut().zip(&direction).for_each(|(price, slope)| {
                *price = (*price + factor * slope).max(0.0);
            });
            length *= STEP_DECAY;
        }
        (best, shares)
    }

    fn evaluate(&mut self, worker: &mut Worker, node: &Node) -> f64 {
        let (mut value, beyond) = (0.0, 1 << self.spaces.len());
        for (job, data) in worker.instance.jobs.iter().enumerate() {
            let ceiling = data.weight as f64 * self.horizon as f64;
            let goes = node.allowed[job] & beyond != 0 && node.prices[job] > ceiling;
            self.chosen[job] = if goes { beyond } else { 0 };
            value += if goes { ceiling } else { node.prices[job] };
        }
        for space in 0..self.spaces.len() {
            let mut entries = std::mem::take(&mut self.entries);
            entries.clear();
            entries.extend(self.candidates(node, space).filter_map(|entry| {
                Entry::if_profitable(entry.label, entry.size, entry.profit, entry.slope)
            }));
            let capacity = self.grid.down(self.spaces[space].capacity);
            self.knapsack.reset(capacity);
            worker.spend(self.knapsack.add::<true>(&entries) + 100 + capacity / 2);
            let (profit, load) = self.knapsack.best_within(0, capacity);
            self.knapsack.chosen(load).for_each(|job| self.chosen[job as usize] |= 1 << space);
            (value, self.entries) = (value - profit, entries);
        }
        value
    }

    pub(super) fn candidates(
        &self,
        node: &Node,
        space: usize,
    ) -> impl DoubleEndedIterator<Item = Entry<f64>> {
        let is_allowed = move |item: &&Item| node.allowed[item.job as usize] >> space & 1 == 1;
        self.items[space].iter().filter(is_allowed).map(move |item| Entry {
            label: item.job,
            size: self.grid.down(item.size),
            profit: node.prices[item.job as usize]
                - (item.weight * self.spaces[space].start) as f64,
            slope: (item.weight * self.grid.step) as f64,
            useful_until: usize::MAX,
        })
    }

    pub(super) fn safe(&self, value: f64, prices: &[f64]) -> Cost {
        let magnitude = prices.iter().sum::<f64>() * (self.spaces.len() + 2) as f64;
        safe_ceiling(value, magnitude, 4 * prices.len() + self.spaces.len())
    }

    /// Forbids the places where a job would cost so much profit that the node could be pruned.
    pub(super) fn rule_out_by_reduced_cost(
        &self,
        worker: &mut Worker,
        node: &mut Node,
        value: f64,
    ) {
        let (mut knapsack, mut profits) = (Knapsack::<f32>::default(), Vec::new());
        let mut ruled_out = Vec::new();
        for (index, space) in self.spaces.iter().enumerate() {
            let single = |entry: Entry<f64>| Entry {
                label: entry.label,
                size: entry.size,
                profit: entry.profit as f32,
                slope: entry.slope as f32,
                useful_until: entry.useful_until,
            };
            let entries: Vec<_> = self.candidates(node, index).map(single).collect();
            let capacity = self.grid.down(space.capacity);
            worker.spend(knapsack.best_with_each(capacity, &entries, &mut profits));
            let terms =
                entries.iter().map(|entry| entry.profit.abs() + entry.slope * capacity as f32);
            // Covers the rounding of both profits in single precision.
            let error = terms.sum::<f32>() * (entries.len() + 8) as f32 * f32::EPSILON;
            let best = profits.iter().copied().fold(0.0, f32::max);
            let is_dear = |profit: f32| {
                is_pruned(worker, self.safe(value + f64::from(best - profit - error), &node.prices))
            };
            let dear = entries.iter().zip(&profits).filter(|(_, profit)| is_dear(**profit));
            ruled_out.extend(dear.map(|(entry, _)| (entry.label as usize, index)));
        }
        for (job, data) in worker.instance.jobs.iter().enumerate() {
            let loss = (data.weight as f64 * self.horizon as f64 - node.prices[job]).max(0.0);
            if is_pruned(worker, self.safe(value + loss * (1.0 - 1e-9), &node.prices)) {
                ruled_out.push((job, self.spaces.len()));
            }
        }
        ruled_out.into_iter().for_each(|(job, place)| node.allowed[job] &= !(1 << place));
    }
}
