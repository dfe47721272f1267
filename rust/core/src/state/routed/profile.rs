//! The free units of some resources over time.
//!
//! Resources that are needed together share one word: each has a field for its free units, and a guard
//! bit above it that a subtraction clears if they run short. One test then covers them all.

use crate::model::Time;

/// A search for room that has passed so many segments skips to as many before the last booking, so that
/// a long past costs nothing.
const MOST_SEGMENTS: usize = 256;

/// What is free from `time` until the next segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Segment {
    time: Time,
    free: u64,
}

#[derive(Clone, Debug)]
pub struct Profile {
    /// Neighbours differ, and the last only ends the list.
    segments: Vec<Segment>,
    guards: u64,
    last_booked: usize,
}

impl Profile {
    pub fn new(counts: u64, guards: u64) -> Self {
        let segments = [Time::MIN, Time::MAX].map(|time| Segment { time, free: counts | guards });
        Self { segments: segments.into(), guards, last_booked: 0 }
    }

    pub fn clear(&mut self) {
        self.segments.drain(1..self.segments.len() - 1);
        self.last_booked = 0;
    }

    /// Whether there are `units` when nothing is booked.
    pub fn has(&self, units: u64) -> bool {
        units & self.guards == 0 && self.covers(self.segments[0], units)
    }

    #[inline]
    fn covers(&self, segment: Segment, units: u64) -> bool {
        segment.free.wrapping_sub(units) & self.guards == self.guards
    }

    #[inline]
    fn locate(&self, time: Time) -> usize {
        self.segments.partition_point(|segment| segment.time <= time) - 1
    }

    /// `from` if `units` are free until `until`; otherwise the next time from which they are for
    /// `length`. Adds the segments that it looks at to `work`.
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
        while self.segments[index].time < until {
            index += 1;
            if !self.covers(self.segments[index - 1], units) {
                if index > first + MOST_SEGMENTS && index + MOST_SEGMENTS < self.last_booked {
                    let recent = (self.last_booked - MOST_SEGMENTS).min(self.segments.len() - 2);
                    (skipped, index) = (recent.saturating_sub(index), recent.max(index));
                }
                from = self.segments[index].time;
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
        let segments = &mut self.segments;
        if segments[first].time < from {
            first += 1;
            segments.insert(first, Segment { time: from, free: segments[first - 1].free });
        }
        let mut next = first;
        while segments[next].time < until {
            segments[next].free = segments[next].free.wrapping_add(change);
            debug_assert_eq!(segments[next].free & self.guards, self.guards);
            next += 1;
        }
        let free = segments[next - 1].free;
        if segments[next].time > until {
            segments.insert(next, Segment { time: until, free: free.wrapping_sub(change) });
        } else if segments[next].free == free {
            segments.remove(next);
        }
        if segments[first].free == segments[first - 1].free {
            segments.remove(first);
        }
        first
    }
}
