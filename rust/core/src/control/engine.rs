//! What every search and every lasting bound looks like to the loop that gives it time.

use super::Worker;

/// A method that keeps its state between turns. Its constructor returns `None` if it does not suit
/// the instance, and has a slice as long as the engine's whole budget.
///
/// `Worker::budget`, `elapsed` and `progress` are the engine's own clock, over all its turns.
pub trait Engine: Send {
    /// Takes one turn: works until the worker's slice ends, and offers it plans and bounds. Other
    /// engines may have found a better plan since the last turn, and the threads may be fewer.
    fn run(&mut self, worker: &mut Worker);

    /// True once more time would not help.
    fn is_done(&self) -> bool {
        false
    }
}
