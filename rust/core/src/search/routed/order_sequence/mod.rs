//! One sequence of whole orders for all machines, by iterated greedy (Ruiz and Stützle, 2007). Where
//! orders take much the same way through the shop, no search on single steps comes near it.

mod flow;

use self::flow::{Flow, Sequence};
use super::record::{Record, best_of};
use super::tuning;
use crate::construct::routed::Builder;
use crate::control::{Engine, Worker};
use crate::model::{NEVER, Time};
use crate::state::routed::Timetable;

/// The most pairs of order and machine: building one sequence takes their number times the orders.
const MOST_CELLS: usize = 1_000_000;

/// Where one thread's search stands.
#[derive(Clone, Default)]
struct Walk {
    current: Sequence,
    /// The orders that have yet to be put in, the next one last.
    missing: Vec<u32>,
    /// The orders that the descent has yet to move.
    unsettled: Vec<u32>,
    accepted: (Vec<u32>, Time),
    best: (Vec<u32>, Time),
}

pub struct OrderSequence<'a> {
    record: &'a Record<'a>,
    flow: Option<Flow>,
    walks: Vec<Walk>,
    /// Turns in a row that ended far behind the best schedule.
    defeats: usize,
}

impl<'a> OrderSequence<'a> {
    /// `None` unless the goal is one maximum.
    pub fn new(record: &'a Record) -> Option<Self> {
        let (shop, instance) = (record.shop, record.shop.instance);
        let mut terms = instance.goal.terms();
        let suits = terms.next().is_some_and(|(term, _)| term.is_maximum())
            && terms.next().is_none()
            && instance.caps.is_empty()
            && (2..shop.job_count()).contains(&shop.orders.count())
            && shop.orders.count() * instance.machine_count() <= MOST_CELLS;
        suits.then(|| Self { record, flow: None, walks: Vec::new(), defeats: 0 })
    }

    fn search(&mut self, worker: &mut Worker, best: Timetable) -> Timetable {
        let shop = self.record.shop;
        let flow = self.flow.get_or_insert_with(|| Flow::new(shop, &best));
        let first = || Walk {
            missing: flow.by_work(),
            accepted: (Vec::new(), NEVER),
            best: (Vec::new(), NEVER),
            ..Walk::default()
        };
        self.walks.resize_with(self.walks.len().max(worker.threads()), first);
        let temperature = tuning::SEQUENCE_HEAT * shop.mean_duration;
        let mut lanes: Vec<_> =
            self.walks.iter_mut().take(worker.threads()).map(|w| (w, None)).collect();
        worker.fork(&mut lanes, |worker, (walk, found)| {
            let known = walk.best.1;
            walk.run(worker, flow, temperature);
            if walk.best.1 < known {
                let mut builder = Builder::new(shop);
                *found = Some(flow.timetable(&mut builder, &walk.best.0).clone());
                worker.spend(builder.take_work());
            }
        });
        let found: Vec<_> = lanes.into_iter().filter_map(|lane| lane.1).collect();
        if let Some(own) = found.iter().map(|timetable| timetable.score.cost).min() {
            let is_far_behind = own as f64 > tuning::FAR_BEHIND * best.score.cost as f64;
            self.defeats = if is_far_behind { self.defeats + 1 } else { 0 };
        }
        best_of(found.into_iter().chain([best]))
    }
}

impl Engine for OrderSequence<'_> {
    fn run(&mut self, worker: &mut Worker) {
        self.record.improve(worker, |worker, best| self.search(worker, best));
    }

    fn is_done(&self) -> bool {
        self.defeats >= tuning::MOST_DEFEATS
    }
}

impl Walk {
    /// One insertion at a time, so that a turn can end anywhere.
    fn run(&mut self, worker: &mut Worker, flow: &Flow, temperature: f64) {
        loop {
            if let Some(order) = self.missing.pop() {
                self.current.insert(flow, order);
                if self.missing.is_empty() {
                    self.unsettle(worker);
                }
            } else if let Some(order) = self.unsettled.pop() {
                let before = self.current.length;
                self.current.remove(order);
                self.current.insert(flow, order);
                if self.current.length < before {
                    self.unsettle(worker);
                }
            } else {
                let limit = (temperature * worker.random.exponential()) as Time;
                if self.current.length <= self.accepted.1 + limit {
                    self.accepted = (self.current.orders.clone(), self.current.length);
                }
                let mut kept = self.accepted.0.clone();
                for _ in 0..tuning::ORDERS_REMOVED.min(kept.len()) {
                    self.missing.push(kept.remove(worker.random.below(kept.len())));
                }
                self.current.reset(kept);
            }
            worker.count_moves(self.current.orders.len());
            if !worker.spend(self.current.take_work()) {
                return;
            }
        }
    }

    /// The sequence is whole and has changed.
    fn unsettle(&mut self, worker: &mut Worker) {
        if self.current.length < self.best.1 {
            self.best = (self.current.orders.clone(), self.current.length);
        }
        self.unsettled.clone_from(&self.current.orders);
        worker.random.shuffle(&mut self.unsettled);
    }
}
