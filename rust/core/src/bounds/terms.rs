//! A bound for any goal: the sum of a quick bound on each of its terms.

use super::changeovers::least_total_setup;
use super::common::fluid::{portions, pour};
use super::instant_bound;
use crate::model::{Cost, Goal, Instance, Measures, NEVER, Term, Time};

/// A bound on each term of the instance's goal; 0 for the other terms.
pub fn term_bounds(instance: &Instance, earliest_ends: &[Time]) -> Measures {
    let mut bounds = Measures::default();
    for (term, _) in instance.goal.terms() {
        bounds[term] = match term {
            Term::TotalSetup => least_total_setup(instance),
            Term::MaxTardiness => least_max_tardiness(instance, earliest_ends),
            Term::ChangedJobs => forced_changes(instance),
            _ => instant_bound(&instance.stage(Goal::of(term), Vec::new()), earliest_ends),
        };
    }
    bounds
}

/// Jackson's rule: with fluid jobs, the earliest due date first makes the worst lateness least.
fn least_max_tardiness(instance: &Instance, earliest_ends: &[Time]) -> Cost {
    let due = |job: usize| instance.jobs[job].due;
    let dated = (0..instance.job_count()).filter(|&job| due(job) < NEVER);
    let alone = dated.clone().filter(|&job| earliest_ends[job] < NEVER);
    let mut worst = alone.map(|job| earliest_ends[job] - due(job)).fold(0, Time::max);
    let by_due = portions(instance, dated, |job, _| due(job));
    pour(instance, &instance.machine_kinds(), by_due, |piece| {
        worst = worst.max(piece.end - due(piece.job));
    });
    worst
}

/// Jobs that cannot stay on their machine, or cannot follow the job that they followed.
fn forced_changes(instance: &Instance) -> Cost {
    let runs_on = |job: usize, machine| {
        instance.solo_end(job, machine) <= instance.jobs[job].deadline.min(NEVER - 1)
    };
    let can_stay = |job: usize| {
        instance.earlier.place(job).is_some_and(|(machine, before)| {
            let is_first = before as usize >= instance.job_count();
            runs_on(job, machine) && (is_first || runs_on(before as usize, machine))
        })
    };
    (0..instance.job_count()).filter(|&job| instance.earlier.holds(job) && !can_stay(job)).count()
        as Cost
}
