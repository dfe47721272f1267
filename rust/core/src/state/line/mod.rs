//! Any objective and any constraint: one machine's jobs in order, with their times.
//!
//! A line is never stuck. A job that ends after its deadline counts the overrun and then turns the
//! clock back to the deadline, so that one fault does not spread. A job that fits nowhere counts
//! its length as overrun, and an optional job that would be late its weight; neither takes time.

mod outlook;
mod tally;

use std::ops::Range;

use self::outlook::Outlook;

pub use self::tally::{Rates, Tally};
use crate::model::{Instance, NEVER, Objective, Time};

/// The machine as a job leaves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct After {
    free: Time,
    /// The machine is known to be up from `free` until then, which saves most calendar look-ups.
    up_until: Time,
    family: u32,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    job: u32,
    duration: Time,
    after: After,
    tally: Tally,
    outlook: Outlook,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub machine: usize,
    /// Begins with a slot for the empty machine.
    slots: Vec<Slot>,
    total: Tally,
}

impl Line {
    /// Every job must be able to run on `machine`.
    pub fn new(instance: &Instance, machine: usize, jobs: &[u32]) -> Self {
        let after = After { free: 0, up_until: -1, family: instance.starting_family(machine) };
        let slots = vec![Slot {
            job: u32::MAX,
            duration: 0,
            after,
            tally: Tally::default(),
            outlook: Outlook::default(),
        }];
        let mut line = Self { machine, slots, total: Tally::default() };
        line.splice(instance, 0..0, jobs);
        line
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn total(&self) -> Tally {
        self.total
    }

    #[inline]
    pub fn job(&self, position: usize) -> u32 {
        self.slots[position + 1].job
    }

    #[inline]
    pub fn jobs(&self, positions: Range<usize>) -> impl Iterator<Item = u32> + Clone + '_ {
        self.slots[positions.start + 1..positions.end + 1].iter().map(|slot| slot.job)
    }

    #[inline]
    pub fn tally(&self, position: usize) -> Tally {
        self.slots[position + 1].tally
    }

    /// When the machine is free after the jobs before `position`.
    #[inline]
    pub fn free_at(&self, position: usize) -> Time {
        self.slots[position].after.free
    }

    /// About how many jobs have ended by `time`.
    #[inline]
    pub fn ended_by(&self, time: Time) -> usize {
        self.slots[1..].partition_point(|slot| slot.after.free <= time)
    }

    /// The jobs that take time; the optional ones that would be late are left out.
    pub fn sequence(&self, instance: &Instance) -> Vec<u32> {
        let runs = |pair: &&[Slot]| {
            let job = pair[1].job as usize;
            let end =
                || instance.place(job, self.machine, pair[0].after.free, pair[0].after.family).end;
            !instance.is_optional(job) || end() <= instance.jobs[job].due.min(NEVER - 1)
        };
        self.slots.windows(2).filter(runs).map(|pair| pair[1].job).collect()
    }

    #[inline(always)]
    fn run(&self, instance: &Instance, job: u32, duration: Time, before: After) -> (After, Tally) {
        let data = &instance.jobs[job as usize];
        let setup = instance.setup(self.machine, before.family, data.family);
        let mut end = (before.free + setup).max(data.release) + duration;
        let mut up_until = before.up_until;
        if end > up_until {
            if data.resumable {
                end = instance.place(job as usize, self.machine, before.free, before.family).end;
                up_until = instance.calendar(self.machine).window_for(end, 0).end;
            } else {
                let window = instance
                    .calendar(self.machine)
                    .window_for(end - duration - setup, setup + duration);
                (end, up_until) = (window.start + setup + duration, window.end);
            }
        }
        let mut tally = Tally { cost: 0, overrun: 0, busy: setup + duration };
        if instance.objective == Objective::WeightedLate
            && data.deadline >= NEVER
            && end > data.due.min(NEVER - 1)
        {
            return (before, Tally { cost: data.weight, ..Tally::default() });
        }
        if end >= NEVER {
            return (before, Tally { overrun: tally.busy + 1, ..tally });
        }
        tally.cost = match instance.objective {
            Objective::Makespan => duration * (end >> instance.time_shift),
            objective => objective.cost(data, end),
        };
        if end > data.deadline {
            (tally.overrun, end, up_until) = (end - data.deadline, data.deadline.max(0), -1);
        }
        (After { free: end, up_until, family: data.family }, tally)
    }

