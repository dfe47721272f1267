//! Splits the jobs of two windows between them again, exactly, by a knapsack over one window's load.

use super::tuning::{FROM_EACH, MOST_LOADS};
use crate::bounds::{Entry, Grid, Knapsack};
use crate::control::Random;
use crate::model::Cost;
use crate::state::{Bin, Item};

#[derive(Default)]
pub struct Resplit {
    /// Each job with its side (0 or 1) and its position there.
    pool: Vec<(Item, usize, usize)>,
    entries: Vec<Entry<f32>>,
    knapsack: Knapsack<f32>,
    /// The result: for each side, the positions that leave it and the items that arrive.
    pub leaving: [Vec<usize>; 2],
    pub arriving: [Vec<Item>; 2],
}

impl Resplit {
    /// The jobs must take the same time in both bins. `noise` blurs their costs, so that repeated
    /// calls sample good splits. On a coarse grid the result may not fit. Returns the work done.
    pub fn propose(
        &mut self,
        random: &mut Random,
        bins: [&Bin; 2],
        key: u64,
        grid: Grid,
        noise: f64,
    ) -> usize {
        self.pool.clear();
        let mut spans = [0..0, 0..0];
        for (side, bin) in bins.iter().enumerate() {
            let count = bin.items().len();
            let first = bin
                .position_for(key)
                .saturating_sub(FROM_EACH / 2)
                .min(count.saturating_sub(FROM_EACH));
            spans[side] = first..count.min(first + FROM_EACH);
            self.pool.extend(
                spans[side].clone().map(|position| (bin.items()[position], side, position)),
            );
            self.leaving[side].clear();
            self.arriving[side].clear();
        }
        self.pool.sort_unstable_by_key(|(item, ..)| (item.key, item.job));
        let room = [0, 1].map(|side| {
            bins[side].room() + bins[side].start_of(spans[side].end)
                - bins[side].start_of(spans[side].start)
        });
        let size: i64 = self.pool.iter().map(|(item, ..)| item.size).sum();
        let grid = grid.at_least(room[0].min(size) as f64 / MOST_LOADS);

        // With all of the pool on side 1 as the baseline, a job that goes to side 0 saves its waits
        // with the rest of the pool, and pays twice for those that come along.
        self.entries.clear();
        let mut size_before = [0, 0];
        let mut weight_after = [0, 1].map(|side| {
            bins[side].items()[spans[side].clone()].iter().map(|item| item.weight).sum::<Cost>()
        });
        let mut loads = 0;
        for (label, &(item, side, position)) in self.pool.iter().enumerate() {
            weight_after[side] -= item.weight;
            let waits = |on: usize| item.weight * size_before[on] + item.size * weight_after[on];
            let alone = |on: usize| {
                (if on == side { bins[on].cost_of(position) } else { bins[on].cost_to_add(&item) })
                    - waits(on)
            };
            let saving = (alone(1) - alone(0)) as f64 + (waits(0) + waits(1)) as f64;
            let (size, slope) = (grid.nearest(item.size), 2.0 * (item.weight * grid.step) as f64);
            let profit = saving
                + slope * size as f64
                + noise * (random.exponential() - random.exponential());
            self.entries.push(Entry {
                label: label as u32,
                size,
                profit: profit as f32,
                slope: slope as f32,
                useful_until: usize::MAX,
            });
            size_before[side] += item.size;
            loads += size;
        }
        let most = grid.down(room[0]).min(loads);
        self.knapsack.reset(most);
        let work = self.knapsack.add::<true>(&self.entries) + 60 * self.pool.len();
        let (profit, load) =
            self.knapsack.best_within(loads.saturating_sub(grid.down(room[1])), most);
        if profit.is_finite() {
            let to_first = self.knapsack.chosen(load).fold(0_u32, |set, label| set | 1 << label);
            for (label, &(item, side, position)) in self.pool.iter().enumerate() {
                if (to_first >> label & 1 == 1) == (side == 1) {
                    self.leaving[side].push(position);
                    self.arriving[1 - side].push(item);
                }
            }
            self.leaving.iter_mut().for_each(|positions| positions.sort_unstable());
        }
        work
    }
}
