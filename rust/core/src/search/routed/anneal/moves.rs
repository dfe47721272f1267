//! The moves within a slice: insert a job, exchange two, shift a piece of a chain, serve a job at
//! an earlier turn of its resources, or change its wait. Each is drawn near in time to where the job is.

use crate::control::Random;
use crate::model::{NEVER, Time};
use crate::search::routed::tuning;
use crate::state::routed::{Choice, Prices, Rates, Shop, Slice};

pub struct Mover<'a, 's, 'r> {
    pub shop: &'a Shop<'a>,
    pub rates: &'a Rates,
    pub prices: &'a Prices,
    pub slice: &'a mut Slice<'s, 'r>,
    pub random: &'a mut Random,
    /// The nodes that are not pinned; at least one.
    pub movable: &'a [u32],
    /// Of the moves that are left after shifts, exchanges and turns, the share that change a wait.
    pub wait_share: f64,
}

impl Mover<'_, '_, '_> {
    /// Tries one move, and keeps it if it costs at most `limit`.
    pub fn step(&mut self, limit: f64) {
        let mut node = self.random.pick(self.movable);
        if self.random.chance(tuning::FOCUS) {
            let other = self.random.pick(self.movable);
            node = if self.price(other) > self.price(node) { other } else { node };
        }
        let gain = self
            .price(node)
            .max(self.rates.delay * tuning::LEAST_GAIN)
            .max(tuning::MEAN_GAIN * self.slice.mean_price)
            * self.shop.mean_duration;
        let most_waste = limit + tuning::HOPED_GAIN * gain * self.random.exponential();
        let kind = self.random.unit();
        let is_made = if kind < tuning::SHIFT_SHARE {
            self.shift_chain(node)
        } else if kind < tuning::SHIFT_SHARE + tuning::EXCHANGE_SHARE {
            self.exchange(node, most_waste)
        } else if self.slice.is_held(node) && self.random.chance(tuning::TURN_SHARE) {
            let time = self.start(node) - self.time_shift().abs();
            self.slice.serve_at(node, time);
            if self.random.chance(0.5) {
                self.slice.dismiss_crew(node);
            }
            true
        } else if self.random.chance(self.wait_share) {
            self.change_wait(node)
        } else {
            self.insert(node, most_waste)
        };
        if is_made && self.slice.settle(limit, limit + tuning::DESPAIR * gain) {
            self.slice.keep();
        } else if is_made {
            self.slice.undo();
        }
    }

    fn price(&self, node: u32) -> f64 {
        self.prices.delays[self.slice.tasks[node as usize].job as usize]
    }

    fn start(&self, node: u32) -> Time {
        self.slice.timings[node as usize].span.start
    }

    fn end(&self, node: u32) -> Time {
        self.slice.timings[node as usize].span.end
    }

    /// A few mean durations either way, and now and then many.
    fn time_shift(&mut self) -> Time {
        let size = self.random.exponential() * self.random.exponential() * tuning::SHIFT_SIZE;
        let shift = (size * self.shop.mean_duration) as Time + 1;
        if self.random.chance(0.5) { shift } else { -shift }
    }

    /// One of the job's machines, the faster ones more often.
    fn choice(&mut self, node: u32) -> Choice {
        let choices = &self.shop.choices[self.slice.tasks[node as usize].job as usize];
        let among = 1 + self.random.below(choices.len() + 1).min(choices.len() - 1);
        choices[self.random.below(among)]
    }

    /// The last node on `machine` that starts before `time`, looked for from `near` if that is there.
    fn last_before(&self, machine: u32, time: Time, near: u32) -> u32 {
        let places = &self.slice.places;
        let mut last = if places[near as usize].machine == machine {
            near
        } else {
            self.slice.beginning(machine)
        };
        while self.slice.is_job(last) && self.start(last) >= time {
            last = places[last as usize].previous;
        }
        while self.start(places[last as usize].next) < time {
            last = places[last as usize].next;
        }
        last
    }

    /// Whether `node` may follow `other` on a machine without closing a cycle; and precede it.
    fn may_follow(&self, node: u32, other: u32) -> bool {
        let mut links = self.slice.after[node as usize].iter();
        links.all(|link| link.job != other && self.start(other) < self.end(link.job))
    }

    fn may_precede(&self, node: u32, other: u32) -> bool {
        let mut links = self.slice.before[node as usize].iter();
        links.all(|link| link.job != other && self.end(other) > self.start(link.job))
    }

    /// A node on `machine` that `node` may be put after, a few places from its present time.
    fn place_near(&mut self, node: u32, machine: u32) -> u32 {
        let mut at = self.last_before(machine, self.start(node), node);
        let is_own = machine == self.slice.places[node as usize].machine;
        let steps = usize::from(is_own) + (self.random.exponential() * tuning::MEAN_STEPS) as usize;
        let places = &self.slice.places;
        if self.random.chance(0.5) {
            at = if is_own { node } else { at };
            for _ in 0..steps {
                let next = places[at as usize].next;
                if !self.slice.is_job(next) || !self.may_follow(node, next) {
                    break;
                }
                at = next;
            }
        } else {
            at = if is_own { places[node as usize].previous } else { at };
            for _ in 0..steps {
                if !self.slice.is_job(at) || !self.may_precede(node, at) {
                    break;
                }
                at = places[at as usize].previous;
            }
        }
        at
    }

    /// What `node` adds in changeovers and work between `previous` and `next`.
    fn cost_between(&self, previous: u32, node: u32, next: u32, duration: Time) -> f64 {
        let machine = self.slice.places[previous as usize].machine;
        let changeover = |from, to| self.slice.changeover_cost(machine, from, to);
        changeover(previous, node) + changeover(node, next) - changeover(previous, next)
            + self.slice.tasks[node as usize].time_price * duration as f64
    }

    fn present_cost(&self, node: u32) -> f64 {
        let place = self.slice.places[node as usize];
        self.cost_between(place.previous, node, place.next, place.duration)
    }

    fn put(&mut self, node: u32, previous: u32, duration: Time) {
        self.slice.relink(node, previous, duration);
        if self.slice.tasks[node as usize].has_needs {
            let time = self.slice.ready(node).start.max(self.end(previous));
            self.slice.serve_at(node, time);
        }
    }

    /// Makes `node` end at its due date, right before its next step or at a nearby time; or not wait.
    fn change_wait(&mut self, node: u32) -> bool {
        let job = self.slice.tasks[node as usize].job as usize;
        let next = self.slice.after[node as usize]
            .iter()
            .map(|link| self.start(link.job) - link.lag)
            .min();
        let least_end = match self.random.below(4) {
            0 => self.shop.instance.jobs[job].due,
            1 => next.unwrap_or(NEVER),
            2 => self.end(node) + self.time_shift() / 4,
            _ => 0,
        };
        let is_made = self.shop.may_wait(job)
            && least_end < NEVER
            && least_end != self.slice.places[node as usize].least_end;
        if is_made {
            self.slice.stop_waiting(node);
            self.slice.wait_until(node, least_end.max(0));
        }
        is_made
    }

    /// Moves that waste more than `most_waste` of machine time are not worth timing.
    fn insert(&mut self, node: u32, most_waste: f64) -> bool {
        let Choice { machine, duration } = self.choice(node);
        let previous = self.place_near(node, machine);
        let next = self.slice.places[previous as usize].next;
        let is_made = previous != node
            && next != node
            && self.may_follow(node, previous)
            && self.may_precede(node, next)
            && self.cost_between(previous, node, next, duration) - self.present_cost(node)
                <= most_waste;
        if is_made {
            self.put(node, previous, duration);
        }
        is_made
    }

    fn exchange(&mut self, node: u32, most_waste: f64) -> bool {
        let Choice { machine, duration } = self.choice(node);
        let mut other = self.place_near(node, machine);
        if !self.slice.is_job(other) || self.random.chance(0.5) {
            other = self.slice.places[other as usize].next;
        }
        let (own, theirs) = (self.slice.places[node as usize], self.slice.places[other as usize]);
        if !self.slice.is_job(other) || [node, own.previous, own.next].contains(&other) {
            return false;
        }
        let mut choices = self.shop.choices[self.slice.tasks[other as usize].job as usize].iter();
        let Some(back) = choices.find(|choice| choice.machine == own.machine) else { return false };
        let waste = self.cost_between(theirs.previous, node, theirs.next, duration)
            + self.cost_between(own.previous, other, own.next, back.duration)
            - self.present_cost(node)
            - self.present_cost(other);
        // These tests let a few cycles through, which timing finds unless they have no length.
        let is_made = waste <= most_waste
            && duration.min(back.duration) > 0
            && !self.slice.tasks[other as usize].is_pinned
            && self.may_follow(node, theirs.previous)
            && self.may_precede(node, theirs.next)
            && self.may_follow(other, own.previous)
            && self.may_precede(other, own.next);
        if is_made {
            self.put(node, theirs.previous, duration);
            self.put(other, own.previous, back.duration);
        }
        is_made
    }

    /// Moves `node` in time, and with it those of its chain that would be in the way.
    fn shift_chain(&mut self, mut node: u32) -> bool {
        let shift = self.time_shift();
        let (mut time, mut is_made) = (self.start(node) + shift, false);
        for _ in 0..tuning::LONGEST_SHIFTED_CHAIN {
            let (place, task) = (self.slice.places[node as usize], self.slice.tasks[node as usize]);
            if task.is_pinned || place.duration == 0 {
                break;
            }
            time = time.clamp(task.ready.start, NEVER / 2);
            let previous = self.last_before(place.machine, time, node);
            if previous != node && previous != place.previous {
                self.slice.relink(node, previous, place.duration);
                is_made = true;
            }
            if task.has_needs {
                self.slice.serve_at(node, time);
                is_made = true;
            }
            let duration = |node: u32| self.slice.places[node as usize].duration;
            let in_the_way = if shift > 0 {
                let links = self.slice.after[node as usize].iter();
                let pushed = links.map(|link| (link.job, time + place.duration + link.lag));
                pushed
                    .filter(|&(next, time)| self.start(next) < time)
                    .min_by_key(|&(next, _)| self.start(next))
            } else {
                let links = self.slice.before[node as usize].iter();
                let pulled = links.map(|link| (link.job, time - link.lag - duration(link.job)));
                pulled
                    .filter(|&(next, time)| self.start(next) > time)
                    .max_by_key(|&(next, _)| self.end(next))
            };
            let Some(next) = in_the_way else { break };
            (node, time) = next;
        }
        is_made
    }
}
