//! Times the nodes that a change reaches, until it dies out or is sure to cost too much.

use super::{Exit, Place, Slice, Timing};
use crate::model::{NEVER, NO_JOB, Term, Time};

/// A change that takes more visits than this for each node has closed a cycle.
const MOST_VISITS: usize = 3;
/// Estimated nanoseconds for timing a node, and for looking at four users of a resource.
const WORK_PER_VISIT: usize = 40;
const WORK_PER_FOUR_USERS: usize = 5;

impl Slice<'_> {
    #[inline]
    pub(super) fn mark(&mut self, node: u32, is_hopeful: bool) {
        let (word, bit) = (node as usize / 64, 1 << (node % 64));
        self.waiting[word] |= bit;
        let hope = if is_hopeful { bit & !self.hopeful[word] } else { 0 };
        self.hopeful[word] |= hope;
        self.hopes += usize::from(hope != 0);
    }

    #[inline]
    fn take_lowest(&mut self) -> Option<u32> {
        let word = self.waiting.iter().position(|&bits| bits != 0)?;
        let offset = self.waiting[word].trailing_zeros();
        self.waiting[word] ^= 1 << offset;
        self.hopes -= (self.hopeful[word] >> offset & 1) as usize;
        self.hopeful[word] &= !(1 << offset);
        Some(64 * word as u32 + offset)
    }

    /// Finishes a change; false if it costs more than `limit`, and must be undone. It gives up early
    /// once the cost is above `despair`, although what is left to time might still win that back.
    pub fn settle(&mut self, limit: f64, despair: f64) -> bool {
        for _ in 0..MOST_VISITS * self.timings.len() {
            let Some(node) = self.take_lowest() else { return self.delta <= limit };
            self.work += WORK_PER_VISIT;
            let old = self.timings[node as usize];
            let new = if self.is_job(node) { self.time_job(node) } else { self.time_end(node) };
            self.old_timings.push((node, old));
            self.timings[node as usize] = new;
            self.delta += new.cost - old.cost;
            if self.is_job(node) {
                self.pass_on(node, &old, &new);
            }
            if self.delta > if self.hopes == 0 { limit } else { despair } {
                break;
            }
        }
        false
    }

    #[inline]
    fn pass_on(&mut self, node: u32, old: &Timing, new: &Timing) {
        let (index, is_earlier) = (node as usize, new.end < old.end);
        if new.last_kept != old.last_kept {
            self.mark(self.places[index].next, true);
        }
        if new.end != old.end {
            self.mark(self.places[index].next, is_earlier);
            for link in 0..self.after[index].len() {
                let link = self.after[index][link];
                // A job that starts after both ends, and did not wait for the old one, stays.
                if new.end.max(old.end) + link.lag >= self.timings[link.job as usize].earliest {
                    self.mark(link.job, is_earlier);
                }
            }
        }
        if self.tasks[index].has_needs {
            // A job of no length holds nothing.
            let held_until =
                |timing: &Timing| if timing.start < timing.end { timing.end } else { 0 };
            self.pass_to_users(node, held_until(old), held_until(new));
        }
    }

    fn pass_to_users(&mut self, node: u32, old_end: Time, new_end: Time) {
        let (first, last) = (old_end.min(new_end), old_end.max(new_end));
        let needs = &self.shop.routing.needs[self.tasks[node as usize].job as usize];
        for resource in needs.iter().map(|need| need.resource as usize).filter(|_| first < last) {
            for turn in (0..self.users[resource].len()).rev() {
                let user = self.users[resource][turn].node;
                if user == node {
                    break;
                }
                let timing = &self.timings[user as usize];
                if timing.start >= first && timing.earliest <= last {
                    self.mark(user, new_end < old_end);
                }
            }
        }
    }

    /// When its release and its links let `node` start.
    #[inline]
    pub fn ready(&self, node: u32) -> Time {
        self.before[node as usize].iter().fold(self.tasks[node as usize].release, |ready, link| {
            ready.max(self.timings[link.job as usize].end + link.lag)
        })
    }

    #[inline]
    pub(super) fn time_job(&mut self, node: u32) -> Timing {
        let (instance, rates, task) = (self.shop.instance, self.rates, self.tasks[node as usize]);
        let Place { previous, machine, duration, .. } = self.places[node as usize];
        let Timing { end: free, mut last_kept, .. } = self.timings[previous as usize];
        let setup = self.setup(machine, previous, node);
        let mut earliest = self.ready(node).max(free + setup);
        if task.has_needs && duration > 0 {
            earliest = self.supplied(node, earliest);
        }
        let calendar = instance.calendar(machine as usize);
        let (mut start, mut end) = calendar.fit(earliest - setup, setup, duration, task.resumable);
        let mut cost = task.time_price * duration as f64 + self.setup_price(node) * setup as f64;
        if end >= NEVER {
            (start, end) = (earliest, earliest + duration);
            cost += self.misfit_cost(node, duration, end);
        }
        if task.has_stake {
            cost += self.stakes[node as usize].cost(rates, end);
            cost +=
                self.exits[node as usize].iter().map(|exit| self.exit_cost(exit, end)).sum::<f64>();
        }
        cost += self.change_cost(task.job, machine, &mut last_kept);
        Timing { start, end, earliest, cost, last_kept }
    }

    /// A machine's end stands for its first job after the slice.
    pub(super) fn time_end(&self, node: u32) -> Timing {
        let Place { previous, machine, .. } = self.places[node as usize];
        let Timing { end: free, mut last_kept, .. } = self.timings[previous as usize];
        let setup = self.setup(machine, previous, node);
        let cost = self.exits[node as usize].first().map_or(0.0, |exit| {
            self.exit_cost(exit, free + setup)
                + self.setup_price(node) * setup as f64
                + self.change_cost(self.tasks[node as usize].job, machine, &mut last_kept)
        });
        Timing { start: NEVER, end: NEVER, earliest: NEVER, cost, last_kept: NO_JOB }
    }

    #[inline]
    fn exit_cost(&self, exit: &Exit, end: Time) -> f64 {
        let uptime = exit.calendar.uptime_until(end + exit.lag);
        exit.ramp.cost(uptime, self.rates.exit_width)
            + self.rates.overrun_cost(end + exit.lag, exit.latest)
    }

    #[inline]
    fn change_cost(&self, job: u32, machine: u32, last_kept: &mut u32) -> f64 {
        let (factor, earlier) =
            (self.rates.factors[Term::ChangedJobs as usize], &self.shop.instance.earlier);
        if factor > 0.0 && earlier.is_changed(job as usize, machine as usize, last_kept) {
            factor
        } else {
            0.0
        }
    }

    #[cold]
    fn misfit_cost(&self, node: u32, duration: Time, end: Time) -> f64 {
        let (instance, job) = (self.shop.instance, self.tasks[node as usize].job as usize);
        if instance.is_optional(job) {
            let stake = &self.stakes[node as usize];
            return stake.if_late - stake.cost(self.rates, end);
        }
        let closing = instance.calendar(self.places[node as usize].machine as usize).closing_time();
        let outside = if closing < end { end - closing } else { duration };
        self.rates.overrun_cost(outside + 1, 0)
    }

    /// The first time from `ready` on at which the users before `node` leave it what it needs.
    fn supplied(&mut self, node: u32, mut ready: Time) -> Time {
        let routing = self.shop.routing;
        for need in &routing.needs[self.tasks[node as usize].job as usize] {
            let users = &self.users[need.resource as usize];
            self.work += WORK_PER_FOUR_USERS * users.len() / 4;
            let mut short = i64::from(need.units) - routing.counts[need.resource as usize];
            self.held.clear();
            for user in users.iter().take_while(|user| user.node != node) {
                let Timing { start, end, .. } = self.timings[user.node as usize];
                if end > ready && start < end {
                    self.held.push((end, user.units));
                    short += i64::from(user.units);
                }
            }
            if short > 0 {
                self.held.sort_unstable();
                let enough = self.held.iter().find(|held| {
                    short -= i64::from(held.1);
                    short <= 0
                });
                ready = enough.map_or(ready, |held| held.0);
            }
        }
        ready
    }
}
