//! From the goal and its caps to the rates that the lines pay, and the scale of a temperature.
//!
//! A cap is a term with a multiplier that grows while the cap is broken. A largest value gives a
//! search nothing to follow, so all jobs near the largest share its factor.

use super::tuning;
use crate::model::{
    Cap, Cost, Goal, Instance, Job, Measures, NEVER, Objective, Plan, Row, Term, Time,
};
use crate::state::{Line, Ramp, Rates, Standing};

#[derive(Clone)]
pub struct Weights {
    /// Of a mean job, with its changeover.
    pub duration: f64,
    weight: f64,
    /// What the goal charges for making one mean job wait for another.
    pub unit: f64,
    pub share_with_deadlines: f64,
    share_that_pauses: f64,
    /// Whether there are neither releases nor stops.
    never_waits: bool,
    /// What the terms would be if no job had to wait.
    unhindered: Measures,
    /// The penalty for missing a deadline, as a multiple of the least.
    overrun: f64,
    /// One for each cap.
    multipliers: Vec<f64>,
}

impl Weights {
    pub fn new(instance: &Instance, plan: &Plan) -> Self {
        let rows = plan.rows(instance).filter(|row| row.end < NEVER);
        let busy: Time = rows.map(|row| row.setup + instance.duration(row.job, row.machine)).sum();
        let (mut work, mut weight, mut unhindered) = (0, 0.0, Measures::default());
        for (job, data) in instance.jobs.iter().enumerate() {
            weight += data.weight as f64;
            let shortest = instance.shortest_duration(job);
            if shortest < NEVER {
                work += shortest;
                let (start, end) = (data.release, data.release + shortest);
                unhindered.add(data, &Row { job, machine: 0, setup: 0, start, end });
            }
        }
        let jobs = instance.job_count().max(1) as f64;
        let (duration, weight) = (work.max(busy) as f64 / jobs + 1e-3, weight / jobs + 1e-3);
        let share =
            |test: fn(&&Job) -> bool| instance.jobs.iter().filter(test).count() as f64 / jobs;
        let mut weights = Self {
            duration,
            weight,
            unit: 0.0,
            share_with_deadlines: share(|job| job.deadline < NEVER),
            share_that_pauses: share(|job| job.resumable),
            never_waits: !instance.features.releases
                && (0..instance.machine_count())
                    .all(|machine| instance.calendar(machine).always_up()),
            unhindered,
            overrun: tuning::FIRST_OVERRUN,
            multipliers: Vec::new(),
        };
        weights.unit = weights.unit_of(instance, instance.goal);
        weights.multipliers = instance
            .caps
            .iter()
            .map(|cap| tuning::FIRST_MULTIPLIER * weights.parity(instance, cap))
            .collect();
        weights
    }

    /// Whether a small change of order makes a small change of cost.
    pub fn is_smooth(&self, instance: &Instance) -> bool {
        self.never_waits && !instance.features.setups && !instance.goal.counts(Term::WeightedLate)
    }

    pub fn effort_for_soft_stops(&self) -> f64 {
        tuning::EFFORT_FOR_SOFT_STOPS + tuning::ADDED_EFFORT_WITH_PAUSES * self.share_that_pauses
    }

    /// For Σ wT, moves cost less the fewer jobs are late in a plan of this `cost`. `None` for other goals.
    pub fn root_of_queue(&self, instance: &Instance, cost: Cost) -> Option<f64> {
        let mut measures = Measures::default();
        measures[Term::WeightedTardiness] = cost;
        (instance.objective == Objective::WeightedTardiness).then(|| {
            let queue = self.queue(instance, &measures, Term::WeightedTardiness);
            queue.sqrt().max(tuning::LEAST_ROOT_OF_QUEUE)
        })
    }

