//! Bounds on Σ wC.

mod fluid_prices;
mod job_prices;

pub use job_prices::CompletionPrices;
