//! A Lagrangian bound for any sum of job costs and changeover times, and for makespan.
//!
//! "Each job runs once" is replaced by a price on each job, and every machine then takes its most
//! profitable path through time and families. This is the state-space relaxation of Abdul-Razaq and
//! Potts (1988), with the interchange rule of Tanaka, Fujikuma and Araki (2009).

mod cost_to_go;
mod frame;
mod network;
mod order;
mod relaxation;
mod shortlist;
mod sweep;
mod tables;
mod timeline;
mod trace;

pub use self::cost_to_go::CostToGo;
use self::frame::Frame;
use self::relaxation::Relaxation;
use crate::bounds::common::{Ascent, Dual, Round};
use crate::bounds::tuning::{CERTIFIED_GAIN, PATH_REFRESH, PATH_STEP, SIZE_OFFSET};
use crate::control::Worker;
use crate::model::{NEVER, Objective, Time};

pub struct PathPrices {
    relaxation: Relaxation,
    ascent: Ascent,
    round: Option<Round>,
    /// The last value that was put to the proof.
    certified: f64,
    horizon: Time,
}

impl PathPrices {
    /// Starts from `prices`, for a best plan that ends at `end`. `None` if the budget is too small.
    pub fn new(worker: &mut Worker, end: Time, mut prices: Vec<f64>) -> Option<Self> {
        let instance = worker.instance;
        let frame = Frame::new(worker, end)?;
        let horizon = frame.horizon;
        let relaxation = Relaxation::new(instance, frame);
        worker.spend(60 * instance.job_count() * relaxation.machines.len());
        prices.iter_mut().filter(|price| !price.is_finite()).for_each(|price| *price = 0.0);
        relaxation.project(&mut prices);
        let mut gap = (worker.best() - worker.bound()) as f64;
        if instance.objective == Objective::Makespan {
            gap *= prices.iter().sum::<f64>() / worker.best() as f64;
        }
        let sizes = (0..prices.len()).map(|job| instance.shortest_duration(job));
        let sizes: Vec<f64> =
            sizes.map(|size| if size < NEVER { size as f64 } else { 0.0 }).collect();
        let mean = sizes.iter().sum::<f64>() / sizes.len() as f64;
        let step = PATH_STEP * gap / sizes.len() as f64;
        let step_sizes =
            sizes.iter().map(|size| step * (SIZE_OFFSET + size / mean).sqrt()).collect();
        Some(Self {
            relaxation,
            ascent: Ascent::new(prices, step_sizes),
            round: None,
            certified: 0.0,
            horizon,
        })
    }

    /// The value at the best prices.
    pub fn value(&self) -> f64 {
        self.ascent.value
    }

    /// Goes on with the current round of ascent, or begins one of `steps` steps. Returns whether
    /// it ended before the worker's slice did.
    pub fn improve(&mut self, worker: &mut Worker, steps: usize) -> bool {
        self.certify_gain(worker, CERTIFIED_GAIN);
        let round = self.round.take();
        let round = round.unwrap_or_else(|| self.ascent.begin_resumable(steps, PATH_REFRESH));
        self.round = self.ascent.resume(worker, &mut self.relaxation, round);
        if self.round.is_none() {
            self.certify_gain(worker, 0.0);
        }
        self.round.is_none()
    }

    /// Proves the value of the best prices, if that closes more than this share of the gap.
    fn certify_gain(&mut self, worker: &mut Worker, share: f64) {
        let (value, proven) = (self.ascent.value, (worker.bound() as f64).max(self.certified));
        if value - proven > share * (worker.best() as f64 - proven) {
            self.certified = value;
            self.relaxation.certify(worker, &self.ascent.prices, value);
        }
    }

    /// At the best prices, for schedules that are better than the best. `None` if the run has ended.
    pub fn cost_to_go(&mut self, worker: &mut Worker) -> Option<CostToGo> {
        let is_makespan = worker.instance.objective == Objective::Makespan;
        let limit = if is_makespan { worker.best() - 1 } else { self.horizon };
        let (prices, mut profits) = (self.ascent.prices.clone(), Vec::new());
        let total = self.relaxation.exact_value(worker, &prices, limit, Some(&mut profits))?;
        let error = 2.0 * total.magnitude * total.roundings as f64 * f64::EPSILON;
        Some(CostToGo { prices, error, horizon: limit, profits })
    }
}
