//! Exact search for few jobs, by dynamic programming over their subsets (Held and Karp).

mod fixed_ends;
mod pareto;
mod subsets;

use crate::control::Worker;
use crate::model::{Instance, NEVER, NO_COST, Objective, Reason, ReasonKind, bit_set};

/// About how long `solve` takes.
pub fn seconds(instance: &Instance) -> f64 {
    if instance.objective == Objective::Mixed {
        pareto::seconds(instance)
    } else if fixed_ends::applies(instance) {
        fixed_ends::seconds(instance)
    } else {
        subsets::seconds(instance)
    }
}

/// Offers an optimal plan and proves it, or returns why there is none. Does neither if interrupted.
pub fn solve(worker: &mut Worker) -> Option<Reason> {
    if worker.instance.objective == Objective::Mixed {
        pareto::solve(worker)
    } else if fixed_ends::applies(worker.instance) {
        fixed_ends::solve(worker);
        None
    } else {
        subsets::solve(worker)
    }
}

/// No more machines of one kind than there are jobs.
fn useful_machines(instance: &Instance) -> Vec<usize> {
    let mut seen = vec![0; instance.machine_count()];
    let is_useful = |&machine: &usize| {
        let count = &mut seen[instance.machine_kind(machine)];
        *count += 1;
        *count <= instance.job_count()
    };
    (0..instance.machine_count()).filter(is_useful).collect()
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    bit_set::members(set as u64)
}

/// Proves that there is no schedule, and names the smallest set of jobs that has none.
fn conflict(worker: &mut Worker, has_schedule: impl Fn(usize) -> bool) -> Option<Reason> {
    let instance = worker.instance;
    worker.prove(NO_COST);
    let sets = (1..1_usize << instance.job_count()).filter(|&set| !has_schedule(set));
    let jobs: Vec<usize> = members(sets.min_by_key(|set| set.count_ones())?).collect();
    let mut machines = useful_machines(instance);
    machines.retain(|&machine| jobs.iter().any(|&job| instance.duration(job, machine) < NEVER));
    Some(Reason::new(ReasonKind::Conflict, &jobs, &machines, &[]))
}
