//! A job shop under a maximum, or a sum over few orders: tabu search with path relinking (Peng, Lü
//! and Cheng, 2015).
//!
//! A small population holds the ends of tabu walks, and each new walk begins between two of them.

mod walk;

use super::population::{mean_distance, survivors};
use super::record::{Record, offer};
use super::tuning;
use crate::construct::routed::Builder;
use crate::control::{Engine, Random, Worker};
use crate::state::routed::{Graph, Network, Score, Timetable};
use walk::Walk;

/// Estimated nanoseconds for each job in making a graph or comparing two.
const WORK_PER_JOB: usize = 30;
/// Blended times are compared in so many steps for each unit.
const TIME_STEPS: f64 = 16.0;

pub struct TabuSearch<'a> {
    record: &'a Record<'a>,
    network: &'a Network<'a>,
    population: Vec<Graph<'a>>,
    first_spread: Option<f64>,
    /// Of the best schedule that it has found or started from.
    known: Option<Score>,
}

impl<'a> TabuSearch<'a> {
    pub fn new(record: &'a Record, network: Option<&'a Network>) -> Option<Self> {
        Some(Self {
            record,
            network: network?,
            population: Vec::new(),
            first_spread: None,
            known: None,
        })
    }

    fn search(&mut self, worker: &mut Worker, mut best: Timetable) -> Timetable {
        let (network, shop, length) = (self.network, self.network.shop, worker.budget());
        let first = Graph::new(network, best.order.clone(), best.machines.clone());
        let mut is_news = self.known.is_none_or(|known| best.score < known);
        let steps = length * worker.threads() as f64
            / (tuning::SECONDS_PER_STEP_AND_JOB * shop.job_count() as f64);
        let size = (tuning::POPULATION * (steps / shop.job_count() as f64).sqrt())
            .clamp(2.0, tuning::LARGEST_POPULATION) as usize;
        let patience = (steps / (tuning::WALKS_PER_MEMBER * size as f64))
            .clamp(tuning::PATIENCE.0, tuning::PATIENCE.1) as u32;
        while worker.poll() {
            let (population, is_growing) = (&self.population, self.first_spread.is_none());
            let per_thread = if is_news { 0 } else { size.div_ceil(2 * worker.threads()) };
            let mut lanes: Vec<Vec<(Graph, Timetable)>> = vec![Vec::new(); worker.threads()];
            worker.fork(&mut lanes, |worker, found| {
                let seconds = per_thread as f64 * length / (tuning::WALKS_PER_MEMBER * size as f64);
                let (until, mut builder) = (worker.now() + seconds, Builder::new(shop));
                while found.is_empty()
                    || (worker.poll() && worker.now() < until && found.len() < size)
                {
                    let start = match () {
                        _ if is_news => first.clone(),
                        _ if is_growing => shaken(&first, &mut worker.random),
                        _ => child(population, &mut worker.random),
                    };
                    let walk = Walk::new(start, Random::new(worker.random.bits()));
                    let graph = walk.run(worker, patience, network.least_length(worker.bound()));
                    let timetable = builder.follow(&in_order(&graph)).clone();
                    offer(worker, shop, &timetable);
                    worker.spend(3 * WORK_PER_JOB * shop.job_count() + builder.take_work());
                    found.push((graph, timetable));
                }
            });
            for (graph, timetable) in lanes.into_iter().flatten() {
                self.population.push(graph);
                best = if timetable.score < best.score { timetable } else { best };
            }
            is_news = false;
            self.select(worker, size);
        }
        self.known = Some(best.score);
        best
    }

    fn select(&mut self, worker: &mut Worker, size: usize) {
        if self.population.len() < size {
            return;
        }
        let mut candidates = std::mem::take(&mut self.population);
        let spread = *self.first_spread.get_or_insert_with(|| mean_distance(&candidates, distance));
        worker.spend(WORK_PER_JOB * self.network.shop.job_count() * candidates.len() * size / 20);
        // The newest first, so that ties drift.
        candidates.reverse();
        candidates.sort_by_key(|graph| graph.length);
        let least = tuning::DIVERSITY * spread * (1.0 - worker.progress());
        self.population = survivors(candidates, size, least, distance);
    }
}

impl Engine for TabuSearch<'_> {
    fn run(&mut self, worker: &mut Worker) {
        self.record.improve(worker, |worker, best| self.search(worker, best));
    }
}

/// The graph's jobs by their heads, for a builder to follow.
fn in_order(graph: &Graph) -> Timetable {
    let mut order = graph.order.clone();
    order.sort_by_key(|&job| graph.head(job));
    Timetable { order, machines: graph.machines.clone(), ..Timetable::empty(graph.network.shop) }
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
