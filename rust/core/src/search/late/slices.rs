//! Cuts a schedule into slices of time that can be searched apart, and joins them again.

use super::tuning::{JOBS_IN_SLICE, KINDS_TRIED, WINDOWS_IN_SLICE};
use crate::construct::with_late_jobs_last;
use crate::control::Random;
use crate::model::{Cost, Instance, NEVER, Plan, Time};
use crate::state::Track;

pub struct Slice {
    pub tracks: Vec<Track>,
    pub late: Vec<u32>,
}

impl Slice {
    pub fn size(&self) -> usize {
        self.late.len() + self.tracks.iter().map(Track::len).sum::<usize>()
    }
}

#[derive(Clone)]
pub struct Layout {
    tracks: Vec<Track>,
    /// The jobs that are late but might not be.
    late: Vec<u32>,
    /// The weight of those that are late in any case.
    always_late: Cost,
    /// Whether some jobs are left out because they can wait until all others are done.
    deferred: bool,
    slices: usize,
}

impl Layout {
    /// The jobs that are on time in a valid plan.
    pub fn new(instance: &Instance, plan: &Plan) -> Self {
        let kinds = instance.machine_kinds();
        let ends_by = |job: usize, free: Time| {
            let due = instance.jobs[job].due.min(NEVER - 1);
            kinds.iter().take(if instance.same_durations() { KINDS_TRIED } else { usize::MAX }).any(
                |&(machine, _)| instance.place(job, machine, free, instance.no_family()).end <= due,
            )
        };
        let deferred: Vec<bool> = (0..instance.job_count())
            .map(|job| instance.jobs[job].due >= NEVER && ends_by(job, NEVER / 4))
            .collect();
        let mut on_time = Plan::empty(instance.machine_count());
        for row in plan
            .rows(instance)
            .filter(|row| row.end <= instance.jobs[row.job].due && !deferred[row.job])
        {
            on_time.sequences[row.machine].push(row.job as u32);
        }
        let placed = on_time.placed(instance.job_count());
        let waiting = (0..placed.len())
            .filter(|&job| !placed[job] && !deferred[job] && instance.jobs[job].weight > 0);
        let (late, always_late): (Vec<usize>, Vec<usize>) = waiting.partition(|&job| {
            ends_by(job, 0) || (instance.same_durations() && kinds.len() > KINDS_TRIED)
        });
        let tracks = Track::all(instance, &on_time.sequences);

        let end = tracks.iter().map(|track| track.free_at(track.len())).max().unwrap_or(0);
        let running =
            || on_time.sequences.iter().flatten().map(|&job| &instance.jobs[job as usize]);
        let start = running().map(|job| job.release).min().unwrap_or(0);
        let window = running().map(|job| (job.due.min(end) - job.release) as f64).sum::<f64>()
            / running().count().max(1) as f64;
        let longest = tracks.iter().map(Track::len).max().unwrap_or(0);
        Self {
            tracks,
            late: late.into_iter().map(|job| job as u32).collect(),
            always_late: always_late.into_iter().map(|job| instance.jobs[job].weight).sum(),
            deferred: deferred.contains(&true),
            slices: (((end - start) as f64 / (WINDOWS_IN_SLICE * window + 1.0)) as usize)
                .min(longest / JOBS_IN_SLICE)
                .max(1),
        }
    }

    pub fn slice_count(&self) -> usize {
        self.slices
    }

    /// The jobs that are late but might not be.
    pub fn late(&self) -> &[u32] {
        &self.late
    }

    /// A plan of this layout's jobs, with those that could wait.
    pub fn completed(&self, instance: &Instance, plan: Plan) -> Plan {
        if self.deferred { with_late_jobs_last(instance, plan) } else { plan }
    }

    pub fn cost(&self, instance: &Instance) -> Cost {
        self.always_late
            + self.late.iter().map(|&job| instance.jobs[job as usize].weight).sum::<Cost>()
    }

    pub fn plan(&self) -> Plan {
        Track::plan_of(&self.tracks)
    }

    pub fn cut(&self, instance: &Instance, random: &mut Random, count: usize) -> Vec<Slice> {
        let longest =
            self.tracks.iter().max_by_key(|track| track.len()).expect("there is a machine");
        let offset = random.unit();
        let position =
            |cut: usize| ((cut as f64 + offset) / count as f64 * longest.len() as f64) as usize;
        let cuts: Vec<Time> =
            (0..count).filter(|_| count > 1).map(|cut| longest.free_at(position(cut))).collect();
        let mut slices: Vec<Slice> =
            (0..=cuts.len()).map(|_| Slice { tracks: Vec::new(), late: Vec::new() }).collect();
        let mut jobs = Vec::new();
        for track in &self.tracks {
            let (mut first, mut start) = (0, 0);
            for (index, slice) in slices.iter_mut().enumerate() {
                // Any moment between the earliest and the latest timing can part the two sides.
                let (last, end) = cuts.get(index).map_or((track.len(), NEVER - 1), |&cut| {
                    let last = track.ended_by(cut).max(first);
                    jobs.clear();
                    jobs.extend(track.jobs(first..last));
                    let duration = |job: u32| instance.duration(job as usize, track.machine);
                    let free = jobs.iter().fold(start, |free: Time, &job| {
                        let data = &instance.jobs[job as usize];
                        track.earliest_end(
                            instance,
                            free.max(data.release),
                            duration(job),
                            data.resumable,
                        )
                    });
                    let needed = track
                        .needed_at(last)
                        .min(
                            cuts.get(index + 1)
                                .map_or(2 * cut - cuts[0], |&next| next.midpoint(cut)),
                        )
                        .max(free);
                    (last, free + random.below((needed - free) as usize + 1) as Time)
                });
                jobs.clear();
                jobs.extend(track.jobs(first..last));
                slice.tracks.push(Track::between(instance, track.machine, start..end, &jobs));
                (first, start) = (last, end);
            }
        }
        for &job in &self.late {
            let data = &instance.jobs[job as usize];
            let span = data.due.min(cuts.last().map_or(0, |&last| 2 * last)) - data.release;
            let moment = data.release + random.below(span.max(0) as usize) as Time;
            slices[cuts.partition_point(|&cut| cut < moment)].late.push(job);
        }
        slices
    }

    pub fn join(&mut self, instance: &Instance, slices: Vec<Slice>) {
        let machines = self.tracks.len();
        let mut sequences = vec![Vec::new(); machines];
        // Tails may have changed machines, so among machines of a kind the first free one takes the
        // piece that begins first.
        let mut by_end: Vec<(usize, Time, usize)> =
            (0..machines).map(|machine| (instance.machine_kind(machine), 0, machine)).collect();
        self.late.clear();
        for mut slice in slices {
            by_end.sort_unstable();
            slice
                .tracks
                .sort_by_key(|track| (instance.machine_kind(track.machine), track.free_at(0)));
            for ((_, end, machine), track) in by_end.iter_mut().zip(&slice.tracks) {
                sequences[*machine].extend(track.jobs(0..track.len()));
                *end = track.needed_at(track.len());
            }
            self.late.extend(slice.late);
        }
        self.tracks = Track::all(instance, &sequences);
    }
}
