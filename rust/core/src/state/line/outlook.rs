//! What a delay would do to the rest of a line, so that most moves are judged in constant time.
//!
//! All of this is a guide for choosing moves. Only [`Line::price`] is exact.

use std::ops::Range;

use super::{Line, Rates};
use crate::model::{Cost, Instance, NEVER, Objective, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Outlook {
    /// How much later this job could end before a job crosses a stop or a deadline.
    room: Time,
    /// What each unit of that delay costs the jobs that follow without a gap.
    pressure: Cost,
    /// Whether those are all that follow.
    to_the_end: bool,
}

/// Some neighbouring jobs as one, on some machine.
pub struct Parcel {
    length: Time,
    release: Time,
    /// Of the first and the last job; `None` if there is no job.
    families: Option<(u32, u32)>,
}

/// The place of some neighbouring jobs, were they gone.
pub struct Opening {
    machine: usize,
    from: Time,
    until: Time,
    before: u32,
    /// The family of the next job, if its changeover has to fit in as well.
    next: Option<u32>,
}

impl Opening {
    #[inline]
    pub fn takes(&self, instance: &Instance, parcel: &Parcel) -> bool {
        let (setup, last) = parcel.families.map_or((0, self.before), |(first, last)| {
            (instance.setup(self.machine, self.before, first), last)
        });
        (self.from + setup).max(parcel.release)
            + parcel.length
            + self.next.map_or(0, |next| instance.setup(self.machine, last, next))
            <= self.until
    }
}

impl Line {
    /// Brings the outlooks up to date after the slots from `changed.start` to `changed.end` changed.
    pub(super) fn look_ahead(&mut self, instance: &Instance, changed: Range<usize>) {
        for k in (1..=changed.end).rev() {
            let slot = &self.slots[k];
            let job = &instance.jobs[slot.job as usize];
            let own_room =
                slot.after.up_until.min(job.deadline).max(slot.after.free) - slot.after.free;
            let mut outlook = Outlook { room: own_room, pressure: 0, to_the_end: k == self.len() };
            if let Some(next) = self.slots.get(k + 1).filter(|next| {
                next.after.up_until == slot.after.up_until
                    || instance.jobs[next.job as usize].resumable
            }) {
                let (job, gap) = (
                    &instance.jobs[next.job as usize],
                    next.after.free - next.tally.busy - slot.after.free,
                );
                let pauses = next.after.up_until != slot.after.up_until;
                outlook.room =
                    own_room.min(if pauses { 0 } else { gap.max(0) } + next.outlook.room);
                if gap <= 0 || pauses {
                    let slope = match instance.objective {
                        Objective::Makespan => next.duration >> instance.time_shift,
                        Objective::WeightedCompletion => job.weight,
                        Objective::WeightedTardiness if next.after.free > job.due => job.weight,
                        _ => 0,
                    };
                    (outlook.pressure, outlook.to_the_end) =
                        (next.outlook.pressure + slope, next.outlook.to_the_end);
                }
            }
            if std::mem::replace(&mut self.slots[k].outlook, outlook) == outlook
                && k < changed.start
            {
                return;
            }
        }
    }

    /// Whether the jobs at these positions run with no stop between them.
    #[inline]
    pub fn in_one_window(&self, one: usize, other: usize) -> bool {
        let window = |position: usize| self.slots[(position + 1).min(self.len())].after.up_until;
        window(one) == window(other)
    }

    /// `None` if one of the jobs cannot run on `machine`.
    #[inline]
    pub fn parcel(
        &self,
        instance: &Instance,
        positions: Range<usize>,
        machine: usize,
    ) -> Option<Parcel> {
        let mut parcel = Parcel { length: 0, release: 0, families: None };
        for job in self.jobs(positions).map(|job| job as usize) {
            let (data, duration) = (
                &instance.jobs[job],
                Some(instance.duration(job, machine)).filter(|&duration| duration < NEVER)?,
            );
            parcel.length +=
                parcel.families.map_or(0, |(_, last)| instance.setup(machine, last, data.family));
            parcel.release = parcel.release.max(data.release - parcel.length);
            parcel.length += duration;
            parcel.families =
                Some((parcel.families.map_or(data.family, |(first, _)| first), data.family));
        }
        Some(parcel)
    }

    #[inline]
    pub fn opening(&self, instance: &Instance, positions: Range<usize>) -> Opening {
        let (before, last) = (&self.slots[positions.start], &self.slots[positions.end]);
        let mut opening = Opening {
            machine: self.machine,
            from: before.after.free,
            until: last.after.up_until,
            before: before.after.family,
            next: None,
        };
        let Some(first) = self.slots.get(positions.start + 1) else {
            return Opening { until: NEVER, ..opening };
        };
        if first.after.up_until != before.after.up_until
            && (!positions.is_empty() || positions.start == 0)
        {
            opening.from = first.after.free - first.tally.busy;
        }
        match self.slots.get(positions.end + 1) {
            Some(next) if next.after.up_until == last.after.up_until || positions.end == 0 => {
                (opening.until, opening.next) = (
                    next.after.free - next.duration + next.outlook.room,
                    Some(instance.jobs[next.job as usize].family),
                );
            }
            Some(_) => {}
            None => opening.until = NEVER,
        }
        opening
    }

    /// About what `price` would say, if no job crosses a stop.
    #[inline]
    pub fn estimate(
        &self,
        instance: &Instance,
        rates: &Rates,
        replaced: Range<usize>,
        jobs: &[u32],
    ) -> f64 {
        let Some((after, change)) = self.run_instead(instance, replaced.clone(), jobs) else {
            return f64::INFINITY;
        };
        let end = self.free_at(self.len());
        let Some(next) = self.slots.get(replaced.end + 1) else {
            return rates.value(change) + rates.of_end(after.free) - rates.of_end(end);
        };
        let (after, tally) = self.run(instance, next.job, next.duration, after);
        let delay = after.free - next.after.free;
        let at_the_end = if next.outlook.to_the_end {
            rates.of_end(end + delay) - rates.of_end(end)
        } else {
            0.0
        };
        rates.value(change + tally - next.tally)
            + rates.cost * delay as f64 * next.outlook.pressure as f64
            + at_the_end
    }
}
