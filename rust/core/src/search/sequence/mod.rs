//! The general engine, for any goal and any rule on independent jobs.
//!
//! Simulated annealing exchanges blocks of jobs under soft constraints, first until a plan is valid
//! and then on cost. Its rounds grow in length whatever the budget, and each starts from the best
//! plan, so a run that is stopped early has the result of a whole cooling.

mod affinity;
mod chain;
mod eviction;
mod group;
mod moves;
mod partition;
mod rebuild;
mod restarts;
mod round;
mod start;
mod sweep;
mod tuning;
mod weights;

use self::affinity::Affinities;
use self::chain::Chain;
use self::partition::can_share_by_machine;
use self::restarts::Restarts;
use self::round::Round;
use self::weights::Weights;
use super::one_machine;
use super::priced::Prover;
use crate::construct::{dispatch_by_tardiness_cost, wrap_families};
use crate::control::{Engine, Rounds, Worker};
use crate::model::{Cost, NO_COST, Plan, Term};

pub struct SequenceSearch {
    /// If set, full rounds start from this. A plan that has drifted from the earlier one seldom finds back.
    anchor: Option<Plan>,
    /// Where the search for a valid plan begins, and where it stands.
    start: Plan,
    seeking: Vec<Chain>,
    weights: Weights,
    affinities: Affinities,
    restarts: Restarts,
    /// The prover is built from the first valid plan.
    awaits_prover: bool,
    prover: Option<Prover>,
}

impl Engine for SequenceSearch {
    fn run(&mut self, worker: &mut Worker) {
        self.find_valid_plan(worker);
        if self.awaits_prover && worker.poll() {
            if worker.instance.machine_count() == 1 && worker.instance.features.setups {
                // The bound's horizon, grid and first steps all follow from the best plan.
                let (seconds, restarts) =
                    (tuning::BEFORE_THE_PROVER * worker.remaining(), self.restarts);
                worker.within(seconds, |worker| self.improve(worker, &mut None));
                self.restarts = restarts;
            }
            self.awaits_prover = !worker.poll();
            self.prover = (!self.awaits_prover).then(|| Prover::new(worker)).flatten();
        }
        let mut prover = self.prover.take();
        self.improve(worker, &mut prover);
        self.prover = prover;
    }
}

impl SequenceSearch {
    /// Goes on from the best plan, or from `first` if there is none. That may be invalid.
    pub fn new(worker: &mut Worker, first: &Plan) -> Option<Self> {
        let (instance, best) = (worker.instance, worker.best_plan());
        if instance.caps.is_empty() {
            wrap_families(worker);
            let effort = worker.remaining() * worker.threads() as f64 / instance.job_count() as f64;
            let is_hasty = effort < tuning::EFFORT_FOR_SOFT_STOPS;
            let share =
                if is_hasty { tuning::HASTY_TUNING_SHARE } else { tuning::DISPATCH_TUNING_SHARE };
            worker.within(tuning::DISPATCH_SHARE * worker.remaining(), |worker| {
                dispatch_by_tardiness_cost(worker, share);
            });
        }
        let is_small = instance.job_count() <= tuning::MOST_JOBS_FOR_ANCHOR;
        let anchor = (is_small && instance.goal.counts(Term::ChangedJobs)).then(|| first.clone());
        let plain = Self::without_bounds(worker, best.as_ref().unwrap_or(first))?;
        Some(Self { anchor, awaits_prover: true, ..plain })
    }

    /// `None` if the time is over.
    pub fn without_bounds(worker: &mut Worker, start: &Plan) -> Option<Self> {
        let instance = worker.instance;
        let weights = worker.poll().then(|| Weights::new(instance, start))?;
        Some(Self {
            anchor: None,
            start: start.clone(),
            seeking: Vec::new(),
            affinities: Affinities::new(instance),
            restarts: Restarts::new(instance.job_count(), weights.is_smooth(instance)),
            weights,
            awaits_prover: false,
            prover: None,
        })
    }