    fn unit_of(&self, instance: &Instance, goal: Goal) -> f64 {
        let unit = |term| match term {
            Term::WeightedCompletion | Term::WeightedTardiness | Term::WeightedEarliness => {
                self.duration * self.weight
            }
            Term::WeightedLate => tuning::LATE_UNIT * self.weight,
            Term::Makespan | Term::MaxTardiness => {
                tuning::MAXIMUM_UNIT * self.duration / instance.machine_count() as f64
            }
            Term::TotalSetup | Term::TotalWait => tuning::SETUP_UNIT * self.duration,
            Term::ChangedJobs => tuning::CHANGED_UNIT,
        };
        goal.terms().map(|(term, factor)| factor as f64 * unit(term)).sum::<f64>().max(1e-9)
    }

    /// The multiplier at which a cap weighs as much as the goal.
    fn parity(&self, instance: &Instance, cap: &Cap) -> f64 {
        self.unit / self.unit_of(instance, cap.goal)
    }

    /// What a unit of time is worth at least, to the goal and the caps together.
    pub fn least_penalty(&self, instance: &Instance) -> f64 {
        let caps = instance
            .caps
            .iter()
            .zip(&self.multipliers)
            .filter(|cap| single_maximum(cap.0).is_none());
        let of_caps: f64 =
            caps.map(|(cap, multiplier)| multiplier * self.unit_of(instance, cap.goal)).sum();
        (self.unit + of_caps) / self.duration
    }

    /// Raises the price of each constraint that `standing` breaks, and lowers the others.
    pub fn adapt(&mut self, instance: &Instance, standing: &Standing, is_closing: bool) {
        let change = |is_broken: bool| {
            if is_broken {
                tuning::IF_BROKEN
            } else if is_closing {
                1.0
            } else {
                tuning::IF_KEPT
            }
        };
        self.overrun = (self.overrun * change(standing.overrun > 0))
            .clamp(1.0, tuning::HIGHEST_PENALTY * self.duration.max(1.0));
        for (rank, cap) in instance.caps.iter().enumerate() {
            let (parity, value) = (self.parity(instance, cap), cap.goal.value(&standing.measures));
            let is_ample = value.saturating_mul(2) < cap.most;
            let factor = if is_ample { tuning::IF_AMPLE } else { change(value > cap.most) };
            self.multipliers[rank] = (self.multipliers[rank] * factor)
                .clamp(tuning::MULTIPLIERS.0 * parity, tuning::MULTIPLIERS.1 * parity);
        }
    }

    /// The rates for a sweep that is `progress` of the way through its round.
    pub fn rates(
        &self,
        instance: &Instance,
        lines: &[Line],
        measures: &Measures,
        progress: f64,
    ) -> Rates {
        let mut rates =
            Rates { overrun: self.overrun * self.least_penalty(instance), ..Rates::default() };
        let mut factors = Term::ALL.map(|term| instance.goal.factor(term) as f64);
        for (cap, multiplier) in instance.caps.iter().zip(&self.multipliers) {
            match single_maximum(cap) {
                Some((Term::Makespan, most)) => rates.latest_end = Some(most),
                Some((_, most)) => rates.most_tardiness = Some(most),
                _ => cap.goal.terms().for_each(|(term, factor)| {
                    factors[term as usize] += multiplier * factor as f64
                }),
            }
        }
        let factor = |term: Term| factors[term as usize];
        rates.completion = factor(Term::WeightedCompletion);
        rates.tardiness = factor(Term::WeightedTardiness);
        rates.late = factor(Term::WeightedLate);
        rates.setup = factor(Term::TotalSetup);
        rates.changed = factor(Term::ChangedJobs);
        rates.windfall = tuning::JOBS_SAVED * rates.late * self.weight;

        let reach = self.duration
            * tuning::FIRST_REACH
            * (tuning::LAST_REACH / tuning::FIRST_REACH).powf(progress);
        let rows = || lines.iter().flat_map(Line::rows);
        let from = |term: Term| measures[term] - reach as Time - 1;
        if factor(Term::Makespan) > 0.0 {
            rates.end =
                ramp(factor(Term::Makespan), from(Term::Makespan), rows().map(|row| row.end));
            let per_machine = factor(Term::Makespan) / instance.machine_count() as f64;
            rates.busy = tuning::MAKESPAN_BUSY * per_machine;
            rates.moment =
                tuning::MAKESPAN_MOMENT * per_machine / (measures[Term::Makespan] as f64 + 1.0);
        }
        if factor(Term::MaxTardiness) > 0.0 {
            let latenesses = rows().map(|row| row.end - instance.jobs[row.job].due);
            rates.lateness = ramp(factor(Term::MaxTardiness), from(Term::MaxTardiness), latenesses);
            rates.busy += tuning::LATENESS_BUSY * (1.0 - progress) * factor(Term::MaxTardiness)
                / instance.machine_count() as f64;
        }
        rates.busy += self.price_of_time(instance, measures) * (1.0 - progress);
        rates
    }

