//! The makespan or the largest tardiness of a job shop: tabu search with path relinking (Peng, Lü and
//! Cheng, 2015).
//!
//! A small population holds the ends of tabu walks, and each new walk begins between two of them. The
//! members must keep a distance that shrinks as the time runs out (Constantino and Segura, 2022).

mod walk;

use super::tuning;
use crate::control::{Random, Worker};
use crate::model::NEVER;
use crate::state::routed::{Graph, Network, Timetable};
use walk::Walk;

/// Estimated nanoseconds for each job in making a graph or comparing two.
const WORK_PER_JOB: usize = 30;
/// Blended times are compared in so many steps for each unit.
const TIME_STEPS: f64 = 16.0;

/// Searches until the worker's slice ends, and returns the best of `best` and what it finds.
pub fn search(worker: &mut Worker, network: &Network, mut best: Timetable) -> Timetable {
    let (shop, began) = (network.shop, worker.now());
    let length = worker.remaining();
    let first = Graph::new(network, best.order.clone(), best.machines.clone());
    let steps = length * worker.threads() as f64
        / (tuning::SECONDS_PER_STEP_AND_JOB * shop.job_count() as f64);
    let size = (tuning::POPULATION * (steps / shop.job_count() as f64).sqrt())
        .clamp(2.0, tuning::LARGEST_POPULATION) as usize;
    let patience = (steps / (tuning::WALKS_PER_MEMBER * size as f64))
        .clamp(tuning::PATIENCE.0, tuning::PATIENCE.1) as u32;
    let (mut population, mut first_spread): (Vec<Graph>, _) = (Vec::new(), None);
    while worker.poll() {
        let (known, is_growing) = (population.len(), first_spread.is_none());
        let per_thread = if known == 0 { 1 } else { size.div_ceil(2 * worker.threads()) };
        let mut lanes: Vec<Vec<(Graph, Timetable)>> = vec![Vec::new(); worker.threads()];
        worker.fork(&mut lanes, |worker, found| {
            let seconds = per_thread as f64 * length / (tuning::WALKS_PER_MEMBER * size as f64);
            let until = worker.now() + if known == 0 { 0.0 } else { seconds };
            while found.is_empty() || (worker.poll() && worker.now() < until && found.len() < size)
            {
                let start = match known {
                    0 => first.clone(),
                    _ if is_growing => shaken(&first, &mut worker.random),
                    _ => child(&population, &mut worker.random),
                };
                let graph = Walk::new(start, Random::new(worker.random.bits())).run(
                    worker,
                    patience,
                    network.least_length(worker.bound()),
                );
                let timetable = timetable_of(&graph);
                if timetable.cost().is_some_and(|cost| cost < worker.best()) {
                    worker.offer(timetable.plan(shop));
                }
                worker.spend(4 * WORK_PER_JOB * shop.job_count());
                found.push((graph, timetable));
            }
        });
        for (graph, timetable) in lanes.into_iter().flatten() {
            population.push(graph);
            best = if timetable.score < best.score { timetable } else { best };
        }
        if population.len() >= size {
            let spread = *first_spread.get_or_insert_with(|| mean_distance(&population));
            let left = 1.0 - (worker.now() - began) / length;
            worker.spend(WORK_PER_JOB * shop.job_count() * population.len() * size / 20);
            population = survivors(population, size, tuning::DIVERSITY * spread * left);
        }
    }
    best
}

fn timetable_of(graph: &Graph) -> Timetable {
    let mut order = graph.order.clone();
    order.sort_by_key(|&job| graph.head(job));
    Timetable::new(graph.network.shop, order, graph.machines.clone())
}

/// The graph of the jobs in the order of `times`, as far as their links allow.
fn at_times<'a>(like: &Graph<'a>, times: &[f64], machines: Vec<u32>) -> Graph<'a> {
    let order = Timetable::order_by(like.network.shop, |job| {
        // Frozen jobs come first, and keep their order.
        if like.network.is_frozen[job] {
            (false, like.ranks[job].into())
        } else {
            (true, (times[job] * TIME_STEPS) as i64)
        }
    });
    Graph::new(like.network, order, machines)
}

