//! The prices on the time of machines and resources never bound a sum above its exact optimum.
//!
//! `CASES=5000 cargo test` tries more.

#[allow(dead_code, reason = "each test file uses a part")]
mod support;

use schedcore_core::bounds::OrderPrices;
use schedcore_core::control::{Engine, Limits, Run, Worker};
use schedcore_core::model::{
    Cost, Downtime, Goal, Instance, InstanceData, Job, Measures, Objective, Plan, Term,
};
use schedcore_core::solve::{Options, Outcome, solve};
use support::routed::routed_instance;
use support::{Recipe, instance, seeds};

fn limited(iterations: u64) -> Run {
    Run::new(Limits { iterations: Some(iterations), ..Limits::default() })
}

/// With no iterations, only exact search runs.
fn solved(data: &InstanceData, goal: Goal) -> Outcome {
    let instance = Instance::new(InstanceData { goals: vec![goal], ..data.clone() }).unwrap();
    solve(&instance, &Options::default(), &limited(0))
}

fn goal(seed: u64) -> Goal {
    let (tardiness, late) = (Goal::of(Term::WeightedTardiness), Goal::of(Term::WeightedLate));
    let mixed = tardiness.plus(Term::WeightedLate, 9).plus(Term::Makespan, 1);
    [tardiness, tardiness, Goal::of(Term::WeightedCompletion), late, mixed][seed as usize % 5]
}

/// The bound after short turns, and the optimum. It starts from a plan for makespan, so that it does
/// not stop at the optimum. Few `seconds` mean coarse grids, and calendars that are cut short.
fn bound_and_optimum(data: &InstanceData, seconds: f64) -> Option<(Cost, Cost)> {
    let optimum = Some(solved(data, data.goals[0])).filter(|own| own.status() == "optimal")?;
    let (instance, run) = (Instance::new(data.clone()).unwrap(), limited(1500));
    let mut worker = Worker::new(&instance, &run, 0, 1);
    worker.offer(solved(data, Goal::of(Term::Makespan)).plan)?;
    let mut prices = OrderPrices::new(&mut worker, &instance, &Measures::default(), seconds)?;
    while !prices.is_done() && worker.poll() {
        worker.within(0.001, |worker| prices.run(worker));
    }
    Some((worker.bound(), optimum.objective?))
}

/// The mean share of the optimum that the bound reaches.
fn mean_share(draw: impl Fn(u64) -> InstanceData) -> f64 {
    let mut shares = Vec::new();
    for seed in seeds(100) {
        let seconds = if seed % 7 == 0 { 0.0004 } else { 1.0 };
        let Some((bound, optimum)) = bound_and_optimum(&draw(seed), seconds) else { continue };
        assert!(bound <= optimum, "seed {seed}: {bound} > {optimum}");
        shares.extend((optimum > 0).then(|| bound as f64 / optimum as f64));
    }
    assert!(shares.len() as u64 > seeds(100).end / 3, "only {} cases", shares.len());
    shares.iter().sum::<f64>() / shares.len() as f64
}

#[test]
fn orders_with_links_and_resources_are_bounded_closely() {
    let share = mean_share(|seed| routed_instance(vec![goal(seed)], 7, seed));
    assert!(share > 0.8, "{share}");
}

#[test]
fn independent_jobs_are_bounded_closely_in_any_unit_of_time() {
    let share = mean_share(|seed| {
        let (releases, shop) = (seed % 2 == 0, seed % 4 < 2);
        let unit = [1, 60, 100_003][seed as usize % 3];
        let recipe = Recipe { objective: Objective::Makespan, jobs: 8, releases, shop, unit };
        InstanceData { goals: vec![goal(seed)], ..instance(recipe, seed) }
    });
    assert!(share > 0.7, "{share}");
}

#[test]
fn prices_prove_the_order_of_jobs_that_are_all_due_at_once() {
    let job = |weight| Job { weight, due: 10, ..Job::default() };
    let data = InstanceData {
        goals: vec![Goal::of(Term::WeightedTardiness)],
        downtime: vec![Downtime::default()],
        jobs: vec![job(1), job(0), job(9), job(3)],
        durations: vec![10; 4],
        ..InstanceData::default()
    };
    let (instance, run) = (Instance::new(data.clone()).unwrap(), limited(1500));
    let mut worker = Worker::new(&instance, &run, 0, 1);
    worker.offer(Plan::new(vec![vec![0, 1, 2, 3]]));
    let mut prices = OrderPrices::new(&mut worker, &instance, &Measures::default(), 1.0).unwrap();
    prices.run(&mut worker);
    assert_eq!(worker.bound(), 50);
}
