//! When a machine is up, with look-ups in constant time at any distance.

use super::{Downtime, NEVER, Time};

/// Uptime from `start` to `end`. A job may touch both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub start: Time,
    pub end: Time,
}

impl Window {
    #[inline]
    pub fn length(&self) -> Time {
        self.end - self.start
    }
}

const CLOSED: Window = Window { start: NEVER, end: NEVER };

/// A table of windows. A calendar that repeats folds later times back by whole periods.
#[derive(Debug)]
pub struct Calendar {
    /// Ends with `CLOSED`.
    windows: Vec<Window>,
    uptime_before: Vec<Time>,
    next_longer: Vec<u32>,
    /// For `time >> shift`, the first window that may end at or after `time`.
    index: Vec<u32>,
    shift: u32,
    /// Times from here on are folded back; the table runs two periods further.
    fold_from: Time,
    period: Time,
    uptime_per_period: Time,
}

impl Default for Calendar {
    /// Always up.
    fn default() -> Self {
        Self::new(vec![Window { start: 0, end: NEVER }], NEVER, 1)
    }
}

impl Calendar {
    /// The whole of a normalised calendar, unless that takes more than `most` windows.
    /// About `ahead` windows are laid out even if they repeat, since folding costs a division.
    pub(super) fn whole(downtime: &Downtime, ahead: usize, most: usize) -> Option<Self> {
        if downtime.periodic.is_empty() || downtime.closes() {
            let (windows, complete) = downtime.windows(NEVER, most + downtime.stops.len());
            return complete.then(|| Self::new(windows, NEVER, 1));
        }
        let period = downtime.period()?;
        let stops = downtime
            .periodic
            .iter()
            .fold(0, |sum: Time, rule| sum.saturating_add(period / rule.every));
        let periods = (ahead as Time / stops).clamp(1, NEVER / 64 / period);
        let regular_from = downtime.regular_from();
        let fold_from = regular_from + periods * period;
        let steps = most + downtime.stops.len() + 2 * ahead;
        let (windows, complete) = downtime.windows(fold_from + 2 * period, steps);
        let reopens = windows.last().is_some_and(|last| last.end > fold_from);
        complete.then(|| Self::new(windows, if reopens { fold_from } else { NEVER }, period))
    }

    /// The first `most` windows at most, as if the machine closed after them.
    pub(super) fn beginning(downtime: &Downtime, most: usize) -> Self {
        Self::new(downtime.windows(NEVER / 4, most).0, NEVER, 1)
    }

    fn new(mut windows: Vec<Window>, fold_from: Time, period: Time) -> Self {
        let last_edge = windows.last().map_or(0, |w| if w.end < NEVER { w.end } else { w.start });
        windows.push(CLOSED);
        let closed = windows.len() - 1;
        let lengths = windows.iter().map(Window::length);
        let uptime_before =
            lengths.scan(0, |sum, length| Some(std::mem::replace(sum, *sum + length)));
        let mut next_longer = vec![closed as u32; windows.len()];
        for k in (0..closed).rev() {
            let mut next = k + 1;
            while next < closed && windows[next].length() <= windows[k].length() {
                next = next_longer[next] as usize;
            }
            next_longer[k] = next as u32;
        }
        let shift = (last_edge / (2 * windows.len() as Time)).max(1).ilog2();
        let mut window = 0;
        let index = (0..=(last_edge >> shift) + 1).map(|bucket| {
            while windows[window].end < bucket << shift {
                window += 1;
            }
            window as u32
        });
        let mut calendar = Self {
            index: index.collect(),
            uptime_before: uptime_before.collect(),
            windows,
            next_longer,
            shift,
            fold_from,
            period,
            uptime_per_period: 0,
        };
        if calendar.repeats() {
            calendar.uptime_per_period =
                calendar.table_uptime(fold_from) - calendar.table_uptime(fold_from - period);
        }
        calendar
    }

    pub fn repeats(&self) -> bool {
        self.fold_from < NEVER
    }

    /// True for a machine without any stop.
    #[inline]
    pub fn always_up(&self) -> bool {
        self.windows[0] == Window { start: 0, end: NEVER }
    }

    /// The end of the last window, or `NEVER`.
    pub fn closing_time(&self) -> Time {
        if self.repeats() { NEVER } else { self.windows[self.windows.len() - 2].end }
    }

    /// How many whole periods to take off `time` to land in the table.
    #[inline]
    fn periods_beyond(&self, time: Time) -> Time {
        if time < self.fold_from { 0 } else { (time - self.fold_from) / self.period + 1 }
    }

    /// The first window of the table that ends at or after `time`.
    #[inline]
    fn locate(&self, time: Time) -> usize {
        let bucket = ((time >> self.shift) as usize).min(self.index.len() - 1);
        let first = self.index[bucket] as usize;
        let near = first + usize::from(self.windows[first].end < time);
        if self.windows[near].end >= time {
            return near;
        }
        near + self.windows[near..].partition_point(|window| window.end < time)
    }

