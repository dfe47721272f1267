//! A calendar's earliest end and latest start for work that may or may not pause over stops.

use super::{Calendar, NEVER, Time};

impl Calendar {
    /// The earliest start and end of `length` of work from `time` on, or `NEVER`.
    #[inline]
    pub fn earliest_run(&self, time: Time, length: Time, resumable: bool) -> (Time, Time) {
        let window = self.window_for(time, if resumable { length.min(1) } else { length });
        let end = (window.start + length).min(NEVER);
        (window.start, if end > window.end { self.resumed_end(window.start, length) } else { end })
    }

    /// The first start at which `length` of work would not end before `end`.
    #[inline]
    pub fn start_to_end_from(&self, end: Time, length: Time, resumable: bool) -> Time {
        if !resumable || length == 0 || end <= length {
            return end - length;
        }
        self.time_of_uptime(self.uptime_until(end - 1) - length + 1)
    }

    /// The latest start of `length` of work that ends by `time`; negative if there is none from
    /// `not_before` on.
    #[inline]
    pub fn latest_run(&self, time: Time, length: Time, resumable: bool, not_before: Time) -> Time {
        if !resumable || length == 0 {
            return self.latest_start(time, length, not_before);
        }
        let start = self.time_of_uptime(self.uptime_until(time) - length + 1) - 1;
        if start >= not_before { start } else { -1 }
    }
}
