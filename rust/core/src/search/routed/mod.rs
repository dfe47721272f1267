//! The engines for instances with a routing.

mod anneal;
mod entry_order;
mod evolution;
pub mod exact;
mod learning;
mod order_sequence;
mod population;
mod record;
mod rules;
mod tabu;
mod tuning;

pub use anneal::Annealing;
pub use entry_order::EntryOrder;
pub use evolution::Evolution;
pub use learning::ClauseLearning;
pub use order_sequence::OrderSequence;
pub use record::{Record, offer};
pub use rules::tune_rules;
pub use tabu::TabuSearch;
