//! What a delay would cost the rest of a line, as a convex function with at most three pieces.

use super::{Line, STOP, Slot};
use crate::model::{NEVER, Time};

/// Stands for the family of the next slot where that holds no job.
const MARKER: u32 = u32::MAX;
const NOTHING: u32 = u32::MAX - 1;

/// What it would do to the following slots if this one ended later, or earlier.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slack {
    /// A delay up to this changes nothing.
    wait: Time,
    /// Ending earlier by more than this gains no more.
    lead: Time,
    /// The cost of each unit in between and beyond.
    pressure: f64,
    /// A delay that passes `wait` by more than this runs into a stop or a deadline, at `penalty` a unit.
    pub room: Time,
    penalty: f64,
    /// The next job's changeover and family.
    setup: Time,
    family: u32,
    /// How many of the following slots move with this one.
    pub followers: u32,
}

impl Slack {
    pub const AT_THE_END: Self = Self {
        wait: 0,
        lead: 0,
        pressure: 0.0,
        room: NEVER,
        penalty: 0.0,
        setup: 0,
        family: NOTHING,
        followers: 0,
    };

    /// By how much the next slot moves.
    #[inline(always)]
    pub fn passed_on(&self, delay: Time) -> Time {
        (delay - self.wait).max(-self.lead)
    }

    #[inline(always)]
    pub fn cost(&self, delay: Time) -> f64 {
        let delay = self.passed_on(delay);
        let beyond = (delay - self.room).max(0) - (-self.room).max(0);
        delay as f64 * self.pressure + beyond as f64 * self.penalty
    }

    /// The cost of each unit of a very small delay.
    #[inline(always)]
    pub fn slope(&self) -> f64 {
        if self.wait == 0 { self.pressure } else { 0.0 }
    }

    /// For the last slot of a part, which must not point to a marker that the part lacks.
    pub fn close_off(&mut self) {
        if self.family == MARKER {
            self.family = NOTHING;
        }
    }

    #[inline(always)]
    pub fn leads_to_job(&self) -> bool {
        self.family < NOTHING
    }
}

impl Line<'_> {
    /// A floor under the change in value from `position` on, if the machine is free at `free` there,
    /// and set up for `family`.
    #[inline(always)]
    pub(super) fn floor_from(&self, position: usize, free: Time, family: u32) -> f64 {
        let (mut slot, mut floor) = (&self.slots[position], 0.0);
        let mut delay = free - slot.after.free;
        if slot.slack.family == MARKER {
            floor = slot.slack.cost(std::mem::take(&mut delay));
            slot = &self.slots[position + 1];
        }
        if slot.slack.leads_to_job() {
            let (longer, cost) = self.changeover_after(slot, family);
            delay += longer;
            floor += cost + slot.slack.cost(delay);
        }
        floor - self.timer.windfall(delay)
    }

    /// By how much the changeover into the job after `slot` grows if it is from `family`, and what
    /// that costs by itself.
    #[inline(always)]
    pub(super) fn changeover_after(&self, slot: &Slot, family: u32) -> (Time, f64) {
        let longer = self.timer.setup(family, slot.slack.family) - slot.slack.setup;
        (longer, (self.timer.rates.setup + self.timer.rates.busy) * longer as f64)
    }

    /// The slack of `slot`, from that of the next.
    #[inline]
    pub(super) fn slack_before(&self, slot: &Slot, next: &Slot) -> Slack {
        let passed_through = Slack { followers: next.slack.followers + 1, ..next.slack };
        if next.item == STOP {
            return self.slack_before_stop(slot, next).unwrap_or(passed_through);
        }
        if next.after == slot.after && self.timer.skips(next.item, next.duration, slot.after) {
            return Slack {
                family: if next.slack.leads_to_job() { next.slack.family } else { NOTHING },
                ..passed_through
            };
        }
        let (timer, job, end) = (&self.timer, next.item, next.after.free);
        let data = &timer.instance.jobs[job as usize];
        let own = Slack {
            wait: next.idle.max(0),
            lead: NEVER,
            pressure: timer.slope(job, next.duration, end),
            setup: timer.setup(slot.after.family, data.family),
            family: data.family,
            followers: u32::from(next.idle == 0),
            ..Slack::AT_THE_END
        };
        if next.idle < 0 {
            return Slack { pressure: own.pressure + timer.rates.overrun, ..own };
        }
        let after = &next.slack;
        let mut room =
            if after.wait > 0 { (after.wait + after.room.max(0)).min(NEVER) } else { after.room };
        let mut penalty = after.penalty;
        let to_deadline = timer.deadline(job) - end;
        if to_deadline < room.min(NEVER / 2) {
            (room, penalty) = (to_deadline.max(0), timer.rates.overrun);
        }
        if !next.after.is_soft && timer.rates.hard_stop > 0.0 {
            let to_stop = next.after.up_until - end + timer.pausable(job, next.duration);
            if to_stop < room.min(NEVER / 2) {
                (room, penalty) = (to_stop.max(0), timer.rates.hard_stop);
            }
        }
        Slack {
            // An idle machine may be waiting for a stop to end, and an earlier job might fit before it.
            lead: if next.idle == 0 { (end - next.duration - data.release).max(0) } else { 0 },
            pressure: own.pressure + after.slope(),
            room,
            penalty,
            followers: own.followers * (after.followers + 1),
            ..own
        }
    }

    /// `None` if a job has paused over the stop, so that the marker does nothing.
    fn slack_before_stop(&self, slot: &Slot, marker: &Slot) -> Option<Slack> {
        let stop = &self.stops[slot.window as usize];
        let free = Slack { family: MARKER, ..Slack::AT_THE_END };
        if slot.after.is_soft {
            let spare = stop.start - slot.after.free;
            let room = if spare < 0 {
                spare
            } else {
                spare + self.timer.pausable(slot.item, slot.duration)
            };
            let (before, beyond) = stop.slopes(spare);
            Some(Slack { lead: NEVER, pressure: before, room, penalty: beyond - before, ..free })
        } else {
            (marker.idle != 0 || !marker.slack.leads_to_job()).then_some(free)
        }
    }
}
