//! Solves the windows' subproblems over all jobs: the half of a Lagrangian bound that must be safe.
//!
//! Sizes are rounded down, which only relaxes a knapsack. For makespan, reduced costs end it early.

use super::fractional::{Divisible, critical_ratio, dantzig_bound};
use super::knapsack::{Entry, Knapsack};
use super::subproblems::Candidate;
use super::symmetry::{count_copies, size_in};
use crate::bounds::common::Grid;
use crate::bounds::tuning::{CELL_SECONDS, MOST_CELLS};
use crate::control::Worker;
use crate::model::{Objective, ratio_key};
use crate::state::Space;

/// Entries between two looks at the clock.
const BATCH: usize = 16;

/// At least the profit that `spaces` can make from all jobs at `prices`, up to rounding errors.
/// Takes the finest grid that `seconds` allow; `None` if the run ends first.
pub fn most_profit(
    worker: &mut Worker,
    spaces: &[Space],
    prices: &[f64],
    seconds: f64,
) -> Option<f64> {
    let instance = worker.instance;
    let copies = count_copies(instance, spaces);
    let distinct = || spaces.iter().zip(&copies).filter(|(_, copies)| **copies > 0);
    let span: f64 = distinct().map(|(space, _)| space.capacity as f64).sum();
    let widest = distinct().map(|(space, _)| space.capacity as f64).fold(0.0, f64::max);
    let grid = Grid::exact(instance)
        .at_least((span * prices.len() as f64 * CELL_SECONDS / seconds).max(widest / MOST_CELLS));

    let mut orders = vec![Vec::new(); instance.machine_count()];
    let (mut knapsack, mut entries) = (Knapsack::<f64>::default(), Vec::new());
    let mut total = 0.0;
    for (space, &copies) in distinct() {
        let order = &mut orders[if instance.same_durations() { 0 } else { space.machine }];
        if order.is_empty() {
            order.extend(0..prices.len() as u32);
            order.sort_by_cached_key(|&job| {
                ratio_key(
                    instance.duration(job as usize, space.machine),
                    instance.jobs[job as usize].weight,
                )
            });
        }
        // Sizes rounded down relax the capacity and make no job end later.
        let entry = |&job: &u32| {
            let duration = size_in(instance, job as usize, space)?;
            let candidate =
                Candidate::new(instance, job as usize, space, grid, grid.down(duration));
            Entry::if_profitable(
                job,
                candidate.size as usize,
                prices[job as usize] - candidate.base,
                candidate.slope,
            )
        };
        entries.clear();
        entries.extend(order.iter().filter_map(entry));
        let capacity = grid.down(space.capacity);
        knapsack.reset(capacity);
        worker.spend(10 * prices.len());
        let ceilings = if instance.objective == Objective::Makespan {
            worker.spend(30 * entries.len());
            sort_by_reduced_cost(&mut entries, capacity)
        } else {
            Vec::new()
        };
        for (index, batch) in entries.chunks(BATCH).enumerate() {
            let ceiling = ceilings.get(index * BATCH);
            if ceiling.is_some_and(|&ceiling| ceiling <= knapsack.best_within(0, capacity).0) {
                break;
            }
            if !worker.spend(knapsack.add::<false>(batch)) && worker.stop().is_some() {
                return None;
            }
        }
        total += copies as f64 * knapsack.best_within(0, capacity).0;
    }
    Some(total)
}

/// Sorts entries without a slope, the most promising first. Returns, for each, the most that a load
/// can earn which holds it or a later one.
fn sort_by_reduced_cost(entries: &mut [Entry<f64>], capacity: usize) -> Vec<f64> {
    let mut items: Vec<Divisible> =
        entries.iter().map(|entry| (entry.profit, entry.size as f64, entry.label)).collect();
    let (ratio, _) = critical_ratio(&mut items, capacity as f64);
    let ceiling = dantzig_bound(&items, capacity as f64, ratio);
    let loss = |entry: &Entry<f64>| (ratio * entry.size as f64 - entry.profit).max(0.0);
    entries.sort_unstable_by(|a, b| loss(a).total_cmp(&loss(b)));
    entries.iter().map(|entry| ceiling - loss(entry)).collect()
}

/// What `spaces` earn if they may take jobs in part and pay nothing for time. Adds their shares to `coverage`.
pub fn fluid_profit(
    worker: &mut Worker,
    spaces: &[Space],
    prices: &[f64],
    coverage: &mut [f64],
) -> f64 {
    let (instance, mut items, mut profit) = (worker.instance, Vec::new(), 0.0);
    for space in spaces {
        items.clear();
        items.extend(prices.iter().enumerate().filter_map(|(job, &price)| {
            let size = instance.duration(job, space.machine);
            (size <= space.capacity).then_some((price, size as f64, job as u32))
        }));
        let mut room = space.capacity as f64;
        let (ratio, whole) = critical_ratio(&mut items, room);
        profit += dantzig_bound(&items, room, ratio);
        for &(_, size, job) in items.iter().take(whole + 1) {
            coverage[job as usize] += if size > room { room / size } else { 1.0 };
            room -= size;
        }
        worker.spend(15 * prices.len());
    }
    profit
}
