//! Putting a job that is in no list into one.

use std::ops::Range;

use super::chain::{Cursor, node};
use super::{Sequences, link};
use crate::model::{Cost, NEVER, Objective, Time};

const COARSE_STEP: usize = 32;

impl Sequences<'_> {
    /// Whether every listed job finds a place and keeps its deadline.
    pub fn is_timed(&self) -> bool {
        self.latest[0].0 < NEVER
    }

    /// The jobs that are in no list, in rising order.
    pub fn missing(&self) -> Vec<u32> {
        let placed = self.plan().placed(self.instance.job_count());
        (0..placed.len() as u32).filter(|&job| !placed[job as usize]).collect()
    }

    pub(super) fn weight_of(&self, jobs: &[u32]) -> Cost {
        jobs.iter().map(|&job| self.instance.jobs[job as usize].weight).sum()
    }

    /// The machine and the position at which `job` adds least, and how much that is. Under makespan,
    /// ties go to the machine that then ends first; other ties to the first such place.
    pub fn cheapest_place(&self, job: u32) -> Option<(usize, usize, Cost)> {
        let is_makespan = self.instance.objective == Objective::Makespan;
        let mut best: Option<(Cost, Time, usize, usize)> = None;
        for (machine, chain) in self.chains.iter().enumerate() {
            if self.instance.duration(job as usize, machine) >= NEVER {
                continue;
            }
            let others = self.latest.iter().find(|last| last.1 != machine).map_or(0, |last| last.0);
            // Trials often reach a position at the same time, and then end alike: for each position,
            // when the last trial to pass it did so, at what cost, and which one it was.
            let mut passes = vec![(-1, 0, 0); chain.jobs().len()];
            let mut ends = vec![Cursor::STUCK; chain.jobs().len() + 1];
            // In a plain chain a whole trial is quick, and serves the next. Elsewhere it pays to give
            // up early, for which a coarse pass sets the limit.
            let gives_up = !(is_makespan || chain.is_plain);
            let positions = (0..=chain.jobs().len()).rev();
            let coarse = positions.clone().step_by(COARSE_STEP).filter(|_| gives_up);
            for position in coarse.chain(positions) {
                let most = best.filter(|_| gives_up).map_or(Cost::MAX, |(rise, ..)| rise);
                let end = chain.with_job(job, position..position, most, |at, cursor| {
                    let (free, cost, trial) = passes[at];
                    let mut end = ends[trial];
                    end.cost += cursor.cost - cost;
                    if free == cursor.free
                        && (end.free < NEVER || end.cost - chain.end().cost > most)
                    {
                        return Some(end);
                    }
                    passes[at] = (cursor.free, cursor.cost, position);
                    None
                });
                ends[position] = end;
                let place = if is_makespan {
                    (end.free.max(others) - self.cost, end.free, machine, position)
                } else {
                    (end.cost - chain.end().cost, 0, machine, position)
                };
                if end.free < NEVER && best.is_none_or(|best| place < best) {
                    best = Some(place);
                }
            }
        }
        best.map(|(rise, _, machine, position)| (machine, position, rise))
    }

    /// Under weighted late jobs, the cost and the hash if the missing `job` takes the place of those
    /// at `replaced`. `None` unless they may be left out, it is on time, and the rest cost no more.
    pub fn price_exchange(
        &self,
        job: u32,
        machine: usize,
        replaced: Range<usize>,
    ) -> Option<(Cost, u64)> {
        let (instance, chain) = (self.instance, self.chains.get(machine)?);
        let leaving = chain.jobs().get(replaced.clone())?;
        let own_end = chain.then_job::<false>(chain.after(replaced.start), job).free;
        if own_end > instance.jobs[job as usize].due
            || !leaving.iter().all(|&job| instance.is_optional(job as usize))
        {
            return None;
        }
        let most = chain.after(replaced.start).cost - chain.after(replaced.end).cost;
        let end = chain.with_job(job, replaced.clone(), most, |_, _| None);
        let rise = end.cost - chain.end().cost;
        (end.free < NEVER && rise <= most).then(|| {
            let cost = self.cost + rise + self.weight_of(leaving) - self.weight_of(&[job]);
            (cost, self.hash_with(job, machine, replaced))
        })
    }

    fn hash_with(&self, job: u32, machine: usize, replaced: Range<usize>) -> u64 {
        let nodes = &self.chains[machine].nodes()[replaced.start..replaced.end + 2];
        let joined = link(nodes[0], node(job)) ^ link(node(job), nodes[nodes.len() - 1]);
        nodes.windows(2).fold(self.hash ^ joined, |hash, pair| hash ^ link(pair[0], pair[1]))
    }

    /// Puts the missing `job` in place of those at `replaced`.
    pub fn put(&mut self, job: u32, machine: usize, replaced: Range<usize>) {
        if self.instance.objective == Objective::WeightedLate {
            let leaving = &self.jobs_on(machine)[replaced.clone()];
            self.left_out += self.weight_of(leaving) - self.weight_of(&[job]);
        }
        self.hash = self.hash_with(job, machine, replaced.clone());
        self.chains[machine].splice(replaced, &[job]);
        self.list_spots();
        self.total();
    }
}
