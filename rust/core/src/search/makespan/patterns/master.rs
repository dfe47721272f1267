//! The master problem of column generation: a primal simplex that keeps its basis while jobs leave.
//!
//! Few rows and a dense inverse make a step cheap. Every change is made by a column that is too dear
//! to stay, so the basis is always feasible and no dual simplex is needed.

use std::sync::Arc;

use crate::control::{Random, Worker};

/// A reduced cost or a pivot below this is taken for 0.
pub const TOLERANCE: f64 = 1e-7;
/// Less is not worth a row's update. Added to the values, it lets the largest pivot win a tie.
const NEGLIGIBLE: f64 = 1e-11;
/// Added at random to the right-hand sides, at most, against cycling.
const PERTURBATION: f64 = 1e-6;
/// The cost of a column that has to go.
const BANNED: f64 = 4.0;

#[derive(Clone)]
pub struct Column {
    pub cost: f64,
    /// Rows with their coefficients.
    pub entries: Arc<[(usize, i64)]>,
}

impl Column {
    pub fn unit(row: usize, coefficient: i64, cost: f64) -> Self {
        Self { cost, entries: [(row, coefficient)].into() }
    }

    pub fn is_banned(&self) -> bool {
        self.cost == BANNED
    }

    #[inline]
    fn times(&self, row: &[f64]) -> f64 {
        self.entries.iter().map(|&(at, coefficient)| row[at] * coefficient as f64).sum()
    }
}

#[derive(Default)]
pub struct Master {
    pub basis: Vec<Column>,
    pub values: Vec<f64>,
    pub prices: Vec<f64>,
    /// Row by row.
    inverse: Vec<f64>,
}

impl Master {
    /// Starts from a unit column for each row, of which the first `costly` cost 1.
    pub fn new(sides: &[i64], costly: usize, random: &mut Random) -> Self {
        let rows = sides.len();
        let prices: Vec<f64> = (0..rows).map(|row| f64::from(row < costly)).collect();
        let mut inverse = vec![0.0; rows * rows];
        inverse.iter_mut().step_by(rows + 1).for_each(|cell| *cell = 1.0);
        let value = |&side: &i64| side as f64 + side.min(1) as f64 * PERTURBATION * random.unit();
        Self {
            basis: (0..rows).map(|row| Column::unit(row, 1, prices[row])).collect(),
            values: sides.iter().map(value).collect(),
            prices,
            inverse,
        }
    }

    pub fn cost(&self) -> f64 {
        self.basis.iter().zip(&self.values).map(|(column, value)| column.cost * value).sum()
    }

    #[inline]
    pub fn reduced_cost(&self, column: &Column) -> f64 {
        column.cost - column.times(&self.prices)
    }

    /// Brings `column` into the basis. Returns false if rounding errors have left no pivot.
    pub fn enter(&mut self, worker: &mut Worker, column: &Column) -> bool {
        let rows = self.basis.len();
        let rates: Vec<f64> = self.inverse.chunks(rows).map(|row| column.times(row)).collect();
        let ratio = |row: usize| (self.values[row].max(0.0) + NEGLIGIBLE) / rates[row];
        let falling = (0..rows).filter(|&row| rates[row] > TOLERANCE);
        let Some(leaving) = falling.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) else {
            return false;
        };
        let value = self.values[leaving].max(0.0) / rates[leaving];
        let pivot = &self.inverse[leaving * rows..][..rows];
        let pivot: Vec<f64> = pivot.iter().map(|cell| cell / rates[leaving]).collect();
        let reduced_cost = self.reduced_cost(column);
        let mut work = 200 + 3 * rows;
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                add(&mut self.prices, reduced_cost, &pivot);
                add(&mut self.values, -value, &rates);
                for (row, rate) in self.inverse.chunks_mut(rows).zip(&rates) {
                    if rate.abs() > NEGLIGIBLE {
                        add(row, -rate, &pivot);
                        work += rows / 10;
                    }
                }
            },
        );
        self.inverse[leaving * rows..][..rows].copy_from_slice(&pivot);
        (self.basis[leaving], self.values[leaving]) = (column.clone(), value);
        worker.spend(work);
        true
    }

    /// Takes the basic column at `place` off the right-hand sides once. If its value was less than 1,
    /// its negative makes up the rest. `ban` must follow.
    pub fn take(&mut self, place: usize) {
        let rows = self.basis.len();
        self.values[place] -= 1.0;
        if self.values[place] < 0.0 {
            self.values[place] *= -1.0;
            self.inverse[place * rows..][..rows].iter_mut().for_each(|cell| *cell *= -1.0);
            self.basis[place].cost = BANNED;
        }
    }

    /// Makes the basic columns dear that are not `allowed`.
    pub fn ban(&mut self, allowed: impl Fn(&Column) -> bool) {
        self.prices.fill(0.0);
        for (column, row) in self.basis.iter_mut().zip(self.inverse.chunks(self.prices.len())) {
            column.cost = if allowed(column) { column.cost } else { BANNED };
            add(&mut self.prices, column.cost, row);
        }
    }
}

#[inline(always)]
fn add(to: &mut [f64], factor: f64, row: &[f64]) {
    to.iter_mut().zip(row).for_each(|(cell, other)| *cell += factor * other);
}
