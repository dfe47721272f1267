//! What a schedule is judged by: nine terms, and goals that are weighted sums of them.

use std::ops::{Index, IndexMut};

use super::{Cost, Job, Objective, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    WeightedCompletion,
    Makespan,
    WeightedLate,
    WeightedTardiness,
    TotalSetup,
    MaxTardiness,
    ChangedJobs,
    WeightedEarliness,
    TotalWait,
}

impl Term {
    pub const ALL: [Self; 9] = [
        Self::WeightedCompletion,
        Self::Makespan,
        Self::WeightedLate,
        Self::WeightedTardiness,
        Self::TotalSetup,
        Self::MaxTardiness,
        Self::ChangedJobs,
        Self::WeightedEarliness,
        Self::TotalWait,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::WeightedCompletion => "weighted_completion",
            Self::Makespan => "makespan",
            Self::WeightedLate => "weighted_late",
            Self::WeightedTardiness => "weighted_tardiness",
            Self::TotalSetup => "total_setup",
            Self::MaxTardiness => "max_tardiness",
            Self::ChangedJobs => "changed_jobs",
            Self::WeightedEarliness => "weighted_earliness",
            Self::TotalWait => "total_wait",
        }
    }

    /// False if a job may do better to start later than it could.
    pub fn is_regular(self) -> bool {
        !matches!(self, Self::WeightedEarliness | Self::TotalWait)
    }

    /// True for the largest of the jobs' values, false for their sum.
    #[inline]
    pub fn is_maximum(self) -> bool {
        matches!(self, Self::Makespan | Self::MaxTardiness)
    }

    /// The term's value for two disjoint sets of jobs together.
    #[inline]
    pub fn combine(self, a: Cost, b: Cost) -> Cost {
        if self.is_maximum() { a.max(b) } else { a.saturating_add(b) }
    }
}

/// The value of every term for some jobs. A term that no goal names may have saturated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measures([Cost; Term::ALL.len()]);

impl Measures {
    /// Counts `job` as it runs in `row`. `ChangedJobs` and the terms that are not regular are the
    /// caller's, so the earliest row of a job gives a lower bound.
    #[inline]
    pub fn add(&mut self, job: &Job, row: &Row) {
        let tardiness = (row.end - job.due).max(0);
        self.include(Term::WeightedCompletion, job.weight.saturating_mul(row.end));
        self.include(Term::Makespan, row.end);
        self.include(Term::WeightedLate, if tardiness > 0 { job.weight } else { 0 });
        self.include(Term::WeightedTardiness, job.weight.saturating_mul(tardiness));
        self.include(Term::TotalSetup, row.setup);
        self.include(Term::MaxTardiness, tardiness);
    }

    #[inline]
    pub fn include(&mut self, term: Term, value: Cost) {
        self[term] = term.combine(self[term], value);
    }

    /// Each term at the larger of its two values.
    pub fn raise_to(&mut self, other: &Self) {
        Term::ALL.into_iter().for_each(|term| self[term] = self[term].max(other[term]));
    }

    /// The measures of these jobs and some others together.
    pub fn with(mut self, other: &Self) -> Self {
        Term::ALL.into_iter().for_each(|term| self.include(term, other[term]));
        self
    }
}

impl Index<Term> for Measures {
    type Output = Cost;

    #[inline]
    fn index(&self, term: Term) -> &Cost {
        &self.0[term as usize]
    }
}

impl IndexMut<Term> for Measures {
    #[inline]
    fn index_mut(&mut self, term: Term) -> &mut Cost {
        &mut self.0[term as usize]
    }
}

/// A sum of terms, each with a factor of at least 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Goal([Cost; Term::ALL.len()]);

impl Goal {
    pub fn of(term: Term) -> Self {
        Self::default().plus(term, 1)
    }

    pub fn plus(mut self, term: Term, factor: Cost) -> Self {
        self.0[term as usize] = self.factor(term).saturating_add(factor);
        self
    }

    #[inline]
    pub fn factor(&self, term: Term) -> Cost {
        self.0[term as usize]
    }

    pub fn counts(&self, term: Term) -> bool {
        self.factor(term) != 0
    }

    pub fn is_regular(&self) -> bool {
        self.terms().all(|(term, _)| term.is_regular())
    }

    /// The terms that count, with their factors.
    pub fn terms(&self) -> impl Iterator<Item = (Term, Cost)> + use<> {
        Term::ALL.into_iter().zip(self.0).filter(|&(_, factor)| factor != 0)
    }

    #[inline]
    pub fn value(&self, measures: &Measures) -> Cost {
        let products = self.0.iter().zip(measures.0).map(|(a, b)| a.saturating_mul(b));
        products.fold(0, Cost::saturating_add)
    }
}

impl From<Objective> for Goal {
    fn from(objective: Objective) -> Self {
        objective.term().map_or(Self::default(), Self::of)
    }
}

/// An earlier goal, and the value that a later one may not push it above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cap {
    pub goal: Goal,
    pub most: Cost,
}
