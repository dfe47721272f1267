//! Bounds and proofs for jobs that are linked or share resources. Each looks at the chains alone, or
//! at one bottleneck, where the chains leave each job a head and a tail.

mod bottlenecks;
mod conflict;
mod machine_prices;
mod maxima;
mod sums;
mod windows;

pub use conflict::find_conflict;

use super::OrderPrices;
use crate::control::{Engine, Worker};
use crate::model::{Instance, Measures, NEVER, Row, Term};
use crate::state::routed::Shop;

/// A bound on each term by each chain with the plant to itself. It holds under every rule.
pub fn chain_bounds(shop: &Shop) -> Measures {
    let mut chains = Measures::default();
    for (job, data) in shop.instance.jobs.iter().enumerate() {
        let (end, setup) = (shop.earliest_ends[job], shop.routing.own_setups[job]);
        if end < NEVER {
            chains.add(data, &Row { job, machine: 0, setup, start: end, end });
        } else {
            chains.include(Term::WeightedLate, data.weight);
        }
    }
    chains
}

/// A bound on each term that the goal counts, in about n log n. The instance must be plain, and have no
/// conflict.
pub fn term_bounds(worker: &Worker, shop: &Shop) -> Measures {
    let (instance, chains) = (shop.instance, chain_bounds(shop));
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

/// The lasting bound on the goal's sums, for the worker's whole budget.
pub fn order_prices(worker: &mut Worker, shop: &Shop) -> Option<OrderPrices> {
    let floors =
        OrderPrices::suits(shop.instance, worker.budget()).then(|| term_bounds(worker, shop))?;
    OrderPrices::new(worker, shop.instance, &floors, worker.budget())
}

/// Raises the bound on a goal that is one maximum. It begins anew in each turn.
pub struct MaximumBound<'a> {
    shop: &'a Shop<'a>,
    maximum: maxima::Maximum,
    is_done: bool,
}

impl<'a> MaximumBound<'a> {
    /// Shaving takes too long beyond this.
    const MOST_JOBS: usize = 30_000;

    pub fn new(shop: &'a Shop) -> Option<Self> {
        let maximum = maxima::Maximum::of(shop).filter(|_| shop.job_count() <= Self::MOST_JOBS)?;
        Some(Self { shop, maximum, is_done: false })
    }
}

impl Engine for MaximumBound<'_> {
    fn run(&mut self, worker: &mut Worker) {
        let (shop, maximum) = (self.shop, &self.maximum);
        let most = maximum.value_at(worker.best());
        worker.within(worker.remaining() / 2.0, |worker| {
            machine_prices::raise(worker, shop, maximum, most)
        });
        windows::raise(worker, shop, maximum, most);
        self.is_done = worker.poll();
    }

    fn is_done(&self) -> bool {
        self.is_done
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