    /// The machine after `jobs` ran in place of those at `replaced`, and the change in their tally.
    #[inline(always)]
    fn run_instead(
        &self,
        instance: &Instance,
        replaced: Range<usize>,
        jobs: &[u32],
    ) -> Option<(After, Tally)> {
        let mut after = self.slots[replaced.start].after;
        let mut change = Tally::default();
        for slot in &self.slots[replaced.start + 1..replaced.end + 1] {
            change = change - slot.tally;
        }
        for &job in jobs {
            let duration = Some(instance.duration(job as usize, self.machine))
                .filter(|&duration| duration < NEVER)?;
            let (next, tally) = self.run(instance, job, duration, after);
            (after, change) = (next, change + tally);
        }
        Some((after, change))
    }

    /// The change in value if `jobs` take the place of those at `replaced`. Infinite if one of them
    /// cannot run here, or once the change can only grow and is past `limit`. Adds the number of
    /// jobs that it timed to `steps`.
    #[inline]
    pub fn price(
        &self,
        instance: &Instance,
        rates: &Rates,
        replaced: Range<usize>,
        jobs: &[u32],
        limit: f64,
        steps: &mut usize,
    ) -> f64 {
        let Some((mut after, mut change)) = self.run_instead(instance, replaced.clone(), jobs)
        else {
            return f64::INFINITY;
        };
        *steps += jobs.len();
        for slot in &self.slots[replaced.end + 1..] {
            let (next, tally) = self.run(instance, slot.job, slot.duration, after);
            (after, change) = (next, change + tally - slot.tally);
            *steps += 1;
            if after.free >= slot.after.free && after.family == slot.after.family {
                if after.free == slot.after.free {
                    return rates.value(change);
                }
                if rates.value(change) > limit {
                    return f64::INFINITY;
                }
            }
        }
        rates.value(change) + rates.of_end(after.free) - rates.of_end(self.free_at(self.len()))
    }

    /// The value of the whole line.
    pub fn value(&self, rates: &Rates) -> f64 {
        rates.value(self.total) + rates.of_end(self.free_at(self.len()))
    }

    /// Applies the change that `price` prices.
    pub fn splice(&mut self, instance: &Instance, replaced: Range<usize>, jobs: &[u32]) {
        let (blank, machine) = (self.slots[0], self.machine);
        let fresh = jobs.iter().map(|&job| Slot {
            job,
            duration: instance.duration(job as usize, machine),
            ..blank
        });
        for slot in self.slots.splice(replaced.start + 1..replaced.end + 1, fresh) {
            self.total = self.total - slot.tally;
        }
        let mut last = replaced.start;
        for k in replaced.start + 1..self.slots.len() {
            last = k;
            let old = self.slots[k];
            let (after, tally) = self.run(instance, old.job, old.duration, self.slots[k - 1].after);
            self.slots[k] = Slot { after, tally, ..old };
            self.total += tally - old.tally;
            if k > replaced.start + jobs.len() && after == old.after {
                break;
            }
        }
        self.look_ahead(instance, replaced.start..last);
        debug_assert_eq!((self.total, self.free_at(self.len())), self.evaluate(instance));
    }

    fn evaluate(&self, instance: &Instance) -> (Tally, Time) {
        let (mut after, mut total) = (self.slots[0].after, Tally::default());
        for slot in &self.slots[1..] {
            let (next, tally) =
                self.run(instance, slot.job, slot.duration, After { up_until: -1, ..after });
            (after, total) = (next, total + tally);
        }
        (total, after.free)
    }
}
