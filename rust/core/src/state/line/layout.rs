//! One machine's jobs in order, with its stops as markers between them.

use crate::model::{Instance, NEVER, Time};

/// In a list of jobs, the machine's next stop.
pub const STOP: u32 = u32::MAX;

/// A stop that the jobs before its marker may run into, at a price.
#[derive(Clone, Copy, Debug)]
pub struct SoftStop {
    pub start: Time,
    /// The window that follows.
    pub end: Time,
    pub up_until: Time,
    /// For the first unit of time by which the jobs run into it.
    pub penalty: f64,
    /// For the first unit that they leave free before it; at most `penalty`.
    pub reward: f64,
    /// The shares by which the penalty grows, and the reward shrinks, with each further unit.
    pub growth: f64,
    pub decay: f64,
}

impl SoftStop {
    /// What the jobs before it pay if they leave this much free, which may be negative. It is convex.
    #[inline(always)]
    pub(super) fn cost(&self, spare: Time) -> f64 {
        let spare = spare as f64;
        if spare < 0.0 {
            -self.penalty * spare * (1.0 - 0.5 * self.growth * spare)
        } else if self.decay * spare < 1.0 {
            -self.reward * spare * (1.0 - 0.5 * self.decay * spare)
        } else {
            -0.5 * self.reward / self.decay
        }
    }

    /// The slopes of `cost` before and after the stop's start, where they come nearest to `spare`.
    #[inline(always)]
    pub(super) fn slopes(&self, spare: Time) -> (f64, f64) {
        let (free, overflow) = (spare.max(0) as f64, (-spare).max(0) as f64);
        (
            self.reward * (1.0 - self.decay * free).max(0.0),
            self.penalty * (1.0 + self.growth * overflow),
        )
    }
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub machine: usize,
    /// Jobs, and a `STOP` for each of `stops`. Later stops have no marker, and are hard.
    pub items: Vec<u32>,
    pub stops: Vec<SoftStop>,
}

/// Stops beyond the last job that get a marker too.
const SPARE_STOPS: usize = 2;
/// With more stops for each job than this, most windows would be empty, and none gets a marker.
const MOST_STOPS_PER_JOB: usize = 2;

impl Layout {
    /// `timed` holds the starts and the jobs, in order.
    pub fn new(instance: &Instance, machine: usize, timed: &[(Time, u32)]) -> Self {
        let windows = || instance.calendar(machine).windows_from(0);
        let all_stops = || {
            windows().zip(windows().skip(1)).map(|(before, after)| SoftStop {
                start: before.end,
                end: after.start,
                up_until: after.end,
                penalty: 0.0,
                reward: 0.0,
                growth: 0.0,
                decay: 0.0,
            })
        };
        let last = timed.iter().map(|job| job.0).rfind(|&start| start < NEVER).unwrap_or(0);
        let most = MOST_STOPS_PER_JOB * timed.len() + SPARE_STOPS;
        let passed = all_stops().take(most).take_while(|stop| stop.end <= last).count();
        let marked = if passed < most { passed + SPARE_STOPS } else { 0 };
        let stops: Vec<SoftStop> = all_stops().take(marked).collect();

        let mut items = Vec::with_capacity(timed.len() + stops.len());
        let mut ahead = stops.iter().peekable();
        for &(start, job) in timed {
            while ahead.next_if(|stop| stop.end <= start).is_some() {
                items.push(STOP);
            }
            items.push(job);
        }
        items.extend(ahead.map(|_| STOP));
        Self { machine, items, stops }
    }

    /// Makes all stops hard.
    pub fn remove_markers(&mut self) {
        self.stops.clear();
        self.items.retain(|&item| item != STOP);
    }
}
