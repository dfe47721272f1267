//! Closes the gap that prices leave with few jobs and windows, by best-first branch and bound.
//!
//! A node allows each job some of the windows, and has the Lagrangian bound for those. A job that
//! the subgradient steps kept moving about has its windows split in two. On identical machines,
//! labelling finishes the nodes with little gap left, often the root already.

mod labelling;
mod node_bound;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tuning::{LABELLING_GAP, MOST_NODES, MOST_TREE_CELLS, MOST_TREE_JOBS};
use crate::bounds::{Entry, Grid, Knapsack};
use crate::control::Worker;
use crate::model::bit_set::members;
use crate::model::{Cost, Instance, NO_COST, Time};
use crate::state::{Item, Packing, Space};

/// One bit for each space, and after them one for ending beyond the horizon.
type Places = u64;

#[derive(Clone, Default)]
struct Node {
    allowed: Vec<Places>,
    prices: Vec<f64>,
}

pub struct Tree {
    spaces: Vec<Space>,
    /// For each space, the jobs that it admits, in Smith's order.
    items: Vec<Vec<Item>>,
    grid: Grid,
    horizon: Time,
    nodes: Vec<Node>,
    open: BinaryHeap<Reverse<(Cost, usize)>>,
    /// The least bound of the nodes that could be neither pruned nor split.
    unresolved: Cost,
    knapsack: Knapsack<f64>,
    entries: Vec<Entry<f64>>,
    /// For each job, the places that took it at the last prices.
    chosen: Vec<Places>,
    /// Labelling is tried on nodes with less gap than this, which follows where it succeeds.
    labelling_gap: f64,
}

impl Tree {
    /// `spaces` must be every window up to `horizon`. `None` if the instance is too large.
    pub fn new(instance: &Instance, spaces: Vec<Space>, horizon: Time) -> Option<Self> {
        let jobs = instance.job_count();
        if jobs > MOST_TREE_JOBS || spaces.len() >= Places::BITS as usize {
            return None;
        }
        let grid = Grid::exact(instance);
        let loads: f64 = spaces.iter().map(|space| grid.down(space.capacity) as f64).sum();
        let admitted = |space: &Space| {
            let jobs = (0..jobs).filter(|&job| space.admits(instance, job));
            let mut items: Vec<_> =
                jobs.map(|job| Item::new(instance, job, space.machine)).collect();
            items.sort_by_key(|item| item.key);
            items
        };
        (loads * jobs as f64 <= MOST_TREE_CELLS).then(|| Self {
            items: spaces.iter().map(admitted).collect(),
            spaces,
            grid,
            horizon,
            nodes: Vec::new(),
            open: BinaryHeap::new(),
            unresolved: NO_COST,
            knapsack: Knapsack::default(),
            entries: Vec::new(),
            chosen: vec![0; jobs],
            labelling_gap: if instance.same_durations() { f64::INFINITY } else { 0.0 },
        })
    }

    /// False once there is no node left, or no memory for more.
    pub fn can_grow(&self) -> bool {
        self.nodes.is_empty() || (!self.open.is_empty() && self.nodes.len() < MOST_NODES)
    }

    /// Branches until the worker's slice ends. The first call starts from `prices`.
    pub fn grow(&mut self, worker: &mut Worker, prices: &[f64]) {
        if self.nodes.is_empty() {
            let mut allowed = vec![1 << self.spaces.len(); prices.len()];
            for (space, items) in self.items.iter().enumerate() {
                items.iter().for_each(|item| allowed[item.job as usize] |= 1 << space);
            }
            self.add(worker.bound(), Node { allowed, prices: prices.to_vec() });
        }
        while self.can_grow() && worker.poll() {
            let Some(Reverse((bound, index))) = self.open.pop() else { break };
            let node = std::mem::take(&mut self.nodes[index]);
            self.expand(worker, node, bound);
            let least_open = self.open.peek().map_or(NO_COST, |top| top.0.0);
            worker.prove(least_open.min(self.unresolved).min(worker.best()));
        }
    }

    fn add(&mut self, bound: Cost, node: Node) {
        self.open.push(Reverse((bound, self.nodes.len())));
        self.nodes.push(node);
    }

