//! The steps of the prices. Neighbours rise and fall together over a few jobs' length, and the faster
//! the higher they are.

use super::forest::Forest;
use super::tariff::Tariff;
use super::tuning::{DROP_STEP, FIRST_STEP, LATE_SLOPE, MOMENTUM, NEIGHBOURHOOD, OWN_SHARE};

pub struct Steering {
    /// Where most jobs are at hand and independent, later time is hardly ever worth more. The variables
    /// are then the *drops* of the price from one cell to the next, which keeps long stretches level.
    pub only_falls: bool,
    /// What a unit of delay costs an order on average.
    slope: f64,
    /// A running mean of the share by which each cell is overbooked.
    excess: Vec<f64>,
}

impl Steering {
    pub fn new(forest: &Forest, only_falls: bool) -> Self {
        let costs = forest.steps.iter().map(|step| step.cost);
        let slopes = costs.map(|own| {
            own.completion + own.tardiness + LATE_SLOPE * own.late / forest.mean_duration
        });
        let slope = slopes.sum::<f64>() / forest.orders.len() as f64;
        Self { only_falls, slope, excess: Vec::new() }
    }

    /// Begins a round of ascent.
    pub fn restart(&mut self, tariff: &Tariff) {
        self.excess = vec![0.0; tariff.supply.len()];
    }

    pub fn prices(&self, tariff: &Tariff, variables: &[f64]) -> Vec<f64> {
        let mut prices = variables.to_vec();
        for pool in prices.chunks_mut(tariff.cells).filter(|_| self.only_falls) {
            (1..pool.len()).rev().for_each(|cell| pool[cell - 1] += pool[cell]);
        }
        prices
    }

    /// The variables' next step, from the usage of `tariff` at `prices`.
    pub fn steer(
        &mut self,
        forest: &Forest,
        tariff: &Tariff,
        prices: &[f64],
        direction: &mut [f64],
    ) {
        let share_of_job = tariff.step() as f64 / forest.mean_duration;
        let mut levels = vec![0.0; tariff.cells];
        for (number, pool) in forest.pools.iter().enumerate() {
            let own = number * tariff.cells..(number + 1) * tariff.cells;
            let (supply, usage) = (&tariff.supply[own.clone()], &tariff.usage[own.clone()]);
            let (excess, direction) = (&mut self.excess[own.clone()], &mut direction[own.clone()]);
            let rate = (1.0 - MOMENTUM) / (pool.units as f64 * tariff.step() as f64);
            for ((excess, &supply), usage) in excess.iter_mut().zip(supply).zip(usage) {
                *excess =
                    MOMENTUM * *excess + if supply > 0.0 { rate * (usage - supply) } else { 0.0 };
            }
            levels.copy_from_slice(&prices[own.clone()]);
            if self.only_falls {
                let mut backlog = 0.0;
                for (direction, excess) in direction.iter_mut().zip(excess) {
                    backlog += *excess * share_of_job;
                    *direction = DROP_STEP * backlog * share_of_job;
                }
            } else {
                let (prices, carried) = (&prices[own], (-share_of_job / NEIGHBOURHOOD).exp());
                direction.iter_mut().zip(&*excess).for_each(|(to, own)| *to = OWN_SHARE * own);
                let mut spread = |(mean, level): (f64, f64), cell: usize| {
                    // Time that is free and idle must not drag its neighbours' prices down.
                    let pull =
                        if prices[cell] > 0.0 { excess[cell] } else { excess[cell].max(0.0) };
                    let mean = carried * mean + (1.0 - carried) * pull;
                    let level = prices[cell].max(carried * level);
                    direction[cell] += (1.0 - OWN_SHARE / 2.0) * mean;
                    levels[cell] = level.max(levels[cell]);
                    (mean, level)
                };
                let supplied = (0..tariff.cells).filter(|&cell| supply[cell] > 0.0);
                supplied.clone().fold((0.0, 0.0), &mut spread);
                supplied.rev().fold((0.0, 0.0), &mut spread);
            }
            for (direction, level) in direction.iter_mut().zip(&levels) {
                *direction *= FIRST_STEP.0 * self.slope + FIRST_STEP.1 * level;
            }
        }
    }
}
