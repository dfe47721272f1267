//! The VNS paper's solution, a list of late jobs and one of early jobs for each machine, and N_k.

use std::ops::{Range, RangeInclusive};

use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, Plan};
use crate::search::published::mix;
use crate::state::Track;

/// Jobs that the greedy rule places between two looks at the clock, after the first few thousand.
const JOBS_PER_LOOK: usize = 64;
const JOBS_ALWAYS_PLACED: usize = 4096;

/// The late job at `late` takes the place of `count` early ones from `first` on, which turn late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exchange {
    pub late: usize,
    pub machine: usize,
    pub first: usize,
    pub count: usize,
}

impl Exchange {
    #[inline]
    pub fn replaced(self) -> Range<usize> {
        self.first..self.first + self.count
    }
}

#[derive(Clone)]
pub struct Selection<'a> {
    instance: &'a Instance,
    tracks: Vec<Track>,
    late: Vec<u32>,
    /// The late jobs' weight, and their duration, which may wrap: it only serves as a key.
    weight: Cost,
    work: u64,
}

impl<'a> Selection<'a> {
    /// The jobs that `plan` has on time are early, and all others late.
    pub fn from_plan(instance: &'a Instance, plan: &Plan) -> Self {
        let mut early = Plan::empty(instance.machine_count());
        for row in plan.rows(instance).filter(|row| row.end <= instance.jobs[row.job].due) {
            early.sequences[row.machine].push(row.job as u32);
        }
        let lists = early.sequences.iter().enumerate();
        let tracks = lists.map(|(machine, jobs)| Track::new(instance, machine, jobs)).collect();
        let mut selection = Self { instance, tracks, late: Vec::new(), weight: 0, work: 0 };
        let placed = early.placed(instance.job_count());
        for job in (0..placed.len()).filter(|&job| !placed[job]) {
            selection.turn_late(job as u32);
        }
        selection
    }

    /// Each job of `order` goes to the first machine that can have it on time, as far back in the
    /// list as it fits. Those not reached when time runs out stay late.
    pub fn greedy(worker: &Worker<'a>, order: &[u32]) -> Self {
        let instance = worker.instance;
        let tracks =
            (0..instance.machine_count()).map(|machine| Track::new(instance, machine, &[]));
        let mut selection =
            Self { instance, tracks: tracks.collect(), late: Vec::new(), weight: 0, work: 0 };
        let mut interrupted = false;
        for (index, &job) in order.iter().enumerate() {
            let looks = index >= JOBS_ALWAYS_PLACED && index % JOBS_PER_LOOK == 0;
            interrupted = interrupted || (looks && worker.is_interrupted());
            let place = |track: &mut Track| {
                let gap = near(instance, track, job)
                    .rev()
                    .find(|&gap| track.fit(instance, job as usize, gap..gap).is_some());
                gap.map(|gap| track.replace(instance, gap..gap, &[job]))
            };
            if interrupted || selection.tracks.iter_mut().find_map(place).is_none() {
                selection.turn_late(job);
            }
        }
        selection
    }

    pub fn cost(&self) -> Cost {
        self.weight
    }

    pub fn late(&self) -> &[u32] {
        &self.late
    }

    pub fn sort_late(&mut self) {
        self.late.sort();
    }

    /// `None` if there is no such machine.
    pub fn early_count(&self, machine: usize) -> Option<usize> {
        self.tracks.get(machine).map(Track::len)
    }

    pub fn plan(&self) -> Plan {
        let lists = self.tracks.iter().map(|track| track.jobs(0..track.len()).collect());
        Plan::new(lists.collect())
    }

