//! Removes the overflow at one target, by ejection chains and exact exchanges.
//!
//! It anneals the priced work plus a penalty on overflow. The penalty of a space grows while it
//! stays overfull, which pushes the search out of any dead end. Yagiura, Ibaraki and Glover (2004)
//! solve the generalised assignment problem with such chains and adaptive penalties.

use super::admission::Admission;
use super::choices::Choices;
use super::subset::{MOST, Subsets};
use super::tuning::{
    EXCHANGE_SHARE, FROM_OVERFULL, LEAST_PRICE, LINKS, MOVES_IN_ROUND, ONWARD_SLACK, PATIENCE,
    PENALTIES_IDENTICAL, PENALTIES_UNRELATED, PENALTY_RANGE, PROGRESS_DIVISOR, RANKS, SCANNED,
    WASTED_SPARE,
};
use crate::control::{Random, Worker};
use crate::model::{Instance, NEVER, Time};
use crate::state::Loads;

#[derive(Clone)]
pub struct OverflowSearch {
    pub loads: Loads,
    pub admission: Admission,
    of_machine: Vec<Vec<usize>>,
    /// For each space, what one unit of overflow costs.
    penalties: Vec<f32>,
    /// Holds every overfull space, and some that no longer are.
    overfull: Vec<usize>,
    temperature: f32,
    least_overflow: Time,
    /// Rounds in all, and when the overflow was least.
    rounds: (usize, usize),
    /// Each job of the current chain, with the space and size that it had.
    trail: Vec<(usize, usize, Time)>,
    subsets: Subsets,
}

impl OverflowSearch {
    pub fn new(instance: &Instance, choices: &Choices, loads: Loads, admission: Admission) -> Self {
        let spaces = loads.spaces();
        let mut of_machine = vec![Vec::new(); instance.machine_count()];
        spaces.iter().enumerate().for_each(|(index, space)| of_machine[space.machine].push(index));
        let uptime: f64 = spaces
            .iter()
            .map(|space| f64::from(choices.prices[space.machine]) * space.capacity as f64)
            .sum();
        let temperature = if choices.ranked.is_empty() {
            0.0
        } else {
            choices.temperature_for(WASTED_SPARE * (uptime - choices.least_work))
        };
        Self {
            penalties: spaces
                .iter()
                .map(|space| choices.prices[space.machine].max(LEAST_PRICE))
                .collect(),
            least_overflow: loads.overflow(),
            loads,
            admission,
            of_machine,
            overfull: Vec::new(),
            temperature,
            rounds: (0, 0),
            trail: Vec::new(),
            subsets: Subsets::default(),
        }
    }

    /// Searches until nothing overflows, `target` is beaten or refuted, or the slice ends.
    /// Unless `is_last`, it also ends when it stalls, and then returns true.
    pub fn run(
        &mut self,
        worker: &mut Worker,
        choices: &Choices,
        target: Time,
        is_last: bool,
    ) -> bool {
        let (instance, spaces) = (worker.instance, self.penalties.len());
        let moves = instance.job_count() / MOVES_IN_ROUND.0 + MOVES_IN_ROUND.1;
        let exchanges = if choices.ranked.is_empty() {
            1.0
        } else if spaces > instance.machine_count() {
            EXCHANGE_SHARE
        } else {
            0.0
        };
        let patience = (2 + PATIENCE.0 / moves).min(PATIENCE.1);
        while (worker.bound()..worker.best()).contains(&target) && !self.fits(worker, choices) {
            self.adapt_penalties(choices);
            worker.spend(3 * spaces);
            for _ in 0..moves {
                let random = &mut worker.random;
                let work = if random.chance(exchanges) {
                    self.exchange(instance, choices, random)
                } else {
                    self.chain(instance, choices, random)
                };
                worker.count_moves(1);
                if !worker.spend(work.unwrap_or(25)) {
                    return false;
                } else if self.loads.overflow() == 0 {
                    break;
                }
            }
            self.rounds.0 += 1;
            if self.loads.overflow() < self.least_overflow - self.least_overflow / PROGRESS_DIVISOR
            {
                (self.least_overflow, self.rounds.1) = (self.loads.overflow(), self.rounds.0);
            }
            if !is_last && self.rounds.0 > self.rounds.1 + patience {
                return true;
            }
        }
        false
    }

    /// Whether the loads are a valid plan. If only the order of some jobs is at fault, it moves them.
    fn fits(&mut self, worker: &mut Worker, choices: &Choices) -> bool {
        self.loads.overflow() == 0 && !self.admission.evict(worker, choices, &mut self.loads)
    }

