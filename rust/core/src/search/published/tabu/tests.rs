use super::*;
use crate::model::{Instance, Objective};

use crate::search::published::testing::{dealt, plain, run_of};

fn bare(memory: Memory) -> Tabu {
    Tabu {
        neighbourhood: Neighbourhood::of(Kind::Swap),
        best_of_three: false,
        candidates: None,
        memory,
        list_size: ListSize::Fixed(10),
        aspiration: true,
        aspiration_frees: true,
        elite: 5,
        intensify_after: 0,
        penalty: 0.0,
        phases: vec![1.0],
        influential_moves: 0,
    }
}

fn completion(durations: &[i64]) -> Instance {
    plain(Objective::WeightedCompletion, 1, durations)
}

/// Calls `test` with a search that starts from the jobs in order.
fn searching(
    instance: &Instance,
    settings: &Tabu,
    test: impl for<'a> FnOnce(&mut Search<'a, '_>, &mut Worker<'a>),
) {
    let run = run_of(1000);
    let mut worker = Worker::new(instance, &run, 0, 1);
    worker.count_steps();
    let mut search = Search::new(settings, &worker, Sequences::new(instance, &dealt(instance)));
    test(&mut search, &mut worker);
}

fn order(search: &Search) -> Vec<u32> {
    search.current.plan().sequences.concat()
}

#[test]
fn it_leaves_an_optimum_and_may_not_step_back() {
    let instance = completion(&[1, 2, 10, 30]);
    for memory in [Memory::Moves, Memory::Solutions] {
        for (size, second) in [(0, [0, 1, 2, 3]), (10, [1, 2, 0, 3])] {
            let settings = Tabu { list_size: ListSize::Fixed(size), ..bare(memory) };
            searching(&instance, &settings, |search, worker| {
                search.iterate(worker);
                assert_eq!(order(search), [1, 0, 2, 3]);
                search.iterate(worker);
                assert_eq!(order(search), second);
            });
        }
    }
}

#[test]
fn aspiration_lifts_the_tabu_of_a_move_to_a_new_best() {
    let instance = completion(&[2, 1, 10, 30]);
    let spot = |position| Spot { machine: 0, position };
    let best = Move::Swap(spot(0), spot(1));
    for aspiration in [false, true] {
        searching(&instance, &Tabu { aspiration, ..bare(Memory::Moves) }, |search, worker| {
            assert_eq!(search.choose(worker), Some(best));
            search.list.push(search.move_key(best));
            assert_eq!(search.choose(worker) == Some(best), aspiration);
            search.best -= 1;
            assert_ne!(search.choose(worker), Some(best), "equalling the best is not enough");
        });
    }
}

#[test]
fn an_aspired_move_leaves_kaids_list_and_is_never_listed_twice() {
    let spot = |position| Spot { machine: 0, position };
    for (settings, left) in
        [(bare(Memory::Moves), 0), (Tabu { aspiration_frees: false, ..bare(Memory::Moves) }, 1)]
    {
        searching(&completion(&[2, 1, 10, 30]), &settings, |search, worker| {
            search.list.push(search.move_key(Move::Swap(spot(0), spot(1))));
            search.iterate(worker);
            assert_eq!((order(search), search.list.len()), (vec![1, 0, 2, 3], left));
        });
    }
}

#[test]
fn no_move_can_be_undone_under_another_key() {
    let all = Neighbourhood { kind: Kind::All, block_size: 4 };
    for machines in [1, 2] {
        let instance = plain(Objective::WeightedCompletion, machines, &[1; 8]);
        searching(&instance, &bare(Memory::Moves), |search, _| {
            let start = search.current.clone();
            all.for_each(&start, |change| {
                search.current = start.clone();
                let (key, mut ways_back) = (search.move_key(change), 0);
                search.current.apply(change);
                all.for_each(&search.current, |back| {
                    if search.current.hash_after(back) == start.hash() {
                        assert_eq!(search.move_key(back), key, "{change:?} by {back:?}");
                        ways_back += 1;
                    }
                    true
                });
                assert!(ways_back > 0);
                true
            });
        });
    }
}

