//! A list of sizes that finds its first one within a limit, as a tree of minima.

use crate::model::{NEVER, Time};

pub struct FirstFit {
    minima: Vec<Time>,
    leaves: usize,
}

impl FirstFit {
    pub fn new(sizes: impl ExactSizeIterator<Item = Time>) -> Self {
        let leaves = sizes.len().next_power_of_two();
        let mut minima = vec![NEVER; leaves];
        minima.extend(sizes);
        minima.resize(2 * leaves, NEVER);
        for node in (1..leaves).rev() {
            minima[node] = minima[2 * node].min(minima[2 * node + 1]);
        }
        Self { minima, leaves }
    }

    pub fn least(&self) -> Time {
        self.minima[1]
    }

    pub fn holds(&self, index: usize) -> bool {
        self.minima[self.leaves + index] < NEVER
    }

    pub fn first(&self, limit: Time) -> Option<usize> {
        let limit = limit.min(NEVER - 1);
        if self.least() > limit {
            return None;
        }
        let mut node = 1;
        while node < self.leaves {
            node = 2 * node + usize::from(self.minima[2 * node] > limit);
        }
        Some(node - self.leaves)
    }

    pub fn take_first(&mut self, limit: Time) -> Option<usize> {
        self.first(limit).inspect(|&index| self.remove(index))
    }

    pub fn remove(&mut self, index: usize) {
        let mut node = self.leaves + index;
        self.minima[node] = NEVER;
        while node > 1 {
            node /= 2;
            self.minima[node] = self.minima[2 * node].min(self.minima[2 * node + 1]);
        }
    }
}
