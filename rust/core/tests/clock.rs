//! Loops that do no work must end under an iteration limit, where only work moves the clock.

use schedcore_core::control::{Limits, Rounds, Run, Worker};
use schedcore_core::model::{Downtime, Instance, InstanceData, Job, Objective};

/// Runs `task` in a slice that ends a rounding error after a whole iteration.
fn in_awkward_slice(task: impl FnOnce(&mut Worker)) {
    let data = InstanceData {
        goals: vec![Objective::Makespan.into()],
        downtime: vec![Downtime::default()],
        jobs: vec![Job::default()],
        durations: vec![1],
        ..InstanceData::default()
    };
    let instance = Instance::new(data).unwrap();
    let run = Run::new(Limits { iterations: Some(1000), ..Limits::default() });
    Worker::new(&instance, &run, 0, 1).within(1e-4 + 1e-15, task);
}

#[test]
fn idling_ends_the_slice() {
    in_awkward_slice(|worker| {
        worker.idle();
        assert!(!worker.poll());
    });
}

#[test]
fn empty_rounds_run_out() {
    in_awkward_slice(|worker| {
        let mut rounds = Rounds::new(1.0);
        assert!((0..100).any(|_| rounds.next(worker).is_none()));
    });
}
