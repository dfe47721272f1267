//! Learns which of a few options pays best for its work.

use crate::control::Random;
use crate::search::routed::tuning;

#[derive(Clone)]
pub struct Odds<const N: usize> {
    /// For each option, its recent rewards and the work that they took.
    records: [(f64, f64); N],
    last: usize,
}

impl<const N: usize> Odds<N> {
    pub fn new() -> Self {
        Self { records: [(1.0, 1.0); N], last: 0 }
    }

    /// Each of those that `applies` in proportion to its rewards for its work, and all now and then.
    pub fn draw(&mut self, random: &mut Random, applies: [bool; N]) -> usize {
        let rate = |option: usize| self.records[option].0 / self.records[option].1;
        let best =
            (0..N).filter(|&option| applies[option]).map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let weights: [f64; N] = std::array::from_fn(|option| {
            if applies[option] {
                (rate(option) / best).powi(2).max(tuning::LEAST_ODDS)
            } else {
                0.0
            }
        });
        let mut left = random.unit() * weights.iter().sum::<f64>();
        let drawn = weights.iter().position(|&weight| {
            left -= weight;
            left < 0.0
        });
        self.last = drawn.unwrap_or(0);
        self.last
    }

    /// The outcome of the last draw. `work` is about 1.
    pub fn learn(&mut self, reward: f64, work: f64) {
        let (rewards, total) = &mut self.records[self.last];
        (*rewards, *total) = (tuning::MEMORY * *rewards + reward, tuning::MEMORY * *total + work);
    }
}
