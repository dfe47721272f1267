//! What a step pays for the time that it holds, in each slot of a stretch.
//!
//! A proof charges the least price of any start in a slot. On a coarse grid every step gains from that,
//! so prices are steered by one *typical* start in each slot instead.

use super::forest::{Forest, Stretch};
use super::tariff::Tariff;
use crate::model::Time;

/// A step on one of its stretches.
#[derive(Clone, Copy)]
pub struct Holding<'a> {
    pub forest: &'a Forest,
    pub step: usize,
    pub stretch: Stretch,
}

impl Holding<'_> {
    /// Fills `prices`, which are 0, for the slots from `start` on.
    #[inline(always)]
    pub fn typical_prices(self, tariff: &Tariff, start: Time, prices: &mut [f64]) {
        self.charge(tariff, start, prices);
        for slot in [0, prices.len() - 1] {
            let start = start + slot as Time * tariff.step();
            let typical = self.typical_start(tariff, start);
            if typical != start {
                prices[slot] = self.price(tariff, typical);
            }
        }
    }

    /// The same for a proof.
    #[inline(always)]
    pub fn least_prices(
        self,
        tariff: &Tariff,
        start: Time,
        prices: &mut [f64],
        scratch: &mut Vec<f64>,
    ) {
        self.charge(tariff, start, prices);
        if tariff.step() == 1 {
            return;
        }
        for offset in self.turning_points(tariff, start).skip(1) {
            scratch.clear();
            scratch.resize(prices.len(), 0.0);
            self.charge(tariff, start + offset, scratch);
            lower(prices, scratch);
        }
        // The outer slots reach beyond the stretch, perhaps into a stop, where time is free.
        for slot in [0, prices.len() - 1] {
            let start = start + slot as Time * tariff.step();
            let starts = self.turning_points(tariff, start).map(|offset| start + offset);
            let starts = starts.map(|start| start.clamp(self.stretch.first, self.stretch.last));
            prices[slot] =
                starts.map(|start| self.price(tariff, start)).fold(f64::INFINITY, smaller);
        }
    }

    /// Books the typical start of the slot from `start`.
    #[inline(always)]
    pub fn book(self, tariff: &mut Tariff, start: Time) {
        let start = self.typical_start(tariff, start);
        for held in self.forest.held(self.step, self.stretch) {
            tariff.book(held, start, self.span());
        }
    }

    #[inline(always)]
    pub fn price(self, tariff: &Tariff, start: Time) -> f64 {
        let mut price = [0.0];
        self.charge(tariff, start, &mut price);
        price[0]
    }

    /// Adds to `prices` that of `start`, of a cell later, and so on.
    #[inline(always)]
    fn charge(self, tariff: &Tariff, start: Time, prices: &mut [f64]) {
        for held in self.forest.held(self.step, self.stretch) {
            tariff.add(held, start, self.span(), prices);
        }
    }

    #[inline(always)]
    fn span(self) -> Time {
        self.stretch.span.min(self.forest.horizon)
    }

    /// Both ends of the stretch are typical, or the time next to a stop would lie idle and get too cheap.
    #[inline(always)]
    fn typical_start(self, tariff: &Tariff, start: Time) -> Time {
        let Stretch { first, last, .. } = self.stretch;
        if start > first && start + tariff.step() > last { last } else { start.max(first) }
    }

    /// The offsets in the slot from `start` between which the price is linear: its two ends, and where
    /// the job's start or end passes from one cell to the next.
    #[inline(always)]
    fn turning_points(self, tariff: &Tariff, start: Time) -> impl Iterator<Item = Time> {
        let last = tariff.step() - 1;
        let offsets = [0, last, -start & last, (-start - self.span()) & last];
        (0..offsets.len())
            .filter(move |&k| !offsets[..k].contains(&offsets[k]))
            .map(move |k| offsets[k])
    }
}

/// Unlike `f64::min`, this is one instruction.
#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn lower(values: &mut [f64], to: &[f64]) {
    values.iter_mut().zip(to).for_each(|(value, &other)| *value = smaller(other, *value));
}
