//! Builds a plan by appending jobs to machines, stepping over the pinned ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tuning::FEW_MACHINES;
use crate::model::{Instance, NEVER, Pin, Plan, Row, Time};

#[derive(Clone, Copy)]
struct Tail<'a> {
    free: Time,
    family: u32,
    pins_ahead: &'a [Pin],
}

impl Tail<'_> {
    fn pass_pin(&mut self, instance: &Instance) -> Option<usize> {
        let (pin, rest) = self.pins_ahead.split_first()?;
        let job = &instance.jobs[pin.job];
        *self = Tail { free: job.deadline, family: job.family, pins_ahead: rest };
        Some(pin.job)
    }
}

pub(super) struct Builder<'a> {
    instance: &'a Instance,
    plan: Plan,
    tails: Vec<Tail<'a>>,
    /// Machines by when they can next start; empty if all are tried for every job.
    queue: BinaryHeap<Reverse<(Time, usize)>>,
    /// How much later a job may end to save one unit of machine time.
    machine_time_weight: f64,
}

impl<'a> Builder<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let machines = instance.machine_count();
        let empty =
            |machine| Tail { free: 0, family: instance.starting_family(machine), pins_ahead: &[] };
        let mut tails: Vec<_> = (0..machines).map(empty).collect();
        for pins in instance.pins.chunk_by(|a, b| a.machine == b.machine) {
            tails[pins[0].machine].pins_ahead = pins;
        }
        let queued =
            if instance.same_durations() && machines > FEW_MACHINES { machines } else { 0 };
        let queue = (0..queued).map(|machine| Reverse((0, machine))).collect();
        Self { instance, plan: Plan::empty(machines), tails, queue, machine_time_weight: 0.0 }
    }

    /// Prefers quick machines and short changeovers to early ends.
    pub fn weighing_machine_time(instance: &'a Instance, machine_time_weight: f64) -> Self {
        Self { queue: BinaryHeap::new(), machine_time_weight, ..Self::new(instance) }
    }

    /// Continues a plan that already holds every pinned job.
    pub fn after(instance: &'a Instance, plan: Plan) -> Self {
        let mut builder = Self::new(instance);
        for (machine, tail) in builder.tails.iter_mut().enumerate() {
            tail.pins_ahead = &[];
            if let Some(last) = plan.rows_on(instance, machine).last() {
                (tail.free, tail.family) = (last.end, instance.jobs[last.job].family);
            }
        }
        Self { plan, ..builder }
    }

    pub fn free_at(&self, machine: usize) -> Time {
        self.tails[machine].free
    }

    pub fn family_on(&self, machine: usize) -> u32 {
        self.tails[machine].family
    }

    /// Where `job` would run if appended to `machine`.
    #[inline]
    pub fn try_on(&self, job: usize, machine: usize) -> Row {
        let instance = self.instance;
        let mut tail = self.tails[machine];
        loop {
            let row = instance.place(job, machine, tail.free, tail.family);
            let delays = |pin: &Pin| {
                instance.place(pin.job, machine, row.end, instance.jobs[job].family).start
                    > pin.start
            };
            if row.end >= NEVER || !tail.pins_ahead.first().is_some_and(delays) {
                return row;
            }
            tail.pass_pin(instance);
        }
    }

    /// Where `job` would end first if appended.
    pub fn try_best(&mut self, job: usize) -> Row {
        for _ in 0..self.queue.len().min(FEW_MACHINES) {
            let Some(&Reverse((ready, machine))) = self.queue.peek() else { break };
            let row = self.try_on(job, machine);
            if row.start - row.setup <= ready.max(self.instance.jobs[job].release) {
                return row;
            }
            self.queue.pop();
            self.queue.push(Reverse((row.start - row.setup, machine)));
        }
        let first_free = self.queue.peek().map(|top| self.try_on(job, top.0.1));
        first_free.filter(|row| row.end < NEVER).unwrap_or_else(|| self.try_all(job))
    }

    fn try_all(&self, job: usize) -> Row {
        let (instance, data) = (self.instance, &self.instance.jobs[job]);
        // A changeover is time lost to every later job as well.
        let loss = |end: Time, setup: Time, duration: Time| {
            (end + setup)
                .saturating_add((self.machine_time_weight * (setup + duration) as f64) as Time)
        };
        let mut best = (Time::MAX, None);
        for (machine, tail) in self.tails.iter().enumerate() {
            let duration = instance.duration(job, machine);
            let setup = if tail.pins_ahead.is_empty() {
                instance.setup(machine, tail.family, data.family)
            } else {
                0
            };
            let soonest = (tail.free + setup).max(data.release) + duration;
            if soonest < NEVER && loss(soonest, setup, duration) <= best.0 {
                let row = self.try_on(job, machine);
                let loss = loss(row.end, row.setup, duration);
                if row.end < NEVER && (loss < best.0 || best.1.is_none()) {
                    best = (loss, Some(row));
                }
            }
        }
        best.1.unwrap_or_else(|| self.try_on(job, 0))
    }

    pub fn append(&mut self, row: Row) {
        let (tail, sequence) =
            (&mut self.tails[row.machine], &mut self.plan.sequences[row.machine]);
        let jobs = &self.instance.jobs;
        let precedes = |pin: &Pin| {
            row.end + self.instance.setup(row.machine, jobs[row.job].family, jobs[pin.job].family)
                > pin.start
        };
        while tail.pins_ahead.first().is_some_and(precedes) {
            sequence.extend(tail.pass_pin(self.instance).map(|job| job as u32));
        }
        sequence.push(row.job as u32);
        (tail.free, tail.family) = (row.end, jobs[row.job].family);
        if let Some(mut top) = self.queue.peek_mut().filter(|top| top.0.1 == row.machine) {
            top.0.0 = row.end;
        }
    }

    pub fn finish(mut self) -> Plan {
        for (tail, sequence) in self.tails.iter().zip(&mut self.plan.sequences) {
            sequence.extend(tail.pins_ahead.iter().map(|pin| pin.job as u32));
        }
        self.plan
    }
}
