//! Maximises a Lagrangian dual by the subgradient method (Held, Wolfe and Crowder, 1974).
//!
//! Steps have momentum and shrink geometrically over a round, whose last prices are averaged. Each
//! round sizes the next one's steps by how far its own made the value dip.

use crate::bounds::tuning::{
    AVERAGING_FROM, EARLY_PHASE, LAST_STEP, LEAST_LAST_STEP, MOMENTUM, STEP_CHANGE,
    STEPS_BETWEEN_REFRESHES, STEPS_TO_SETTLE, WANTED_DIP,
};
use crate::control::Worker;

/// A concave function of prices, each of whose values bounds the optimum.
pub trait Dual {
    /// The value at `prices`, with a subgradient. Reports its own work.
    fn evaluate(&mut self, worker: &mut Worker, prices: &[f64], gradient: &mut [f64]) -> f64;

    /// Makes `evaluate` accurate around `prices`; it may drift too high as they move away.
    fn refresh(&mut self, _worker: &mut Worker, _prices: &[f64]) {}

    /// Moves prices back to where they are allowed.
    fn project(&self, prices: &mut [f64]);
}

#[derive(Clone)]
pub struct Ascent {
    /// The best so far, and their value.
    pub prices: Vec<f64>,
    pub value: f64,
    /// The first step of each price in the next round.
    pub step_sizes: Vec<f64>,
    /// The next round's last step as a share of its first.
    last_step: f64,
}

/// The state of one round of steps.
#[derive(Default)]
pub struct Round {
    current: Vec<f64>,
    /// The mean of the last `averaged` prices.
    centre: Vec<f64>,
    averaged: f64,
    gradient: Vec<f64>,
    direction: Vec<f64>,
    /// The value at the start, and while the steps were long.
    first: f64,
    early: f64,
    step: usize,
    steps: usize,
    refresh: usize,
    momentum: f64,
    enough: f64,
}

impl Round {
    fn is_fresh(&self) -> bool {
        self.step == STEPS_TO_SETTLE || self.step.is_multiple_of(self.refresh)
    }
}

impl Ascent {
    pub fn new(prices: Vec<f64>, step_sizes: Vec<f64>) -> Self {
        Self { prices, value: f64::NEG_INFINITY, step_sizes, last_step: LAST_STEP }
    }

    /// Climbs until `steps` steps are done, the slice ends or the value passes `enough`.
    pub fn round(&mut self, worker: &mut Worker, dual: &mut impl Dual, steps: usize, enough: f64) {
        let mut round = self.begin(steps, enough);
        let (began, length) = (worker.now(), worker.remaining());
        while round.step < steps {
            let Some(value) = self.evaluate(worker, dual, &mut round) else { return };
            if !worker.spend(3 * self.prices.len()) {
                break;
            }
            self.advance(dual, &mut round, value, (worker.now() - began) / length);
        }
        self.finish(worker, dual, round);
    }

    /// A round that may span several slices, with an accurate evaluation every `refresh` steps.
    pub fn begin_resumable(&mut self, steps: usize, (refresh, momentum): (usize, f64)) -> Round {
        Round { refresh, momentum, ..self.begin(steps, f64::INFINITY) }
    }

    /// Goes on with `round`, and hands it back if the slice ends first.
    pub fn resume(
        &mut self,
        worker: &mut Worker,
        dual: &mut impl Dual,
        mut round: Round,
    ) -> Option<Round> {
        while round.step < round.steps {
            let value = self.evaluate(worker, dual, &mut round)?;
            self.advance(dual, &mut round, value, 0.0);
            if !worker.spend(3 * self.prices.len()) {
                return Some(round);
            }
        }
        self.finish(worker, dual, round);
        None
    }

    fn begin(&mut self, steps: usize, enough: f64) -> Round {
        self.value = f64::NEG_INFINITY;
        Round {
            current: self.prices.clone(),
            centre: self.prices.clone(),
            gradient: vec![0.0; self.prices.len()],
            direction: vec![0.0; self.prices.len()],
            steps,
            refresh: STEPS_BETWEEN_REFRESHES,
            momentum: MOMENTUM,
            enough,
            ..Round::default()
        }
    }

    /// The value at the round's prices; `None` once it is enough.
    fn evaluate(
        &mut self,
        worker: &mut Worker,
        dual: &mut impl Dual,
        round: &mut Round,
    ) -> Option<f64> {
        if !round.is_fresh() {
            let value = dual.evaluate(worker, &round.current, &mut round.gradient);
            if value <= round.enough {
                return Some(value);
            }
        }
        let value = self.evaluate_accurately(worker, dual, &round.current, &mut round.gradient);
        if value > round.enough { None } else { Some(value) }
    }

    /// Takes a step, when `time_used` of the round's time has passed.
    fn advance(&self, dual: &impl Dual, round: &mut Round, value: f64, time_used: f64) {
        let progress = (round.step as f64 / round.steps as f64).max(time_used);
        let shrink = self.last_step.powf(progress);
        for (k, price) in round.current.iter_mut().enumerate() {
            round.direction[k] =
                round.momentum * round.direction[k] + (1.0 - round.momentum) * round.gradient[k];
            *price += shrink * self.step_sizes[k] * round.direction[k];
        }
        dual.project(&mut round.current);
        if round.step == 0 {
            round.first = value;
        } else if round.step == STEPS_TO_SETTLE {
            round.early = value;
        } else if round.is_fresh() && progress < EARLY_PHASE {
            round.early += 0.5 * (value - round.early);
        } else if progress > AVERAGING_FROM {
            // The steps circle the optimum; their centre is closer to it than any of them.
            round.averaged += 1.0;
            let means = round.centre.iter_mut().zip(&round.current);
            means.for_each(|(mean, price)| *mean += (price - *mean) / round.averaged);
        }
        round.step += 1;
    }

    fn finish(&mut self, worker: &mut Worker, dual: &mut impl Dual, mut round: Round) {
        if round.averaged > 0.0 && worker.stop().is_none() {
            dual.project(&mut round.centre);
            self.evaluate_accurately(worker, dual, &round.centre, &mut round.gradient);
        }
        if round.step > STEPS_TO_SETTLE + 1 {
            self.resize_steps(round.first, round.early);
        }
    }

    /// Long steps cost a few times what the round gains while they last; far more is waste.
    fn resize_steps(&mut self, first: f64, early: f64) {
        let factor = (WANTED_DIP * (self.value - first) / (self.value - early).max(1e-300))
            .clamp(STEP_CHANGE.0, STEP_CHANGE.1);
        self.last_step = (self.last_step / factor).clamp(LEAST_LAST_STEP * LAST_STEP, LAST_STEP);
        self.step_sizes.iter_mut().for_each(|size| *size *= factor);
    }

    /// Evaluates accurately, and keeps the prices if they are the best.
    fn evaluate_accurately(
        &mut self,
        worker: &mut Worker,
        dual: &mut impl Dual,
        prices: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        dual.refresh(worker, prices);
        let value = dual.evaluate(worker, prices, gradient);
        if value > self.value {
            self.value = value;
            self.prices.copy_from_slice(prices);
        }
        value
    }
}
