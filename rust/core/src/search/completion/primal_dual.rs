//! Rounds that double in length: one thread raises the prices while the others heuristic over the last
//! ones. Where haggling does not even beat a short annealing, one long run of that takes the remaining time.

use super::FIRST_TEMPERATURE;
use super::anneal::{Context, anneal, anneal_in_parts};
use super::augmented_lagrangian::AugmentedLagrangian;
use crate::bounds::CompletionPrices;
use crate::control::Worker;
use crate::model::{Cost, Instance, NO_COST};
use crate::state::{Item, Packing};

/// With fewer jobs, many short tries do better than one long one.
const MANY_JOBS: usize = 300;

pub struct PrimalDual<'a> {
    pub context: &'a Context,
    pub prices: CompletionPrices,
    pub best: Packing,
    /// The seconds that a round takes at least.
    pub shortest: f64,
}

impl PrimalDual<'_> {
    pub fn run(mut self, worker: &mut Worker) {
        let jobs = worker.instance.job_count();
        let first = self.shortest.max(3e-5 * jobs as f64).max(2e-3);
        let (annealed, mut prices_move, mut prices_pay) =
            (self.best.cost(), true, jobs < MANY_JOBS);
        for round in 0.. {
            if !worker.poll() || (!prices_pay && round > 1 && worker.progress() > 0.07) {
                break;
            }
            let value = self.prices.ascent.value;
            let uses_prices =
                |lane: usize| round > 0 && (round < 4 || !(round + lane).is_multiple_of(4));
            let priced_cost = worker.within(worker.next_round(first, 0.1), |worker| {
                self.round(worker, prices_move, uses_prices)
            });
            prices_pay |= priced_cost < annealed;
            let gain = self.prices.ascent.value - value;
            prices_move = round < 3
                || gain > 0.03 * (worker.best() - worker.bound()) as f64
                || (!prices_move && round % 3 == 0);
        }
        let cooling = self.context.cooling(worker, FIRST_TEMPERATURE, worker.threads());
        let (length, model) = (worker.remaining(), self.best.clone());
        for share in [0.15, 0.3] {
            worker.within(share * length, |worker| {
                let price =
                    |worker: &mut Worker| price(worker, &mut self.prices, &model, self.shortest);
                worker.alongside(price, |worker| {
                    anneal_in_parts(worker, self.context, &mut self.best, cooling)
                });
            });
        }
        anneal_in_parts(worker, self.context, &mut self.best, cooling);
    }

    /// Returns the least cost that haggling alone reached, or `NO_COST`.
    fn round(
        &mut self,
        worker: &mut Worker,
        prices_move: bool,
        uses_prices: impl Fn(usize) -> bool + Sync,
    ) -> Cost {
        let (instance, context, best) = (worker.instance, self.context, &self.best);
        let (subproblems, known) =
            (self.prices.subproblems(worker), self.prices.ascent.prices.clone());
        // With next to no gap left, jobs must still be stubborn enough to break ties.
        let gap = (worker.best() as f64 - self.prices.ascent.value)
            .max(40.0 * instance.cost_step as f64)
            / instance.job_count() as f64;
        let penalties: Vec<f64> =
            self.prices.scales.iter().map(|scale| 0.3 * scale * gap).collect();
        let mut attempts: Vec<(usize, Cost, Option<Packing>)> = Vec::new();
        let mut try_all = |worker: &mut Worker| {
            attempts.extend((0..worker.threads()).map(|lane| (lane, NO_COST, None)));
            worker.fork(&mut attempts, |worker, (lane, priced_cost, found)| {
                let mut start = None;
                if uses_prices(*lane) {
                    let mut heuristic =
                        AugmentedLagrangian::new(&subproblems, &known, penalties.clone());
                    worker.within(0.85 * worker.remaining(), |worker| heuristic.run(worker));
                    start = repair(instance, best, &heuristic.assignment);
                }
                *priced_cost = start.as_ref().map_or(NO_COST, Packing::cost);
                let (mut packing, temperature) =
                    start.map_or_else(|| (best.clone(), 0.1), |packing| (packing, 0.05));
                anneal(
                    worker,
                    context,
                    &mut packing.bins,
                    context.cooling(worker, temperature, 1),
                    true,
                );
                worker.offer(packing.plan(instance.machine_count()));
                *found = Some(packing);
            });
        };
        if prices_move {
            worker
                .alongside(|worker| price(worker, &mut self.prices, best, self.shortest), try_all);
        } else {
            try_all(worker);
        }
        let priced_cost = attempts.iter().map(|attempt| attempt.1).min().unwrap_or(NO_COST);
        for found in attempts.into_iter().filter_map(|attempt| attempt.2) {
            if found.cost() <= self.best.cost() {
                self.best = found;
            }
        }
        priced_cost
    }
}

fn price(worker: &mut Worker, prices: &mut CompletionPrices, model: &Packing, shortest: f64) {
    let length = worker.remaining();
    if worker.stop().is_none() {
        worker.within(0.9 * length - shortest / 4.0, |worker| prices.improve(worker, model));
        prices.certify(worker, shortest.max(0.1 * length));
    }
}

/// A packing like `model` from what each window holds: each job once, the uncovered ones where they fit.
fn repair(instance: &Instance, model: &Packing, assignment: &[Vec<u32>]) -> Option<Packing> {
    let mut packing = model.clone();
    let mut placed = vec![false; instance.job_count()];
    for (bin, jobs) in packing.bins.iter_mut().zip(assignment) {
        let (machine, mut room) = (bin.space.machine, bin.space.capacity);
        bin.fill(jobs.iter().rev().map(|&job| Item::new(instance, job as usize, machine)).filter(
            |item| {
                let fits =
                    item.size <= room && !std::mem::replace(&mut placed[item.job as usize], true);
                room -= if fits { item.size } else { 0 };
                fits
            },
        ));
    }
    let uncovered: Vec<usize> = (0..placed.len()).filter(|&job| !placed[job]).collect();
    let is_quick = uncovered.len() * packing.bins.len() <= 1_000_000;
    (is_quick && uncovered.into_iter().all(|job| packing.insert(instance, job))).then_some(packing)
}
