//! Any goal and any constraint: one machine's jobs in order, with their times and what they cost.
//!
//! Constraints are soft, by the *time warp* of Nagata, Bräysy and Dullaert. A job that ends after its
//! deadline pays for the overrun and turns the clock back to it. Stops are markers in the order, and
//! the jobs before one pay for running into it. So a fault does not spread, a change rarely reaches
//! past the next stop, and a search can pass through plans that are slightly too full.
//!
//! Each slot knows what a delay would cost the slots after it, which gives a floor under the price
//! of any exchange in constant time.

mod exchange;
mod layout;
mod rates;
mod slack;
mod timing;

use std::ops::Range;

pub use self::layout::{Layout, STOP, SoftStop};
pub use self::rates::{Ramp, Rates};
use self::slack::Slack;
use self::timing::{After, Timer};
use crate::model::{Cost, Instance, Measures, NEVER, NO_JOB, Row, Term, Time};

#[derive(Clone, Copy, Debug)]
struct Slot {
    /// A job, or `STOP`.
    item: u32,
    /// The number of markers up to and including this slot.
    window: u32,
    duration: Time,
    after: After,
    value: f64,
    /// How long the machine stands before it; negative if the clock is turned back after it.
    idle: Time,
    slack: Slack,
}

/// Positions count from 0, and count markers too.
#[derive(Clone)]
pub struct Line<'a> {
    timer: Timer<'a>,
    stops: Vec<SoftStop>,
    /// The first is what comes before the line: the empty machine, or the job before a part.
    slots: Vec<Slot>,
    /// In a part, the last slot is the job that follows it, whose slack stands for all the rest.
    is_part: bool,
}

/// How a line stands by the true goals and constraints.
#[derive(Clone, Copy, Debug, Default)]
pub struct Standing {
    pub measures: Measures,
    /// Of deadlines, and of stops.
    pub overrun: Time,
    pub overflow: Time,
}

impl Standing {
    /// Of two lines together.
    pub fn with(self, other: Self) -> Self {
        Self {
            measures: self.measures.with(&other.measures),
            overrun: self.overrun.saturating_add(other.overrun),
            overflow: self.overflow.saturating_add(other.overflow),
        }
    }
}

impl<'a> Line<'a> {
    /// Every job must be able to run on the layout's machine.
    pub fn new(instance: &'a Instance, rates: Rates, layout: &Layout) -> Self {
        let timer = Timer::new(instance, rates, layout.machine);
        let up_until = layout.stops.first().map_or(-1, |stop| stop.start);
        let family = instance.starting_family(layout.machine);
        let after = After { free: 0, up_until, family, last: NO_JOB, is_soft: up_until >= 0 };
        let mut slots = Vec::with_capacity(layout.items.len() + 1);
        slots.push(Slot {
            item: STOP,
            window: 0,
            duration: 0,
            after,
            value: 0.0,
            idle: 0,
            slack: Slack::AT_THE_END,
        });
        let mut line = Self { timer, stops: layout.stops.clone(), slots, is_part: false };
        line.splice(0..0, &layout.items);
        line
    }

    /// A copy of these positions to be changed alone. The position after them must hold a job, or be
    /// the end. What follows is judged by its slack, so prices near the end are estimates.
    /// The copy has these `rates`, and the penalties that the line's `layout` has now.
    pub fn part(&self, positions: Range<usize>, rates: Rates, layout: &Layout) -> Self {
        let is_part = positions.end < self.len();
        let mut slots = self.slots[positions.start..=positions.end + usize::from(is_part)].to_vec();
        if let Some(open_end) = slots.last_mut().filter(|_| is_part) {
            open_end.slack.close_off();
        }
        let (first, last) = (slots[0].window, slots[slots.len() - 1].window as usize);
        slots.iter_mut().for_each(|slot| slot.window -= first);
        let stops = layout.stops[first as usize..layout.stops.len().min(last + 1)].to_vec();
        let timer = Timer::new(self.timer.instance, rates, self.machine());
        let mut part = Self { timer, stops, slots, is_part };
        part.retime(0..part.slots.len());
        part
    }

    pub fn machine(&self) -> usize {
        self.timer.machine
    }

    /// The number of positions.
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() - 1 - usize::from(self.is_part)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A job, or `STOP`.
    #[inline]
    pub fn item(&self, position: usize) -> u32 {
        self.slots[position + 1].item
    }

