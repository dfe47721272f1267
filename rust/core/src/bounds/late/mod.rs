//! Bounds on Σ wU: the fluid one, whose prices start the one over paths through time.

mod fluid;
mod job_prices;
mod paths;

pub use fluid::fluid_late_prices;
pub use job_prices::LatePrices;
