//! Lets a goal that is no classic objective profit from the engines and bounds of those among its terms.

use super::plans::completed;
use crate::control::Worker;
use crate::model::{Goal, Measures, NO_COST, Objective};

/// The share of the slice for all the terms of a mix, and for a term that is the whole goal.
const SHARE_IN_A_MIX: f64 = 0.15;
const SHARE_ALONE: f64 = 0.95;

/// Minimises each classic term alone, offers its plan, and raises its entry of `floors`, which
/// bounds the terms.
pub(super) fn minimise_terms_apart(
    worker: &mut Worker,
    mut floors: Measures,
    minimise: impl Fn(&mut Worker),
) {
    let instance = worker.instance;
    // Plans that know nothing of the caps would break them.
    if !instance.caps.is_empty() {
        return;
    }
    let classic = Objective::CLASSIC.into_iter().filter_map(Objective::term);
    let terms: Vec<_> = classic.filter(|&term| instance.goal.counts(term)).collect();
    let share = if instance.goal.terms().count() == 1 { SHARE_ALONE } else { SHARE_IN_A_MIX };
    let seconds = share * worker.remaining() / terms.len().max(1) as f64;
    for term in terms {
        if !worker.poll() {
            return;
        }
        let (alone, known) = (instance.stage(Goal::of(term), Vec::new()), worker.best_plan());
        let (plan, bound) = worker.within(seconds, |worker| {
            worker.nested(&alone, |worker| {
                known.and_then(|plan| worker.offer(plan));
                minimise(worker);
                (completed(worker), worker.bound())
            })
        });
        plan.and_then(|plan| worker.offer(plan));
        // That there is no schedule is left for a search to prove that can give the reason.
        if bound < NO_COST {
            floors[term] = floors[term].max(bound);
            worker.prove(instance.goal.value(&floors));
        }
    }
}
