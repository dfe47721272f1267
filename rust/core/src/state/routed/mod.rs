//! Schedules of jobs that are linked or share resources.

mod shop;
mod timetable;
mod units;

pub use shop::{Choice, Shop};
pub use timetable::{Score, Timetable};
pub use units::Units;
