//! The disjunctive graph of a job shop, with each job's head and tail. After a move, the topological
//! order is mended locally, and heads and tails are computed again only from the change onwards
//! (Nowicki and Smutnicki, 2005).

use super::network::{NO_TAIL, Network};
use super::sink_tails::SinkTails;
use crate::model::Time;

#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    /// The head plus the duration.
    pub end: Time,
    /// From the job's start on.
    pub tail: Time,
    pub duration: Time,
    /// On its machine; the number of jobs if there is none.
    pub previous: u32,
    pub next: u32,
}

#[derive(Clone)]
pub struct Graph<'a> {
    pub network: &'a Network<'a>,
    /// One for each job, and a last one that stands for none.
    pub nodes: Vec<Node>,
    pub machines: Vec<u32>,
    pub sequences: Vec<Vec<u32>>,
    /// For each job, its index in its machine's sequence.
    pub indices: Vec<u32>,
    /// A topological order, and each job's rank in it.
    pub order: Vec<u32>,
    pub ranks: Vec<u32>,
    /// The longest path, or the sum of the sinks' costs.
    pub length: Time,
    pub sink_tails: SinkTails,
    is_moved: Vec<bool>,
    moved: Vec<u32>,
}

impl<'a> Graph<'a> {
    /// `order` holds every job, each after those that it is linked to.
    pub fn new(network: &'a Network, order: Vec<u32>, machines: Vec<u32>) -> Self {
        let (instance, jobs) = (network.shop.instance, order.len());
        let none =
            Node { end: 0, tail: NO_TAIL, duration: 0, previous: jobs as u32, next: jobs as u32 };
        let mut graph = Self {
            network,
            nodes: vec![none; jobs + 1],
            machines,
            sequences: vec![Vec::new(); instance.machine_count()],
            indices: vec![0; jobs],
            order,
            ranks: vec![0; jobs + 1],
            length: 0,
            sink_tails: SinkTails::new(network),
            is_moved: vec![false; jobs + 1],
            moved: Vec::new(),
        };
        for rank in 0..jobs {
            let (job, machine) =
                (graph.order[rank], graph.machines[graph.order[rank] as usize] as usize);
            graph.ranks[job as usize] = rank as u32;
            graph.nodes[job as usize].duration = instance.duration(job as usize, machine);
            graph.insert(job, machine, graph.sequences[machine].len());
        }
        graph.time(0, jobs - 1);
        graph
    }

    pub fn none(&self) -> u32 {
        self.order.len() as u32
    }

    #[inline]
    pub fn node(&self, job: u32) -> &Node {
        &self.nodes[job as usize]
    }

    #[inline]
    pub fn head(&self, job: u32) -> Time {
        self.node(job).end - self.node(job).duration
    }

    /// The job's head by its release and links alone.
    #[inline]
    pub fn linked_head(&self, job: u32) -> Time {
        let side = &self.network.before[job as usize];
        let head = side.floor.max(self.node(side.job).end + side.lag);
        if !side.has_more {
            return head;
        }
        let links = self.network.shop.routing.before[job as usize].iter();
        links.fold(head, |head, link| head.max(self.node(link.job).end + link.lag))
    }

    /// The longest path from the job's end by its due date and links alone.
    #[inline]
    pub fn linked_tail(&self, job: u32) -> Time {
        let side = &self.network.after[job as usize];
        let tail = side.floor.max(self.node(side.job).tail + side.lag);
        if !side.has_more {
            return tail;
        }
        let links = self.network.shop.routing.after[job as usize].iter();
        links.fold(tail, |tail, link| tail.max(self.node(link.job).tail + link.lag))
    }

