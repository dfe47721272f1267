//! One tabu search (Glover, 1986) for the papers on Σ wC and on makespan.
//!
//! Each iteration moves to the best neighbour that is not tabu. The papers differ in the
//! neighbourhood, in what the list holds, and in how they restart; `settings` has their values.

mod list;
mod settings;
#[cfg(test)]
mod tests;

pub use list::{Choice, ListSize, TabuList};
pub use settings::Tabu;

use std::cmp::Ordering;

use super::mix;
use super::sequence::{Kind, Move, Neighbourhood, Sequences, Spot};
use crate::control::Worker;
use crate::model::{Cost, Plan};
use settings::Memory;

/// An influential move is the most influential of this many draws.
const INFLUENCE_DRAWS: usize = 32;

impl Tabu {
    pub fn run<'a>(&self, worker: &mut Worker<'a>, start: Sequences<'a>) {
        if !self.best_of_three {
            return self.search(worker, start);
        }
        for (kind, left) in [(Kind::Swap, 3.0), (Kind::Insertion, 2.0), (Kind::Block, 1.0)] {
            let neighbourhood = Neighbourhood { kind, ..self.neighbourhood };
            let one = Self { neighbourhood, ..self.clone() };
            if worker.poll() {
                worker
                    .within(worker.remaining() / left, |worker| one.search(worker, start.clone()));
            }
        }
    }

    fn search<'a>(&self, worker: &mut Worker<'a>, start: Sequences<'a>) {
        let mut search = Search::new(self, worker, start);
        for (phase, length) in self.phases.iter().enumerate() {
            if phase > 0 {
                search.restart(worker);
            }
            let share = length / self.phases[phase..].iter().sum::<f64>();
            worker.within(worker.remaining() * share, |worker| {
                let mut running = worker.poll();
                while running {
                    running = search.iterate(worker) && worker.step();
                }
            });
            if !worker.poll() {
                break;
            }
        }
    }
}

struct Kept {
    cost: Cost,
    hash: u64,
    plan: Plan,
}

struct Search<'a, 's> {
    settings: &'s Tabu,
    current: Sequences<'a>,
    list: TabuList,
    best: Cost,
    since_best: usize,
    /// The best local optima, best first.
    elite: Vec<Kept>,
    descending: bool,
    /// The long-term memory: how often each job was moved.
    frequencies: Vec<u64>,
    penalty_rate: f64,
}

impl<'a, 's> Search<'a, 's> {
    fn new(settings: &'s Tabu, worker: &Worker, current: Sequences<'a>) -> Self {
        let jobs = worker.instance.job_count();
        Self {
            settings,
            list: TabuList::new(settings.list_size, jobs),
            best: current.cost(),
            since_best: 0,
            elite: Vec::new(),
            descending: true,
            frequencies: vec![0; jobs],
            penalty_rate: settings.penalty * current.cost_unit(),
            current,
        }
    }

    /// Moves to the best admissible neighbour, even if it is worse. False if there is no neighbour.
    fn iterate(&mut self, worker: &mut Worker<'a>) -> bool {
        let Tabu { neighbourhood, candidates, intensify_after, .. } = *self.settings;
        let best_before = self.best;
        if let Some(change) = self.choose(worker) {
            self.remember(change);
            self.make(worker, change);
        } else if !self.list.forget_oldest()
            && (candidates.is_none() || neighbourhood.is_empty(&self.current))
        {
            return false;
        }
        let improved = self.best < best_before;
        self.list.adapt(improved);
        self.since_best = if improved { 0 } else { self.since_best + 1 };
        if intensify_after > 0 && self.since_best >= intensify_after {
            self.go_back(worker);
        }
        true
    }

    fn remember(&mut self, change: Move) {
        if self.settings.memory == Memory::Solutions {
            return self.list.push(self.current.hash());
        }
        let key = self.move_key(change);
        // Only aspiration admits a move that is on the list.
        let aspired = self.list.remove(key);
        if !(aspired && self.settings.aspiration_frees) {
            self.list.push(key);
        }
    }

    /// If time runs out on the way, the best of those seen.
    fn choose(&self, worker: &mut Worker) -> Option<Move> {
        let (settings, current) = (self.settings, &self.current);
        let mut choice = Choice::new(&self.list, settings.aspiration.then_some(self.best));
        let effort = current.price_effort();
        let mut consider = |worker: &mut Worker, change: Move| {
            if let Some(cost) = current.price(change) {
                let key = || match settings.memory {
                    Memory::Moves => self.move_key(change),
                    Memory::Solutions => current.hash_after(change),
                };
                choice.consider(change, cost, || self.penalty(change, cost), key);
            }
            worker.count_moves(1);
        };
        if let Some(candidates) = settings.candidates {
            for _ in 0..candidates {
                if let Some(change) = settings.neighbourhood.draw(current, &mut worker.random) {
                    consider(worker, change);
                }
                if !worker.spend(effort) {
                    break;
                }
            }
        } else {
            settings.neighbourhood.for_each(current, |change| {
                consider(worker, change);
                worker.spend(effort)
            });
        }
        choice.chosen
    }

