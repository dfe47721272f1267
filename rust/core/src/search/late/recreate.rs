//! Ruin and recreate under annealing, with the string removal of Christiaens and Vanden Berghe
//! (2020).
//!
//! A step takes short runs of jobs around one moment off a few machines, then fills the room again
//! with them and with late jobs.

use super::slices::Slice;
use super::tuning::{
    BY_WEIGHT, CHANGED_MACHINES, PLACE_NOISE, PRIORITY_NOISE, RUINED, SCANNED, STRING, TAIL_SWAPS,
};
use crate::control::{Random, Worker};
use crate::model::{Cost, Instance, NEVER, Time};
use crate::state::Track;

struct Candidate {
    job: u32,
    priority: f32,
    /// Its place in the list of late jobs, if it was late before this step.
    was_late: Option<usize>,
    placed: bool,
}

pub struct Recreator<'a> {
    instance: &'a Instance,
    candidates: Vec<Candidate>,
    /// The tracks that this step may change, the ruined ones first, and each one's state before it did.
    chosen: Vec<usize>,
    saved: Vec<(bool, Track)>,
}

impl<'a> Recreator<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let saved = vec![(false, Track::new(instance, 0, &[])); CHANGED_MACHINES];
        Self { instance, candidates: Vec::new(), chosen: Vec::new(), saved }
    }

    /// Steps at one temperature until the worker's slice ends.
    pub fn anneal(&mut self, worker: &mut Worker, slice: &mut Slice, temperature: f64) {
        self.chosen.clear();
        self.chosen.extend(0..slice.tracks.len());
        loop {
            let allowed_loss = (temperature * worker.random.exponential()) as Cost;
            let work = self.step(&mut worker.random, slice, allowed_loss);
            worker.count_moves(1);
            if !worker.spend(work) {
                return;
            }
        }
    }

    fn step(&mut self, random: &mut Random, slice: &mut Slice, allowed_loss: Cost) -> usize {
        let instance = self.instance;
        let usable = self.chosen.len().min(CHANGED_MACHINES);
        for k in 0..usable {
            let other = k + random.below(self.chosen.len() - k);
            self.chosen.swap(k, other);
            self.saved[k].0 = false;
        }
        self.candidates.clear();
        let ruined = (1 + random.below(RUINED)).min(usable);
        let (from, to) = self.ruin(random, slice, ruined);
        let mut loss: Cost = self
            .candidates
            .iter()
            .map(|candidate| instance.jobs[candidate.job as usize].weight)
            .sum();
        self.add_late_candidates(random, slice, from, to);
        let mut unplaced_weight = self.rank_candidates(random, slice);
        let mut work = 300 + 25 * self.candidates.len();
        for index in 0..self.candidates.len() {
            if loss - unplaced_weight > allowed_loss {
                break;
            }
            let Candidate { job, was_late, .. } = self.candidates[index];
            let tracks = if was_late.is_some() { ruined } else { usable };
            let weight = instance.jobs[job as usize].weight;
            unplaced_weight -= weight;
            work += 25 * tracks;
            if let Some((k, position)) = self.best_place(random, slice, job as usize, tracks) {
                self.track_to_change(slice, k).replace(instance, position..position, &[job]);
                (self.candidates[index].placed, loss) = (true, loss - weight);
                work += 60 + 2 * slice.tracks[self.chosen[k]].len();
            }
        }
        if loss <= allowed_loss {
            self.update_late_list(slice);
        } else {
            self.undo(slice);
        }
        work
    }

    /// Adds some of the late jobs that could run between `from` and `to`.
    fn add_late_candidates(&mut self, random: &mut Random, slice: &Slice, from: Time, to: Time) {
        let instance = self.instance;
        let first = random.below(slice.late.len());
        for index in (first..slice.late.len()).chain(0..first).take(SCANNED) {
            let (job, data) = (slice.late[index], &instance.jobs[slice.late[index] as usize]);
            if data.release < to && data.due > from {
                self.candidates.push(Candidate {
                    job,
                    priority: 0.0,
                    was_late: Some(index),
                    placed: false,
                });
            }
        }
    }

    /// Sorts the candidates by a noisy priority, and returns their weight.
    fn rank_candidates(&mut self, random: &mut Random, slice: &Slice) -> Cost {
        let instance = self.instance;
        let machine = slice.tracks[self.chosen[0]].machine;
        let by_weight = random.chance(BY_WEIGHT);
        let mut unplaced_weight = 0;
        for candidate in &mut self.candidates {
            let (job, weight) =
                (candidate.job as usize, instance.jobs[candidate.job as usize].weight);
            let size = instance
                .duration(job, machine)
                .min(instance.shortest_duration(job).saturating_mul(2))
                as f32
                + 0.1;
            candidate.priority = weight as f32 / if by_weight { size.sqrt().sqrt() } else { size }
                * (1.0 + PRIORITY_NOISE * random.exponential() as f32);
            unplaced_weight += weight;
        }
        self.candidates.sort_unstable_by_key(|candidate| !candidate.priority.to_bits());
        unplaced_weight
    }

    fn update_late_list(&self, slice: &mut Slice) {
        for candidate in &self.candidates {
            match (candidate.was_late, candidate.placed) {
                (Some(index), true) => slice.late[index] = u32::MAX,
                (None, false) => slice.late.push(candidate.job),
                _ => {}
            }
        }
        slice.late.retain(|&job| job != u32::MAX);
    }

    fn undo(&mut self, slice: &mut Slice) {
        for (&track, (_, saved)) in
            self.chosen.iter().zip(&mut self.saved).filter(|(_, saved)| saved.0)
        {
            std::mem::swap(&mut slice.tracks[track], saved);
        }
    }

    fn track_to_change<'s>(&mut self, slice: &'s mut Slice, k: usize) -> &'s mut Track {
        let track = &mut slice.tracks[self.chosen[k]];
        if !std::mem::replace(&mut self.saved[k].0, true) {
            self.saved[k].1.clone_from(track);
        }
        track
    }

    /// Empties a stretch of the first `ruined` tracks, and returns the time that this may free.
    fn ruin(&mut self, random: &mut Random, slice: &mut Slice, ruined: usize) -> (Time, Time) {
        let instance = self.instance;
        let lead = &slice.tracks[self.chosen[0]];
        let moment = lead.free_at(random.below(lead.len() + 1));
        let (mut from, mut to, mut gaps) = (NEVER, 0, [0; CHANGED_MACHINES]);
        for (k, gap) in gaps.iter_mut().enumerate().take(ruined) {
            let track = self.track_to_change(slice, k);
            let length = (1 + random.below(STRING)).min(track.len());
            let first = track
                .ended_by(moment)
                .saturating_sub(random.below(length + 1))
                .min(track.len() - length);
            self.candidates.extend(track.jobs(first..first + length).map(|job| Candidate {
                job,
                priority: 0.0,
                was_late: None,
                placed: false,
            }));
            track.replace(instance, first..first + length, &[]);
            (from, to, *gap) =
                (from.min(track.free_at(first)), to.max(track.needed_at(first)), first);
        }
        if ruined > 1 && random.chance(TAIL_SWAPS) {
            let [one, other] = slice
                .tracks
                .get_disjoint_mut([self.chosen[0], self.chosen[1]])
                .expect("tracks are chosen once");
            if instance.machine_kind(one.machine) == instance.machine_kind(other.machine)
                && one.free_at(gaps[0]) <= other.needed_at(gaps[1])
                && other.free_at(gaps[1]) <= one.needed_at(gaps[0])
            {
                one.swap_tails(instance, gaps[0], other, gaps[1]);
            }
        }
        (from, to)
    }

    /// Among the first `tracks` chosen, the track and position where `job` fits most snugly.
    #[inline]
    fn best_place(
        &self,
        random: &mut Random,
        slice: &Slice,
        job: usize,
        tracks: usize,
    ) -> Option<(usize, usize)> {
        let (instance, data) = (self.instance, &self.instance.jobs[job]);
        let mut best = (f32::INFINITY, None);
        for (k, track) in
            self.chosen[..tracks].iter().map(|&track| &slice.tracks[track]).enumerate()
        {
            let duration = instance.duration(job, track.machine);
            for position in track.first_to_wait(data.release + duration)..=track.len() {
                let (free, needed) = (track.free_at(position), track.needed_at(position));
                if free + duration > data.due {
                    break;
                }
                if needed - free < duration {
                    continue;
                }
                if track.fit(instance, job, position..position).is_none() {
                    continue;
                }
                let waste = (needed - free) as f32
                    + duration as f32 * (1.0 + PLACE_NOISE * random.unit() as f32);
                if waste < best.0 {
                    best = (waste, Some((k, position)));
                }
            }
        }
        best.1
    }
}
