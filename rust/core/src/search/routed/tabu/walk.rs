//! Tabu search on one critical path at a time. Within its blocks it uses the N7 moves of Zhang and
//! others (2007), judged by the estimate of Balas and Vazacopoulos (1998); a critical job may also go to
//! its best place on another machine (Mastrolilli and Gambardella, 2000). It is tabu to restore the
//! order of two jobs, or to return to a machine.

use crate::control::{Random, Worker};
use crate::model::{NEVER, Time};
use crate::search::routed::tuning;
use crate::state::routed::{Choice, Graph};

/// Tabu pairs are hashed into so many slots.
const SLOTS: usize = 1 << 13;
/// Estimated nanoseconds for a step as such, for timing a node, and for each job in an estimate.
const WORK_PER_STEP: usize = 500;
const WORK_PER_NODE: f64 = 3.0;
const WORK_PER_ESTIMATE: usize = 8;

#[derive(Clone, Copy)]
struct Move {
    job: u32,
    machine: u32,
    index: usize,
    duration: Time,
}

/// Keeps the least of what it is shown, ties at random.
struct Least {
    value: Time,
    ties: usize,
    item: Option<Move>,
}

impl Least {
    const NONE: Self = Self { value: NEVER, ties: 0, item: None };

    #[inline]
    fn show(&mut self, value: Time, item: Move, random: &mut Random) {
        if value <= self.value {
            self.ties = if value < self.value { 1 } else { self.ties + 1 };
            if self.ties == 1 || random.below(self.ties) == 0 {
                (self.value, self.item) = (value, Some(item));
            }
        }
    }
}

pub struct Walk<'a> {
    graph: Graph<'a>,
    random: Random,
    step: u32,
    /// The step up to which each pair is tabu.
    tabu: Vec<u32>,
    record: Time,
    /// The critical path, from its end.
    path: Vec<u32>,
    /// Under a sum: the jobs that a move would shift, with their ends.
    moved: Vec<(u32, Time)>,
    allowed: Least,
    forbidden: Least,
    work: usize,
}

fn slot(first: u32, second: u32) -> usize {
    (first.wrapping_mul(0x9e37_79b1).wrapping_add(second.wrapping_mul(0x85eb_ca6b)) >> 19) as usize
        % SLOTS
}

impl<'a> Walk<'a> {
    pub fn new(graph: Graph<'a>, random: Random) -> Self {
        Self {
            record: graph.length,
            graph,
            random,
            step: 0,
            tabu: vec![0; SLOTS],
            path: Vec::new(),
            moved: Vec::new(),
            allowed: Least::NONE,
            forbidden: Least::NONE,
            work: 0,
        }
    }

