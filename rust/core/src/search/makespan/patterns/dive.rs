//! Packs jobs into windows at one target, or proves that they do not fit.
//!
//! A *pattern* is a set of sizes that fits a window. Column generation finds the fewest of the longest
//! windows that cover all jobs in fractions (Gilmore and Gomory, 1961). A dive then fixes one pattern
//! after another, and goes some way back when the rest no longer fits.

use super::master::{Column, Master, TOLERANCE};
use super::tuning::{ANY_PATTERN, LEAST_FREED, MOST_COLUMNS, NEAR_ENOUGH, NOISE, SMOOTHING, WHOLE};
use crate::bounds::{Entry, Knapsack, safe_ceiling};
use crate::control::Worker;

/// A pattern with less is in the solution only by rounding errors.
const LEAST_VALUE: f64 = 1e-4;

/// A window's class, with the rows of its sizes and how many of each.
pub type Filling = (usize, Vec<(usize, i64)>);

pub enum Verdict {
    Fits(Vec<Filling>),
    Refuted,
    GivenUp,
}

enum Pricing {
    Found(Column),
    Optimal,
    Infeasible,
}

/// The rows are the sizes, and then the classes of windows of one capacity, the longest last. That
/// last row binds no column: its patterns cost 1 instead.
pub struct Dive {
    sizes: Vec<usize>,
    capacities: Vec<usize>,
    /// For each row, the jobs or windows that no fixed pattern has.
    left: Vec<i64>,
    fixed: Vec<Column>,
    /// All columns so far, and those that what is left allows.
    columns: Vec<Column>,
    allowed: Vec<Column>,
    master: Master,
    /// The prices that have given the best bound since the last fixing, and that bound.
    centre: (Vec<f64>, f64),
    knapsack: Knapsack<f64>,
    /// The dead ends that it may meet, and those that it has.
    patience: usize,
    failures: usize,
}

impl Dive {
    /// From sizes and rising capacities, each with its count. It takes over the patterns of an `earlier` one.
    pub fn new(
        worker: &mut Worker,
        sizes: &[(usize, i64)],
        classes: &[(usize, i64)],
        earlier: Option<Self>,
        patience: usize,
    ) -> Self {
        let rows = sizes.len() + classes.len();
        let slack = |row| Column::unit(row, if row < sizes.len() { -1 } else { 1 }, 0.0);
        let mut dive = Self {
            sizes: sizes.iter().map(|size| size.0).collect(),
            capacities: classes.iter().map(|class| class.0).collect(),
            left: sizes.iter().chain(classes).map(|row| row.1).collect(),
            fixed: Vec::new(),
            columns: (0..rows - 1).map(slack).collect(),
            allowed: Vec::new(),
            master: Master::default(),
            centre: Default::default(),
            knapsack: Knapsack::default(),
            patience,
            failures: 0,
        };
        for column in earlier.into_iter().flat_map(|earlier| earlier.columns) {
            let jobs = dive.jobs_of(&column);
            let load: usize = jobs.iter().map(|&(row, count)| sizes[row].0 * count as usize).sum();
            if load > 0 && load <= classes[classes.len() - 1].0 {
                dive.columns.push(dive.pattern(classes.len() - 1, jobs));
            }
        }
        dive.restart(worker);
        dive
    }

    /// `None` if the worker's slice ends first.
    pub fn run(&mut self, worker: &mut Worker) -> Option<Verdict> {
        while worker.spend(3 * self.allowed.len()) {
            if self.left[..self.sizes.len()].iter().all(|&left| left == 0) {
                let filled =
                    |column| (self.window_row(column) - self.sizes.len(), self.jobs_of(column));
                return Some(Verdict::Fits(self.fixed.iter().map(filled).collect()));
            }
            let goes_on = match self.price(worker) {
                Pricing::Found(column) => self.master.enter(worker, &column),
                Pricing::Optimal => self.fix(worker),
                Pricing::Infeasible if self.fixed.is_empty() => return Some(Verdict::Refuted),
                Pricing::Infeasible => false,
            };
            if !goes_on {
                self.failures += 1;
                if self.failures > self.patience {
                    return Some(Verdict::GivenUp);
                }
                self.go_back(worker);
            }
        }
        None
    }

