//! A maximum where jobs have a choice of machines: whatever the prices on the machines, the priced work
//! must fit the priced uptime between their first heads and their last tails.

use super::maxima::Maximum;
use crate::control::Worker;
use crate::model::{NEVER, Time};
use crate::state::routed::Shop;

/// Rounds of multiplicative updates, and their first and last step in the logarithm of a price.
const ROUNDS: usize = 600;
const STEPS: (f64, f64) = (0.3, 0.002);
/// Covers the rounding of a sum over all jobs.
const SAFETY: f64 = 1.0 - 1e-8;

pub fn raise(worker: &mut Worker, shop: &Shop, maximum: &Maximum, most: Time) {
    let (instance, machines) = (shop.instance, shop.instance.machine_count());
    let jobs = (0..shop.job_count())
        .filter(|&job| maximum.targets[job] < NEVER && !shop.has_more_choices[job]);
    let jobs: Vec<usize> = jobs.collect();
    if jobs.iter().all(|&job| shop.choices[job].len() == 1) {
        return;
    }
    let mut spans = vec![(NEVER, -NEVER); machines];
    for &job in &jobs {
        for choice in &shop.choices[job] {
            let span = &mut spans[choice.machine as usize];
            *span = (span.0.min(shop.heads[job]), span.1.max(maximum.targets[job]));
        }
    }
    let room = |machine: usize, value: Time| {
        let (calendar, (head, target)) = (instance.calendar(machine), spans[machine]);
        (calendar.uptime_until(target + value) - calendar.uptime_until(head)).max(0) as f64
    };
    let (mut prices, mut loads) = (vec![1.0_f64; machines], vec![0.0; machines]);
    for round in 0..ROUNDS {
        loads.fill(0.0);
        for &job in &jobs {
            let runs = shop.choices[job]
                .iter()
                .map(|choice| (choice.machine as usize, choice.duration as f64));
            let cheapest = runs.min_by(|a, b| (prices[a.0] * a.1).total_cmp(&(prices[b.0] * b.1)));
            cheapest.into_iter().for_each(|(machine, duration)| loads[machine] += duration);
        }
        let work =
            SAFETY * loads.iter().zip(&prices).map(|(load, price)| load * price).sum::<f64>();
        let is_refuted =
            |value| (0..machines).map(|on| prices[on] * room(on, value)).sum::<f64>() < work;
        let (mut least, mut enough) = (maximum.proven(worker), most);
        while least < enough && is_refuted(least) {
            let middle = least.midpoint(enough);
            if is_refuted(middle) {
                least = middle + 1
            } else {
                (least, enough) = (least + 1, middle)
            }
        }
        maximum.prove(worker, least);
        let step = STEPS.0 * (STEPS.1 / STEPS.0).powf(round as f64 / ROUNDS as f64);
        for machine in 0..machines {
            let excess = loads[machine] / room(machine, least).max(1.0) - 1.0;
            prices[machine] *= (step * excess.min(1.0)).exp();
        }
        if !worker.spend(3 * shop.choices.items().len() + 40 * machines) {
            return;
        }
    }
}
