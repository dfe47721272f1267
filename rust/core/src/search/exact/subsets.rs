//! A classic objective: the best order of every subset on each machine, then the best split.

use super::{conflict, members, useful_machines};
use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, NO_COST, Plan, Reason, Time};

/// About how long `solve` takes.
pub fn seconds(instance: &Instance) -> f64 {
    let jobs = instance.job_count() as f64;
    let labels = if instance.features.setups { jobs } else { 2.0 };
    let orders = instance.machine_kinds().len() as f64 * jobs.exp2() * jobs * labels * 12.0;
    let splits =
        useful_machines(instance).len().saturating_sub(1) as f64 * 3_f64.powf(jobs.min(64.0));
    2.5e-9 * (orders + splits)
}

/// One order of a subset, as a link to the order without its last job.
#[derive(Clone, Copy)]
struct Label {
    end: Time,
    cost: Cost,
    family: u32,
    job: u32,
    before: u32,
}

/// For every subset of the jobs, the orders on one machine that no other order beats.
struct Orders {
    labels: Vec<Label>,
    first_label: Vec<usize>,
}

impl Orders {
    fn new(worker: &Worker, machine: usize) -> Option<Self> {
        let instance = worker.instance;
        let mut labels = vec![Label {
            end: 0,
            cost: 0,
            family: instance.starting_family(machine),
            job: 0,
            before: 0,
        }];
        let mut first_label = vec![0, 1];
        let mut front: Vec<Label> = Vec::new();
        for set in 1..1_usize << instance.job_count() {
            if set % 256 == 0 && worker.is_interrupted() {
                return None;
            }
            for job in members(set) {
                let (data, rest) = (&instance.jobs[job], set ^ (1 << job));
                let family = if instance.features.setups { data.family } else { 0 };
                let range = first_label[rest]..first_label[rest + 1];
                for (before, label) in range.clone().zip(&labels[range]) {
                    let end = instance.place(job, machine, label.end, label.family).end;
                    if end >= NEVER || end > data.deadline {
                        continue;
                    }
                    let cost =
                        instance.objective.combine(label.cost, instance.objective.cost(data, end));
                    if !front.iter().any(|other| {
                        other.family == family && other.end <= end && other.cost <= cost
                    }) {
                        front.retain(|other| {
                            other.family != family || other.end < end || other.cost < cost
                        });
                        front.push(Label {
                            end,
                            cost,
                            family,
                            job: job as u32,
                            before: before as u32,
                        });
                    }
                }
            }
            labels.append(&mut front);
            first_label.push(labels.len());
        }
        Some(Self { labels, first_label })
    }

    fn best(&self, set: usize) -> Option<usize> {
        (self.first_label[set]..self.first_label[set + 1])
            .min_by_key(|&label| self.labels[label].cost)
    }

    fn costs(&self) -> Vec<Cost> {
        let sets = 0..self.first_label.len() - 1;
        sets.map(|set| self.best(set).map_or(NO_COST, |label| self.labels[label].cost)).collect()
    }

    fn sequence(&self, set: usize) -> Vec<u32> {
        let chain = std::iter::successors(self.best(set), |&label| {
            Some(self.labels[label].before as usize)
        });
        let mut jobs: Vec<u32> =
            chain.take_while(|&label| label != 0).map(|label| self.labels[label].job).collect();
        jobs.reverse();
        jobs
    }
}

/// Offers an optimal plan and proves it, or returns why there is none. Does neither if interrupted.
pub fn solve(worker: &mut Worker) -> Option<Reason> {
    let instance = worker.instance;
    let everything = (1_usize << instance.job_count()) - 1;
    let left_out =
        |job| if instance.is_optional(job) { instance.jobs[job].weight } else { NO_COST };
    // `least[set]` is the cost of `set` with the machines so far; at first, with none.
    let mut least: Vec<Cost> = (0..=everything)
        .map(|set| members(set).map(left_out).fold(0, Cost::saturating_add))
        .collect();
    let mut machines = useful_machines(instance);
    machines.sort_by_key(|&machine| instance.machine_kind(machine));
    let mut shares: Vec<Vec<u32>> = Vec::new();
    let mut orders = None;
    for kind in machines.chunk_by(|&a, &b| instance.machine_kind(a) == instance.machine_kind(b)) {
        let own = orders.insert(Orders::new(worker, kind[0])?).costs();
        for _ in kind {
            let first = shares.is_empty()
                && (0..instance.job_count()).all(|job| !instance.is_optional(job));
            shares.push(if first {
                least.clone_from(&own);
                (0..=everything as u32).collect()
            } else {
                add_machine(worker, &mut least, &own)?
            });
        }
    }
    if least[everything] == NO_COST {
        return conflict(worker, |set| least[set] < NO_COST);
    }
    let mut plan = Plan::empty(instance.machine_count());
    let mut rest = everything;
    let mut kind = machines.last().map(|&machine| instance.machine_kind(machine));
    for (&machine, share) in machines.iter().zip(&shares).rev().filter(|_| everything > 0) {
        let set = share[rest] as usize;
        if set == 0 {
            continue;
        }
        if kind.replace(instance.machine_kind(machine)) != Some(instance.machine_kind(machine)) {
            orders = Orders::new(worker, machine);
        }
        plan.sequences[machine] = orders.as_ref()?.sequence(set);
        rest ^= set;
    }
    let cost = worker.offer(plan);
    debug_assert_eq!(cost, Some(least[everything]));
    worker.prove(least[everything]);
    None
}

/// Lets one more machine, with these costs of subsets, take a share; returns its share of each set.
fn add_machine(worker: &Worker, least: &mut [Cost], own: &[Cost]) -> Option<Vec<u32>> {
    let objective = worker.instance.objective;
    let mut shares = vec![0; least.len()];
    for set in (1..least.len()).rev() {
        if set % 256 == 0 && worker.is_interrupted() {
            return None;
        }
        let (mut share, mut best) = (set, (least[set], 0));
        while share != 0 {
            let cost = objective.combine(least[set ^ share], own[share]);
            if cost < best.0 {
                best = (cost, share as u32);
            }
            share = (share - 1) & set;
        }
        (least[set], shares[set]) = best;
    }
    Some(shares)
}
