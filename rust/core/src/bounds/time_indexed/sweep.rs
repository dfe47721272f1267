//! The vectorised kernel: the most profitable path through one machine's time, found from the end.
//!
//! A job earns its price less its cost. It starts as soon as the one before and the changeover
//! allow, or at its release, or in a later window. Jobs shorter than a vector make its lanes depend
//! on each other, so such a vector is repeated until it settles.

use pulp::{Arch, Simd, WithSimd};

use super::network::{Block, Ending, Group, Network, part};
use super::tables::{Row, Tables};
use super::timeline::Timeline;
use crate::bounds::common::simd::{LANES, Lanes, Real};

/// Fills `tables`, which are laid out for `network`. `profits_to_go` receives, family by family,
/// the best profit from each cell on.
pub fn sweep<T: Real>(
    timeline: &Timeline,
    network: &Network,
    tables: &mut Tables<T>,
    profits_to_go: Option<&mut [T]>,
) {
    Arch::new().dispatch(NetworkKernel { timeline, network, tables, profits_to_go });
}

struct NetworkKernel<'a, T> {
    timeline: &'a Timeline,
    network: &'a Network,
    tables: &'a mut Tables<T>,
    profits_to_go: Option<&'a mut [T]>,
}

/// One vector of a block's cells.
#[derive(Clone, Copy)]
struct Span<'a, T: Real, S: Simd> {
    simd: S,
    groups: &'a [Group],
    block: usize,
    window: usize,
    opens: usize,
    closes: usize,
    first: usize,
    /// How far into the block that is.
    shift: usize,
    cells: Lanes<T, S>,
    none: Lanes<T, S>,
}

impl<T: Real, S: Simd> Span<'_, T, S> {
    #[inline(always)]
    fn all(&self, value: T) -> Lanes<T, S> {
        Lanes::splat(self.simd, value)
    }

    /// `values` in the cells before `end`.
    #[inline(always)]
    fn before(&self, end: usize, values: Lanes<T, S>) -> Lanes<T, S> {
        self.cells.if_below(self.all(T::count(end)), values, self.none)
    }
}

impl<T: Real> WithSimd for NetworkKernel<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (network, width) = (self.network, T::width::<S>());
        for (number, block) in network.blocks.iter().enumerate().rev() {
            let (window, groups) = (block.window, &network.groups[block.groups.clone()]);
            let (opens, closes) = (self.timeline.edges[window], self.timeline.edges[window + 1]);
            if block.first + LANES > closes {
                self.tables.close_window(window, closes);
            }
            for &(task, change) in &self.tables.tolls.price_changes[number] {
                self.tables.rows[task].price = self.tables.rows[task].price + change;
            }
            for vector in (0..LANES / width).rev() {
                let (shift, first) = (vector * width, block.first + vector * width);
                let cells = Lanes::splat(simd, T::count(first)) + Lanes::load(simd, &T::RAMP, 0);
                let none = Lanes::splat(simd, T::neg_infinity());
                let span = Span {
                    simd,
                    groups,
                    block: number,
                    window,
                    opens,
                    closes,
                    first,
                    shift,
                    cells,
                    none,
                };
                self.settle(&span, (width - 1) / block.shortest);
                self.end_all_tasks(&span, block);
            }
            self.await_released(groups);
        }
    }
}

