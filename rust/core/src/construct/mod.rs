//! First schedules by priority rules, and the repair of earlier ones.

mod backlog;
mod builder;
mod dispatch;
mod late_tail;
mod latest_start;
mod repair;
mod rolling_insertion;
pub mod routed;
mod tardiness_cost;
mod tuning;
mod wrap_families;

pub use dispatch::{Draft, dispatch};
pub use late_tail::with_late_jobs_last;
pub use latest_start::dispatch_by_latest_start;
pub use repair::{EarlierRow, as_given, repair};
pub use rolling_insertion::insert_on_rolling_horizon;
pub use tardiness_cost::dispatch_by_tardiness_cost;
pub use wrap_families::wrap_families;
