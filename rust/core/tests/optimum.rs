//! Exact search agrees with brute force, and every engine and bound with exact search.
//!
//! Debug assertions are on, so each applied move is also checked against a full evaluation.
//! `CASES=5000 cargo test` tries more.

mod support;

use schedcore_core::construct::dispatch;
use schedcore_core::control::{Engine, Limits, Random, Run, Worker};
use schedcore_core::model::{
    Cost, Downtime, Instance, InstanceData, Job, NEVER, NO_COST, Objective, Periodic, SetupData,
};
use schedcore_core::search::LoadSearch;
use schedcore_core::solve::{Options, Outcome, improve, solve};
use support::{Recipe, brute_force, instance, seeds};

fn run(iterations: u64) -> Run {
    Run::new(Limits { iterations: Some(iterations), ..Limits::default() })
}

fn solved(instance: &Instance, iterations: u64, threads: usize) -> Outcome {
    solve(instance, &Options { threads, ..Options::default() }, &run(iterations))
}

#[test]
fn exact_search_agrees_with_brute_force() {
    for seed in seeds(600) {
        let recipe = Recipe {
            objective: Objective::CLASSIC[seed as usize % 4],
            jobs: 1 + seed as usize % 5,
            releases: seed % 3 > 0,
            shop: seed % 7 > 1,
            unit: 1,
        };
        let data = instance(recipe, seed);
        let optimum = brute_force(&data, recipe.objective);
        let outcome = solved(&Instance::new(data).unwrap(), 0, 1);
        assert_eq!((outcome.objective, outcome.lower_bound), (optimum, optimum), "seed {seed}");
    }
}

/// The engine's cost and bound, with no help from exact search or the instant bound.
fn engine_alone(instance: &Instance, seed: u64) -> (Cost, Cost) {
    let run = run(1500);
    let mut worker = Worker::new(instance, &run, seed, 1 + seed as usize % 3);
    let start = dispatch(&mut worker).plan;
    let start = worker.best_plan().unwrap_or(start);
    if worker.poll() {
        improve(&mut worker, &start);
    }
    (worker.best(), worker.bound())
}

/// Returns the shares of feasible cases in which the cost, and the bound, came within 2 % of the optimum.
fn compare_with_exact_search(objective: Objective, releases: bool, shop: bool) -> (f64, f64) {
    let (mut cases, mut near_costs, mut near_bounds) = (0.0, 0.0, 0.0);
    for seed in seeds(120) {
        let recipe = Recipe {
            objective,
            jobs: 6 + seed as usize % 5,
            releases,
            shop,
            unit: [1, 1, 60, 1_000_003][seed as usize / 3 % 4],
        };
        let Ok(instance) = Instance::new(instance(recipe, seed)) else { continue };
        let exact = solved(&instance, 0, 1);
        assert_eq!(exact.objective, exact.lower_bound, "seed {seed}");
        if exact.reason.is_some_and(|reason| reason.kind.name() != "conflict") {
            continue;
        }
        let (optimum, (cost, bound)) =
            (exact.objective.unwrap_or(NO_COST), engine_alone(&instance, seed));
        assert!(
            bound <= optimum && optimum <= cost,
            "seed {seed}: not {bound} <= {optimum} <= {cost}"
        );
        if optimum < NO_COST {
            cases += 1.0;
            near_costs += f64::from(cost - optimum <= optimum / 50);
            near_bounds += f64::from(optimum - bound <= optimum / 50);
        }
    }
    (near_costs / cases, near_bounds / cases)
}

#[test]
fn completion_engine_and_bound() {
    let (costs, bounds) = compare_with_exact_search(Objective::WeightedCompletion, false, false);
    assert!(costs > 0.97 && bounds > 0.85, "{costs} {bounds}");
}

#[test]
fn makespan_engine_and_bound() {
    let (costs, bounds) = compare_with_exact_search(Objective::Makespan, false, false);
    assert!(costs > 0.95 && bounds > 0.85, "{costs} {bounds}");
}

/// Identical machines, whose windows of `capacity` hold only a few of these jobs.
fn bins(durations: Vec<i64>, capacity: i64, downtime: &[Vec<(i64, i64)>]) -> Instance {
    let periodic = vec![Periodic { first: capacity, every: capacity + 7, length: 7 }];
    let machine = |stops: &Vec<_>| Downtime { stops: stops.clone(), periodic: periodic.clone() };
    let data = InstanceData {
        goals: vec![Objective::Makespan.into()],
        downtime: downtime.iter().map(machine).collect(),
        jobs: vec![Job::default(); durations.len()],
        durations,
        ..InstanceData::default()
    };
    Instance::new(data).unwrap()
}

#[test]
fn patterns_find_and_prove_the_optimum_in_windows_of_any_lengths() {
    let (mut cases, mut proven) = (0, 0);
    for seed in seeds(100) {
        let (mut random, unit) = (Random::new(seed), [1, 60][seed as usize % 2]);
        let stop = |_| Some(random.below(60 * unit) as i64).map(|start| (start, start + 5));
        let downtime: Vec<_> = (0..=seed % 3).map(stop).map(Vec::from_iter).collect();
        let durations = (0..11).map(|_| (random.below(25) * unit) as i64).collect();
        let instance = bins(durations, 30 * unit as i64 + 1, &downtime);
        let optimum = solved(&instance, 0, 1).objective.expect("every job fits a window");
        let (cost, bound) = engine_alone(&instance, seed);
        assert!(bound <= optimum && optimum == cost, "seed {seed}: {bound}, {optimum}, {cost}");
        (cases, proven) = (cases + 1, proven + usize::from(bound == cost));
    }
    assert!(100 * proven >= 95 * cases, "{proven} of {cases}");
}

