//! The plan that follows the fluid relaxation of Σ wU is valid, and near it on many machines.

#[allow(dead_code, reason = "each test file uses a part")]
mod support;

use schedcore_core::bounds::fluid_late_prices;
use schedcore_core::construct::dispatch_by_latest_start;
use schedcore_core::control::{Limits, Random, Run, Worker};
use schedcore_core::model::{
    Cost, Downtime, Instance, InstanceData, Job, NEVER, NO_COST, Objective, Periodic, SetupData,
    Time,
};
use support::Recipe;

/// The plan's cost and the fluid bound.
fn dispatched(data: InstanceData) -> (Cost, Cost) {
    let instance = Instance::new(data).expect("its numbers are small");
    let run = Run::new(Limits { iterations: Some(1_000_000), ..Limits::default() });
    let mut worker = Worker::new(&instance, &run, 0, 1);
    let prices = fluid_late_prices(&mut worker);
    dispatch_by_latest_start(&mut worker, &prices);
    (worker.best(), worker.bound())
}

#[test]
fn it_ends_with_a_valid_plan_under_any_calendars() {
    let objective = Objective::WeightedLate;
    for seed in 0..400 {
        let recipe = Recipe { objective, jobs: 30, releases: seed % 4 > 0, shop: true, unit: 1 };
        let mut data = support::instance(recipe, seed);
        (data.pins, data.setups) = (Vec::new(), SetupData::default());
        data.jobs.iter_mut().for_each(|job| (job.deadline, job.family) = (NEVER, 0));
        data.durations.truncate(recipe.jobs);
        data.durations.iter_mut().for_each(|duration| *duration %= 20);
        let (cost, bound) = dispatched(data);
        assert!((bound..NO_COST).contains(&cost), "seed {seed}: {cost}, {bound}");
    }
}

#[test]
fn it_is_near_the_bound_on_fifty_machines_with_shifts() {
    let (mut random, count) = (Random::new(0), 20_000);
    let durations: Vec<Time> = (0..count).map(|_| 1 + random.below(99) as Time).collect();
    let job = |duration: &Time| {
        let release = random.below(count * 9 / 10) as Time;
        let (weight, margin) = (1 + random.below(10) as Cost, 1 + random.below(480) as Time);
        let due = release + duration + margin;
        Job { weight, release, due, deadline: NEVER, family: 0, resumable: false }
    };
    let periodic = vec![Periodic { first: 480, every: 540, length: 60 }];
    let (cost, bound) = dispatched(InstanceData {
        goals: vec![Objective::WeightedLate.into()],
        jobs: durations.iter().map(job).collect(),
        durations,
        downtime: vec![Downtime { periodic, ..Downtime::default() }; 50],
        ..InstanceData::default()
    });
    assert!(cost < bound + bound / 10, "{cost}, {bound}");
}
