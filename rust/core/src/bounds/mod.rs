//! Lower bounds, their prices, and proofs that there is no schedule.
//!
//! `instant` and `conflict` serve every objective. The others are Lagrangian bounds, in a folder
//! for each objective; a *price* is a Lagrange multiplier. `common` and `windows` hold their tools.

mod any_sum;
mod changeovers;
mod common;
mod completion;
mod conflict;
mod instant;
mod late;
mod makespan;
mod orders;
pub mod routed;
mod terms;
mod time_indexed;
mod tuning;
mod windows;

pub use any_sum::TimePrices;
pub(crate) use common::safe_ceiling;
pub use common::{Ascent, Grid, JobCost};
pub use completion::CompletionPrices;
pub use conflict::{earliest_ends, find_conflict};
pub use instant::instant_bound;
pub use late::{LatePrices, fluid_late_prices};
pub use makespan::{PackingBound, cardinality_bound, machine_prices};
pub use orders::OrderPrices;
pub use terms::term_bounds;
pub use time_indexed::{CostToGo, PathPrices};
pub use windows::{Entry, Knapsack, Subproblems, Workspace, distinct_spaces};
