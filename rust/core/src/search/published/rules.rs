//! The constructive rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::late::Selection;
use super::orders::{smith_order, sorted_by};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Objective, Plan, Time};

/// Trials of a job on a machine between two looks at the clock.
const TRIALS_PER_LOOK: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    H1,
    H2,
    MostAvailable,
    Lpt,
    GreedyLate,
}

impl Rule {
    pub const NAMED: [(&str, Self); 5] = [
        ("h1", Self::H1),
        ("h2", Self::H2),
        ("most-available", Self::MostAvailable),
        ("lpt", Self::Lpt),
        ("greedy-late", Self::GreedyLate),
    ];

    /// The start that the matching paper uses.
    pub fn for_instance(instance: &Instance) -> Self {
        match instance.objective {
            Objective::Makespan => Self::Lpt,
            Objective::WeightedLate => Self::GreedyLate,
            _ if instance.machine_count() == 1 => Self::H1,
            _ => Self::MostAvailable,
        }
    }

    /// Jobs that find no place are left out.
    pub fn build(self, worker: &Worker) -> Plan {
        match self {
            Self::Lpt => longest_first(worker),
            Self::GreedyLate => Selection::greedy(worker, &smith_order(worker.instance)).plan(),
            _ => self.fill_windows(worker.instance),
        }
    }

    /// The machine that is free first takes the head of Smith's order. The three rules differ only
    /// in what they take when the head does not fit the rest of the window.
    fn fill_windows(self, instance: &Instance) -> Plan {
        let order = smith_order(instance);
        let sizes: Vec<Time> =
            order.iter().map(|&job| instance.duration(job as usize, 0)).collect();
        let mut waiting = FirstFit::new(sizes.iter().copied());
        let mut by_length: Vec<usize> = Vec::new();
        if self == Self::H2 {
            by_length.extend(0..order.len());
            by_length.sort_by_key(|&rank| Reverse(sizes[rank]));
        }
        let mut longest = FirstFit::new(by_length.iter().map(|&rank| sizes[rank]));

        let mut ready: BinaryHeap<_> =
            (0..instance.machine_count()).map(|machine| Reverse((0, machine, -1))).collect();
        let mut placed = vec![Vec::new(); instance.machine_count()];
        while let Some((head, Reverse((free, machine, until)))) =
            waiting.first(NEVER - 1).zip(ready.pop())
        {
            let room = until - free;
            let chosen = match self {
                _ if sizes[head] <= room => Some(head),
                Self::H1 => waiting.first(room),
                // Those that left as the head are still in `longest`.
                Self::H2 => std::iter::from_fn(|| longest.take_first(room))
                    .map(|index| by_length[index])
                    .find(|&rank| waiting.holds(rank)),
                _ => waiting.first(waiting.least().min(room)),
            };
            if let Some(rank) = chosen {
                waiting.remove(rank);
                placed[machine].push((until, rank));
                ready.push(Reverse((free + sizes[rank], machine, until)));
            } else {
                let window = instance.calendar(machine).window_for(free, waiting.least());
                if window.start < NEVER {
                    ready.push(Reverse((window.start, machine, window.end)));
                }
            }
        }
        let sequences = placed.into_iter().map(|mut jobs| {
            jobs.sort_unstable();
            jobs.into_iter().map(|(_, rank)| order[rank]).collect()
        });
        Plan::new(sequences.collect())
    }
}

/// Each job, by decreasing shortest duration, is appended where it ends first.
fn longest_first(worker: &Worker) -> Plan {
    let (instance, machines) = (worker.instance, worker.instance.machine_count());
    let mut plan = Plan::empty(machines);
    let mut free = vec![0; machines];
    let order = sorted_by(instance, |job| Reverse(instance.shortest_duration(job)));
    for (index, batch) in order.chunks(TRIALS_PER_LOOK / machines + 1).enumerate() {
        if index > 0 && worker.is_interrupted() {
            break;
        }
        for &job in batch {
            let mut best = (NEVER, 0);
            for (machine, &from) in free.iter().enumerate() {
                let duration = instance.duration(job as usize, machine);
                if from + duration < best.0 {
                    best = best
                        .min((instance.calendar(machine).earliest_end(from, duration), machine));
                }
            }
            if best.0 < NEVER {
                free[best.1] = best.0;
                plan.sequences[best.1].push(job);
            }
        }
    }
    plan
}

/// A list of sizes that finds its first one within a limit, as a tree of minima.
struct FirstFit {
    minima: Vec<Time>,
    leaves: usize,
}

impl FirstFit {
    fn new(sizes: impl ExactSizeIterator<Item = Time>) -> Self {
        let leaves = sizes.len().next_power_of_two();
        let mut minima = vec![NEVER; leaves];
        minima.extend(sizes);
        minima.resize(2 * leaves, NEVER);
        for node in (1..leaves).rev() {
            minima[node] = minima[2 * node].min(minima[2 * node + 1]);
        }
        Self { minima, leaves }
    }

    fn least(&self) -> Time {
        self.minima[1]
    }

    fn holds(&self, index: usize) -> bool {
        self.minima[self.leaves + index] < NEVER
    }

    fn first(&self, limit: Time) -> Option<usize> {
        let limit = limit.min(NEVER - 1);
        if self.least() > limit {
            return None;
        }
        let mut node = 1;
        while node < self.leaves {
            node = 2 * node + usize::from(self.minima[2 * node] > limit);
        }
        Some(node - self.leaves)
    }

    fn take_first(&mut self, limit: Time) -> Option<usize> {
        self.first(limit).inspect(|&index| self.remove(index))
    }

    fn remove(&mut self, index: usize) {
        let mut node = self.leaves + index;
        self.minima[node] = NEVER;
        while node > 1 {
            node /= 2;
            self.minima[node] = self.minima[2 * node].min(self.minima[2 * node + 1]);
        }
    }
}
