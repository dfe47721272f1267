//! Scheduling on machines that are not always available.
//!
//! Each module depends only on those before it in this order: [`model`], [`control`], [`state`],
//! [`construct`], [`bounds`], [`search`], [`solve`].

pub mod bounds;
pub mod construct;
pub mod control;
pub mod model;
pub mod search;
pub mod solve;
pub mod state;

pub fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|value| value.parse().ok()).unwrap_or(default)
}
