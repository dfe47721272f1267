//! The bounds that count changeovers, and the beam on their prices, agree with exact search.
//!
//! `CASES=5000 cargo test` tries more.

use schedcore_core::bounds::{earliest_ends, term_bounds};
use schedcore_core::construct::dispatch;
use schedcore_core::control::{Limits, Random, Run, Worker};
use schedcore_core::model::{
    Cost, Downtime, Goal, Instance, InstanceData, Job, NEVER, NO_COST, Periodic, Pin, SetupData,
    Term, Time,
};
use schedcore_core::search::exact;
use schedcore_core::search::priced::Prover;

/// Draws times in a unit, blurred so that they share no factor.
struct Draws {
    random: Random,
    unit: Time,
}

impl Draws {
    fn time(&mut self, least: usize, spread: usize) -> Time {
        let steps = (least + self.random.below(spread)) as Time;
        (steps * self.unit - self.random.below(1 + self.unit as usize / 3) as Time).max(0)
    }

    fn downtime(&mut self, span: usize) -> Downtime {
        let mut downtime = Downtime::default();
        if self.random.chance(0.4) {
            let start = self.time(0, span);
            downtime.stops.push((start, start + self.time(0, 30)));
        }
        if self.random.chance(0.4) {
            let (first, every, length) = (self.time(0, 60), self.time(70, 40), self.time(1, 15));
            downtime.periodic.push(Periodic { first, every, length });
        }
        downtime
    }

    /// Not triangular, at times with a changeover within a family, and a machine's own or shared.
    fn setups(&mut self, families: usize, machines: usize) -> SetupData {
        let (least, within) = (self.random.pick(&[0, 0, 6]), self.random.chance(0.2));
        let tables = if self.random.chance(0.3) { machines } else { 1 };
        let is_within = |cell: usize| cell / families % families == cell % families;
        let times = (0..tables * families * families)
            .map(|cell| if is_within(cell) && !within { 0 } else { self.time(least, 22) })
            .collect();
        let started = self.random.pick(&[0.0, 0.7]);
        let start = |_| self.random.chance(started).then(|| self.random.below(families) as u32);
        let starts_as = (0..machines).map(start).collect();
        let table_of = (0..machines).map(|machine| machine % tables).collect();
        SetupData { families, tables: times, table_of, starts_as }
    }
}

fn shop(goal: Goal, machines: usize, seed: u64) -> InstanceData {
    let mut draws =
        Draws { random: Random::new(seed), unit: [1, 1, 1, 60, 100_003][seed as usize % 5] };
    let count = 5 + draws.random.below(4);
    let span = 24 * count / machines;
    let [stops, releases, deadlines, pauses, pinned, zeros, unrelated] =
        [0.6, 0.5, 0.3, 0.4, 0.2, 0.2, 0.5].map(|chance| draws.random.chance(chance));
    let families = draws.random.pick(&[1, 2, 3, count]);
    let job = |job: usize| {
        let release = if releases { draws.time(0, span / 2) } else { 0 };
        let deadline = release + draws.time(40, span);
        Job {
            weight: draws.random.below(7) as Cost,
            release,
            due: if draws.random.chance(0.1) {
                NEVER
            } else {
                release + draws.time(0, span * 3 / 4)
            },
            deadline: if deadlines && draws.random.chance(0.4) { deadline } else { NEVER },
            family: (job % families) as u32,
            resumable: pauses && draws.random.chance(0.5),
        }
    };
    let jobs: Vec<Job> = (0..count).map(job).collect();
    let longest = draws.random.pick(&[12, 40]);
    let duration = |cell: usize| match draws.random.below(6) {
        0 if zeros => 0,
        1 if unrelated && !cell.is_multiple_of(machines) => NEVER,
        _ => draws.time(1, longest),
    };
    let durations = (0..count * if unrelated { machines } else { 1 }).map(duration).collect();
    let pin = Pin { job: 0, machine: 0, start: jobs[0].release + draws.time(0, 30) };
    InstanceData {
        goals: vec![goal],
        downtime: (0..machines)
            .map(|_| if stops { draws.downtime(span) } else { Downtime::default() })
            .collect(),
        setups: if families > 1 { draws.setups(families, machines) } else { SetupData::default() },
        pins: pinned.then_some(pin).into_iter().collect(),
        jobs,
        durations,
        ..InstanceData::default()
    }
}

fn run() -> Run {
    Run::new(Limits { iterations: Some(1500), ..Limits::default() })
}

fn optimum(instance: &Instance) -> Cost {
    let run = run();
    let mut worker = Worker::new(instance, &run, 0, 1);
    exact::solve(&mut worker);
    worker.best()
}

fn case_count() -> u64 {
    std::env::var("CASES").map_or(15, |cases| cases.parse().expect("CASES is a number"))
}

/// The feasible ones among the seeded instances, with their optima.
fn cases(goal: Goal, machines: usize) -> impl Iterator<Item = (u64, Instance, Cost)> {
    (0..case_count()).filter_map(move |seed| {
        let instance = Instance::new(shop(goal, machines, seed)).ok()?;
        let optimum = if instance.broken_pin.is_some() { NO_COST } else { optimum(&instance) };
        (optimum < NO_COST).then_some((seed, instance, optimum))
    })
}