impl<T: Real> NetworkKernel<'_, T> {
    /// Finds the profit of every start in the span, in at most `repeats` rounds over the short tasks.
    #[inline(always)]
    fn settle<S: Simd>(&mut self, span: &Span<T, S>, mut repeats: usize) {
        // With one family, no task's profit depends on the entries.
        let changes_over = self.timeline.families.len() > 2 || !self.timeline.families[0].batches;
        if changes_over {
            self.enter_families(span);
        }
        while repeats > 0 && self.end_short_tasks(span, changes_over) {
            repeats -= 1;
        }
        if !changes_over {
            self.enter_families(span);
        }
    }

    #[inline(always)]
    fn at_release(&self, task: u32) -> (usize, T) {
        let release = self.timeline.tasks[task as usize].release;
        (release, self.tables.profits[self.tables.rows[task as usize].starting_at(release)])
    }

    #[inline(always)]
    fn await_released(&mut self, groups: &[Group]) {
        for group in groups {
            for &task in part(&self.network.released, &group.released) {
                let best = self.tables.awaited[group.family].max(self.at_release(task).1);
                self.tables.awaited[group.family] = best;
            }
        }
    }

    /// The best profit of waiting for a job of the group's family that is not yet released.
    #[inline(always)]
    fn waiting<S: Simd>(&self, span: &Span<T, S>, group: &Group) -> Lanes<T, S> {
        let mut best = span.all(self.tables.awaited[group.family]);
        for &task in part(&self.network.released, &group.released) {
            let (release, profit) = self.at_release(task);
            best = best.max(span.before(release, span.all(profit)));
        }
        best
    }

    #[inline(always)]
    fn enter_families<S: Simd>(&mut self, span: &Span<T, S>) {
        let mut groups = span.groups;
        for family in 0..self.timeline.families.len() - 1 {
            if let Some(group) = take_group(&mut groups, family) {
                self.enter(span, group);
            } else {
                let at = self.tables.entry_at(family, span.window, span.first);
                let earned = self.tables.tolls.earned_on_entry(span.block, family);
                span.all(self.tables.awaited[family] + earned).store(&mut self.tables.entries, at);
            }
        }
    }

    /// Finds the best profit of starting any job of the group's family.
    #[inline(always)]
    fn enter<S: Simd>(&mut self, span: &Span<T, S>, group: &Group) {
        // Two running maxima in turn do not wait for each other.
        let (mut best, mut other) = (span.none, self.waiting(span, group));
        let profits = &self.tables.profits[span.shift..];
        for &place in part(&self.network.starting, &group.starting) {
            (best, other) = (other, best.max(Lanes::load(span.simd, profits, place as usize)));
        }
        let too_late = span.closes + usize::from(self.timeline.starts_at_edges);
        let at = self.tables.entry_at(group.family, span.window, span.first);
        let earned = span.all(self.tables.tolls.earned_on_entry(span.block, group.family));
        span.before(too_late, best.max(other) + earned).store(&mut self.tables.entries, at);
    }

    /// The best profit of ending the path, of waiting for the next window, or of a changeover.
    #[inline(always)]
    fn leaving<S: Simd>(&self, span: &Span<T, S>, family: usize) -> Lanes<T, S> {
        let tables = &*self.tables;
        let first_finish = span.all(T::count(self.timeline.first_finish));
        let finish = span.cells.if_below(first_finish, span.none, span.all(T::zero()));
        let staying = finish.max(span.all(tables.opening(span.window + 1, family)));
        let (mut best, mut other) = (span.none, span.none);
        let entries = &tables.entries[tables.entry_at(0, span.window, span.first)..];
        let room = (span.closes + 1 - span.first) as u32;
        for arc in tables.arcs_from(family) {
            let entry = Lanes::load(span.simd, entries, (arc.row + arc.size.min(room)) as usize);
            (best, other) = (other, best.max(entry - span.all(arc.cost)));
        }
        staying.max(best.max(other) - span.all(tables.tolls.paid_on_leaving(span.block, family)))
    }

    /// Returns whether any profit changed.
    #[inline(always)]
    fn end_short_tasks<S: Simd>(&mut self, span: &Span<T, S>, changes_over: bool) -> bool {
        let mut changed = false;
        for group in span.groups {
            if !group.short.is_empty()
                && self.end_tasks::<S, true>(span, group, self.leaving(span, group.family))
            {
                changed = true;
                if changes_over {
                    self.enter(span, group);
                }
            }
        }
        changed
    }

    #[inline(always)]
    fn end_all_tasks<S: Simd>(&mut self, span: &Span<T, S>, block: &Block) {
        let for_all = block.first <= span.opens || self.profits_to_go.is_some();
        let mut groups = span.groups;
        for family in 0..self.timeline.families.len() {
            let group = take_group(&mut groups, family).filter(|group| !group.ending.is_empty());
            if !for_all && group.is_none() {
                continue;
            }
            let leaving = self.leaving(span, family);
            if let Some(group) = group {
                self.end_tasks::<S, false>(span, group, leaving);
            }
            if for_all {
                self.record_profit_to_go(span, family, leaving);
            }
        }
    }

    #[inline(always)]
    fn record_profit_to_go<S: Simd>(
        &mut self,
        span: &Span<T, S>,
        family: usize,
        mut best: Lanes<T, S>,
    ) {
        if self.timeline.families[family].batches {
            let at = self.tables.entry_at(family, span.window, span.first);
            let earned = span.all(self.tables.tolls.earned_on_entry(span.block, family));
            best = best.max(Lanes::load(span.simd, &self.tables.entries, at) - earned);
        }
        if (span.first..span.first + T::width::<S>()).contains(&span.opens) {
            let mut values = [T::zero(); LANES];
            best.store(&mut values, 0);
            self.tables.set_opening(span.window, family, values[span.opens - span.first]);
        }
        if let Some(profits) = &mut self.profits_to_go {
            let owed = span.all(self.tables.tolls.paid_on_leaving(span.block, family));
            (best + owed).store(profits, family * self.timeline.times.len() + span.first);
        }
    }

    /// Fills in the profit of each task of the group that ends here, or of each short one.
    #[inline(always)]
    fn end_tasks<S: Simd, const SHORT: bool>(
        &mut self,
        span: &Span<T, S>,
        group: &Group,
        mut best: Lanes<T, S>,
    ) -> bool {
        if self.timeline.families[group.family].batches {
            best = best.max(self.waiting(span, group));
        }
        let starting = part(&self.network.starting, &group.starting);
        let endings = part(&self.network.ending, if SHORT { &group.short } else { &group.ending });
        let times = Lanes::load(span.simd, &self.tables.times, span.first);
        let (rows, profits) = (&self.tables.rows[..], &mut self.tables.profits[..]);
        let (opens, earliest) = (span.all(T::count(span.opens)), span.first.max(span.opens));
        let (mut second, mut seen, mut changed) = (best, 0, false);
        for &Ending { task, followers } in endings {
            for &place in &starting[seen..followers as usize] {
                let profit = Lanes::load(span.simd, profits, place as usize + span.shift);
                (best, second) = (best.max(profit), second.max(best.min(profit)));
            }
            seen = followers as usize;
            let (row, mut after) = (&rows[task as usize], best);
            if followers > 0 && row.may_start_by(earliest) {
                // No job follows itself.
                let own = Lanes::load(span.simd, profits, row.starting_at(span.first));
                after = own.if_below(best, best, second);
            }
            let profit = where_it_may_end(span, row, opens, after + earned(span, row, times));
            let at = row.ending_at(span.first);
            changed |= SHORT && profit.differs_from(Lanes::load(span.simd, profits, at));
            profit.store(profits, at);
        }
        changed
    }
}