    /// The earliest window, cut to begin no sooner than `time`, that holds `length` unbroken.
    /// It starts at `NEVER` if there is none.
    #[inline]
    pub fn window_for(&self, time: Time, length: Time) -> Window {
        if time >= NEVER {
            return CLOSED;
        }
        let offset = self.periods_beyond(time) * self.period;
        let mut k = self.locate(time - offset);
        let mut window =
            Window { start: self.windows[k].start.max(time - offset), ..self.windows[k] };
        if window.length() < length && window.start < NEVER {
            k += 1;
            while self.windows[k].length() < length && self.windows[k].start < NEVER {
                k = self.next_longer[k] as usize;
            }
            window = self.windows[k];
        }
        if window.start >= NEVER {
            return CLOSED;
        }
        Window { start: window.start + offset, end: window.end + offset }
    }

    /// The earliest end of `length` of unbroken work from `time` on, or `NEVER`.
    #[inline]
    pub fn earliest_end(&self, time: Time, length: Time) -> Time {
        (self.window_for(time, length).start + length).min(NEVER)
    }

    /// The start and the end of a job whose changeover begins at `from`, or as soon after as it can.
    /// It ends at `NEVER` if it does not fit.
    #[inline]
    pub fn fit(&self, from: Time, setup: Time, duration: Time, resumable: bool) -> (Time, Time) {
        let (start, end, _) = self.fit_with_window(from, setup, duration, resumable);
        (start, end)
    }

    /// As `fit`, with the end of the window in which the job starts.
    #[inline]
    pub fn fit_with_window(
        &self,
        from: Time,
        setup: Time,
        duration: Time,
        resumable: bool,
    ) -> (Time, Time, Time) {
        let unbroken = if resumable { duration.min(1) } else { duration };
        let window = self.window_for(from, setup + unbroken);
        let start = window.start + setup;
        let end = (start + duration).min(NEVER);
        (start, if end > window.end { self.resumed_end(start, duration) } else { end }, window.end)
    }

    /// The latest start of `length` of unbroken work that ends by `time`; negative if there is
    /// none from `not_before` on.
    #[inline]
    pub fn latest_start(&self, time: Time, length: Time, not_before: Time) -> Time {
        let mut end = time;
        while end - length >= not_before.max(0) {
            let offset = if end < NEVER { self.periods_beyond(end) * self.period } else { 0 };
            let k = self.locate(end - offset);
            let start = self.windows[k].start + offset;
            if start + length <= end && start < NEVER {
                return end - length;
            }
            if k == 0 {
                break;
            }
            // Folded, the window before may lie where the calendar is not yet regular.
            let regular = if offset > 0 { self.fold_from - self.period - 1 } else { 0 };
            end = (self.windows[k - 1].end.max(regular) + offset).min(end - 1);
            // What fits nowhere in a whole period fits in none, however many there are.
            if time - end > 2 * self.period {
                end = end.min(self.fold_from);
            }
        }
        -1
    }

    /// Every window that ends at or after `time`, the first cut to it; maybe without end.
    pub fn windows_from(&self, time: Time) -> impl Iterator<Item = Window> + '_ {
        std::iter::successors(Some(self.window_for(time, 0)), |last| {
            Some(self.window_for(last.end + 1, 0))
        })
        .take_while(|window| window.start < NEVER)
    }

    /// The longest unbroken uptime from `time` on.
    pub fn longest_window_from(&self, time: Time) -> Time {
        let mut longest = 0;
        loop {
            let window = self.window_for(time, longest + 1);
            if window.start >= NEVER {
                return longest;
            }
            longest = window.length();
        }
    }

    fn table_uptime(&self, time: Time) -> Time {
        let k = self.locate(time);
        self.uptime_before[k] + (time - self.windows[k].start).max(0)
    }

    /// The uptime between 0 and `time`.
    #[inline]
    pub fn uptime_until(&self, time: Time) -> Time {
        let time = time.clamp(0, NEVER - 1);
        let periods = self.periods_beyond(time);
        self.table_uptime(time - periods * self.period) + periods * self.uptime_per_period
    }

    /// The first time by which the machine has been up for `uptime` in all, or `NEVER`.
    pub fn time_of_uptime(&self, uptime: Time) -> Time {
        if uptime <= 0 {
            return 0;
        }
        let mut periods = 0;
        if self.repeats() {
            let excess = uptime - self.table_uptime(self.fold_from);
            if excess > 0 {
                periods = (excess - 1) / self.uptime_per_period + 1;
            }
        }
        let uptime = uptime - periods * self.uptime_per_period;
        let k = self.uptime_before.partition_point(|&before| before < uptime) - 1;
        let time = self.windows[k].start + uptime - self.uptime_before[k];
        time.saturating_add(periods.saturating_mul(self.period)).min(NEVER)
    }

    /// The end of `work` begun at `start` that pauses over every stop, or `NEVER`.
    pub fn resumed_end(&self, start: Time, work: Time) -> Time {
        if start >= NEVER {
            NEVER
        } else {
            self.time_of_uptime(self.uptime_until(start) + work).max(start)
        }
    }

    /// A time that no schedule without needless idling passes, if `jobs` jobs of `work` in all,
    /// `resumable` of it free to pause, are ready at `ready`.
    pub(super) fn horizon(&self, ready: Time, jobs: usize, work: f64, resumable: f64) -> f64 {
        let last = self.windows[self.windows.len() - 2];
        if self.repeats() {
            let periods = jobs as f64
                + 2.0 * resumable.min(jobs as f64)
                + resumable / self.uptime_per_period as f64;
            ready.max(self.fold_from) as f64 + work + periods * self.period as f64
        } else if last.end < NEVER {
            last.end as f64
        } else {
            ready.max(last.start) as f64 + work
        }
    }
}
