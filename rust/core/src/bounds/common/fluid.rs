//! The preemptive relaxation, in which jobs are *fluid*: poured, by priority, into the pooled
//! uptime of the machines, as if those were one machine whose speed is the number that are up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{Calendar, Instance, NEVER, Time};

/// How many machines are up, as time goes on.
struct Pool<'a> {
    calendars: Vec<(&'a Calendar, Time)>,
    /// The next change of each calendar, and whether it is up until then.
    changes: BinaryHeap<Reverse<(Time, usize, bool)>>,
    up: Time,
    /// When these run out, every machine counts as always up: valid, and it cannot take long.
    changes_left: usize,
}

impl<'a> Pool<'a> {
    fn new(calendars: Vec<(&'a Calendar, Time)>, jobs: usize) -> Self {
        Self {
            changes: (0..calendars.len()).map(|kind| Reverse((0, kind, false))).collect(),
            calendars,
            up: 0,
            changes_left: 100_000 + 4 * jobs,
        }
    }

    /// The number of machines up from `time`, and until when.
    fn at(&mut self, time: Time) -> (Time, Time) {
        while let Some(&Reverse((change, kind, was_up))) = self.changes.peek() {
            if change > time {
                return (self.up, change);
            }
            if self.changes_left == 0 {
                self.changes.clear();
                self.up = self.calendars.iter().map(|(_, count)| count).sum();
                break;
            }
            self.changes_left -= 1;
            self.changes.pop();
            let (calendar, count) = self.calendars[kind];
            let window = calendar.window_for(time, 1);
            let is_up = window.start == time;
            self.up += count * (Time::from(is_up) - Time::from(was_up));
            self.changes.push(Reverse((
                if is_up { window.end } else { window.start },
                kind,
                is_up,
            )));
        }
        (self.up, NEVER)
    }
}

/// The uptime of all machines from the earliest of `times` to each. No difference is too small.
pub fn pooled_uptimes(instance: &Instance, times: &[Time]) -> Vec<i128> {
    let mut pool =
        Pool::new(calendars_of(instance, &instance.machine_kinds()), instance.job_count());
    let mut in_order: Vec<(Time, usize)> = times.iter().copied().zip(0..).collect();
    in_order.sort_unstable();
    let mut uptimes = vec![0; times.len()];
    let (mut now, mut uptime) = (in_order.first().map_or(0, |first| first.0), 0);
    for (time, index) in in_order {
        while now < time {
            let (rate, change) = pool.at(now);
            uptime += i128::from(rate) * i128::from(change.min(time) - now);
            now = change.min(time);
        }
        uptimes[index] = uptime;
    }
    uptimes
}

#[derive(Clone, Copy, Debug)]
pub struct Portion {
    pub job: u32,
    pub release: Time,
    pub work: Time,
}

/// Part of a job, poured without a break.
pub struct Piece {
    pub job: usize,
    pub work: Time,
    pub middle: f64,
    /// Rounded up.
    pub end: Time,
}

/// Each of `jobs` at its shortest duration, in the order of `key`; those of no length are left out.
pub fn portions<K: Ord>(
    instance: &Instance,
    jobs: impl Iterator<Item = usize>,
    key: impl Fn(usize, Time) -> K,
) -> Vec<Portion> {
    let sized = jobs
        .map(|job| (job, instance.shortest_duration(job)))
        .filter(|&(_, work)| 0 < work && work < NEVER);
    let mut keyed: Vec<_> = sized.map(|(job, work)| (key(job, work), job as u32, work)).collect();
    keyed.sort_unstable();
    keyed
        .into_iter()
        .map(|(_, job, work)| Portion { job, release: instance.jobs[job as usize].release, work })
        .collect()
}

/// Pours `portions`, earlier ones first, into `machines`, given as one of a kind and its count.
/// Returns false if the uptime runs out.
pub fn pour(
    instance: &Instance,
    machines: &[(usize, usize)],
    portions: Vec<Portion>,
    poured: impl FnMut(Piece),
) -> bool {
    pour_into(calendars_of(instance, machines), portions, poured)
}

fn calendars_of<'a>(
    instance: &'a Instance,
    machines: &[(usize, usize)],
) -> Vec<(&'a Calendar, Time)> {
    machines.iter().map(|&(machine, count)| (instance.calendar(machine), count as Time)).collect()
}

/// As `pour`, into calendars that each count some number of times.
pub fn pour_into(
    calendars: Vec<(&Calendar, Time)>,
    mut portions: Vec<Portion>,
    mut poured: impl FnMut(Piece),
) -> bool {
    let mut pool = Pool::new(calendars, portions.len());
    let mut arrivals: Vec<(Time, u32)> =
        portions.iter().zip(0..).map(|(portion, rank)| (portion.release, rank)).collect();
    arrivals.sort_unstable();
    // Those there from the start are in order already; only later ones need the heap.
    let (at_start, later) = arrivals.split_at(arrivals.partition_point(|arrival| arrival.0 == 0));
    let (mut at_start, mut later) = (at_start.iter().peekable(), later.iter().peekable());
    let mut waiting = BinaryHeap::new();
    waiting.extend(at_start.next().map(|arrival| Reverse(arrival.1)));
    let mut time = 0;
    while !waiting.is_empty() || later.peek().is_some() {
        if time >= NEVER {
            return false;
        }
        while let Some(arrival) = later.next_if(|arrival| arrival.0 <= time) {
            waiting.push(Reverse(arrival.1));
        }
        let next_release = later.peek().map_or(NEVER, |arrival| arrival.0);
        if waiting.is_empty() {
            time = next_release;
            continue;
        }
        let (rate, change) = pool.at(time);
        let until = change.min(next_release);
        let (room, mut used) = ((until - time).saturating_mul(rate), 0);
        while let Some(&Reverse(rank)) = waiting.peek().filter(|_| used < room) {
            let portion = &mut portions[rank as usize];
            let work = portion.work.min(room - used);
            let middle = time as f64 + (used as f64 + work as f64 / 2.0) / rate as f64;
            used += work;
            poured(Piece {
                job: portion.job as usize,
                work,
                middle,
                end: time + (used + rate - 1) / rate,
            });
            portion.work -= work;
            if portion.work == 0 {
                waiting.pop();
                if portion.release == 0 {
                    waiting.extend(at_start.next().map(|arrival| Reverse(arrival.1)));
                }
            }
        }
        time = until;
    }
    true
}
