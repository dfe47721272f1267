//! Exact search agrees with brute force, and every engine and bound with exact search.
//!
//! Debug assertions are on, so each applied move is also checked against a full evaluation.
//! `CASES=5000 cargo test` tries more.

mod support;

use schedcore_core::construct::dispatch;
use schedcore_core::control::{Limits, Random, Run, Worker};
use schedcore_core::model::{Cost, Downtime, Instance, NEVER, NO_COST, Objective, SetupData};
use schedcore_core::solve::{Options, Outcome, improve, solve};
use support::{Recipe, brute_force, instance};

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CASES").map_or(usual, |cases| cases.parse().expect("CASES is a number"))
}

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
