//! The best timetable so far, valid or not, which the engines hand each other between their turns.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::tuning;
use crate::construct::routed::{Builder, postponed};
use crate::control::Worker;
use crate::model::{Cost, NO_COST, Plan};
use crate::state::routed::{Shop, Timetable};

pub struct Record<'a> {
    pub shop: &'a Shop<'a>,
    /// The plan to start from while there is no valid one.
    first: &'a Plan,
    /// When searches must stop for their last schedule to be ready in time.
    pub end: f64,
    /// With the worker's best cost when that was last taken up.
    best: Mutex<Option<(Timetable, Cost)>>,
}

impl<'a> Record<'a> {
    /// For engines that share the rest of the worker's slice.
    pub fn new(worker: &Worker, shop: &'a Shop, first: &'a Plan) -> Self {
        let end =
            worker.now() + worker.remaining() - tuning::FINISHING * shop.routing.size() as f64;
        Self { shop, first, end, best: Mutex::default() }
    }

    fn lock(&self) -> MutexGuard<'_, Option<(Timetable, Cost)>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// One turn of an engine, which is given the best timetable and returns its own best.
    pub(super) fn improve(
        &self,
        worker: &mut Worker,
        search: impl FnOnce(&mut Worker, Timetable) -> Timetable,
    ) {
        if worker.now() + tuning::STARTING * self.shop.routing.size() as f64 >= self.end {
            return worker.idle();
        }
        let start = self.best(worker);
        let to_beat = start.score;
        let found = worker.within(self.end - worker.now(), |worker| search(worker, start));
        if found.score <= to_beat {
            // Even an invalid plan says which jobs miss.
            if found.score < to_beat && worker.best() == NO_COST {
                worker.offer(found.plan(self.shop));
            }
            offer(worker, self.shop, &found);
            if let Some((best, _)) = self.lock().as_mut() {
                *best = found;
            }
        }
    }

    fn best(&self, worker: &mut Worker) -> Timetable {
        let mut known = self.lock();
        let is_current = |(best, seen): &(Timetable, Cost)| {
            worker.best() >= best.cost().unwrap_or(NO_COST).min(*seen)
        };
        if !known.as_ref().is_some_and(is_current) {
            let (plan, mut builder) = (worker.best_plan(), Builder::new(self.shop));
            let followed = builder.follow_plan(plan.as_ref().unwrap_or(self.first)).clone();
            worker.spend(builder.take_work());
            let own = known.take().map(|known| known.0).filter(|own| own.score < followed.score);
            *known = Some((own.unwrap_or(followed), worker.best()));
        }
        known.as_ref().map(|known| known.0.clone()).unwrap_or_default()
    }
}

/// Offers `timetable` if it is valid and may be the best, with its jobs waiting where that pays.
pub fn offer(worker: &mut Worker, shop: &Shop, timetable: &Timetable) {
    if timetable.cost().is_some_and(|cost| cost < worker.best()) {
        worker.offer(timetable.plan(shop));
    }
    if timetable.score.overrun == 0 && !shop.instance.is_regular() {
        worker.offer(postponed(shop, &timetable.plan(shop)));
    }
}

pub(super) fn best_of(timetables: impl Iterator<Item = Timetable>) -> Timetable {
    timetables.min_by_key(|timetable| timetable.score).expect("there is a thread")
}
