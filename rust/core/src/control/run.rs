//! What all threads of one solve share, and what an observer may read or cancel.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

use super::incumbent::{Incumbent, Progress};
use crate::model::Plan;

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

pub struct Run {
    pub limits: Limits,
    cancelled: AtomicBool,
    pub(super) iterations: AtomicU64,
    pub(super) moves: AtomicU64,
    /// Of the instance as given, and its first goal.
    pub(super) incumbent: Incumbent,
}

impl Run {
    /// The clock starts here.
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            cancelled: AtomicBool::new(false),
            iterations: AtomicU64::new(0),
            moves: AtomicU64::new(0),
            incumbent: Incumbent::new(Instant::now()),
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub fn seconds(&self) -> f64 {
        self.incumbent.began.elapsed().as_secs_f64()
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
        self.incumbent.progress()
    }

    pub fn best_plan(&self) -> Option<Plan> {
        self.incumbent.best_plan()
    }

    pub fn history(&self) -> Vec<Progress> {
        self.incumbent.history()
    }
}
