//! Schedules of jobs that are linked or share resources.

mod graph;
mod network;
mod prices;
mod rates;
mod shop;
mod slice;
mod timetable;
mod units;

pub use graph::{Graph, Node};
pub use network::Network;
pub use prices::Prices;
pub use rates::Rates;
pub use shop::{Choice, Shop};
pub use slice::{Cursor, Slice};
pub use timetable::{Score, Timetable};
pub use units::Units;
