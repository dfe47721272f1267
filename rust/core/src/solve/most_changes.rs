//! A user's cap on `changed_jobs`: the best plan within it or, where more changes are unavoidable,
//! within the fewest that are found.

use super::goals::{self, Found};
use super::one_goal;
use super::request::Options;
use crate::control::{PassOn, Rounds, Worker};
use crate::model::{Cap, Cost, Goal, NO_COST, Objective, Plan, Term};

/// The share of the time for getting a valid plan under the cap.
const REDUCING_SHARE: f64 = 0.4;
/// The seconds for each job in the first round of that.
const FIRST_ROUND: f64 = 5e-5;

/// The cap, unless there is none or no plan could break it.
pub(super) fn binding(worker: &Worker, options: &Options) -> Option<Cost> {
    let instance = worker.instance;
    let held = || (0..instance.job_count()).filter(|&job| instance.earlier.holds(job)).count();
    options.most_changes.filter(|&most| most < held() as Cost)
}

pub(super) fn solve(worker: &mut Worker, options: &Options, most: Cost) -> Found {
    let (instance, goal) = (worker.instance, Goal::of(Term::ChangedJobs));
    let steady = instance.stage(goal, Vec::new());
    let Some((plan, changes)) = worker.nested(&steady, |worker| reduce(worker, options, most))
    else {
        // Under a cap every job must run. If late ones cannot, the warm start changes least.
        let is_late = instance.objective == Objective::WeightedLate;
        let kept = is_late.then(|| worker.within(0.0, |worker| goals::solve(worker, options)));
        return kept
            .filter(|kept| kept.plan.is_some())
            .unwrap_or_else(|| goals::solve(worker, options));
    };
    let mut capped = instance.stage(instance.goal, vec![Cap { goal, most: most.max(changes) }]);
    capped.goals.clone_from(&instance.goals);
    worker.translated(&capped, &PassOn::PlansAndBounds, |worker| {
        worker.offer(plan);
        goals::solve(worker, options)
    })
}

/// Minimises the changes until there are at most `most`. Returns the plan and their number.
fn reduce(worker: &mut Worker, options: &Options, most: Cost) -> Option<(Plan, Cost)> {
    let end = worker.now() + REDUCING_SHARE * worker.remaining();
    worker.within(0.0, |worker| one_goal::minimise(worker, options));
    let mut rounds = Rounds::new(FIRST_ROUND * worker.instance.job_count() as f64);
    for until in [end, f64::INFINITY] {
        let enough = if until == end { most } else { NO_COST - 1 };
        worker.within(until - worker.now(), |worker| {
            while worker.best() > enough
                && let Some(seconds) = rounds.next(worker)
            {
                worker.within(seconds, |worker| one_goal::minimise(worker, options));
            }
        });
    }
    Some((worker.best_plan()?, worker.best()))
}
