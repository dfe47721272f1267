//! The engines for jobs that are linked or share resources.

mod anneal;
pub mod exact;
mod rules;
mod tabu;
mod tuning;

use crate::bounds::routed::raise_bound;
use crate::control::Worker;
use crate::state::routed::{Network, Shop, Timetable};

/// Improves on `start`, which need not be valid, until the worker's slice ends.
pub fn improve(worker: &mut Worker, shop: &Shop, start: Timetable) {
    let finishing = tuning::FINISHING * shop.job_count() as f64;
    worker.within(worker.remaining() - finishing, |worker| {
        let (network, seconds) = (Network::new(shop), worker.remaining());
        let share = if network.is_some() {
            tuning::RULES_BEFORE_TABU
        } else {
            tuning::RULES_BEFORE_ANNEALING
        };
        let mut best = worker
            .within(share * seconds, |worker| rules::tune(worker, shop, start, tuning::MOST_RULES));
        let engine = |worker: &mut Worker, best, prefers_tabu: bool| match &network {
            _ if !worker.poll() => best,
            Some(network) if prefers_tabu || network.is_faithful => {
                tabu::search(worker, network, best)
            }
            _ => anneal::search(worker, shop, best),
        };
        if shop.instance.goal.terms().all(|(term, _)| term.is_maximum())
            && shop.job_count() <= tuning::MOST_JOBS_TO_BOUND
        {
            let mut lanes: Vec<_> =
                (0..worker.threads()).map(|lane| (lane, best.clone())).collect();
            worker.within(tuning::BOUND_SHARE * seconds, |worker| {
                worker.fork(&mut lanes, |worker, (lane, best)| {
                    if *lane == 0 {
                        raise_bound(worker, shop);
                    }
                    *best = engine(worker, std::mem::take(best), true);
                });
            });
            best = best_of(lanes.into_iter().map(|lane| lane.1));
        }
        let mut prefers_tabu = true;
        if network.as_ref().is_some_and(|network| !network.is_faithful) {
            best =
                worker.within(tuning::TRIAL_SHARE * seconds, |worker| engine(worker, best, true));
            let before = best.score;
            best =
                worker.within(tuning::TRIAL_SHARE * seconds, |worker| engine(worker, best, false));
            prefers_tabu = best.score == before;
        }
        engine(worker, best, prefers_tabu);
    });
}

fn best_of(timetables: impl Iterator<Item = Timetable>) -> Timetable {
    timetables.min_by_key(|timetable| timetable.score).expect("there is a thread")
}