    /// The best graph met before `patience` steps in a row find no better one, or one meets `enough`.
    pub fn run(mut self, worker: &mut Worker, patience: u32, enough: Time) -> Graph<'a> {
        let (mut order, mut machines) = (self.graph.order.clone(), self.graph.machines.clone());
        let mut last_step = patience;
        while self.step < last_step && self.record > enough {
            self.step += 1;
            let Some(chosen) = self.choose() else { break };
            self.forbid_return(chosen);
            let timed = self.graph.apply(
                chosen.job,
                chosen.machine as usize,
                chosen.index,
                chosen.duration,
            );
            if self.graph.length < self.record {
                (self.record, last_step) = (self.graph.length, self.step.saturating_add(patience));
                order.clone_from(&self.graph.order);
                machines.clone_from(&self.graph.machines);
            }
            let estimates = std::mem::take(&mut self.work);
            worker.count_moves(estimates / 4);
            if !worker.spend(
                WORK_PER_STEP
                    + WORK_PER_ESTIMATE * estimates
                    + (WORK_PER_NODE * timed as f64) as usize,
            ) {
                break;
            }
        }
        Graph::new(self.graph.network, order, machines)
    }

    fn choose(&mut self) -> Option<Move> {
        (self.allowed, self.forbidden) = (Least::NONE, Least::NONE);
        self.trace_critical_path();
        let path = std::mem::take(&mut self.path);
        let mut begin = 0;
        for (at, &job) in path.iter().enumerate() {
            if path.get(at + 1) != Some(&self.graph.node(job).previous) {
                let index = |job: u32| self.graph.indices[job as usize] as usize;
                let (first, last) = (index(job), index(path[begin]));
                // Nothing starts before 0, and no order of the last block ends it sooner.
                let sides =
                    (self.graph.head(job) > 0, begin > 0 || !self.graph.network.is_makespan);
                self.try_block(self.graph.machines[job as usize], first, last, sides);
                begin = at + 1;
            }
            for &choice in &self.graph.network.shop.choices[job as usize] {
                if choice.machine != self.graph.machines[job as usize] {
                    self.try_machine(job, choice);
                }
            }
        }
        self.work += path.len();
        self.path = path;
        self.allowed.item.or(self.forbidden.item)
    }

    fn trace_critical_path(&mut self) {
        let (graph, random) = (&self.graph, &mut self.random);
        let sinks = graph.critical_sinks().enumerate();
        let mut next =
            sinks.filter(|&(seen, _)| random.below(seen + 1) == 0).last().map(|sink| sink.1);
        self.path.clear();
        while let Some(job) = next.filter(|&job| !graph.network.is_frozen[job as usize]) {
            self.path.push(job);
            let (head, previous) = (graph.head(job), graph.node(job).previous);
            next = Some(previous).filter(|&job| job != graph.none() && graph.node(job).end == head);
            for link in &graph.network.shop.routing.before[job as usize] {
                if graph.node(link.job).end + link.lag == head
                    && (next.is_none() || random.chance(0.5))
                {
                    next = Some(link.job);
                }
            }
        }
    }

    /// `sides` says whether another first job, and another last job, can shorten the path.
    fn try_block(&mut self, machine: u32, first: usize, last: usize, sides: (bool, bool)) {
        let share = tuning::LONGEST_BLOCK / (last - first) as f64;
        for inner in first..=last {
            let is_near = inner <= first + 2 || inner + 2 >= last;
            if share < 1.0 && !is_near && !self.random.chance(share) {
                continue;
            }
            if inner > first && (sides.0 || (sides.1 && inner == last)) {
                self.try_shift(machine, inner, first);
            }
            if inner < last && last > first + 1 && (sides.1 || (sides.0 && inner == first)) {
                self.try_shift(machine, inner, last);
            }
            if sides.0 && inner > first + 1 && inner < last {
                self.try_shift(machine, first, inner);
            }
            if sides.1 && inner > first && inner + 1 < last {
                self.try_shift(machine, last, inner);
            }
        }
    }

    /// Moves the job at index `from` to index `to` of its machine.
    #[inline]
    fn try_shift(&mut self, machine: u32, from: usize, to: usize) {
        let (graph, sequence) = (&self.graph, &self.graph.sequences[machine as usize]);
        let (job, is_later) = (sequence[from], from < to);
        if !(if is_later {
            graph.may_follow(job, sequence[to])
        } else {
            graph.may_precede(job, sequence[to])
        }) {
            return;
        }
        let passed = if is_later { &sequence[from + 1..=to] } else { &sequence[to..from] };
        let mut end = graph.node(graph.node(sequence[from.min(to)]).previous).end;
        let mut estimate = -NEVER;
        let is_sum = !graph.network.summed.is_empty();
        self.moved.clear();
        let mut run = |job: u32| {
            end = end.max(graph.linked_head(job)) + graph.node(job).duration;
            match is_sum {
                true => self.moved.push((job, end)),
                false => estimate = estimate.max(end + graph.linked_tail(job)),
            }
        };
        if !is_later {
            run(job);
        }
        passed.iter().copied().for_each(&mut run);
        if is_later {
            run(job);
        }
        let next = graph.node(sequence[from.max(to)]).next;
        let estimate = match is_sum {
            true => graph.sink_tails.estimate(graph, &self.moved, &[(next, end)]),
            false => estimate.max(end + graph.node(next).tail),
        };
        self.work += (passed.len() + 3) * (2 + graph.sink_tails.width()) / 2;
        if estimate <= self.allowed.value {
            let restores = |&other: &u32| {
                self.tabu[if is_later { slot(other, job) } else { slot(job, other) }] > self.step
            };
            let is_tabu = estimate >= self.record && passed.iter().any(restores);
            self.show(
                estimate,
                is_tabu,
                Move { job, machine, index: to, duration: graph.node(job).duration },
            );
        }
    }

    fn try_machine(&mut self, job: u32, Choice { machine, duration }: Choice) {
        let (graph, sequence) = (&self.graph, &self.graph.sequences[machine as usize]);
        let (head, tail) = (graph.linked_head(job), graph.linked_tail(job));
        let surcharge =
            (tuning::WORKLOAD_PRICE * (duration - graph.node(job).duration) as f64) as Time;
        self.work += 1;
        let is_sum = !graph.network.summed.is_empty();
        if !is_sum && head + duration + tail + surcharge > self.allowed.value {
            return;
        }
        // The best place lies between the last job that ends by its head and the first with a shorter tail.
        let by_head = sequence.partition_point(|&other| graph.node(other).end <= head);
        let by_tail = sequence.partition_point(|&other| graph.node(other).tail > tail);
        let at = |index: usize| sequence.get(index).copied().unwrap_or(graph.none());
        let (mut best, own) = (Least::NONE, graph.node(job));
        let left_behind = (own.next, graph.node(own.previous).end);
        for index in by_head.min(by_tail)..=by_head.max(by_tail) {
            let (previous, next) = (at(index.wrapping_sub(1)), at(index));
            let end = head.max(graph.node(previous).end) + duration;
            let estimate = match is_sum {
                true => {
                    graph.sink_tails.estimate(graph, &[(job, end)], &[(next, end), left_behind])
                }
                false => end + tail.max(graph.node(next).tail),
            };
            if estimate <= best.value
                && !graph.network.is_frozen[next as usize]
                && graph.may_follow(job, previous)
                && graph.may_precede(job, next)
            {
                best.show(estimate, Move { job, machine, index, duration }, &mut self.random);
            }
        }
        self.work += 6 + (1 + by_head.abs_diff(by_tail)) * (1 + 2 * graph.sink_tails.width());
        if let Some(candidate) = best.item {
            let left_behind = if is_sum { 0 } else { left_behind.1 + graph.node(own.next).tail };
            let is_tabu = self.tabu[slot(job, !machine)] > self.step
                && best.value.max(left_behind) >= self.record;
            self.show(best.value + surcharge, is_tabu, candidate);
        }
    }

    #[inline]
    fn show(&mut self, estimate: Time, is_tabu: bool, candidate: Move) {
        if !is_tabu {
            self.allowed.show(estimate, candidate, &mut self.random);
        } else if self.allowed.item.is_none() {
            self.forbidden.show(0, candidate, &mut self.random);
        }
    }

    fn forbid_return(&mut self, Move { job, machine, index, .. }: Move) {
        let (from, old_machine) =
            (self.graph.indices[job as usize] as usize, self.graph.machines[job as usize]);
        if machine != old_machine {
            let until = self.step + (tuning::MACHINE_TENURE * (1.0 + self.random.unit())) as u32;
            self.tabu[slot(job, !old_machine)] = until;
            return;
        }
        let until = self.step + (tuning::TENURE * (1.0 + self.random.unit())) as u32;
        let sequence = &self.graph.sequences[machine as usize];
        for &other in &sequence[from.min(index)..=from.max(index)] {
            self.tabu[if from < index { slot(job, other) } else { slot(other, job) }] = until;
        }
    }
}
