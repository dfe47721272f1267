//! One module for each method.

mod completion;
mod conflicts;
mod cooling;
pub mod exact;
mod late;
mod loads;
mod makespan;
mod one_machine;
pub mod priced;
pub mod published;
pub mod routed;
mod sequence;

pub use completion::CompletionSearch;
pub use conflicts::resolve_conflicts;
pub use late::LateSearch;
pub use loads::LoadSearch;
pub use makespan::MakespanSearch;
pub use sequence::SequenceSearch;