    fn find_valid_plan(&mut self, worker: &mut Worker) {
        let (instance, mut chains) = (worker.instance, std::mem::take(&mut self.seeking));
        let first = tuning::FIRST_VALIDITY_ROUND * instance.job_count() as f64;
        let mut rounds = Rounds::doubling(worker, first, tuning::LONGEST_VALIDITY_ROUND);
        while worker.best() == NO_COST
            && let Some(seconds) = rounds.next(worker)
        {
            worker.within(seconds, |worker| {
                let round = Round::for_validity(worker, &self.weights, threads_per_chain(worker));
                if chains.is_empty() {
                    chains.push(Chain::new(instance, &self.start, self.weights.clone(), &round));
                }
                self.anneal(worker, &mut chains, &round);
            });
        }
        if worker.best() == NO_COST {
            self.seeking = chains;
        }
    }

    fn improve(&mut self, worker: &mut Worker, prover: &mut Option<Prover>) {
        if one_machine::suits(worker.instance) {
            return search_one_machine(worker, prover);
        }
        while let Some(plan) = worker.best_plan().filter(|_| worker.poll()) {
            let (began, before, heat) = (worker.now(), worker.best(), self.restarts.heat);
            let plan = self.anchor.as_ref().filter(|_| heat == 1.0).unwrap_or(&plan);
            // The time after the last round is not lost if beams can use it.
            let remaining =
                if do_beams_lead(worker, prover) { f64::INFINITY } else { worker.remaining() };
            let reached = worker.within(self.restarts.seconds(remaining), |worker| {
                self.run_round(worker, plan, heat, prover)
            });
            self.restarts.advance(reached < before);
            if do_beams_lead(worker, prover)
                && let Some(prover) = prover
            {
                let seconds = tuning::BEAMS_BETWEEN_ROUNDS * (worker.now() - began);
                worker.within(seconds, |worker| prover.improve_on_two_threads(worker));
            }
        }
    }

    /// Returns the least cost that it reached.
    fn run_round(
        &self,
        worker: &mut Worker,
        plan: &Plan,
        heat: f64,
        prover: &mut Option<Prover>,
    ) -> Cost {
        let round = Round::new(worker, &self.weights, threads_per_chain(worker), heat);
        let mut chains = vec![Chain::new(worker.instance, plan, self.weights.clone(), &round)];
        beside_the_prover(worker, prover, |worker| self.anneal(worker, &mut chains, &round));
        chains.iter().map(|chain| chain.reached).min().unwrap_or(NO_COST)
    }

    /// One chain that the threads share, or one for each.
    fn anneal(&self, worker: &mut Worker, chains: &mut Vec<Chain>, round: &Round) {
        if threads_per_chain(worker) == worker.threads() {
            return chains[0].anneal(worker, &self.affinities, round);
        }
        chains.resize(worker.threads(), chains[0].clone());
        worker.fork(chains, |worker, chain| chain.anneal(worker, &self.affinities, round));
    }
}

fn search_one_machine(worker: &mut Worker, prover: &mut Option<Prover>) {
    if let Some(plan) = worker.best_plan() {
        beside_the_prover(worker, prover, |worker| one_machine::search(worker, &plan));
    }
}

/// Runs `search` for the worker's slice, at first with one thread less.
fn beside_the_prover(
    worker: &mut Worker,
    prover: &mut Option<Prover>,
    mut search: impl FnMut(&mut Worker),
) {
    if let Some(prover) = prover.as_mut().filter(|prover| !prover.is_done()) {
        let share = match (worker.instance.machine_count(), gap(worker) > tuning::WIDE_GAP) {
            (1, _) => 1.0,
            (_, false) => tuning::PROVER_SHARE,
            (_, true) => tuning::PROVER_SHARE_IF_WIDE,
        };
        worker.within(share * worker.remaining(), |worker| {
            worker.alongside(|worker| prover.improve(worker), &mut search);
        });
    }
    if worker.poll() {
        search(worker);
    }
}

fn do_beams_lead(worker: &Worker, prover: &Option<Prover>) -> bool {
    gap(worker) < tuning::WIDEST_GAP_FOR_BEAMS
        && prover.as_ref().is_some_and(|prover| prover.wants_two_threads(worker))
}

fn gap(worker: &Worker) -> f64 {
    1.0 - worker.bound() as f64 / worker.best() as f64
}

fn threads_per_chain(worker: &Worker) -> usize {
    let instance = worker.instance;
    let most_for_rivals = if can_share_by_machine(instance.machine_count(), worker.threads()) {
        tuning::MOST_JOBS_FOR_RIVAL_CHAINS
    } else {
        tuning::MOST_JOBS_FOR_RIVALS_ON_FEW_MACHINES
    };
    if instance.job_count() > most_for_rivals { worker.threads() } else { 1 }
}
