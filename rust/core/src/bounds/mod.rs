//! Lower bounds, their prices, and proofs that there is no schedule.

mod ascent;
mod completion;
mod conflict;
mod congestion;
mod crowding;
mod fluid;
mod grid;
mod instant;
mod knapsack;
mod machine_prices;
mod market;
mod paths;
mod punctuality;
mod rent;
mod simd;
mod time_prices;
mod valuation;

pub use ascent::Ascent;
pub use completion::CompletionPrices;
pub use conflict::{earliest_ends, find_conflict};
pub use congestion::congestion_prices;
pub use crowding::{Crowding, cardinality_bound};
pub use grid::Grid;
pub use instant::instant_bound;
pub use knapsack::{Entry, Knapsack};
pub use machine_prices::machine_prices;
pub use market::{Basket, Market, distinct_spaces};
pub use punctuality::PunctualityPrices;
pub use time_prices::TimePrices;

use crate::model::Cost;

/// The least whole number that a value computed in floating point may stand for. `magnitude`
/// bounds the sum of its terms' sizes, and `steps` how many roundings one term went through.
fn safe_ceiling(value: f64, magnitude: f64, steps: usize) -> Cost {
    let error = magnitude * (steps + 16) as f64 * f64::EPSILON;
    // `max` also turns NaN into 0.
    ((value - error).ceil().max(0.0) as Cost).min(1 << 62)
}
