use std::collections::HashSet;

use super::*;
use crate::control::{Random, Worker};
use crate::search::published::rules::Rule;
use crate::search::published::testing::{dealt, plain, random_instance, run_of};

fn moves(kind: Kind, solution: &Sequences) -> Vec<Move> {
    let mut moves = Vec::new();
    Neighbourhood::of(kind).for_each(solution, |change| {
        moves.push(change);
        true
    });
    moves
}

fn after(solution: &Sequences, change: Move) -> Plan {
    let mut plan = solution.plan();
    change.apply_to(&mut plan);
    plan
}

#[test]
fn swap_and_insertion_have_the_papers_sizes() {
    for (n, machines) in [(1, 1), (2, 1), (6, 1), (9, 2), (20, 3)] {
        let instance = plain(Objective::WeightedCompletion, machines, &vec![1; n]);
        let solution = Sequences::new(&instance, &dealt(&instance));
        for (kind, size) in [(Kind::Swap, n * (n - 1) / 2), (Kind::Insertion, (n - 1) * (n - 1))] {
            let moves = moves(kind, &solution);
            let plans: HashSet<_> = moves.iter().map(|&m| after(&solution, m).sequences).collect();
            let hashes: HashSet<_> = moves.iter().map(|&m| solution.hash_after(m)).collect();
            assert_eq!([moves.len(), plans.len(), hashes.len()], [size; 3]);
            assert!(!hashes.contains(&solution.hash()));
        }
    }
}

#[test]
fn blocks_are_runs_of_two_and_three_and_all_is_the_union() {
    let instance = plain(Objective::WeightedCompletion, 1, &[1; 6]);
    let solution = Sequences::new(&instance, &dealt(&instance));
    assert_eq!(moves(Kind::Block, &solution).len(), 5 * 4 + 4 * 3);
    assert_eq!(moves(Kind::All, &solution).len(), 15 + 25 + 32);
}

#[test]
fn draws_reach_the_whole_neighbourhood_and_nothing_else() {
    let instance = plain(Objective::Makespan, 3, &[1; 5]);
    let plan = Plan::new(vec![vec![0, 1, 2], vec![], vec![3, 4]]);
    let solution = Sequences::new(&instance, &plan);
    let mut random = Random::new(0);
    for (_, kind) in Kind::NAMED {
        let all = moves(kind, &solution);
        let drawn: Vec<_> = (0..5000)
            .filter_map(|_| Neighbourhood::of(kind).draw(&solution, &mut random))
            .collect();
        assert!(drawn.iter().all(|m| all.contains(m)) && all.iter().all(|m| drawn.contains(m)));
        assert_eq!(all.iter().any(|m| m.ends().1.machine == 1), kind != Kind::Swap);
    }
}

#[test]
fn each_price_and_hash_equals_a_full_evaluation() {
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in 0..300 {
        let objective = [Objective::WeightedCompletion, Objective::Makespan][seed as usize % 2];
        let (instance, run) = (random_instance(objective, seed), run_of(1));
        let mut worker = Worker::new(&instance, &run, seed, 1);
        let plan = Rule::for_instance(&instance).build(&worker);
        if plan.cost(&instance).is_none() {
            continue;
        }
        let mut solution = Sequences::new(&instance, &plan);
        for _ in 0..4 {
            let mut possible = Vec::new();
            for change in moves(Kind::All, &solution) {
                let plan = after(&solution, change);
                assert_eq!(solution.price(change), plan.cost(&instance), "{seed} {change:?}");
                if plan.cost(&instance).is_some() {
                    assert_eq!(
                        solution.hash_after(change),
                        Sequences::new(&instance, &plan).hash()
                    );
                    possible.push(change);
                } else {
                    infeasible += 1;
                }
            }
            feasible += possible.len();
            if !possible.is_empty() {
                let change = worker.random.pick(&possible);
                let expected = after(&solution, change);
                solution.apply(change);
                assert_eq!(solution.plan(), expected);
            }
        }
    }
    assert!(feasible > 50_000 && infeasible > 1000, "{feasible} {infeasible}");
}
