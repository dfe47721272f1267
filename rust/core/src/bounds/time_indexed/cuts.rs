//! Cuts against paths that run one job several times in a batch, and so save changeovers.
//!
//! In any stretch of time, a job ends on a machine at most as often as batches of its family touch
//! that stretch. Each such inequality that a best path breaks gets a price (relax-and-cut): the job
//! pays it for ending in the stretch, and every batch that touches the stretch earns it. A batch
//! earns on entry the prices of all stretches that are not over, and pays back on leaving those of
//! the stretches that have not begun, so a path needs no memory.

use std::ops::Range;

use super::tables::Tolls;
use super::timeline::Timeline;
use super::trace::{Batch, Path};
use crate::bounds::common::simd::Real;
use crate::bounds::tuning::CUT_MARGIN;

/// Stretches are in blocks of the network, both ends included.
#[derive(Clone, Copy)]
struct Cut {
    task: usize,
    family: usize,
    first: usize,
    last: usize,
    /// Its place among the prices.
    slot: usize,
}

impl Cut {
    fn touches(&self, batch: &Batch) -> bool {
        batch.entered <= self.last && self.first <= batch.left
    }
}

/// Of one machine.
#[derive(Default)]
pub struct Cuts {
    cuts: Vec<Cut>,
    of_task: Vec<Vec<Cut>>,
}

impl Cuts {
    pub fn lay_out<T: Real>(
        &self,
        tolls: &mut Tolls<T>,
        prices: &[f64],
        blocks: usize,
        families: usize,
    ) {
        tolls.families = families;
        tolls.price_changes.resize(blocks, Vec::new());
        tolls.price_changes.iter_mut().for_each(Vec::clear);
        for sums in [&mut tolls.on_entry, &mut tolls.on_leaving] {
            sums.clear();
            sums.resize(blocks * families, T::zero());
        }
        if self.cuts.is_empty() {
            return;
        }
        for cut in self.cuts.iter().filter(|cut| prices[cut.slot] > 0.0) {
            let price = T::nearest(prices[cut.slot]);
            let add = |sums: &mut [T], block: usize| {
                let sum = &mut sums[block * families + cut.family];
                *sum = *sum + price;
            };
            add(&mut tolls.on_entry, cut.last);
            tolls.price_changes[cut.last].push((cut.task, -price));
            if let Some(before) = cut.first.checked_sub(1) {
                add(&mut tolls.on_leaving, before);
                tolls.price_changes[before].push((cut.task, price));
            }
        }
        for sums in [&mut tolls.on_entry, &mut tolls.on_leaving] {
            for at in (families..sums.len()).rev() {
                sums[at - families] = sums[at - families] + sums[at];
            }
        }
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    /// Adds a cut, while `free` has slots, for each repeat in `path` that none fits closely yet.
    pub fn separate(
        &mut self,
        timeline: &Timeline,
        path: &Path,
        blocks: usize,
        free: &mut Range<usize>,
    ) {
        self.of_task.resize(timeline.tasks.len(), Vec::new());
        for batch in &path.batches {
            let mut ends: Vec<_> = path.visits[batch.visits.clone()]
                .iter()
                .map(|visit| (visit.task, visit.block))
                .collect();
            ends.sort_unstable();
            for repeats in ends.chunk_by(|a, b| a.0 == b.0).filter(|ends| ends.len() > 1) {
                let ((task, first), last) = (repeats[0], repeats[repeats.len() - 1].1);
                let fits = |cut: &Cut| {
                    let is_tight = cut.last - cut.first <= last - first + 2 * CUT_MARGIN;
                    cut.first <= first && last <= cut.last && is_tight
                };
                if self.of_task[task].iter().any(fits) {
                    continue;
                }
                let Some(slot) = free.next() else { return };
                let (first, last) =
                    (first.saturating_sub(CUT_MARGIN), (last + CUT_MARGIN).min(blocks - 1));
                let cut = Cut { task, family: batch.family, first, last, slot };
                self.cuts.push(cut);
                self.of_task[task].push(cut);
            }
        }
    }

    /// Sets each cut's entry of `gradient` to how far `path` breaks it, on all copies of the machine.
    pub fn violations(&self, timeline: &Timeline, path: &Path, gradient: &mut [f64]) {
        if self.cuts.is_empty() {
            return;
        }
        let copies = timeline.copies as f64;
        let mut batches = vec![Vec::new(); timeline.families.len()];
        path.batches.iter().for_each(|batch| batches[batch.family].push(batch));
        for cut in &self.cuts {
            let touching = batches[cut.family].iter().filter(|batch| cut.touches(batch));
            gradient[cut.slot] = -copies * touching.count() as f64;
        }
        for visit in &path.visits {
            let own = self.of_task[visit.task].iter();
            own.filter(|cut| (cut.first..=cut.last).contains(&visit.block))
                .for_each(|cut| gradient[cut.slot] += copies);
        }
    }
}
