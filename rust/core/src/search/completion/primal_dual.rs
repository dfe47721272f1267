//! A Lagrangian heuristic, in rounds that double in length.
//!
//! One thread raises the prices while the others build packings from the last ones and anneal them.
//! Where that does not even beat a short annealing, one long run of annealing takes the remaining
//! time.

use super::anneal::{Context, anneal, anneal_in_parts};
use super::augmented_lagrangian::AugmentedLagrangian;
use super::branch_and_bound::Tree;
use super::tuning::{
    ASCENT_EVERY, ASCENT_SHARE, BEFORE_THE_TREE, FIRST_PENALTY, FIRST_ROUND, FIRST_TEMPERATURE,
    HEURISTIC_SHARE, LATE_PRICING, LEAST_GAIN, LEAST_GAP, LONGEST_ROUND, MANY_JOBS,
    MOST_REPAIR_TRIALS, PLAIN_EVERY, POLISH_TEMPERATURE, PROOF_SHARE, RESTART_TEMPERATURE,
    TRIAL_SHARE,
};
use crate::bounds::CompletionPrices;
use crate::control::{Rounds, Worker};
use crate::model::{Cost, Instance, NO_COST};
use crate::state::{Item, Packing};

pub struct PrimalDual {
    prices: CompletionPrices,
    /// Takes over from the prices when they stall; `None` for a large instance.
    tree: Option<Tree>,
    /// The seconds that a round takes at least.
    shortest: f64,
    rounds: usize,
    /// The cost that a short annealing reached, and whether prices have beaten it.
    annealed: Cost,
    prices_pay: bool,
    prices_move: bool,
}

impl PrimalDual {
    pub fn new(
        prices: CompletionPrices,
        tree: Option<Tree>,
        annealed: &Packing,
        shortest: f64,
    ) -> Self {
        let (annealed, prices_pay) = (annealed.cost(), prices.scales.len() < MANY_JOBS);
        Self { prices, tree, shortest, rounds: 0, annealed, prices_pay, prices_move: true }
    }

    pub fn run(&mut self, worker: &mut Worker, context: &Context, best: &mut Packing) {
        self.rounds_while_prices_pay(worker, context, best);
        if worker.poll() {
            self.anneal_to_the_end(worker, context, best);
        }
    }

    fn rounds_while_prices_pay(
        &mut self,
        worker: &mut Worker,
        context: &Context,
        best: &mut Packing,
    ) {
        let jobs = worker.instance.job_count();
        let first = self.shortest.max(FIRST_ROUND.0 * jobs as f64).max(FIRST_ROUND.1);
        let mut lengths = Rounds::doubling(worker, first, LONGEST_ROUND);
        while (self.prices_pay || self.rounds < 2 || worker.progress() <= TRIAL_SHARE)
            && let Some(seconds) = lengths.next(worker)
        {
            let (round, value) = (self.rounds, self.prices.ascent.value);
            let uses_prices = |lane: usize| {
                round > 0 && (round < PLAIN_EVERY || !(round + lane).is_multiple_of(PLAIN_EVERY))
            };
            let priced_cost =
                worker.within(seconds, |worker| self.round(worker, context, best, uses_prices));
            self.prices_pay |= priced_cost < self.annealed;
            let gain = self.prices.ascent.value - value;
            self.prices_move = round < ASCENT_EVERY
                || gain > LEAST_GAIN * (worker.best() - worker.bound()) as f64
                || (!self.prices_move && round % ASCENT_EVERY == 0);
            self.rounds += 1;
        }
    }

    fn anneal_to_the_end(&mut self, worker: &mut Worker, context: &Context, best: &mut Packing) {
        let cooling = context.cooling(worker, FIRST_TEMPERATURE, worker.threads());
        let (length, model) = (worker.remaining(), best.clone());
        for share in LATE_PRICING {
            worker.within(share * length, |worker| {
                let price =
                    |worker: &mut Worker| price(worker, &mut self.prices, &model, self.shortest);
                worker.alongside(price, |worker| anneal_in_parts(worker, context, best, cooling));
            });
        }
        anneal_in_parts(worker, context, best, cooling);
    }

    fn first_penalties(&self, worker: &Worker) -> Vec<f64> {
        let instance = worker.instance;
        let gap = (worker.best() as f64 - self.prices.ascent.value)
            .max(LEAST_GAP * instance.cost_step as f64)
            / instance.job_count() as f64;

        self.prices.scales.iter().map(|scale| FIRST_PENALTY * scale * gap).collect()
    }

    /// Returns the least cost that the augmented Lagrangian alone reached, or `NO_COST`.
    fn round(
        &mut self,
        worker: &mut Worker,
        context: &Context,
        best: &mut Packing,
        uses_prices: impl Fn(usize) -> bool + Sync,
    ) -> Cost {
        let instance = worker.instance;
        let (subproblems, known) =
            (self.prices.subproblems(worker), self.prices.ascent.prices.clone());
        let penalties = self.first_penalties(worker);
        let mut attempts: Vec<(usize, Cost, Option<Packing>)> = Vec::new();
        let mut try_all = |worker: &mut Worker| {
            attempts.extend((0..worker.threads()).map(|lane| (lane, NO_COST, None)));
            worker.fork(&mut attempts, |worker, (lane, priced_cost, found)| {
                let mut start = None;
                if uses_prices(*lane) {
                    let mut heuristic =
                        AugmentedLagrangian::new(&subproblems, &known, penalties.clone());
                    worker.within(HEURISTIC_SHARE * worker.remaining(), |worker| {
                        heuristic.run(worker)
                    });
                    start = repair(instance, best, &heuristic.assignment);
                }
                *priced_cost = start.as_ref().map_or(NO_COST, Packing::cost);
                let (mut packing, temperature) = start.map_or_else(
                    || (best.clone(), RESTART_TEMPERATURE),
                    |packing| (packing, POLISH_TEMPERATURE),
                );
                anneal(
                    worker,
                    context,
                    &mut packing.bins,
                    context.cooling(worker, temperature, 1),
                    true,
                );
                worker.offer(packing.plan(instance));
                *found = Some(packing);
            });
        };
        let is_trees_turn = worker.elapsed() > BEFORE_THE_TREE * self.shortest;
        if self.prices_move {
            worker
                .alongside(|worker| price(worker, &mut self.prices, best, self.shortest), try_all);
        } else if let Some(tree) =
            self.tree.as_mut().filter(|tree| is_trees_turn && tree.can_grow())
        {
            worker.alongside(|worker| tree.grow(worker, &known), try_all);
        } else {
            try_all(worker);
        }
        let priced_cost = attempts.iter().map(|attempt| attempt.1).min().unwrap_or(NO_COST);
        for found in attempts.into_iter().filter_map(|attempt| attempt.2) {
            if found.cost() <= best.cost() {
                *best = found;
            }
        }
        priced_cost
    }
}

fn price(worker: &mut Worker, prices: &mut CompletionPrices, model: &Packing, shortest: f64) {
    let length = worker.remaining();
    if worker.stop().is_none() {
        worker
            .within(ASCENT_SHARE * length - shortest / 4.0, |worker| prices.improve(worker, model));
        prices.certify(worker, shortest.max(PROOF_SHARE * length));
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
    let is_quick = uncovered.len() * packing.bins.len() <= MOST_REPAIR_TRIALS;
    let is_whole = is_quick && uncovered.into_iter().all(|job| packing.insert(instance, job));
    is_whole.then(|| packing.with_surcharges(instance))
}
