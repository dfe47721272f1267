//! How large each term can get, and the steps in which it moves.

use num_integer::Integer;

use super::{Cost, Goal, InstanceData, NEVER, Term, Time};

/// Costs stay below this, so that two of them add up without overflow.
const LARGEST_COST: f64 = (1_i64 << 62) as f64;

#[derive(Clone, Copy, Debug)]
pub(super) struct TermRanges {
    pub horizon: f64,
    /// How long before time 0 the first job is due.
    overdue: f64,
    total_weight: f64,
    jobs: f64,
    links: f64,
    time_step: Time,
    weight_step: Cost,
}

impl TermRanges {
    /// No schedule without needless idling passes `horizon`.
    pub fn new(data: &InstanceData, horizon: f64) -> Self {
        Self {
            horizon,
            overdue: data.jobs.iter().map(|job| -job.due).max().unwrap_or(0).max(0) as f64,
            total_weight: data.jobs.iter().map(|job| job.weight as f64).sum(),
            jobs: data.jobs.len() as f64,
            links: data.routing.links.len() as f64,
            time_step: time_step(data),
            weight_step: common_factor(data.jobs.iter().map(|job| job.weight)),
        }
    }

    /// False if the goal's value could overflow.
    pub fn admits(&self, goal: Goal) -> bool {
        let largest = |term| match term {
            Term::WeightedCompletion => self.total_weight * self.horizon.max(1.0),
            Term::Makespan | Term::TotalSetup => self.horizon,
            Term::WeightedLate => self.total_weight,
            Term::WeightedTardiness => self.total_weight * (self.horizon + self.overdue).max(1.0),
            Term::MaxTardiness => self.horizon + self.overdue,
            Term::ChangedJobs => self.jobs,
            Term::WeightedEarliness => self.total_weight * self.horizon,
            Term::TotalWait => self.links * self.horizon,
        };
        goal.terms().map(|(term, factor)| factor as f64 * largest(term)).sum::<f64>() < LARGEST_COST
    }

    /// The goal's value is a multiple of this in every schedule without needless idling.
    pub fn step(&self, goal: Goal) -> Cost {
        let step = |term| match term {
            Term::Makespan | Term::TotalSetup | Term::MaxTardiness => self.time_step,
            // Tidying asks for these, and a job may wait up to a deadline that is out of step.
            Term::WeightedEarliness | Term::TotalWait => 1,
            Term::WeightedLate => self.weight_step,
            Term::ChangedJobs => 1,
            _ => self.time_step.checked_mul(self.weight_step).unwrap_or(1),
        };
        let steps = goal.terms().map(|(term, factor)| step(term).checked_mul(factor).unwrap_or(1));
        steps.fold(0, |gcd: Cost, step| gcd.gcd(&step)).max(1)
    }
}

fn common_factor(values: impl Iterator<Item = i64>) -> i64 {
    let mut finite = values.filter(|&value| value < NEVER);
    finite
        .try_fold(0, |gcd: i64, value| Some(gcd.gcd(&value)).filter(|&gcd| gcd != 1))
        .unwrap_or(1)
        .max(1)
}

fn time_step(data: &InstanceData) -> Time {
    if !data.is_plain() {
        return 1;
    }
    let stops = data.downtime.iter().flat_map(|downtime| {
        let listed = downtime.stops.iter().flat_map(|&(start, end)| [start, end]);
        listed
            .chain(downtime.periodic.iter().flat_map(|rule| [rule.first, rule.every, rule.length]))
    });
    let moments = data
        .jobs
        .iter()
        .flat_map(|job| [job.release, job.due])
        .chain(data.pins.iter().map(|pin| pin.start));
    let lengths = data.durations.iter().chain(&data.setups.tables).copied();
    let lags = data.routing.links.iter().map(|link| link.lag);
    common_factor(lengths.chain(lags).chain(stops).chain(moments))
}
