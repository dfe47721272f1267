//! Each engine for routings alone against exact search, with and without people, maintenance and timed
//! links. Debug builds also hold every schedule that is built to the verifier.

#[allow(dead_code, reason = "each test file uses a part")]
mod support;

use schedcore_core::construct::EarlierRow;
use schedcore_core::construct::routed::first_schedule;
use schedcore_core::control::{Engine, Limits, Run, Worker};
use schedcore_core::model::{Cost, Goal, Instance, InstanceData, NEVER, NO_COST, Row, Term};
use schedcore_core::search::routed::{Annealing, ClauseLearning, Evolution, Record};
use schedcore_core::solve::{Options, Outcome, improve, solve};
use schedcore_core::state::routed::Shop;
use support::routed::{checked_values, is_valid, routed_instance};
use support::rules::instance_with_rules;
use support::seeds;

fn limited(iterations: u64) -> Run {
    Run::new(Limits { iterations: Some(iterations), ..Limits::default() })
}

fn solved(data: &InstanceData, iterations: u64, initial: Option<Vec<EarlierRow>>) -> Outcome {
    let options = Options { threads: 2, initial, ..Options::default() };
    solve(&Instance::new(data.clone()).unwrap(), &options, &limited(iterations))
}

/// One of the first `terms` terms, or a mix of two. Waiting alone would be too easy a goal.
fn goal(seed: u64, terms: u64) -> Goal {
    let term = |digit: u64| Term::ALL[(digit % terms) as usize];
    match term(seed) {
        own if !own.is_regular() => Goal::of(own).plus(Term::WeightedTardiness, 2),
        own if (seed / terms).is_multiple_of(4) => Goal::of(own).plus(term(seed / 40), 3),
        own => Goal::of(own),
    }
}

/// The best cost and the bound after `search` has run from the first schedule.
fn reached(
    instance: &Instance,
    iterations: u64,
    search: impl FnOnce(&mut Worker, &Record, &Shop),
) -> (Cost, Cost) {
    let (shop, run) = (Shop::of(instance).unwrap(), limited(iterations));
    let (mut worker, first) =
        (Worker::new(instance, &run, 0, 1), first_schedule(&shop).plan(&shop));
    worker.offer(first.clone());
    let record = Record::new(&worker, &shop, &first);
    search(&mut worker, &record, &shop);
    (worker.best(), worker.bound())
}

fn anneal_and_evolve(worker: &mut Worker, record: &Record, shop: &Shop) {
    let mirror = Evolution::mirror(worker, shop, &first_schedule(shop).plan(shop));
    let reversed = mirror.as_ref().map(|own| (Shop::of(&own.0).unwrap(), own.1));
    let mut evolution = Evolution::new(worker, record, reversed.as_ref()).unwrap();
    worker.allotted(worker.remaining() / 2.0, |worker| evolution.run(worker));
    Annealing::new(record).unwrap().run(worker);
}

/// Instances with a routing whose optimum exact search proves, with that.
fn solved_cases(
    data: impl Iterator<Item = InstanceData>,
) -> impl Iterator<Item = (Instance, Cost)> {
    data.filter_map(|data| {
        let (outcome, instance) = (solved(&data, 0, None), Instance::new(data).unwrap());
        let optimum = outcome.objective.filter(|_| outcome.status() == "optimal")?;
        instance.routing().is_some().then_some((instance, optimum))
    })
}

#[test]
fn the_searches_miss_next_to_no_optimum_of_eight_jobs() {
    let cases = seeds(350).map(|seed| routed_instance(vec![goal(seed, 7)], 8, seed));
    let (mut count, mut missed) = (0, 0);
    for (instance, optimum) in solved_cases(cases) {
        let (best, _) = reached(&instance, 4000, anneal_and_evolve);
        assert!(best >= optimum);
        (count, missed) = (count + 1, missed + usize::from(best > optimum));
    }
    assert!(count > 200 && missed * 100 <= 2 * count, "{missed} of {count}");
}

#[test]
fn the_searches_reach_most_optima_under_every_rule() {
    let cases = seeds(300).map(|seed| instance_with_rules(vec![goal(seed, 9)], 5, seed));
    let (mut count, mut missed) = (0, 0);
    for (instance, optimum) in solved_cases(cases) {
        let (best, _) = reached(&instance, 1000, anneal_and_evolve);
        assert!(best >= optimum);
        (count, missed) = (count + 1, missed + usize::from(best > optimum));
    }
    assert!(count > 150 && missed * 100 <= 8 * count, "{missed} of {count}");
}

