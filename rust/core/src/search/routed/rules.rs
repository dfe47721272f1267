//! Tunes the dispatching rule on the instance: the presets first, and then a (1 + λ) evolution strategy.

use super::tuning;
use crate::construct::routed::{Rule, dispatch};
use crate::control::Worker;
use crate::state::routed::{Score, Shop, Timetable};

/// Estimated nanoseconds for dispatching one job, and for each of its machines.
const WORK_PER_JOB: usize = 350;
const WORK_PER_CHOICE: usize = 50;

/// The best of `start` and the schedules of the rules that there is time for.
pub fn tune(worker: &mut Worker, shop: &Shop, start: Timetable) -> Timetable {
    let work = WORK_PER_JOB * shop.job_count() + WORK_PER_CHOICE * shop.choices.items().len();
    let mut presets = Rule::presets(shop).into_iter();
    let (mut best, mut parent): (_, Option<(Score, Rule)>) = (start, None);
    let mut batch_seconds = 3e-9 * work as f64;
    for _ in 0..tuning::MOST_RULES.div_ceil(worker.threads()) {
        if !worker.poll() || worker.remaining() < batch_seconds {
            break;
        }
        let mut batch: Vec<(Rule, Timetable)> = (0..worker.threads())
            .filter_map(|_| presets.next().or(parent.map(|rule| rule.1.varied(&mut worker.random))))
            .map(|rule| (rule, Timetable::default()))
            .collect();
        let began = worker.now();
        worker.fork(&mut batch, |worker, (rule, timetable)| {
            *timetable = dispatch(shop, rule);
            worker.spend(work);
        });
        batch_seconds = worker.now() - began;
        for (rule, timetable) in batch {
            if parent.is_none_or(|parent| timetable.score <= parent.0) {
                parent = Some((timetable.score, rule));
            }
            if timetable.score < best.score {
                worker.offer(timetable.plan(shop));
                best = timetable;
            }
        }
    }
    best
}
