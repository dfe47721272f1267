//! The Lagrangian function: every job pays its price, and each machine earns what its best path does.

use std::ops::Range;

use super::cost_to_go::Profits;
use super::cuts::Cuts;
use super::frame::Frame;
use super::network::{Network, Selection};
use super::shortlist::{Breadth, Survey, shortlists};
use super::sweep::sweep;
use super::tables::Tables;
use super::timeline::{Timeline, cell_of};
use super::trace::best_path;
use crate::bounds::common::simd::Real;
use crate::bounds::common::{Dual, JobCost, safe_ceiling};
use crate::bounds::earliest_ends;
use crate::bounds::tuning::{CUTS_OF_A_JOB, MAKESPAN_TRIALS};
use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, Objective, Time};

/// Of a profit, for each job on its path.
const ROUNDINGS_IN_A_STEP: usize = 16;

pub struct Machine {
    pub timeline: Timeline,
    /// Built at its first sweep.
    whole: Option<Network>,
    shortlist: Option<Network>,
    survey: Survey,
    cuts: Cuts,
}

pub struct PathDual {
    pub machines: Vec<Machine>,
    /// The least and the most that each job's price may be. One on no timeline pays its least cost.
    pub ranges: Vec<(f64, f64)>,
    /// For makespan, the end that the prices try to rule out. Else the horizon.
    limit: Time,
    /// For makespan, the highest end that prices have seemed to rule out.
    estimate: f64,
    is_makespan: bool,
    included: Vec<bool>,
    rough: Tables<f32>,
    breadth: Breadth,
    /// The prices of cuts follow those of the jobs. These have no cut yet.
    free_slots: Range<usize>,
    /// Slopes are cut to this.
    pub steepest: f64,
    /// On the shortlists.
    last_value: f64,
}

/// A value of the Lagrangian function, and what `safe_ceiling` needs to know of it.
#[derive(Clone, Copy)]
pub struct Value {
    pub value: f64,
    pub magnitude: f64,
    pub roundings: usize,
}

impl PathDual {
    pub fn new(instance: &Instance, frame: Frame) -> Self {
        let machine = |kind| Machine {
            timeline: Timeline::new(instance, &frame, kind),
            whole: None,
            shortlist: None,
            survey: Survey::default(),
            cuts: Cuts::default(),
        };
        let range = |(job, end): (usize, Time)| {
            let outside = frame.cost_outside(instance, job);
            let alone =
                if end < NEVER { JobCost::of(instance, job).at(end as f64) } else { outside };
            if frame.included[job] { (f64::NEG_INFINITY, outside) } else { (alone, alone) }
        };
        // On one machine a beam follows the paths, and it knows only the prices of jobs.
        let has_cuts = instance.features.setups && instance.machine_count() > 1;
        let (jobs, cuts_of_a_job) =
            (instance.job_count(), if has_cuts { CUTS_OF_A_JOB } else { 0 });
        Self {
            free_slots: jobs..jobs * (1 + cuts_of_a_job),
            machines: instance.machine_kinds().into_iter().map(machine).collect(),
            ranges: earliest_ends(instance).into_iter().enumerate().map(range).collect(),
            limit: frame.horizon,
            is_makespan: instance.objective == Objective::Makespan,
            included: frame.included,
            rough: Tables::default(),
            estimate: 0.0,
            steepest: f64::INFINITY,
            breadth: Breadth::new(instance.job_count()),
            last_value: f64::NEG_INFINITY,
        }
    }

    pub fn price_count(&self) -> usize {
        self.free_slots.end
    }

    /// The value at `prices` in double precision, with no job ending after `limit`. Adds each
    /// machine's profits to go to `keep`. `None` if the run ends first.
    pub fn exact_value(
        &mut self,
        worker: &mut Worker,
        prices: &[f64],
        limit: Time,
        mut keep: Option<&mut Vec<Profits>>,
    ) -> Option<Value> {
        let (of_jobs, of_cuts) = prices.split_at(self.ranges.len());
        // Each batch may earn and pay every cut's price.
        let tolls = 2.0 * of_jobs.len() as f64 * of_cuts.iter().sum::<f64>();
        let mut total = Value {
            value: of_jobs.iter().sum(),
            // The sums along a schedule worth finding stay below its prices and the best cost.
            magnitude: of_jobs.iter().map(|price| price.abs()).sum::<f64>()
                + worker.best() as f64
                + tolls,
            roundings: of_jobs.len(),
        };
        let (mut tables, mut to_go) = (Tables::<f64>::default(), Vec::new());
        for machine in &mut self.machines {
            let wanted = keep.is_some().then_some(&mut to_go);
            machine.sweep_whole(worker, &mut tables, (prices, limit), wanted)?;
            let timeline = &machine.timeline;
            total.value -= timeline.copies as f64 * tables.best_profit();
            total.magnitude += timeline.copies as f64 * tables.best_profit().abs();
            total.roundings += ROUNDINGS_IN_A_STEP * timeline.tasks.len() + 4 * machine.cuts.len();
            keep.iter_mut().for_each(|kept| kept.push(Profits::new(timeline, &to_go)));
        }
        Some(total).filter(|total| total.magnitude.is_finite())
    }

    /// Proves what `prices` show, which is about `estimate`.
    pub fn certify(&mut self, worker: &mut Worker, prices: &[f64], estimate: f64) {
        if !self.is_makespan {
            let bound =
                self.exact_value(worker, prices, self.limit, None).map_or(0, Value::rounded_up);
            return worker.prove(bound.min(worker.best()));
        }
        // No schedule ends by a time at which the paths cannot earn all prices.
        let (mut limit, mut too_high) = (estimate as Time, worker.best());
        for _ in 0..MAKESPAN_TRIALS {
            limit = limit.max(worker.bound()).min(too_high - 1);
            let Some(total) = self.exact_value(worker, prices, limit, None) else { return };
            if total.rounded_up() > 0 {
                worker.prove((limit + 1).min(worker.best()));
            } else {
                too_high = limit;
            }
            if worker.bound() >= too_high {
                return;
            }
            limit = makespan_estimate(limit, total.value, &prices[..self.ranges.len()]) as Time;
        }
    }
}

