//! Raises a Lagrangian bound: subgradient steps with momentum, shrinking over a round of known length.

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

/// A round's last step as a share of its first.
const LAST_STEP: f64 = 0.02;
const MOMENTUM: f64 = 0.9;

/// Improves `prices` until `rounds` steps are done, the slice ends or the value passes `enough`.
/// `first_steps` are the sizes of the first moves of each price. Returns the value at the new prices.
pub fn ascend(
    worker: &mut Worker,
    dual: &mut impl Dual,
    prices: &mut [f64],
    first_steps: &[f64],
    steps: usize,
    enough: f64,
) -> f64 {
    let momentum = crate::tune("MOM", MOMENTUM);
    let refresh = crate::tune("REFRESH", 40.0) as usize;
    let last_step = crate::tune("LAST", LAST_STEP);
    let (mut current, mut average) = (prices.to_vec(), prices.to_vec());
    let (mut gradient, mut direction) = (vec![0.0; prices.len()], vec![0.0; prices.len()]);
    let (mut best, mut averaged) = (f64::NEG_INFINITY, 0.0);
    let (began, length) = (worker.now(), worker.remaining());
    for step in 0..steps {
        let fresh = step % refresh == 0;
        if fresh {
            dual.refresh(worker, &current);
        }
        let mut value = dual.evaluate(worker, &current, &mut gradient);
        if value > enough && !fresh {
            dual.refresh(worker, &current);
            value = dual.evaluate(worker, &current, &mut gradient);
        }
        if value > best && (fresh || value > enough) {
            best = value;
            prices.copy_from_slice(&current);
        }
        if value > enough {
            return value;
        }
        if !worker.spend(3 * prices.len()) {
            break;
        }
        let progress = (step as f64 / steps as f64).max((worker.now() - began) / length);
        let shrink = last_step.powf(progress);
        for (k, price) in current.iter_mut().enumerate() {
            direction[k] = momentum * direction[k] + (1.0 - momentum) * gradient[k];
            *price += shrink * first_steps[k] * direction[k];
        }
        dual.project(&mut current);
        // The steps circle the optimum; their centre is closer to it than any of them.
        if progress > 0.85 {
            averaged += 1.0;
            average.iter_mut().zip(&current).for_each(|(mean, price)| *mean += (price - *mean) / averaged);
        }
    }
    if averaged > 0.0 && worker.stop().is_none() {
        dual.project(&mut average);
        dual.refresh(worker, &average);
        let value = dual.evaluate(worker, &average, &mut gradient);
        if value > best {
            best = value;
            prices.copy_from_slice(&average);
        }
    }
    best
}
