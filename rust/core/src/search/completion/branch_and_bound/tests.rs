//! The tree starts from a poor plan and no prices, so that a wrong cut would lose the optimum.

use super::Tree;
use crate::construct::dispatch;
use crate::control::{Limits, Random, Run, Worker};
use crate::model::{
    Downtime, Instance, InstanceData, Job, NEVER, NO_COST, Objective, Periodic, Time,
};
use crate::search::exact;
use crate::state::spaces_until;

fn instance(seed: u64, has_rules: bool) -> Instance {
    let mut random = Random::new(seed);
    let (jobs, machines) = (6 + random.below(5), 1 + random.below(3));
    let (unit, columns) = (random.pick(&[1, 1, 7]), random.pick(&[1, 1, machines]));
    let mut times = Random::new(!seed);
    let mut time = |least: usize, most: usize| unit * (least + times.below(most - least)) as Time;
    let downtime = |_| {
        let rule = Periodic { first: time(5, 30), every: time(25, 50), length: time(1, 6) + 1 };
        Downtime { stops: Vec::new(), periodic: vec![rule] }
    };
    let downtime = (0..machines).map(downtime).collect();
    let job = |_| Job {
        weight: random.below(10) as i64,
        release: if has_rules && random.chance(0.3) { time(0, 30) } else { 0 },
        deadline: if has_rules && random.chance(0.2) { time(20, 60) } else { NEVER },
        ..Job::default()
    };
    let data = InstanceData {
        goals: vec![Objective::WeightedCompletion.into()],
        downtime,
        jobs: (0..jobs).map(job).collect(),
        durations: (0..jobs * columns).map(|_| time(0, 19)).collect(),
        ..InstanceData::default()
    };
    Instance::new(data).expect("the data is sound")
}

#[test]
fn the_tree_finds_and_proves_the_optimum() {
    let limits = Limits { iterations: Some(30_000), ..Limits::default() };
    let (mut cases, mut improved, mut proven) = (0, 0, 0);
    for seed in 0..300 {
        let instance = instance(seed, seed % 3 == 0);
        let [reference, run] = [Run::new(limits), Run::new(limits)];
        exact::solve(&mut Worker::new(&instance, &reference, 0, 1));
        let mut worker = Worker::new(&instance, &run, seed, 1);
        let end = dispatch(&mut worker).plan.rows(&instance).map(|row| row.end).max().unwrap_or(0);
        let (Some(optimum), first) = (reference.progress().objective, worker.best()) else {
            continue;
        };
        // A horizon that is too near must cost only the proof.
        let horizon = if seed % 5 == 0 { end / 2 } else { 2 * end };
        let tree = spaces_until(&instance, horizon, 100)
            .and_then(|spaces| Tree::new(&instance, spaces, horizon));
        let Some(mut tree) = tree.filter(|_| first < NO_COST) else { continue };
        worker.within(0.03, |worker| tree.grow(worker, &vec![0.0; instance.job_count()]));
        assert!(worker.bound() <= optimum && optimum <= worker.best(), "seed {seed}");
        cases += 1;
        improved += usize::from(worker.best() < first);
        proven += usize::from(worker.bound() == worker.best());
    }
    assert!(cases > 200 && improved > 100 && proven > 150, "{cases} {improved} {proven}");
}
