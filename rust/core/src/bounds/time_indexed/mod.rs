//! A Lagrangian bound for any sum of job costs and changeover times, and for makespan.
//!
//! "Each job runs once" is replaced by a price on each job, and every machine then takes its most
//! profitable path through time and families. This is the state-space relaxation of Abdul-Razaq and
//! Potts (1988), with the interchange rule of Tanaka, Fujikuma and Araki (2009). With changeovers on
//! several machines, `cuts` tightens it.

mod cost_to_go;
mod cuts;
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
use self::relaxation::PathDual;
use crate::bounds::common::{Ascent, Dual, Round};
use crate::bounds::tuning::{
    CAUTIOUS_FROM, CAUTIOUS_PACE, CAUTIOUS_REPEATS, CERTIFIED_GAIN, CUT_STEP, LEAST_PROOF_INTERVAL,
    MOMENTUM, PATH_REFRESH, PATH_STEP, PROOF_SPACING, SIZE_OFFSET,
};
use crate::control::Worker;
use crate::model::{NEVER, Objective, Time};

pub struct PathPrices {
    relaxation: PathDual,
    ascent: Ascent,
    round: Option<Round>,
    /// The steps between two sweeps of the whole network, and their momentum.
    pace: (usize, f64),
    /// The last value that was put to the proof.
    certified: f64,
    /// What that took.
    proof_seconds: f64,
    horizon: Time,
}

impl PathPrices {
    /// Starts from `prices`, for a best plan that ends at `end`. `None` if the budget is too small.
    pub fn new(worker: &mut Worker, end: Time, mut prices: Vec<f64>) -> Option<Self> {
        let instance = worker.instance;
        let frame = Frame::new(worker, end)?;
        let horizon = frame.horizon;
        let mut relaxation = PathDual::new(instance, frame);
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
        let excess = sizes.len() as f64 / CAUTIOUS_FROM.0;
        let (mut step, mut pace) = (PATH_STEP * gap / sizes.len() as f64, (PATH_REFRESH, MOMENTUM));
        if excess > 1.0 {
            (step, pace) = (step / excess.powf(CAUTIOUS_FROM.1), CAUTIOUS_PACE);
            let copies = relaxation.machines.iter().map(|machine| machine.timeline.copies).max()?;
            relaxation.steepest = CAUTIOUS_REPEATS * copies as f64;
        }
        let mut step_sizes: Vec<f64> =
            sizes.iter().map(|size| step * (SIZE_OFFSET + size / mean).sqrt()).collect();
        prices.resize(relaxation.price_count(), 0.0);
        step_sizes.resize(prices.len(), CUT_STEP * step);
        Some(Self {
            relaxation,
            ascent: Ascent::new(prices, step_sizes),
            round: None,
            pace,
            certified: 0.0,
            proof_seconds: 0.0,
            horizon,
        })
    }

    /// The value at the best prices.
    pub fn value(&self) -> f64 {
        self.ascent.value
    }

    /// Goes on with the current round of ascent, or begins one of `steps` steps. Returns whether
    /// it has ended.
    pub fn improve(&mut self, worker: &mut Worker, steps: usize) -> bool {
        let round = self.round.take();
        let round = round.unwrap_or_else(|| self.ascent.begin_resumable(steps, self.pace));
        let seconds = self.seconds_until_proof(worker);
        self.round = worker
            .within(seconds, |worker| self.ascent.resume(worker, &mut self.relaxation, round));
        self.certify_gain(worker, if self.round.is_none() { 0.0 } else { CERTIFIED_GAIN });
        self.round.is_none()
    }

    /// Proofs are dear. They come at intervals, and one just before the slice ends.
    fn seconds_until_proof(&self, worker: &Worker) -> f64 {
        let (interval, reserve) =
            (PROOF_SPACING.0 * self.proof_seconds, PROOF_SPACING.1 * self.proof_seconds);
        let left = worker.remaining();
        if left > 2.0 * reserve {
            (left - reserve).min(interval.max(LEAST_PROOF_INTERVAL))
        } else {
            left
        }
    }

    /// Proves the value of the best prices, if that closes more than this share of the gap.
    fn certify_gain(&mut self, worker: &mut Worker, share: f64) {
        let (value, proven) = (self.ascent.value, (worker.bound() as f64).max(self.certified));
        if value - proven > share * (worker.best() as f64 - proven) {
            self.certified = value;
            let began = worker.now();
            self.relaxation.certify(worker, &self.ascent.prices, value);
            worker.poll();
            self.proof_seconds = worker.now() - began;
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
