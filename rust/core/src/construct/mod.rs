//! First schedules by priority rules, and the repair of earlier ones.

mod backlog;
mod builder;
mod dispatch;
mod late_tail;
mod picking;
mod repair;

pub use dispatch::{Draft, dispatch};
pub use late_tail::with_late_jobs_last;
pub use picking::let_machines_pick;
pub use repair::{EarlierRow, as_given, repair};
