//! The cost that annealing sees: a sum over the jobs, smooth where the goal is a maximum or a step.

use super::{Shop, Timetable};
use crate::model::{Goal, NEVER, Term, Time};

/// Of a late job's weight, the share that counts at once. The rest grows with its tardiness, so that
/// coming nearer to the due date pays.
const LATE_AT_ONCE: f64 = 0.6;
/// The tardiness, in mean durations, at which half of that rest counts.
const LATE_HALFWAY: f64 = 3.0;

/// What a breach costs for a unit of time, in usual delays.
const BREACH: f64 = 100.0;

#[derive(Clone, Debug, Default)]
pub struct Rates {
    /// For each `Term`.
    pub factors: [f64; Term::ALL.len()],
    /// The goal of a cap on changeovers and changed jobs alone, which no move may break.
    pub rationed: Goal,
    /// For each job, a factor on what its lateness costs.
    pub emphases: Vec<f64>,
    /// For each job: its own deadline, or an earlier one that keeps a cap.
    pub deadlines: Vec<Time>,
    /// Per unit of time past a deadline, and of work that fits no window.
    pub overrun: f64,
    /// Per unit of time that a machine works or is changed over.
    pub machine_time: f64,
    /// The share of the mean price of a delay on a job's machines that is added to `machine_time`.
    pub congestion: f64,
    /// What it usually costs to delay a job that matters by one unit of time.
    pub delay: f64,
    /// The widths of the ramps that stand for a maximum, and for the jobs after a slice.
    pub peak_width: f64,
    pub exit_width: f64,
}

/// A convex cost of a time: exponential up to the knee, and straight from there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ramp {
    pub knee: f64,
    pub slope: f64,
}

impl Ramp {
    #[inline]
    pub fn cost(self, time: Time, width: f64) -> f64 {
        let past = time as f64 - self.knee;
        self.slope * if past > 0.0 { width + past } else { width * decay(past / width) }
    }

    pub fn slope_at(self, time: Time, width: f64) -> f64 {
        self.slope * decay((time as f64 - self.knee).min(0.0) / width)
    }
}

/// About `exp(x)` for `x <= 0`, in a few multiplications.
#[inline]
pub(super) fn decay(x: f64) -> f64 {
    (0..5).fold((1.0 + x / 32.0).max(0.0), |power, _| power * power)
}

/// What one job's end costs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stake {
    due: Time,
    deadline: Time,
    per_time: f64,
    per_tardiness: f64,
    per_earliness: f64,
    pub if_late: f64,
    late_halfway: f64,
    /// For the makespan and the largest tardiness.
    peaks: [Ramp; 2],
}

/// For the makespan and the largest tardiness, ramps whose slopes at all the jobs add up to the factor:
/// the gradient of a soft maximum.
pub(super) fn peaks(shop: &Shop, rates: &Rates, timetable: &Timetable) -> [Ramp; 2] {
    [Term::Makespan, Term::MaxTardiness].map(|term| {
        let (slope, largest) = (rates.factors[term as usize], timetable.measures[term]);
        if slope == 0.0 {
            return Ramp::default();
        }
        let values = timetable.order.iter().map(|&job| job as usize).filter_map(|job| match term {
            Term::Makespan => {
                shop.routing.after[job].is_empty().then_some(timetable.spans[job].end)
            }
            _ => Some(timetable.spans[job].end - shop.instance.jobs[job].due),
        });
        let near: f64 =
            values.map(|value| decay((value - largest) as f64 / rates.peak_width)).sum();
        Ramp { knee: largest as f64 + rates.peak_width * near.max(1.0).ln(), slope }
    })
}

impl Stake {
    pub fn new(shop: &Shop, rates: &Rates, mut peaks: [Ramp; 2], job: usize) -> Self {
        let data = &shop.instance.jobs[job];
        let weighted = |term: Term| rates.factors[term as usize] * data.weight as f64;
        if !shop.routing.after[job].is_empty() {
            peaks[0].slope = 0.0;
        }
        peaks[1].knee += data.due as f64;
        if data.due >= NEVER {
            peaks[1].slope = 0.0;
        }
        Self {
            due: data.due,
            deadline: rates.deadlines[job],
            per_time: weighted(Term::WeightedCompletion),
            per_tardiness: weighted(Term::WeightedTardiness) * rates.emphases[job],
            per_earliness: if data.due < NEVER { weighted(Term::WeightedEarliness) } else { 0.0 },
            if_late: weighted(Term::WeightedLate) * rates.emphases[job],
            late_halfway: LATE_HALFWAY * shop.mean_duration,
            peaks,
        }
    }

    pub fn is_nothing(&self) -> bool {
        let may_be_late = self.due < NEVER && self.per_tardiness + self.if_late > 0.0;
        let slopes = self.per_time + self.per_earliness + self.peaks[0].slope + self.peaks[1].slope;
        !may_be_late && self.deadline >= NEVER && slopes == 0.0
    }

    #[inline]
    pub fn cost(&self, rates: &Rates, end: Time) -> f64 {
        let tardiness = (end - self.due).max(0) as f64;
        let mut cost = self.per_time * end as f64 + self.per_tardiness * tardiness;
        cost += self.per_earliness * (self.due - end).max(0) as f64;
        if self.if_late > 0.0 && end > self.due {
            let rest = tardiness / (tardiness + self.late_halfway);
            cost += self.if_late * (LATE_AT_ONCE + (1.0 - LATE_AT_ONCE) * rest);
        }
        for peak in self.peaks.iter().filter(|peak| peak.slope > 0.0) {
            cost += peak.cost(end, rates.peak_width);
        }
        cost + rates.overrun_cost(end, self.deadline)
    }

    /// The cost of one more unit of time, smoothed so that a due date is felt before it is reached.
    pub fn slope(&self, rates: &Rates, end: Time) -> f64 {
        let past = (end - self.due) as f64;
        let lateness =
            self.if_late * self.late_halfway / (past.max(0.0) + self.late_halfway).powi(2);
        let nearness = decay(past.min(0.0) / rates.exit_width);
        let peaks: f64 = self.peaks.iter().map(|peak| peak.slope_at(end, rates.peak_width)).sum();
        let overrun = if end > self.deadline { rates.overrun } else { 0.0 };
        self.per_time + (self.per_tardiness + lateness) * nearness + peaks + overrun
    }
}

impl Rates {
    /// For `time` beyond a maximum wait. Building the schedule would mend that, but
    /// at a cost to all later jobs that a slice cannot foresee.
    #[inline]
    pub(super) fn breach_cost(&self, time: Time) -> f64 {
        if time > 0 { BREACH * self.delay * (time as f64 + self.exit_width) } else { 0.0 }
    }

    /// Missing a deadline at all counts as much as missing it by a further ramp's width.
    #[inline]
    pub(super) fn overrun_cost(&self, time: Time, deadline: Time) -> f64 {
        if time > deadline {
            self.overrun * ((time - deadline) as f64 + self.peak_width)
        } else {
            0.0
        }
    }
}
