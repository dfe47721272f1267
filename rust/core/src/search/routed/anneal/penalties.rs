//! The rates of one round of annealing: the goal, and penalties on deadlines and caps that rise while
//! those are broken and fall while they hold.

use crate::model::{Goal, NEVER, Term, Time};
use crate::search::routed::tuning;
use crate::state::routed::{Prices, Rates, Shop, Timetable};

pub struct Penalties {
    pub rates: Rates,
    /// For each cap, what a unit of its goal is worth in the goal that is minimised, and the present
    /// multiple of that.
    caps: Vec<(f64, f64)>,
    overrun: f64,
    is_breakout: bool,
    is_strict: bool,
}

impl Penalties {
    /// If `is_strict`, no job may add more to a cap than it does in `start`, and its penalty stays high;
    /// without caps, late jobs gain weight until they are on time (Morris's breakout method).
    pub fn new(shop: &Shop, start: &Timetable, pressure: f64, is_strict: bool) -> Self {
        let instance = shop.instance;
        let delay = usual_delay_cost(shop, instance.goal);
        let is_breakout = is_strict && instance.caps.is_empty();
        let is_strict = is_strict && !instance.caps.is_empty();
        let first = if is_strict { tuning::STRICT_PENALTY } else { tuning::FIRST_PENALTY };
        let rates = Rates {
            deadlines: (0..shop.job_count())
                .map(|job| deadline(shop, start, job, is_strict))
                .collect(),
            emphases: vec![1.0; shop.job_count()],
            delay,
            rationed: instance
                .caps
                .iter()
                .map(|cap| cap.goal)
                .find(is_rationed)
                .unwrap_or_default(),
            congestion: tuning::CONGESTION,
            exit_width: tuning::EXIT_WIDTH * pressure * shop.mean_duration,
            ..Rates::default()
        };
        let caps = instance.caps.iter().map(|cap| {
            let first = if cap.goal == rates.rationed { tuning::RATIONED_PENALTY } else { first };
            (delay / usual_delay_cost(shop, cap.goal), first)
        });
        let caps = caps.collect();
        Self { rates, caps, overrun: first, is_breakout, is_strict }
    }

    /// Sets the rates for a sweep over `current`, at `heat` times the usual cost of a mean duration.
    pub fn update(&mut self, shop: &Shop, current: &Timetable, heat: f64) {
        let (instance, is_strict, rates) = (shop.instance, self.is_strict, &mut self.rates);
        let adapt = |penalty: &mut f64, is_broken: bool, is_strict: bool| {
            let least = if is_strict { tuning::STRICT_PENALTY } else { tuning::LEAST_PENALTY };
            let step = if is_broken { tuning::PENALTY_RISE } else { tuning::PENALTY_FALL };
            *penalty = (*penalty * step).clamp(least, tuning::LARGEST_PENALTY);
        };
        let mut jobs = current.order.iter().map(|&job| job as usize);
        let is_overrun = current.score.overrun > 0
            || jobs.any(|job| current.spans[job].end > rates.deadlines[job]);
        adapt(&mut self.overrun, is_overrun, is_strict);
        let least = if shop.has_max_lags { tuning::STRICT_PENALTY } else { 0.0 };
        rates.overrun = self.overrun.max(least) * rates.delay;
        rates.factors = Term::ALL.map(|term| instance.goal.factor(term) as f64);
        if self.is_breakout {
            rates.factors[Term::WeightedLate as usize] += tuning::LATE_SURCHARGE
                * shop.mean_duration
                * rates.factors[Term::WeightedTardiness as usize];
            for (job, emphasis) in rates.emphases.iter_mut().enumerate() {
                let step = if is_late(shop, current, job) {
                    tuning::EMPHASIS_RISE
                } else {
                    tuning::EMPHASIS_FALL
                };
                *emphasis = (*emphasis * step).clamp(1.0, tuning::LARGEST_EMPHASIS);
            }
        }
        for (cap, (worth, penalty)) in instance.caps.iter().zip(&mut self.caps) {
            // The price of a rationed cap keeps it for the changes that gain most.
            let (value, is_rationed) =
                (cap.goal.value(&current.measures), cap.goal == rates.rationed);
            adapt(penalty, value + i64::from(is_rationed) > cap.most, is_strict && !is_rationed);
            let is_deadline = |term: Term| {
                !matches!(term, Term::TotalSetup | Term::ChangedJobs)
                    && term.is_regular()
                    && (is_strict || holds_job_by_job(cap.goal, cap.most))
            };
            for (term, factor) in cap.goal.terms().filter(|&(term, _)| !is_deadline(term)) {
                rates.factors[term as usize] += *worth * *penalty * factor as f64;
            }
        }
        rates.machine_time = tuning::MACHINE_TIME_PRICE * heat * rates.delay;
        rates.peak_width = tuning::PEAK_WIDTH * heat * shop.mean_duration;
    }
}

