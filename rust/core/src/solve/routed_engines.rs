//! The searches for jobs that are linked or share resources, as engines.

use crate::construct::EarlierRow;
use crate::construct::routed::{Rule, dispatch, follow_rows};
use crate::control::{Engine, Worker};
use crate::model::Plan;
use crate::search::routed::{exact, improve};
use crate::state::routed::{Shop, Timetable};

pub(super) struct RoutedSearch<'a> {
    shop: &'a Shop<'a>,
    first: Plan,
}

impl<'a> RoutedSearch<'a> {
    pub fn new(shop: &'a Shop, first: &Plan) -> Option<Self> {
        Some(Self { shop, first: first.clone() })
    }
}

impl Engine for RoutedSearch<'_> {
    fn run(&mut self, worker: &mut Worker) {
        let start = timetable_of(self.shop, worker.best_plan().as_ref().unwrap_or(&self.first));
        improve(worker, self.shop, start);
        worker.idle();
    }
}

pub(super) struct RoutedExact<'a>(&'a Shop<'a>);

impl<'a> RoutedExact<'a> {
    pub fn new(shop: &'a Shop) -> Option<Self> {
        (shop.job_count() <= exact::MOST_JOBS).then_some(Self(shop))
    }
}

impl Engine for RoutedExact<'_> {
    fn run(&mut self, worker: &mut Worker) {
        exact::solve(worker, self.0, worker.remaining());
    }
}

pub(super) fn timetable_of(shop: &Shop, plan: &Plan) -> Timetable {
    let rows = plan.rows(shop.instance);
    let rows = rows.map(|row| EarlierRow { job: row.job, machine: row.machine, start: row.start });
    follow_rows(shop, &rows.collect::<Vec<_>>(), || dispatch(shop, &Rule::presets(shop)[0]))
}