/// How many keys the list holds when it is flooded.
fn capacity(list: &mut TabuList) -> usize {
    (0..100).for_each(|key| list.push(key));
    let held: Vec<u64> = (0..100).filter(|&key| list.contains(key)).collect();
    assert_eq!(held[0], 100 - held.len() as u64, "the oldest go first");
    held.len()
}

#[test]
fn fixed_and_root_lists_keep_their_size() {
    for (rule, size) in [(ListSize::Fixed(10), 10), (ListSize::Root, 20)] {
        let mut list = TabuList::new(rule, 400);
        for improved in [true, false] {
            (0..50).for_each(|_| list.adapt(improved));
            assert_eq!(capacity(&mut list), size);
        }
    }
}

#[test]
fn the_adaptive_list_changes_every_five_iterations_within_its_limits() {
    let mut list = TabuList::new(ListSize::Adaptive(5), 400);
    let mut after = |iterations, improved| {
        (0..iterations).for_each(|_| list.adapt(improved));
        capacity(&mut list)
    };
    assert_eq!([after(4, false), after(1, false), after(500, false)], [30, 29, 20]);
    assert_eq!([after(4, true), after(1, true), after(500, true)], [20, 21, 40]);
}

#[test]
fn the_search_shrinks_its_list_while_it_finds_nothing() {
    let settings = Tabu { list_size: ListSize::Adaptive(5), ..bare(Memory::Solutions) };
    searching(&completion(&(1..=16).collect::<Vec<_>>()), &settings, |search, worker| {
        assert_eq!(capacity(&mut search.list), 6);
        assert!((0..5).all(|_| search.iterate(worker)));
        assert_eq!(capacity(&mut search.list), 5);
    });
}

#[test]
fn the_penalty_steers_away_from_jobs_that_moved_often() {
    let instance = completion(&[1, 2, 10, 30]);
    for (penalty, next) in [(0.0, [1, 0, 2, 3]), (1.0, [0, 2, 1, 3])] {
        searching(&instance, &Tabu { penalty, ..bare(Memory::Moves) }, |search, worker| {
            search.frequencies[0] = 10;
            search.iterate(worker);
            assert_eq!(order(search), next);
        });
    }
}

#[test]
fn intensification_returns_to_a_kept_solution() {
    let settings = Tabu { elite: 1, intensify_after: 3, ..bare(Memory::Moves) };
    searching(&completion(&[1, 2, 10, 30, 70]), &settings, |search, worker| {
        let at_home = (0..3).map(|_| search.iterate(worker) && order(search) == [0, 1, 2, 3, 4]);
        assert_eq!(at_home.collect::<Vec<_>>(), [false, false, true]);
    });
}

#[test]
fn a_restart_takes_a_job_far_and_to_another_machine() {
    let instance = plain(Objective::WeightedCompletion, 2, &[5; 20]);
    let neighbourhood = Neighbourhood::of(Kind::Swap);
    let settings = Tabu { neighbourhood, influential_moves: 1, ..bare(Memory::Moves) };
    searching(&instance, &settings, |search, worker| {
        search.restart(worker);
        let moved: Vec<u32> = (0..20).filter(|&k| order(search)[k as usize] != k).collect();
        assert!(moved[0] < 10 && moved[1] >= 10 && moved[0].abs_diff(moved[1] - 10) >= 5);
    });
}

#[test]
fn each_later_phase_begins_with_a_restart_and_all_share_the_budget() {
    let instance = completion(&[3, 1, 4, 1, 5, 9]);
    for phases in [vec![1.0], vec![25.0, 20.0], vec![7.0, 3.0, 2.0]] {
        let (run, restarts) = (run_of(120), phases.len() - 1);
        let mut worker = Worker::new(&instance, &run, 0, 1);
        worker.count_steps();
        let settings = Tabu { phases, influential_moves: 1, ..bare(Memory::Moves) };
        settings.run(&mut worker, Sequences::new(&instance, &dealt(&instance)));
        assert_eq!(run.iterations(), 120);
        assert_eq!(run.moves_evaluated() as usize, 120 * 15 + restarts * INFLUENCE_DRAWS);
    }
}
