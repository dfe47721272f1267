//! Finds room among the jobs that are on time for one that is late, but has a deadline to keep.

use std::ops::Range;

use super::tuning::{GAP_TRIALS, GAP_TRIALS_PER_JOB, MOST_EJECTED};
use crate::model::{Cost, Instance, Plan, Time};
use crate::state::Track;

pub struct Gaps<'a> {
    instance: &'a Instance,
    tracks: Vec<Track>,
    /// The positions that are tried for each job.
    trials: usize,
}

pub struct Room {
    machine: usize,
    ejected: Range<usize>,
    /// The weight of the jobs that have to give way.
    pub cost: Cost,
}

impl<'a> Gaps<'a> {
    /// All jobs of `on_time` must be so. Room will be sought for about `guests` jobs.
    pub fn new(instance: &'a Instance, on_time: &Plan, guests: usize) -> Self {
        let tracks = Track::all(instance, &on_time.sequences);
        let (least, most) = GAP_TRIALS_PER_JOB;
        Self { instance, tracks, trials: (GAP_TRIALS / guests.max(1)).clamp(least, most) }
    }

    /// The cheapest place where `job` ends by `due`, and of those the latest on its machine.
    pub fn find(&self, job: u32, due: Time, may_eject: impl Fn(u32) -> bool) -> Option<Room> {
        let (instance, machines) = (self.instance, self.tracks.len());
        let mut best: Option<Room> = None;
        for turn in 0..machines.min(self.trials) {
            let machine = (job as usize + turn) % machines;
            let track = &self.tracks[machine];
            for start in (0..=track.ended_by(due)).rev().take(self.trials.div_ceil(machines)) {
                let mut cost = 0;
                for end in start..=(start + MOST_EJECTED).min(track.len()) {
                    if track.fit_by(instance, job as usize, due, start..end).is_some() {
                        best = Some(Room { machine, ejected: start..end, cost });
                        break;
                    }
                    if end == track.len() || !may_eject(track.job(end)) {
                        break;
                    }
                    cost += instance.jobs[track.job(end) as usize].weight;
                    if best.as_ref().is_some_and(|best| cost >= best.cost) {
                        break;
                    }
                }
                if best.as_ref().is_some_and(|best| best.cost == 0) {
                    return best;
                }
            }
        }
        best
    }

    pub fn fill(&mut self, room: Room, job: u32, due: Time) {
        self.tracks[room.machine].put_by(self.instance, job, due, room.ejected);
    }

    pub fn plan(&self) -> Plan {
        Track::plan_of(&self.tracks)
    }
}
