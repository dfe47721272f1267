//! Schedules built job by job, for instances with a routing.

mod builder;
mod dispatch;
mod gaps;
mod late_tail;
mod postpone;
mod rule;
mod warm_start;

pub use builder::{ANY_MACHINE, Builder};
pub use dispatch::{dispatch, first_schedule};
pub use gaps::with_late_orders_in_gaps;
pub use late_tail::with_late_jobs_last;
pub use postpone::postponed;
pub use rule::Rule;
pub use warm_start::follow_rows;
