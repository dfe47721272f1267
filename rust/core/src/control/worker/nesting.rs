//! Searching another instance on the same clock, alone or on behalf of the worker's own.

use super::{Worker, rounded_up};
use crate::control::Random;
use crate::control::incumbent::Incumbent;
use crate::model::{Cost, Instance, NO_COST, Plan};

/// What the results for a derived instance mean for the one that it was derived from.
pub trait Translation: Sync {
    /// The original's plan for a valid plan of the derived instance, if one follows. It is checked
    /// before it counts.
    fn plan(&self, plan: &Plan) -> Option<Plan>;

    /// The original's lower bound for one of the derived instance; 0 if nothing follows.
    fn bound(&self, bound: Cost) -> Cost;
}

/// For an instance with the same jobs, machines and costs as the original.
#[derive(PartialEq)]
pub enum PassOn {
    Bounds,
    PlansAndBounds,
}

impl Translation for PassOn {
    fn plan(&self, plan: &Plan) -> Option<Plan> {
        (*self == Self::PlansAndBounds).then(|| plan.clone())
    }

    fn bound(&self, bound: Cost) -> Cost {
        bound
    }
}

/// An instance on whose behalf a worker searches, and what the worker knows of it.
#[derive(Clone, Copy)]
pub(super) struct Original<'a> {
    instance: &'a Instance,
    pub incumbent: &'a Incumbent,
    translation: &'a dyn Translation,
    pub best: Cost,
    pub bound: Cost,
}

impl Worker<'_> {
    /// Runs `task` on another instance, in the same slice and with the same threads. The worker that
    /// it gets has a best plan and a bound of its own, which the task has to hand back.
    pub fn nested<T>(&mut self, instance: &Instance, task: impl FnOnce(&mut Worker) -> T) -> T {
        self.descend(instance, None, task)
    }

    /// Like `nested`, but each plan and bound is translated for this worker as soon as it is found,
    /// and the task is stopped once this worker's instance is solved.
    pub fn translated<T>(
        &mut self,
        instance: &Instance,
        translation: &dyn Translation,
        task: impl FnOnce(&mut Worker) -> T,
    ) -> T {
        self.descend(instance, Some(translation), task)
    }

    fn descend<T>(
        &mut self,
        instance: &Instance,
        translation: Option<&dyn Translation>,
        task: impl FnOnce(&mut Worker) -> T,
    ) -> T {
        self.poll();
        let originals = translation.map_or(Vec::new(), |translation| {
            let Self { instance, incumbent, best, bound, .. } = *self;
            [&[Original { instance, incumbent, translation, best, bound }], &self.originals[..]]
                .concat()
        });
        let incumbent = &Incumbent::new(self.incumbent.began);
        let random = Random::new(self.random.bits());
        let mut inner =
            Worker { instance, random, incumbent, originals, best: NO_COST, bound: 0, ..*self };
        inner.poll();
        let result = task(&mut inner);
        inner.poll();
        let known: Vec<_> = inner.originals.iter().map(|own| (own.best, own.bound)).collect();
        (self.work, self.steps) = (inner.work, inner.steps);
        self.learn(known.into_iter());
        self.poll();
        result
    }

    /// The best cost and the bound of this worker's instance, and then of each original.
    pub(super) fn knowledge(&self) -> impl Iterator<Item = (Cost, Cost)> {
        let originals = self.originals.iter().map(|original| (original.best, original.bound));
        std::iter::once((self.best, self.bound)).chain(originals)
    }

    /// Adds what another worker knows, in the order of `knowledge`.
    pub(super) fn learn(&mut self, knowledge: impl Iterator<Item = (Cost, Cost)>) {
        let originals = self.originals.iter_mut().map(|own| (&mut own.best, &mut own.bound));
        let own = std::iter::once((&mut self.best, &mut self.bound)).chain(originals);
        for ((best, bound), known) in own.zip(knowledge) {
            (*best, *bound) = (known.0.min(*best), known.1.max(*bound));
        }
    }

    /// Records a plan that is the worker's best, and its translations as long as they are the best too.
    pub(super) fn record_plan(&mut self, mut cost: Cost, mut plan: Plan) {
        let mut incumbent = self.incumbent;
        self.best = cost;
        for original in &mut self.originals {
            let Some(translated) = original.translation.plan(&plan) else { break };
            self.work += 40 * original.instance.job_count() as u64;
            let Some(own) = translated.cost(original.instance).filter(|&own| own < original.best)
            else {
                break;
            };
            debug_assert!(own >= original.bound, "{own} beats the bound {}", original.bound);
            incumbent.offer((cost, self.work, self.lane), plan);
            (incumbent, plan, cost, original.best) = (original.incumbent, translated, own, own);
        }
        incumbent.offer((cost, self.work, self.lane), plan);
    }

    /// Records a bound that is the worker's best, and what follows from it for the originals.
    pub(super) fn record_bound(&mut self, mut bound: Cost) {
        self.bound = bound;
        self.incumbent.raise_bound(bound);
        for original in &mut self.originals {
            bound = rounded_up(original.translation.bound(bound), original.instance);
            debug_assert!(bound <= original.best, "the bound {bound} is above {}", original.best);
            original.bound = original.bound.max(bound);
            original.incumbent.raise_bound(bound);
        }
    }
}
