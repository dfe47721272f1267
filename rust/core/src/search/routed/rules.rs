//! Tunes the dispatching rule on the instance: the presets first, and then a (1 + λ) evolution strategy.

use super::record::{Record, offer};
use super::tuning;
use crate::construct::routed::{Builder, Rule, dispatch};
use crate::control::{Engine, Worker};
use crate::state::routed::{Score, Timetable};

/// Estimated nanoseconds for dispatching one job, and for each of its machines, apart from placing it.
const WORK_PER_JOB: usize = 150;
const WORK_PER_CHOICE: usize = 20;

pub struct RuleTuning<'a> {
    record: &'a Record<'a>,
    presets: std::vec::IntoIter<Rule>,
    parent: Option<(Score, Rule)>,
    /// Rules that have been tried since the last better one.
    failures: usize,
    batch_seconds: f64,
}

impl<'a> RuleTuning<'a> {
    pub fn new(record: &'a Record) -> Option<Self> {
        let presets = Rule::presets(record.shop).into_iter();
        Some(Self { record, presets, parent: None, failures: 0, batch_seconds: 0.0 })
    }

    fn tune(&mut self, worker: &mut Worker, mut best: Timetable) -> Timetable {
        let shop = self.record.shop;
        let work =
            WORK_PER_JOB * shop.routing.size() + WORK_PER_CHOICE * shop.choices.items().len();
        let mut builders = vec![Builder::new(shop); worker.threads()];
        // A rule cannot be cut short, so one is begun only if the engine's whole budget has room for it.
        let has_room = |worker: &Worker, seconds: f64| worker.budget() - worker.elapsed() > seconds;
        self.batch_seconds = self.batch_seconds.max(6e-9 * work as f64);
        while worker.poll() && !self.is_done() && has_room(worker, self.batch_seconds) {
            let varied = |worker: &mut Worker| Some(self.parent?.1.varied(&mut worker.random));
            let mut batch: Vec<_> = (builders.iter_mut())
                .filter_map(|builder| {
                    Some((self.presets.next().or_else(|| varied(worker))?, builder))
                })
                .collect();
            let began = worker.now();
            worker.fork(&mut batch, |worker, (rule, builder)| {
                dispatch(builder, rule);
                worker.spend(work + builder.take_work());
            });
            self.batch_seconds = worker.now() - began;
            for (rule, builder) in batch {
                let timetable = builder.timetable();
                let is_better = self.parent.is_none_or(|parent| timetable.score < parent.0);
                self.failures = if is_better { 0 } else { self.failures + 1 };
                if self.parent.is_none_or(|parent| timetable.score <= parent.0) {
                    self.parent = Some((timetable.score, rule));
                }
                if timetable.score < best.score {
                    offer(worker, shop, timetable);
                    best.clone_from(timetable);
                }
            }
        }
        best
    }
}

impl Engine for RuleTuning<'_> {
    fn run(&mut self, worker: &mut Worker) {
        self.record.improve(worker, |worker, best| self.tune(worker, best));
    }

    fn is_done(&self) -> bool {
        self.failures >= tuning::MOST_FAILED_RULES
    }
}
