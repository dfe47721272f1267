//! An evolutionary search on whole schedules, for any goal and every rule.
//!
//! A child is a list of all jobs, each put into the first gap that fits; and then perhaps scheduled
//! backwards from the due dates and forwards again (justification: Valls, Ballestín and Quintanilla,
//! 2005). Which ways of making a child pay is learnt on the instance.

mod breeder;
mod odds;

use self::breeder::Breeder;
use super::population::{mean_distance, survivors};
use super::record::{Record, offer};
use super::tuning;
use crate::control::{Engine, Worker};
use crate::model::{Instance, NEVER, Plan, Time};
use crate::state::routed::{Shop, Timetable};

/// The fewest seconds for which threads breed before they meet.
const SHORTEST_GENERATION: f64 = 1.5e-3;
/// Estimated nanoseconds for making a child, for each job, until that is measured.
const WORK_PER_JOB: f64 = 150.0;

/// The search is left out if it has less time for each job than this.
const LEAST_SECONDS_PER_JOB: f64 = 1e-5;
/// The share of the time that it has on a large plant.
const USUAL_SHARE: f64 = 0.07;
/// The reversed time begins at this multiple of the first schedule's end.
const HORIZON: Time = 2;

/// A schedule, with its starts in few bytes for measuring distances.
#[derive(Clone)]
struct Member {
    timetable: Timetable,
    starts: Vec<f32>,
}

pub struct Evolution<'a> {
    record: &'a Record<'a>,
    /// One for each thread.
    breeders: Vec<Breeder<'a>>,
    /// The best first.
    population: Vec<Member>,
    first_spread: Option<f64>,
    /// The children so far, and the seconds that they took.
    pace: (f64, f64),
}

impl<'a> Evolution<'a> {
    /// The instance with time running back from a moment after the end of `first`, and that moment.
    pub fn mirror(worker: &Worker, shop: &Shop, first: &Plan) -> Option<(Instance, Time)> {
        let ends = first.rows(shop.instance).map(|row| row.end).filter(|&end| end < NEVER / 8);
        let horizon =
            HORIZON * ends.max().filter(|_| has_time(USUAL_SHARE * worker.remaining(), shop))? + 1;
        Some((shop.instance.mirrored(shop.routing, horizon)?, horizon))
    }

    /// `reversed` is the shop of the `mirror`. `None` if there is time for few children.
    pub fn new(
        worker: &Worker,
        record: &'a Record,
        reversed: Option<&'a (Shop, Time)>,
    ) -> Option<Self> {
        let (shop, jobs) = (record.shop, 0..record.shop.job_count());
        if !has_time(worker.budget(), shop) {
            return None;
        }
        let mirror = reversed.map(|(mirror, horizon)| (mirror, *horizon)).filter(|(mirror, _)| {
            jobs.clone().all(|job| shop.choices[job].is_empty() || !mirror.choices[job].is_empty())
        });
        let pace = (1.0, 3e-9 * WORK_PER_JOB * record.shop.job_count() as f64);
        let breeders = vec![Breeder::new(record.shop, mirror)];
        Some(Self { record, breeders, population: Vec::new(), first_spread: None, pace })
    }

    fn evolve(&mut self, worker: &mut Worker, best: Timetable) -> Timetable {
        let shop = self.record.shop;
        if best.order.is_empty() {
            return best;
        }
        self.breeders.resize(self.breeders.len().max(worker.threads()), self.breeders[0].clone());
        if self.population.first().is_none_or(|own| best.score < own.timetable.score) {
            self.population.insert(0, Member::new(shop, best));
        }
        while worker.poll() {
            let children = worker.budget() * self.pace.0 / self.pace.1;
            let size = (tuning::BREEDING_POPULATION * (children / shop.job_count() as f64).sqrt())
                .clamp(1.0, tuning::LARGEST_BREEDING_POPULATION) as usize;
            let children = self.breed(worker, size);
            self.select(worker, children, size);
        }
        self.population[0].timetable.clone()
    }

