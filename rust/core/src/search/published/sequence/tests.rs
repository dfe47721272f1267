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
fn swap_and_insertion_have_the_papers_sizes_and_each_machine_adds_a_place() {
    for (n, machines) in [(1, 1), (2, 1), (6, 1), (9, 2), (20, 3)] {
        let instance = plain(Objective::WeightedCompletion, machines, &vec![1; n]);
        let solution = Sequences::new(&instance, &dealt(&instance));
        // Each further machine has one more end for every job, and one pair of neighbours fewer.
        let insertions = (n - 1) * (n - 1) + (machines - 1) * (n + 1);
        for (kind, size) in [(Kind::Swap, n * (n - 1) / 2), (Kind::Insertion, insertions)] {
            let moves = moves(kind, &solution);
            let plans: HashSet<_> = moves.iter().map(|&m| after(&solution, m).sequences).collect();
            let hashes: HashSet<_> = moves.iter().map(|&m| solution.hash_after(m)).collect();
            assert_eq!([moves.len(), plans.len(), hashes.len()], [size; 3]);
            assert!(!hashes.contains(&solution.hash()));
        }
    }
}

type Lists = Vec<Vec<u32>>;

/// Every way to take out a run of one of `lengths` and to put it back anywhere.
fn plain_shifts(lists: &Lists, lengths: &[usize]) -> HashSet<Lists> {
    let mut found = HashSet::new();
    for (machine, list) in lists.iter().enumerate() {
        for &length in lengths {
            for (first, run) in list.windows(length).enumerate() {
                let mut rest = lists.clone();
                rest[machine].drain(first..first + length);
                for target in 0..rest.len() {
                    for position in 0..=rest[target].len() {
                        let mut neighbour = rest.clone();
                        neighbour[target].splice(position..position, run.iter().copied());
                        found.insert(neighbour);
                    }
                }
            }
        }
    }
    found.remove(lists);
    found
}

fn plain_swaps(lists: &Lists, jobs: u32) -> HashSet<Lists> {
    let swapped = |a: u32, b: u32| {
        let other = |&job: &u32| {
            if job == a {
                b
            } else if job == b {
                a
            } else {
                job
            }
        };
        lists.iter().map(|list| list.iter().map(other).collect()).collect()
    };
    (0..jobs).flat_map(|a| (0..a).map(move |b| swapped(a, b))).collect()
}

#[test]
fn each_neighbourhood_is_the_set_that_its_paper_describes() {
    let mut random = Random::new(0);
    for _ in 0..200 {
        let (jobs, machines) = (random.below(9), 1 + random.below(4));
        let instance = plain(Objective::Makespan, machines, &vec![1; jobs]);
        let mut plan = Plan::empty(machines);
        (0..jobs as u32).for_each(|job| plan.sequences[random.below(machines)].push(job));
        let (solution, lists) = (Sequences::new(&instance, &plan), &plan.sequences);
        let swaps = plain_swaps(lists, jobs as u32);
        for (kind, expected) in [
            (Kind::All, &swaps | &plain_shifts(lists, &[1, 2, 3])),
            (Kind::Swap, swaps),
            (Kind::Insertion, plain_shifts(lists, &[1])),
            (Kind::Block, plain_shifts(lists, &[2, 3])),
        ] {
            let moves = moves(kind, &solution);
            let found: HashSet<_> = moves.iter().map(|&m| after(&solution, m).sequences).collect();
            assert_eq!(found, expected, "{kind:?} of {lists:?}");
            assert_eq!(moves.len(), found.len(), "{kind:?} repeats itself");
            assert!(moves.len() <= Neighbourhood::of(kind).most_moves(&solution, None));
        }
    }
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