    /// Raises the penalties of the overfull spaces, which it lists, and lowers the others.
    fn adapt_penalties(&mut self, choices: &Choices) {
        let spaces = self.penalties.len();
        let (rise, tolerated) =
            if choices.ranked.is_empty() { PENALTIES_IDENTICAL } else { PENALTIES_UNRELATED };
        let fall = rise * (tolerated / spaces as f32).min(0.5);
        self.overfull.clear();
        for (space, penalty) in self.penalties.iter_mut().enumerate() {
            let price = choices.prices[self.loads.spaces()[space].machine].max(LEAST_PRICE);
            let overfull = self.loads.excess(space) > 0;
            *penalty = (*penalty * if overfull { 1.0 + rise } else { 1.0 - fall })
                .clamp(PENALTY_RANGE.0 * price, PENALTY_RANGE.1 * price);
            self.overfull.extend(overfull.then_some(space));
        }
        if choices.ranked.is_empty() {
            let factor = spaces as f32 / self.penalties.iter().sum::<f32>();
            self.penalties.iter_mut().for_each(|penalty| *penalty *= factor);
        }
    }

    #[inline]
    fn pick_overfull(&mut self, random: &mut Random) -> Option<usize> {
        let index = random.below(self.overfull.len());
        let space = *self.overfull.get(index)?;
        if self.loads.excess(space) <= 0 {
            self.overfull.swap_remove(index);
            return None;
        }
        Some(space)
    }

    #[inline]
    fn machine_of(&self, space: usize) -> usize {
        self.loads.spaces()[space].machine
    }

    #[inline]
    fn penalty_for(&self, space: usize, change: Time) -> f32 {
        self.penalties[space] * self.loads.overflow_delta(space, change) as f32
    }

    /// Splits some jobs of two spaces, in which they take the same time, so that one is just full.
    fn exchange(
        &mut self,
        instance: &Instance,
        choices: &Choices,
        random: &mut Random,
    ) -> Option<usize> {
        let from = if random.chance(0.5) {
            self.pick_overfull(random)?
        } else {
            random.below(self.penalties.len())
        };
        let mut partner = || {
            if choices.ranked.is_empty() {
                random.below(self.penalties.len())
            } else {
                random.pick(&self.of_machine[self.machine_of(from)])
            }
        };
        let to = [partner(), partner()]
            .into_iter()
            .filter(|&to| to != from)
            .min_by_key(|&to| self.loads.excess(to))?;
        let each = 2 + (random.bits() | 1 << (MOST / 2 - 2)).trailing_zeros() as usize;
        let (mut jobs, mut changes, mut count) = ([0; MOST], [0; MOST], 0);
        for (space, other, sign) in [(from, to, -1), (to, from, 1)] {
            let members = self.loads.members(space);
            for &job in members
                .iter()
                .cycle()
                .skip(random.below(members.len()))
                .take(each.min(members.len()))
                .filter(|&&job| self.admission.allows(instance, &self.loads, job as usize, other))
            {
                (jobs[count], changes[count]) =
                    (job as usize, sign * self.loads.size_of(job as usize));
                count += 1;
            }
        }
        let wanted =
            if random.chance(0.5) { -self.loads.excess(from) } else { self.loads.excess(to) };
        let options = self.subsets.nearest(&changes[..count], wanted).into_iter().flatten();
        let priced = options.map(|(change, set)| {
            (self.penalty_for(from, change) + self.penalty_for(to, -change), set)
        });
        let (delta, set) = priced.min_by(|a, b| a.0.total_cmp(&b.0))?;
        if delta <= self.temperature * random.exponential() as f32 {
            for k in (0..count).filter(|k| set >> k & 1 == 1) {
                let space = if self.loads.space_of(jobs[k]) == from { to } else { from };
                self.loads.assign(
                    jobs[k],
                    space,
                    instance.duration(jobs[k], self.machine_of(space)),
                );
            }
            self.overfull
                .extend([from, to].into_iter().filter(|&space| self.loads.excess(space) > 0));
        }
        Some(100 + (20 << count.div_ceil(2)))
    }

