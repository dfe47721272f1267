//! Simplifying and splitting lose nothing, and the specialised engines stay valid under rules.
//!
//! Exact search on the instance as given is the reference. `CASES=5000 cargo test` tries more.

#[expect(dead_code, reason = "exact search is compared with brute force elsewhere")]
mod support;

use schedcore_core::construct::dispatch;
use schedcore_core::control::{Limits, Random, Run, Translation, Worker};
use schedcore_core::model::{
    Cost, Goal, Instance, InstanceData, Link, NEVER, NO_COST, Need, Objective, Pin, Plan,
    SetupData, Term,
};
use schedcore_core::search::exact;
use schedcore_core::simplify::{Derived, components};
use schedcore_core::solve::{Options, improve, solve};
use support::routed::routed_instance;
use support::{Recipe, instance, seeds};

fn run(iterations: u64) -> Run {
    Run::new(Limits { iterations: Some(iterations), ..Limits::default() })
}

/// The least cost, or `NO_COST`, and a plan that has it.
fn optimum(instance: &Instance) -> (Cost, Option<Plan>) {
    let run = run(0);
    let mut worker = Worker::new(instance, &run, 0, 1);
    exact::solve(&mut worker);
    (worker.best(), worker.best_plan())
}

/// Adds pins, a frozen past, releases, deadlines and pauses around a first schedule.
fn with_rules(mut data: InstanceData, seed: u64) -> Option<Instance> {
    let mut random = Random::new(seed ^ 0xC11FF);
    data.pins.clear();
    let vanishing = if seed.is_multiple_of(5) { 0.3 } else { 0.0 };
    data.durations.iter_mut().filter(|_| random.chance(vanishing)).for_each(|p| *p = 0);
    let (plain, run) = (Instance::new(data.clone()).ok()?, run(0));
    let plan = dispatch(&mut Worker::new(&plain, &run, 0, 1)).plan;
    let rows: Vec<_> = plan.rows(&plain).filter(|row| row.end < NEVER).collect();
    let span = rows.iter().map(|row| row.end).max()? as usize;
    let [pins, freezes, releases, deadlines, pauses] = [0; 5].map(|_| random.chance(0.4));
    let now = if freezes { random.below(span / 2 + 1) as i64 } else { 0 };
    data.jobs.iter_mut().for_each(|job| job.release = job.release.max(now));
    for row in rows {
        let job = &mut data.jobs[row.job];
        if row.start < now || (pins && random.chance(0.3)) {
            job.release = 0;
            data.pins.push(Pin { job: row.job, machine: row.machine, start: row.start });
            continue;
        }
        if releases && random.chance(0.3) {
            job.release = job.release.max(random.below(row.start as usize + 1) as i64);
        }
        if deadlines && random.chance(0.3) {
            job.deadline = row.end + random.below(span / 3) as i64;
        }
        job.resumable |= pauses && random.chance(0.6);
    }
    Instance::new(data).ok().filter(|instance| instance.broken_pin.is_none())
}

/// Gives some machines a second table of changeovers, and some a family to start in.
fn with_own_setups(mut data: InstanceData, seed: u64) -> InstanceData {
    let (mut random, setups) = (Random::new(seed ^ 0x5E7), &mut data.setups);
    if setups.families > 1 {
        setups.tables.extend((0..setups.families.pow(2)).map(|_| random.below(7) as i64));
        for _ in &data.downtime {
            setups.table_of.push(random.below(2));
            setups.starts_as.push(random.pick(&[None, Some(0), Some(2)]));
        }
    }
    data
}

#[test]
fn pins_as_stops_keep_the_optimum() {
    let (mut simplified, mut with_setups) = (0, 0);
    for seed in seeds(3000) {
        let objective = Objective::CLASSIC[seed as usize % 4];
        let (jobs, releases, shop) = (3 + seed as usize % 5, seed % 7 == 0, seed % 3 == 0);
        let data = instance(Recipe { objective, jobs, releases, shop, unit: 1 }, seed);
        let Some(original) = with_rules(with_own_setups(data, seed), seed) else { continue };
        let Some(derived) = Derived::equivalent(&original) else { continue };
        let (expected, (cost, plan)) = (optimum(&original).0, optimum(&derived.instance));
        assert_eq!(derived.bound(cost), expected, "seed {seed}");
        let translated = plan.and_then(|plan| derived.plan(&plan)?.cost(&original));
        assert_eq!(translated.unwrap_or(NO_COST), expected, "seed {seed}");
        simplified += 1;
        with_setups += usize::from(original.features.setups);
    }
    assert!(simplified > 500 && with_setups > 30, "{simplified} {with_setups}");
}

#[test]
fn specialised_engines_keep_rules_and_bounds() {
    for objective in [Objective::WeightedCompletion, Objective::Makespan, Objective::WeightedLate] {
        let (mut cases, mut hits, mut proofs) = (0.0, 0.0, 0.0);
        for seed in seeds(150) {
            let releases = objective == Objective::WeightedLate && seed % 2 == 0;
            let (jobs, unit) = (6 + seed as usize % 5, [1, 1, 60][seed as usize % 3]);
            let data = instance(Recipe { objective, jobs, releases, shop: false, unit }, seed);
            let Some(instance) = with_rules(data, seed) else { continue };
            let (least, run) = (optimum(&instance).0, run(1500));
            let mut worker = Worker::new(&instance, &run, seed, 1 + seed as usize % 2);
            let draft = dispatch(&mut worker).plan;
            let start = worker.best_plan().unwrap_or(draft);
            if least < NO_COST && worker.poll() {
                improve(&mut worker, &start);
                let (bound, cost) = (worker.bound(), worker.best());
                assert!(bound <= least && least <= cost, "seed {seed}: {bound} {least} {cost}");
                cases += 1.0;
                hits += f64::from(cost == least);
                proofs += f64::from(least - bound <= least / 50);
            }
        }
        assert!(
            hits > 0.9 * cases && proofs > 0.3 * cases,
            "{objective:?} {hits} {proofs} {cases}"
        );
    }
}

