//! Bounds on any sum over the jobs, whatever the shop's features.

mod time_prices;

pub use time_prices::TimePrices;
