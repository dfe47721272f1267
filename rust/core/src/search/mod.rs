//! One module for each method.

pub mod exact;
pub mod published;
