//! For a goal that is a sum over few jobs, the sinks: the longest path from each job to each of them.
//! With those, a move's effect on all sinks is estimated at once (Mati, Dauzère-Pérès and Lahlou, 2011).

use std::array::from_fn;

use super::{Graph, Network, Node};
use crate::model::{Term, Time};

/// Sinks that are worked on at once. Single precision is enough for an estimate.
const LANES: usize = 8;
type Lanes = [f32; LANES];
const NO_PATH: f32 = -1e30;
/// A path that is this near to the longest counts as one of the longest.
const NEARLY: f32 = 1.0 - 1e-6;

/// What the end of a sink costs.
#[derive(Clone, Copy, Debug)]
pub struct Sink {
    pub job: u32,
    pub due: Time,
    pub per_time: Time,
    pub per_tardiness: Time,
}

impl Sink {
    pub const TERMS: [Term; 2] = [Term::WeightedCompletion, Term::WeightedTardiness];

    pub fn cost(&self, end: Time) -> Time {
        let tardiness = self.per_tardiness.saturating_mul((end - self.due).max(0));
        self.per_time.saturating_mul(end).saturating_add(tardiness)
    }
}

#[derive(Clone, Default)]
pub struct SinkTails {
    /// The number of `Lanes` for one job.
    width: usize,
    /// For each job and for "none": from its start; and from its end by its links alone.
    from_start: Vec<Lanes>,
    by_links: Vec<Lanes>,
    /// For each job, its place among the sinks.
    places: Vec<Option<usize>>,
    /// Of the sinks: their ends, due dates, and costs for a unit of time and of tardiness.
    sinks: Vec<[Lanes; 4]>,
}

#[inline(always)]
fn longer(one: Lanes, other: Lanes, added: f32) -> Lanes {
    from_fn(|lane| if one[lane] > other[lane] + added { one[lane] } else { other[lane] + added })
}

impl SinkTails {
    pub fn new(network: &Network) -> Self {
        let (width, jobs) = (network.summed.len().div_ceil(LANES), network.shop.job_count());
        let tails = vec![[NO_PATH; LANES]; (jobs + 1) * width];
        let (mut places, mut sinks) = (vec![None; jobs], vec![[[0.0; LANES]; 4]; width]);
        for (place, sink) in network.summed.iter().enumerate() {
            places[sink.job as usize] = Some(place);
            let values = [0, sink.due, sink.per_time, sink.per_tardiness];
            (0..4).for_each(|field| {
                sinks[place / LANES][field][place % LANES] = values[field] as f32
            });
        }
        Self { width, from_start: tails.clone(), by_links: tails, places, sinks }
    }

    /// `order` is the beginning of a topological order, and holds all jobs whose tails may have changed.
    pub fn update(&mut self, network: &Network, nodes: &[Node], order: &[u32]) {
        let width = self.width;
        for job in order.iter().rev().map(|&job| job as usize) {
            let (links, Node { next, duration, .. }) =
                (&network.shop.routing.after[job], nodes[job]);
            for part in 0..width {
                let tail = |job: u32| self.from_start[job as usize * width + part];
                let mut linked = links.iter().fold([NO_PATH; LANES], |own, link| {
                    longer(own, tail(link.job), link.lag as f32)
                });
                if let Some(place) = self.places[job].filter(|place| place / LANES == part) {
                    linked = from_fn(|lane| if lane == place % LANES { 0.0 } else { linked[lane] });
                }
                self.from_start[job * width + part] =
                    longer(linked, tail(next), 0.0).map(|tail| tail + duration as f32);
                self.by_links[job * width + part] = linked;
            }
        }
        for (place, sink) in network.summed.iter().enumerate() {
            self.sinks[place / LANES][0][place % LANES] = nodes[sink.job as usize].end as f32;
        }
    }

    /// About the goal's value if each job of `moved` ends as given there, and each job of `followers`
    /// can start no sooner than given there.
    #[inline]
    pub fn estimate(
        &self,
        graph: &Graph,
        moved: &[(u32, Time)],
        followers: &[(u32, Time)],
    ) -> Time {
        let mut costs = [0.0; LANES];
        for (part, [ends, dues, per_time, per_tardiness]) in self.sinks.iter().enumerate() {
            let at = |job: u32| job as usize * self.width + part;
            let (mut old, mut new) = ([NO_PATH; LANES], [0.0; LANES]);
            for &(job, end) in moved {
                old = longer(old, self.from_start[at(job)], graph.head(job) as f32);
                new = longer(new, self.by_links[at(job)], end as f32);
            }
            for &(job, start) in followers {
                new = longer(new, self.from_start[at(job)], start as f32);
            }
            // A sink whose longest path does not meet the moved jobs gets no earlier.
            let kept =
                from_fn(|lane| if old[lane] < NEARLY * ends[lane] { ends[lane] } else { 0.0 });
            let new = longer(new, kept, 0.0);
            let tardiness = longer([0.0; LANES], from_fn(|lane| new[lane] - dues[lane]), 0.0);
            costs = from_fn(|lane| {
                costs[lane] + per_time[lane] * new[lane] + per_tardiness[lane] * tardiness[lane]
            });
        }
        costs.iter().sum::<f32>() as Time
    }

    pub fn width(&self) -> usize {
        self.width
    }
}
