//! The cheapest way of one order through the plant, by a dynamic programme over its steps' starts.
//!
//! A step's starts are grouped in *slots*, a grid step long and counted from its own head, so that
//! a chain loses nothing to rounding. A slot ends as its first start does, and one last slot stands
//! for all later starts and pays nothing for time. So a proof is valid on any grid, however few
//! slots there are.

use std::ops::Range;

use super::forest::{Forest, Stretch};
use super::slots::{Holding, lower, smaller};
use super::tariff::Tariff;
use super::tuning::MOST_SLOTS_OF_AN_ORDER;
use crate::model::Time;

/// Consecutive slots of a step on one stretch.
struct Strip {
    /// `None` for the last slot.
    stretch: Option<Stretch>,
    first_slot: usize,
    /// What a slot's number gains on the way to the earliest slot of the next step.
    shift: Time,
    /// In `Paths::costs`.
    costs: Range<usize>,
}

#[derive(Clone, Default)]
struct Table {
    /// In `Paths::arrivals`: one for each slot, the last included.
    slots: Range<usize>,
    strips: Range<usize>,
    /// The slot on the cheapest path.
    chosen: usize,
}

#[derive(Default)]
pub struct Paths {
    /// For each step of the order.
    tables: Vec<Table>,
    strips: Vec<Strip>,
    /// For each slot of a step, the least that the steps before it cost.
    arrivals: Vec<f64>,
    /// For each slot of a strip, the least that the step and those before it cost.
    costs: Vec<f64>,
    scratch: Vec<f64>,
}

impl Paths {
    /// The nanoseconds that the last order took.
    pub fn effort(&self) -> usize {
        self.costs.len() + 90 * self.strips.len()
    }

    /// The least cost of `order`, with slots for the ends up to `reach`.
    #[inline(always)]
    pub fn solve(
        &mut self,
        forest: &Forest,
        tariff: &Tariff,
        order: Range<usize>,
        reach: Time,
    ) -> f64 {
        self.lay_out(forest, tariff.level, order.clone(), reach);
        for step in order.clone() {
            self.price(forest, tariff, step, order.start);
            if let Some((next, _)) = forest.steps[step].next {
                self.hand_on(step - order.start, next - order.start);
            }
        }
        // The last step's costs include those before it, and are the last in the list.
        let strips = &self.strips[self.tables[order.len() - 1].strips.clone()];
        strips.first().map_or(f64::INFINITY, |first| least(&self.costs[first.costs.start..]))
    }

    /// Books the cheapest path of the `order` just solved, and notes when its steps start and end.
    #[inline(always)]
    pub fn book(
        &mut self,
        forest: &Forest,
        tariff: &mut Tariff,
        order: Range<usize>,
        times: &mut [(Time, Time)],
    ) {
        for step in order.clone().rev() {
            let next = forest.steps[step].next.map(|next| next.0 - order.start);
            let (strip, slot) = self.choose(step - order.start, next);
            let start = forest.steps[step].head + slot as Time * tariff.step();
            let stretch = strip.and_then(|strip| self.strips[strip].stretch);
            if let Some(stretch) = stretch {
                Holding { forest, step, stretch }.book(tariff, start);
            }
            let span = stretch.map_or(forest.steps[step].shortest, |stretch| stretch.span);
            times[step] = (start, start + span);
        }
    }

    /// A step's slots reach so far that its last one leads only to the last one of the next step.
    #[inline(always)]
    fn lay_out(&mut self, forest: &Forest, level: u32, order: Range<usize>, reach: Time) {
        self.tables.resize(order.len(), Table::default());
        let mut used = 0;
        for index in order.clone().rev() {
            let step = &forest.steps[index];
            let end = step.next.map_or(reach, |(next, lag)| {
                let slots = self.tables[next - order.start].slots.len() as Time - 1;
                forest.steps[next].head + (slots << level) - 1 - lag
            });
            let latest = end.min(step.latest_end) - step.shortest;
            let slots = ((latest - step.head) >> level) + 1;
            let slots = slots.min((step.listed_until - step.head) >> level);
            let slots = slots.min((MOST_SLOTS_OF_AN_ORDER / order.len() / step.places) as Time);
            let slots = used..used + slots.max(0) as usize + 1;
            used = slots.end;
            self.tables[index - order.start] = Table { slots, ..Table::default() };
        }
        self.arrivals.clear();
        self.arrivals.resize(used, 0.0);
        self.costs.clear();
        self.strips.clear();
    }

