//! One cooling: how the temperature, and the tolerance for overfull windows, fall over its time.

use super::partition::can_share_by_machine;
use super::tuning;
use super::weights::Weights;
use crate::control::Worker;
use crate::model::{Instance, Objective, Term, Time};

#[derive(Clone, Copy, Debug)]
pub struct Round {
    began: f64,
    length: f64,
    hot: f64,
    cold: f64,
    /// From 0, where stops are all but hard, to 1.
    pub softness: f64,
    /// At most 1: a factor for the moves that pay only in a long search.
    pub variety: f64,
    /// Seconds for one sweep.
    pub sweep: f64,
    /// Set while no valid plan is known. Only the constraints count then.
    pub seeks_validity: bool,
    /// Whether sweeps can do without cutting lines by time. Only then may the markers go, as a part
    /// of a line cannot tell which later jobs a delay would push over a stop.
    pub suits_whole_lines: bool,
}

impl Round {
    /// Until the end of the worker's slice, with `threads` for each chain. `heat` is at most 1.
    pub fn new(worker: &Worker, weights: &Weights, threads: usize, heat: f64) -> Self {
        let (instance, length) = (worker.instance, worker.remaining().max(1e-9));
        let jobs_per_thread = instance.job_count().max(1) as f64 / threads as f64;
        let effort = length / jobs_per_thread;
        let hottest = match (instance.counts(Term::ChangedJobs), instance.features.setups) {
            (true, _) => tuning::HOT_WITH_CHANGES,
            (false, true) => tuning::HOT_WITH_SETUPS,
            (false, false) => tuning::HOT,
        };
        let patience = (effort / tuning::EFFORT_FOR_FULL_HEAT).min(1.0);
        let scale = weights.root_of_queue(instance, worker.best());
        let hot = scale.map_or(hottest, |scale| hottest.min(tuning::HOT * scale)) * heat * patience;
        let unit =
            weights.unit * if weights.is_smooth(instance) { tuning::SMOOTH_HEAT } else { 1.0 };
        let cold = coldest(instance) * scale.map_or(1.0, |scale| scale.min(1.0)) * heat.sqrt();
        let is_hasty = effort < weights.effort_for_soft_stops();
        let has_penalties = !is_hasty || instance.features.deadlines || !instance.caps.is_empty();
        let least = if has_penalties { tuning::SWEEP_EFFORT.0 } else { tuning::HASTY_SWEEP_EFFORT };
        let sweep_effort = (effort / tuning::SWEEPS).clamp(least, tuning::SWEEP_EFFORT.1);
        let shortest =
            if threads > 1 { tuning::SHORTEST_SHARED_SWEEP } else { tuning::SHORTEST_SWEEP };
        // Packing loose windows again would undo a plan that has to be kept, and miss tight deadlines.
        let keeps_a_plan = !instance.caps.is_empty() || instance.counts(Term::ChangedJobs);
        let freedom =
            if keeps_a_plan || is_hasty { 0.0 } else { 1.0 - weights.share_with_deadlines };
        Self {
            began: worker.now(),
            length,
            hot: hot.max(cold) * unit,
            cold: cold * unit,
            softness: freedom * heat.sqrt(),
            variety: patience.max(tuning::LEAST_VARIETY),
            sweep: (sweep_effort * jobs_per_thread).max(shortest),
            seeks_validity: false,
            suits_whole_lines: !keeps_a_plan && suits_whole_lines(instance, threads),
        }
    }

    pub fn for_validity(worker: &Worker, weights: &Weights, threads: usize) -> Self {
        Self {
            hot: tuning::VALIDITY_HOT * weights.duration,
            cold: tuning::VALIDITY_COLD * weights.duration,
            softness: 0.0,
            seeks_validity: true,
            suits_whole_lines: false,
            ..Self::new(worker, weights, threads, 1.0)
        }
    }

    /// At most 1: a factor for the ways of packing windows that pay only in a long search.
    pub fn thoroughness(&self) -> f64 {
        self.variety.powi(2)
    }

