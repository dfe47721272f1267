//! Annealing on the sequence in which orders enter a shop of stages, for any regular goal. Where stages
//! have several machines, orders overtake each other, and one sequence for all machines is too rigid.

mod stages;

use self::stages::{Passage, Stages};
use super::anneal::usual_delay_cost;
use super::record::{Record, best_of};
use super::tuning;
use crate::construct::routed::Builder;
use crate::control::{Engine, Worker};
use crate::model::Term;
use crate::state::routed::Timetable;

/// With less time than so many schedules for each order, it is left out.
const LEAST_SCHEDULES: f64 = 3.0;

pub struct EntryOrder<'a> {
    record: &'a Record<'a>,
    stages: Stages<'a>,
    /// The best so far, with its value.
    sequence: Option<(Vec<u32>, f64)>,
}

impl<'a> EntryOrder<'a> {
    pub fn new(worker: &Worker, record: &'a Record) -> Option<Self> {
        let (shop, instance) = (record.shop, record.shop.instance);
        // With one machine for each step, `OrderSequence` does the same for a maximum much faster.
        let is_flexible = shop.choices.items().len() > shop.job_count();
        let suits = (is_flexible || !instance.goal.terms().all(|(term, _)| term.is_maximum()))
            && (2..=shop.job_count() * 2 / 3).contains(&shop.orders.count())
            && instance.is_regular()
            && instance.caps.is_empty()
            && !instance.counts(Term::ChangedJobs)
            && !shop.has_max_lags;
        let stages = suits.then(|| Stages::new(shop))??;
        let seconds = 3e-9 * LEAST_SCHEDULES * (stages.work * shop.orders.count()) as f64;
        (seconds < worker.budget()).then_some(Self { record, stages, sequence: None })
    }

    fn search(&mut self, worker: &mut Worker, best: Timetable) -> Timetable {
        let (shop, stages) = (self.record.shop, &self.stages);
        let first = self.sequence.take().unwrap_or_else(|| {
            let mut orders: Vec<u32> = (0..shop.orders.count() as u32).collect();
            orders.sort_by_key(|&order| best.spans[shop.orders[order as usize][0] as usize].start);
            let value = stages.pass(&orders, &mut Passage::default());
            (orders, value)
        });
        let unit = usual_delay_cost(shop, shop.instance.goal) * shop.mean_duration;
        let mut lanes = vec![(first, None); worker.threads()];
        worker.fork(&mut lanes, |worker, (sequence, found)| {
            let (mut passage, mut builder) = (Passage::default(), Builder::new(shop));
            anneal(worker, stages, sequence, tuning::ENTRY_HEAT * unit);
            stages.pass(&sequence.0, &mut passage);
            let order = Timetable::order_by(shop, |job| passage.starts[job]);
            *found = Some(builder.generate(&order, |job| (passage.machines[job], 0)).clone());
            worker.spend(builder.take_work());
        });
        let (sequences, found): (Vec<_>, Vec<_>) = lanes.into_iter().unzip();
        self.sequence = sequences.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        best_of(found.into_iter().flatten().chain([best]))
    }
}

impl Engine for EntryOrder<'_> {
    fn run(&mut self, worker: &mut Worker) {
        self.record.improve(worker, |worker, best| self.search(worker, best));
    }
}

/// Cools once from `best`, by insertions and exchanges.
fn anneal(worker: &mut Worker, stages: &Stages, best: &mut (Vec<u32>, f64), hot: f64) {
    let (mut current, mut trial, mut passage) = (best.clone(), Vec::new(), Passage::default());
    let (count, length) = (best.0.len(), worker.remaining());
    while worker.spend(stages.work) {
        let temperature = hot * tuning::ENTRY_COOLING.powf(1.0 - worker.remaining() / length);
        let (random, last) = (&mut worker.random, count as f64 - 1.0);
        // As many short moves as long ones; and the ends of the sequence matter most.
        let from = (last * (0.5 - 0.5 * (std::f64::consts::PI * random.unit()).cos())).round();
        let to = from + (last + 1.0).powf(random.unit()) * random.pick(&[-1.0, 1.0]);
        let (from, to) = (from as usize, to.clamp(0.0, last).round() as usize);
        trial.clone_from(&current.0);
        if random.chance(0.5) {
            trial.swap(from, to);
        } else {
            let order = trial.remove(from);
            trial.insert(to, order);
        }
        let limit = current.1 + temperature * random.exponential();
        let value = if from == to { f64::INFINITY } else { stages.pass(&trial, &mut passage) };
        worker.count_moves(1);
        if value <= limit {
            std::mem::swap(&mut current.0, &mut trial);
            current.1 = value;
            if value < best.1 {
                best.clone_from(&current);
            }
        }
    }
}
