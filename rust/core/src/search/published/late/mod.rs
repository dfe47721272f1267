//! Variable neighbourhood search (Mladenović and Hansen, 1997) for weighted late jobs.
//!
//! It shakes the incumbent by a random move of N_k, runs a tabu search over all of N_k from there,
//! and widens k while that finds nothing better.

mod selection;
#[cfg(test)]
mod tests;

pub use selection::{Exchange, Selection};

use super::orders::smith_order;
use super::parameters::{Given, invalid};
use super::tabu::{Choice, ListSize, TabuList};
use crate::control::{Stop, Worker};
use crate::model::{Cost, Plan};

#[derive(Clone, Debug)]
pub struct Vns {
    k_max: usize,
    tabu_iterations: usize,
    list_size: usize,
    /// RS: this many searches share the budget, each from a random order. `None` is BW.
    shuffles: Option<usize>,
}

impl Vns {
    pub fn new(given: Given) -> Result<Self, String> {
        let count = |name, least| given.count(name, least)?.ok_or_else(|| invalid(name));
        let shuffled = given.choice("start", &[("bw", false), ("rs", true)])? == Some(true);
        Ok(Self {
            k_max: count("k_max", 0)?,
            tabu_iterations: count("tabu_iterations", 0)?,
            list_size: count("list_size", 0)?,
            shuffles: shuffled.then(|| count("shuffles", 1)).transpose()?,
        })
    }

    /// Returns the cost of the start, or of the best one.
    pub fn run(&self, worker: &mut Worker, initial: Option<Plan>) -> Option<Cost> {
        let instance = worker.instance;
        if let Some(plan) = initial {
            self.search(worker, Selection::from_plan(instance, &plan));
            return plan.cost(instance);
        }
        let mut order = smith_order(instance);
        let mut starts = Vec::new();
        for left in (1..=self.shuffles.unwrap_or(1)).rev() {
            if self.shuffles.is_some() {
                worker.random.shuffle(&mut order);
            }
            let start = Selection::greedy(worker, &order);
            starts.push(start.cost());
            worker.within(worker.remaining() / left as f64, |worker| self.search(worker, start));
            // Iterations ration moves, not starts.
            if worker.stop().is_some_and(|stop| stop != Stop::Iterations) {
                break;
            }
        }
        starts.into_iter().min()
    }

    fn search(&self, worker: &mut Worker, mut incumbent: Selection) {
        worker.offer(incumbent.plan());
        let mut list = TabuList::new(ListSize::Fixed(self.list_size), 0);
        let k_max = self.k_max.min(worker.instance.job_count());
        let mut k = 0;
        while worker.poll() {
            if let Some(exchange) = shake(worker, &incumbent, k) {
                let mut shaken = incumbent.clone();
                shaken.apply(exchange);
                let found = self.tabu_search(worker, &mut list, shaken, k, incumbent.cost());
                if let Some(better) = found {
                    (incumbent, k) = (better, 0);
                    continue;
                }
            } else if k == k_max {
                return;
            }
            k = (k + 1) % (k_max + 1);
        }
    }

    /// The best solution on the way from `current`, if it costs less than `to_beat`.
    fn tabu_search<'a>(
        &self,
        worker: &mut Worker,
        list: &mut TabuList,
        mut current: Selection<'a>,
        k: usize,
        mut to_beat: Cost,
    ) -> Option<Selection<'a>> {
        list.clear();
        let (mut found, mut least) = (None, current.cost());
        for left in (0..=self.tabu_iterations).rev() {
            list.push(current.key());
            least = least.min(current.cost());
            if current.cost() < to_beat {
                (to_beat, found) = (current.cost(), Some(current.clone()));
            }
            if current.cost() < worker.best() {
                worker.offer(current.plan());
            }
            if !worker.step() || left == 0 {
                break;
            }
            let Some(exchange) = best_admissible(worker, &current, k, list, least) else { break };
            current.apply(exchange);
        }
        found
    }
}

fn best_admissible(
    worker: &mut Worker,
    current: &Selection,
    k: usize,
    list: &TabuList,
    aspiration: Cost,
) -> Option<Exchange> {
    let mut choice = Choice::new(list, Some(aspiration));
    scan(worker, current, k, |exchange, cost| {
        choice.consider(exchange, cost, || 0, || current.key_after(exchange, cost));
    });
    choice.chosen
}

/// A uniform draw from N_k, unless that is empty.
pub fn shake(worker: &mut Worker, current: &Selection, k: usize) -> Option<Exchange> {
    let mut random = worker.random.clone();
    let (mut seen, mut drawn) = (0, None);
    scan(worker, current, k, |exchange, _| {
        seen += 1;
        if random.below(seen) == 0 {
            drawn = Some(exchange);
        }
    });
    worker.random = random;
    drawn
}

/// Visits all of N_k with its costs, unless time runs out.
#[inline]
fn scan(worker: &mut Worker, current: &Selection, k: usize, mut visit: impl FnMut(Exchange, Cost)) {
    for late in 0..current.late().len() {
        let tried = current.exchanges(late, k, |exchange| {
            if let Some(cost) = current.price(exchange) {
                visit(exchange, cost);
            }
        });
        worker.count_moves(tried);
        if !worker.spend(8 * tried + 30 * worker.instance.machine_count()) {
            break;
        }
    }
}
