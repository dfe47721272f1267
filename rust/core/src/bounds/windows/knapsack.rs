//! The vectorised kernel: a knapsack over exact loads, where an item's profit falls with the load
//! at which it ends. With items in Smith's order, that is the best use of one window for Σ wC.

use pulp::{Arch, Simd, WithSimd};

use crate::bounds::common::simd::{LANES, Real};

#[derive(Clone, Copy, Debug)]
pub struct Entry<T> {
    pub label: u32,
    pub size: usize,
    /// Ending at load `t` earns `profit - slope * t`.
    pub profit: T,
    pub slope: T,
    /// The entry need not be tried at loads beyond this.
    pub useful_until: usize,
}

impl<T: Real> Entry<T> {
    /// An entry that is only tried where it earns something; `None` if that is nowhere.
    #[inline]
    pub fn if_profitable(label: u32, size: usize, profit: T, slope: T) -> Option<Self> {
        let useful_until = (profit / slope).as_().saturating_add(1);
        (profit > T::zero() && size <= useful_until).then_some(Self {
            label,
            size,
            profit,
            slope,
            useful_until,
        })
    }
}

/// Where the gains of one entry are kept, for the loads `from..to`.
#[derive(Clone, Copy)]
struct Record {
    label: u32,
    size: usize,
    from: usize,
    to: usize,
    offset: usize,
}

#[derive(Clone, Default)]
pub struct Knapsack<T> {
    /// The best profit at each load, after one block of padding.
    best: Vec<T>,
    gains: Vec<T>,
    records: Vec<Record>,
    capacity: usize,
    reach: usize,
}

impl<T: Real> Knapsack<T> {
    pub fn reset(&mut self, capacity: usize) {
        self.best.clear();
        self.best.resize((capacity / LANES + 2) * LANES, T::neg_infinity());
        self.best[LANES] = T::zero();
        self.records.clear();
        (self.capacity, self.reach) = (capacity, 0);
    }

    /// Adds entries and returns about how many nanoseconds that took. Only the entries of the last
    /// call can be traced by `chosen`, and only with `TRACE`.
    pub fn add<const TRACE: bool>(&mut self, entries: &[Entry<T>]) -> usize {
        self.records.clear();
        let mut cells = 0;
        for entry in entries {
            let top = (self.reach + entry.size).min(self.capacity).min(entry.useful_until);
            let (from, to) = (entry.size / LANES * LANES, (top / LANES + 1) * LANES);
            if top < entry.size {
                self.records.push(Record {
                    label: entry.label,
                    size: 0,
                    from: 0,
                    to: 0,
                    offset: cells,
                });
                continue;
            }
            self.reach = self.reach.max(top);
            self.records.push(Record {
                label: entry.label,
                size: entry.size,
                from,
                to,
                offset: cells,
            });
            cells += to - from;
        }
        if TRACE && self.gains.len() < cells {
            self.gains.resize(cells, T::zero());
        }
        Arch::new().dispatch(Relax::<T, TRACE> {
            best: &mut self.best,
            gains: &mut self.gains,
            entries,
            records: &self.records,
        });
        25 * entries.len() + cells * size_of::<T>() / 24
    }

    /// The best profit of a load from `least` to `most`, and that load; minus infinity if there is none.
    pub fn best_within(&self, least: usize, most: usize) -> (T, usize) {
        let loads = self.best.get(LANES + least..=LANES + most.min(self.reach)).unwrap_or(&[]);
        let profit = Arch::new().dispatch(Largest(loads));
        (profit, least + loads.iter().rposition(|&value| value == profit).unwrap_or(0))
    }

    /// The labels of the entries behind the best profit at `load`, last first.
    pub fn chosen(&self, mut load: usize) -> impl Iterator<Item = u32> + '_ {
        self.records.iter().rev().filter_map(move |record| {
            let taken = (record.from..record.to).contains(&load)
                && self.gains[record.offset + load - record.from] > T::zero();
            load -= if taken { record.size } else { 0 };
            taken.then_some(record.label)
        })
    }
}

impl Knapsack<f32> {
    /// For each entry, the best profit of a load that must hold it. Returns the work done.
    pub fn best_with_each(
        &mut self,
        capacity: usize,
        entries: &[Entry<f32>],
        profits: &mut Vec<f32>,
    ) -> usize {
        let row = (capacity / LANES + 1) * LANES;
        self.gains.resize(self.gains.len().max(row * entries.len()), 0.0);
        self.reset(capacity);
        self.best.resize(2 * row + LANES, 0.0);
        profits.clear();
        Arch::new().dispatch(BothWays {
            table: &mut self.best,
            rows: &mut self.gains,
            entries,
            capacity,
            row,
            profits,
        });
        entries.len() * (60 + row / 3)
    }
}

