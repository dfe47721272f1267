//! An instance with the same machines as the given one, and with fewer or simpler rules.

use super::pins::{is_lossless, removable_pins, turn_into_stops};
use crate::control::Translation;
use crate::model::{Cost, Instance, InstanceData, Job, NEVER, Pin, Plan, Reason, ReasonKind};

pub struct Derived<'a> {
    pub instance: Instance,
    original: &'a Instance,
    /// The original's number of each job, in increasing order.
    jobs: Vec<u32>,
    /// The pinned jobs that became stops, by machine and start.
    stops: Vec<Pin>,
    /// Whether every plan of the original has a counterpart that costs no more.
    keeps_bounds: bool,
}

impl<'a> Derived<'a> {
    /// The same problem with pins and a frozen past as stops. `None` if that changes nothing.
    /// The objective must be a classic one.
    pub fn equivalent(original: &'a Instance) -> Option<Self> {
        if !original.features.has_time_windows() {
            return None;
        }
        let free = (0..original.job_count()).filter(|&job| original.pinned_machine(job).is_none());
        let first_release = free.clone().map(|job| original.jobs[job].release).min()?;
        let stops = removable_pins(original, first_release)?;
        // A changeover may precede the release, and a job of no length could sit at time 0.
        let can_drop = |job: usize| {
            original.jobs[job].release == first_release && original.shortest_duration(job) > 0
        };
        let is_closed = !original.features.setups && free.clone().any(can_drop);
        let opening = if is_closed { first_release } else { 0 };
        if stops.is_empty() && opening == 0 {
            return None;
        }
        let derived = Self::new(original, stops, true, |data, jobs| {
            data.downtime.iter_mut().for_each(|downtime| downtime.stops.push((0, opening)));
            for (own, &job) in data.jobs.iter_mut().zip(jobs) {
                if is_closed && can_drop(job as usize) {
                    own.release = 0;
                }
            }
        });
        derived.filter(|own| is_lossless(original, &own.instance, &own.stops, opening))
    }

    /// With every pin as a stop, and each other job as `tighten` leaves it. No job may be left to
    /// pause if there are pins, and there must be no changeovers.
    pub fn restricted(original: &'a Instance, tighten: impl Fn(usize, &mut Job)) -> Option<Self> {
        Self::new(original, original.pins.clone(), false, |data, jobs| {
            data.jobs.iter_mut().zip(jobs).for_each(|(own, &job)| tighten(job as usize, own));
        })
    }

    /// With each job as `loosen` leaves it, which must make no valid plan invalid or dearer.
    pub fn relaxed(original: &'a Instance, loosen: impl Fn(&mut Job)) -> Option<Self> {
        Self::new(original, Vec::new(), true, |data, _| data.jobs.iter_mut().for_each(loosen))
    }

    /// `None` if no job is left, or if the result is too large to compute with.
    fn new(
        original: &'a Instance,
        stops: Vec<Pin>,
        keeps_bounds: bool,
        edit: impl FnOnce(&mut InstanceData, &[u32]),
    ) -> Option<Self> {
        let mut stays = vec![true; original.job_count()];
        stops.iter().for_each(|pin| stays[pin.job] = false);
        let jobs: Vec<u32> = (0..stays.len() as u32).filter(|&job| stays[job as usize]).collect();
        if jobs.is_empty() {
            return None;
        }
        let mut data = turn_into_stops(original, &jobs, &stops, keeps_bounds);
        edit(&mut data, &jobs);
        let instance = Instance::new(data).ok()?;
        Some(Self { instance, original, jobs, stops, keeps_bounds })
    }

    /// The original's number of a job.
    pub fn original_job(&self, job: usize) -> usize {
        self.jobs[job] as usize
    }

    /// A plan of the original, without the jobs that became stops.
    pub fn counterpart(&self, plan: &Plan) -> Plan {
        let own = |job: &u32| self.jobs.binary_search(job).ok().map(|index| index as u32);
        let sequence = |jobs: &Vec<u32>| jobs.iter().filter_map(own).collect();
        Plan::new(plan.sequences.iter().map(sequence).collect())
    }

    /// The original's reason for one of an equivalent instance, whose stops may be pinned jobs.
    pub fn explain(&self, reason: &Reason) -> Reason {
        let mut jobs: Vec<usize> = reason.jobs.iter().map(|&job| self.original_job(job)).collect();
        let is_used =
            |&machine: &usize| jobs.iter().any(|&job| self.original.duration(job, machine) < NEVER);
        let machines: Vec<usize> = (0..self.original.machine_count()).filter(is_used).collect();
        let in_the_way =
            self.stops.iter().filter(|pin| machines.binary_search(&pin.machine).is_ok());
        jobs.extend(in_the_way.map(|pin| pin.job));
        Reason::new(ReasonKind::Conflict, &jobs, &machines, &[])
    }
}

impl Translation for Derived<'_> {
    fn plan(&self, plan: &Plan) -> Plan {
        let mut merged = Plan::empty(plan.sequences.len());
        let mut stops = self.stops.iter().peekable();
        for (machine, sequence) in merged.sequences.iter_mut().enumerate() {
            for row in plan.rows_on(&self.instance, machine) {
                let precedes = |pin: &&Pin| {
                    pin.machine == machine && self.original.jobs[pin.job].deadline <= row.start
                };
                sequence.extend(
                    std::iter::from_fn(|| stops.next_if(precedes)).map(|pin| pin.job as u32),
                );
                sequence.push(self.jobs[row.job]);
            }
            let rest = std::iter::from_fn(|| stops.next_if(|pin| pin.machine == machine));
            sequence.extend(rest.map(|pin| pin.job as u32));
        }
        merged
    }

    fn bound(&self, bound: Cost) -> Cost {
        let objective = self.original.objective;
        let with_pin = |sum: Cost, pin: &Pin| {
            let job = &self.original.jobs[pin.job];
            objective.combine(sum, objective.cost(job, job.deadline))
        };
        if self.keeps_bounds { self.stops.iter().fold(bound, with_pin) } else { 0 }
    }
}