    /// Moves a job to a cheap machine, which may pass another one on, and so forth.
    fn chain(
        &mut self,
        instance: &Instance,
        choices: &Choices,
        random: &mut Random,
    ) -> Option<usize> {
        let mut job = if random.chance(FROM_OVERFULL) {
            let members = self.pick_overfull(random).map(|space| self.loads.members(space))?;
            random.pick(members) as usize
        } else {
            random.below(instance.job_count())
        };
        let origin = self.loads.space_of(job);
        let (home, size) = (self.machine_of(origin), self.loads.size_of(job));
        let ranked = &choices.ranked[job];
        let mut rank = (random.bits() | 1 << (RANKS - 2)).trailing_zeros() as usize;
        rank += usize::from(ranked[..=rank].iter().any(|choice| choice.machine as usize == home));
        let limit = self.temperature * random.exponential() as f32;
        let onward_limit = limit + ONWARD_SLACK * self.temperature;
        if ranked[rank].cost - choices.prices[home] * size as f32 + self.penalty_for(origin, -size)
            > onward_limit
        {
            return None;
        }
        let (mut machine, mut delta, mut work) = (ranked[rank].machine as usize, 0.0, 40);
        self.trail.clear();
        for _ in 0..LINKS {
            let own = &self.of_machine[machine];
            let Some(to) = [random.below(own.len()), random.below(own.len())]
                .into_iter()
                .filter_map(|k| own.get(k).copied())
                .filter(|&to| self.admission.allows(instance, &self.loads, job, to))
                .min_by_key(|&to| self.loads.excess(to).min(0))
            else {
                break;
            };
            delta += self.shift(instance, choices, job, to);
            if delta <= limit {
                return Some(self.accept(work));
            }
            let (back, onward) = self.best_ejections(instance, choices, random, to, origin);
            work += 60 + 5 * self.loads.members(to).len().min(SCANNED);
            if delta + back.0 <= limit {
                self.shift(instance, choices, back.1, origin);
                return Some(self.accept(work));
            }
            if delta + onward.0 > onward_limit {
                break;
            }
            (job, machine) = (onward.1, onward.2);
        }
        while let Some((job, space, size)) = self.trail.pop() {
            self.loads.assign(job, space, size);
        }
        Some(work)
    }

    /// Of the jobs in `space`, the best to send back to `origin`, and the best to send to its next
    /// cheapest machine, each with the change in energy; for the latter, before it arrives.
    #[inline]
    fn best_ejections(
        &self,
        instance: &Instance,
        choices: &Choices,
        random: &mut Random,
        space: usize,
        origin: usize,
    ) -> ((f32, usize), (f32, usize, usize)) {
        let (machine, home) = (self.machine_of(space), self.machine_of(origin));
        let (mut back, mut onward) = ((f32::INFINITY, 0), (f32::INFINITY, 0, 0));
        // The newcomer is last.
        let members = self.loads.members(space).split_last().map_or(&[][..], |(_, others)| others);
        let first = random
            .below((members.len() + SCANNED).saturating_sub(1))
            .saturating_sub(SCANNED - 1)
            .min(members.len().saturating_sub(SCANNED));
        for job in members[first..].iter().take(SCANNED).map(|&job| job as usize) {
            let size = self.loads.size_of(job);
            let leaving = self.penalty_for(space, -size) - choices.prices[machine] * size as f32;
            let at_home = instance.duration(job, home);
            let returned =
                leaving + choices.prices[home] * at_home as f32 + self.penalty_for(origin, at_home);
            if returned < back.0
                && at_home < NEVER
                && space != origin
                && self.admission.allows(instance, &self.loads, job, origin)
            {
                back = (returned, job);
            }
            let ranked = &choices.ranked[job];
            let next = ranked[usize::from(ranked[0].machine as usize == machine)];
            if leaving + next.cost < onward.0 {
                onward = (leaving + next.cost, job, next.machine as usize);
            }
        }
        (back, onward)
    }

    /// Moves `job` and returns the change in energy.
    #[inline]
    fn shift(&mut self, instance: &Instance, choices: &Choices, job: usize, to: usize) -> f32 {
        let (from, old) = (self.loads.space_of(job), self.loads.size_of(job));
        let size = instance.duration(job, self.machine_of(to));
        let work = choices.prices[self.machine_of(to)] * size as f32
            - choices.prices[self.machine_of(from)] * old as f32;
        let delta = work + self.penalty_for(from, -old) + self.penalty_for(to, size);
        self.trail.push((job, from, old));
        self.loads.assign(job, to, size);
        delta
    }

    fn accept(&mut self, work: usize) -> usize {
        let arrivals = self.trail.iter().map(|&(job, ..)| self.loads.space_of(job));
        self.overfull.extend(arrivals.filter(|&space| self.loads.excess(space) > 0));
        work
    }
}
