//! The dual function: each order takes its cheapest path, and the price of all supply is taken off.

use pulp::Arch;

use super::forest::{Forest, Step, Stretch};
use super::paths::Paths;
use super::tariff::Tariff;
use super::tuning::{
    AT_HAND, COARSEST_GRID, DROP_STEP, FIRST_GRID, MEAN_RATE, MOMENTUM, OWN_SHARE, REACH,
};
use crate::bounds::common::{Dual, safe_ceiling};
use crate::control::Worker;
use crate::model::{Cost, Instance, Time};

/// Nanoseconds for each priced cell.
const CELL: usize = 3;

/// Running means over the latest paths of a step.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    pub start: f64,
    pub end: f64,
    /// Of its end.
    pub variance: f64,
}

pub struct OrderDual {
    pub forest: Forest,
    pub tariff: Tariff,
    paths: Paths,
    /// Where most jobs are at hand and independent, later time is hardly ever worth more. The ascent
    /// then moves the *drops* of the price from one cell to the next, and keeps long stretches level.
    only_falls: bool,
    /// Of the steps' least durations.
    pub mean_duration: f64,
    /// What each order paid last.
    pub payments: Vec<f64>,
    times: Vec<(Time, Time)>,
    pub timings: Vec<Timing>,
    /// A running mean of the share by which each cell is overbooked.
    excess: Vec<f64>,
    /// The best bound of this round.
    pub proven: Cost,
    /// The nanoseconds that the last evaluation took.
    pub effort: usize,
}

impl OrderDual {
    /// At first each order is taken to pay an even share of `gap`. The grid is the finest on which
    /// that makes about `most_slots`, and not finer than a first one need be.
    pub fn new(instance: &Instance, forest: Forest, gap: f64, most_slots: f64) -> Option<Self> {
        let (steps, share) = (&forest.steps, gap / forest.orders.len() as f64);
        let work: f64 = steps.iter().map(|step| step.shortest as f64).sum();
        let mean_duration = (work / steps.len() as f64).max(1.0);
        let lasts = forest.orders.iter().map(|order| &steps[order.end - 1]);
        let payments: Vec<_> =
            lasts.map(|last| last.cost.at(last.earliest_end as f64) + share).collect();
        let (mut latest, mut slots, mut at_hand) = (vec![0; steps.len()], 0.0, 0.0);
        for (order, &payment) in forest.orders.iter().zip(&payments) {
            for (index, step) in order.clone().map(|index| (index, &steps[index])).rev() {
                let own = || reach(step, payment, mean_duration);
                latest[index] =
                    step.next.map_or_else(own, |(to, lag)| latest[to] - lag) - step.shortest;
                let length =
                    |own: &Stretch| own.last.min(latest[index]).min(forest.horizon) - own.first;
                slots += forest.stretches[index]
                    .iter()
                    .map(|own| length(own).max(0) as f64)
                    .sum::<f64>();
                at_hand += f64::from(order.len() == 1 && instance.jobs[step.job].release == 0);
            }
        }
        slots += (CELL * forest.pools.len()) as f64 * forest.horizon as f64;
        let step = (slots / most_slots).max(FIRST_GRID * mean_duration);
        let level = (step as u64).next_power_of_two().ilog2();
        (step <= COARSEST_GRID * mean_duration).then(|| Self {
            tariff: Tariff::new(instance, &forest, level),
            paths: Paths::default(),
            only_falls: at_hand >= AT_HAND * forest.steps.len() as f64,
            mean_duration,
            payments,
            times: vec![(0, 0); forest.steps.len()],
            timings: vec![Timing::default(); forest.steps.len()],
            excess: Vec::new(),
            proven: 0,
            effort: 0,
            forest,
        })
    }

    /// Halves the cells, and returns the `variables` that stand for the same prices then.
    pub fn refine(&mut self, instance: &Instance, variables: &[f64]) -> Vec<f64> {
        let coarse = self.tariff.cells;
        self.tariff = Tariff::new(instance, &self.forest, self.tariff.level - 1);
        let (cells, share) = (self.tariff.cells, if self.only_falls { 0.5 } else { 1.0 });
        let pools = variables.chunks(coarse);
        pools.flat_map(|pool| (0..cells).map(move |cell| share * pool[cell / 2])).collect()
    }

    /// Begins a round of ascent from the bound `proven`.
    pub fn restart(&mut self, proven: Cost) {
        (self.proven, self.excess) = (proven, vec![0.0; self.tariff.supply.len()]);
    }

