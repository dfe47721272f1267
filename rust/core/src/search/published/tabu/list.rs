//! The short-term memory, and the choice of the best admissible neighbour.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::model::{Cost, NO_COST};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListSize {
    Fixed(usize),
    /// √n
    Root,
    /// From 1.5√n, within √n and 2√n, changed once in this many iterations.
    Adaptive(usize),
}

/// First in, first out, with look-ups in constant time.
pub struct TabuList {
    queue: VecDeque<u64>,
    counts: FxHashMap<u64, u32>,
    size: usize,
    limits: (usize, usize),
    period: usize,
    /// The iterations of this period so far, and whether one of them improved.
    age: (usize, bool),
}

impl TabuList {
    pub fn new(rule: ListSize, jobs: usize) -> Self {
        let roots = |times: f64| (times * (jobs as f64).sqrt()).round() as usize;
        let (size, limits, period) = match rule {
            ListSize::Fixed(size) => (size, (size, size), 1),
            ListSize::Root => (roots(1.0), (roots(1.0), roots(1.0)), 1),
            ListSize::Adaptive(period) => (roots(1.5), (roots(1.0), roots(2.0)), period),
        };
        let (queue, counts) = Default::default();
        Self { queue, counts, size, limits, period, age: (0, false) }
    }

    #[inline]
    pub fn contains(&self, key: u64) -> bool {
        self.counts.contains_key(&key)
    }

    /// `contains` for many keys. Most are ruled out by one look at a table of the listed keys' last bits.
    pub fn contains_each(&self, keys: &[u64]) -> Vec<bool> {
        const SLOTS: usize = 1 << 12;
        if keys.len() < self.queue.len() + SLOTS / 16 {
            return keys.iter().map(|&key| self.contains(key)).collect();
        }
        let mut used = [false; SLOTS];
        self.queue.iter().for_each(|&key| used[key as usize % SLOTS] = true);
        keys.iter().map(|&key| used[key as usize % SLOTS] && self.contains(key)).collect()
    }

    pub fn push(&mut self, key: u64) {
        self.queue.push_back(key);
        *self.counts.entry(key).or_default() += 1;
        self.trim();
    }

    /// Takes `key` off the list; false if it was not there.
    pub fn remove(&mut self, key: u64) -> bool {
        let listed = self.counts.remove(&key).is_some();
        if listed {
            self.queue.retain(|&other| other != key);
        }
        listed
    }

    pub fn len(&self) -> usize {
        self.queue.len()
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// False if there was nothing to forget.
    pub fn forget_oldest(&mut self) -> bool {
        let Some(key) = self.queue.pop_front() else { return false };
        if let Entry::Occupied(mut count) = self.counts.entry(key) {
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
        true
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        self.counts.clear();
    }

    /// Ends an iteration. The list grows after a period with a new best, and else shrinks.
    pub fn adapt(&mut self, improved: bool) {
        self.age = (self.age.0 + 1, self.age.1 || improved);
        if self.age.0 >= self.period {
            let size = if self.age.1 { self.size + 1 } else { self.size.saturating_sub(1) };
            self.size = size.clamp(self.limits.0, self.limits.1);
            self.age = (0, false);
            self.trim();
        }
    }

    fn trim(&mut self) {
        while self.queue.len() > self.size {
            self.forget_oldest();
        }
    }
}

/// The admissible candidate with the least score so far; of equals, the first.
pub struct Choice<'a, M> {
    list: &'a TabuList,
    /// A cost below this lifts the tabu.
    aspiration: Cost,
    score: Cost,
    pub chosen: Option<M>,
}

impl<'a, M: Copy> Choice<'a, M> {
    pub fn new(list: &'a TabuList, aspiration: Option<Cost>) -> Self {
        Self { list, aspiration: aspiration.unwrap_or(Cost::MIN), score: NO_COST, chosen: None }
    }

    /// `penalty` and `key` are worked out only for a candidate that could win.
    #[inline]
    pub fn consider(
        &mut self,
        candidate: M,
        cost: Cost,
        penalty: impl FnOnce() -> Cost,
        key: impl FnOnce() -> u64,
    ) {
        if cost < self.score {
            let score = cost.saturating_add(penalty()).min(NO_COST - 1);
            if score < self.score && (cost < self.aspiration || !self.list.contains(key())) {
                (self.score, self.chosen) = (score, Some(candidate));
            }
        }
    }
}
