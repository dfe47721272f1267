//! The Lagrangian bound on the makespan of unrelated machines, with a price on each machine.
//!
//! Even with every job on its cheapest machine, the priced work must fit the priced uptime. This is
//! the surrogate dual of van de Velde (1993), with calendars.

use crate::bounds::changeovers::LeastSetups;
use crate::bounds::common::{Ascent, Dual};
use crate::bounds::tuning::{LEAST_LOG_PRICE, MACHINE_STEP_SIZES, MACHINE_STEPS, SPEED_SAMPLE};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Time};

struct MachineDual<'a> {
    instance: &'a Instance,
    /// Job by job; infinite where a job cannot end before `horizon`.
    durations: Vec<f32>,
    horizon: Time,
    costs: Vec<f32>,
}

impl MachineDual<'_> {
    fn priced_uptime(&self, prices: &[f64], time: Time) -> f64 {
        prices
            .iter()
            .enumerate()
            .map(|(machine, price)| {
                price * self.instance.calendar(machine).uptime_until(time) as f64
            })
            .sum()
    }

    /// The first time by which the priced uptime reaches `work`, or else the horizon.
    fn time_for(&self, prices: &[f64], work: f64) -> Time {
        let (mut early, mut late) = (0, self.horizon);
        while early < late {
            let middle = early.midpoint(late);
            if self.priced_uptime(prices, middle) >= work {
                late = middle
            } else {
                early = middle + 1
            }
        }
        late
    }
}

impl Dual for MachineDual<'_> {
    fn evaluate(&mut self, worker: &mut Worker, logarithms: &[f64], loads: &mut [f64]) -> f64 {
        let prices: Vec<f64> = logarithms.iter().map(|logarithm| logarithm.exp()).collect();
        let rates: Vec<f32> = prices.iter().map(|&price| price as f32).collect();
        loads.fill(0.0);
        for row in self.durations.chunks_exact(prices.len()) {
            // Floats of one sign compare as their bits do, and a minimum of integers vectorises.
            self.costs
                .iter_mut()
                .zip(row.iter().zip(&rates))
                .for_each(|(cost, (duration, rate))| *cost = duration * rate);
            let least = self.costs.iter().map(|cost| cost.to_bits() as i32).min().unwrap_or(0);
            let machine =
                self.costs.iter().position(|cost| cost.to_bits() as i32 == least).unwrap_or(0);
            loads[machine] += f64::from(row[machine]);
        }
        let work: f64 = loads.iter().zip(&prices).map(|(load, price)| load * price).sum();
        let time = self.time_for(&prices, work);
        for (machine, load) in loads.iter_mut().enumerate() {
            let uptime = self.instance.calendar(machine).uptime_until(time) as f64;
            *load = 2.0 * (*load - uptime) / (*load + uptime + 1e-9);
        }
        worker.spend(self.durations.len() + 15 * self.instance.job_count() + 150 * prices.len());
        time as f64 - (self.priced_uptime(&prices, time) - work) / prices.iter().sum::<f64>()
    }

    fn project(&self, logarithms: &mut [f64]) {
        let highest = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        logarithms
            .iter_mut()
            .for_each(|logarithm| *logarithm = (*logarithm - highest).max(LEAST_LOG_PRICE));
    }
}

/// A price for each machine's time, found within the worker's slice. Proves the bound that they give.
pub fn machine_prices(worker: &mut Worker) -> Vec<f64> {
    let instance = worker.instance;
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    if instance.same_durations() {
        return vec![1.0; machines];
    }
    let horizon = worker.best().min(NEVER / 4);
    let usable = |job: usize, machine: usize| {
        Some(instance.duration(job, machine)).filter(|&duration| duration <= horizon)
    };
    let rows = (0..jobs).flat_map(|job| (0..machines).map(move |machine| usable(job, machine)));
    let durations =
        rows.map(|duration| duration.map_or(f32::INFINITY, |duration| duration as f32)).collect();
    let mut relaxation = MachineDual { instance, durations, horizon, costs: vec![0.0; machines] };
    let speed = |machine: usize| {
        let sample =
            (0..jobs).step_by(1 + jobs / SPEED_SAMPLE).filter_map(|job| usable(job, machine));
        let (count, sum) =
            sample.fold((1.0, 1.0), |(count, sum), duration| (count + 1.0, sum + duration as f64));
        (count / sum).ln()
    };
    let mut logarithms: Vec<f64> = (0..machines).map(speed).collect();
    relaxation.project(&mut logarithms);
    let mut ascent = Ascent::new(logarithms, vec![0.0; machines]);
    for (round, step_size) in MACHINE_STEP_SIZES.into_iter().enumerate() {
        ascent.step_sizes.fill(step_size);
        worker.within(worker.remaining() / (MACHINE_STEP_SIZES.len() - round) as f64, |worker| {
            ascent.round(
                worker,
                &mut relaxation,
                MACHINE_STEPS.0 + MACHINE_STEPS.1 * round,
                f64::INFINITY,
            );
        });
    }
    let prices: Vec<f64> = ascent.prices.iter().map(|logarithm| logarithm.exp()).collect();
    let cheapest = |job: usize| {
        let costs = (0..machines)
            .filter_map(|machine| Some(prices[machine] * usable(job, machine)? as f64));
        costs.fold(f64::INFINITY, f64::min)
    };
    let lowest = prices.iter().copied().fold(f64::INFINITY, f64::min);
    let changeovers = lowest * LeastSetups::new(instance).total(horizon) as f64;
    let work = changeovers + (0..jobs).map(cheapest).sum::<f64>();
    worker.prove(
        relaxation.time_for(&prices, work * (1.0 - (jobs + machines + 16) as f64 * f64::EPSILON)),
    );
    prices
}
