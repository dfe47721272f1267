//! The fluid bound for late jobs is the optimum of its relaxation, as found a unit of work at a time.

use schedcore_core::bounds::fluid_late_prices;
use schedcore_core::control::{Limits, Random, Run, Worker};
use schedcore_core::model::{Cost, Downtime, Instance, InstanceData, Job, Objective, Time};

const HORIZON: usize = 40;

/// Machines with one stop each, but for the first: so every job could be on time alone.
fn overloaded(seed: u64) -> InstanceData {
    let mut random = Random::new(seed);
    let mut downtime = vec![Downtime::default(); 1 + random.below(3)];
    for machine in &mut downtime[1..] {
        let start = random.below(HORIZON) as Time;
        machine.stops.push((start, start + random.below(15) as Time));
    }
    let durations: Vec<Time> = (0..random.below(40)).map(|_| 1 + random.below(6) as Time).collect();
    let job = |duration: &Time| {
        let release = random.below(HORIZON - 12) as Time;
        let due = release + duration + random.below(7) as Time;
        Job { weight: random.below(9) as Cost, release, due, ..Job::default() }
    };
    InstanceData {
        goals: vec![Objective::WeightedLate.into()],
        downtime,
        jobs: durations.iter().map(job).collect(),
        durations,
        ..InstanceData::default()
    }
}

/// Units of work that fit together form a matroid, so taking the densest first is best.
fn least_loss(data: &InstanceData) -> f64 {
    let machines_up = |time: usize| {
        let covers = |&(start, end): &(Time, Time)| (start..end).contains(&(time as Time));
        data.downtime.iter().filter(|machine| !machine.stops.iter().any(covers)).count()
    };
    let mut rooms: Vec<(Time, Time, usize)> = (0..=HORIZON)
        .flat_map(|from| (from..=HORIZON).map(move |to| (from, to)))
        .map(|(from, to)| (from as Time, to as Time, (from..to).map(machines_up).sum()))
        .collect();
    let density = |job: usize| data.jobs[job].weight as f64 / data.durations[job] as f64;
    let mut order: Vec<usize> = (0..data.jobs.len()).collect();
    order.sort_by(|&a, &b| density(b).total_cmp(&density(a)));
    let lose = |job: usize| {
        let (Job { release, due, .. }, work) = (data.jobs[job], data.durations[job] as usize);
        let around = |room: &(Time, Time, usize)| room.0 <= release && due <= room.1;
        let done =
            rooms.iter().filter(|room| around(room)).fold(work, |most, room| most.min(room.2));
        rooms.iter_mut().filter(|room| around(room)).for_each(|room| room.2 -= done);
        density(job) * (work - done) as f64
    };
    order.into_iter().map(lose).sum()
}

#[test]
fn the_bound_is_the_fluid_optimum() {
    let mut positive = 0;
    for seed in 0..300 {
        let data = overloaded(seed);
        let expected = (least_loss(&data) - 1e-9).ceil() as Cost;
        let instance = Instance::new(data).unwrap();
        let run = Run::new(Limits { iterations: Some(1_000_000), ..Limits::default() });
        let mut worker = Worker::new(&instance, &run, seed, 1);
        fluid_late_prices(&mut worker);
        let step = instance.cost_step;
        assert_eq!(worker.bound(), (expected + step - 1) / step * step, "seed {seed}");
        positive += usize::from(expected > 0);
    }
    assert!(positive > 150, "{positive}");
}
