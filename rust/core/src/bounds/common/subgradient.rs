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

impl Ascent {
    pub fn new(prices: Vec<f64>, step_sizes: Vec<f64>) -> Self {
        Self { prices, value: f64::NEG_INFINITY, step_sizes, last_step: LAST_STEP }
    }

    /// Climbs until `steps` steps are done, the slice ends or the value passes `enough`.
    pub fn round(&mut self, worker: &mut Worker, dual: &mut impl Dual, steps: usize, enough: f64) {
        let (mut current, mut centre) = (self.prices.clone(), self.prices.clone());
        let (mut gradient, mut direction) = (vec![0.0; current.len()], vec![0.0; current.len()]);
        let (began, length) = (worker.now(), worker.remaining());
        let (mut first, mut early, mut averaged, mut done) = (0.0, 0.0, 0.0, 0);
        self.value = f64::NEG_INFINITY;
        for step in 0..steps {
            let fresh = step == STEPS_TO_SETTLE || step % STEPS_BETWEEN_REFRESHES == 0;
            let mut value = if fresh {
                self.evaluate_accurately(worker, dual, &current, &mut gradient)
            } else {
                dual.evaluate(worker, &current, &mut gradient)
            };
            if value > enough && !fresh {
                value = self.evaluate_accurately(worker, dual, &current, &mut gradient);
            }
            if value > enough {
                return;
            }
            if !worker.spend(3 * current.len()) {
                break;
            }
            let progress = (step as f64 / steps as f64).max((worker.now() - began) / length);
            let shrink = self.last_step.powf(progress);
            for (k, price) in current.iter_mut().enumerate() {
                direction[k] = MOMENTUM * direction[k] + (1.0 - MOMENTUM) * gradient[k];
                *price += shrink * self.step_sizes[k] * direction[k];
            }
            dual.project(&mut current);
            if step == 0 {
                first = value;
            } else if step == STEPS_TO_SETTLE {
                early = value;
            } else if fresh && progress < EARLY_PHASE {
                early += 0.5 * (value - early);
            } else if progress > AVERAGING_FROM {
                // The steps circle the optimum; their centre is closer to it than any of them.
                averaged += 1.0;
                centre
                    .iter_mut()
                    .zip(&current)
                    .for_each(|(mean, price)| *mean += (price - *mean) / averaged);
            }
            done = step;
        }
        if averaged > 0.0 && worker.stop().is_none() {
            dual.project(&mut centre);
            self.evaluate_accurately(worker, dual, &centre, &mut gradient);
        }
        if done > STEPS_TO_SETTLE {
            self.resize_steps(first, early);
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
