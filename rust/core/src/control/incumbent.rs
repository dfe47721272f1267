//! The best plan and the best bound for one instance, shared by all threads that work on it.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::model::{Cost, NO_COST, Plan};

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub seconds: f64,
    pub objective: Option<Cost>,
    pub bound: Cost,
}

/// Cost, then who found it when, so that ties do not depend on how threads interleave.
pub(super) type Rank = (Cost, u64, usize);

#[derive(Default)]
struct Record {
    best: Option<(Rank, Plan)>,
    invalid: Option<Plan>,
    history: Vec<Progress>,
}

pub(super) struct Incumbent {
    pub began: Instant,
    objective: AtomicI64,
    bound: AtomicI64,
    record: Mutex<Record>,
}

impl Incumbent {
    pub fn new(began: Instant) -> Self {
        let (objective, bound) = (AtomicI64::new(NO_COST), AtomicI64::new(0));
        Self { began, objective, bound, record: Mutex::default() }
    }

    /// The best cost so far, or `NO_COST`.
    pub fn objective(&self) -> Cost {
        self.objective.load(Relaxed)
    }

    /// The best lower bound so far; `NO_COST` proves that there is no schedule.
    pub fn bound(&self) -> Cost {
        self.bound.load(Relaxed)
    }

    pub fn progress(&self) -> Progress {
        let objective = Some(self.objective()).filter(|&cost| cost < NO_COST);
        Progress { seconds: self.began.elapsed().as_secs_f64(), objective, bound: self.bound() }
    }

    pub fn best_plan(&self) -> Option<Plan> {
        self.record().best.as_ref().map(|(_, plan)| plan.clone())
    }

    pub fn last_invalid_plan(&self) -> Option<Plan> {
        self.record().invalid.clone()
    }

    pub fn note_invalid(&self, plan: Plan) {
        self.record().invalid = Some(plan);
    }

    pub fn history(&self) -> Vec<Progress> {
        self.record().history.clone()
    }

    pub fn offer(&self, rank: Rank, plan: Plan) {
        let mut record = self.record();
        if record.best.as_ref().is_none_or(|(best, _)| rank < *best) {
            record.best = Some((rank, plan));
            if self.objective.swap(rank.0, Relaxed) > rank.0 {
                record.history.push(self.progress());
            }
        }
    }

    pub fn raise_bound(&self, bound: Cost) {
        let mut record = self.record();
        if self.bound.fetch_max(bound, Relaxed) < bound && bound < NO_COST {
            record.history.push(self.progress());
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
