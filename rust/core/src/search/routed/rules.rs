//! Tunes the dispatching rule on the instance: the presets first, and then a (1 + λ) evolution strategy.

use super::record::{Record, offer};
use super::tuning;
use crate::construct::routed::{Builder, Rule, dispatch};
use crate::control::Worker;
use crate::state::routed::{Score, Shop, Timetable};

/// Estimated nanoseconds for dispatching one job, and for each of its machines, apart from placing it.
const WORK_PER_JOB: usize = 300;
const WORK_PER_CHOICE: usize = 40;
/// With less time for each of those nanoseconds, not even one rule is tried.
const LEAST_SECONDS_PER_WORK: f64 = 3e-9;

/// Until the worker's slice ends, or many rules in a row are no better.
pub fn tune_rules(worker: &mut Worker, record: &Record) {
    let shop = record.shop;
    let work = WORK_PER_JOB * shop.routing.size() + WORK_PER_CHOICE * shop.choices.items().len();
    if worker.remaining() > LEAST_SECONDS_PER_WORK * work as f64 {
        record.improve(worker, |worker, best| tune(worker, shop, work, best));
    }
}

fn tune(worker: &mut Worker, shop: &Shop, work: usize, mut best: Timetable) -> Timetable {
    let (mut presets, mut parent): (_, Option<(Score, Rule)>) =
        (Rule::presets(shop).into_iter(), None);
    let mut builders = vec![Builder::new(shop); worker.threads()];
    let (mut failures, mut batch_seconds) = (0, 0.0);
    while failures < tuning::MOST_FAILED_RULES
        && worker.poll()
        && worker.remaining() > batch_seconds / 2.0
    {
        let mut next = || presets.next().or_else(|| Some(parent?.1.varied(&mut worker.random)));
        let mut batch: Vec<_> =
            builders.iter_mut().filter_map(|builder| Some((next()?, builder))).collect();
        let began = worker.now();
        worker.fork(&mut batch, |worker, (rule, builder)| {
            dispatch(builder, rule);
            worker.spend(work + builder.take_work());
        });
        batch_seconds = worker.now() - began;
        for (rule, builder) in batch {
            let timetable = builder.timetable();
            let is_better = parent.is_none_or(|parent| timetable.score < parent.0);
            failures = if is_better { 0 } else { failures + 1 };
            if parent.is_none_or(|parent| timetable.score <= parent.0) {
                parent = Some((timetable.score, rule));
            }
            if timetable.score < best.score {
                offer(worker, shop, timetable);
                best.clone_from(timetable);
            }
        }
    }
    best
}
