//! Solves a node with little gap left outright, by dynamic programming over the windows' loads.
//!
//! On identical machines every window has the same Smith's order, so the jobs can be placed in it
//! one by one (Rothkopf, 1966). A label is dropped once the node's prices show that it cannot beat
//! the best plan. Windows side by side can share their jobs in very many ways, which branching would
//! try one at a time, and which here merge into few labels.

use rustc_hash::FxHashMap;

use super::{Node, Places, Tree};
use crate::control::Worker;
use crate::model::bit_set::members;
use crate::model::{Cost, NO_COST};
use crate::search::completion::tuning::{MOST_LABEL_LOADS, MOST_LABELS};
use crate::state::Item;

/// The load of a window that takes no more jobs.
const CLOSED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Label {
    /// On the cost of any completion; after the last job, the cost.
    bound: f64,
    /// The label before it in the trail, and the place of its last job.
    link: (u32, u8),
}

/// The labels after some job. Of those with the same loads it keeps the cheapest.
#[derive(Default)]
struct Level {
    labels: Vec<Label>,
    /// Label by label, one for each space.
    loads: Vec<u32>,
    by_hash: FxHashMap<u64, u32>,
}

impl Level {
    fn clear(&mut self) {
        self.labels.clear();
        self.loads.clear();
        self.by_hash.clear();
    }

    fn add(&mut self, label: Label, loads: &[u32]) {
        let mix = |hash: u64, &load: &u32| (hash ^ u64::from(load)).wrapping_mul(0x1_0000_01B3);
        let next = self.labels.len() as u32;
        let twin = *self.by_hash.entry(loads.iter().fold(0, mix)).or_insert(next) as usize;
        if self.loads.get(twin * loads.len()..(twin + 1) * loads.len()) != Some(loads) {
            self.labels.push(label);
            self.loads.extend_from_slice(loads);
        } else if label.bound < self.labels[twin].bound {
            self.labels[twin] = label;
        }
    }
}

/// For one space, the most that it can earn by taking at least one more job: a row over the loads
/// for each job that it allows, last first, after one for no job.
struct Prospects {
    profits: Vec<f64>,
    width: usize,
}

impl Prospects {
    fn new(tree: &Tree, node: &Node, space: usize) -> Self {
        let width = tree.grid.down(tree.spaces[space].capacity) + 1;
        let mut profits = vec![f64::NEG_INFINITY; width];
        for entry in tree.candidates(node, space).rev() {
            let last = profits.len() - width;
            profits.extend_from_within(last..);
            let (after, row) = profits[last..].split_at_mut(width);
            for ((best, onward), end) in
                row.iter_mut().zip(&after[entry.size..]).zip(entry.size as u32..)
            {
                let onward = if *onward > 0.0 { *onward } else { 0.0 };
                let taken = entry.profit - entry.slope * f64::from(end) + onward;
                *best = if taken > *best { taken } else { *best };
            }
        }
        Self { profits, width }
    }

    /// With `passed` more of its jobs decided.
    #[inline]
    fn at(&self, passed: usize, load: u32) -> f64 {
        let row = &self.profits[self.profits.len() - (passed + 1) * self.width..][..self.width];
        row.get(load as usize).copied().unwrap_or(f64::NEG_INFINITY)
    }

    fn pass_job(&mut self) {
        self.profits.truncate(self.profits.len() - self.width);
    }
}

impl Tree {
    /// A bound on the node's plans that beat the best, and an offer of the plan that meets it.
    /// `None` if it would take too many labels.
    pub(super) fn label(&self, worker: &mut Worker, node: &Node) -> Option<Cost> {
        let (instance, spaces) = (worker.instance, self.spaces.len());
        let mut prospects: Vec<_> =
            (0..spaces).map(|space| Prospects::new(self, node, space)).collect();
        worker.spend(prospects.iter().map(|own| own.profits.len() / 2).sum());
        let mut items: Vec<_> =
            (0..node.prices.len()).map(|job| Item::new(instance, job, 0)).collect();
        items.sort_by_key(|item| item.key);
        let paid: f64 = items.iter().map(|item| self.paid(item, node)).sum();
        let bound = paid - prospects.iter().map(|own| own.at(0, 0).max(0.0)).sum::<f64>();
        let limit = (worker.best() - instance.cost_step) as f64 + self.rounding_error(worker, node);
        let most = (MOST_LABELS.0 * worker.budget()).min(MOST_LABELS.1) as usize;

        let (mut level, mut next, mut trail) = (Level::default(), Level::default(), Vec::new());
        level.add(Label { bound, link: (0, 0) }, &vec![0; spaces]);
        for item in &items {
            next.clear();
            let step = Extension { tree: self, node, prospects: &prospects, item, limit };
            let first = trail.len() as u32;
            trail.extend(level.labels.iter().map(|label| label.link));
            let room = most.saturating_sub(trail.len()).min(MOST_LABEL_LOADS / spaces.max(1));
            step.extend(worker, &level, first, &mut next, room)?;
            let places = node.allowed[item.job as usize];
            members(places)
                .filter(|&place| place < spaces)
                .for_each(|space| prospects[space].pass_job());
            std::mem::swap(&mut level, &mut next);
        }
        let Some(best) = level.labels.iter().min_by(|a, b| a.bound.total_cmp(&b.bound)) else {
            return Some(NO_COST);
        };
        let (mut places, mut link): (Vec<Places>, _) = (vec![0; items.len()], best.link);
        for item in items.iter().rev() {
            places[item.job as usize] = 1 << link.1;
            link = trail[link.0 as usize];
        }
        self.offer(worker, &places);
        Some((best.bound - self.rounding_error(worker, node)).ceil() as Cost)
    }