    /// A line that is never idle suggests a price that grows with its length, but other machines
    /// would take the delayed jobs. So the queue sets a limit.
    pub fn highest_price_of_time(&self, instance: &Instance, measures: &Measures) -> f64 {
        let sums = [Term::WeightedCompletion, Term::WeightedTardiness];
        if !instance.caps.is_empty() || !instance.goal.terms().all(|term| sums.contains(&term.0)) {
            return f64::INFINITY;
        }
        let price = |(term, factor): (Term, i64)| {
            let queue = self.queue(instance, measures, term);
            factor as f64
                * self.weight
                * (tuning::HIGHEST_PRICE.0 * queue.sqrt()).max(tuning::HIGHEST_PRICE.1 * queue)
        };
        instance.goal.terms().map(price).sum()
    }

    /// How many others the mean job waits for, as far as a sum shows it.
    fn queue(&self, instance: &Instance, measures: &Measures, term: Term) -> f64 {
        let waiting = (measures[term] - self.unhindered[term]).max(0) as f64;
        waiting / (instance.job_count() as f64 * self.duration * self.weight)
    }

    /// What a unit of machine time is worth to the goal's sums. Time that a move saves ends up idle
    /// before a stop or a release, and would earn nothing until a job fits there.
    fn price_of_time(&self, instance: &Instance, measures: &Measures) -> f64 {
        let jobs = instance.job_count() as f64;
        let jobs_delayed = |term: Term| {
            let queue = self.queue(instance, measures, term);
            let most = if self.never_waits {
                0.0
            } else {
                tuning::MOST_DELAYED * jobs / instance.machine_count() as f64
            };
            (tuning::JOBS_DELAYED * queue.sqrt()).min(most)
        };
        let price = |(term, factor): (Term, i64)| {
            factor as f64
                * self.weight
                * match term {
                    Term::WeightedCompletion | Term::WeightedTardiness => jobs_delayed(term),
                    Term::WeightedLate => tuning::JOBS_MADE_LATE / self.duration,
                    _ => 0.0,
                }
        };
        instance.goal.terms().map(price).sum()
    }
}

/// The term and its limit, if the cap is on a largest value alone. It then acts as a deadline.
fn single_maximum(cap: &Cap) -> Option<(Term, Time)> {
    let mut terms = cap.goal.terms();
    let (term, factor) = terms.next().filter(|term| term.0.is_maximum())?;
    terms.next().is_none().then_some((term, cap.most / factor))
}

/// A ramp whose slopes at `values` add up to `factor`.
fn ramp(factor: f64, from: Time, values: impl Iterator<Item = Time>) -> Ramp {
    if from <= 0 {
        let above = values.filter(|&value| value > 0).count().max(1);
        return Ramp { from: 0, slope: factor / above as f64, curvature: 0.0 };
    }
    let excess: f64 = values.map(|value| (value - from).max(0) as f64).sum();
    Ramp { from, slope: 0.0, curvature: factor / (2.0 * excess.max(1.0)) }
}
