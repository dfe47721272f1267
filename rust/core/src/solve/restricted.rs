//! An engine on the instance with pins as stops and no pauses. Its plans are valid, but its bounds
//! are not.

use super::portfolio::{Candidate, Portfolio};
use crate::construct::dispatch;
use crate::control::{Engine, Worker};
use crate::model::{Cost, Plan};
use crate::simplify::Derived;

pub(super) struct Restricted<'a> {
    derived: Derived,
    engines: Portfolio<'a>,
    /// What is known of the derived instance.
    best: Option<Plan>,
    bound: Cost,
    is_solved: bool,
}

impl<'a> Restricted<'a> {
    pub fn new(worker: &mut Worker, engine: Candidate<'a>, first: &Plan) -> Option<Self> {
        let derived = Derived::restricted(worker.instance, |_, job| job.resumable = false)?;
        let first = derived.counterpart(first);
        let best = worker.translated(&derived.instance, &derived, |worker| {
            worker.offer(first.clone());
            dispatch(worker);
            worker.best_plan()
        });
        let engines = Portfolio::new(worker, vec![engine], first);
        Some(Self { derived, engines, best, bound: 0, is_solved: false })
    }
}

impl Engine for Restricted<'_> {
    fn run(&mut self, worker: &mut Worker) {
        let known = worker.best_plan().map(|plan| self.derived.counterpart(&plan));
        worker.translated(&self.derived.instance, &self.derived, |worker| {
            for plan in self.best.take().into_iter().chain(known) {
                worker.offer(plan);
            }
            worker.prove(self.bound);
            self.engines.run(worker);
            (self.best, self.bound) = (worker.best_plan(), worker.bound());
            self.is_solved = worker.best() <= self.bound;
        });
    }

    fn is_done(&self) -> bool {
        self.is_solved || self.engines.is_done()
    }
}
