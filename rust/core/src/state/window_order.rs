//! The order of one window's jobs when some have a release or a deadline inside it.
//!
//! It departs from a preferred order only where it must. A backward pass brings jobs forward just
//! in time for their deadlines (Smith, 1956), and a forward pass lets others go ahead of a job that
//! is not yet released (Schrage's rule). It is a heuristic: a better order may exist.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Space;
use crate::model::{Cost, Instance, Time};

#[derive(Clone, Copy)]
struct Slot {
    job: u32,
    size: Time,
    release: Time,
    deadline: Time,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    pub weighted_ends: Cost,
    /// By how much the jobs miss their deadlines and the window's end, in all.
    pub overrun: Time,
    /// The first job that misses its deadline, or else the last that the machine waits for.
    pub culprit: Option<u32>,
}

/// Scratch memory, and the last order that was arranged in it.
#[derive(Clone, Default)]
pub struct WindowOrder {
    slots: Vec<Slot>,
    spare: Vec<Slot>,
    waiting: BinaryHeap<Reverse<(Time, usize)>>,
    ready: BinaryHeap<Reverse<usize>>,
}

impl WindowOrder {
    pub fn arrange(
        &mut self,
        instance: &Instance,
        space: &Space,
        preferred: impl Iterator<Item = u32>,
    ) -> Timing {
        self.slots.clear();
        let (mut end, mut is_early, mut is_late) = (space.start, false, false);
        self.slots.extend(preferred.map(|job| {
            let data = &instance.jobs[job as usize];
            let size = instance.duration(job as usize, space.machine);
            is_early |= end < data.release;
            end += size;
            is_late |= end > data.deadline;
            Slot { job, size, release: data.release, deadline: data.deadline }
        }));
        if is_late {
            self.slots.reverse();
            self.dispatch(-end, |slot| -slot.deadline);
            self.slots.reverse();
        }
        if is_early || is_late {
            self.dispatch(space.start, |slot| slot.release);
        }
        self.timing(instance, space)
    }

    pub fn jobs(&self) -> impl Iterator<Item = u32> + '_ {
        self.slots.iter().map(|slot| slot.job)
    }

    /// From `time` on, always takes the first slot that is available.
    fn dispatch(&mut self, mut time: Time, available: impl Fn(&Slot) -> Time) {
        self.spare.clear();
        let mut unseen = 0..self.slots.len();
        loop {
            while let Some(&Reverse((_, rank))) = self.waiting.peek().filter(|top| top.0.0 <= time)
            {
                self.waiting.pop();
                self.ready.push(Reverse(rank));
            }
            match self.ready.pop().map(|top| top.0).or_else(|| unseen.next()) {
                Some(rank) if available(&self.slots[rank]) > time => {
                    self.waiting.push(Reverse((available(&self.slots[rank]), rank)));
                }
                Some(rank) => {
                    time += self.slots[rank].size;
                    self.spare.push(self.slots[rank]);
                }
                None => match self.waiting.peek() {
                    Some(&Reverse((from, _))) => time = from,
                    None => return std::mem::swap(&mut self.slots, &mut self.spare),
                },
            }
        }
    }

    fn timing(&self, instance: &Instance, space: &Space) -> Timing {
        let (mut timing, mut end) = (Timing::default(), space.start);
        for slot in &self.slots {
            let waits = slot.release > end;
            end = end.max(slot.release) + slot.size;
            if timing.overrun == 0 && (waits || end > slot.deadline) {
                timing.culprit = Some(slot.job);
            }
            timing.overrun = timing.overrun.saturating_add((end - slot.deadline).max(0));
            let cost = instance.jobs[slot.job as usize].weight.saturating_mul(end);
            timing.weighted_ends = timing.weighted_ends.saturating_add(cost);
        }
        timing.overrun = timing.overrun.saturating_add((end - space.end()).max(0));
        timing
    }
}