/// A factor on temperatures and widths, from the mean price of delaying a job of `timetable`. It is
/// high in a congested plant, where one delay holds up many late jobs.
pub fn pressure(shop: &Shop, timetable: &Timetable) -> f64 {
    let mut penalties = Penalties::new(shop, timetable, 1.0, false);
    penalties.update(shop, timetable, tuning::HOT);
    let prices = Prices::new(shop, &penalties.rates, timetable);
    let mean = prices.delays.iter().sum::<f64>() / timetable.order.len() as f64;
    (mean / penalties.rates.delay)
        .clamp(tuning::PRESSURES.0, tuning::PRESSURES.1)
        .powf(tuning::PRESSURE_EXPONENT)
}

fn is_rationed(goal: &Goal) -> bool {
    goal.terms().all(|(term, _)| matches!(term, Term::TotalSetup | Term::ChangedJobs))
}

fn is_late(shop: &Shop, timetable: &Timetable, job: usize) -> bool {
    let data = &shop.instance.jobs[job];
    data.weight > 0 && timetable.spans[job].end > data.due
}

/// Whether a cap says no more than a deadline for each job.
fn holds_job_by_job(goal: Goal, most: i64) -> bool {
    most == 0 || (goal.terms().count() == 1 && goal.terms().all(|(term, _)| term.is_maximum()))
}

fn deadline(shop: &Shop, start: &Timetable, job: usize, is_strict: bool) -> Time {
    let (data, end) = (&shop.instance.jobs[job], start.spans[job].end);
    let caps =
        shop.instance.caps.iter().filter(|cap| is_strict || holds_job_by_job(cap.goal, cap.most));
    let limits = caps.flat_map(|cap| cap.goal.terms()).map(|(term, _)| match term {
        Term::Makespan if shop.routing.after[job].is_empty() => start.measures[term],
        Term::MaxTardiness => data.due + start.measures[term],
        Term::WeightedCompletion if data.weight > 0 => end,
        Term::WeightedTardiness if data.weight > 0 => end.max(data.due),
        Term::WeightedLate if data.weight > 0 && end <= data.due => data.due,
        _ => NEVER,
    });
    limits.fold(data.deadline, Time::min)
}

/// What `goal` usually charges for delaying a job that matters by one unit of time; above 0.
pub fn usual_delay_cost(shop: &Shop, goal: Goal) -> f64 {
    let weights =
        shop.instance.jobs.iter().map(|job| job.weight as f64).filter(|&weight| weight > 0.0);
    let weight = (weights.clone().sum::<f64>() / weights.count() as f64).max(1.0);
    let usual = |term| match term {
        Term::WeightedCompletion | Term::WeightedTardiness | Term::WeightedEarliness => weight,
        Term::WeightedLate => tuning::LATE_SCALE * weight / shop.mean_duration,
        Term::Makespan | Term::MaxTardiness => tuning::MAXIMUM_SCALE,
        Term::TotalSetup | Term::TotalWait => tuning::SETUP_SCALE,
        Term::ChangedJobs => 1.0 / shop.mean_duration,
    };
    let cost: f64 = goal.terms().map(|(term, factor)| factor as f64 * usual(term)).sum();
    if cost > 0.0 { cost } else { 1.0 }
}