    #[inline]
    pub fn items(&self, positions: Range<usize>) -> impl Iterator<Item = u32> + Clone + '_ {
        self.at(positions).iter().map(|slot| slot.item)
    }

    #[inline]
    fn at(&self, positions: Range<usize>) -> &[Slot] {
        &self.slots[positions.start + 1..positions.end + 1]
    }

    /// Whether these positions exist and hold no marker.
    #[inline]
    pub fn holds_only_jobs(&self, positions: &Range<usize>) -> bool {
        positions.end <= self.len()
            && self.slots[positions.start].window == self.slots[positions.end].window
    }

    /// When the machine is free after the positions before this one.
    #[inline]
    pub fn free_at(&self, position: usize) -> Time {
        self.slots[position].after.free
    }

    /// The family that the machine is set up for then.
    #[inline]
    pub fn family_at(&self, position: usize) -> u32 {
        self.slots[position].after.family
    }

    /// About how many positions have ended by `time`.
    #[inline]
    pub fn ended_by(&self, time: Time) -> usize {
        self.at(0..self.len()).partition_point(|slot| slot.after.free <= time)
    }

    /// Whether a deadline is missed, or a stop run into, at this position.
    pub fn is_faulty(&self, position: usize) -> bool {
        self.slots[position + 1].idle < 0
    }

    /// Whether this position holds a marker that no job pauses over, so that a delay ends here.
    pub fn absorbs_delay(&self, position: usize) -> bool {
        self.item(position) == STOP && self.slots[position + 1].idle != 0
    }

    /// Whether the job at this position counts as changed. Only known while that has a rate.
    #[inline]
    pub fn is_changed(&self, position: usize) -> bool {
        let (item, mut last) = (self.item(position), self.slots[position].after.last);
        item != STOP
            && self.timer.instance.earlier.is_changed(item as usize, self.machine(), &mut last)
    }

    /// For each marked stop, the wait until it ends: negative if the jobs run into it, and 0 if one
    /// pauses over it.
    pub fn waits_at_stops(&self) -> impl Iterator<Item = Time> + '_ {
        self.slots[1..].iter().filter(|slot| slot.item == STOP).map(|slot| slot.idle)
    }

    /// For each marked stop, what a delay there would cost if all jobs could pause over stops.
    pub fn prices_of_time(&self) -> Vec<f64> {
        let (mut prices, mut price) = (vec![0.0; self.stops.len()], 0.0);
        for slot in self.slots[1..].iter().rev() {
            if slot.item == STOP {
                prices[slot.window as usize - 1] = price;
            } else if slot.after.free - slot.duration
                > self.timer.instance.jobs[slot.item as usize].release
            {
                price += self.timer.slope(slot.item, slot.duration, slot.after.free);
            } else if slot.idle > slot.duration {
                price = 0.0;
            }
        }
        prices
    }

    /// What the line costs at its rates; `None` for a part, as it does not know what follows.
    pub fn value(&self) -> Option<f64> {
        (!self.is_part).then(|| self.slots[1..].iter().map(|slot| slot.value).sum())
    }

    /// The jobs that take time, as they run here. Optional jobs that would be late are left out.
    pub fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        self.slots.windows(2).filter_map(|pair| self.row(pair[0].after, &pair[1]))
    }

    #[inline]
    fn row(&self, before: After, slot: &Slot) -> Option<Row> {
        (slot.item != STOP && !self.timer.skips(slot.item, slot.duration, before)).then(|| {
            let (job, end) = (slot.item as usize, slot.after.free);
            let setup = self.timer.setup(before.family, self.timer.instance.jobs[job].family);
            Row { job, machine: self.machine(), setup, start: end - slot.duration, end }
        })
    }

    pub fn standing(&self) -> Standing {
        let (instance, mut standing, mut last) = (self.timer.instance, Standing::default(), NO_JOB);
        for pair in self.slots.windows(2) {
            let (before, slot) = (pair[0].after, &pair[1]);
            let (job, fault) = (slot.item as usize, (-slot.idle).max(0));
            if slot.item == STOP {
                standing.overflow = standing.overflow.saturating_add(fault);
            } else if let Some(row) = self.row(before, slot) {
                standing.measures.add(&instance.jobs[job], &row);
                standing.measures[Term::ChangedJobs] +=
                    Cost::from(instance.earlier.is_changed(job, self.machine(), &mut last));
                standing.overrun = standing.overrun.saturating_add(fault);
            } else {
                standing.measures.include(Term::WeightedLate, instance.jobs[job].weight);
            }
        }
        standing
    }

    /// Puts `items` in the place of those at `replaced`. Markers must keep their number. Returns how
    /// many slots had to be looked at again.
    pub fn splice(&mut self, replaced: Range<usize>, items: &[u32]) -> usize {
        let (timer, blank) = (&self.timer, self.slots[replaced.start]);
        let mut window = blank.window;
        let fresh = items.iter().map(|&item| {
            window += u32::from(item == STOP);
            let duration = if item == STOP { 0 } else { timer.duration(item) };
            Slot { item, window, duration, ..blank }
        });
        self.slots.splice(replaced.start + 1..replaced.end + 1, fresh);
        self.retime(replaced.start..replaced.start + items.len())
    }

    /// Times these positions, and as many of the next as change. Returns how many slots it looked at.
    fn retime(&mut self, fresh: Range<usize>) -> usize {
        let (mut last, open_end) = (fresh.start, self.slots.len() - 1);
        for k in fresh.start + 1..self.slots.len() {
            last = k;
            let old = self.slots[k];
            let step = self.step(&old, self.slots[k - 1].after);
            self.slots[k] = Slot { after: step.after, value: step.value, idle: step.idle, ..old };
            if self.is_part && k == open_end {
                self.shift_open_end(step.after.free - old.after.free);
            } else if k > fresh.end && step.after == old.after {
                break;
            }
        }
        last - self.update_slacks(fresh.start..last)
    }

    /// Keeps the slack of the job after a part true to a move of its end by `delay`.
    fn shift_open_end(&mut self, delay: Time) {
        if let Some(slot) = self.slots.last_mut().filter(|slot| slot.slack.room < NEVER) {
            slot.slack.room -= delay;
        }
    }

    /// After the slots from `changed.start` to `changed.end` changed. Returns the first one looked at.
    fn update_slacks(&mut self, changed: Range<usize>) -> usize {
        for k in (0..=changed.end).rev() {
            let slack = match self.slots.get(k + 1) {
                Some(next) => self.slack_before(&self.slots[k], next),
                None if self.is_part => continue,
                None => Slack::AT_THE_END,
            };
            if std::mem::replace(&mut self.slots[k].slack, slack) == slack && k < changed.start {
                return k;
            }
        }
        0
    }

    /// Times one of this line's own slots.
    #[inline(always)]
    fn step(&self, slot: &Slot, before: After) -> timing::Advance {
        if slot.item == STOP {
            let next = slot.window as usize;
            timing::pass(&self.stops[next - 1], next < self.stops.len(), before)
        } else {
            self.timer.run(slot.item, slot.duration, before)
        }
    }
}