    fn pattern(&self, class: usize, mut jobs: Vec<(usize, i64)>) -> Column {
        jobs.push((self.sizes.len() + class, 1));
        let is_longest = class + 1 == self.capacities.len();
        Column {
            cost: f64::from(is_longest),
            entries: jobs[..jobs.len() - usize::from(is_longest)].into(),
        }
    }

    fn jobs_of(&self, column: &Column) -> Vec<(usize, i64)> {
        column
            .entries
            .iter()
            .copied()
            .filter(|&(row, count)| row < self.sizes.len() && count > 0)
            .collect()
    }

    fn window_row(&self, column: &Column) -> usize {
        let last = column.entries.last().map(|entry| entry.0);
        last.filter(|&row| row >= self.sizes.len()).unwrap_or(self.left.len() - 1)
    }

    fn restart(&mut self, worker: &mut Worker) {
        let surplus = self.columns.len().saturating_sub(self.left.len() + MOST_COLUMNS);
        self.columns.drain(self.left.len() - 1..self.left.len() - 1 + surplus);
        self.master =
            Master::new(&self.left[..self.left.len() - 1], self.sizes.len(), &mut worker.random);
        self.allowed.clone_from(&self.columns);
        worker.spend(10 * self.columns.len());
        self.narrow(worker);
    }

    /// After a change of what is left.
    fn narrow(&mut self, worker: &mut Worker) {
        let is_allowed = |column: &Column| allows(&self.left, column);
        self.allowed.retain(is_allowed);
        self.master.ban(is_allowed);
        let longest = self.capacities[self.capacities.len() - 1] as f64;
        self.centre =
            (self.sizes.iter().map(|&size| size as f64 / longest).collect(), f64::NEG_INFINITY);
        worker.spend(self.left.len().pow(2) / 4);
    }

    /// A known column that lowers the cost, or else a new one. That is sought first at prices near
    /// the centre, which keeps them from swinging (Wentges, 1997).
    fn price(&mut self, worker: &mut Worker) -> Pricing {
        let priced = self.allowed.iter().map(|column| (self.master.reduced_cost(column), column));
        let best = priced.fold((-TOLERANCE, None), |best, own| {
            if own.0 < best.0 { (own.0, Some(own.1)) } else { best }
        });
        if let Some(column) = best.1 {
            return Pricing::Found(column.clone());
        }
        for share in [SMOOTHING, 0.0] {
            let prices = self.centre.0.iter().zip(&self.master.prices);
            let prices: Vec<f64> = prices
                .map(|(centre, own)| (share * centre + (1.0 - share) * own).max(0.0))
                .collect();
            let Some(patterns) = self.best_patterns(worker, prices) else {
                return Pricing::Infeasible;
            };
            let spare = self.left[self.left.len() - 1] as f64 - self.centre.1;
            if self.master.cost() - self.centre.1 < NEAR_ENOUGH * spare {
                break;
            }
            let known = self.allowed.len();
            self.allowed.extend(
                patterns.into_iter().filter(|own| self.master.reduced_cost(own) < -TOLERANCE),
            );
            self.columns.extend_from_slice(&self.allowed[known..]);
            if let Some(column) = self.allowed[known..].last() {
                return Pricing::Found(column.clone());
            }
        }
        Pricing::Optimal
    }

