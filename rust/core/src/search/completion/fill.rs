//! A first packing for identical machines with next to no idle time, in O(n log n).
//!
//! Idle time delays everything after it, and no local move can carry it to the end of a long
//! schedule. So each window takes the head of Smith's order, and then a knapsack fills it to the
//! brim with the jobs that lose least by coming early.
//! With releases or deadlines, the order of a valid plan stands in for Smith's.

use std::collections::VecDeque;

use super::tuning::{EARLIER_FIRST, LONGEST_FILL, MOST_PASSED_OVER, SEEN_IN_CLASS, SIZE_CLASSES};
use crate::bounds::{Entry, Grid, Knapsack};
use crate::control::Worker;
use crate::model::{Instance, Plan, Time};
use crate::state::{Item, Packing, Space};

pub fn fill(worker: &mut Worker, spaces: &[Space], grid: Grid, valid: &Plan) -> Option<Packing> {
    let instance = worker.instance;
    let order = priority_order(instance, valid);
    let longest = order.iter().map(|item| item.size).max()?;
    let grid = grid.at_least(longest as f64 / (4 * SIZE_CLASSES) as f64);
    let class_width = grid.up(longest) / SIZE_CLASSES + 1;
    let mut classes = vec![VecDeque::new(); SIZE_CLASSES];
    let mut work_before = vec![0];
    for (rank, item) in order.iter().enumerate() {
        classes[grid.up(item.size) / class_width].push_back(rank);
        work_before.push(work_before[rank] + item.size);
    }
    let ratio = |item: &Item| item.weight as f64 / item.size.max(1) as f64;
    let reserve = (5 * work_before[order.len()] / (2 * order.len() as Time)).min(2 * longest);

    let mut packing = Packing::empty(spaces);
    let mut taken = vec![false; order.len()];
    let mut weight_left: f64 = order.iter().map(|item| item.weight as f64).sum();
    let (mut head, mut chosen, mut entries) = (0, Vec::new(), Vec::new());
    let mut knapsack = Knapsack::<f32>::default();
    for bin in &mut packing.bins {
        let mut room = bin.space.capacity;
        chosen.clear();
        let is_released = |rank: usize| {
            let item = &order[rank];
            let release = instance.jobs[item.job as usize].release;
            release <= bin.space.start || release + item.size <= bin.space.end()
        };
        let mut passed_over = 0;
        for rank in head..order.len() {
            let size = order[rank].size;
            if taken[rank] {
                continue;
            } else if !is_released(rank) && passed_over < MOST_PASSED_OVER {
                passed_over += 1;
                continue;
            } else if size > room
                || !is_released(rank)
                || (room - size < reserve && size > 0 && !chosen.is_empty())
            {
                break;
            }
            room -= size;
            taken[rank] = true;
            chosen.push(rank);
        }
        head += taken[head..].iter().take_while(|&&taken| taken).count();
        if head < order.len() {
            entries.clear();
            for class in &mut classes {
                while class.front().is_some_and(|&rank| taken[rank]) {
                    class.pop_front();
                }
                for &rank in class
                    .iter()
                    .take(SEEN_IN_CLASS)
                    .filter(|&&rank| !taken[rank] && order[rank].size <= room && is_released(rank))
                {
                    let (item, ahead) =
                        (&order[rank], (work_before[rank] - work_before[head]) as f64);
                    let loss = (ratio(&order[head]) - ratio(item)).abs() * ahead / 2.0
                        + EARLIER_FIRST * ratio(item) * ahead;
                    let profit = item.size as f64 * (weight_left + 1.0 - loss).max(1e-3);
                    entries.extend(Entry::if_profitable(
                        rank as u32,
                        grid.up(item.size),
                        profit as f32,
                        0.0,
                    ));
                }
            }
            let capacity = grid.down(room.min(LONGEST_FILL * longest));
            knapsack.reset(capacity);
            if !worker.spend(knapsack.add::<true>(&entries) + 1000) && worker.stop().is_some() {
                return None;
            }
            chosen.extend(
                knapsack.chosen(knapsack.best_within(0, capacity).1).map(|rank| rank as usize),
            );
        }
        for &rank in &chosen {
            taken[rank] = true;
            weight_left -= order[rank].weight as f64;
        }
        bin.fill(chosen.iter().map(|&rank| order[rank]));
    }
    taken.iter().all(|&taken| taken).then_some(packing)
}

fn priority_order(instance: &Instance, valid: &Plan) -> Vec<Item> {
    let mut order: Vec<Item> =
        (0..instance.job_count()).map(|job| Item::new(instance, job, 0)).collect();
    if instance.features.has_time_windows() {
        let mut starts = vec![0; order.len()];
        valid.rows(instance).for_each(|row| starts[row.job] = row.start);
        order.sort_unstable_by_key(|item| (starts[item.job as usize], item.key, item.job));
    } else {
        order.sort_unstable_by_key(|item| (item.key, -item.size, item.job));
    }
    order
}
