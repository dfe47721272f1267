//! Engines that run other engines on a simpler instance.

use super::portfolio::{Candidate, Portfolio};
use crate::bounds::{earliest_ends, instant_bound};
use crate::construct::routed::follow_rows;
use crate::construct::{dispatch, with_late_jobs_last};
use crate::control::{Engine, PassOn, Translation, Worker};
use crate::model::{Cost, Instance, NO_COST, Objective, Plan};
use crate::search::resolve_conflicts;
use crate::simplify::Derived;
use crate::state::routed::Shop;

/// The least and the most of a turn that is kept back for the repair. Between these it is twice what
/// the last one took. It may take the most in any case, as a turn without it is lost.
const REPAIR_SHARES: (f64, f64) = (0.1, 0.5);
/// An engine whose first so many turns gain nothing is given up.
const TURNS_IN_VAIN: usize = 3;

/// Engines on an instance of their own, and what is known of that between turns.
pub(super) struct Inner<'a> {
    engines: Portfolio<'a>,
    pub best: Option<Plan>,
    bound: Cost,
    is_solved: bool,
}

impl<'a> Inner<'a> {
    /// `worker` is one for the inner instance. `first` is a plan of that, which may be invalid.
    pub fn new(
        worker: &mut Worker,
        first: Plan,
        list: impl FnOnce(&Worker) -> Vec<Candidate<'a>>,
    ) -> Self {
        worker.offer(first.clone());
        dispatch(worker);
        if worker.best() < NO_COST {
            worker.prove(instant_bound(worker.instance, &earliest_ends(worker.instance)));
        }
        let engines = Portfolio::new(worker, list(worker), first);
        Self { engines, best: worker.best_plan(), bound: worker.bound(), is_solved: false }
    }

    pub fn is_done(&self) -> bool {
        self.is_solved || self.engines.is_done()
    }

    /// `hint` is a plan from outside, which may be better than the engines' own.
    pub fn run(
        &mut self,
        worker: &mut Worker,
        instance: &Instance,
        translation: &dyn Translation,
        hint: Option<Plan>,
    ) {
        worker.translated(instance, translation, |worker| {
            for plan in self.best.take().into_iter().chain(hint) {
                worker.offer(plan);
            }
            worker.prove(self.bound);
            self.engines.run(worker);
            (self.best, self.bound) = (worker.best_plan(), worker.bound());
            self.is_solved = worker.best() <= self.bound;
        });
    }
}

/// An engine on the instance with pins as stops and no pauses. Its plans are valid, but its bounds
/// are not.
pub(super) struct Restricted<'a> {
    derived: Derived,
    inner: Inner<'a>,
}

impl<'a> Restricted<'a> {
    pub fn new(worker: &mut Worker, engine: Candidate<'a>, first: &Plan) -> Option<Self> {
        let derived = Derived::restricted(worker.instance, |_, job| job.resumable = false)?;
        let inner = worker.translated(&derived.instance, &derived, |worker| {
            Inner::new(worker, derived.counterpart(first), |_| vec![engine])
        });
        Some(Self { derived, inner })
    }
}

impl Engine for Restricted<'_> {
    fn run(&mut self, worker: &mut Worker) {
        let hint = worker.best_plan().map(|plan| self.derived.counterpart(&plan));
        self.inner.run(worker, &self.derived.instance, &self.derived, hint);
    }

    fn is_done(&self) -> bool {
        self.inner.is_done()
    }
}

/// The engines for independent jobs, on the instance without its links and resources. Their bounds
/// hold, and their best plan is repaired at the end of each turn.
pub(super) struct Unlinked<'a> {
    shop: &'a Shop<'a>,
    relaxed: Instance,
    inner: Inner<'a>,
    /// The seconds that the last repair took.
    repairing: f64,
    /// `None` once a turn has gained.
    turns_in_vain: Option<usize>,
}

impl<'a> Unlinked<'a> {
    pub fn new(
        worker: &mut Worker,
        shop: &'a Shop,
        first: &Plan,
        list: impl FnOnce(&Worker) -> Vec<Candidate<'a>>,
    ) -> Option<Self> {
        let suits = shop.instance.is_plain() && shop.instance.objective != Objective::Mixed;
        let relaxed = suits.then(|| Derived::relaxed(shop.instance, |_| ()))??.instance;
        let first = Plan::new(first.sequences.clone());
        let inner =
            worker.translated(&relaxed, &PassOn::Bounds, |worker| Inner::new(worker, first, list));
        Some(Self { shop, relaxed, inner, repairing: f64::INFINITY, turns_in_vain: Some(0) })
    }

    fn repair(&self, worker: &mut Worker, mut plan: Plan) {
        if self.relaxed.objective == Objective::WeightedLate {
            plan = with_late_jobs_last(&self.relaxed, plan);
        }
        let rows = resolve_conflicts(worker, self.shop.routing, plan.rows(&self.relaxed));
        worker.offer(follow_rows(self.shop, &rows).plan(self.shop));
    }
}

impl Engine for Unlinked<'_> {
    fn run(&mut self, worker: &mut Worker) {
        let (seconds, known) = (worker.remaining(), (worker.best(), worker.bound()));
        let reserve =
            (2.0 * self.repairing).clamp(REPAIR_SHARES.0 * seconds, REPAIR_SHARES.1 * seconds);
        worker.within(seconds - reserve, |worker| {
            self.inner.run(worker, &self.relaxed, &PassOn::Bounds, None);
        });
        let (began, clock) = (worker.now(), (worker.elapsed(), worker.budget()));
        worker.resumed((REPAIR_SHARES.1 * seconds).min(clock.1 - clock.0), clock, |worker| {
            if let Some(plan) = self.inner.best.clone().filter(|_| worker.poll()) {
                self.repair(worker, plan);
            }
        });
        self.repairing = worker.now() - began;
        let is_in_vain = known == (worker.best(), worker.bound());
        self.turns_in_vain = self.turns_in_vain.filter(|_| is_in_vain).map(|turns| turns + 1);
    }

    fn is_done(&self) -> bool {
        self.turns_in_vain == Some(TURNS_IN_VAIN)
    }
}
