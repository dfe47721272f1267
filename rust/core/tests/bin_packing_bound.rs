//! Prices never refute a packing that exists, however many jobs a window holds and however fine the unit.

use schedcore_core::bounds::PackingBound;
use schedcore_core::control::{Limits, Random, Run, Worker};
use schedcore_core::model::{Downtime, Instance, InstanceData, Job, Objective, Time};
use schedcore_core::state::Space;

const MACHINES: usize = 3;

/// Two windows on each machine, filled to the brim with jobs that are quickest there.
fn planted(seed: u64) -> (Instance, Vec<Space>) {
    let mut random = Random::new(seed);
    let unit = random.pick(&[20, 1_000, 1_000_000]);
    let (mut spaces, mut durations) = (Vec::new(), Vec::new());
    for machine in (0..MACHINES).chain(0..MACHINES) {
        let mut capacity = 0;
        for _ in 0..random.pick(&[2, 4, 12, 40]) {
            let size = (unit + random.below(unit)) as Time;
            let extra = |other| if other == machine { 0 } else { random.below(unit / 2) as Time };
            durations.extend((0..MACHINES).map(extra).map(|extra| size + extra));
            capacity += size;
        }
        spaces.push(Space { machine, start: 0, capacity });
    }
    let data = InstanceData {
        goals: vec![Objective::Makespan.into()],
        downtime: vec![Downtime::default(); MACHINES],
        jobs: vec![Job::default(); durations.len() / MACHINES],
        durations,
        ..InstanceData::default()
    };
    (Instance::new(data).unwrap(), spaces)
}

#[test]
fn only_windows_that_are_too_short_are_refuted() {
    for seed in 0..30 {
        let (instance, mut spaces) = planted(seed);
        let run = Run::new(Limits { iterations: Some(1_000_000), ..Limits::default() });
        let mut worker = Worker::new(&instance, &run, seed, 1);
        let mut bound = PackingBound::new(&instance, &[1.0; MACHINES]);
        assert!(!bound.refutes(&mut worker, &spaces, 20), "seed {seed}");
        spaces.iter_mut().for_each(|space| space.capacity -= 1 + space.capacity / 100);
        assert!(bound.refutes(&mut worker, &spaces, 20), "seed {seed}");
    }
}
