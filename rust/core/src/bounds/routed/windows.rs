//! A destructive bound on a maximum: a trial value gives each job a window of time, and is refuted if
//! narrowing them leaves one too small. Links narrow them, and so do edge finding (Carlier and Pinson,
//! 1994) and detectable precedences (Vilím, 2004) among jobs that must take turns. Shaving (Martin and
//! Shmoys, 1996) then cuts off the edges that fail when tried. Stops and changeovers are left out.

use super::bottlenecks;
use super::maxima::Maximum;
use crate::control::Worker;
use crate::model::{Lists, NEVER, Time};
use crate::state::routed::Shop;

/// Narrowing is quadratic in the jobs that take turns, so larger sets are left out.
const LARGEST_SET: usize = 120;
/// Shaving first tries this share of a window's slack, and halves it down to the last.
const SHAVED_SHARES: [f64; 4] = [0.5, 0.25, 0.1, 0.03];
/// The first trial with shaving closes this share of the gap.
const FIRST_TRIAL: f64 = 0.35;

/// Each job's earliest start, and its latest end negated: time runs backwards on side 1.
type Edges = Vec<[Time; 2]>;

struct Narrower<'a> {
    shop: &'a Shop<'a>,
    sets: Vec<Vec<u32>>,
    sets_of: Lists<u32>,
    edges: Edges,
    /// Edges that have moved and whose links are yet to follow, and sets that are yet to be looked at.
    moved: Vec<(u32, usize)>,
    is_pending: Vec<bool>,
    /// Start, end, duration, earliest end of the jobs from here on, and new start.
    tasks: Vec<[Time; 5]>,
    work: usize,
}

pub fn raise(worker: &mut Worker, shop: &Shop, maximum: &Maximum, most: Time) {
    let take_turns =
        bottlenecks::find(shop).into_iter().filter(|bottleneck| bottleneck.rate() == 1);
    let sets: Vec<Vec<u32>> = take_turns
        .filter(|bottleneck| bottleneck.members.len() <= LARGEST_SET)
        .map(|bottleneck| bottleneck.members.iter().map(|member| member.0 as u32).collect())
        .collect();
    if sets.is_empty() {
        return;
    }
    let memberships = sets
        .iter()
        .zip(0..)
        .flat_map(|(set, number)| set.iter().map(move |&job| (job as usize, number)));
    let mut narrower = Narrower {
        shop,
        sets_of: Lists::grouped(shop.job_count(), memberships),
        is_pending: vec![false; sets.len()],
        sets,
        edges: Vec::new(),
        moved: Vec::new(),
        tasks: Vec::new(),
        work: 0,
    };
    for shaves in [false, true] {
        let mut unrefuted = most;
        while maximum.proven(worker) < unrefuted && worker.spend(std::mem::take(&mut narrower.work))
        {
            let (least, share) = (maximum.proven(worker), if shaves { FIRST_TRIAL } else { 0.5 });
            let trial = least + (share * (unrefuted - least) as f64) as Time;
            if !narrower.open(maximum, trial) || (shaves && !narrower.shave(worker)) {
                maximum.prove(worker, trial + 1);
            } else {
                unrefuted = trial;
            }
        }
    }
}

