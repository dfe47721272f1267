//! The part of a goal that each job pays alone, as a function of its end. It never falls.

use crate::model::{Instance, NEVER, Term};

#[derive(Clone, Copy, Debug)]
pub struct JobCost {
    /// For each unit of time until the end.
    pub completion: f64,
    /// For each unit of time past `due`.
    pub tardiness: f64,
    /// Once, for ending past `due`.
    pub late: f64,
    pub due: f64,
}

impl JobCost {
    pub fn of(instance: &Instance, job: usize) -> Self {
        let data = &instance.jobs[job];
        let rate = |term| instance.goal.factor(term) as f64 * data.weight as f64;
        let if_due = |term| if data.due < NEVER { rate(term) } else { 0.0 };
        Self {
            completion: rate(Term::WeightedCompletion),
            tardiness: if_due(Term::WeightedTardiness),
            late: if_due(Term::WeightedLate),
            due: data.due as f64,
        }
    }

    #[inline]
    pub fn at(&self, end: f64) -> f64 {
        let overdue = self.tardiness * (end - self.due) + self.late;
        self.completion * end + if end > self.due { overdue } else { 0.0 }
    }

    pub fn has_due(&self) -> bool {
        self.tardiness > 0.0 || self.late > 0.0
    }

    /// No end later than this costs at most `most`; it may be infinite.
    pub fn latest_end(&self, most: f64) -> f64 {
        let slope = self.completion + self.tardiness;
        let end = if self.completion * self.due > most {
            most / self.completion
        } else if slope > 0.0 {
            self.due + (most - self.completion * self.due - self.late).max(0.0) / slope
        } else if self.late > most {
            self.due
        } else {
            f64::INFINITY
        };
        end * (1.0 + 1e-12)
    }
}
