//! The dual function: each order takes its cheapest path, and the price of all supply is taken off.

use pulp::Arch;

use super::forest::{Forest, Step, Stretch};
use super::paths::Paths;
use super::slots::Holding;
use super::steering::Steering;
use super::tariff::Tariff;
use super::tuning::{
    AT_HAND, COARSEST_GRID, FIRST_GRID, MEAN_RATE, MOST_PROOF_CELLS, PROOF_HALVINGS, REACH,
};
use crate::bounds::common::{Dual, HIGHEST_BOUND, safe_ceiling};
use crate::control::Worker;
use crate::model::{Cost, Instance, Time};

/// Nanoseconds for each priced cell.
const CELL: usize = 3;
/// Where deadlines leave too little room, prices rise without end. Their sums must stay finite.
const HIGHEST_PRICE: f64 = 1e18;

/// Running means over the latest paths of a step.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    pub start: f64,
    pub end: f64,
    /// Of its end.
    pub variance: f64,
}

/// What the orders' paths are sought for. Only steering needs to know where they run.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Steering,
    Proof,
}

pub struct OrderDual {
    pub forest: Forest,
    pub tariff: Tariff,
    /// The same prices on a finer grid.
    proof: Tariff,
    paths: Paths,
    pub steering: Steering,
    /// What each order paid last.
    pub payments: Vec<f64>,
    times: Vec<(Time, Time)>,
    pub timings: Vec<Timing>,
    /// The nanoseconds that the last evaluation took.
    pub effort: usize,
}

impl OrderDual {
    /// At first each order is taken to pay an even share of `gap`. The grid is the finest on which
    /// that makes about `most_slots`, and not finer than a first one need be.
    pub fn new(instance: &Instance, forest: Forest, gap: f64, most_slots: f64) -> Option<Self> {
        let (steps, share) = (&forest.steps, gap / forest.orders.len() as f64);
        let mean_duration = forest.mean_duration;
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
            tariff: Tariff::new(instance, &forest, level, false),
            proof: proof_tariff(instance, &forest, level),
            paths: Paths::default(),
            steering: Steering::new(&forest, at_hand >= AT_HAND * forest.steps.len() as f64),
            payments,
            times: vec![(0, 0); forest.steps.len()],
            timings: vec![Timing::default(); forest.steps.len()],
            effort: 0,
            forest,
        })
    }

    /// Halves the cells, and returns the `variables` that stand for the same prices then.
    pub fn refine(&mut self, instance: &Instance, variables: &[f64]) -> Vec<f64> {
        let finer = Tariff::new(instance, &self.forest, self.tariff.level - 1, false);
        let share = if self.steering.only_falls { 0.5 } else { 1.0 };
        let variables = finer.spread(&self.tariff, variables);
        self.proof = proof_tariff(instance, &self.forest, finer.level);
        self.tariff = finer;
        variables.into_iter().map(|variable| share * variable).collect()
    }

    /// The bound at the prices of `variables`; 0 if the run ends first.
    pub fn bound(&mut self, worker: &mut Worker, variables: &[f64]) -> Cost {
        let prices =
            self.proof.spread(&self.tariff, &self.steering.prices(&self.tariff, variables));
        let refund = self.proof.set(&prices);
        worker.spend(CELL * prices.len());
        let Some((paid, _)) = self.pay(worker, Pass::Proof) else { return 0 };
        let Self { forest, proof, .. } = self;
        let dearest = (0..forest.pools.len()).map(|pool| proof.total(pool)).fold(0.0, f64::max);
        let units =
            forest.steps.len() as f64 + forest.needs.items().iter().map(|need| need.1).sum::<f64>();
        let roundings = 8 * forest.steps.len() + forest.needs.items().len() + prices.len();
        // An order without a path leaves no schedule.
        if paid.is_finite() {
            safe_ceiling(paid - refund, paid + refund + 2.0 * units * dearest, roundings)
        } else {
            HIGHEST_BOUND
        }
    }

    /// What the orders pay on their cheapest paths, and the nanoseconds that finding those took.
    /// `None` if the run ends first.
    fn pay(&mut self, worker: &mut Worker, pass: Pass) -> Option<(f64, usize)> {
        let Self { forest, tariff, proof, paths, payments, times, .. } = self;
        let (tariff, mut effort) = (if pass == Pass::Proof { proof } else { tariff }, 0);
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for (order, payment) in forest.orders.iter().zip(payments.iter_mut()) {
                    let reach = reach(&forest.steps[order.end - 1], *payment, forest.mean_duration);
                    *payment = paths.solve(forest, tariff, order.clone(), reach);
                    if pass == Pass::Steering {
                        paths.book(forest, tariff, order.clone(), times);
                    }
                    effort += paths.effort();
                    if !worker.spend(paths.effort()) && worker.stop().is_some() {
                        return None;
                    }
                }
                Some((payments.iter().sum(), effort))
            },
        )
    }

    /// How much it matters when a step runs, times how unsure the relaxation is of that.
    pub fn doubt(&self, index: usize) -> f64 {
        let (forest, timing) = (&self.forest, self.timings[index]);
        let start = (timing.start as Time).min(forest.horizon);
        let price = forest.stretches[index].first().map_or(0.0, |&first| {
            let stretch = Stretch { span: forest.steps[index].shortest, ..first };
            Holding { forest, step: index, stretch }.price(&self.tariff, start)
        });
        (price + f64::EPSILON) * timing.variance.sqrt()
    }
}