/// Each method returns false if some window has become too small.
impl Narrower<'_> {
    fn open(&mut self, maximum: &Maximum, trial: Time) -> bool {
        let window = |job: usize| {
            let latest = (maximum.targets[job] + trial).min(self.shop.instance.jobs[job].deadline);
            [self.shop.heads[job], -latest.min(NEVER)]
        };
        let jobs = 0..self.shop.job_count();
        self.edges = jobs.clone().map(window).collect();
        self.moved.clear();
        self.is_pending.fill(true);
        self.work += 10 * jobs.len();
        jobs.into_iter().all(|job| self.slack(job) >= 0) && self.narrow()
    }

    fn slack(&self, job: usize) -> Time {
        -self.edges[job][1] - self.edges[job][0] - self.shop.shortest(job)
    }

    fn push(&mut self, job: u32, side: usize, edge: Time) -> bool {
        if edge > self.edges[job as usize][side] {
            self.edges[job as usize][side] = edge;
            self.moved.push((job, side));
            self.sets_of[job as usize].iter().for_each(|&set| self.is_pending[set as usize] = true);
        }
        self.slack(job as usize) >= 0
    }

    /// Stopping before nothing moves any more only leaves the windows wider.
    fn narrow(&mut self) -> bool {
        let (shop, mut set) = (self.shop, 0);
        for _ in 0..20 * self.sets.len().min(100) {
            while let Some((job, side)) = self.moved.pop() {
                let end = self.edges[job as usize][side] + shop.shortest(job as usize);
                let links = &[&shop.routing.after, &shop.routing.before][side][job as usize];
                self.work += 10 * links.len();
                if !links.iter().all(|link| self.push(link.job, side, end + link.lag)) {
                    return false;
                }
            }
            let Some(next) = (set..self.sets.len()).chain(0..set).find(|&set| self.is_pending[set])
            else {
                break;
            };
            (self.is_pending[next], set) = (false, next + 1);
            if !(self.narrow_set(next, 0) && self.narrow_set(next, 1)) {
                return false;
            }
        }
        true
    }

    fn narrow_set(&mut self, set: usize, side: usize) -> bool {
        let (edges, jobs) = (&self.edges, &mut self.sets[set]);
        jobs.sort_unstable_by_key(|&job| (edges[job as usize][side], job));
        let task = |&job: &u32| {
            let (start, end) = (edges[job as usize][side], -edges[job as usize][1 - side]);
            [start, end, self.shop.shortest(job as usize), 0, start]
        };
        self.tasks.clear();
        self.tasks.extend(jobs.iter().map(task));
        self.work += 100 + 9 * jobs.len() * jobs.len();
        follow_precedences(&mut self.tasks);
        find_edges(&mut self.tasks)
            && (0..self.tasks.len())
                .all(|index| self.push(self.sets[set][index], side, self.tasks[index][4]))
    }

    /// True also if the worker's slice ends first.
    fn shave(&mut self, worker: &mut Worker) -> bool {
        let mut jobs: Vec<usize> =
            (0..self.edges.len()).filter(|&job| !self.sets_of[job].is_empty()).collect();
        let mut saved = Edges::new();
        for share in SHAVED_SHARES {
            let mut has_cut = true;
            while std::mem::take(&mut has_cut) {
                jobs.sort_by_key(|&job| self.slack(job) - 2 * self.shop.shortest(job));
                for (&job, side) in jobs.iter().flat_map(|job| [(job, 0), (job, 1)]) {
                    let last_tried =
                        self.edges[job][side] + (share * self.slack(job) as f64) as Time;
                    saved.clone_from(&self.edges);
                    let holds =
                        self.push(job as u32, 1 - side, -last_tried - self.shop.shortest(job))
                            && self.narrow();
                    self.edges.clone_from(&saved);
                    self.moved.clear();
                    self.is_pending.fill(false);
                    has_cut |= !holds;
                    if !(holds || self.push(job as u32, side, last_tried + 1) && self.narrow()) {
                        return false;
                    }
                    if !worker.spend(std::mem::take(&mut self.work) + saved.len() / 2) {
                        return true;
                    }
                }
            }
        }
        true
    }
}

/// A task starts after all those that it cannot end before. `tasks` are sorted by start.
fn follow_precedences(tasks: &mut [[Time; 5]]) {
    for own in 0..tasks.len() {
        let (earliest_end, mut done) = (tasks[own][0] + tasks[own][2], -NEVER);
        for (other, &[start, end, duration, ..]) in tasks.iter().enumerate() {
            done = if other != own && earliest_end > end - duration {
                done.max(start) + duration
            } else {
                done
            };
        }
        tasks[own][4] = tasks[own][4].max(done);
    }
}

/// A task that does not fit among those that end by some time comes after them; false if they do not
/// fit themselves. This is Nuijten's quadratic form.
fn find_edges(tasks: &mut [[Time; 5]]) -> bool {
    for last in 0..tasks.len() {
        let (limit, mut work, mut done) = (tasks[last][1], 0, -NEVER);
        for [start, end, duration, done_from_here, _] in tasks.iter_mut().rev() {
            if *end <= limit {
                work += *duration;
                done = done.max(*start + work);
            }
            *done_from_here = done;
        }
        if done > limit {
            return false;
        }
        let mut done_before = -NEVER;
        for &mut [start, end, duration, done_from_here, ref mut new_start] in tasks.iter_mut() {
            if end <= limit {
                done_before = done_before.max(start + work);
                work -= duration;
            } else if done_before + duration > limit {
                *new_start = done.max(*new_start);
            } else if start + work + duration > limit {
                *new_start = done_from_here.max(*new_start);
            }
        }
    }
    true
}
