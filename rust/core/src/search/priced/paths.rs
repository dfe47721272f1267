//! Rounds of ascent on the jobs' prices and, on one machine, ever wider beams that follow them.

use super::beam::Beam;
use super::tuning::{
    BEAM_SHARE, BEAM_SHARE_WITH_SETUPS, FIRST_WIDTH, LAST_BEAM_SHARE, LEAST_GAIN,
    MOST_JOBS_FOR_TWO_THREADS, MOST_STATES, ROUND_STEPS, ROUNDS_IN_VAIN, SHARED_TURN, WIDENING,
};
use crate::bounds::{CostToGo, PathPrices};
use crate::control::Worker;
use crate::model::{Instance, Objective};

pub struct Paths {
    pricing: Pricing,
    beams: Beams,
    /// The seconds that the beams are owed.
    owed: f64,
    /// With changeovers on one machine, beams find far better plans than annealing does.
    beams_lead: bool,
}

impl Paths {
    pub fn new(instance: &Instance, prices: PathPrices) -> Self {
        let has_beam =
            instance.machine_count() == 1 && instance.objective != Objective::WeightedLate;
        let pricing = Pricing {
            prices,
            steps: ROUND_STEPS.0,
            is_in_round: false,
            value: f64::NEG_INFINITY,
            rounds_in_vain: 0,
        };
        let beams = Beams { width: has_beam.then_some(FIRST_WIDTH), current: None, began: 0.0 };
        let beams_lead =
            instance.features.setups && instance.job_count() <= MOST_JOBS_FOR_TWO_THREADS;
        Self { pricing, beams, owed: 0.0, beams_lead }
    }

    pub fn is_done(&self) -> bool {
        self.pricing.is_done() && self.beams.width.is_none()
    }

    pub fn wants_two_threads(&self) -> bool {
        self.beams_lead
            && self.beams.width.is_some()
            && self.pricing.value.is_finite()
            && !self.pricing.is_done()
    }

    pub fn take_a_turn(&mut self, worker: &mut Worker) {
        let began = worker.now();
        let has_beam = self.beams.current.is_some();
        let is_beams_turn =
            self.beams.width.is_some() && (has_beam || self.owed > 0.0 || self.pricing.is_done());
        let Self { pricing, beams, .. } = self;
        if is_beams_turn && !pricing.is_in_round {
            beams.prepare(worker, &mut pricing.prices);
            beams.advance(worker);
            worker.poll();
            self.owed -= worker.now() - began;
        } else {
            pricing.ascend(worker);
            worker.poll();
            let share =
                if worker.instance.features.setups { BEAM_SHARE_WITH_SETUPS } else { BEAM_SHARE };
            self.owed += share * (worker.now() - began);
        }
    }

    /// For a worker with several threads.
    pub fn take_a_shared_turn(&mut self, worker: &mut Worker) {
        let Self { pricing, beams, .. } = self;
        beams.prepare(worker, &mut pricing.prices);
        let ascend = |worker: &mut Worker| {
            while !pricing.is_done() && worker.poll() {
                pricing.ascend(worker);
            }
        };
        worker
            .within(SHARED_TURN, |worker| worker.alongside(ascend, |worker| beams.advance(worker)));
        self.owed = 0.0;
    }
}

struct Pricing {
    prices: PathPrices,
    steps: usize,
    is_in_round: bool,
    /// After the last round.
    value: f64,
    rounds_in_vain: usize,
}

impl Pricing {
    fn is_done(&self) -> bool {
        self.rounds_in_vain >= ROUNDS_IN_VAIN
    }

    fn ascend(&mut self, worker: &mut Worker) {
        self.is_in_round = !self.prices.improve(worker, self.steps);
        if !self.is_in_round {
            let (value, gap) = (self.prices.value(), worker.best() as f64 - self.prices.value());
            self.rounds_in_vain += usize::from(value - self.value <= LEAST_GAIN * gap.abs());
            (self.value, self.steps) = (value, (2 * self.steps).min(ROUND_STEPS.1));
        }
    }
}

struct Beams {
    /// Of the current or next beam, if one is worth running.
    width: Option<usize>,
    current: Option<(Beam, CostToGo)>,
    /// When that began.
    began: f64,
}

impl Beams {
    /// Starts a beam at these prices, unless one is under way.
    fn prepare(&mut self, worker: &mut Worker, prices: &mut PathPrices) {
        if let Some(width) = self.width.filter(|_| self.current.is_none()) {
            self.began = worker.now();
            let guide = prices.cost_to_go(worker);
            self.current = guide.map(|guide| (Beam::new(worker, &guide, width), guide));
            self.width = self.current.is_some().then_some(width);
        }
    }

    fn advance(&mut self, worker: &mut Worker) {
        let Some(((beam, guide), width)) = self.current.as_mut().zip(self.width) else { return };
        if let Some(was_exact) = beam.advance(worker, guide) {
            let widest = MOST_STATES / worker.instance.job_count();
            let next = self.width_after(worker, width).min(widest);
            self.width = (!was_exact && width < widest).then_some(next);
            self.current = None;
        }
    }

    /// A beam that does not end has nothing to show, so the last one is fitted to the time left.
    fn width_after(&self, worker: &Worker, width: usize) -> usize {
        let time_left = worker.budget() - worker.elapsed();
        let affordable = LAST_BEAM_SHARE * time_left / (worker.now() - self.began).max(1e-9);
        let widening = if affordable < 2.0 * WIDENING { affordable } else { WIDENING };
        ((widening * width as f64) as usize).max(FIRST_WIDTH)
    }
}