impl Dual for OrderDual {
    fn evaluate(&mut self, worker: &mut Worker, variables: &[f64], direction: &mut [f64]) -> f64 {
        let prices = self.steering.prices(&self.tariff, variables);
        let refund = self.tariff.set(&prices);
        let Some((paid, effort)) = self.pay(worker, Pass::Steering) else {
            return f64::NEG_INFINITY;
        };
        let Self { forest, times, .. } = self;
        for (index, (step, timing)) in forest.steps.iter().zip(&mut self.timings).enumerate() {
            let (start, end) =
                (times[index].0 as f64, times[index].1.max(step.earliest_end) as f64);
            if self.effort == 0 {
                *timing = Timing { start, end, variance: 0.0 };
            }
            timing.variance += MEAN_RATE * ((end - timing.end).powi(2) - timing.variance);
            timing.start += MEAN_RATE * (start - timing.start);
            timing.end += MEAN_RATE * (end - timing.end);
        }
        self.effort = effort + CELL * variables.len();
        self.steering.steer(&self.forest, &self.tariff, &prices, direction);
        paid - refund
    }

    fn project(&self, variables: &mut [f64]) {
        variables.iter_mut().for_each(|variable| *variable = variable.clamp(0.0, HIGHEST_PRICE));
    }
}

/// On a grid that is finer than that of `level`, as far as memory allows.
fn proof_tariff(instance: &Instance, forest: &Forest, level: u32) -> Tariff {
    let cells = |own: u32| (forest.horizon >> own) as f64 * forest.pools.len() as f64;
    let finer =
        (level.saturating_sub(PROOF_HALVINGS)..level).find(|&own| cells(own) <= MOST_PROOF_CELLS);
    Tariff::new(instance, forest, finer.unwrap_or(level), true)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Limits, Random, Run};
    use crate::model::{Downtime, Goal, InstanceData, Job, Term};

    /// The jobs fill the time before their deadline, so a level price on it is all refunded.
    #[test]
    fn prices_of_any_height_prove_no_more_than_the_optimum() {
        const DEADLINE: Time = 28;
        const OPTIMUM: Cost = 35;
        let job = |weight| Job { weight, due: 7, deadline: DEADLINE, ..Job::default() };
        let instance = Instance::new(InstanceData {
            goals: vec![Goal::of(Term::WeightedTardiness)],
            downtime: vec![Downtime::default()],
            jobs: vec![job(1), job(0), job(9), job(3)],
            durations: vec![7; 4],
            ..InstanceData::default()
        });
        let (instance, run) = (instance.unwrap(), Run::new(Limits::default()));
        let (mut worker, mut random) = (Worker::new(&instance, &run, 0, 1), Random::new(0));
        let forest = Forest::new(&instance, DEADLINE, usize::MAX).unwrap();
        let mut dual = OrderDual::new(&instance, forest, OPTIMUM as f64, 1e6).unwrap();
        dual.steering.only_falls = false;
        let prices = (0..200).map(|case| random.unit() * 10f64.powi(case / 10));
        for price in prices.chain([f64::MAX]) {
            let mut variables = vec![price; dual.tariff.cells];
            variables[(DEADLINE >> dual.tariff.level) as usize..].fill(0.0);
            dual.project(&mut variables);
            assert!(dual.bound(&mut worker, &variables) <= OPTIMUM, "{price:e}");
        }
    }
}
