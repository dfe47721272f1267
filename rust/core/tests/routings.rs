//! Links and resources against brute force: exact search, job shops, the bounds and the reasons.

#[allow(dead_code, reason = "each test file uses a part")]
mod support;

use schedcore_core::bounds::routed::{find_conflict, term_bounds};
use schedcore_core::construct::EarlierRow;
use schedcore_core::construct::routed::first_schedule;
use schedcore_core::control::{Engine, Limits, Random, Run, Stop, Worker};
use schedcore_core::model::{
    Cost, Downtime, Goal, Instance, InstanceData, Job, Link, NEVER, Need, Pin, ReasonKind, Refusal,
    RoutingData, SetupData, Term, Time,
};
use schedcore_core::search::routed::{EntryOrder, OrderSequence, Record, TabuSearch};
use schedcore_core::solve::{Options, Outcome, improve, solve};
use schedcore_core::state::routed::{Network, Shop};
use support::routed::{brute_force, checked_values, routed_instance};
use support::seeds;

fn limited(iterations: u64) -> Run {
    Run::new(Limits { iterations: Some(iterations), ..Limits::default() })
}

fn solved(data: &InstanceData, iterations: u64, initial: Option<Vec<EarlierRow>>) -> Outcome {
    let options = Options { threads: 2, initial, ..Options::default() };
    solve(&Instance::new(data.clone()).unwrap(), &options, &limited(iterations))
}

fn values(outcome: &Outcome) -> Vec<Cost> {
    outcome.goals.iter().map(|goal| goal.value).collect()
}

/// Each term alone, a mix, and lists, in turn.
fn goals(seed: u64) -> Vec<Goal> {
    let term = |digit: u64| Term::ALL[(digit % 7) as usize];
    match seed / 7 % 5 {
        3 => vec![Goal::of(term(seed)).plus(term(seed / 35), 3)],
        4 => vec![Goal::of(term(seed)), Goal::of(term(seed + 1 + seed / 35 % 6))],
        _ => vec![Goal::of(term(seed))],
    }
}

#[test]
fn tiny_instances_are_solved_and_proven() {
    let (mut proven, mut infeasible) = (0, 0);
    for seed in seeds(350) {
        let data = routed_instance(goals(seed), 2 + seed as usize % 4, seed);
        let outcome = solved(&data, 0, None);
        if let Some(optimum) = brute_force(&data) {
            assert_eq!(checked_values(&data, &outcome.rows), optimum, "seed {seed}");
            assert_eq!(values(&outcome), optimum, "seed {seed}");
            proven += usize::from(outcome.status() == "optimal");
        } else {
            assert_eq!(outcome.status(), "infeasible", "seed {seed}");
            infeasible += 1;
        }
    }
    assert!(infeasible > 15 && proven + infeasible > 344, "{proven} and {infeasible}");
}

#[test]
fn the_quick_bounds_hold() {
    let mut feasible = 0;
    for seed in seeds(350) {
        let data = routed_instance(goals(seed)[..1].to_vec(), 8, seed);
        let (instance, optimum) = (Instance::new(data.clone()).unwrap(), solved(&data, 0, None));
        let (Some(routing), "optimal") = (instance.routing(), optimum.status()) else { continue };
        let (shop, run) = (Shop::new(&instance, routing), limited(600));
        assert_eq!(find_conflict(&shop), None, "seed {seed}");
        let worker = Worker::new(&instance, &run, seed, 1);
        let bound = instance.goal.value(&term_bounds(&worker, &shop));
        assert!(Some(bound) <= optimum.objective, "seed {seed}");
        feasible += 1;
    }
    assert!(feasible > 200, "{feasible}");
}

/// Orders of three steps on three machines that are always up; some steps have a choice.
fn job_shop(term: Term, orders: usize, seed: u64) -> InstanceData {
    let (mut random, jobs) = (Random::new(seed), 3 * orders);
    let flexibility = random.pick(&[0.0, 0.3]);
    let mut data =
        InstanceData { goals: vec![Goal::of(term)], durations: Vec::new(), ..chain(jobs) };
    data.downtime = vec![Downtime::default(); 3];
    data.routing.links.retain(|link| link.after % 3 > 0);
    for (index, job) in data.jobs.iter_mut().enumerate() {
        let own = random.below(3);
        for machine in 0..3 {
            let is_able = machine == own || random.chance(flexibility);
            data.durations.push(if is_able { random.below(12) as Time } else { NEVER });
        }
        job.due = if index % 3 == 2 { random.below(2 * jobs) as Time } else { NEVER };
    }
    data
}