    /// The best pattern of each class at `prices`. `None` if even with those, the windows that are left
    /// cannot earn the price of the jobs that are left.
    fn best_patterns(&mut self, worker: &mut Worker, prices: Vec<f64>) -> Option<Vec<Column>> {
        let (jobs, windows) = self.left.split_at(self.sizes.len());
        let longest = self.capacities[windows.len() - 1];
        let (mut bundles, mut entries) = (Vec::new(), Vec::new());
        for (row, &size) in self.sizes.iter().enumerate() {
            // Bundles of 1, 2, 4 and so on make up any number of copies.
            let (mut copies, mut count) = ((jobs[row] as usize).min(longest / size), 1);
            while copies > 0 {
                let profit = prices[row] * count as f64;
                entries.extend(Entry::if_profitable(
                    bundles.len() as u32,
                    size * count,
                    profit,
                    0.0,
                ));
                bundles.push((row, count as i64));
                copies -= count;
                count = copies.min(2 * count);
            }
        }
        self.knapsack.reset(longest);
        worker.spend(self.knapsack.add::<true>(&entries) / 2 + windows.len() * (100 + longest / 4));
        let (mut patterns, mut earned, mut most) = (Vec::new(), 0.0, 0.0);
        for (class, &capacity) in self.capacities.iter().enumerate() {
            let (profit, load) = self.knapsack.best_within(0, capacity);
            (earned, most) = (earned + profit * windows[class] as f64, profit);
            let mut chosen: Vec<_> =
                self.knapsack.chosen(load).map(|label| bundles[label as usize]).collect();
            chosen.dedup_by(|part, whole| {
                whole.1 += if part.0 == whole.0 { part.1 } else { 0 };
                part.0 == whole.0
            });
            patterns.extend((windows[class] > 0 && load > 0).then(|| self.pattern(class, chosen)));
        }
        let owed: f64 = prices.iter().zip(jobs).map(|(price, &count)| price * count as f64).sum();
        let bound = (owed - earned) / most + windows[windows.len() - 1] as f64;
        if bound > self.centre.1 {
            self.centre = (prices, bound);
        }
        let roundings = 2 * entries.len() + self.left.len();
        (safe_ceiling(owed - earned, owed + earned, roundings) == 0).then_some(patterns)
    }

    /// Fixes the patterns that the solution has whole, or else one that it nearly has. Returns false
    /// if there is none.
    fn fix(&mut self, worker: &mut Worker) -> bool {
        let known = self.fixed.len();
        let noise = if self.failures > 0 { NOISE } else { 0.0 };
        let mut places: Vec<(f64, usize)> = Vec::new();
        for (place, &value) in self.master.values.iter().enumerate() {
            if value > LEAST_VALUE {
                places.push((value * (1.0 + noise * worker.random.unit()), place));
            }
        }
        places.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, place) in places {
            while (self.fixed.len() == known || self.master.values[place] > WHOLE)
                && self.take(place)
            {}
        }
        self.narrow(worker);
        self.fixed.len() > known
    }

    /// Fixes the basic column at `place`, if it is a pattern of what is left.
    fn take(&mut self, place: usize) -> bool {
        let column = self.master.basis[place].clone();
        let (jobs, window) = (self.jobs_of(&column), self.window_row(&column));
        let can = !column.is_banned()
            && !jobs.is_empty()
            && self.left[window] > 0
            && allows(&self.left, &column);
        if can {
            jobs.into_iter().chain([(window, 1)]).for_each(|(row, count)| self.left[row] -= count);
            self.fixed.push(column);
            self.master.take(place);
        }
        can
    }

    /// Frees some fixed patterns: mostly few, and the latest first.
    fn go_back(&mut self, worker: &mut Worker) {
        let random = &mut worker.random;
        let count = (LEAST_FREED / random.unit()) as usize;
        for _ in 0..count.min(self.fixed.len()) {
            let last = self.fixed.len() - 1;
            let column = self.fixed.remove(if random.chance(ANY_PATTERN) {
                random.below(last)
            } else {
                last
            });
            let rows = self.jobs_of(&column).into_iter().chain([(self.window_row(&column), 1)]);
            rows.for_each(|(row, count)| self.left[row] += count);
        }
        self.restart(worker);
    }
}

/// Whether a column needs no more than is `left`. A slack does not.
fn allows(left: &[i64], column: &Column) -> bool {
    (column.cost == 0.0 && column.entries.len() == 1)
        || column.entries.iter().all(|&(row, count)| count <= left[row])
}
