//! One module for each method.

pub mod completion;
mod cooling;
pub mod exact;
mod haggle;
pub mod late;
pub mod makespan;
pub mod sequence;
pub mod published;