    /// From 0 to 1.
    pub fn progress(&self, worker: &Worker) -> f64 {
        ((worker.now() - self.began) / self.length).clamp(0.0, 1.0)
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        let quench = tuning::QUENCH_FROM;
        if progress < quench {
            self.hot * (self.cold / self.hot).powf(progress / quench)
        } else {
            self.cold * tuning::QUENCH_DEPTH.powf((progress - quench) / (1.0 - quench))
        }
    }

    /// The most jobs that a window which is still overfull loses before this sweep.
    pub fn evictions(&self, progress: f64) -> usize {
        if self.softness > 0.0 && progress >= tuning::SOFT_UNTIL { tuning::MOST_EVICTED } else { 0 }
    }

    /// Whether it is time for the markers to go, while the jobs run into stops by `overflow` in all.
    pub fn hardens_stops(&self, progress: f64, overflow: Time) -> bool {
        let is_packed = progress > tuning::CLOSING_FROM && overflow == 0;
        self.suits_whole_lines
            && (self.softness == 0.0 || is_packed || progress >= tuning::SOFT_UNTIL)
    }

    /// How the penalties move after a sweep.
    pub fn adaptation(&self, progress: f64) -> Adaptation {
        if self.seeks_validity {
            let (rise, fall) = (tuning::VALIDITY_RISE, tuning::VALIDITY_FALL);
            return Adaptation {
                rise,
                fall,
                growth: tuning::PENALTY_GROWTH,
                reward: 0.0,
                is_closing: false,
            };
        }
        let left_until = |end: f64| (1.0 - progress / end).max(0.0);
        let (least, most) = tuning::RISE_IN_A_SWEEP;
        let usual = 1.0 + (tuning::RISE_IN_A_ROUND * self.sweep / self.length).clamp(least, most);
        let is_closing = progress > tuning::CLOSING_FROM;
        let rise = if is_closing {
            usual.powf(tuning::CLOSING_POWER).min(tuning::STEEPEST_RISE)
        } else {
            usual
        };
        let at_first =
            (tuning::OVERFLOWING_IF_SOFT * self.softness).max(tuning::OVERFLOWING_IF_HARD);
        // Rises and falls cancel when a stop is run into for this share of the time.
        let overflowing = at_first * left_until(tuning::CLOSING_FROM);
        let common = self.common_rise(progress);
        Adaptation {
            rise: common * rise,
            fall: common * rise.powf(-overflowing / (1.0 - overflowing)),
            reward: tuning::REWARD * self.softness * left_until(tuning::REWARD_UNTIL),
            growth: tuning::PENALTY_GROWTH + tuning::ADDED_GROWTH * progress.powi(2),
            is_closing,
        }
    }

    /// A factor for all penalties as a soft round closes, or overflow would only move from stop to stop.
    fn common_rise(&self, progress: f64) -> f64 {
        let span = tuning::SOFT_UNTIL - tuning::CLOSING_FROM;
        let closed = |progress: f64| ((progress - tuning::CLOSING_FROM) / span).clamp(0.0, 1.0);
        let (now, next) = (closed(progress), closed(progress + self.sweep / self.length));
        tuning::COMMON_RISE.powf(self.softness * (next.powi(2) - now.powi(2)))
    }
}

/// The last temperature of a full round, in units.
fn coldest(instance: &Instance) -> f64 {
    let counts_lateness =
        matches!(instance.objective, Objective::WeightedTardiness | Objective::WeightedLate);
    if instance.features.setups && counts_lateness {
        tuning::COLD_WITH_SETUPS
    } else {
        tuning::COLD
    }
}

fn suits_whole_lines(instance: &Instance, threads: usize) -> bool {
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    jobs <= tuning::LONGEST_WHOLE_LINE * machines && can_share_by_machine(machines, threads)
}

#[derive(Clone, Copy)]
pub struct Adaptation {
    /// Factors for the penalty of a stop that is run into, and of one that is not.
    pub rise: f64,
    pub fall: f64,
    /// The share of a stop's penalty that spare time before it earns.
    pub reward: f64,
    /// The share by which the penalty grows over one mean duration of overflow.
    pub growth: f64,
    pub is_closing: bool,
}
