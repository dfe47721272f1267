//! What bounds of every kind build on.

pub mod fluid;
mod grid;
mod job_cost;
pub mod simd;
mod subgradient;

pub use grid::Grid;
pub use job_cost::JobCost;
pub use subgradient::{Ascent, Dual, Round};

use crate::model::Cost;

/// Above every cost, with room left to add one.
pub const HIGHEST_BOUND: Cost = 1 << 62;

/// The least whole number that a value computed in floating point may stand for. `magnitude`
/// bounds the sum of its terms' sizes, and `steps` how many roundings one term went through.
pub fn safe_ceiling(value: f64, magnitude: f64, steps: usize) -> Cost {
    let error = magnitude * (steps + 16) as f64 * f64::EPSILON;
    // `max` also turns NaN into 0.
    ((value - error).ceil().max(0.0) as Cost).min(HIGHEST_BOUND)
}
