//! How long and how hot each round is.
//!
//! Full rounds grow in length, whatever the budget. One that finds nothing better is followed by
//! shorter and cooler ones, which stay near the best plan.

use super::tuning;

#[derive(Clone, Copy)]
pub struct Restarts {
    /// Seconds of a full round, now and at most.
    length: f64,
    longest: f64,
    /// Of the next round; 1 for a full one.
    pub heat: f64,
}

impl Restarts {
    pub fn new(jobs: usize, is_smooth: bool) -> Self {
        let jobs = jobs as f64;
        let length = tuning::FIRST_ROUND * jobs.min(tuning::FIRST_ROUND_JOBS)
            + tuning::LEAST_FIRST_ROUND * jobs;
        let if_smooth = if is_smooth { tuning::LONGEST_SMOOTH_ROUND * jobs } else { f64::INFINITY };
        Self {
            length,
            longest: (tuning::LONGEST_ROUND.min(if_smooth) * jobs).max(length),
            heat: 1.0,
        }
    }

    /// Of the next round. The last one takes all that are `remaining`.
    pub fn seconds(&self, remaining: f64) -> f64 {
        let length = if self.heat < 1.0 { tuning::COOL_ROUND * self.length } else { self.length };
        if remaining < tuning::LAST_ROUND_STRETCH * length { f64::INFINITY } else { length }
    }

    /// After a round, which may have found a better plan.
    pub fn advance(&mut self, has_improved: bool) {
        let was_full = self.heat == 1.0;
        if !has_improved {
            self.heat *= tuning::HEAT_AFTER_FAILURE;
        }
        if (was_full && has_improved) || self.heat < tuning::LEAST_HEAT {
            (self.heat, self.length) =
                (1.0, (self.length * tuning::ROUND_GROWTH).min(self.longest));
        }
    }
}
