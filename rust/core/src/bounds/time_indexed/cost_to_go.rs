//! What the jobs that a partial schedule lacks will cost at least: their prices, less the profit of
//! each machine's best path from where it stands.

use super::timeline::{Timeline, cell_of, family_of};
use crate::model::{Instance, Time};

pub struct CostToGo {
    pub prices: Vec<f64>,
    /// No estimate is too high by more than this.
    pub error: f64,
    /// Nothing is earned after this.
    pub horizon: Time,
    /// For each kind of machine.
    pub(super) profits: Vec<Profits>,
}

/// For each family and cell.
pub(super) struct Profits {
    values: Vec<f32>,
    cells: usize,
    step: Time,
}

impl Profits {
    /// Rounded up, they take half the memory and are never too low.
    pub fn new(timeline: &Timeline, values: &[f64]) -> Self {
        let up = |&profit: &f64| {
            let nearest = profit as f32;
            if f64::from(nearest) < profit { nearest.next_up() } else { nearest }
        };
        Self {
            values: values.iter().map(up).collect(),
            cells: timeline.times.len(),
            step: timeline.step,
        }
    }
}

impl CostToGo {
    /// The most that `machine` earns after `job` has ended on it at `end`.
    #[inline]
    pub fn profit_after(&self, instance: &Instance, machine: usize, job: usize, end: Time) -> f64 {
        let Profits { values, cells, step } = &self.profits[instance.machine_kind(machine)];
        let cell = cell_of(instance.calendar(machine), *step, end);
        if cell < *cells { values[family_of(instance, job) * cells + cell].into() } else { 0.0 }
    }
}
