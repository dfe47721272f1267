//! Released jobs by urgency, which grows until a job must start and then stays level.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::model::Time;

#[derive(Clone, Copy)]
pub struct Waiting {
    pub job: u32,
    pub family: u32,
    pub release: Time,
    pub shortest: Time,
    /// The urgency once it is level, and from when that is.
    pub level: f64,
    pub level_from: Time,
}

/// Among jobs that are all rising, or all level, the order does not change with time.
pub struct Backlog {
    rising: BinaryHeap<Ranked>,
    level: BinaryHeap<Ranked>,
    /// What urgency gains in one unit of time.
    rise: f64,
    now: Time,
}

impl Backlog {
    pub fn new(rise: f64) -> Self {
        Self { rising: BinaryHeap::new(), level: BinaryHeap::new(), rise, now: 0 }
    }

    pub fn now(&self) -> Time {
        self.now
    }

    pub fn advance(&mut self, time: Time) {
        self.now = self.now.max(time);
    }

    #[inline]
    pub fn urgency(&self, job: &Waiting) -> f64 {
        job.level - self.rise * (job.level_from - self.now).max(0) as f64
    }

    pub fn push(&mut self, job: Waiting) {
        if job.level_from > self.now {
            self.rising.push(Ranked(job.level - self.rise * job.level_from as f64, job));
        } else {
            self.level.push(Ranked(job.level, job));
        }
    }

    /// The most urgent job.
    pub fn pop(&mut self) -> Option<Waiting> {
        while self.rising.peek().is_some_and(|top| top.1.level_from <= self.now) {
            let job = self.rising.pop()?.1;
            self.push(job);
        }
        let top = |heap: &BinaryHeap<Ranked>| heap.peek().map(|top| self.urgency(&top.1));
        let heap =
            if top(&self.rising) > top(&self.level) { &mut self.rising } else { &mut self.level };
        heap.pop().map(|top| top.1)
    }
}

struct Ranked(f64, Waiting);

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0).then(other.1.job.cmp(&self.1.job))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}
