//! Plans a few machines of a slice again by beam search (Ow and Morton, 1988).
//!
//! The jobs are decided in one fixed order, and each goes to the end of some machine or is late.
//! The beam always keeps a state from which the known schedule can go on, so the result is never
//! worse.

use std::iter::once;

use super::cost_to_go::CostToGo;
use super::levels::{Level, Levels, Times};
use super::slices::Slice;
use super::tuning::{FEWEST_MACHINES, MACHINES, MOST_LATE, ONE_MACHINE_WIDTH, SCORE_NOISE};
use crate::control::Worker;
use crate::model::{Calendar, Cost, Instance, NEVER, Time};
use crate::state::Track;

/// Stands for the choice to leave a job late.
const LATE: u8 = u8::MAX;

#[derive(Clone, Copy)]
struct State {
    free: Times,
    load: Time,
    lost: Cost,
    hash: u64,
}

#[derive(Clone, Copy)]
struct Child {
    score: f32,
    parent: u16,
    choice: u8,
}

/// What one level's job does to a state.
struct Expansion<'a> {
    /// For each machine in play: the job's duration, and the calendar if it has stops.
    machines: [(Time, Option<&'a Calendar>); MACHINES],
    release: Time,
    resumable: bool,
    weight: Cost,
    alike: bool,
}

impl<'a> Expansion<'a> {
    fn new(instance: &'a Instance, levels: &Levels, level: &Level) -> Self {
        let on = |&machine: &usize| {
            (
                instance.duration(level.job as usize, machine),
                Some(instance.calendar(machine)).filter(|calendar| !calendar.always_up()),
            )
        };
        let machines = std::array::from_fn(|k| levels.machines.get(k).map_or((NEVER, None), on));
        Self {
            machines,
            release: instance.jobs[level.job as usize].release,
            resumable: instance.jobs[level.job as usize].resumable,
            weight: level.weight,
            alike: levels.alike,
        }
    }

    /// When the job ends on machine `k`, and the uptime that passes until then.
    #[inline(always)]
    fn run(&self, k: usize, free: Time) -> (Time, Time) {
        let (start, (duration, calendar)) = (free.max(self.release), self.machines[k]);
        let Some(calendar) = calendar else { return (start + duration, start + duration - free) };
        let end = calendar.earliest_run(start, duration, self.resumable).1;
        (
            end,
            if end == free + duration {
                duration
            } else {
                calendar.uptime_until(end) - calendar.uptime_until(free)
            },
        )
    }

    #[inline(always)]
    fn rehash(&self, state: &State, k: usize, end: Time) -> u64 {
        let salt = if self.alike { 0 } else { (k as u64) << 60 };
        let mixed = |time: Time| {
            let product = u128::from((time as u64 ^ salt).wrapping_mul(0x9E37_79B9_7F4A_7C15))
                * 0xD6E8_FEB8_6659_FD93;
            product as u64 ^ (product >> 64) as u64
        };
        state.hash.wrapping_add(mixed(end)).wrapping_sub(mixed(state.free[k]))
    }

    #[inline(always)]
    fn child(&self, state: &State, choice: u8) -> State {
        if choice == LATE {
            return State { lost: state.lost + self.weight, ..*state };
        }
        let (mut k, mut free) = (usize::from(choice), state.free);
        let (end, used) = self.run(k, free[k]);
        let hash = self.rehash(state, k, end);
        while self.alike && k + 1 < MACHINES && free[k + 1] < end {
            (free[k], k) = (free[k + 1], k + 1);
        }
        free[k] = end;
        State { free, load: state.load + used, lost: state.lost, hash }
    }
}

#[derive(Default)]
pub struct Beam {
    cost_to_go: CostToGo,
    children: Vec<Child>,
    /// By hash: the times of a child of this level, what it lost, and its place among the children.
    seen: Vec<(u64, Cost, u32)>,
    /// Every level's surviving children, and where each level's begin.
    trail: Vec<(u16, u8)>,
    trail_starts: Vec<usize>,
}

impl Beam {
    pub fn replan(&mut self, worker: &mut Worker, slice: &mut Slice, width: usize) {
        let instance = worker.instance;
        worker.random.shuffle(&mut slice.tracks);
        worker.random.shuffle(&mut slice.late);
        let count = slice
            .tracks
            .len()
            .min(FEWEST_MACHINES + worker.random.below(MACHINES - FEWEST_MACHINES + 1));
        let tracks = &mut slice.tracks[..count];
        let alike = tracks.iter().all(|track| {
            instance.machine_kind(track.machine) == instance.machine_kind(tracks[0].machine)
        });
        if alike {
            tracks.sort_by_key(|track| track.free_at(0));
        }
        let resting = slice.late.len().saturating_sub(MOST_LATE);
        let levels =
            Levels::new(instance, &mut worker.random, tracks, alike, &slice.late[resting..]);
        self.cost_to_go.prepare(&levels);
        worker.spend(levels.levels.len() * 350);
        let Some(choices) =
            self.search(worker, &levels, if count == 1 { ONE_MACHINE_WIDTH } else { width })
        else {
            return;
        };

        let mut plans: Vec<(Time, usize, Vec<u32>)> =
            (0..count).map(|k| (levels.starts[k], k, Vec::new())).collect();
        slice.late.truncate(resting);
        for (level, choice) in levels.levels.iter().zip(choices) {
            let Some((free, _, jobs)) = plans.get_mut(usize::from(choice)) else {
                slice.late.push(level.job);
                continue;
            };
            *free = Expansion::new(instance, &levels, level).run(usize::from(choice), *free).0;
            jobs.push(level.job);
            if alike {
                plans.sort_by_key(|plan| plan.0);
            }
        }
        for ((_, k, jobs), end) in plans.into_iter().zip(levels.ends) {
            tracks[k] = Track::between(instance, levels.machines[k], levels.starts[k]..end, &jobs);
        }
    }

    /// The choice at each level; `None` if the run ends first.
    fn search(&mut self, worker: &mut Worker, levels: &Levels, width: usize) -> Option<Vec<u8>> {
        let instance = worker.instance;
        let mut states = vec![State {
            free: levels.starts,
            load: levels.levels.first()?.known_load,
            lost: 0,
            hash: worker.random.bits(),
        }];
        let mut next = Vec::new();
        self.trail.clear();
        self.trail_starts.clear();
        self.seen.resize((16 * width).next_power_of_two(), (0, 0, 0));
        let mean_weight = levels.levels.iter().map(|level| level.weight as f32).sum::<f32>()
            / levels.levels.len() as f32;
        let noise = SCORE_NOISE * mean_weight / 65536.0;
        for (index, level) in levels.levels.iter().enumerate() {
            let expansion = Expansion::new(instance, levels, level);
            let anchor = self.expand(&states, &expansion, levels, index, noise, worker);
            if self.children.len() > width {
                self.children.select_nth_unstable_by_key(width, |child| child.score.to_bits());
                self.children.truncate(width);
            }
            let survivors = || once(&anchor).chain(&self.children);
            next.clear();
            next.extend(
                survivors()
                    .map(|child| expansion.child(&states[usize::from(child.parent)], child.choice)),
            );
            self.trail_starts.push(self.trail.len());
            self.trail.extend(survivors().map(|child| (child.parent, child.choice)));
            worker.count_moves(states.len());
            if !worker.spend(states.len() * (20 + 8 * levels.machines.len()))
                && worker.stop().is_some()
            {
                return None;
            }
            std::mem::swap(&mut states, &mut next);
        }
        Some(self.trace_back())
    }

    /// Fills `children` with the distinct children of `states` at the level `index`. Returns the best
    /// one from which the known schedule can go on; the first state has one.
    #[inline]
    fn expand(
        &mut self,
        states: &[State],
        expansion: &Expansion,
        levels: &Levels,
        index: usize,
        noise: f32,
        worker: &mut Worker,
    ) -> Child {
        let (instance, level) = (worker.instance, &levels.levels[index]);
        let (due, stamp) =
            (instance.jobs[level.job as usize].due.min(NEVER - 1), worker.random.bits());
        let mut anchor = (Cost::MAX, Child { score: 0.0, parent: 0, choice: LATE });
        self.children.clear();
        for (state, parent) in states.iter().zip(0..) {
            let can_go_on = |state: &State| {
                state
                    .free
                    .iter()
                    .zip(&level.needed)
                    .fold(true, |all, (free, needed)| all & (free <= needed))
            };
            let may_anchor = state.lost < anchor.0 && can_go_on(state);
            let mut consider = |choice: u8, load: Time, lost: Cost, hash: u64| {
                let score = lost as f32
                    + self.cost_to_go.loss(index + 1, load)
                    + noise * f32::from((hash >> 48) as u16);
                let child = Child { score, parent, choice };
                if may_anchor && lost < anchor.0 && can_go_on(&expansion.child(state, choice)) {
                    anchor = (lost, child);
                }
                let slot = hash as usize & (self.seen.len() - 1);
                let seen = &mut self.seen[slot];
                if seen.0 != hash ^ stamp {
                    *seen = (hash ^ stamp, lost, self.children.len() as u32);
                    self.children.push(child);
                } else if lost < seen.1 {
                    (seen.1, self.children[seen.2 as usize]) = (lost, child);
                }
            };
            for k in 0..levels.machines.len() {
                let (end, used) = expansion.run(k, state.free[k]);
                if end <= due {
                    consider(
                        k as u8,
                        state.load + used,
                        state.lost,
                        expansion.rehash(state, k, end),
                    );
                }
            }
            consider(LATE, state.load, state.lost + level.weight, state.hash);
        }
        anchor.1
    }

    /// The choices that lead to the first state of the last level.
    fn trace_back(&self) -> Vec<u8> {
        let mut state = 0;
        let back = self.trail_starts.iter().rev().map(|&start| {
            let (parent, choice) = self.trail[start + state];
            state = usize::from(parent);
            choice
        });
        let mut choices: Vec<u8> = back.collect();
        choices.reverse();
        choices
    }
}
