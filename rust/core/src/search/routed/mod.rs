//! The engines for jobs that are linked or share resources.

mod anneal;
pub mod exact;
mod rules;
mod tabu;
mod tuning;

use std::mem::take;

use crate::bounds::routed::raise_bound;
use crate::control::Worker;
use crate::state::routed::{Network, Shop, Timetable};

/// Improves on `start`, which need not be valid, until the worker's slice ends.
pub fn improve(worker: &mut Worker, shop: &Shop, start: Timetable) {
    let finishing = tuning::FINISHING * shop.job_count() as f64;
    worker.within(worker.remaining() - finishing, |worker| {
        let (network, seconds) = (Network::new(shop), worker.remaining());
        let ruled =
            worker.within(tuning::RULES_SHARE * seconds, |worker| rules::tune(worker, shop, start));
        let by_rules = ruled.score;
        let mut best = worker.within(tuning::BOUND_SHARE * seconds, |worker| {
            bound_and_search(worker, shop, network.as_ref(), ruled)
        });
        let suitable = network.as_ref().filter(|network| {
            if network.is_faithful {
                return true;
            }
            // Tabu search does not see every rule. It goes on if it gains, and annealing then does not.
            let (by_tabu, trial) = (best.score, tuning::TRIAL_SHARE * seconds);
            if by_tabu < by_rules {
                best = worker.within(trial, |worker| search(worker, shop, None, take(&mut best)));
            }
            by_tabu < by_rules && best.score == by_tabu
        });
        search(worker, shop, suitable, best);
    });
}

/// Tabu search on `network`, or annealing without one.
fn search(
    worker: &mut Worker,
    shop: &Shop,
    network: Option<&Network>,
    best: Timetable,
) -> Timetable {
    match network {
        _ if !worker.poll() => best,
        Some(network) => tabu::search(worker, network, best),
        None => anneal::search(worker, shop, best),
    }
}

/// For a maximum, one thread raises the bound while the others search. Other goals take no time here.
fn bound_and_search(
    worker: &mut Worker,
    shop: &Shop,
    network: Option<&Network>,
    best: Timetable,
) -> Timetable {
    if !shop.instance.goal.terms().all(|(term, _)| term.is_maximum()) {
        return best;
    }
    let share = if worker.threads() == 1 { 0.5 } else { 1.0 };
    let mut lanes: Vec<_> = (0..worker.threads()).map(|lane| (lane, best.clone())).collect();
    worker.fork(&mut lanes, |worker, (lane, best)| {
        if *lane == 0 && shop.job_count() <= tuning::MOST_JOBS_TO_BOUND {
            worker.within(share * worker.remaining(), |worker| raise_bound(worker, shop));
        }
        *best = search(worker, shop, network, take(best));
    });
    best_of(lanes.into_iter().map(|lane| lane.1))
}

fn best_of(timetables: impl Iterator<Item = Timetable>) -> Timetable {
    timetables.min_by_key(|timetable| timetable.score).expect("there is a thread")
}