    /// The children that are no worse than their parent, or than the worst member.
    fn breed(&mut self, worker: &mut Worker, size: usize) -> Vec<Member> {
        let (shop, population, began) = (self.record.shop, &self.population, worker.now());
        let is_growing = self.first_spread.is_none() && population.len() < size;
        let worst =
            population.iter().map(|member| member.timetable.score).max().unwrap_or_default();
        let each = size.div_ceil(worker.threads());
        let breeders = self.breeders.iter_mut().take(worker.threads());
        let mut lanes: Vec<_> = breeders.map(|breeder| (breeder, Vec::new(), 0)).collect();
        worker.fork(&mut lanes, |worker, (breeder, children, made)| {
            while *made < each || (!is_growing && worker.now() < began + SHORTEST_GENERATION) {
                let [parent, other] = [(); 2].map(|()| {
                    let rank = worker.random.below(population.len());
                    &population[rank.min(worker.random.below(population.len()))].timetable
                });
                // A lone member is replaced at once by a child that is no worse.
                let latest = children.last().filter(|_| size == 1);
                let parent = latest.map_or(parent, |child: &Member| &child.timetable);
                let to_beat = if size == 1 { parent.score } else { worst };
                let child = breeder.breed(&mut worker.random, parent, other, is_growing);
                if child.cost().is_some_and(|cost| cost < worker.best()) {
                    offer(worker, shop, child);
                }
                if is_growing || child.score <= to_beat {
                    children.push(Member::new(shop, child.clone()));
                }
                *made += 1;
                worker.count_moves(1);
                if !worker.spend(breeder.take_work()) {
                    break;
                }
            }
        });
        self.pace.0 += lanes.iter().map(|lane| lane.2).sum::<usize>() as f64;
        self.pace.1 += worker.now() - began;
        lanes.into_iter().flat_map(|lane| lane.1).collect()
    }

    fn select(&mut self, worker: &mut Worker, mut candidates: Vec<Member>, size: usize) {
        // The newest first, so that ties drift.
        candidates.reverse();
        candidates.append(&mut self.population);
        candidates.sort_by_key(|member| member.timetable.score);
        if candidates.len() >= size {
            let spread =
                *self.first_spread.get_or_insert_with(|| mean_distance(&candidates, distance));
            let least = tuning::BREEDING_DIVERSITY * spread * (1.0 - worker.progress());
            worker.spend(self.record.shop.job_count() * candidates.len() * size / 32);
            candidates = survivors(candidates, size, least, distance);
        }
        self.population = candidates;
    }
}

impl Engine for Evolution<'_> {
    fn run(&mut self, worker: &mut Worker) {
        self.record.improve(worker, |worker, best| self.evolve(worker, best));
    }
}

impl Member {
    fn new(shop: &Shop, timetable: Timetable) -> Self {
        let starts =
            timetable.spans.iter().map(|span| (span.start as f64 / shop.mean_duration) as f32);
        Self { starts: starts.collect(), timetable }
    }
}

fn has_time(seconds: f64, shop: &Shop) -> bool {
    seconds > LEAST_SECONDS_PER_JOB * shop.job_count() as f64
}

/// How far the jobs lie apart in all.
fn distance(one: &Member, other: &Member) -> f64 {
    // Several sums at once, so that the loop runs on vectors.
    let mut sums = [0.0; 8];
    let ((chunks, rest), (others, other_rest)) =
        (one.starts.as_chunks::<8>(), other.starts.as_chunks::<8>());
    for (own, other) in chunks.iter().zip(others) {
        (0..8).for_each(|lane| sums[lane] += (own[lane] - other[lane]).abs());
    }
    let rest: f32 = rest.iter().zip(other_rest).map(|(own, other)| (own - other).abs()).sum();
    f64::from(rest + sums.iter().sum::<f32>())
}