    /// Weighted by itself, so that free time does not count.
    pub fn mean_price(&self, variables: &[f64]) -> f64 {
        let prices = self.prices(variables);
        let squares: f64 = prices.iter().map(|price| price * price).sum();
        squares / prices.iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// How much it matters when a step runs, times how unsure the relaxation is of that.
    pub fn doubt(&self, index: usize) -> f64 {
        let (timing, mut price) = (self.timings[index], [f64::EPSILON]);
        let span = self.forest.steps[index].shortest.min(self.forest.horizon);
        let start = (timing.start as Time).min(self.forest.horizon);
        if let Some(&stretch) = self.forest.stretches[index].first() {
            let held = self.forest.held(index, stretch);
            held.for_each(|held| self.tariff.add(held, start, span, &mut price));
        }
        price[0] * timing.variance.sqrt()
    }

    fn prices(&self, variables: &[f64]) -> Vec<f64> {
        let mut prices = variables.to_vec();
        for pool in prices.chunks_mut(self.tariff.cells).filter(|_| self.only_falls) {
            (1..pool.len()).rev().for_each(|cell| pool[cell - 1] += pool[cell]);
        }
        prices
    }

    /// The direction of the next step. Prices rise and fall together over about a job's length.
    fn steer(&mut self, variables: &[f64], direction: &mut [f64]) {
        let Tariff { cells, supply, usage, .. } = &self.tariff;
        let share_of_job = self.tariff.step() as f64 / self.mean_duration;
        let carried = (-share_of_job).exp();
        for (number, pool) in self.forest.pools.iter().enumerate() {
            let own = number * cells..(number + 1) * cells;
            let (supply, usage) = (&supply[own.clone()], &usage[own.clone()]);
            let (excess, direction) = (&mut self.excess[own.clone()], &mut direction[own.clone()]);
            let rate = (1.0 - MOMENTUM) / (pool.units as f64 * self.tariff.step() as f64);
            for ((excess, &supply), usage) in excess.iter_mut().zip(supply).zip(usage) {
                *excess =
                    MOMENTUM * *excess + if supply > 0.0 { rate * (usage - supply) } else { 0.0 };
            }
            if self.only_falls {
                let mut backlog = 0.0;
                for (direction, excess) in direction.iter_mut().zip(excess) {
                    backlog += *excess * share_of_job;
                    *direction = DROP_STEP * backlog * share_of_job;
                }
                continue;
            }
            let variables = &variables[own];
            direction.iter_mut().zip(&*excess).for_each(|(to, excess)| *to = OWN_SHARE * excess);
            let mut spread = |mean: f64, cell: usize| {
                // Time that is free and idle must not drag its neighbours' prices down.
                let pull = if variables[cell] > 0.0 { excess[cell] } else { excess[cell].max(0.0) };
                let mean =
                    if supply[cell] > 0.0 { carried * mean + (1.0 - carried) * pull } else { mean };
                direction[cell] += 0.5 * mean;
                mean
            };
            (0..*cells).fold(0.0, &mut spread);
            (0..*cells).rev().fold(0.0, &mut spread);
        }
    }
}

impl Dual for OrderDual {
    fn evaluate(&mut self, worker: &mut Worker, variables: &[f64], direction: &mut [f64]) -> f64 {
        let refund = self.tariff.set(&self.prices(variables));
        let Self { forest, tariff, paths, payments, times, mean_duration, .. } = self;
        let mut effort = 0;
        let is_whole = Arch::new().dispatch(
            #[inline(always)]
            || {
                for (order, payment) in forest.orders.iter().zip(payments.iter_mut()) {
                    let reach = reach(&forest.steps[order.end - 1], *payment, *mean_duration);
                    *payment = paths.solve(forest, tariff, order.clone(), reach, times);
                    effort += paths.effort();
                    if !worker.spend(paths.effort()) && worker.stop().is_some() {
                        return false;
                    }
                }
                true
            },
        );
        if !is_whole {
            return f64::NEG_INFINITY;
        }
        let paid: f64 = payments.iter().sum();
        let dearest = (0..forest.pools.len()).map(|pool| tariff.total(pool)).fold(0.0, f64::max);
        let mut magnitude = paid + refund;
        for (index, (step, timing)) in forest.steps.iter().zip(&mut self.timings).enumerate() {
            let (start, end) =
                (times[index].0 as f64, times[index].1.max(step.earliest_end) as f64);
            if self.effort == 0 {
                *timing = Timing { start, end, variance: 0.0 };
            }
            timing.variance += MEAN_RATE * ((end - timing.end).powi(2) - timing.variance);
            timing.start += MEAN_RATE * (start - timing.start);
            timing.end += MEAN_RATE * (end - timing.end);
            let units = 1.0 + forest.needs[index].iter().map(|need| need.1).sum::<f64>();
            magnitude += 2.0 * units * dearest;
        }
        let roundings = 8 * forest.steps.len() + forest.needs.items().len() + variables.len();
        // An order without a path leaves no schedule.
        let bound = if paid.is_finite() {
            safe_ceiling(paid - refund, magnitude, roundings)
        } else {
            1 << 62
        };
        (self.proven, self.effort) = (self.proven.max(bound), effort + CELL * variables.len());
        self.steer(variables, direction);
        paid - refund
    }

    fn project(&self, variables: &mut [f64]) {
        variables.iter_mut().for_each(|variable| *variable = variable.max(0.0));
    }
}

/// The latest end of an order that is worth a look, given its `last` step and its last `payment`.
#[inline(always)]
fn reach(last: &Step, payment: f64, mean_duration: f64) -> Time {
    let (cost, earliest) = (last.cost, last.earliest_end as f64);
    if cost.has_due() && cost.completion + cost.tardiness == 0.0 {
        return cost.due as Time;
    }
    let alone = cost.at(earliest);
    let end = cost.latest_end(alone + REACH * (payment - alone).max(0.0)).max(earliest);
    (end + mean_duration).min(last.latest_end as f64) as Time
}
