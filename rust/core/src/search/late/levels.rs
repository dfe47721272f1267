//! The levels of the beam search's tree, one for each job, in an order taken from the known
//! schedule.

use super::tuning::{MACHINES, ORDER_NOISE, START_MARGINS, TOWARDS_DUE};
use crate::control::Random;
use crate::model::{Cost, Instance, NEVER, Time};
use crate::state::Track;

/// A time for each machine in play, in increasing order if they are alike; then `NEVER`.
pub type Times = [Time; MACHINES];

/// A pooled load is the uptime that is used or past, over all machines in play.
pub struct Level {
    pub job: u32,
    pub weight: Cost,
    pub size: Time,
    /// The pooled loads between which some machine can probably start the job.
    pub least_load: Time,
    pub most_load: Time,
    /// The known schedule's pooled load before this level.
    pub known_load: Time,
    /// By when the known schedule needs each machine after this level.
    pub needed: Times,
}

pub struct Levels {
    pub levels: Vec<Level>,
    pub machines: Vec<usize>,
    pub alike: bool,
    pub starts: Times,
    pub ends: Times,
    /// The known schedule's pooled load after all levels, and the most that fits.
    pub last_load: Time,
    pub most_load: Time,
    pub mean_size: f64,
}

impl Levels {
    /// Tracks that are alike must be in order of their start.
    pub fn new(
        instance: &Instance,
        random: &mut Random,
        tracks: &[Track],
        alike: bool,
        late: &[u32],
    ) -> Self {
        let size = |job: u32| instance.shortest_duration(job as usize);
        let all =
            tracks.iter().flat_map(|track| track.jobs(0..track.len())).chain(late.iter().copied());
        let mean_size =
            all.clone().map(|job| size(job) as f64).sum::<f64>() / all.count().max(1) as f64 + 1e-3;
        let times = |time: &dyn Fn(usize, &Track) -> Time| {
            let mut times: Times =
                std::array::from_fn(|k| tracks.get(k).map_or(NEVER, |track| time(k, track)));
            if alike {
                times.sort_unstable();
            }
            times
        };
        let uptime = |track: &Track, time: Time| {
            instance.calendar(track.machine).uptime_until(time.min(NEVER / 16))
        };
        let load = |time: &dyn Fn(&Track) -> Time| {
            tracks.iter().map(|track| uptime(track, time(track))).sum::<Time>()
        };
        // The machines are spread about the pool's mean, so one of them is usually early enough.
        let spread = mean_size * (tracks.len() - 1) as f64 / tracks.len() as f64;
        let (behind, ahead) =
            ((START_MARGINS.0 * spread) as Time, (START_MARGINS.1 * spread) as Time);
        let (mut done, mut last_load) = ([0; MACHINES], load(&|track| track.free_at(0)));
        let level = |(job, k): (u32, usize)| {
            let (data, known_load) = (&instance.jobs[job as usize], last_load);
            if let Some(track) = tracks.get(k) {
                last_load += uptime(track, track.free_at(done[k] + 1))
                    - uptime(track, track.free_at(done[k]));
                done[k] += 1;
            }
            let (least_load, most_load) =
                (load(&|_| data.release - behind), load(&|_| data.due - size(job) + ahead));
            Level {
                job,
                weight: data.weight,
                size: size(job),
                least_load,
                most_load,
                known_load,
                needed: times(&|k, track| track.needed_at(done[k])),
            }
        };
        let levels = order(instance, random, tracks, late, ORDER_NOISE * mean_size)
            .into_iter()
            .map(level)
            .collect();
        Self {
            levels,
            machines: tracks.iter().map(|track| track.machine).collect(),
            alike,
            starts: times(&|_, track| track.free_at(0)),
            ends: times(&|_, track| track.needed_at(track.len())),
            last_load,
            most_load: load(&|track| track.needed_at(track.len())),
            mean_size,
        }
    }
}

/// Each job with its track, about by when it runs; the late ones at random within their windows.
fn order(
    instance: &Instance,
    random: &mut Random,
    tracks: &[Track],
    late: &[u32],
    blur: f64,
) -> Vec<(u32, usize)> {
    let from = tracks.iter().map(|track| track.free_at(0)).min().unwrap_or(0);
    let until = tracks.iter().map(|track| track.free_at(track.len())).max().unwrap_or(0);
    let key = |random: &mut Random, job: u32, end: Option<Time>| {
        let (data, size) = (&instance.jobs[job as usize], instance.shortest_duration(job as usize));
        let (earliest, latest) =
            (data.release.max(from) + size, data.due.min(until.max(data.release) + size));
        let end = end.unwrap_or_else(|| {
            earliest + random.below((latest - earliest).max(0) as usize + 1) as Time
        });
        (end - size / 2) as f64 * (1.0 - TOWARDS_DUE)
            + TOWARDS_DUE * latest as f64
            + blur * random.unit()
    };
    let mut order: Vec<(f64, u32, usize)> =
        late.iter().map(|&job| (key(random, job, None), job, usize::MAX)).collect();
    for (k, track) in tracks.iter().enumerate() {
        let mut keys: Vec<f64> = (0..track.len())
            .map(|position| key(random, track.job(position), Some(track.free_at(position + 1))))
            .collect();
        // A track's own order must survive.
        keys.sort_by(f64::total_cmp);
        order.extend(
            keys.into_iter().zip(track.jobs(0..track.len())).map(|(key, job)| (key, job, k)),
        );
    }
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    order.into_iter().map(|(_, job, k)| (job, k)).collect()
}