#[test]
fn job_shops_reach_the_optimum_and_mostly_a_bound_that_meets_it() {
    let mut proven = 0;
    for seed in seeds(200) {
        let mut data = job_shop([Term::Makespan, Term::MaxTardiness][seed as usize % 2], 3, seed);
        let frozen =
            solved(&data, 0, None).rows.into_iter().filter(|row| row.start < seed as Time % 3);
        data.pins = frozen
            .map(|row| Pin { job: row.job, machine: row.machine, start: row.start })
            .collect();
        for job in (0..9).filter(|&job| data.pins.iter().all(|pin| pin.job != job)) {
            data.jobs[job].release = seed as Time % 3;
        }
        let optimum = solved(&data, 0, None);
        assert_eq!(optimum.status(), "optimal", "seed {seed}");
        let instance = Instance::new(data).unwrap();
        let (shop, run) = (Shop::new(&instance, instance.routing().unwrap()), limited(3000));
        let mut worker = Worker::new(&instance, &run, seed, 1);
        let start = first_schedule(&shop).plan(&shop);
        worker.offer(start.clone());
        improve(&mut worker, &start);
        assert_eq!(Some(worker.best()), optimum.objective, "seed {seed}");
        assert!(worker.bound() <= worker.best(), "seed {seed}");
        proven += usize::from(worker.bound() == worker.best());
    }
    assert!(proven > 150, "{proven}");
}

/// What one engine reaches from the first schedule, and the optimum.
fn alone(data: &InstanceData, search: impl FnOnce(&mut Worker, &Record)) -> (Cost, Cost) {
    let (optimum, instance) = (solved(data, 20_000, None), Instance::new(data.clone()).unwrap());
    assert_eq!(optimum.status(), "optimal");
    let (shop, run) = (Shop::of(&instance).unwrap(), limited(1000));
    let (mut worker, first) =
        (Worker::new(&instance, &run, 0, 1), first_schedule(&shop).plan(&shop));
    worker.offer(first.clone());
    let record = Record::new(&worker, &shop, &first);
    search(&mut worker, &record);
    (worker.best(), optimum.goals[0].value)
}

#[test]
fn tabu_search_reaches_the_optimum_of_a_sum() {
    let reaches = |&seed: &u64| {
        let term = [Term::WeightedTardiness, Term::WeightedCompletion][seed as usize % 2];
        let (best, optimum) = alone(&job_shop(term, 3, seed), |worker, record| {
            let network = Network::new(record.shop);
            TabuSearch::new(record, network.as_ref()).unwrap().run(worker);
        });
        best == optimum
    };
    assert!((0..40).filter(reaches).count() >= 36);
}

/// Six orders that pass two stages of `width` machines each.
fn flow_shop(term: Term, width: usize, seed: u64) -> InstanceData {
    let (mut random, mut data) =
        (Random::new(seed), InstanceData { goals: vec![Goal::of(term)], ..chain(12) });
    (data.downtime, data.durations) = (vec![Downtime::default(); 2 * width], Vec::new());
    data.routing.links.retain(|link| link.after % 2 > 0);
    for (index, job) in data.jobs.iter_mut().enumerate() {
        let duration = 1 + random.below(30) as Time;
        data.durations.extend(
            (0..2 * width).map(|on| if on / width == index % 2 { duration } else { NEVER }),
        );
        job.weight = index as Cost % 2;
    }
    data
}

