//! Bounds and proofs for jobs that are linked or share resources. Each looks at the chains alone, or
//! at one bottleneck, where the chains leave each job a head and a tail.

mod bottlenecks;
mod conflict;
mod machine_prices;
mod maxima;
mod sums;
mod windows;

pub use conflict::find_conflict;

use crate::control::Worker;
use crate::model::{Instance, Measures, NEVER, NO_COST, Row, Term};
use crate::state::routed::Shop;

/// A bound on each term that the goal counts, in about n log n. The instance must have no conflict.
pub fn term_bounds(worker: &Worker, shop: &Shop) -> Measures {
    let instance = shop.instance;
    let mut chains = Measures::default();
    for (job, data) in instance.jobs.iter().enumerate() {
        let end = shop.earliest_ends[job];
        if end < NEVER {
            chains.add(data, &Row { job, machine: 0, setup: 0, start: end, end });
        } else {
            chains.include(Term::WeightedLate, data.weight);
        }
    }
    let mut floors = chains;
    if worker.is_interrupted() {
        return floors;
    }
    let unlinked = super::term_bounds(&with_time_windows(shop), &shop.earliest_ends);
    let bottlenecks = bottlenecks::find(shop);
    for (term, _) in instance.goal.terms() {
        let in_time = bottlenecks.iter().take_while(|_| !worker.is_interrupted());
        let bound = match term {
            Term::Makespan | Term::MaxTardiness => maxima::bound(shop, term, in_time),
            Term::TotalSetup | Term::ChangedJobs => 0,
            _ => sums::bound(shop, term, chains[term], in_time),
        };
        floors[term] = floors[term].max(bound).max(unlinked[term]);
    }
    floors
}

/// Raises the worker's bound on a goal that is one maximum, for at most its slice.
pub fn raise_bound(worker: &mut Worker, shop: &Shop) {
    let Some(maximum) = maxima::Maximum::of(shop) else { return };
    if worker.best() < NO_COST && worker.poll() {
        let most = maximum.value_at(worker.best());
        worker.within(worker.remaining() / 2.0, |worker| {
            machine_prices::raise(worker, shop, &maximum, most)
        });
        windows::raise(worker, shop, &maximum, most);
    }
}

/// The instance with the releases and deadlines that its chains imply, for what knows nothing of links.
fn with_time_windows(shop: &Shop) -> Instance {
    let mut instance = shop.instance.clone();
    let deadlines = shop.latest_ends(|job| instance.jobs[job].deadline);
    for ((job, &head), deadline) in instance.jobs.iter_mut().zip(&shop.heads).zip(deadlines) {
        (job.release, job.deadline) = (head, deadline);
    }
    instance.features.releases = shop.heads.iter().any(|&head| head > 0);
    instance
}
