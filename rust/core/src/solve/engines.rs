//! Which engines run on what. A new engine is one module and one line of `candidates`.

use super::portfolio::{Candidate, Portfolio, Role};
use super::routed_engines::{RoutedExact, RoutedSearch};
use super::simplified::{Restricted, Unlinked};
use crate::control::{Engine, Worker};
use crate::model::{Instance, NO_COST, Objective, Plan};
use crate::search::{CompletionSearch, LateSearch, MakespanSearch, SequenceSearch};
use crate::state::routed::Shop;

/// A search that is expected to be the best, and one that may turn out to be.
const FAVOURITE: Role =
    Role { first: 0.7, least: 0.03, proving: 0.0, needs_plan: false, is_aside: false };
const RIVAL: Role = Role { first: 0.3, ..FAVOURITE };
/// It runs only if no other engine can.
const RESERVE: Role = Role { first: 0.0, least: 0.0, ..FAVOURITE };
/// It has nothing to show until it ends.
const PROOF: Role = Role { least: 0.15, ..RESERVE };
/// The first weight of a search that ignores links and needs, and what is added if no job has any.
const PROSPECTS: (f64, f64) = (0.02, 4.0);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Minimise,
    /// A little better in very little time, with none spent on bounds.
    Polish,
}

/// Runs the engines that suit the instance until the worker's slice ends. `first` is the first plan,
/// which may be invalid or outdone by now.
pub fn improve(worker: &mut Worker, first: &Plan) {
    let shop = worker.instance.routing().map(|routing| Shop::new(worker.instance, routing));
    run(worker, shop.as_ref(), first, Aim::Minimise);
}

pub(super) fn run(worker: &mut Worker, shop: Option<&Shop>, first: &Plan, aim: Aim) {
    if worker.poll() {
        let mut portfolio = Portfolio::new(worker, candidates(worker, shop, aim), first.clone());
        worker.allotted(f64::INFINITY, |worker| portfolio.run(worker));
    }
}

fn candidates<'a>(worker: &Worker, shop: Option<&'a Shop>, aim: Aim) -> Vec<Candidate<'a>> {
    let instance = worker.instance;
    match (shop, aim) {
        (Some(shop), Aim::Polish) => vec![FAVOURITE.of(|_, first| RoutedSearch::new(shop, first))],
        (Some(shop), Aim::Minimise) => vec![
            FAVOURITE.of(|_, first| RoutedSearch::new(shop, first)),
            Role { first: prospects_without_links(shop), least: 0.0, ..RIVAL }.of(
                |worker, first| {
                    Unlinked::new(worker, shop, first, |worker| {
                        candidates(worker, None, Aim::Minimise)
                    })
                },
            ),
            PROOF.of(|_, _| RoutedExact::new(shop)),
        ],
        (None, Aim::Polish) => vec![FAVOURITE.of(SequenceSearch::without_bounds)],
        (None, Aim::Minimise) => match specialised(instance) {
            None => vec![FAVOURITE.of(SequenceSearch::new)],
            Some(own) if is_ideal(instance) && worker.best() < NO_COST => {
                vec![own, RESERVE.of(SequenceSearch::new)]
            }
            // The bounds of a restriction do not hold, so those of the general engine need time.
            Some(own) if needs_restriction(instance) => vec![
                FAVOURITE.of(|worker, first| Restricted::new(worker, own, first)),
                Role { least: 0.1, proving: 0.35, ..RIVAL }.of(SequenceSearch::new),
            ],
            Some(own) => vec![own, Role { proving: 0.3, ..RIVAL }.of(SequenceSearch::new)],
        },
    }
}

/// The more jobs have no link and no need, the more time the engines that ignore those have at first.
fn prospects_without_links(shop: &Shop) -> f64 {
    let is_free = |&job: &usize| !shop.routing.is_linked(job) && shop.routing.needs[job].is_empty();
    let free = (0..shop.job_count()).filter(is_free).count() as f64 / shop.job_count() as f64;
    PROSPECTS.0 + PROSPECTS.1 * free * free
}

/// The engine for one of the papers' problems. It is far better than the general one as long as
/// releases, deadlines and pauses rarely bind.
fn specialised<'a>(instance: &Instance) -> Option<Candidate<'a>> {
    let from_a_plan = Role { needs_plan: true, ..FAVOURITE };
    match instance.objective {
        _ if instance.features.setups => None,
        Objective::WeightedCompletion => Some(from_a_plan.of(CompletionSearch::new)),
        Objective::Makespan => Some(from_a_plan.of(MakespanSearch::new)),
        Objective::WeightedLate => Some(FAVOURITE.of(LateSearch::new)),
        _ => None,
    }
}

/// Whether the specialised engine models the instance without loss.
fn is_ideal(instance: &Instance) -> bool {
    let features = instance.features;
    let all_pause = || instance.jobs.iter().all(|job| job.resumable);
    match instance.objective {
        Objective::WeightedLate => !features.deadlines,
        Objective::Makespan => !features.has_time_windows() && (!features.resumable || all_pause()),
        _ => !features.has_time_windows() && !features.resumable,
    }
}

/// Whether it can only run with pins as stops and no pauses.
fn needs_restriction(instance: &Instance) -> bool {
    match instance.objective {
        Objective::WeightedCompletion => instance.features.resumable || !instance.pins.is_empty(),
        Objective::Makespan => !instance.pins.is_empty(),
        _ => false,
    }
}