    fn expand(&mut self, worker: &mut Worker, mut node: Node, inherited: Cost) {
        let (value, shares) = self.ascend(worker, &mut node);
        let bound = inherited.max(self.safe(value, &node.prices));
        if is_pruned(worker, bound) {
            return;
        }
        self.rule_out_by_reduced_cost(worker, &mut node, value);
        if node.allowed.contains(&0) {
            return;
        }
        let bound = bound.max(self.label_if_promising(worker, &node, value));
        if is_pruned(worker, bound) {
            return;
        }
        let Some((job, first_half)) = self.branching(worker.instance, &node, &shares) else {
            self.offer(worker, &node.allowed);
            // Each job has one place. The prices may not show that it overfills some window.
            if !self.overfills(&node.allowed) {
                self.unresolved = self.unresolved.min(bound.max(self.smith_cost(worker, &node)));
            }
            return;
        };
        for half in [first_half, !first_half] {
            let mut child = node.clone();
            child.allowed[job] &= half;
            self.add(bound, child);
        }
    }

    /// The bound that labelling gives, or 0.
    fn label_if_promising(&mut self, worker: &mut Worker, node: &Node, value: f64) -> Cost {
        let gap = (worker.best() as f64 - value).max(1.0);
        if gap >= self.labelling_gap {
            return 0;
        }
        let bound = self.label(worker, node);
        self.labelling_gap = match bound {
            Some(_) => self.labelling_gap * LABELLING_GAP.0,
            None => gap * LABELLING_GAP.1,
        };
        bound.unwrap_or(0)
    }

    /// A job and the earlier half of its places.
    fn branching(
        &self,
        instance: &Instance,
        node: &Node,
        shares: &[f32],
    ) -> Option<(usize, Places)> {
        let of_jobs = shares.chunks(self.spaces.len() + 1).zip(&node.allowed).enumerate();
        let cuts = of_jobs.flat_map(|(job, (shares, &allowed))| {
            let halves = members(allowed).map(|place| (2 << place) - 1);
            halves.take(allowed.count_ones() as usize - 1).map(move |half: Places| {
                (self.promise(instance, job, shares, [allowed & half, allowed & !half]), job, half)
            })
        });
        cuts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, job, half)| (job, half))
    }

    /// A cut is worth most if the job uses both halves, they lie far apart in time, and it takes up
    /// much of its windows. Cuts between windows that run side by side hardly raise the bound.
    fn promise(&self, instance: &Instance, job: usize, shares: &[f32], halves: [Places; 2]) -> f32 {
        let sum = |places: Places, value: &dyn Fn(Option<&Space>) -> f32| {
            members(places).map(|at| shares[at] * value(self.spaces.get(at))).sum::<f32>()
        };
        let start = |space: Option<&Space>| space.map_or(self.horizon, |own| own.start) as f32;
        let taken = |space: Option<&Space>| {
            space.map_or(0.0, |own| {
                instance.duration(job, own.machine) as f32 / own.capacity.max(1) as f32
            })
        };
        let [early, late] = halves.map(|half| sum(half, &|_| 1.0) + 1e-3);
        let distance = sum(halves[1], &start) / late - sum(halves[0], &start) / early;
        let bulk = sum(halves[0] | halves[1], &taken) / (early + late);
        (early.min(late) + 1.0) * (distance.max(0.0) + self.grid.step as f32) * bulk
    }

    fn packing(&self, places: &[Places]) -> Packing {
        let mut packing = Packing::empty(&self.spaces);
        for (space, (bin, items)) in packing.bins.iter_mut().zip(&self.items).enumerate() {
            bin.fill(items.iter().copied().filter(|item| places[item.job as usize] == 1 << space));
        }
        packing
    }

    fn overfills(&self, places: &[Places]) -> bool {
        self.packing(places).bins.iter().any(|bin| bin.room() < 0)
    }

    fn smith_cost(&self, worker: &Worker, node: &Node) -> Cost {
        let beyond = worker.instance.jobs.iter().zip(&node.allowed);
        let beyond = beyond.filter(|(_, places)| **places == 1 << self.spaces.len());
        self.packing(&node.allowed).cost()
            + beyond.map(|(job, _)| job.weight * self.horizon).sum::<Cost>()
    }

    fn offer(&self, worker: &mut Worker, places: &[Places]) {
        worker.offer(self.packing(places).plan(worker.instance));
    }
}

fn is_pruned(worker: &Worker, bound: Cost) -> bool {
    bound > worker.best() - worker.instance.cost_step
}