    /// The jobs at which a longest path ends, or that add to the sum.
    pub fn critical_sinks(&self) -> impl Iterator<Item = u32> + '_ {
        let Network { sinks, summed, .. } = self.network;
        let is_critical = |&(place, &job): &(usize, &u32)| match summed.get(place) {
            Some(sink) => sink.cost(self.node(job).end) > 0,
            None => self.length_at(job) == self.length,
        };
        sinks.iter().enumerate().filter(is_critical).map(|sink| *sink.1)
    }

    fn length_at(&self, sink: u32) -> Time {
        self.node(sink).end + self.network.after[sink as usize].floor
    }

    /// True if no path can lead from `from` to `to`.
    #[inline]
    fn cannot_reach(&self, from: u32, to: u32) -> bool {
        let (first, last) = (self.node(from), self.node(to));
        from != to
            && (last.end - last.duration < first.end || last.tail > first.tail - first.duration)
    }

    /// Whether `job` can surely come right after `other` on a machine without closing a cycle.
    #[inline]
    pub fn may_follow(&self, job: u32, other: u32) -> bool {
        let mut links = self.network.shop.routing.after[job as usize].iter();
        other == self.none() || links.all(|link| self.cannot_reach(link.job, other))
    }

    #[inline]
    pub fn may_precede(&self, job: u32, other: u32) -> bool {
        let mut links = self.network.shop.routing.before[job as usize].iter();
        other == self.none() || links.all(|link| self.cannot_reach(other, link.job))
    }

    /// Makes `job` the one at `index` on `machine`. That must not close a cycle.
    /// Returns the number of nodes that were timed.
    pub fn apply(&mut self, job: u32, machine: usize, index: usize, duration: Time) -> usize {
        let old = self.nodes[job as usize];
        self.remove(job);
        self.insert(job, machine, index);
        (self.machines[job as usize], self.nodes[job as usize].duration) =
            (machine as u32, duration);
        let Node { previous, next, .. } = self.nodes[job as usize];
        let (none, rank) = (self.none(), self.ranks[job as usize] as usize);
        if previous != none && self.ranks[previous as usize] as usize > rank {
            self.drag::<true>(rank, self.ranks[previous as usize] as usize);
        } else if next != none && (self.ranks[next as usize] as usize) < rank {
            self.drag::<false>(rank, self.ranks[next as usize] as usize);
        }
        let ranks = |other: u32| {
            let other = if other == none { job } else { other };
            [job, other].map(|job| self.ranks[job as usize] as usize)
        };
        let ([own, after], [_, before]) = (ranks(old.next), ranks(old.previous));
        let (first, last) = (own.min(after), own.max(before));
        self.time(first, last);
        debug_assert!(self.is_timed());
        self.order.len() - first + last * (1 + self.sink_tails.width() / 2)
    }

    fn remove(&mut self, job: u32) {
        let Node { previous, next, .. } = self.nodes[job as usize];
        (self.nodes[previous as usize].next, self.nodes[next as usize].previous) = (next, previous);
        let (sequence, index) = (
            &mut self.sequences[self.machines[job as usize] as usize],
            self.indices[job as usize] as usize,
        );
        sequence.remove(index);
        sequence[index..].iter().for_each(|&later| self.indices[later as usize] -= 1);
    }

    fn insert(&mut self, job: u32, machine: usize, index: usize) {
        let (none, sequence) = (self.none(), &mut self.sequences[machine]);
        let at = |index: usize| sequence.get(index).copied().unwrap_or(none);
        let (previous, next) = (at(index.wrapping_sub(1)), at(index));
        sequence[index..].iter().for_each(|&later| self.indices[later as usize] += 1);
        sequence.insert(index, job);
        self.indices[job as usize] = index as u32;
        (self.nodes[previous as usize].next, self.nodes[next as usize].previous) = (job, job);
        (self.nodes[job as usize].previous, self.nodes[job as usize].next) = (previous, next);
    }

    /// Moves the job at rank `from` past that at `to`, with all between that depend on it (if `LATER`)
    /// or that it depends on.
    fn drag<const LATER: bool>(&mut self, from: usize, to: usize) {
        let routing = self.network.shop.routing;
        let (sides, links) = if LATER {
            (&self.network.before, &routing.before)
        } else {
            (&self.network.after, &routing.after)
        };
        let rank = |step: usize| if LATER { from + step } else { from - step };
        let mut kept = 0;
        for step in 0..=from.abs_diff(to) {
            let job = self.order[rank(step)];
            let (node, side) = (&self.nodes[job as usize], &sides[job as usize]);
            let is_moved = |job: u32| self.is_moved[job as usize];
            if step == 0
                || is_moved(side.job) | is_moved(if LATER { node.previous } else { node.next })
                || (side.has_more && links[job as usize].iter().any(|link| is_moved(link.job)))
            {
                self.is_moved[job as usize] = true;
                self.moved.push(job);
            } else {
                (self.order[rank(kept)], self.ranks[job as usize]) = (job, rank(kept) as u32);
                kept += 1;
            }
        }
        for (job, step) in self.moved.drain(..).zip(kept..) {
            self.is_moved[job as usize] = false;
            (self.order[rank(step)], self.ranks[job as usize]) = (job, rank(step) as u32);
        }
    }

    /// Heads from rank `first` up, and tails from rank `last` down.
    fn time(&mut self, first: usize, last: usize) {
        for rank in first..self.order.len() {
            let job = self.order[rank];
            let head = self.linked_head(job).max(self.node(self.node(job).previous).end);
            self.nodes[job as usize].end = head + self.node(job).duration;
        }
        for rank in (0..=last).rev() {
            let job = self.order[rank];
            let tail = self.linked_tail(job).max(self.node(self.node(job).next).tail);
            self.nodes[job as usize].tail = tail + self.node(job).duration;
        }
        let Network { sinks, summed, .. } = self.network;
        self.length = if summed.is_empty() {
            sinks.iter().map(|&sink| self.length_at(sink)).fold(NO_TAIL, Time::max)
        } else {
            self.sink_tails.update(self.network, &self.nodes, &self.order[..=last]);
            summed
                .iter()
                .map(|sink| sink.cost(self.node(sink.job).end))
                .fold(0, Time::saturating_add)
        };
    }

    fn is_timed(&self) -> bool {
        let fresh = Self::new(self.network, self.order.clone(), self.machines.clone());
        let times = |node: &Node| (node.end, node.tail);
        let follows_links = |&job: &u32| {
            let mut links = self.network.shop.routing.before[job as usize].iter();
            links.all(|link| self.ranks[link.job as usize] < self.ranks[job as usize])
        };
        fresh.sequences == self.sequences
            && self.order.iter().all(follows_links)
            && fresh.nodes.iter().map(times).eq(self.nodes.iter().map(times))
    }
}
