//! Schedules of instances with a routing.

mod graph;
mod needs;
mod network;
mod prices;
mod profile;
mod rates;
mod resources;
mod shop;
mod sink_tails;
mod slice;
mod stops;
mod timelines;
mod timetable;

pub use graph::{Graph, Node};
pub use network::Network;
pub use prices::Prices;
pub use rates::Rates;
pub use resources::{NOBODY, NOWHERE, Request, Resources};
pub use shop::{Choice, Shop};
pub use slice::{Cursor, Slice};
pub use stops::Stops;
pub use timelines::{MOST_GAPS, Ready, Slot, Timelines};
pub use timetable::{Score, Timetable};