impl Value {
    fn rounded_up(self) -> Cost {
        safe_ceiling(self.value, self.magnitude, self.roundings)
    }
}

impl Machine {
    /// `None` if the run has ended.
    fn sweep_whole<T: Real>(
        &mut self,
        worker: &mut Worker,
        tables: &mut Tables<T>,
        (prices, limit): (&[f64], Time),
        to_go: Option<&mut Vec<T>>,
    ) -> Option<()> {
        if worker.stop().is_some() {
            return None;
        }
        let timeline = &self.timeline;
        let network =
            self.whole.get_or_insert_with(|| built(worker, timeline, Selection::whole(timeline)));
        tables.lay_out(timeline, network, prices, last_cell(worker.instance, timeline, limit));
        self.cuts.lay_out(&mut tables.tolls, prices, network.blocks.len(), timeline.families.len());
        let to_go = to_go.map(|to_go| {
            to_go.resize(timeline.families.len() * timeline.times.len(), T::zero());
            &mut to_go[..]
        });
        sweep(timeline, network, tables, to_go);
        worker.spend(network.effort() * size_of::<T>() / size_of::<f32>());
        Some(())
    }
}

fn makespan_estimate(limit: Time, unearned: f64, prices: &[f64]) -> f64 {
    limit as f64 * (1.0 + unearned / prices.iter().map(|price| price.abs()).sum::<f64>().max(1e-9))
}

fn last_cell(instance: &Instance, timeline: &Timeline, limit: Time) -> usize {
    cell_of(instance.calendar(timeline.machine), timeline.step, limit)
}

fn built(worker: &mut Worker, timeline: &Timeline, selection: Selection) -> Network {
    let network = Network::new(timeline, selection);
    worker.spend(8 * network.ending.len() + 10 * network.blocks.len() * timeline.families.len());
    network
}

impl Dual for PathDual {
    fn evaluate(&mut self, worker: &mut Worker, prices: &[f64], gradient: &mut [f64]) -> f64 {
        let included = self.included.iter().map(|&included| f64::from(u8::from(included)));
        gradient.iter_mut().zip(included).for_each(|(slope, included)| *slope = included);
        let of_jobs = &prices[..self.ranges.len()];
        let mut value: f64 = of_jobs.iter().sum();
        for Machine { timeline, shortlist, cuts, .. } in &mut self.machines {
            let Some(network) = shortlist else { return f64::NEG_INFINITY };
            let tables = &mut self.rough;
            tables.lay_out(
                timeline,
                network,
                prices,
                last_cell(worker.instance, timeline, self.limit),
            );
            cuts.lay_out(&mut tables.tolls, prices, network.blocks.len(), timeline.families.len());
            sweep(timeline, network, tables, None);
            value -= timeline.copies as f64 * self.rough.best_profit();
            let path = best_path(timeline, network, &self.rough);
            cuts.separate(timeline, &path, network.blocks.len(), &mut self.free_slots);
            cuts.violations(timeline, &path, gradient);
            for visit in path.visits {
                gradient[timeline.tasks[visit.task].job as usize] -= timeline.copies as f64;
            }
            worker.spend(network.effort() + 5 * cuts.len());
        }
        self.last_value = value;
        gradient.iter_mut().for_each(|slope| *slope = slope.clamp(-self.steepest, self.steepest));
        if self.is_makespan { makespan_estimate(self.limit, value, of_jobs) } else { value }
    }

    fn refresh(&mut self, worker: &mut Worker, prices: &[f64]) {
        let of_jobs = &prices[..self.ranges.len()];
        let (mut to_go, mut value) = (Vec::new(), of_jobs.iter().sum::<f64>());
        if self.is_makespan {
            self.limit = (self.estimate as Time).max(worker.bound()).min(worker.best() - 1);
        }
        for machine in &mut self.machines {
            let at = (prices, self.limit);
            let swept = machine.sweep_whole(worker, &mut self.rough, at, Some(&mut to_go));
            let Some(((), whole)) = swept.zip(machine.whole.as_ref()) else {
                return self.machines.iter_mut().for_each(|machine| machine.shortlist = None);
            };
            let path = best_path(&machine.timeline, whole, &self.rough);
            machine.survey.record(&machine.timeline, &to_go, path.visits);
            value -= machine.timeline.copies as f64 * self.rough.best_profit();
        }
        if !self.is_makespan {
            self.breadth.adapt((self.last_value - value) / (worker.best() as f64 - value));
        }
        self.estimate = self.estimate.max(makespan_estimate(self.limit, value, of_jobs));
        let surveys: Vec<_> =
            self.machines.iter().map(|own| (&own.timeline, &own.survey)).collect();
        let selections = shortlists(&surveys, of_jobs.len(), self.breadth);
        for (machine, selection) in self.machines.iter_mut().zip(selections) {
            worker.spend(2 * machine.whole.as_ref().map_or(0, |whole| whole.ending.len()));
            machine.shortlist = Some(built(worker, &machine.timeline, selection));
        }
    }

    fn project(&self, prices: &mut [f64]) {
        for (price, &(least, most)) in prices.iter_mut().zip(&self.ranges) {
            *price = price.min(most).max(least);
        }
        prices[self.ranges.len()..].iter_mut().for_each(|price| *price = price.max(0.0));
    }
}
