//! Instances for the tests.

use crate::control::{Limits, Random, Run};
use crate::model::{Downtime, Instance, InstanceData, Job, NEVER, Objective, Periodic, Plan, Time};

pub fn instance(
    objective: Objective,
    downtime: Vec<Downtime>,
    jobs: Vec<Job>,
    durations: Vec<Time>,
) -> Instance {
    let data = InstanceData {
        goals: vec![objective.into()],
        downtime,
        jobs,
        durations,
        ..InstanceData::default()
    };
    Instance::new(data).expect("the data is sound")
}

/// Jobs of weight 1 on identical machines that never stop.
pub fn plain(objective: Objective, machines: usize, durations: &[Time]) -> Instance {
    let jobs = vec![Job::default(); durations.len()];
    instance(objective, vec![Downtime::default(); machines], jobs, durations.to_vec())
}

/// The jobs in order, in about equal parts.
pub fn dealt(instance: &Instance) -> Plan {
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    let edge = |machine: usize| (machine * jobs / machines) as u32;
    Plan::new((0..machines).map(|i| (edge(i)..edge(i + 1)).collect()).collect())
}

pub fn run_of(iterations: u64) -> Run {
    Run::new(Limits { iterations: Some(iterations), ..Limits::default() })
}

/// Any mix of listed, periodic and final stops, zero durations and weights, and barred machines.
pub fn random_instance(objective: Objective, seed: u64) -> Instance {
    let mut random = Random::new(seed);
    let mut draw = |count: usize| random.below(count) as Time;
    let (machines, count) = (1 + draw(4) as usize, draw(13) as usize);
    let downtime = (0..machines).map(|_| {
        let mut stops: Vec<_> = (0..draw(4))
            .map(|_| draw(40))
            .collect::<Vec<_>>()
            .iter()
            .map(|&t| (t, t + 3))
            .collect();
        stops.extend((draw(6) == 0).then(|| (20 + draw(40), NEVER)));
        let rule = Periodic { first: draw(20), every: 12 + draw(6), length: 1 + draw(3) };
        Downtime { stops, periodic: if draw(2) == 0 { vec![rule] } else { vec![] } }
    });
    let downtime = downtime.collect();
    let jobs = (0..count).map(|_| {
        let mut job = Job { weight: draw(6), ..Job::default() };
        if objective == Objective::WeightedLate {
            job.release = draw(12);
            job.due = if draw(8) == 0 { NEVER } else { job.release + draw(16) - 1 };
        }
        job
    });
    let jobs = jobs.collect();
    let unrelated = objective != Objective::WeightedCompletion && draw(2) == 0;
    let durations = (0..count * if unrelated { machines } else { 1 })
        .map(|_| if unrelated && draw(8) == 0 { NEVER } else { draw(10) })
        .collect();
    instance(objective, downtime, jobs, durations)
}
