//! The prices of each pool's time, constant within the cells of a grid, and what is used at them.

use super::forest::Forest;
use crate::model::{Instance, Time};

pub struct Tariff {
    /// The length of a cell is 2 to this power.
    pub level: u32,
    /// Whether a slot pays the least price of its starts, as a proof needs, or a typical one.
    pub is_proof: bool,
    /// The cells of a pool that have a price.
    pub cells: usize,
    /// These are all pool by pool. What a cell supplies at most, and what the paths take of it.
    pub supply: Vec<f64>,
    pub usage: Vec<f64>,
    /// These have room for the free cells that a job reaches into. The price of one unit of time,
    /// and of all time before the cell.
    rates: Vec<f64>,
    totals: Vec<f64>,
}

impl Tariff {
    pub fn new(instance: &Instance, forest: &Forest, level: u32, is_proof: bool) -> Self {
        let (step, cells) = (1 << level, (forest.horizon >> level) as usize + 1);
        let mut supply = Vec::new();
        for pool in &forest.pools {
            supply.extend((0..cells as Time).map(|cell| {
                let held = |&(machine, count): &(usize, Time)| {
                    let calendar = instance.calendar(machine);
                    let uptime = calendar.uptime_until((cell + 1) * step)
                        - calendar.uptime_until(cell * step);
                    // A job that pauses pays for the whole of a cell in which its machine is ever up.
                    let time =
                        if instance.features.resumable && uptime > 0 { step } else { uptime };
                    time as f64 * count as f64
                };
                let all = pool.units as f64 * step as f64;
                if pool.machines.is_empty() { all } else { pool.machines.iter().map(held).sum() }
            }));
        }
        let table = vec![0.0; forest.pools.len() * (2 * cells + 2)];
        Self {
            level,
            is_proof,
            cells,
            usage: supply.clone(),
            supply,
            rates: table.clone(),
            totals: table,
        }
    }

    #[inline(always)]
    pub fn step(&self) -> Time {
        1 << self.level
    }

    #[inline(always)]
    fn row(&self) -> usize {
        2 * self.cells + 2
    }

    /// The value of each of this grid's cells in `values`, which are for the `coarser` one.
    pub fn spread(&self, coarser: &Self, values: &[f64]) -> Vec<f64> {
        let (cells, halvings) = (0..self.cells, coarser.level - self.level);
        let pools = values.chunks(coarser.cells);
        pools.flat_map(|pool| cells.clone().map(move |cell| pool[cell >> halvings])).collect()
    }

    /// Takes on `prices`, except in cells without supply, and forgets the usage. Returns the price of
    /// all supply.
    pub fn set(&mut self, prices: &[f64]) -> f64 {
        let (row, step, mut worth) = (self.row(), self.step() as f64, 0.0);
        let tables = self.rates.chunks_mut(row).zip(self.totals.chunks_mut(row));
        let pools = prices.chunks(self.cells).zip(self.supply.chunks(self.cells));
        for ((rates, totals), (prices, supply)) in tables.zip(pools) {
            let mut total = 0.0;
            for cell in 0..self.cells {
                rates[cell] = if supply[cell] > 0.0 { prices[cell] } else { 0.0 };
                totals[cell] = total;
                total += rates[cell] * step;
                worth += rates[cell] * supply[cell];
            }
            totals[self.cells..].fill(total);
        }
        self.usage.fill(0.0);
        worth
    }

    /// The price of one unit of `pool` for all time.
    pub fn total(&self, pool: usize) -> f64 {
        self.totals[pool * self.row() + self.cells]
    }

    /// Adds to each of `prices` that of holding `units` for `span`: from `start`, from a cell later,
    /// and so on. No start is past the priced cells, and no span longer than they are.
    #[inline(always)]
    pub fn add(&self, (pool, units): (usize, f64), start: Time, span: Time, prices: &mut [f64]) {
        let count = prices.len();
        let column = |time: Time| {
            let cell = pool * self.row() + (time >> self.level) as usize;
            let within = (time & (self.step() - 1)) as f64;
            (&self.totals[cell..][..count], &self.rates[cell..][..count], within)
        };
        let (from, to) = (column(start), column(start + span));
        for (k, price) in prices.iter_mut().enumerate() {
            *price += units * ((to.0[k] - from.0[k]) + (to.2 * to.1[k] - from.2 * from.1[k]));
        }
    }

    pub fn book(&mut self, (pool, units): (usize, f64), start: Time, span: Time) {
        let (step, first) = (self.step(), start >> self.level);
        let usage = &mut self.usage[pool * self.cells..][..self.cells];
        let edges = (first..).map(|cell| cell * step).take_while(|&edge| edge < start + span);
        for (used, edge) in usage.iter_mut().skip(first as usize).zip(edges) {
            *used += units * ((edge + step).min(start + span) - edge.max(start)) as f64;
        }
    }
}
