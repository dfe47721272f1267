//! The free units of some resources over time.
//!
//! Resources that are needed together share one word: each has a field for its free units, and a guard
//! bit above it that a subtraction clears if they run short. One test then covers them all.

use crate::model::Time;

/// A search for room that has passed so many steps skips to as many before the last booking, so that
/// a long past costs nothing.
const MOST_STEPS: usize = 256;

/// What is free from `time` until the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Step {
    time: Time,
    free: u64,
}

#[derive(Clone, Debug)]
pub struct Profile {
    /// Neighbours differ, and the last only ends the list.
    steps: Vec<Step>,
    guards: u64,
    last_booked: usize,
}

impl Profile {
    pub fn new(counts: u64, guards: u64) -> Self {
        let steps = [Time::MIN, Time::MAX].map(|time| Step { time, free: counts | guards });
        Self { steps: steps.into(), guards, last_booked: 0 }
    }

    pub fn clear(&mut self) {
        self.steps.drain(1..self.steps.len() - 1);
        self.last_booked = 0;
    }

    /// Whether there are `units` when nothing is booked.
    pub fn has(&self, units: u64) -> bool {
        units & self.guards == 0 && self.covers(self.steps[0], units)
    }

    #[inline]
    fn covers(&self, step: Step, units: u64) -> bool {
        step.free.wrapping_sub(units) & self.guards == self.guards
    }

    #[inline]
    fn locate(&self, time: Time) -> usize {
        self.steps.partition_point(|step| step.time <= time) - 1
    }

    /// `from` if `units` are free until `until`; otherwise the next time from which they are for
    /// `length`. Adds the steps that it looks at to `work`.
    #[inline]
    pub fn first_room(
        &self,
        (mut from, mut until): (Time, Time),
        length: Time,
        units: u64,
        work: &mut usize,
    ) -> Time {
        let first = self.locate(from);
        let (mut index, mut skipped) = (first, 0);
        while self.steps[index].time < until {
            index += 1;
            if !self.covers(self.steps[index - 1], units) {
                if index > first + MOST_STEPS && index + MOST_STEPS < self.last_booked {
                    let recent = (self.last_booked - MOST_STEPS).min(self.steps.len() - 2);
                    (skipped, index) = (recent.saturating_sub(index), recent.max(index));
                }
                from = self.steps[index].time;
                until = from + length;
            }
        }
        *work += (index - first).saturating_sub(skipped);
        from
    }

    /// The units must be free.
    #[inline]
    pub fn take(&mut self, from: Time, until: Time, units: u64) {
        self.last_booked = self.add(from, until, units.wrapping_neg());
    }

    #[inline]
    pub fn give_back(&mut self, from: Time, until: Time, units: u64) {
        self.add(from, until, units);
    }

    fn add(&mut self, from: Time, until: Time, change: u64) -> usize {
        let mut first = self.locate(from);
        let steps = &mut self.steps;
        if steps[first].time < from {
            first += 1;
            steps.insert(first, Step { time: from, free: steps[first - 1].free });
        }
        let mut next = first;
        while steps[next].time < until {
            steps[next].free = steps[next].free.wrapping_add(change);
            debug_assert_eq!(steps[next].free & self.guards, self.guards);
            next += 1;
        }
        let free = steps[next - 1].free;
        if steps[next].time > until {
            steps.insert(next, Step { time: until, free: free.wrapping_sub(change) });
        } else if steps[next].free == free {
            steps.remove(next);
        }
        if steps[first].free == steps[first - 1].free {
            steps.remove(first);
        }
        first
    }
}