    /// Fills the strips of a step of the order that begins with the step `first`.
    #[inline(always)]
    fn price(&mut self, forest: &Forest, tariff: &Tariff, index: usize, first: usize) {
        let (step, grid, table) =
            (&forest.steps[index], tariff.step(), &mut self.tables[index - first]);
        let last = table.slots.len() - 1;
        let open_from = step.head + last as Time * grid;
        let slot = |start: Time| ((start - step.head) >> tariff.level) as usize;
        let listed = forest.stretches[index].iter().take_while(|own| own.first < open_from);
        let listed = listed.filter_map(|&own| {
            let first = own.first.max(step.earliest_end - own.span);
            let last = own.last.min(step.latest_end - own.span).min(open_from - 1);
            (first <= last).then(|| (Some(own), slot(first)..slot(last) + 1))
        });
        let open = (open_from + step.shortest <= step.latest_end).then_some((None, last..last + 1));
        table.strips.start = self.strips.len();
        for (stretch, slots) in listed.chain(open) {
            let (start, from) = (step.head + slots.start as Time * grid, self.costs.len());
            self.costs.resize(from + slots.len(), 0.0);
            let costs = &mut self.costs[from..];
            match stretch.map(|stretch| Holding { forest, step: index, stretch }) {
                Some(own) if tariff.is_proof => {
                    own.least_prices(tariff, start, costs, &mut self.scratch)
                }
                Some(own) => own.typical_prices(tariff, start, costs),
                None => {}
            }
            let span = stretch.map_or(step.shortest, |stretch| stretch.span);
            let arrivals = &self.arrivals[table.slots.clone()][slots.clone()];
            costs.iter_mut().zip(arrivals).for_each(|(cost, before)| *cost += before);
            if step.cost.completion > 0.0 || step.cost.has_due() {
                let (end, earliest) = ((start + span) as f64, step.earliest_end as f64);
                for (k, cost) in costs.iter_mut().enumerate() {
                    let end = end + f64::from(k as i32) * grid as f64;
                    *cost += step.cost.at(if end > earliest { end } else { earliest });
                }
            }
            let shift = step.next.map_or(0, |(next, lag)| {
                (step.head + span + lag - forest.steps[next].head) >> tariff.level
            });
            let costs = from..from + slots.len();
            self.strips.push(Strip { stretch, first_slot: slots.start, shift, costs });
        }
        table.strips.end = self.strips.len();
    }

    /// Adds to each arrival of `next` the least cost at which `step` is done by then.
    #[inline(always)]
    fn hand_on(&mut self, step: usize, next: usize) {
        let arrivals = &mut self.arrivals[self.tables[next].slots.clone()];
        let (best, last) = (&mut self.scratch, arrivals.len() - 1);
        best.clear();
        best.resize(last + 1, f64::INFINITY);
        for strip in &self.strips[self.tables[step].strips.clone()] {
            let costs = &self.costs[strip.costs.clone()];
            let (early, late) = (strip.reaching(-1), strip.reaching(last as Time));
            let to = (strip.first_slot as Time + strip.shift).clamp(0, last as Time) as usize;
            lower(&mut best[to..], &costs[early..late]);
            best[0] = best[0].min(least(&costs[..early]));
            best[last] = best[last].min(least(&costs[late..]));
        }
        let mut so_far = f64::INFINITY;
        for (arrival, &cost) in arrivals.iter_mut().zip(best.iter()) {
            so_far = smaller(cost, so_far);
            *arrival += so_far;
        }
    }

    /// The strip and slot of the cheapest start of `step` that suits the one chosen for `next`.
    #[inline(always)]
    fn choose(&mut self, step: usize, next: Option<usize>) -> (Option<usize>, usize) {
        let next = next.map(|next| &self.tables[next]);
        let latest = next.filter(|next| next.chosen + 1 < next.slots.len()).map(|next| next.chosen);
        let mut best = (f64::INFINITY, None, 0);
        for number in self.tables[step].strips.clone() {
            let strip = &self.strips[number];
            let count = latest.map_or(strip.costs.len(), |slot| strip.reaching(slot as Time));
            let cost = least(&self.costs[strip.costs.clone()][..count]);
            if cost < f64::INFINITY
                && (cost < best.0 || (cost == best.0 && strip.stretch.is_some()))
            {
                best = (cost, Some(number), count);
            }
        }
        let slot = best.1.map_or(0, |number| {
            let strip = &self.strips[number];
            let costs = &self.costs[strip.costs.clone()][..best.2];
            strip.first_slot + costs.iter().rposition(|&cost| cost == best.0).unwrap_or(0)
        });
        self.tables[step].chosen = slot;
        (best.1, slot)
    }
}

impl Strip {
    /// How many of its slots let the next step start by `slot`.
    #[inline(always)]
    fn reaching(&self, slot: Time) -> usize {
        (slot + 1 - self.shift - self.first_slot as Time).clamp(0, self.costs.len() as Time)
            as usize
    }
}

#[inline(always)]
fn least(values: &[f64]) -> f64 {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut lanes = [f64::INFINITY; 8];
    blocks.iter().for_each(|block| lower(&mut lanes, block));
    lanes.iter().chain(rest).fold(f64::INFINITY, |least, &value| smaller(value, least))
}
