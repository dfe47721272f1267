//! One module for each method.

pub mod completion;
mod cooling;
pub mod exact;
mod haggle;
pub mod published;
