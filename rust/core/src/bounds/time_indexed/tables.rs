//! The memory that a sweep works in. The machines use it in turn.

use super::network::Network;
use super::timeline::Timeline;
use crate::bounds::common::simd::{LANES, Real};

/// What the cuts' prices add to a sweep.
#[derive(Default)]
pub struct Tolls<T> {
    pub families: usize,
    /// For each block and family.
    pub on_entry: Vec<T>,
    pub on_leaving: Vec<T>,
    /// For each block, how the prices of tasks differ from those in the next.
    pub price_changes: Vec<Vec<(usize, T)>>,
}

impl<T: Real> Tolls<T> {
    #[inline(always)]
    pub fn earned_on_entry(&self, block: usize, family: usize) -> T {
        self.on_entry[block * self.families + family]
    }

    #[inline(always)]
    pub fn paid_on_leaving(&self, block: usize, family: usize) -> T {
        self.on_leaving[block * self.families + family]
    }
}

/// What the kernel needs to know of a task.
#[derive(Clone, Copy)]
pub struct Row<T> {
    /// Added to a cell, with wrapping, it gives the place in `profits` of an end there.
    offset: u32,
    size: u32,
    last_start: u32,
    pub first_end: T,
    pub last_end: T,
    /// How far into a window it ends at the earliest.
    pub unbroken: T,
    pub price: T,
    pub completion: T,
    pub tardiness: T,
    pub late: T,
    pub due: T,
}

impl<T> Row<T> {
    #[inline(always)]
    pub fn ending_at(&self, cell: usize) -> usize {
        self.offset.wrapping_add(cell as u32) as usize
    }

    #[inline(always)]
    pub fn starting_at(&self, cell: usize) -> usize {
        self.ending_at(cell + self.size as usize)
    }

    #[inline(always)]
    pub fn may_start_by(&self, cell: usize) -> bool {
        cell <= self.last_start as usize
    }
}

/// A changeover to the family whose entries begin at `row`.
#[derive(Clone, Copy)]
pub struct Arc<T> {
    pub row: u32,
    pub size: u32,
    pub cost: T,
}

/// Each window's entries are followed by a vector of none, and may begin a vector early.
const WINDOW_MARGIN: usize = 2 * LANES;

#[derive(Default)]
pub struct Tables<T> {
    pub rows: Vec<Row<T>>,
    /// For each task and end, the best profit of that job and those after it.
    pub profits: Vec<T>,
    /// For each family and cell, the best profit of a path that starts there with one of its jobs,
    /// with what it earns on entry.
    pub entries: Vec<T>,
    /// For each family, the best profit of a job that is released later in the current window.
    pub awaited: Vec<T>,
    pub times: Vec<T>,
    pub tolls: Tolls<T>,
    /// For each window and family, the best profit from the window's start on.
    openings: Vec<T>,
    arcs: Vec<Arc<T>>,
    arc_ends: Vec<usize>,
    stride: usize,
}

impl<T: Real> Tables<T> {
    /// Prepares a sweep at the jobs' `prices`, in which no job ends after the cell `limit`.
    pub fn lay_out(
        &mut self,
        timeline: &Timeline,
        network: &Network,
        prices: &[f64],
        limit: usize,
    ) {
        let (families, windows) = (timeline.families.len(), timeline.edges.len() - 1);
        // An odd number of vectors keeps the families out of each other's cache sets.
        self.stride =
            ((timeline.times.len() + windows * WINDOW_MARGIN).div_ceil(LANES) | 1) * LANES;
        grow(&mut self.entries, families * self.stride);
        self.awaited.resize(families, T::zero());
        self.openings.clear();
        self.openings.resize((windows + 1) * families, T::neg_infinity());
        self.times.clear();
        self.times.extend(timeline.times.iter().map(|&time| T::nearest(time)));
        self.arcs.clear();
        self.arc_ends.clear();
        self.arc_ends.push(0);
        for changeovers in &network.selection.changeovers {
            self.arcs.extend(changeovers.iter().map(|changeover| Arc {
                row: (changeover.to * self.stride) as u32,
                size: changeover.size.min(self.stride) as u32,
                cost: T::nearest(changeover.cost),
            }));
            self.arc_ends.push(self.arcs.len());
        }
        self.lay_out_rows(timeline, network, prices, limit);
    }

    fn lay_out_rows(
        &mut self,
        timeline: &Timeline,
        network: &Network,
        prices: &[f64],
        limit: usize,
    ) {
        self.rows.clear();
        grow(&mut self.profits, network.cells);
        // Vectors reach into the margins on both sides of a row, where no job ends.
        self.profits[network.cells - LANES..network.cells].fill(T::neg_infinity());
        let rows = network.selection.starts.iter().zip(&network.rows);
        for (task, (starts, &row)) in timeline.tasks.iter().zip(rows) {
            self.profits[row as usize - LANES..row as usize].fill(T::neg_infinity());
            let (first_end, last_start) = (starts.start + task.size, starts.end.saturating_sub(1));
            self.rows.push(Row {
                offset: row.wrapping_sub(first_end as u32),
                size: task.size as u32,
                last_start: last_start as u32,
                first_end: T::count(first_end),
                last_end: T::count(limit.min(last_start + task.size)),
                unbroken: T::count(if task.resumable { 1 } else { task.size }),
                price: T::nearest(prices[task.job as usize]),
                completion: T::nearest(task.cost.completion),
                tardiness: T::nearest(task.cost.tardiness),
                late: T::nearest(task.cost.late),
                due: T::nearest(task.cost.due),
            });
        }
    }

    /// No changeover reaches past the end of its window, and no wait for a release.
    pub fn close_window(&mut self, window: usize, closes: usize) {
        self.awaited.fill(T::neg_infinity());
        for family in 0..self.awaited.len() {
            let past_end = self.entry_at(family, window, closes + 1);
            self.entries[past_end..past_end + LANES].fill(T::neg_infinity());
        }
    }

    #[inline(always)]
    pub fn entry_at(&self, family: usize, window: usize, cell: usize) -> usize {
        family * self.stride + window * WINDOW_MARGIN + cell
    }

    #[inline(always)]
    pub fn arcs_from(&self, family: usize) -> &[Arc<T>] {
        &self.arcs[self.arc_ends[family]..self.arc_ends[family + 1]]
    }

    #[inline(always)]
    pub fn opening(&self, window: usize, family: usize) -> T {
        self.openings[window * self.awaited.len() + family]
    }

    #[inline(always)]
    pub fn set_opening(&mut self, window: usize, family: usize, profit: T) {
        self.openings[window * self.awaited.len() + family] = profit;
    }

    /// The profit of the best path, after a sweep.
    pub fn best_profit(&self) -> f64 {
        self.opening(0, self.awaited.len() - 1).into()
    }
}

fn grow<T: Real>(values: &mut Vec<T>, length: usize) {
    if values.len() < length {
        values.resize(length, T::neg_infinity());
    }
}