/// The blocks side by side: each job can only run on the machines of its own.
fn joined(blocks: &[InstanceData]) -> InstanceData {
    let machines: usize = blocks.iter().map(|block| block.downtime.len()).sum();
    let mut whole = InstanceData { goals: blocks[0].goals.clone(), ..InstanceData::default() };
    whole.setups = blocks[0].setups.clone();
    for block in blocks {
        let (first_job, first) = (whole.jobs.len(), whole.downtime.len());
        for own in block.durations.chunks(block.durations.len() / block.jobs.len()) {
            let on = |machine: usize| match machine.checked_sub(first) {
                Some(index) if index < block.downtime.len() => own[index % own.len()],
                _ => NEVER,
            };
            whole.durations.extend((0..machines).map(on));
        }
        let moved =
            |pin: &Pin| Pin { job: pin.job + first_job, machine: pin.machine + first, ..*pin };
        whole.pins.extend(block.pins.iter().map(moved));
        let (routing, resources) = (&block.routing, whole.routing.counts.len());
        let links = routing.links.iter();
        whole
            .routing
            .links
            .extend(links.map(|l| Link::new(l.before + first_job, l.after + first_job, l.lag)));
        whole.routing.needs.extend(routing.needs.iter().map(|need| Need {
            job: need.job + first_job,
            resource: need.resource + resources,
            ..*need
        }));
        whole.routing.counts.extend(&routing.counts);
        whole.jobs.extend(&block.jobs);
        whole.downtime.extend_from_slice(&block.downtime);
    }
    whole
}

#[test]
fn separate_machines_are_solved_apart_and_proven() {
    let mix = Goal::of(Term::WeightedTardiness).plus(Term::TotalSetup, 3);
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in seeds(90) {
        let objective = Objective::CLASSIC[seed as usize % 4];
        let goal =
            if seed % 5 == 0 && objective != Objective::Makespan { mix } else { objective.into() };
        let block = |index: u64| {
            let recipe = Recipe { objective, jobs: 6, releases: true, shop: seed % 3 > 0, unit: 1 };
            let setups = SetupData::shared(vec![0, 4, 1, 2, 0, 6, 3, 0, 1]);
            let (own_seed, is_routed) = (100 * seed + index, seed >= 60 && index > 0);
            let data = if is_routed {
                routed_instance(vec![], 6, own_seed)
            } else {
                instance(recipe, own_seed)
            };
            InstanceData { goals: vec![goal], setups, ..data }
        };
        let blocks: Vec<InstanceData> = (0..4 + seed % 5).map(block).collect();
        let options = Options { threads: 1 + seed as usize % 3, ..Options::default() };
        let alone = |block: &InstanceData| {
            solve(&Instance::new(block.clone()).unwrap(), &options, &run(0)).objective
        };
        let expected =
            blocks.iter().map(alone).try_fold(0, |sum, cost| Some(objective.combine(sum, cost?)));
        let whole = Instance::new(joined(&blocks)).unwrap();
        // A job that fits no machine joins the first one, with all that is linked to it.
        assert!(components(&whole).len() >= blocks.len() || expected.is_none(), "seed {seed}");
        let outcome = solve(&whole, &options, &run(20_000));
        assert_eq!((outcome.objective, outcome.lower_bound), (expected, expected), "seed {seed}");
        assert_eq!(outcome.rows, solve(&whole, &options, &run(20_000)).rows, "seed {seed}");
        if let Some(reason) = outcome.reason {
            assert!(reason.jobs.iter().any(|job| alone(&blocks[job / 6]).is_none()), "seed {seed}");
        }
        *(if expected.is_some() { &mut feasible } else { &mut infeasible }) += 1;
    }
    assert!(feasible > 20 && infeasible > 5, "{feasible} {infeasible}");
}

#[test]
fn engines_that_ignore_links_keep_plans_and_bounds_valid() {
    let mut cases = 0;
    for seed in seeds(80) {
        let goal = Objective::CLASSIC[seed as usize % 4].into();
        let mut data = routed_instance(vec![goal], 7, seed);
        data.routing.links.truncate(1);
        data.routing.needs.retain(|need| need.job < 3);
        let instance = Instance::new(data).unwrap();
        let exact = solve(&instance, &Options::default(), &run(0));
        let (Some(least), "optimal") = (exact.objective, exact.status()) else { continue };
        let run = run(1500);
        let mut worker = Worker::new(&instance, &run, seed, 1 + seed as usize % 2);
        improve(&mut worker, &exact.plan);
        assert!(worker.bound() <= least && least <= worker.best(), "seed {seed}");
        cases += 1;
    }
    assert!(cases > 40, "{cases}");
}
