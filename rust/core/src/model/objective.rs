use super::{Cost, Job, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    WeightedCompletion,
    Makespan,
    WeightedLate,
    WeightedTardiness,
}

impl Objective {
    pub const ALL: [Self; 4] =
        [Self::WeightedCompletion, Self::Makespan, Self::WeightedLate, Self::WeightedTardiness];

    pub fn name(self) -> &'static str {
        match self {
            Self::WeightedCompletion => "weighted_completion",
            Self::Makespan => "makespan",
            Self::WeightedLate => "weighted_late",
            Self::WeightedTardiness => "weighted_tardiness",
        }
    }

    /// What `job` costs if it ends at `end`.
    #[inline]
    pub fn cost(self, job: &Job, end: Time) -> Cost {
        match self {
            Self::WeightedCompletion => job.weight * end,
            Self::Makespan => end,
            Self::WeightedLate => job.weight * Cost::from(end > job.due),
            Self::WeightedTardiness => job.weight * (end - job.due).max(0),
        }
    }

    /// The cost of two disjoint sets of jobs together.
    #[inline]
    pub fn combine(self, a: Cost, b: Cost) -> Cost {
        if self == Self::Makespan { a.max(b) } else { a.saturating_add(b) }
    }
}