/// The first of `groups`, if it is that of `family`.
#[inline(always)]
fn take_group<'a>(groups: &mut &'a [Group], family: usize) -> Option<&'a Group> {
    let (group, rest) = groups.split_first().filter(|split| split.0.family == family)?;
    *groups = rest;
    Some(group)
}

/// The task's price less its cost, if it ends at `times`.
#[inline(always)]
fn earned<T: Real, S: Simd>(span: &Span<T, S>, row: &Row<T>, times: Lanes<T, S>) -> Lanes<T, S> {
    let (zero, overdue) = (span.all(T::zero()), times - span.all(row.due));
    let penalty =
        zero.if_below(overdue, span.all(row.tardiness) * overdue + span.all(row.late), zero);
    span.all(row.price) - (span.all(row.completion) * times + penalty)
}

#[inline(always)]
fn where_it_may_end<T: Real, S: Simd>(
    span: &Span<T, S>,
    row: &Row<T>,
    opens: Lanes<T, S>,
    profit: Lanes<T, S>,
) -> Lanes<T, S> {
    let first_end = span.all(row.first_end).max(opens + span.all(row.unbroken));
    let profit = span.cells.if_below(first_end, span.none, profit);
    span.all(row.last_end).if_below(span.cells, span.none, profit)
}
