//! The solution that tabu search and annealing work on: the papers' one sequence of all jobs, cut
//! into a list for each machine. Unlike a packing, it keeps the order within a window.

mod chain;
mod moves;
mod neighbourhood;
mod placing;
#[cfg(test)]
mod tests;

pub use moves::{Move, Spot};
pub use neighbourhood::{Kind, Neighbourhood};

use crate::model::{Cost, Instance, NEVER, Objective, Plan, Time};
use chain::Chain;

#[derive(Clone)]
pub struct Sequences<'a> {
    instance: &'a Instance,
    chains: Vec<Chain<'a>>,
    /// Every job's place, machine after machine.
    spots: Vec<Spot>,
    /// The three machines that end last: a move leaves one of them alone.
    latest: [(Time, usize); 3],
    cost: Cost,
    /// The weight of the jobs that are in no list, under weighted late jobs.
    left_out: Cost,
    /// Over the links from each job to the next, which determine the solution.
    hash: u64,
    /// The jobs of a move being applied, kept for their allocation.
    staged: [Vec<u32>; 2],
}

impl<'a> Sequences<'a> {
    /// Jobs may be missing from `plan`. It must not be priced unless it `is_timed`.
    pub fn new(instance: &'a Instance, plan: &Plan) -> Self {
        let lists = plan.sequences.iter().enumerate();
        let mut sequences = Self {
            instance,
            chains: lists.map(|(machine, jobs)| Chain::new(instance, machine, jobs)).collect(),
            spots: Vec::new(),
            latest: Default::default(),
            cost: 0,
            left_out: 0,
            hash: 0,
            staged: Default::default(),
        };
        sequences.hash = sequences.full_hash();
        sequences.list_spots();
        if instance.objective == Objective::WeightedLate {
            sequences.left_out = sequences.weight_of(&sequences.missing());
        }
        sequences.total();
        sequences
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    pub fn hash(&self) -> u64 {
        self.hash
    }

    pub fn plan(&self) -> Plan {
        Plan::new(self.chains.iter().map(|chain| chain.jobs().to_vec()).collect())
    }

    #[inline]
    pub fn job(&self, spot: Spot) -> u32 {
        self.chains[spot.machine].jobs()[spot.position]
    }

    pub fn spot_of(&self, job: u32) -> Option<Spot> {
        self.chains.iter().enumerate().find_map(|(machine, chain)| {
            Some(Spot { machine, position: chain.jobs().iter().position(|&other| other == job)? })
        })
    }

    pub fn jobs_on(&self, machine: usize) -> &[u32] {
        self.chains[machine].jobs()
    }

    /// When the machine is free for the job at `spot`, as a share of the makespan.
    pub fn moment(&self, spot: Spot) -> f64 {
        self.chains[spot.machine].after(spot.position).free as f64 / self.latest[0].0.max(1) as f64
    }

    /// The size of a typical change in cost: the mean duration, times the weight under Σ wC.
    pub fn cost_unit(&self) -> f64 {
        let instance = self.instance;
        let sizes = instance.jobs.iter().enumerate().map(|(job, data)| {
            instance.objective.cost(data, instance.shortest_duration(job)) as f64
        });
        sizes.sum::<f64>() / instance.job_count().max(1) as f64
    }

    /// About the nanoseconds that `price` takes. A long list may meet many stops.
    pub fn price_effort(&self) -> usize {
        40 + self.spots.len() / 32
    }

    /// About the nanoseconds that `apply` takes.
    pub fn apply_effort(&self) -> usize {
        50 + 4 * (self.spots.len() + self.chains.len())
    }

    /// The cost after `change`; `None` if some job would find no place.
    #[inline]
    pub fn price(&self, change: Move) -> Option<Cost> {
        if self.chains[0].is_plain { self.price_as::<true>(change) } else { self.price_any(change) }
    }

    #[inline(never)]
    fn price_any(&self, change: Move) -> Option<Cost> {
        self.price_as::<false>(change)
    }

    #[inline(always)]
    fn price_as<const PLAIN: bool>(&self, change: Move) -> Option<Cost> {
        let (mut delta, mut end) = (0, 0);
        change.rewrites(
            #[inline(always)]
            |machine, replaced, pieces| {
                let chain = &self.chains[machine];
                let mut cursor = chain.after(replaced.start);
                for piece in pieces {
                    let positions = piece.positions.clone();
                    if piece.machine == machine && positions.len() > 1 {
                        cursor = chain.then_run::<PLAIN>(cursor, positions, |_, _| None);
                    } else {
                        for &job in &self.chains[piece.machine].jobs()[positions] {
                            cursor = chain.then_job::<PLAIN>(cursor, job);
                        }
                    }
                }
                cursor =
                    chain.then_run::<PLAIN>(cursor, replaced.end..chain.jobs().len(), |_, _| None);
                delta += cursor.cost - chain.end().cost;
                end = end.max(cursor.free);
            },
        );
        if end >= NEVER {
            return None;
        }
        if self.instance.objective != Objective::Makespan {
            return Some(self.cost + delta);
        }
        let (from, to) = change.ends();
        let others = self.latest.iter().find(|last| last.1 != from.machine && last.1 != to.machine);
        Some(end.max(others.map_or(0, |last| last.0)))
    }

    /// The hash after `change`. Only the links at the ends of what moves differ.
    #[inline(always)]
    pub fn hash_after(&self, change: Move) -> u64 {
        // From the node before the job at `spot` on.
        let nodes = |spot: Spot| &self.chains[spot.machine].nodes()[spot.position..];
        // What putting a run between two nodes does to the hash, and taking it out again.
        let between = |before, (first, last), after| {
            link(before, after) ^ link(before, first) ^ link(last, after)
        };
        let (from, to) = change.ends();
        let (own, other) = (nodes(from), nodes(to));
        let changed = match change {
            Move::Shift { length, .. } => {
                let run = (own[1], own[length]);
                between(own[0], run, own[length + 1]) ^ between(other[0], run, other[1])
            }
            Move::Swap(..) if from.machine == to.machine && from.position + 1 == to.position => {
                let run = (own[1], own[1]);
                between(own[0], run, own[2]) ^ between(other[1], run, other[2])
            }
            Move::Swap(..) => {
                let around = |place: &[u64], node| link(place[0], node) ^ link(node, place[2]);
                let (first, second) = (own[1], other[1]);
                around(own, first)
                    ^ around(own, second)
                    ^ around(other, second)
                    ^ around(other, first)
            }
        };
        self.hash ^ changed
    }

    fn full_hash(&self) -> u64 {
        let pairs = self.chains.iter().flat_map(|chain| chain.nodes().windows(2));
        pairs.fold(0, |hash, pair| hash ^ link(pair[0], pair[1]))
    }

    /// Makes a move that `price` gives a cost for.
    pub fn apply(&mut self, change: Move) {
        let expected = cfg!(debug_assertions).then(|| self.price(change)).flatten();
        self.hash = self.hash_after(change);
        let mut places = [None, None];
        let mut slots = places.iter_mut().zip(&mut self.staged);
        change.rewrites(|machine, replaced, pieces| {
            let (place, jobs) = slots.next().expect("a move touches two machines at most");
            *place = Some((machine, replaced));
            jobs.clear();
            for piece in pieces {
                jobs.extend(&self.chains[piece.machine].jobs()[piece.positions.clone()]);
            }
        });
        for ((machine, replaced), jobs) in places.into_iter().flatten().zip(&self.staged) {
            self.chains[machine].splice(replaced, jobs);
        }
        if matches!(change, Move::Shift { from, to, .. } if from.machine != to.machine) {
            self.list_spots();
        }
        self.total();
        debug_assert_eq!(Some(self.cost), expected);
        debug_assert_eq!(self.plan().cost(self.instance), expected);
        debug_assert_eq!(self.hash, self.full_hash());
    }

    fn list_spots(&mut self) {
        self.spots.clear();
        for (machine, chain) in self.chains.iter().enumerate() {
            self.spots.extend((0..chain.jobs().len()).map(|position| Spot { machine, position }));
        }
    }

    fn total(&mut self) {
        self.latest = [(0, usize::MAX); 3];
        self.cost = self.left_out;
        for (machine, chain) in self.chains.iter().enumerate() {
            self.cost += chain.end().cost;
            let mut entry = (chain.end().free, machine);
            for last in &mut self.latest {
                if entry.0 > last.0 {
                    std::mem::swap(last, &mut entry);
                }
            }
        }
        if self.instance.objective == Objective::Makespan {
            self.cost = self.latest[0].0;
        }
    }
}

/// The hash of one random node directly following another.
#[inline(always)]
fn link(before: u64, after: u64) -> u64 {
    let product = u128::from(before) * u128::from(after.rotate_left(29));
    product as u64 ^ (product >> 64) as u64
}
