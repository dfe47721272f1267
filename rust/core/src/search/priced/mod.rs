//! The lower bounds of the general engine, and the plans that their prices lead to.
//!
//! Quick bounds come first. Then time gets prices, with fluid jobs or whole ones. From those each
//! job gets a price, and each machine a best path. On one machine, ever wider beams follow those paths.

mod beam;
mod level;
mod paths;
mod regret;
mod reordering;
mod tuning;

use self::paths::Paths;
use self::tuning::{MACHINE_PRICES_SHARE, WHOLE_JOBS_SHARE};
use crate::bounds::{
    JobCost, OrderPrices, PathPrices, TimePrices, cardinality_bound, fluid_late_prices,
    machine_prices,
};
use crate::control::{Engine, Worker};
use crate::model::{Instance, Measures, NEVER, Objective, Time};

pub struct Prover {
    stage: Stage,
    /// Of the plan that it started from.
    end: Time,
}

enum Stage {
    Fluid(TimePrices),
    Whole(Box<OrderPrices>),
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
        let whole = whole_jobs(worker).map(|prices| Stage::Whole(Box::new(prices)));
        let stage = whole.or_else(|| TimePrices::new(worker, end).map(Stage::Fluid));
        let stage = stage.unwrap_or(Stage::Priced(prices));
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
                Stage::Whole(whole) => {
                    whole.run(worker);
                    if whole.is_done() {
                        self.stage = Stage::Priced(whole.job_prices());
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

    /// Runs beams beside the ascent, as long as that is a better use of a second thread than annealing.
    pub fn improve_on_two_threads(&mut self, worker: &mut Worker) {
        while self.wants_two_threads(worker)
            && let Stage::Paths(paths) = &mut self.stage
            && worker.poll()
        {
            paths.take_a_shared_turn(worker);
        }
    }

    /// Whether `improve_on_two_threads` has anything to do.
    pub fn wants_two_threads(&self, worker: &Worker) -> bool {
        worker.threads() > 1
            && matches!(&self.stage, Stage::Paths(paths) if paths.wants_two_threads())
    }

    /// True once more time would not help.
    pub fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }
}

/// Slight tardiness hangs on small differences of time, which fluid jobs blur. But only those count
/// changeovers, and on one machine the paths need no better start.
fn whole_jobs(worker: &mut Worker) -> Option<OrderPrices> {
    let (instance, seconds) = (worker.instance, WHOLE_JOBS_SHARE * worker.budget());
    let late_by_itself = |job: usize| {
        let duration = instance.shortest_duration(job) as f64;
        JobCost::of(instance, job).tardiness * duration
    };
    let suits = instance.machine_count() > 1
        && !instance.features.setups
        && (worker.best() as f64) < (0..instance.job_count()).map(late_by_itself).sum();
    suits.then(|| OrderPrices::new(worker, instance, &Measures::default(), seconds))?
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
