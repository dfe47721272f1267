//! Makespan and the largest tardiness on one bottleneck: Jackson's preemptive schedule, which always
//! serves the job with the longest tail, and Carlier's (1987) bound for parallel machines.

use super::bottlenecks::Bottleneck;
use crate::bounds::common::fluid::{Portion, pour_into};
use crate::control::Worker;
use crate::model::{Cost, NEVER, Term, Time};
use crate::state::routed::Shop;

/// A goal that is a multiple of the most by which a job ends after its target.
pub struct Maximum {
    factor: Cost,
    pub targets: Vec<Time>,
}

impl Maximum {
    pub fn of(shop: &Shop) -> Option<Self> {
        let mut terms = shop.instance.goal.terms();
        let (term, factor) = terms.next().filter(|(term, _)| term.is_maximum())?;
        terms.next().is_none().then(|| Self { factor, targets: targets(shop, term) })
    }

    pub fn value_at(&self, cost: Cost) -> Time {
        cost / self.factor
    }

    pub fn proven(&self, worker: &Worker) -> Time {
        self.value_at(worker.bound())
    }

    pub fn prove(&self, worker: &mut Worker, value: Time) {
        worker.prove(value * self.factor);
    }
}

fn targets(shop: &Shop, term: Term) -> Vec<Time> {
    shop.latest_ends(|job| if term == Term::Makespan { 0 } else { shop.instance.jobs[job].due })
}

pub fn bound<'a>(
    shop: &Shop,
    term: Term,
    bottlenecks: impl Iterator<Item = &'a Bottleneck<'a>>,
) -> Cost {
    let targets = targets(shop, term);
    let bounds = bottlenecks.map(|bottleneck| {
        let fluid = least_lateness(shop, bottleneck, &targets);
        fluid.max(on_parallel_machines(shop, bottleneck, &targets))
    });
    bounds.filter(|&bound| bound < NEVER).fold(0, Cost::max)
}

/// Some job ends at least this long after its target; `NEVER` if the supply runs out.
pub fn least_lateness(shop: &Shop, bottleneck: &Bottleneck, targets: &[Time]) -> Time {
    let mut portions: Vec<_> = (bottleneck.members.iter())
        .filter(|&&(job, _)| targets[job] < NEVER)
        .map(|&(job, work)| Portion { job: job as u32, release: shop.heads[job], work })
        .collect();
    portions.sort_by_cached_key(|portion| targets[portion.job as usize]);
    let mut lateness = -NEVER;
    let is_done = pour_into(bottleneck.supply.clone(), portions, |piece| {
        lateness = lateness.max(piece.end - targets[piece.job]);
    });
    if is_done { lateness } else { NEVER }
}

/// Each machine that is used waits for one job's head, and is followed by another's tail.
fn on_parallel_machines(shop: &Shop, bottleneck: &Bottleneck, targets: &[Time]) -> Time {
    let members = bottleneck.members.iter().filter(|&&(job, _)| targets[job] < NEVER);
    if bottleneck.machines.len() < 2 {
        return 0;
    }
    let mut heads: Vec<Time> = members.clone().map(|&(job, _)| shop.heads[job]).collect();
    let mut tails: Vec<Time> = members.clone().map(|&(job, _)| -targets[job]).collect();
    heads.sort_unstable();
    tails.sort_unstable();
    let mut total: i128 = members.map(|&(_, work)| i128::from(work)).sum();
    let means = heads.iter().zip(tails).zip(1..=bottleneck.machines.len() as i128).map(
        |((&head, tail), used)| {
            total += i128::from(head + tail);
            (total + used - 1).div_euclid(used) as Time
        },
    );
    means.min().unwrap_or(0)
}
