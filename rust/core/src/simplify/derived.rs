//! An instance with the same machines as the given one, and with fewer or simpler rules.

use super::pins::{is_lossless, removable_pins, turn_into_stops};
use crate::control::Translation;
use crate::model::{Cost, Instance, InstanceData, Job, NEVER, Pin, Plan, Reason, ReasonKind, Time};

pub struct Derived {
    pub instance: Instance,
    /// The original's number of each job, in increasing order.
    jobs: Vec<u32>,
    /// The pinned jobs that became stops, by machine and start.
    stops: Vec<Pin>,
    /// When each of those ends.
    stop_ends: Vec<Time>,
    /// What they cost, if every plan of the original has a counterpart that costs no more.
    constant: Option<Cost>,
}

impl Derived {
    /// The same problem with pins and a frozen past as stops. `None` if that changes nothing.
    /// The objective must be a classic one.
    pub fn equivalent(original: &Instance) -> Option<Self> {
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
    pub fn restricted(original: &Instance, tighten: impl Fn(usize, &mut Job)) -> Option<Self> {
        Self::new(original, original.pins.clone(), false, |data, jobs| {
            data.jobs.iter_mut().zip(jobs).for_each(|(own, &job)| tighten(job as usize, own));
        })
    }

    /// With each job as `loosen` leaves it, which must make no valid plan invalid or dearer.
    pub fn relaxed(original: &Instance, loosen: impl Fn(&mut Job)) -> Option<Self> {
        Self::new(original, Vec::new(), true, |data, _| data.jobs.iter_mut().for_each(loosen))
    }

    /// `None` if no job is left, or if the result is too large to compute with.
    fn new(
        original: &Instance,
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
        let (pinned, objective) =
            (stops.iter().map(|pin| &original.jobs[pin.job]), original.objective);
        let stop_ends = pinned.clone().map(|job| job.deadline).collect();
        let with_pin = |sum, job: &Job| objective.combine(sum, objective.cost(job, job.deadline));
        let constant = keeps_bounds.then(|| pinned.fold(0, with_pin));
        Some(Self { instance, jobs, stops, stop_ends, constant })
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
    pub fn explain(&self, original: &Instance, reason: &Reason) -> Reason {
        let mut jobs: Vec<usize> = reason.jobs.iter().map(|&job| self.original_job(job)).collect();
        let is_used =
            |&machine: &usize| jobs.iter().any(|&job| original.duration(job, machine) < NEVER);
        let machines: Vec<usize> = (0..original.machine_count()).filter(is_used).collect();
        let in_the_way =
            self.stops.iter().filter(|pin| machines.binary_search(&pin.machine).is_ok());
        jobs.extend(in_the_way.map(|pin| pin.job));
        Reason::new(ReasonKind::Conflict, &jobs, &machines, &[])
    }
}

impl Translation for Derived {
    fn plan(&self, plan: &Plan) -> Option<Plan> {
        let mut merged = Plan::empty(plan.sequences.len());
        let mut stops = self.stops.iter().zip(&self.stop_ends).peekable();
        for (machine, sequence) in merged.sequences.iter_mut().enumerate() {
            let mut add_stops = |sequence: &mut Vec<u32>, until: Time| {
                let precedes =
                    |(pin, end): &(&Pin, &Time)| pin.machine == machine && **end <= until;
                let passed = std::iter::from_fn(|| stops.next_if(precedes));
                sequence.extend(passed.map(|(pin, _)| pin.job as u32));
            };
            for row in plan.rows_on(&self.instance, machine) {
                add_stops(sequence, row.start);
                sequence.push(self.jobs[row.job]);
            }
            add_stops(sequence, Time::MAX);
        }
        Some(merged)
    }

    fn bound(&self, bound: Cost) -> Cost {
        self.constant.map_or(0, |constant| self.instance.objective.combine(bound, constant))
    }
}
