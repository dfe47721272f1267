//! Bounds on Σ wC.

mod job_prices;

pub use job_prices::CompletionPrices;
