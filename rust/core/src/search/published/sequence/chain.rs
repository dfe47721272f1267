//! One machine's jobs in a given order, without releases.
//!
//! Prefix sums time a whole run of them at once, with one binary search for each stop that it meets.

use std::ops::Range;

use crate::model::{Calendar, Cost, Instance, NEVER, Objective, Time};
use crate::search::published::mix;

/// A machine after some jobs. It is `free` at `NEVER` once one of them found no place.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub free: Time,
    up_until: Time,
    /// Σ wC; 0 under makespan.
    pub cost: Cost,
}

impl Cursor {
    const STUCK: Self = Self { free: NEVER, up_until: -1, cost: 0 };

    #[inline(always)]
    fn then(self, calendar: &Calendar, duration: Time, weight: Cost) -> Self {
        let (mut free, mut up_until) = (self.free + duration, self.up_until);
        if free > up_until || free >= NEVER {
            let window = calendar.window_for(self.free, duration);
            (free, up_until) = (window.start + duration, window.end);
            if free >= NEVER {
                return Self::STUCK;
            }
        }
        Self { free, up_until, cost: self.cost + weight * free }
    }
}

#[derive(Clone)]
pub struct Chain<'a> {
    instance: &'a Instance,
    calendar: &'a Calendar,
    machine: usize,
    jobs: Vec<u32>,
    /// The list as a ring of random numbers: the machine's, then each job's, then the machine's again.
    nodes: Vec<u64>,
    /// For each number of leading jobs: their duration,
    work: Vec<Time>,
    /// their weight and what they would cost without stops,
    sums: Vec<(Cost, Cost)>,
    /// and the machine after them.
    after: Vec<Cursor>,
}

impl<'a> Chain<'a> {
    /// All `jobs` must find a place.
    pub fn new(instance: &'a Instance, machine: usize, jobs: &[u32]) -> Self {
        let mut chain = Self {
            instance,
            calendar: instance.calendar(machine),
            machine,
            jobs: Vec::new(),
            nodes: vec![mix(1, machine as u64); 2],
            work: vec![0],
            sums: vec![(0, 0)],
            after: vec![Cursor { free: 0, up_until: -1, cost: 0 }],
        };
        chain.splice(0..0, jobs);
        chain
    }

    #[inline]
    pub fn jobs(&self) -> &[u32] {
        &self.jobs
    }

    #[inline]
    pub fn nodes(&self) -> &[u64] {
        &self.nodes
    }

    /// The machine after its first `count` jobs.
    #[inline]
    pub fn after(&self, count: usize) -> Cursor {
        self.after[count]
    }

    #[inline]
    pub fn end(&self) -> Cursor {
        self.after[self.jobs.len()]
    }

    #[inline(always)]
    fn measures(&self, job: u32) -> (Time, Cost) {
        let weighted = self.instance.objective != Objective::Makespan;
        let weight = if weighted { self.instance.jobs[job as usize].weight } else { 0 };
        (self.instance.duration(job as usize, self.machine), weight)
    }

    /// Continues with a job from any machine.
    #[inline(always)]
    pub fn then_job(&self, cursor: Cursor, job: u32) -> Cursor {
        let (duration, weight) = self.measures(job);
        cursor.then(self.calendar, duration, weight)
    }

    /// Continues with this machine's own jobs at `run`.
    #[inline(always)]
    pub fn then_run(&self, mut cursor: Cursor, run: Range<usize>) -> Cursor {
        let Range { start: mut first, end: last } = run;
        while first < last && cursor.free < NEVER {
            if cursor.free == self.after[first].free {
                let cost = cursor.cost + (self.after[last].cost - self.after[first].cost);
                return Cursor { cost, ..self.after[last] };
            }
            let shift = cursor.free - self.work[first];
            let limit = cursor.up_until - shift;
            let split = if self.work[last] <= limit {
                last
            } else {
                first + self.work[first + 1..last].partition_point(|&work| work <= limit)
            };
            let (from, to) = (self.sums[first], self.sums[split]);
            cursor.cost += (to.1 - from.1) + shift * (to.0 - from.0);
            cursor.free = shift + self.work[split];
            if split < last {
                let weight = self.sums[split + 1].0 - to.0;
                cursor =
                    cursor.then(self.calendar, self.work[split + 1] - self.work[split], weight);
            }
            first = split + 1;
        }
        cursor
    }

    pub fn splice(&mut self, replaced: Range<usize>, jobs: &[u32]) {
        let kept = replaced.start;
        self.nodes.splice(kept + 1..replaced.end + 1, jobs.iter().map(|&job| mix(0, job.into())));
        self.jobs.splice(replaced, jobs.iter().copied());
        self.work.truncate(kept + 1);
        self.sums.truncate(kept + 1);
        self.after.truncate(kept + 1);
        let (mut work, mut sums, mut cursor) = (self.work[kept], self.sums[kept], self.after[kept]);
        for position in kept..self.jobs.len() {
            let (duration, weight) = self.measures(self.jobs[position]);
            work += duration;
            sums = (sums.0 + weight, sums.1 + weight * work);
            cursor = cursor.then(self.calendar, duration, weight);
            self.work.push(work);
            self.sums.push(sums);
            self.after.push(cursor);
        }
    }
}
