//! First schedules for jobs that are linked or share resources.

mod builder;
mod dispatch;
mod late_tail;
mod rule;
mod warm_start;

pub use dispatch::dispatch;
pub use late_tail::with_late_jobs_last;
pub use rule::Rule;
pub use warm_start::{follow, follow_rows};
