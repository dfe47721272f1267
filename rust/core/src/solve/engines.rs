//! Which engines run on what. A new engine is one module and one line of `routed` or
//! `independent`.

use super::bottleneck::{Bottleneck, scarcest_resource};
use super::portfolio::{Candidate, Portfolio, Role};
use super::simplified::{Restricted, Unlinked};
use crate::bounds::routed::{MaximumBound, order_prices};
use crate::control::{Engine, Worker};
use crate::model::{Instance, NO_COST, Objective, Plan, Time};
use crate::search::routed::exact::BranchAndBound;
use crate::search::routed::{
    Annealing, ClauseLearning, EntryOrder, Evolution, OrderSequence, Record, TabuSearch, tune_rules,
};
use crate::search::{CompletionSearch, LateSearch, LoadSearch, MakespanSearch, SequenceSearch};
use crate::state::routed::{Network, Shop};

/// A search that is expected to be the best, and one that may turn out to be.
const FAVOURITE: Role =
    Role { first: 0.7, least: 0.03, proving: 0.0, needs_plan: false, is_aside: false };
const RIVAL: Role = Role { first: 0.3, ..FAVOURITE };
const OUTSIDER: Role = Role { first: 0.1, least: 0.015, ..FAVOURITE };
/// It gains little in short turns, and much in long ones.
const SLOW_STARTER: Role = Role { least: 0.65, ..FAVOURITE };
/// It runs only if no other engine can.
const RESERVE: Role = Role { first: 0.0, least: 0.0, ..FAVOURITE };
/// It has nothing to show until it ends.
const PROOF: Role = Role { least: 0.15, is_aside: true, ..RESERVE };
const BOUND: Role = Role { least: 0.02, proving: 0.2, needs_plan: true, is_aside: true, ..RESERVE };
/// The most of the time that goes to tuning the dispatching rule, whose schedule all engines start from.
const RULES_SHARE: f64 = 0.08;
/// The first weight of a search that ignores links and needs, and what is added if no job has any.
const PROSPECTS: (f64, f64) = (0.02, 16.0);

/// Runs the engines that suit the instance until the worker's slice ends. `first` is the first plan,
/// which may be invalid or outdone by now.
pub fn improve(worker: &mut Worker, first: &Plan) {
    match Shop::of(worker.instance) {
        Some(shop) => shop.with_relaxation(|plain| improve_routed(worker, &shop, plain, first)),
        None if worker.poll() => share_time(worker, independent(worker), first),
        None => {}
    }
}

/// The same where the `shop` and its `plain` relaxation are at hand.
pub(super) fn improve_routed(worker: &mut Worker, shop: &Shop, plain: &Shop, first: &Plan) {
    if !worker.poll() {
        return;
    }
    let mirror = Evolution::mirror(worker, shop, first);
    let reversed = mirror.as_ref().and_then(|own| Some((Shop::of(&own.0)?, own.1)));
    let (record, network) = (Record::new(worker, shop, first), Network::new(shop));
    worker.allotted(RULES_SHARE * worker.remaining(), |worker| tune_rules(worker, &record));
    let candidates = routed(&record, plain, network.as_ref(), reversed.as_ref());
    worker.within(record.end - worker.now(), |worker| share_time(worker, candidates, first));
}

/// Makes the valid `plan` a little better in very little time, with none spent on bounds.
pub(super) fn polish(worker: &mut Worker, shop: Option<&Shop>, plan: &Plan) {
    match shop.map(|shop| Record::new(worker, shop, plan)) {
        Some(record) => worker.within(record.end - worker.now(), |worker| {
            share_time(worker, vec![FAVOURITE.of(|_, _| Annealing::new(&record))], plan);
        }),
        None => share_time(worker, vec![FAVOURITE.of(SequenceSearch::without_bounds)], plan),
    }
}

fn share_time(worker: &mut Worker, candidates: Vec<Candidate>, first: &Plan) {
    let mut portfolio = Portfolio::new(worker, candidates, first.clone());
    worker.allotted(f64::INFINITY, |worker| portfolio.run(worker));
}

/// Where jobs wait for more than their machine. Bounds are for the `plain` shop, a relaxation.
fn routed<'a>(
    record: &'a Record,
    plain: &'a Shop,
    network: Option<&'a Network>,
    reversed: Option<&'a (Shop, Time)>,
) -> Vec<Candidate<'a>> {
    let shop = record.shop;
    let is_job_shop = network.is_some_and(|network| network.is_faithful);
    let is_maximum = shop.instance.goal.terms().all(|(term, _)| term.is_maximum());
    let (tabu, general) = if is_job_shop { (FAVOURITE, OUTSIDER) } else { (RIVAL, RIVAL) };
    let (unlinked, scarcest) = (prospects_without_links(shop), scarcest_resource(shop));
    let has_favourite = is_job_shop || is_maximum || unlinked > 1.0 || scarcest.is_some();
    let annealing = if has_favourite { general } else { SLOW_STARTER };
    vec![
        annealing.of(|_, _| Annealing::new(record)),
        general.of(move |worker, _| Evolution::new(worker, record, reversed)),
        tabu.of(move |_, _| TabuSearch::new(record, network)),
        RIVAL.of(|_, _| OrderSequence::new(record)),
        BOUND.of(|_, _| MaximumBound::new(plain)),
        Role { least: 0.12, proving: 0.3, ..BOUND }.of(|worker, _| order_prices(worker, plain)),
        PROOF.of(move |_, _| BranchAndBound::new(shop)),
        Role { least: 0.1, is_aside: true, ..general }.of(|_, _| ClauseLearning::new(shop, plain)),
        Role { first: unlinked, least: unlinked / 8.0, ..RIVAL }
            .of(|worker, first| Unlinked::new(worker, shop, first, independent)),
        Role { first: 1.5, ..FAVOURITE }
            .of(|worker, _| Bottleneck::new(worker, shop, scarcest?, independent)),
        FAVOURITE.of(|worker, _| EntryOrder::new(worker, record)),
    ]
}

/// Where jobs wait for nothing but their machine.
fn independent<'a>(worker: &Worker) -> Vec<Candidate<'a>> {
    let instance = worker.instance;
    match specialised(instance) {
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
    }
}

/// The more jobs have no link and no need, the more time the engines that ignore those have at first.
fn prospects_without_links(shop: &Shop) -> f64 {
    let is_free = |&job: &usize| !shop.routing.is_linked(job) && shop.routing.needs[job].is_empty();
    let free = (0..shop.job_count()).filter(is_free).count() as f64 / shop.job_count() as f64;
    PROSPECTS.0 + PROSPECTS.1 * free.powi(4)
}

/// The engine for one of the papers' problems. It is far better than the general one as long as
/// releases, deadlines and pauses rarely bind.
fn specialised<'a>(instance: &Instance) -> Option<Candidate<'a>> {
    let from_a_plan = Role { needs_plan: true, ..FAVOURITE };
    match instance.objective {
        Objective::Makespan if instance.features.setups => {
            LoadSearch::suits(instance).then(|| from_a_plan.of(LoadSearch::new))
        }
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
        // Only the general engine has bounds that count changeovers.
        _ if features.setups => false,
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