#[test]
fn a_sequence_of_orders_is_best_for_two_machines_with_and_without_waits() {
    for seed in 0..20 {
        let mut data = flow_shop(Term::Makespan, 1, seed);
        let search =
            |worker: &mut Worker, record: &Record| OrderSequence::new(record).unwrap().run(worker);
        let (best, optimum) = alone(&data, search);
        assert_eq!(best, optimum, "seed {seed}");
        data.routing.links.iter_mut().for_each(|link| link.max_lag = link.lag);
        let instance = Instance::new(data.clone()).unwrap();
        let (shop, run) = (Shop::of(&instance).unwrap(), limited(1000));
        let mut worker = Worker::new(&instance, &run, 0, 1);
        let first = first_schedule(&shop).plan(&shop);
        let record = Record::new(&worker, &shop, &first);
        search(&mut worker, &record);
        assert_eq!(worker.best(), least_without_waits(&instance, &mut Vec::new()), "seed {seed}");
    }
}

/// Over all sequences of a `flow_shop` of single machines that begin with `orders`.
fn least_without_waits(instance: &Instance, orders: &mut Vec<usize>) -> Time {
    if orders.len() == 6 {
        let ends = orders.iter().fold((0, 0), |(first, second), order| {
            let first = (first + instance.duration(2 * order, 0)).max(second - 1);
            (first, first + 1 + instance.duration(2 * order + 1, 1))
        });
        return ends.1;
    }
    let missing: Vec<usize> = (0..6).filter(|order| !orders.contains(order)).collect();
    let with = |order| {
        orders.push(order);
        let least = least_without_waits(instance, orders);
        orders.pop();
        least
    };
    missing.into_iter().map(with).min().unwrap()
}

#[test]
fn the_order_of_entry_comes_near_the_optimum_of_a_shop_of_stages() {
    let (mut reached, mut least) = (0, 0);
    for seed in 0..10 {
        let data =
            flow_shop([Term::Makespan, Term::WeightedCompletion][seed as usize % 2], 2, seed);
        let (best, optimum) =
            alone(&data, |worker, record| EntryOrder::new(worker, record).unwrap().run(worker));
        (reached, least) = (reached + best, least + optimum);
    }
    assert!(reached * 100 <= least * 101, "{reached} against {least}");
}

#[test]
fn jobs_that_share_one_resource_do_as_well_as_on_its_units_as_machines() {
    let mut random = Random::new(3);
    let job = |_| Job { due: random.below(2000) as Time, ..Job::default() };
    let mut data = InstanceData {
        goals: vec![Goal::of(Term::WeightedTardiness)],
        jobs: (0..150).map(job).collect(),
        ..InstanceData::default()
    };
    data.durations = (0..150).map(|_| 1 + random.below(90) as Time).collect();
    data.downtime = vec![Downtime::default(); 3];
    let on_units = solved(&data, 10_000, None).objective.unwrap();
    data.downtime = vec![Downtime::default(); 8];
    let needs = (0..150).map(|job| Need { job, resource: 0, units: 1 }).collect();
    data.routing = RoutingData { counts: vec![3], needs, ..RoutingData::default() };
    let shared = solved(&data, 20_000, None).objective.unwrap();
    assert!(on_units > 0 && shared * 100 <= on_units * 102, "{shared} against {on_units}");
}

#[test]
fn a_pin_gets_the_job_before_it_that_spares_its_changeover() {
    // The machine opens again at the pin, so only the last job of the day can set it up.
    let mut data = chain(30);
    data.routing.links.truncate(1);
    data.downtime = vec![Downtime { stops: vec![(300, 400)], ..Downtime::default() }];
    data.setups = SetupData::shared(vec![0, 5, 5, 0]);
    (data.jobs[28].family, data.jobs[29].family) = (1, 1);
    data.pins = vec![Pin { job: 29, machine: 0, start: 400 }];
    let outcome = solved(&data, 3000, None);
    assert_eq!(outcome.objective, Some(410));
    let rows = outcome.rows.iter();
    let rows = rows.map(|row| EarlierRow { job: row.job, machine: row.machine, start: row.start });
    assert_eq!(solved(&data, 0, Some(rows.collect())).objective, Some(410));
}

