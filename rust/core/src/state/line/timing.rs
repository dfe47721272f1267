//! When the next job of a line ends, and what it pays. It follows `Instance::place`, but for the
//! soft constraints.

use super::{Rates, STOP, SoftStop};
use crate::model::{Calendar, Instance, Job, NEVER, Objective, Time};

/// The machine as a slot leaves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct After {
    pub free: Time,
    /// The machine is known to be up until then, which saves most calendar look-ups.
    pub up_until: Time,
    pub family: u32,
    /// The last job that the earlier plan holds too; only kept if changed jobs have a rate.
    pub last: u32,
    /// Whether the stop at `up_until` is the next marker's.
    pub is_soft: bool,
}

pub(super) struct Advance {
    pub after: After,
    pub value: f64,
    /// The wait before the slot, or the fault as a negative number.
    pub idle: Time,
}

/// The machine passes a marker. `has_next` says whether another follows.
#[inline(always)]
pub(super) fn pass(stop: &SoftStop, has_next: bool, before: After) -> Advance {
    let reopened = After { free: stop.end, up_until: stop.up_until, is_soft: has_next, ..before };
    if before.is_soft && before.free > stop.start {
        let overflow = before.free - stop.start;
        Advance { after: reopened, value: stop.cost(-overflow), idle: -overflow }
    } else if before.free <= stop.end {
        let spare = if before.is_soft { stop.start - before.free } else { 0 };
        Advance { after: reopened, value: stop.cost(spare), idle: stop.end - before.free }
    } else {
        // A job paused over the stop, or waited for a later window.
        let is_soft = has_next && before.up_until == stop.up_until;
        Advance { after: After { is_soft, ..before }, value: 0.0, idle: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Timer<'a> {
    pub instance: &'a Instance,
    pub machine: usize,
    pub rates: Rates,
    calendar: &'a Calendar,
    jobs: &'a [Job],
    setups: &'a [Time],
    families: usize,
    has_optional_jobs: bool,
    has_rare_terms: bool,
}

impl<'a> Timer<'a> {
    pub fn new(instance: &'a Instance, rates: Rates, machine: usize) -> Self {
        Self {
            instance,
            machine,
            rates,
            calendar: instance.calendar(machine),
            jobs: &instance.jobs,
            setups: instance.setups_on(machine),
            families: instance.family_count(),
            has_optional_jobs: instance.objective == Objective::WeightedLate,
            has_rare_terms: rates.has_rare_terms(),
        }
    }

    #[inline(always)]
    pub fn duration(&self, job: u32) -> Time {
        self.instance.duration(job as usize, self.machine)
    }

    #[inline(always)]
    pub fn setup(&self, from: u32, to: u32) -> Time {
        self.setups[from as usize * self.families + to as usize]
    }

    #[inline(always)]
    pub fn deadline(&self, job: u32) -> Time {
        let data = &self.jobs[job as usize];
        if self.has_rare_terms {
            data.deadline.min(self.rates.capped_end(data.due))
        } else {
            data.deadline
        }
    }

    /// What may be gained beyond the slopes after a change that ends in this delay.
    #[inline(always)]
    pub fn windfall(&self, delay: Time) -> f64 {
        self.rates.changed + f64::from(delay < 0) * self.rates.windfall
    }

    /// How much of an item could be left for after a stop.
    #[inline]
    pub fn pausable(&self, item: u32, duration: Time) -> Time {
        if item != STOP && self.jobs[item as usize].resumable { (duration - 1).max(0) } else { 0 }
    }

    /// What the job would pay for each unit of a small delay.
    #[inline]
    pub fn slope(&self, job: u32, duration: Time, end: Time) -> f64 {
        let (rates, data) = (&self.rates, &self.jobs[job as usize]);
        let by_weight = rates.completion + if end >= data.due { rates.tardiness } else { 0.0 };
        let mut slope = data.weight as f64 * by_weight + rates.moment * duration as f64;
        if self.has_rare_terms {
            slope += rates.end.slope_at(end) + rates.lateness.slope_at(end - data.due);
        }
        slope
    }

    /// Whether the job is optional and would be late. It then pays its weight and takes no time.
    pub fn skips(&self, job: u32, duration: Time, before: After) -> bool {
        self.has_optional_jobs && self.gives_way(job, self.timed(job, duration, before).0)
    }

    #[inline(always)]
    fn gives_way(&self, job: u32, after: After) -> bool {
        let data = &self.jobs[job as usize];
        data.deadline >= NEVER && after.free > data.due.min(after.up_until).min(NEVER - 1)
    }

    /// The machine after the job, deadline aside, with its changeover and the wait before it.
    #[inline(always)]
    fn timed(&self, job: u32, duration: Time, before: After) -> (After, Time, Time) {
        let data = &self.jobs[job as usize];
        let setup = self.setup(before.family, data.family);
        let start = (before.free + setup).max(data.release);
        let after = After { free: start + duration, family: data.family, ..before };
        let runs_into_stop = before.is_soft & !(data.resumable & (start < before.up_until));
        if runs_into_stop | (after.free <= before.up_until) {
            return (after, setup, start - setup - before.free);
        }
        let (start, free, up_until) =
            self.by_the_calendar(start - setup, setup, duration, data.resumable);
        (After { free, up_until, is_soft: false, ..after }, setup, start - setup - before.free)
    }

    /// The job's start and end, and the end of the window that it ends in.
    #[inline(never)]
    fn by_the_calendar(
        &self,
        from: Time,
        setup: Time,
        duration: Time,
        resumable: bool,
    ) -> (Time, Time, Time) {
        let (start, end, up_until) =
            self.calendar.fit_with_window(from, setup, duration, resumable);
        (start, end, if end <= up_until { up_until } else { self.calendar.window_for(end, 0).end })
    }

    #[inline(always)]
    pub fn run(&self, job: u32, duration: Time, before: After) -> Advance {
        let (rates, data) = (&self.rates, &self.jobs[job as usize]);
        let (mut after, setup, mut idle) = self.timed(job, duration, before);
        let (end, weight, busy) = (after.free, data.weight as f64, (setup + duration) as f64);
        if self.has_optional_jobs && self.gives_way(job, after) {
            return Advance { after: before, value: rates.late * weight, idle: 0 };
        }
        if end >= NEVER {
            let value = rates.overrun * (busy + 1.0) + rates.busy * busy;
            return Advance { after: before, value, idle: -(setup + duration + 1) };
        }
        let tardiness = (end - data.due).max(0) as f64;
        let by_weight = rates.completion * end as f64
            + rates.tardiness * tardiness
            + rates.late * tardiness.min(1.0);
        let mut value = weight * by_weight
            + rates.moment * duration as f64 * end as f64
            + rates.busy * busy
            + rates.setup * setup as f64;
        if self.has_rare_terms {
            value += rates.end.value(end) + rates.lateness.value(end - data.due);
            if rates.changed > 0.0
                && self.instance.earlier.is_changed(job as usize, self.machine, &mut after.last)
            {
                value += rates.changed;
            }
        }
        let deadline = self.deadline(job);
        if end > deadline {
            value += rates.overrun * (end - deadline) as f64;
            (idle, after.free) = (deadline - end, deadline.max(0));
            after.up_until = if after.is_soft { after.up_until } else { -1 };
        }
        Advance { after, value, idle }
    }
}