    /// Calls `visit` with each exchange of the late job at `late` for 0 to `k` consecutive early
    /// ones, but for those that a binary search rules out. Returns how many there were.
    #[inline(always)]
    pub fn exchanges(&self, late: usize, k: usize, mut visit: impl FnMut(Exchange)) -> usize {
        let mut visited = 0;
        for (machine, track) in self.tracks.iter().enumerate() {
            let (earliest_end, latest_first) =
                near(self.instance, track, self.late[late]).into_inner();
            for count in earliest_end.saturating_sub(latest_first)..=k.min(track.len()) {
                for first in
                    earliest_end.saturating_sub(count)..=latest_first.min(track.len() - count)
                {
                    visit(Exchange { late, machine, first, count });
                    visited += 1;
                }
            }
        }
        visited
    }

    /// The cost after `exchange`; `None` if that leaves some job of the machine late.
    #[inline(always)]
    pub fn price(&self, exchange: Exchange) -> Option<Cost> {
        let (track, job) = (&self.tracks[exchange.machine], self.late[exchange.late]);
        track.fit(self.instance, job as usize, exchange.replaced())?;
        let weight = |job: u32| self.instance.jobs[job as usize].weight;
        Some(self.weight - weight(job) + track.jobs(exchange.replaced()).map(weight).sum::<Cost>())
    }

    /// The tabu key: Σ w and Σ p of the late jobs.
    pub fn key(&self) -> u64 {
        mix(self.weight as u64, self.work)
    }

    /// The key after `exchange`, which has that `cost`.
    #[inline]
    pub fn key_after(&self, exchange: Exchange, cost: Cost) -> u64 {
        let work = self.work.wrapping_sub(self.work_of(self.late[exchange.late]));
        let leaving = self.tracks[exchange.machine].jobs(exchange.replaced());
        mix(cost as u64, leaving.fold(work, |work, job| work.wrapping_add(self.work_of(job))))
    }

    /// Makes an exchange that `price` gives a cost for.
    pub fn apply(&mut self, exchange: Exchange) {
        let expected = cfg!(debug_assertions).then(|| self.price(exchange)).flatten();
        let job = self.late.swap_remove(exchange.late);
        self.weight -= self.instance.jobs[job as usize].weight;
        self.work = self.work.wrapping_sub(self.work_of(job));
        for position in exchange.replaced() {
            self.turn_late(self.tracks[exchange.machine].job(position));
        }
        self.tracks[exchange.machine].replace(self.instance, exchange.replaced(), &[job]);
        debug_assert_eq!(Some(self.weight), expected);
        debug_assert_eq!(self.plan().cost(self.instance), expected);
    }

    /// What `price` gives, the plain way; `plan` is this selection's, and is left as it was.
    pub fn price_from_scratch(&self, plan: &mut Plan, exchange: Exchange) -> Option<Cost> {
        let (instance, Exchange { late, machine, first, .. }) = (self.instance, exchange);
        let leaving: Vec<u32> =
            plan.sequences[machine].splice(exchange.replaced(), [self.late[late]]).collect();
        let mut cost = Some(instance.jobs.iter().map(|job| job.weight).sum::<Cost>());
        for row in plan.rows(instance) {
            let job = &instance.jobs[row.job];
            cost = cost.filter(|_| row.end <= job.due.min(NEVER - 1)).map(|cost| cost - job.weight);
        }
        plan.sequences[machine].splice(first..=first, leaving);
        cost
    }

    #[inline]
    fn work_of(&self, job: u32) -> u64 {
        self.instance.shortest_duration(job as usize) as u64
    }

    fn turn_late(&mut self, job: u32) {
        self.late.push(job);
        self.weight += self.instance.jobs[job as usize].weight;
        self.work = self.work.wrapping_add(self.work_of(job));
    }
}

/// From the first position whose jobs can wait for `job`, to the last that lets it be on time.
/// Inlined, its binary searches slow the loop over exchanges down.
#[inline(never)]
fn near(instance: &Instance, track: &Track, job: u32) -> RangeInclusive<usize> {
    let data = &instance.jobs[job as usize];
    let duration = instance.duration(job as usize, track.machine);
    track.first_to_wait(data.release + duration)..=track.ended_by(data.due - duration)
}
