//! The beam search's estimate of the weight that the remaining jobs will lose.
//!
//! It is the dynamic programme of Lawler and Moore (1969), as if the machines were one pool with a
//! single total load.

use super::levels::Levels;
use super::tuning::{LOAD_SPREAD, OVERLOAD_COST, REACH, REACH_IN_JOBS};

const WIDTH: usize = 2 * REACH;

#[derive(Default)]
pub struct CostToGo {
    /// For each level and after the last: the least load in its row, in steps, and the row.
    lowest: Vec<i64>,
    losses: Vec<f32>,
    per_step: f64,
    /// What each step past the end of a row is taken to lose.
    beyond: f32,
}

impl CostToGo {
    pub fn prepare(&mut self, all: &Levels) {
        let (levels, last, most) = (&all.levels, all.last_load, all.most_load);
        let (reach, spread) = (
            REACH_IN_JOBS * all.mean_size,
            LOAD_SPREAD * all.mean_size * (all.machines.len() - 1) as f64,
        );
        self.per_step = (REACH as f64 / reach).min(1.0);
        let per_step = self.per_step;
        let steps = |load: i64| (load as f64 * per_step + 0.5) as i64;
        let (weight, size) = levels.iter().fold((0.0, 1.0), |sum, level| {
            (sum.0 + level.weight as f64, sum.1 + level.size as f64)
        });
        self.beyond = (OVERLOAD_COST * weight / size / per_step) as f32;
        self.lowest.clear();
        self.lowest.extend(
            levels
                .iter()
                .map(|level| level.known_load)
                .chain([last])
                .map(|load| steps(load) - REACH as i64),
        );
        self.losses.resize((levels.len() + 1) * WIDTH, 0.0);
        for (loss, load) in
            self.losses[levels.len() * WIDTH..].iter_mut().zip(self.lowest[levels.len()]..)
        {
            *loss =
                if load <= steps(most) { 0.0 } else { (load - steps(most)) as f32 * self.beyond };
        }
        let sharpness = 1.0 / (spread * per_step).max(0.1) as f32;
        let (mut left, mut taken) = ([0.0; WIDTH], [0.0; WIDTH]);
        for (index, level) in levels.iter().enumerate().rev() {
            let (row, next) = self.losses[index * WIDTH..].split_at_mut(WIDTH);
            let (lowest, next) = (self.lowest[index], &next[..WIDTH]);
            let shift = lowest - self.lowest[index + 1];
            shifted(next, shift, self.beyond, &mut left);
            shifted(next, shift + steps(level.size), self.beyond, &mut taken);
            let waits = (steps(level.least_load) - lowest).clamp(0, WIDTH as i64 - 1) as usize;
            let after_waiting = taken[waits];
            taken[..waits].fill(after_waiting);
            let (weight, most) = (level.weight as f32, (steps(level.most_load) - lowest) as f32);
            for (column, ((loss, left), taken)) in row.iter_mut().zip(left).zip(taken).enumerate() {
                // The nearer the pool is to the job's latest start, the less likely a machine is free.
                let chance = ((most - column as i32 as f32) * sharpness + 0.51).clamp(0.0, 1.0);
                let gain = left + weight - taken;
                *loss = left + weight - chance * if gain > 0.0 { gain } else { 0.0 };
            }
        }
    }

    /// Before the level `index`.
    #[inline]
    pub fn loss(&self, index: usize, load: i64) -> f32 {
        let column =
            ((load as f64 * self.per_step + 0.5) as i64 - self.lowest[index]).max(0) as usize;
        if column < WIDTH { self.losses[index * WIDTH + column] } else { f32::INFINITY }
    }
}

/// `row` from the column `shift` on, continued past both of its ends.
fn shifted(row: &[f32], shift: i64, beyond: f32, result: &mut [f32; WIDTH]) {
    let [from, to] =
        [-shift, WIDTH as i64 - shift].map(|column| column.clamp(0, WIDTH as i64) as usize);
    result[..from].fill(row[0]);
    if from < to {
        result[from..to].copy_from_slice(&row[(from as i64 + shift) as usize..][..to - from]);
    }
    for (loss, column) in result[to..].iter_mut().zip(to as i64 + shift..) {
        *loss = row[WIDTH - 1] + beyond * (column + 1 - WIDTH as i64) as f32;
    }
}