/// For each job, a value that it shares with its chain.
fn by_chain(graph: &Graph, mut draw: impl FnMut() -> f64) -> Vec<f64> {
    let (routing, mut values) = (graph.network.shop.routing, vec![0.0; graph.order.len()]);
    for job in routing.order.iter().rev().map(|&job| job as usize) {
        values[job] =
            routing.after[job].first().map_or_else(&mut draw, |link| values[link.job as usize]);
    }
    values
}

/// Shifts each chain in time at random.
fn shaken<'a>(graph: &Graph<'a>, random: &mut Random) -> Graph<'a> {
    let reach = tuning::SHAKE * graph.network.shop.mean_duration;
    let mut times = by_chain(graph, || reach * random.unit());
    times.iter_mut().zip(0..).for_each(|(time, job)| *time += graph.head(job) as f64);
    at_times(graph, &times, graph.machines.clone())
}

/// Between two members: each job runs at a mean of its times, so every order that they share is kept.
fn child<'a>(population: &[Graph<'a>], random: &mut Random) -> Graph<'a> {
    let first = random.below(population.len());
    let second = (first + 1 + random.below(population.len() - 1)) % population.len();
    let (one, other) = (&population[first], &population[second]);
    if distance(one, other) < tuning::NEAR * one.order.len() as f64 {
        return shaken(one, random);
    }
    let share = tuning::CHILD_SHARE + (0.5 - tuning::CHILD_SHARE) * random.unit();
    let shares = by_chain(one, || share + tuning::CHILD_NOISE * (2.0 * random.unit() - 1.0));
    let middle = |graph: &Graph, job: u32| (graph.head(job) + graph.node(job).end) as f64 / 2.0;
    let jobs = (0..one.none()).zip(&shares);
    let times: Vec<f64> = jobs
        .map(|(job, share)| (1.0 - share) * middle(one, job) + share * middle(other, job))
        .collect();
    let takes_other = by_chain(one, || f64::from(random.chance(share)));
    let machine =
        |job: usize| if takes_other[job] > 0.0 { other.machines[job] } else { one.machines[job] };
    at_times(one, &times, (0..times.len()).map(machine).collect())
}

/// How many places the jobs have moved on their machines; another machine counts as a few.
fn distance(one: &Graph, other: &Graph) -> f64 {
    let apart = |job: usize| {
        let is_same = one.machines[job] == other.machines[job];
        u64::from(if is_same {
            one.indices[job].abs_diff(other.indices[job])
        } else {
            tuning::MACHINE_DISTANCE
        })
    };
    (0..one.order.len()).map(apart).sum::<u64>() as f64
}

fn mean_distance(population: &[Graph]) -> f64 {
    population.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum::<f64>()
        / (population.len() - 1) as f64
}

/// The best that keep `least` apart from all better survivors, and then those that are farthest away.
fn survivors(candidates: Vec<Graph>, size: usize, least: f64) -> Vec<Graph> {
    // The newest first, so that ties drift.
    let mut candidates: Vec<_> =
        candidates.into_iter().rev().map(|graph| (graph, NEVER as f64)).collect();
    candidates.sort_by_key(|candidate| candidate.0.length);
    let mut chosen = Vec::new();
    while chosen.len() < size {
        let farthest =
            || (0..candidates.len()).max_by(|&a, &b| candidates[a].1.total_cmp(&candidates[b].1));
        let Some(index) =
            candidates.iter().position(|candidate| candidate.1 > least).or_else(farthest)
        else {
            break;
        };
        let (graph, _) = candidates.remove(index);
        candidates.iter_mut().for_each(|other| other.1 = other.1.min(distance(&graph, &other.0)));
        chosen.push(graph);
    }
    chosen
}
