//! The lower bounds of the general engine, and the plans that their prices lead to.
//!
//! Quick bounds come first. Then time gets prices, with fluid jobs. From those each job gets a
//! price, and each machine a best path. On one machine, ever wider beams follow those paths.

mod beam;
mod level;
mod regret;
mod reordering;
mod tuning;

use self::beam::Beam;
use self::tuning::{
    BEAM_SHARE, FIRST_WIDTH, LEAST_GAIN, MACHINE_PRICES_SHARE, MOST_STATES, ROUND_STEPS,
    ROUNDS_IN_VAIN, WIDENING,
};
use crate::bounds::{
    CostToGo, PathPrices, TimePrices, cardinality_bound, fluid_late_prices, machine_prices,
};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Objective, Time};

pub struct Prover {
    stage: Stage,
    /// Of the plan that it started from.
    end: Time,
}

enum Stage {
    Fluid(TimePrices),
    /// The jobs' first prices.
    Priced(Vec<f64>),
    Paths(Box<Paths>),
    Done,
}

impl Prover {
    /// Proves the quick bounds. `None` without a valid plan. Not to be called inside `fork`.
    pub fn new(worker: &mut Worker) -> Option<Self> {
        let instance = worker.instance;
        let end = worker.best_plan()?.rows(instance).map(|row| row.end).max()?;
        let mut prices = vec![0.0; instance.job_count()];
        if instance.objective == Objective::Makespan {
            worker.prove(cardinality_bound(instance));
            let rates = worker.within(MACHINE_PRICES_SHARE * worker.budget(), machine_prices);
            prices = cheapest_work(instance, &rates);
        } else if instance.objective == Objective::WeightedLate {
            prices = fluid_late_prices(worker);
        }
        let stage = TimePrices::new(worker, end).map_or(Stage::Priced(prices), Stage::Fluid);
        Some(Self { stage, end })
    }

    /// Proves bounds and offers plans until the worker's slice ends, or it is done. Uses one thread.
    pub fn improve(&mut self, worker: &mut Worker) {
        while !self.is_done() && worker.poll() {
            match &mut self.stage {
                Stage::Fluid(fluid) => {
                    fluid.improve(worker);
                    if fluid.is_done() {
                        self.stage = Stage::Priced(fluid.job_prices());
                    }
                }
                Stage::Priced(prices) => {
                    let paths = PathPrices::new(worker, self.end, std::mem::take(prices));
                    let paths = paths.map(|prices| Box::new(Paths::new(worker.instance, prices)));
                    self.stage = paths.map_or(Stage::Done, Stage::Paths);
                }
                Stage::Paths(paths) if paths.is_done() => self.stage = Stage::Done,
                Stage::Paths(paths) => paths.take_a_turn(worker),
                Stage::Done => {}
            }
        }
    }

    /// True once more time would not help.
    pub fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }
}

/// Each job's least duration times the rate of its machine.
fn cheapest_work(instance: &Instance, rates: &[f64]) -> Vec<f64> {
    let kinds = instance.machine_kinds();
    let cheapest = |job: usize| {
        let durations = kinds.iter().map(|kind| (instance.duration(job, kind.0), rates[kind.0]));
        let costs = durations.filter(|own| own.0 < NEVER).map(|own| own.0 as f64 * own.1);
        costs.fold(f64::INFINITY, f64::min)
    };
    (0..instance.job_count()).map(cheapest).collect()
}

/// Rounds of ascent on the jobs' prices and beams, in turns.
struct Paths {
    prices: PathPrices,
    steps: usize,
    is_ascending: bool,
    /// After the last round.
    value: f64,
    rounds_in_vain: usize,
    /// Of the next beam, if one is worth running.
    width: Option<usize>,
    beam: Option<(Beam, CostToGo)>,
    /// The seconds that the beams are owed.
    owed: f64,
}

impl Paths {
    fn new(instance: &Instance, prices: PathPrices) -> Self {
        let has_beam =
            instance.machine_count() == 1 && instance.objective != Objective::WeightedLate;
        let width = has_beam.then_some(FIRST_WIDTH);
        Self {
            prices,
            steps: ROUND_STEPS.0,
            is_ascending: false,
            value: f64::NEG_INFINITY,
            rounds_in_vain: 0,
            width,
            beam: None,
            owed: 0.0,
        }
    }

    fn is_done(&self) -> bool {
        self.rounds_in_vain >= ROUNDS_IN_VAIN && self.width.is_none()
    }

    fn take_a_turn(&mut self, worker: &mut Worker) {
        let began = worker.now();
        let beams_turn =
            self.beam.is_some() || self.owed > 0.0 || self.rounds_in_vain >= ROUNDS_IN_VAIN;
        if let Some(width) = self.width.filter(|_| beams_turn && !self.is_ascending) {
            self.search(worker, width);
            worker.poll();
            self.owed -= worker.now() - began;
        } else {
            self.ascend(worker);
            worker.poll();
            self.owed += BEAM_SHARE * (worker.now() - began);
        }
    }

    fn ascend(&mut self, worker: &mut Worker) {
        self.is_ascending = !self.prices.improve(worker, self.steps);
        if !self.is_ascending {
            let (value, gap) = (self.prices.value(), worker.best() as f64 - self.prices.value());
            self.rounds_in_vain += usize::from(value - self.value <= LEAST_GAIN * gap.abs());
            (self.value, self.steps) = (value, (2 * self.steps).min(ROUND_STEPS.1));
        }
    }

    fn search(&mut self, worker: &mut Worker, width: usize) {
        if self.beam.is_none() {
            let guide = self.prices.cost_to_go(worker);
            self.beam = guide.map(|guide| (Beam::new(worker, &guide, width), guide));
        }
        let Some((beam, guide)) = &mut self.beam else {
            self.width = None;
            return;
        };
        if let Some(was_exact) = beam.advance(worker, guide) {
            let widest = MOST_STATES / worker.instance.job_count();
            self.width = (!was_exact && width < widest).then(|| widest.min(WIDENING * width));
            self.beam = None;
        }
    }
}