/// The cost and bound that the prover reaches from the priority rules' plan, in short slices.
fn proven(instance: &Instance) -> Option<(Cost, Cost)> {
    let run = run();
    let mut worker = Worker::new(instance, &run, 0, 1);
    dispatch(&mut worker);
    let mut prover = Prover::new(&mut worker)?;
    while !prover.is_done() && worker.poll() {
        worker.within(0.002, |worker| prover.improve(worker));
    }
    Some((worker.best(), worker.bound()))
}

/// The shares of the cases in which the optimum was found, and the bound came within 5 % of it.
fn compare_with_exact_search(goal: Goal, machines: usize) -> (f64, f64) {
    let (mut count, mut found, mut near) = (0.0, 0.0, 0.0);
    for (seed, instance, optimum) in cases(goal, machines) {
        let Some((cost, bound)) = proven(&instance) else { continue };
        assert!(bound <= optimum, "{goal:?} on {machines}, seed {seed}: {bound} > {optimum}");
        count += 1.0;
        found += f64::from(cost == optimum);
        near += f64::from(optimum - bound <= optimum / 20);
    }
    (found / count, near / count)
}

fn sums() -> [Goal; 4] {
    let (tardiness, late) = (Goal::of(Term::WeightedTardiness), Goal::of(Term::WeightedLate));
    let mixed = late.plus(Term::WeightedCompletion, 1).plus(Term::WeightedLate, 40);
    [tardiness, Goal::of(Term::WeightedCompletion), tardiness.plus(Term::TotalSetup, 3), mixed]
}

#[test]
fn the_beam_finds_and_proves_the_optimum_of_one_machine() {
    for goal in sums().into_iter().chain([Term::Makespan, Term::TotalSetup].map(Goal::of)) {
        let (found, near) = compare_with_exact_search(goal, 1);
        assert!(found > 0.6 && near > 0.6, "{goal:?}: {found} {near}");
    }
}

#[test]
fn paths_bound_several_machines() {
    for goal in sums().into_iter().chain([Goal::of(Term::Makespan)]) {
        for machines in [2, 3] {
            let (_, near) = compare_with_exact_search(goal, machines);
            assert!(near > 0.2, "{goal:?} on {machines}: {near}");
        }
    }
}

#[test]
fn paths_bound_late_jobs_and_goals_with_a_maximum() {
    let with_maximum = Goal::of(Term::WeightedCompletion).plus(Term::MaxTardiness, 1);
    for goal in [Goal::of(Term::WeightedLate), with_maximum] {
        for machines in [1, 2] {
            let (_, near) = compare_with_exact_search(goal, machines);
            assert!(near > 0.2, "{goal:?} on {machines}: {near}");
        }
    }
}

#[test]
fn counted_changeovers_bound_makespan_and_their_own_sum() {
    for term in [Term::TotalSetup, Term::Makespan] {
        let (mut bounds, mut optima) = (0.0, 0.0);
        for (seed, instance, optimum) in (1..4).flat_map(|machines| cases(Goal::of(term), machines))
        {
            let bound = term_bounds(&instance, &earliest_ends(&instance))[term];
            assert!(bound <= optimum, "{term:?}, seed {seed}: {bound} > {optimum}");
            if optimum > 0 {
                (bounds, optima) = (bounds + bound as f64 / optimum as f64, optima + 1.0);
            }
        }
        assert!(bounds > 0.5 * optima, "{term:?}: {}", bounds / optima);
    }
}

/// Two machines, and families whose changeovers take longer than their jobs.
fn shop_with_batches(goal: Goal, seed: u64) -> InstanceData {
    let (mut random, families, count) = (Random::new(seed), 3, 10);
    let job = |job: usize| Job {
        weight: 1 + random.below(5) as Cost,
        release: random.below(40) as Time,
        due: 30 + random.below(70) as Time,
        deadline: NEVER,
        family: (job % families) as u32,
        resumable: random.chance(0.2),
    };
    let jobs = (0..count).map(job).collect();
    let setup = |cell: usize| if cell.is_multiple_of(families + 1) { 0 } else { 30 };
    let shifts = Periodic { first: 60 + random.below(30) as Time, every: 90, length: 10 };
    InstanceData {
        goals: vec![goal],
        jobs,
        durations: (0..count * random.pick(&[1, 2]))
            .map(|_| 8 + random.below(20) as Time)
            .collect(),
        downtime: vec![Downtime { periodic: vec![shifts], ..Downtime::default() }; 2],
        setups: SetupData::shared((0..families * families).map(setup).collect()),
        ..InstanceData::default()
    }
}

#[test]
fn cuts_keep_paths_from_repeating_jobs_in_place_of_changeovers() {
    let (mut shares, count) = (0.0, case_count());
    for seed in 0..count {
        let goal = sums()[seed as usize % sums().len()];
        let instance = Instance::new(shop_with_batches(goal, seed)).expect("it is small");
        let ((_, bound), optimum) = (proven(&instance).expect("it has a plan"), optimum(&instance));
        assert!(bound <= optimum, "seed {seed}: {bound} > {optimum}");
        shares += bound as f64 / optimum as f64;
    }
    // Without cuts it is below 0.7.
    assert!(shares > 0.8 * count as f64, "{}", shares / count as f64);
}