    /// The two jobs that change places, or twice the one that leads a shift. On one machine a shift
    /// exchanges two adjacent runs, and moving either undoes it: so the shorter leads, or both do.
    #[inline]
    fn movers(&self, change: Move) -> [u32; 2] {
        let spots = match change {
            Move::Swap(first, second) => [first, second],
            Move::Shift { from, to, .. } if from.machine != to.machine => [from, from],
            Move::Shift { from, length, to } => {
                let (other, passed) = if to.position < from.position {
                    (to, from.position - to.position)
                } else {
                    let next = from.position + length;
                    (Spot { position: next, ..from }, to.position - next)
                };
                match length.cmp(&passed) {
                    Ordering::Less => [from, from],
                    Ordering::Equal => [from, other],
                    Ordering::Greater => [other, other],
                }
            }
        };
        spots.map(|spot| self.current.job(spot))
    }

    /// Shared by a move and the one that would undo it.
    #[inline]
    fn move_key(&self, change: Move) -> u64 {
        let [a, b] = self.movers(change);
        mix(a.min(b).into(), a.max(b).into())
    }

    #[inline]
    fn frequency(&self, change: Move) -> f64 {
        self.movers(change).iter().map(|&job| self.frequencies[job as usize] as f64).sum::<f64>()
            / 2.0
    }

    /// Diversification: a move that does not improve pays for how often its jobs were moved.
    #[inline]
    fn penalty(&self, change: Move, cost: Cost) -> Cost {
        if cost < self.current.cost() {
            return 0;
        }
        (self.penalty_rate * self.frequency(change)) as Cost
    }

    fn make(&mut self, worker: &mut Worker, change: Move) {
        let improves = self.current.price(change) < Some(self.current.cost());
        if std::mem::replace(&mut self.descending, improves) && !improves {
            self.keep_current();
        }
        let [first, second] = self.movers(change);
        self.frequencies[first as usize] += 1;
        self.frequencies[second as usize] += u64::from(first != second);
        self.current.apply(change);
        worker.spend(self.current.apply_effort());
        if self.current.cost() < self.best {
            self.best = self.current.cost();
            worker.offer(self.current.plan());
        }
    }

    fn keep_current(&mut self) {
        let (cost, hash) = (self.current.cost(), self.current.hash());
        let rank = self.elite.partition_point(|kept| kept.cost <= cost);
        if rank < self.settings.elite && self.elite.iter().all(|kept| kept.hash != hash) {
            self.elite.insert(rank, Kept { cost, hash, plan: self.current.plan() });
            self.elite.truncate(self.settings.elite);
        }
    }

    /// Intensification: carries on from one of the good solutions, with a clear list.
    fn go_back(&mut self, worker: &mut Worker<'a>) {
        if self.descending || self.elite.is_empty() {
            self.keep_current();
        }
        let kept = &self.elite[worker.random.below(self.elite.len())];
        self.current = Sequences::new(worker.instance, &kept.plan);
        self.list.clear();
        (self.since_best, self.descending) = (0, false);
        worker.spend(4 * self.current.apply_effort());
    }

    fn restart(&mut self, worker: &mut Worker<'a>) {
        self.go_back(worker);
        for _ in 0..self.settings.influential_moves {
            if !worker.spend(INFLUENCE_DRAWS * self.current.price_effort()) {
                break;
            }
            let drawn: Vec<Move> = (0..INFLUENCE_DRAWS)
                .filter_map(|_| self.settings.neighbourhood.draw(&self.current, &mut worker.random))
                .collect();
            worker.count_moves(drawn.len());
            let feasible = drawn.into_iter().filter(|&change| self.current.price(change).is_some());
            if let Some(change) =
                feasible.max_by(|&a, &b| self.influence(a).total_cmp(&self.influence(b)))
            {
                self.make(worker, change);
            }
        }
    }

    /// Large for a move that takes a seldom moved job far in time, or to another machine.
    fn influence(&self, change: Move) -> f64 {
        let (from, to) = change.ends();
        let distance = (self.current.moment(from) - self.current.moment(to)).abs();
        (distance + f64::from(from.machine != to.machine)) / (1.0 + self.frequency(change))
    }
}