/// Backwards for what each entry and those after it can earn from each load, then forwards for
/// what those before it can earn up to that load.
struct BothWays<'a> {
    table: &'a mut [f32],
    rows: &'a mut [f32],
    entries: &'a [Entry<f32>],
    capacity: usize,
    row: usize,
    profits: &'a mut Vec<f32>,
}

impl WithSimd for BothWays<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { table, rows, entries, capacity, row, profits } = self;
        let width = f32::width::<S>();
        let lanes = f32::load::<S>(&f32::RAMP);
        table.fill(f32::NEG_INFINITY);
        table[..=capacity].fill(0.0);
        for (entry, onward) in entries.iter().zip(rows.chunks_exact_mut(row)).rev() {
            let (profit, slope) = (simd.splat_f32s(entry.profit), simd.splat_f32s(entry.slope));
            for vector in 0..=(capacity - entry.size) / width {
                let (at, end) = (vector * width, vector * width + entry.size);
                let fall =
                    simd.mul_f32s(slope, simd.add_f32s(lanes, simd.splat_f32s(f32::count(end))));
                let taken =
                    simd.add_f32s(f32::load::<S>(&table[end..]), simd.sub_f32s(profit, fall));
                f32::store::<S>(&mut onward[at..], taken);
                let old = f32::load::<S>(&table[at..]);
                f32::store::<S>(&mut table[at..], simd.max_f32s(taken, old));
            }
        }
        table.fill(f32::NEG_INFINITY);
        table[0] = 0.0;
        for (entry, onward) in entries.iter().zip(rows.chunks_exact(row)) {
            let (profit, slope) = (simd.splat_f32s(entry.profit), simd.splat_f32s(entry.slope));
            let mut most = simd.splat_f32s(f32::NEG_INFINITY);
            for vector in (0..=(capacity - entry.size) / width).rev() {
                let (at, end) = (vector * width, vector * width + entry.size);
                let before = f32::load::<S>(&table[at..]);
                most = simd.max_f32s(most, simd.add_f32s(before, f32::load::<S>(&onward[at..])));
                let fall =
                    simd.mul_f32s(slope, simd.add_f32s(lanes, simd.splat_f32s(f32::count(end))));
                let taken = simd.add_f32s(before, simd.sub_f32s(profit, fall));
                let old = f32::load::<S>(&table[end..]);
                f32::store::<S>(&mut table[end..], simd.max_f32s(taken, old));
            }
            profits.push(simd.reduce_max_f32s(most));
        }
    }
}

/// One pass of every entry over the table.
struct Relax<'a, T, const TRACE: bool> {
    best: &'a mut [T],
    gains: &'a mut [T],
    entries: &'a [Entry<T>],
    records: &'a [Record],
}

impl<T: Real, const TRACE: bool> WithSimd for Relax<'_, T, TRACE> {
    type Output = ();

    /// In place, from high loads to low: a vector reads only what this entry has not yet changed.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let width = T::width::<S>();
        let (lanes, stride) = (T::load::<S>(&T::RAMP), T::splat(simd, T::count(width)));
        for (entry, record) in self.entries.iter().zip(self.records) {
            let (profit, slope) = (T::splat(simd, entry.profit), T::splat(simd, entry.slope));
            let mut loads = T::plus(simd, lanes, T::splat(simd, T::count(record.to)));
            let cells = record.to - record.from;
            let table = &mut self.best[LANES + record.from - record.size..LANES + record.to];
            let gains =
                if TRACE { &mut self.gains[record.offset..record.offset + cells] } else { &mut [] };
            for vector in (0..cells / width).rev() {
                let at = vector * width;
                loads = T::minus(simd, loads, stride);
                let taken = T::plus(
                    simd,
                    T::load::<S>(&table[at..]),
                    T::minus(simd, profit, T::times(simd, slope, loads)),
                );
                let old = T::load::<S>(&table[at + record.size..]);
                T::store::<S>(&mut table[at + record.size..], T::larger(simd, taken, old));
                if TRACE {
                    T::store::<S>(&mut gains[at..], T::minus(simd, taken, old));
                }
            }
        }
    }
}

struct Largest<'a, T>(&'a [T]);

impl<T: Real> WithSimd for Largest<'_, T> {
    type Output = T;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> T {
        let vectors = self.0.chunks_exact(T::width::<S>());
        let rest = vectors.remainder();
        let mut most = T::splat(simd, T::neg_infinity());
        for vector in vectors {
            most = T::larger(simd, most, T::load::<S>(vector));
        }
        let lanes: &[T] = bytemuck::cast_slice(std::slice::from_ref(&most));
        lanes
            .iter()
            .chain(rest)
            .fold(T::neg_infinity(), |most, &value| if value > most { value } else { most })
    }
}
