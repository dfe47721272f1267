//! First schedules by priority rules, and the repair of earlier ones.

mod builder;
mod dispatch;
mod late_tail;
mod repair;

pub use dispatch::{Draft, dispatch};
pub use late_tail::with_late_jobs_last;
pub use repair::{EarlierRow, as_given, repair};
