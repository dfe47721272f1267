//! Rounds of growing length, so that a search is good whenever it is stopped.
//!
//! A search that spreads one run over the whole budget has little to show until the end. With
//! rounds, the last finished one is never far behind the clock, and the last of all still gets most
//! of the time.

use std::f64::consts::SQRT_2;

use super::Worker;

/// How many times longer a round is than the one before, unless another is asked for.
const GROWTH: f64 = 5.0;
/// The seconds that each round is charged, so that empty rounds end under an iteration limit too.
const OVERHEAD: f64 = 1e-5;
/// A round may be this many times the longest, so that no short one is left over.
const LAST_STRETCH: f64 = 1.5;

pub struct Rounds {
    shortest: f64,
    growth: f64,
    longest: f64,
}

impl Rounds {
    /// No round is shorter than `shortest` seconds, unless it is the last.
    pub fn new(shortest: f64) -> Self {
        Self::growing(shortest, GROWTH)
    }

    pub fn growing(shortest: f64, growth: f64) -> Self {
        Self { shortest: shortest.max(1e-4), growth, longest: f64::INFINITY }
    }

    /// For one turn of a search that goes on from round to round, and so needs no long last one. They
    /// double from about `first` seconds up to `share` of the budget.
    pub fn doubling(worker: &Worker, first: f64, share: f64) -> Self {
        let longest = (share * worker.budget()).max(first);
        Self { longest, ..Self::growing(worker.elapsed().clamp(first, longest) / SQRT_2, 2.0) }
    }

    /// The next round's seconds; `None` once the worker's slice or the run is over.
    pub fn next(&mut self, worker: &mut Worker) -> Option<f64> {
        worker.spend_seconds(OVERHEAD);
        if !worker.poll() {
            return None;
        }
        let mut length = worker.remaining().min(f64::MAX);
        while length / self.growth >= self.shortest {
            length /= self.growth;
        }
        if length > LAST_STRETCH * self.longest {
            length = self.longest;
        }
        self.shortest = length * self.growth.sqrt();
        Some(length)
    }
}
