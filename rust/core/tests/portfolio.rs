//! How the loop shares time, seen by engines that do nothing but count it.

use std::sync::Mutex;

use schedcore_core::control::{Engine, Limits, Run, Worker};
use schedcore_core::model::{Downtime, Instance, InstanceData, Job, Objective, Plan};
use schedcore_core::solve::portfolio::{Portfolio, Role};

const JOBS: u32 = 100;
const FAVOURITE: Role =
    Role { first: 0.7, least: 0.03, proving: 0.0, needs_plan: false, is_aside: false };
const RIVAL: Role = Role { first: 0.3, ..FAVOURITE };
const BOUND: Role = Role { first: 0.0, least: 0.01, proving: 0.3, is_aside: true, ..FAVOURITE };

#[derive(Clone, Copy)]
enum Habit {
    Idles,
    /// Each turn moves the first job to the end, which gains.
    Improves,
    Proves,
    DoesNotSuit,
}

struct Counter<'a>(Habit, &'a Mutex<f64>);

impl Engine for Counter<'_> {
    fn run(&mut self, worker: &mut Worker) {
        *self.1.lock().unwrap() += worker.remaining();
        match (self.0, worker.best_plan()) {
            (Habit::Improves, Some(mut plan)) => {
                plan.sequences[0].rotate_left(1);
                worker.offer(plan);
            }
            (Habit::Proves, _) => worker.prove(worker.bound() + worker.best() / 50),
            _ => {}
        }
        worker.idle();
    }
}

/// Each engine's share of a run of one second. Jobs get heavier from the first to the last.
fn shares<const N: usize>(engines: [(Role, Habit); N], has_plan: bool, threads: usize) -> [f64; N] {
    let data = InstanceData {
        goals: vec![Objective::WeightedCompletion.into()],
        downtime: vec![Downtime::default()],
        jobs: (0..JOBS).map(|job| Job { weight: job.into(), ..Job::default() }).collect(),
        durations: vec![1; JOBS as usize],
        ..InstanceData::default()
    };
    let instance = Instance::new(data).unwrap();
    let run = Run::new(Limits { iterations: Some(100_000), ..Limits::default() });
    let mut worker = Worker::new(&instance, &run, 0, threads);
    let first = Plan::new(vec![(0..if has_plan { JOBS } else { 0 }).collect()]);
    worker.offer(first.clone());
    let seconds = [(); N].map(|()| Mutex::new(0.0));
    let candidates = engines.into_iter().zip(&seconds).map(|((role, habit), seconds)| {
        let suits = !matches!(habit, Habit::DoesNotSuit);
        role.of(move |_, _| suits.then_some(Counter(habit, seconds)))
    });
    Portfolio::new(&worker, candidates.collect(), first).run(&mut worker);
    seconds.map(|own| own.into_inner().unwrap())
}

#[test]
fn nearly_all_time_goes_to_the_engine_that_gains() {
    let [favourite, _] = shares([(FAVOURITE, Habit::Improves), (RIVAL, Habit::Idles)], true, 1);
    let [_, rival] = shares([(FAVOURITE, Habit::Idles), (RIVAL, Habit::Improves)], true, 1);
    assert!(favourite > 0.93 && rival > 0.9, "{favourite} {rival}");
}

#[test]
fn without_a_valid_plan_all_share_that_can_do_without() {
    let waiting = Role { needs_plan: true, ..FAVOURITE };
    let seconds = shares([waiting, FAVOURITE, RIVAL].map(|role| (role, Habit::Idles)), false, 1);
    assert!(seconds[0] == 0.0 && seconds[1] > 0.6 && seconds[2] > 0.3, "{seconds:?}");
}

#[test]
fn a_bound_has_its_share_while_it_rises_and_the_leader_the_other_threads() {
    let [search, rising] = shares([(FAVOURITE, Habit::Improves), (BOUND, Habit::Proves)], true, 2);
    let [_, stalled] = shares([(FAVOURITE, Habit::Improves), (BOUND, Habit::Idles)], true, 1);
    assert!(search > 0.98 && rising > 0.29, "{search} {rising}");
    assert!(stalled > 0.009 && stalled < 0.05, "{stalled}");
}

#[test]
fn a_reserve_runs_only_if_no_other_engine_suits() {
    let reserve = (Role { first: 0.0, least: 0.0, ..FAVOURITE }, Habit::Idles);
    assert_eq!(shares([(FAVOURITE, Habit::Idles), reserve], true, 1)[1], 0.0);
    assert!(shares([(FAVOURITE, Habit::DoesNotSuit), reserve], true, 1)[1] > 0.99);
}
