//! What all threads of one solve share, and what an observer may read or cancel.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::model::{Cost, NO_COST, Plan};

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub seconds: Option<f64>,
    pub iterations: Option<u64>,
    pub gap: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Optimal,
    Infeasible,
    Gap,
    TimeLimit,
    Iterations,
    /// The method has nothing more to try.
    Completed,
    Cancelled,
}

impl Stop {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Gap => "gap",
            Self::TimeLimit => "time_limit",
            Self::Iterations => "iterations",
            Self::Completed => "completed",
            Self::Cancelled => "cancelled",
        }
    }
}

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

pub struct Run {
    pub limits: Limits,
    began: Instant,
    cancelled: AtomicBool,
    objective: AtomicI64,
    bound: AtomicI64,
    pub(super) iterations: AtomicU64,
    pub(super) moves: AtomicU64,
    record: Mutex<Record>,
}

impl Run {
    /// The clock starts here.
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            began: Instant::now(),
            cancelled: AtomicBool::new(false),
            objective: AtomicI64::new(NO_COST),
            bound: AtomicI64::new(0),
            iterations: AtomicU64::new(0),
            moves: AtomicU64::new(0),
            record: Mutex::default(),
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// The best cost so far, or `NO_COST`.
    pub fn objective(&self) -> Cost {
        self.objective.load(Relaxed)
    }

    /// The best lower bound so far; `NO_COST` proves that there is no schedule.
    pub fn bound(&self) -> Cost {
        self.bound.load(Relaxed)
    }

    pub fn iterations(&self) -> u64 {
        self.iterations.load(Relaxed).min(self.limits.iterations.unwrap_or(u64::MAX))
    }

    pub fn moves_evaluated(&self) -> u64 {
        self.moves.load(Relaxed)
    }

    /// From 0 to 1, by the limit that is nearest.
    pub fn share_used(&self) -> f64 {
        let time = self.limits.seconds.map_or(0.0, |limit| self.seconds() / limit);
        let work =
            self.limits.iterations.map_or(0.0, |limit| self.iterations() as f64 / limit as f64);
        time.max(work).min(1.0)
    }

    pub fn progress(&self) -> Progress {
        let objective = Some(self.objective()).filter(|&cost| cost < NO_COST);
        Progress { seconds: self.seconds(), objective, bound: self.bound() }
    }

    pub fn best_plan(&self) -> Option<Plan> {
        self.record().best.as_ref().map(|(_, plan)| plan.clone())
    }

    /// The last plan offered that broke a constraint, to explain why there is no better one.
    pub fn last_invalid_plan(&self) -> Option<Plan> {
        self.record().invalid.clone()
    }

    pub(super) fn note_invalid(&self, plan: Plan) {
        self.record().invalid = Some(plan);
    }

    pub fn history(&self) -> Vec<Progress> {
        self.record().history.clone()
    }

    pub(super) fn offer(&self, rank: Rank, plan: Plan) {
        let mut record = self.record();
        if record.best.as_ref().is_none_or(|(best, _)| rank < *best) {
            record.best = Some((rank, plan));
            if self.objective.swap(rank.0, Relaxed) > rank.0 {
                record.history.push(self.progress());
            }
        }
    }

    pub(super) fn raise_bound(&self, bound: Cost) {
        let mut record = self.record();
        if self.bound.fetch_max(bound, Relaxed) < bound && bound < NO_COST {
            record.history.push(self.progress());
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
