//! One module for each method.

mod choice;
mod completion;
mod cooling;
pub mod exact;
mod late;
mod makespan;
mod one_machine;
pub mod priced;
pub mod published;
pub mod routed;
pub mod sequence;
mod tuning;

pub use choice::improve;
