//! The papers' constructive rules. Those for Σ wC fill window after window from Smith's order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::first_fit::FirstFit;
use super::late::Selection;
use super::orders::{smith_order, sorted_by};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Objective, Plan, Time};

/// Trials of a job on a machine between two looks at the clock.
const TRIALS_PER_LOOK: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    H1,
    /// H1 as its pseudocode has it.
    H1Strict,
    H2,
    MostAvailable,
    /// The parallel paper's rule as its pseudocode has it.
    MostRoom,
    Lpt,
    GreedyLate,
}

impl Rule {
    pub const NAMED: [(&str, Self); 7] = [
        ("h1", Self::H1),
        ("h1-strict", Self::H1Strict),
        ("h2", Self::H2),
        ("most-available", Self::MostAvailable),
        ("most-room", Self::MostRoom),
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
            Self::MostRoom => most_room(worker.instance),
            _ => self.fill_windows(worker.instance),
        }
    }

    /// The machine that is free first takes the head of Smith's order. The rules differ only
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
                Self::H1Strict => None,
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
                let wanted = if self == Self::H1Strict { sizes[head] } else { waiting.least() };
                let window = instance.calendar(machine).window_for(free, wanted);
                if window.start < NEVER {
                    ready.push(Reverse((window.start, machine, window.end)));
                }
            }
        }
        in_smith_order(placed, &order)
    }
}

/// From each machine's jobs, as the end of their window and their rank in `order`.
fn in_smith_order(placed: Vec<Vec<(Time, usize)>>, order: &[u32]) -> Plan {
    let mut plan = Plan::empty(placed.len());
    for (sequence, mut jobs) in plan.sequences.iter_mut().zip(placed) {
        jobs.sort_unstable();
        sequence.extend(jobs.into_iter().map(|(_, rank)| order[rank]));
    }
    plan
}

/// The machines' first windows are filled together, then their second ones, and so on. The one with
/// the most room takes the head of Smith's order, or else the shortest job; but first each gets one.
fn most_room(instance: &Instance) -> Plan {
    let order = smith_order(instance);
    let size = |rank: usize| instance.duration(order[rank] as usize, 0);
    let mut waiting = FirstFit::new((0..order.len()).map(size));
    let machines = instance.machine_count();
    let (mut free, mut placed) = (vec![0; machines], vec![Vec::new(); machines]);
    while waiting.least() < NEVER {
        let next = |machine: usize| {
            (machine, instance.calendar(machine).window_for(free[machine], waiting.least()))
        };
        let windows: Vec<_> = (0..machines).map(next).filter(|open| open.1.start < NEVER).collect();
        if windows.is_empty() {
            break;
        }
        // A window without an end would take every job, so it counts only as far as the others go.
        let ends = windows.iter().map(|open| open.1.end).filter(|&end| end < NEVER);
        let horizon = ends.max().unwrap_or(NEVER);
        let mut by_room = BinaryHeap::new();
        for (machine, window) in windows {
            free[machine] = window.start;
            by_room.push((
                true,
                window.end.min(horizon) - window.start,
                Reverse(machine),
                window.end,
            ));
        }
        while let Some((head, (_, room, Reverse(machine), end))) =
            waiting.first(NEVER - 1).zip(by_room.pop())
        {
            let chosen = if size(head) <= room {
                Some(head)
            } else {
                waiting.first(waiting.least().min(room))
            };
            if let Some(rank) = chosen {
                waiting.remove(rank);
                placed[machine].push((end, rank));
                free[machine] += size(rank);
                by_room.push((false, room - size(rank), Reverse(machine), end));
            }
        }
    }
    in_smith_order(placed, &order)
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
