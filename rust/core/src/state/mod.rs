//! Incremental evaluators: solutions that price a change without being evaluated again.
//!
//! In debug builds, every applied change is checked against a full evaluation.

mod line;
mod loads;
mod packing;
pub mod routed;
mod space;
mod track;

pub use line::{Line, Rates, Tally};
pub use loads::Loads;
pub use packing::{Bin, Item, Packing};
pub use space::{Space, most_spaces, spaces_until};
pub use track::Track;
