//! The four objectives that have engines and bounds of their own.

use super::{Cost, Goal, Job, Term, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    WeightedCompletion,
    Makespan,
    WeightedLate,
    WeightedTardiness,
    /// Any other goal, or any goal under caps: see `Instance::goal`.
    Mixed,
}

impl Objective {
    pub const CLASSIC: [Self; 4] =
        [Self::WeightedCompletion, Self::Makespan, Self::WeightedLate, Self::WeightedTardiness];

    pub fn of(goal: Goal) -> Self {
        Self::CLASSIC.into_iter().find(|&classic| goal == classic.into()).unwrap_or(Self::Mixed)
    }

    pub fn term(self) -> Option<Term> {
        match self {
            Self::WeightedCompletion => Some(Term::WeightedCompletion),
            Self::Makespan => Some(Term::Makespan),
            Self::WeightedLate => Some(Term::WeightedLate),
            Self::WeightedTardiness => Some(Term::WeightedTardiness),
            Self::Mixed => None,
        }
    }

    pub fn name(self) -> &'static str {
        self.term().map_or("this goal", Term::name)
    }

    /// What `job` costs if it ends at `end`. For `Mixed`, the 0 that it costs at least.
    #[inline]
    pub fn cost(self, job: &Job, end: Time) -> Cost {
        match self {
            Self::WeightedCompletion => job.weight * end,
            Self::Makespan => end,
            Self::WeightedLate => job.weight * Cost::from(end > job.due),
            Self::WeightedTardiness => job.weight * (end - job.due).max(0),
            Self::Mixed => 0,
        }
    }

    /// The cost of two disjoint sets of jobs together.
    #[inline]
    pub fn combine(self, a: Cost, b: Cost) -> Cost {
        if self == Self::Makespan { a.max(b) } else { a.saturating_add(b) }
    }
}
