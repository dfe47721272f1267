//! Scheduling on machines that are not always available.
//!
//! Each module depends only on those before it in this order: [`model`], [`replan`], [`control`], [`state`],
//! [`construct`], [`simplify`], [`bounds`], [`search`], [`solve`].

pub mod bounds;
pub mod construct;
pub mod control;
pub mod model;
pub mod replan;
pub mod search;
pub mod simplify;
pub mod solve;
pub mod state;
