//! One machine that never waits: a set of jobs ends at the same time in any order, so one cost for
//! each set is enough.

use super::members;
use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, NO_COST, Plan, Time};

/// The table of costs takes 64 MB here.
const MOST_JOBS: usize = 23;
const SECONDS_PER_STEP: f64 = 4e-9;
const SETS_PER_POLL: usize = 4096;

pub fn applies(instance: &Instance) -> bool {
    let features = instance.features;
    instance.machine_count() == 1
        && instance.job_count() <= MOST_JOBS
        && instance.calendar(0).always_up()
        && !(features.releases || features.setups || features.deadlines)
        && (0..instance.job_count()).all(|job| instance.duration(job, 0) < NEVER)
}

pub fn seconds(instance: &Instance) -> f64 {
    let jobs = instance.job_count() as f64;
    SECONDS_PER_STEP * jobs.exp2() * jobs / 2.0
}

pub fn solve(worker: &mut Worker) {
    let instance = worker.instance;
    let (objective, jobs) = (instance.objective, instance.job_count());
    let durations: Vec<Time> = (0..jobs).map(|job| instance.duration(job, 0)).collect();
    let mut least: Vec<Cost> = vec![0; 1 << jobs];
    let best_last = |least: &[Cost], set: usize| {
        let end = members(set).map(|job| durations[job]).sum();
        let with_last = |job: usize| {
            objective.combine(least[set ^ (1 << job)], objective.cost(&instance.jobs[job], end))
        };
        members(set).map(|job| (with_last(job), job)).min().unwrap_or((NO_COST, 0))
    };
    for set in 1..least.len() {
        if set % SETS_PER_POLL == 0 && worker.is_interrupted() {
            return;
        }
        least[set] = best_last(&least, set).0;
    }
    let (mut sequence, mut rest) = (Vec::new(), least.len() - 1);
    while rest != 0 {
        let job = best_last(&least, rest).1;
        sequence.push(job as u32);
        rest ^= 1 << job;
    }
    sequence.reverse();
    worker.offer(Plan::new(vec![sequence]));
    worker.prove(least[least.len() - 1]);
}
