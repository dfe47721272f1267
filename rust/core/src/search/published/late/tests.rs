use std::collections::HashSet;

use super::*;
use crate::model::{Instance, Objective};
use crate::search::published::testing::{plain, random_instance, run_of};

fn neighbours(worker: &mut Worker, selection: &Selection, k: usize) -> Vec<(Exchange, Cost)> {
    let mut found = Vec::new();
    scan(worker, selection, k, |exchange, cost| found.push((exchange, cost)));
    found
}

/// Figure 1 of the paper, with room for every exchange. Job j has index j - 1.
fn nine_jobs() -> (Instance, Plan) {
    let instance = plain(Objective::WeightedLate, 2, &[1, 2, 3, 4, 5, 6, 7, 8, 9]);
    (instance, Plan::new(vec![vec![0, 5, 4, 8], vec![7, 3, 6]]))
}

#[test]
fn n_k_is_as_the_paper_walks_through_it() {
    let ((instance, plan), run) = (nine_jobs(), run_of(1000));
    let mut worker = Worker::new(&instance, &run, 0, 1);
    let selection = Selection::from_plan(&instance, &plan);
    assert_eq!(selection.late(), [1, 2]);
    let sizes = [0, 1, 2].map(|k| neighbours(&mut worker, &selection, k).len());
    assert_eq!(sizes, [2 * 9, 2 * (9 + 7), 2 * (9 + 7 + 5)]);

    let all = neighbours(&mut worker, &selection, 2);
    for late in [0, 1] {
        let set_late = |count| -> Vec<Vec<u32>> {
            let own =
                all.iter().map(|found| found.0).filter(|e| (e.late, e.count) == (late, count));
            own.map(|e| plan.sequences[e.machine][e.replaced()].iter().map(|j| j + 1).collect())
                .collect()
        };
        assert_eq!(set_late(1), [[1], [6], [5], [9], [8], [4], [7]]);
        assert_eq!(set_late(2), [[1, 6], [6, 5], [5, 9], [8, 4], [4, 7]]);
    }
}

#[test]
fn shaking_reaches_all_of_n_k() {
    let ((instance, plan), run) = (nine_jobs(), run_of(1000));
    let mut worker = Worker::new(&instance, &run, 0, 1);
    let selection = Selection::from_plan(&instance, &plan);
    let drawn = (0..1000).filter_map(|_| shake(&mut worker, &selection, 2));
    let distinct: HashSet<_> = drawn.map(|e| (e.late, e.machine, e.first, e.count)).collect();
    assert_eq!(distinct.len(), 42);
}

#[test]
fn the_key_bars_every_solution_with_the_same_late_sums() {
    let ((instance, plan), run) = (nine_jobs(), run_of(1000));
    let mut worker = Worker::new(&instance, &run, 0, 1);
    let selection = Selection::from_plan(&instance, &plan);
    let mut list = TabuList::new(ListSize::Fixed(5), 0);
    let mut late_after = |list: &TabuList, aspiration| {
        let mut next = selection.clone();
        next.apply(best_admissible(&mut worker, &selection, 0, list, aspiration)?);
        Some((next.late().to_vec(), next.key()))
    };
    for expected in [[2], [1]] {
        let (late, key) = late_after(&list, 0).expect("a job can be inserted");
        assert_eq!(late, expected);
        list.push(key);
    }
    assert_eq!(late_after(&list, 1), None);
    assert!(late_after(&list, 2).is_some(), "aspiration");
}

#[test]
fn n_k_holds_exactly_what_a_full_evaluation_allows() {
    let mut total = 0;
    for seed in 0..800 {
        let (instance, run) = (random_instance(Objective::WeightedLate, seed), run_of(1000));
        let mut worker = Worker::new(&instance, &run, seed, 1);
        let mut selection = Selection::greedy(&worker, &smith_order(&instance));
        for _ in 0..5 {
            let (mut plan, mut expected) = (selection.plan(), Vec::new());
            for late in 0..selection.late().len() {
                for machine in 0..instance.machine_count() {
                    let length = plan.sequences[machine].len();
                    for count in 0..=length.min(3) {
                        for first in 0..=length - count {
                            let exchange = Exchange { late, machine, first, count };
                            let cost = selection.price_from_scratch(&mut plan, exchange);
                            expected.extend(cost.map(|cost| (exchange, cost)));
                        }
                    }
                }
            }
            assert_eq!(neighbours(&mut worker, &selection, 3), expected, "seed {seed}");
            total += expected.len();
            if !expected.is_empty() {
                let (exchange, cost) = worker.random.pick(&expected);
                let key = selection.key_after(exchange, cost);
                selection.apply(exchange);
                assert_eq!(Selection::from_plan(&instance, &selection.plan()).key(), key);
            }
        }
    }
    assert!(total > 5000, "{total}");
}
