//! The price of exchanging two blocks of jobs, either of which may be empty.
//!
//! Jobs that shift as a whole have a cost that is convex in the shift, so their pressure gives a
//! floor. Only an exchange whose floor is within the limit is timed job by job. Where the cost is
//! not convex, as at a stop without a marker, the floor may refuse a good exchange; a price that is
//! returned is always exact.

use std::ops::Range;

use super::timing::After;
use super::{Line, STOP, Slot};
use crate::model::{NEVER, Time};

/// A line that is being timed anew, and the change in its value so far.
#[derive(Clone, Copy)]
struct Cursor {
    after: After,
    change: f64,
}

impl Cursor {
    /// Whether the jobs after `slot` would differ from now by a shift alone.
    #[inline(always)]
    fn rejoins(&self, slot: &Slot) -> bool {
        (self.after.family, self.after.last) == (slot.after.family, slot.after.last)
    }
}

impl Line<'_> {
    /// The change in value if these blocks trade places, unless that is above `limit`. `first` ends
    /// before `second` starts. Adds the number of jobs that it timed, beyond a few, to `steps`.
    #[inline]
    pub fn price_within(
        &self,
        first: Range<usize>,
        second: Range<usize>,
        limit: f64,
        steps: &mut usize,
    ) -> Option<f64> {
        let start = Cursor { after: self.slots[first.start].after, change: 0.0 };
        let (between, rest) = (first.end..second.start, second.end);
        let mut cursor = self.skim_block(start, second.clone());
        cursor = self.skim(cursor, between.clone());
        cursor = self.skim_block(cursor, first.clone());
        if self.floor_of_rest(cursor, rest) > limit {
            return None;
        }
        *steps += second.end - first.start;
        cursor = self.time(start, second);
        cursor = self.time_until_unchanged(cursor, between);
        cursor = self.time(cursor, first);
        self.price_of_rest(cursor, rest, limit, steps)
    }

    /// As `price_within`, for a block of this line and one of `other`.
    #[inline]
    pub fn price_between(
        &self,
        own: Range<usize>,
        other: &Self,
        theirs: Range<usize>,
        limit: f64,
        steps: &mut usize,
    ) -> Option<f64> {
        let here = self.time_guests(own.start, other.at(theirs.clone()))?;
        let there = other.time_guests(theirs.start, self.at(own.clone()))?;
        let floor_there = other.floor_of_rest(there, theirs.end);
        if self.floor_of_rest(here, own.end) + floor_there > limit {
            return None;
        }
        let change = self.price_of_rest(here, own.end, limit - floor_there, steps)?;
        Some(change + other.price_of_rest(there, theirs.end, limit - change, steps)?)
    }

    /// The shortest block of `other` from `start` on, of `shortest` to `longest` jobs, whose exchange
    /// with `own` has a floor within `limit`. `other` may be this line, away from `own`.
    #[inline(always)]
    pub fn find_counterpart(
        &self,
        own: Range<usize>,
        other: &Self,
        start: usize,
        (shortest, longest): (usize, usize),
        limit: f64,
    ) -> Option<Range<usize>> {
        let mut here = Cursor { after: self.slots[own.start].after, change: 0.0 };
        let there = other.time_guests(start, self.at(own.clone()))?;
        let last = other.len().min(start + longest);
        for end in start..=last {
            if end >= start + shortest
                && self.floor_of_rest(here, own.end) + other.floor_of_rest(there, end) <= limit
            {
                return Some(start..end);
            }
            let slot = other.slots.get(end + 1).filter(|slot| end < last && slot.item != STOP)?;
            let duration = Some(self.timer.duration(slot.item)).filter(|&time| time < NEVER)?;
            let step = self.timer.run(slot.item, duration, here.after);
            here = Cursor { after: step.after, change: here.change + step.value - slot.value };
        }
        None
    }

    /// The change in value without these jobs.
    pub fn price_of_removal(&self, jobs: Range<usize>, steps: &mut usize) -> f64 {
        let saved: f64 = self.at(jobs.clone()).iter().map(|slot| slot.value).sum();
        let vacated = Cursor { after: self.slots[jobs.start].after, change: -saved };
        self.price_of_rest(vacated, jobs.end, f64::INFINITY, steps).unwrap_or(f64::INFINITY)
    }

    /// The least price within `limit` of adding `job` at one of `positions`, and that position.
    pub fn best_insertion(
        &self,
        job: u32,
        positions: Range<usize>,
        mut limit: f64,
        steps: &mut usize,
    ) -> Option<(f64, usize)> {
        let duration = Some(self.timer.duration(job)).filter(|&time| time < NEVER)?;
        let mut best = None;
        *steps += 2 * positions.len();
        for position in positions {
            let step = self.timer.run(job, duration, self.slots[position].after);
            let cursor = Cursor { after: step.after, change: step.value };
            if self.floor_of_rest(cursor, position) <= limit
                && let Some(price) = self.price_of_rest(cursor, position, limit, steps)
            {
                (limit, best) = (price, Some((price, position)));
            }
        }
        best
    }

    /// Whether there is no marker between these two places.
    #[inline]
    pub fn is_one_window(&self, one: usize, other: usize) -> bool {
        self.slots[one].window == self.slots[other].window
    }

    /// Another line's jobs, run from `position` on. `None` if one cannot run here.
    #[inline(always)]
    fn time_guests(&self, position: usize, guests: &[Slot]) -> Option<Cursor> {
        let mut cursor = Cursor { after: self.slots[position].after, change: 0.0 };
        for guest in guests {
            let duration = Some(self.timer.duration(guest.item)).filter(|&time| time < NEVER)?;
            let step = self.timer.run(guest.item, duration, cursor.after);
            cursor = Cursor { after: step.after, change: cursor.change + step.value - guest.value };
        }
        Some(cursor)
    }

    #[inline(always)]
    fn advance(&self, cursor: Cursor, slot: &Slot) -> Cursor {
        let step = self.step(slot, cursor.after);
        Cursor { after: step.after, change: cursor.change + step.value - slot.value }
    }

    #[inline(always)]
    fn time(&self, cursor: Cursor, positions: Range<usize>) -> Cursor {
        self.at(positions).iter().fold(cursor, |cursor, slot| self.advance(cursor, slot))
    }

    fn time_until_unchanged(&self, mut cursor: Cursor, positions: Range<usize>) -> Cursor {
        for slot in self.at(positions.clone()) {
            cursor = self.advance(cursor, slot);
            if cursor.after == slot.after {
                return Cursor { after: self.slots[positions.end].after, ..cursor };
            }
        }
        cursor
    }

    /// A floor under `time` for a block that has moved.
    #[inline(always)]
    fn skim_block(&self, mut cursor: Cursor, positions: Range<usize>) -> Cursor {
        let slots = self.at(positions);
        for (done, slot) in slots.iter().enumerate() {
            cursor = self.advance(cursor, slot);
            let left = slots.len() - 1 - done;
            if left > 1 && slot.slack.followers as usize >= left && cursor.rejoins(slot) {
                return self.shifted(
                    cursor,
                    cursor.after.free - slot.after.free,
                    slot,
                    &slots[slots.len() - 1],
                );
            }
        }
        cursor
    }

    /// A floor under `time` for the slots between two blocks.
    #[inline(always)]
    fn skim(&self, cursor: Cursor, positions: Range<usize>) -> Cursor {
        let (before, last) = (&self.slots[positions.start], &self.slots[positions.end]);
        let Cursor { after: After { free, family, .. }, change } = cursor;
        if positions.is_empty() {
            cursor
        } else if before.window != last.window {
            if positions.len() <= 2 {
                return self.time(cursor, positions);
            }
            let floor = self.floor_from(positions.start, free, family);
            Cursor { after: last.after, change: change + floor }
        } else if before.slack.followers as usize >= positions.len() && before.slack.leads_to_job()
        {
            let (longer, cost) = self.changeover_after(before, family);
            let delay = before.slack.passed_on(free - before.after.free + longer);
            self.shifted(Cursor { change: change + cost, ..cursor }, delay, before, last)
        } else {
            self.time_until_unchanged(cursor, positions)
        }
    }

    /// The slots after `slot`, up to `last`, shift by `delay`.
    #[inline(always)]
    fn shifted(&self, cursor: Cursor, delay: Time, slot: &Slot, last: &Slot) -> Cursor {
        let After { family, last: last_job, free, .. } = last.after;
        let change = delay as f64 * (slot.slack.slope() - last.slack.slope());
        Cursor {
            after: After { free: free + delay, family, last: last_job, ..cursor.after },
            change: cursor.change + change - self.timer.windfall(delay),
        }
    }

    #[inline(always)]
    fn floor_of_rest(&self, cursor: Cursor, position: usize) -> f64 {
        cursor.change + self.floor_from(position, cursor.after.free, cursor.after.family)
    }

    fn price_of_rest(
        &self,
        mut cursor: Cursor,
        position: usize,
        limit: f64,
        steps: &mut usize,
    ) -> Option<f64> {
        for slot in &self.slots[position + 1..] {
            cursor = self.advance(cursor, slot);
            *steps += 1;
            if cursor.after == slot.after {
                return Some(cursor.change).filter(|&change| change <= limit);
            }
            let delay = cursor.after.free - slot.after.free;
            if cursor.rejoins(slot)
                && cursor.change + slot.slack.cost(delay) - self.timer.windfall(delay) > limit
            {
                return None;
            }
        }
        if let Some(open_end) = self.slots.last().filter(|_| self.is_part) {
            cursor.change += open_end.slack.cost(cursor.after.free - open_end.after.free);
        }
        Some(cursor.change).filter(|&change| change <= limit)
    }
}