#[test]
fn a_relaxation_knows_its_own_shortest_durations() {
    let mut shortened = 0;
    for seed in seeds(150) {
        let instance = Instance::new(instance_with_rules(vec![goal(seed, 9)], 4, seed)).unwrap();
        let Some(routing) = instance.routing() else { continue };
        let relaxed = instance.relaxed(routing);
        for job in 0..relaxed.job_count() {
            let least = (0..relaxed.machine_count()).map(|on| relaxed.duration(job, on)).min();
            assert_eq!(Some(relaxed.shortest_duration(job)), least, "seed {seed}");
            shortened += usize::from(least < Some(instance.shortest_duration(job)));
        }
    }
    assert!(shortened > 0);
}

#[test]
fn clause_learning_proves_no_more_than_is_true_and_mostly_all_of_it() {
    let plain = seeds(350).map(|seed| routed_instance(vec![goal(seed, 7)], 8, seed));
    let with_rules = seeds(150).map(|seed| instance_with_rules(vec![goal(seed, 9)], 4, seed));
    let (mut count, mut proven) = (0, 0);
    for (instance, optimum) in solved_cases(plain.chain(with_rules)) {
        let relaxed = instance.relaxed(instance.routing().unwrap());
        let (best, bound) = reached(&instance, 20_000, |worker, _, shop| {
            let plain = Shop::of(&relaxed).unwrap();
            ClauseLearning::new(shop, &plain).into_iter().for_each(|mut own| own.run(worker));
        });
        assert!((bound..=best).contains(&optimum));
        let is_modelled = instance.is_plain()
            && !instance.features.setups
            && !instance.counts(Term::ChangedJobs)
            && !instance.counts(Term::WeightedLate);
        count += usize::from(is_modelled);
        proven += usize::from(is_modelled && bound == best);
    }
    assert!(count > 50 && proven * 100 >= 95 * count, "{proven} of {count}");
}

#[test]
fn larger_plans_under_every_rule_are_repeatable_and_no_worse_for_a_warm_start() {
    // In this one, a changeover takes the people of a late job while that looks for a gap.
    let (mut found, with_people_taken) = (0, [139]);
    for seed in seeds(60).chain(with_people_taken) {
        let mut data = instance_with_rules(vec![goal(seed, 9)], 70, seed);
        let outcome = solved(&data, 3000, None);
        if outcome.objective.is_none() {
            continue;
        }
        found += 1;
        assert_eq!(solved(&data, 3000, None).plan, outcome.plan, "seed {seed}");
        let rows = outcome.rows.iter();
        let rows =
            rows.map(|row| EarlierRow { job: row.job, machine: row.machine, start: row.start });
        data.routing.earlier_uses = outcome.plan.uses.clone();
        data.routing.earlier_services = outcome.plan.services.clone();
        let again = solved(&data, 0, Some(rows.collect())).objective;
        assert!(again.is_some() && again <= outcome.objective, "seed {seed}");
    }
    assert!(found > 20, "{found}");
}

#[test]
fn the_engines_together_find_a_plan_wherever_there_is_one() {
    let cases = seeds(200).map(|seed| routed_instance(vec![goal(seed, 7)], 9, seed));
    for (instance, optimum) in solved_cases(cases) {
        let (best, bound) = reached(&instance, 3000, |worker, _, shop| {
            improve(worker, &first_schedule(shop).plan(shop));
        });
        assert!(best < NO_COST && (bound..=best).contains(&optimum));
    }
}

#[test]
fn no_late_job_could_end_sooner_in_an_idle_gap() {
    // These have jobs of no length at one moment, whose order a move in vain must leave alone.
    let (mut late, with_ties) = (0, [136, 1120, 1247]);
    for seed in seeds(40).chain(with_ties) {
        let data = routed_instance(vec![Goal::of(Term::WeightedTardiness)], 40, seed);
        let (outcome, instance) = (solved(&data, 300, None), Instance::new(data.clone()).unwrap());
        if outcome.objective.is_none() {
            continue;
        }
        assert_eq!(checked_values(&data, &outcome.rows), [outcome.goals[0].value], "seed {seed}");
        let is_last = |row: &&Row| data.routing.links.iter().all(|link| link.before != row.job);
        for row in
            outcome.rows.iter().filter(is_last).filter(|row| row.end > data.jobs[row.job].due)
        {
            late += 1;
            for machine in
                (0..data.downtime.len()).filter(|&on| instance.duration(row.job, on) < NEVER)
            {
                for free in 0..row.start {
                    let moved = instance.place(row.job, machine, free, instance.no_family());
                    let is_sooner = moved.start == free && moved.end < row.end;
                    let mut rows: Vec<Row> =
                        outcome.rows.iter().copied().filter(|own| own != row).collect();
                    rows.push(moved);
                    assert!(!(is_sooner && is_valid(&instance, rows)), "seed {seed}: {moved:?}");
                }
            }
        }
    }
    assert!(late > 100, "{late}");
}