#[test]
fn threads_that_share_the_slices_of_a_plant_improve_it_and_repeat() {
    let data = job_shop(Term::WeightedTardiness, 130, 1);
    let outcome = solved(&data, 20_000, None);
    assert!(outcome.objective < solved(&data, 0, None).objective);
    assert_eq!(solved(&data, 20_000, None).rows, outcome.rows);
}

#[test]
fn larger_plans_are_valid_repeatable_and_no_worse_for_a_warm_start() {
    let mut found = 0;
    for seed in seeds(70) {
        let data = routed_instance(goals(seed), 60, seed);
        let outcome = solved(&data, 800, None);
        if outcome.objective.is_none() {
            continue;
        }
        found += 1;
        assert_eq!(checked_values(&data, &outcome.rows), values(&outcome), "seed {seed}");
        assert_eq!(solved(&data, 800, None).rows, outcome.rows, "seed {seed}");
        let rows = outcome.rows.iter();
        let rows =
            rows.map(|row| EarlierRow { job: row.job, machine: row.machine, start: row.start });
        assert!(values(&solved(&data, 0, Some(rows.collect()))) <= values(&outcome), "seed {seed}");
    }
    assert!(found > 30, "{found}");
}

/// Jobs of 10 on two machines that are always up, each after the one before with a lag of 1.
fn chain(jobs: usize) -> InstanceData {
    let links = (1..jobs).map(|after| Link::new(after - 1, after, 1)).collect();
    InstanceData {
        goals: vec![Goal::of(Term::Makespan)],
        downtime: vec![Downtime::default(); 2],
        jobs: vec![Job::default(); jobs],
        durations: vec![10; jobs],
        routing: RoutingData { links, ..RoutingData::default() },
        ..InstanceData::default()
    }
}

#[test]
fn a_long_chain_is_its_own_bound() {
    let outcome = solved(&chain(200_000), 1_000_000, None);
    assert_eq!((outcome.objective, outcome.stopped_by), (Some(2_199_999), Stop::Optimal));
}

#[test]
fn a_reason_names_the_chain_or_the_resource() {
    let reason = |data: &InstanceData| {
        let reason = solved(data, 0, None).reason.unwrap();
        (reason.kind, reason.jobs, reason.times)
    };
    let mut data = chain(4);
    data.jobs[1].release = 20;
    data.jobs[3].deadline = 51;
    assert_eq!(reason(&data), (ReasonKind::Chain, vec![1, 2, 3], vec![52, 51]));

    data = chain(3);
    data.pins = vec![Pin { job: 2, machine: 0, start: 21 }];
    assert_eq!(reason(&data), (ReasonKind::ChainPin, vec![0, 1, 2], vec![22, 21]));

    data = chain(3);
    data.downtime.iter_mut().for_each(|downtime| downtime.stops.push((31, 1 << 60)));
    assert_eq!(reason(&data), (ReasonKind::ChainWindow, vec![0, 1, 2], vec![22]));

    data = chain(2);
    let needs = (0..2).map(|job| Need { job, resource: 0, units: 2 }).collect();
    data.routing = RoutingData { counts: vec![3], needs, ..RoutingData::default() };
    data.pins = vec![Pin { job: 0, machine: 0, start: 0 }, Pin { job: 1, machine: 1, start: 9 }];
    assert_eq!(reason(&data), (ReasonKind::Resource, vec![0, 1], vec![9, 0, 4]));
}

#[test]
fn bad_links_and_needs_are_refused() {
    let refusal = |change: fn(&mut RoutingData)| {
        let mut data = chain(300);
        change(&mut data.routing);
        Instance::new(data).unwrap_err()
    };
    let cycle = refusal(|data| data.links.push(Link::new(2, 0, 0)));
    assert_eq!(cycle, Refusal::Malformed("the links form a cycle"));
    let unknown = refusal(|data| data.links[0].before = 300);
    assert_eq!(unknown, Refusal::Malformed("a link is out of range"));
    let no_such = refusal(|data| data.needs.push(Need { job: 0, resource: 0, units: 1 }));
    assert_eq!(no_such, Refusal::Malformed("a need is out of range"));
    let endless = refusal(|data| data.links.iter_mut().for_each(|link| link.lag = 1 << 53));
    assert_eq!(endless, Refusal::Overflow);
}
