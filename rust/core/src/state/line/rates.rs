//! What a line pays for each thing that a search wants less of. Any goal, its caps and the hard
//! constraints come down to these numbers, so the evaluator needs to know nothing else of them.

use crate::model::{NEVER, Time};

#[derive(Clone, Copy, Debug, Default)]
pub struct Rates {
    /// For each unit of the term of that name.
    pub completion: f64,
    pub tardiness: f64,
    pub late: f64,
    pub setup: f64,
    pub changed: f64,
    /// For each unit of machine time, changeovers included.
    pub busy: f64,
    /// For durations times ends, which is least when idle time comes last.
    pub moment: f64,
    /// Smooth stand-ins for the makespan and the largest tardiness.
    pub end: Ramp,
    pub lateness: Ramp,
    /// For each unit by which a deadline is missed.
    pub overrun: f64,
    /// A guess for each unit by which a delay pushes a job over a stop that has no marker. It serves
    /// to refuse exchanges early, and is no part of a line's value.
    pub hard_stop: f64,
    /// Caps on the makespan and the largest tardiness, which act as deadlines.
    pub latest_end: Option<Time>,
    pub most_tardiness: Option<Time>,
    /// What is to be hoped for from an earlier start beyond the slopes, as a late job may cease to be.
    pub windfall: f64,
}

impl Rates {
    /// False if the ramps, the caps and changed jobs can all be skipped.
    pub(super) fn has_rare_terms(&self) -> bool {
        self.changed > 0.0
            || self.end.is_active()
            || self.lateness.is_active()
            || self.latest_end.or(self.most_tardiness).is_some()
    }

    /// The deadline that the caps give a job with this due date.
    #[inline]
    pub(super) fn capped_end(&self, due: Time) -> Time {
        self.latest_end.unwrap_or(NEVER).min(self.most_tardiness.map_or(NEVER, |most| due + most))
    }
}

/// Nothing up to `from`, and a parabola from there on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ramp {
    pub from: Time,
    pub slope: f64,
    pub curvature: f64,
}

impl Ramp {
    fn is_active(&self) -> bool {
        self.slope > 0.0 || self.curvature > 0.0
    }

    #[inline]
    pub(super) fn value(&self, at: Time) -> f64 {
        let excess = (at - self.from).max(0) as f64;
        excess * (self.slope + self.curvature * excess)
    }

    #[inline]
    pub(super) fn slope_at(&self, at: Time) -> f64 {
        if at < self.from {
            0.0
        } else {
            self.slope + 2.0 * self.curvature * (at - self.from) as f64
        }
    }
}