#[test]
fn patterns_fill_every_window_to_the_brim_where_that_can_be_done() {
    for seed in seeds(10) {
        let mut random = Random::new(seed);
        let triplet = |_| {
            let first = 380 + random.below(110);
            let second = 250 + random.below((1000 - first) / 2 - 249);
            [first, second, 1000 - first - second].map(|size| size as i64)
        };
        let instance = bins((0..20).flat_map(triplet).collect(), 1000, &[Vec::new()]);
        let outcome = solved(&instance, 30_000, 2);
        assert_eq!(
            (outcome.objective, outcome.status()),
            (Some(20 * 1007 - 7), "optimal"),
            "seed {seed}"
        );
    }
}

#[test]
fn late_engine_and_bound() {
    for releases in [false, true] {
        let (costs, bounds) = compare_with_exact_search(Objective::WeightedLate, releases, false);
        assert!(costs > 0.97 && bounds > 0.8, "{costs} {bounds}");
    }
}

#[test]
fn sequence_engine_and_bound() {
    for objective in Objective::CLASSIC {
        for (releases, shop) in [(true, false), (false, true), (true, true)] {
            let (costs, _) = compare_with_exact_search(objective, releases, shop);
            assert!(costs > 0.9, "{objective:?} {releases} {shop}: {costs}");
        }
    }
}

/// One machine that is always up, and no rule but perhaps job-by-job changeovers.
fn assert_optimal_on_one_machine(objective: Objective, has_setups: bool, seed: u64) {
    let (jobs, unit) = (1 + seed as usize % 13, [1, 1_000_003][seed as usize % 2]);
    let mut data = instance(Recipe { objective, jobs, releases: false, shop: false, unit }, seed);
    data.downtime = vec![Downtime::default()];
    data.durations = data.durations[..jobs].iter().map(|time| time % NEVER).collect();
    if has_setups {
        let mut random = Random::new(seed);
        let setups = (0..jobs * jobs).map(|_| random.below(15) as i64 * unit);
        data.setups = SetupData::shared(setups.collect());
        data.jobs.iter_mut().zip(0..).for_each(|(job, family)| job.family = family);
    }
    let instance = Instance::new(data).unwrap();
    let (cost, bound) = engine_alone(&instance, seed);
    assert_eq!(Some(cost), solved(&instance, 0, 1).objective, "{objective:?}, seed {seed}");
    assert!(bound <= cost, "{objective:?}, seed {seed}");
}

#[test]
fn dynasearch_finds_the_optimum_on_one_machine() {
    for seed in seeds(100) {
        assert_optimal_on_one_machine(Objective::WeightedTardiness, false, seed);
    }
}

#[test]
fn the_memetic_search_finds_the_optimum_on_one_machine() {
    use Objective::{Makespan, WeightedCompletion, WeightedTardiness};
    for objective in [WeightedTardiness, WeightedCompletion, Makespan] {
        seeds(52).for_each(|seed| assert_optimal_on_one_machine(objective, true, seed));
    }
}

#[test]
fn the_engine_for_loads_finds_the_optimum_with_changeovers() {
    let (mut cases, mut found) = (0, 0);
    for seed in seeds(60) {
        let (jobs, unit) = (6 + seed as usize % 5, [1, 1_000_003][seed as usize % 2]);
        let objective = Objective::Makespan;
        let mut data =
            instance(Recipe { objective, jobs, releases: false, shop: false, unit }, seed);
        let mut random = Random::new(seed);
        let late_start =
            |_| Downtime { stops: vec![(0, random.below(3) as i64 * unit)], periodic: vec![] };
        data.downtime = (0..data.downtime.len()).map(late_start).collect();
        data.setups =
            SetupData::shared((0..jobs * jobs).map(|_| random.below(15) as i64 * unit).collect());
        data.jobs.iter_mut().zip(0..).for_each(|(job, family)| job.family = family);
        let (instance, run) = (Instance::new(data).unwrap(), run(600));
        let mut worker = Worker::new(&instance, &run, seed, 1 + seed as usize % 2);
        let first = dispatch(&mut worker).plan;
        let Some(optimum) = solved(&instance, 0, 1).objective else { continue };
        LoadSearch::new(&mut worker, &first).expect("no stop is in the way").run(&mut worker);
        (cases, found) = (cases + 1, found + usize::from(worker.best() == optimum));
    }
    assert!(10 * found >= 9 * cases, "{found} of {cases}");
}

/// Large enough for slices, groups of machines and several threads to come into play.
#[test]
fn larger_instances_repeat_and_keep_their_bounds() {
    for seed in seeds(48) {
        let recipe = Recipe {
            objective: Objective::CLASSIC[seed as usize % 4],
            jobs: [40, 150, 700][seed as usize % 3],
            releases: seed / 4 % 2 == 0,
            shop: seed / 8 % 3 == 0,
            unit: [1, 60][seed as usize / 24 % 2],
        };
        let Ok(instance) = Instance::new(instance(recipe, seed)) else { continue };
        let [first, second] = [0; 2].map(|_| solved(&instance, 3000, 1 + seed as usize % 5));
        assert_eq!(
            (&first.rows, first.lower_bound),
            (&second.rows, second.lower_bound),
            "seed {seed}"
        );
        let other = solved(&instance, 6000, 2);
        assert!(
            first.objective.is_none_or(|cost| other.lower_bound.is_some_and(|bound| bound <= cost)),
            "seed {seed}"
        );
    }
}
