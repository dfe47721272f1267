//! A user's cap on changed jobs, against a brute force over all plans.

#[allow(dead_code, reason = "each test file uses a part")]
mod support;

use schedcore_core::construct::EarlierRow;
use schedcore_core::control::{Limits, Random, Run};
use schedcore_core::model::{Cost, Goal, Instance, InstanceData, Objective, Plan, Term};
use schedcore_core::solve::{Options, Outcome, solve};
use support::routed::routed_instance;
use support::{Recipe, instance, seeds};

/// With an earlier plan that holds all jobs but the first, anywhere and in any order.
fn replanned(mut data: InstanceData, seed: u64) -> (Instance, Vec<EarlierRow>) {
    let mut random = Random::new(seed);
    let row =
        |job| EarlierRow { job, machine: random.below(data.downtime.len()), start: job as i64 };
    let rows: Vec<_> = (1..data.jobs.len()).map(row).collect();
    data.earlier = rows.iter().map(|row| (row.job, Some(row.machine))).collect();
    (Instance::new(data).unwrap(), rows)
}

fn solved(instance: &Instance, rows: &[EarlierRow], most: Cost, iterations: u64) -> Outcome {
    let (initial, most_changes) = (Some(rows.to_vec()), Some(most));
    let run = Run::new(Limits { iterations: Some(iterations), ..Limits::default() });
    solve(instance, &Options { threads: 1, initial, most_changes, ..Options::default() }, &run)
}

fn changes(instance: &Instance, plan: &Plan) -> Cost {
    plan.measures(instance).expect("the plan is valid")[Term::ChangedJobs]
}

/// Shows `visit` each way to add the jobs from `job` on.
fn each_plan(plan: &mut Plan, job: u32, jobs: u32, visit: &mut impl FnMut(&Plan)) {
    if job == jobs {
        return visit(plan);
    }
    for machine in 0..plan.sequences.len() {
        for position in 0..=plan.sequences[machine].len() {
            plan.sequences[machine].insert(position, job);
            each_plan(plan, job + 1, jobs, visit);
            plan.sequences[machine].remove(position);
        }
    }
}

#[test]
fn the_plan_is_the_best_within_the_cap_or_the_fewest_changes() {
    let (mut kept, mut unavoidable) = (0, 0);
    for seed in seeds(200) {
        let (objective, most) = (Objective::CLASSIC[seed as usize % 4], seed as Cost / 4 % 4);
        let mut data =
            instance(Recipe { objective, jobs: 5, releases: true, shop: true, unit: 1 }, seed);
        data.goals.extend((seed % 3 == 0).then(|| Goal::of(Term::MaxTardiness)));
        let (instance, rows) = replanned(data, seed);
        if instance.broken_pin.is_some() {
            continue;
        }
        let mut all: Vec<(Cost, Vec<Cost>)> = Vec::new();
        each_plan(&mut Plan::empty(instance.machine_count()), 0, 5, &mut |plan| {
            all.extend(plan.measures(&instance).map(|measures| {
                let values = instance.goals.iter().map(|goal| goal.value(&measures));
                (measures[Term::ChangedJobs].max(most), values.collect())
            }));
        });
        let outcome = solved(&instance, &rows, most, 100);
        let Some((cap, best)) = all.into_iter().min() else {
            let may_leave_out = instance.objective == Objective::WeightedLate;
            assert!(may_leave_out || outcome.status() == "infeasible", "seed {seed}");
            continue;
        };
        let values: Vec<Cost> = outcome.goals.iter().map(|goal| goal.value).collect();
        assert_eq!((values, outcome.status()), (best, "optimal"), "seed {seed}");
        assert!(changes(&instance, &outcome.plan) <= cap, "seed {seed}");
        *(if cap == most { &mut kept } else { &mut unavoidable }) += 1;
    }
    assert!(kept > 50 && unavoidable > 20, "{kept} {unavoidable}");
}

#[test]
fn the_engines_gain_within_the_cap() {
    let (mut cases, mut gains) = (0, 0);
    for seed in 0..24 {
        let goal = Goal::from(Objective::CLASSIC[seed as usize % 4]);
        let mut data = routed_instance(vec![goal], 30, seed);
        if seed % 8 < 4 {
            data.routing = Default::default();
        }
        let first = solved(&Instance::new(data.clone()).unwrap(), &[], 0, 0);
        if first.rows.len() < 30 {
            continue;
        }
        data.earlier = first.rows.iter().map(|row| (row.job, Some(row.machine))).collect();
        let rows = first.rows.iter().map(|r| EarlierRow {
            job: r.job,
            machine: r.machine,
            start: r.start,
        });
        let (instance, rows) = (Instance::new(data).unwrap(), rows.collect::<Vec<_>>());
        let [same, better] =
            [0, 6].map(|most| solved(&instance, &rows, most, 1000 + 1000 * most as u64));
        assert_eq!(changes(&instance, &same.plan), 0, "seed {seed}");
        assert!(changes(&instance, &better.plan) <= 6, "seed {seed}");
        assert!(same.objective <= first.objective, "seed {seed}");
        cases += 1;
        gains += usize::from(better.objective < same.objective);
    }
    assert!(cases >= 10 && 2 * gains > cases, "{gains} of {cases}");
}
