//! Incremental evaluators: solutions that price a change without being evaluated again.
//!
//! In debug builds, every applied change is checked against a full evaluation.

mod line;
mod loads;
mod packing;
pub mod routed;
mod space;
mod surcharge;
mod track;
mod window_order;

pub use line::{Layout, Line, Ramp, Rates, STOP, Standing};
pub use loads::Loads;
pub use packing::{Bin, Item, Packing};
pub use space::{Space, most_spaces, spaces_until};
pub use surcharge::Surcharges;
pub use track::Track;
pub use window_order::WindowOrder;
