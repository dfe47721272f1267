//! What is to be scheduled, and what a schedule is.

mod admission;
pub mod bit_set;
mod calendar;
mod downtime;
mod earlier;
mod goal;
mod instance;
mod joint_calendars;
mod lists;
mod objective;
mod part;
mod pausing;
mod reason;
mod routing;
mod schedule;
mod setups;
mod term_ranges;
mod verification;

pub use admission::{InstanceData, Refusal};
pub use calendar::{Calendar, Window};
pub use downtime::{Downtime, Periodic};
pub use earlier::{EarlierPlan, NO_JOB};
pub use goal::{Cap, Goal, Measures, Term};
pub use instance::{Features, Instance, Job, Pin, ratio_key};
pub use joint_calendars::JointCalendars;
pub use lists::Lists;
pub use objective::Objective;
pub use reason::{Reason, ReasonKind};
pub use routing::{
    Demand, Link, Linked, Maintenance, Need, Routing, RoutingData, ServiceDue, Share,
};
pub use schedule::{Holder, Plan, Row, Service, Span, Use};
pub use setups::SetupData;

pub type Time = i64;
pub type Cost = i64;

/// Later than any real time, yet a few of them add up without overflow.
pub const NEVER: Time = 1 << 60;
/// Above the cost of any schedule.
pub const NO_COST: Cost = i64::MAX;
