//! The methods of the papers. Like the originals, each runs on one thread.

mod anneal;
pub mod blocks;
mod first_fit;
mod late;
mod makespan_bounds;
mod orders;
mod parameters;
mod rules;
mod sequence;
mod suitability;
mod tabu;
#[cfg(test)]
mod testing;
mod workload;

pub use makespan_bounds::makespan_bounds;
pub use parameters::{Parameters, Value};
pub use suitability::{require_blocks, require_suitable};
pub use workload::{Workload, exercise};

use crate::construct::dispatch;
use crate::control::Worker;
use crate::model::{Cost, Instance, Plan};
use anneal::Anneal;
use late::Vns;
use parameters::Given;
use rules::Rule;
use sequence::Sequences;
use tabu::Tabu;

#[derive(Clone, Debug)]
pub struct Published(Method);

#[derive(Clone, Debug)]
enum Method {
    /// No search: only the quick proofs and the instant bound, for a method that runs elsewhere.
    Bound,
    Rule(Rule),
    Tabu(Rule, Tabu),
    Anneal(Rule, Anneal),
    Vns(Vns),
}

impl Published {
    /// The method of that name, or why it cannot run on `instance`.
    pub fn new(name: &str, parameters: &Parameters, instance: &Instance) -> Result<Self, String> {
        if name == "bound" {
            return Ok(Self(Method::Bound));
        }
        require_suitable(name, instance)?;
        let given = Given(parameters);
        let start = || {
            let rule = given.choice("start", &Rule::NAMED)?.unwrap_or(Rule::for_instance(instance));
            suitability::require_start(rule, instance).map(|()| rule)
        };
        Ok(Self(match name {
            "tabu" => Method::Tabu(start()?, Tabu::new(given)?),
            "anneal" => Method::Anneal(start()?, Anneal::new(given)?),
            "vns" => Method::Vns(Vns::new(given)?),
            _ => Method::Rule(parameters::named("method", name, &Rule::NAMED)?),
        }))
    }

    /// Searches, from `initial` if given, and returns the cost that it started from.
    pub fn run(&self, worker: &mut Worker, initial: Option<Plan>) -> Option<Cost> {
        let instance = worker.instance;
        worker.count_steps();
        let initial = initial.filter(|plan| plan.cost(instance).is_some());
        match &self.0 {
            Method::Bound => None,
            Method::Tabu(rule, tabu) => improve(worker, *rule, initial, |w, s| tabu.run(w, s)),
            Method::Anneal(rule, anneal) => {
                improve(worker, *rule, initial, |w, s| anneal.run(w, s))
            }
            Method::Vns(vns) => vns.run(worker, initial),
            Method::Rule(rule) => {
                let plan = rule.build(worker);
                let cost = worker.offer(plan);
                initial.and_then(|plan| plan.cost(instance)).or(cost)
            }
        }
    }
}

/// Runs `search` from `initial` or else from the rule's plan, and returns the cost of that start.
fn improve<'a>(
    worker: &mut Worker<'a>,
    rule: Rule,
    initial: Option<Plan>,
    search: impl FnOnce(&mut Worker<'a>, Sequences<'a>),
) -> Option<Cost> {
    let instance = worker.instance;
    let mut plan = initial.unwrap_or_else(|| rule.build(worker));
    if plan.cost(instance).is_none() {
        // Machines that close for good can leave a rule with jobs in hand.
        plan = dispatch(worker).plan;
    }
    let cost = worker.offer(plan.clone())?;
    if worker.poll() {
        search(worker, Sequences::new(instance, &plan));
    }
    Some(cost)
}

/// Spreads two numbers over 64 bits, by the finaliser of SplitMix64.
#[inline]
fn mix(first: u64, second: u64) -> u64 {
    let mut bits = first.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(second);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