    /// What the job adds to the node's bound: its price, unless it is cheaper beyond the horizon.
    fn paid(&self, item: &Item, node: &Node) -> f64 {
        let may_wait = node.allowed[item.job as usize] >> self.spaces.len() == 1;
        let price = node.prices[item.job as usize];
        if may_wait { price.min(item.weight as f64 * self.horizon as f64) } else { price }
    }

    /// More than a label's bound can be off. Each job adds a few terms for each space to it, and
    /// each of those is a sum over jobs.
    fn rounding_error(&self, worker: &Worker, node: &Node) -> f64 {
        let (jobs, places) = (node.prices.len() as f64, (self.spaces.len() + 1) as f64);
        let magnitude = node.prices.iter().sum::<f64>() + worker.best() as f64;
        16.0 * (jobs + places).powi(2) * places * magnitude * f64::EPSILON
    }
}

/// Places one job.
struct Extension<'a> {
    tree: &'a Tree,
    node: &'a Node,
    prospects: &'a [Prospects],
    item: &'a Item,
    /// The highest bound of a label that is worth keeping.
    limit: f64,
}

impl Extension<'_> {
    /// `first` is the number of the level's first label in the trail. `None` if `next` gets more
    /// labels than `room`, or if the run ends.
    fn extend(
        &self,
        worker: &mut Worker,
        level: &Level,
        first: u32,
        next: &mut Level,
        room: usize,
    ) -> Option<()> {
        let Self { tree, node, prospects, item, limit } = *self;
        let (count, places) = (tree.spaces.len(), node.allowed[item.job as usize]);
        let spaces = members(places & !(1 << count));
        let (size, paid) = (tree.grid.down(item.size) as u32, tree.paid(item, node));
        let mut after = vec![0; count];
        for ((label, loads), parent) in
            level.labels.iter().zip(level.loads.chunks(count)).zip(first..)
        {
            let onward = |space: usize, load: u32| prospects[space].at(1, load).max(0.0);
            let forgone = |space: usize| {
                prospects[space].at(0, loads[space]).max(0.0) - onward(space, loads[space])
            };
            let unplaced = label.bound - paid + spaces.clone().map(forgone).sum::<f64>();
            let mut add = |place: usize, load: u32, bound: f64| {
                if bound > limit {
                    return;
                }
                after.copy_from_slice(loads);
                for space in spaces.clone() {
                    let load = if space == place { load } else { loads[space] };
                    let is_open = bound - prospects[space].at(1, load) <= limit;
                    after[space] = if is_open { load } else { CLOSED };
                }
                next.add(Label { bound, link: (parent, place as u8) }, &after);
            };
            for space in spaces.clone() {
                let load = loads[space].saturating_add(size);
                if (load as usize) < prospects[space].width {
                    let end = tree.spaces[space].start + Cost::from(load) * tree.grid.step;
                    let lost = onward(space, loads[space]) - onward(space, load);
                    add(space, load, unplaced + item.weight as f64 * end as f64 + lost);
                }
            }
            if places >> count == 1 {
                add(count, 0, unplaced + item.weight as f64 * tree.horizon as f64);
            }
            let work = 60 + count + 10 * places.count_ones() as usize;
            // Past its slice it goes on, as nothing could be kept.
            let must_stop = !worker.spend(work) && parent % 256 == 0 && worker.stop().is_some();
            if must_stop || next.labels.len() > room {
                return None;
            }
        }
        Some(())
    }
}
