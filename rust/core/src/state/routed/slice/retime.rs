//! Times the nodes that a change reaches, until it dies out or is sure to cost too much.

use super::{Exit, Place, Slice, Timing};
use crate::model::{Cost, NEVER, NO_JOB, Span, Term, Time, Window};
use crate::state::routed::{NOWHERE, Ready, Request};

/// A change that takes more visits than this for each node has closed a cycle, and so has one that
/// makes one job wait longer this often.
const MOST_VISITS: usize = 3;
const MOST_DELAYS: usize = 4;
/// Estimated nanoseconds for timing a node.
const WORK_PER_VISIT: usize = 50;

impl Slice<'_, '_> {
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
    ///
    /// Moving bookings is dear, so a change is first timed without that, which refuses most. This
    /// estimate misses what other jobs gain by the resources that come free.
    pub fn settle(&mut self, limit: f64, despair: f64) -> bool {
        let is_cheap = if self.bookings.is_used {
            self.is_promising(limit, despair) && {
                self.cancel_moved();
                self.retime::<true>(limit, despair)
            }
        } else {
            self.retime::<false>(limit, despair)
        };
        debug_assert!(!is_cheap || self.is_timed());
        is_cheap
    }

    /// If so, it leaves the change as it was.
    fn is_promising(&mut self, limit: f64, despair: f64) -> bool {
        self.first_marks.clear();
        self.first_marks.extend(self.waiting.iter().copied().zip(self.hopeful.iter().copied()));
        let (hopes, changed_places) = (self.hopes, self.old_places.len());
        if !self.retime::<false>(limit, despair) {
            return false;
        }
        self.take_back(changed_places);
        for (word, &marks) in self.first_marks.iter().enumerate() {
            (self.waiting[word], self.hopeful[word]) = marks;
        }
        (self.hopes, self.delta, self.spare.1) = (hopes, 0.0, 0);
        true
    }

    fn retime<const BOOKS: bool>(&mut self, limit: f64, despair: f64) -> bool {
        self.delayed.clear();
        for _ in 0..MOST_VISITS * self.timings.len() {
            let Some(node) = self.take_lowest() else {
                return self.delta <= limit && self.spare.1 <= self.spare.0.max(0);
            };
            self.resources.work += WORK_PER_VISIT;
            let old = self.timings[node as usize];
            let new =
                if self.is_job(node) { self.time_job::<BOOKS>(node) } else { self.time_end(node) };
            self.old_timings.push((node, old));
            self.timings[node as usize] = new;
            self.delta += new.cost - old.cost;
            self.spare.1 += new.rationed - old.rationed;
            if self.is_job(node) {
                self.pass_on(node, &old, &new);
                if BOOKS && self.tasks[node as usize].has_needs {
                    self.wake_users(node, old.span, new.span);
                }
            }
            let most = if self.hopes == 0 { limit } else { despair };
            if self.delta > most {
                break;
            }
        }
        false
    }

    #[inline(always)]
    fn pass_on(&mut self, node: u32, old: &Timing, new: &Timing) {
        let (index, is_earlier) = (node as usize, new.span.end < old.span.end);
        if (new.last_kept, new.worn) != (old.last_kept, old.worn) {
            self.mark(self.places[index].next, true);
        }
        if new.span != old.span {
            self.mark(self.places[index].next, is_earlier);
            for link in 0..self.after[index].len() {
                let link = self.after[index][link];
                // A job that starts after both ends, and did not wait for the old one, stays.
                let end = new.span.end.max(old.span.end);
                if end + link.lag >= self.timings[link.job as usize].earliest
                    || !link.share.is_whole()
                {
                    self.mark(link.job, is_earlier);
                } else if self.tasks[link.job as usize].has_timed_links {
                    self.mark(link.job, !is_earlier);
                }
            }
        }
    }

    /// When its release, its wait and its links let `node` run.
    #[inline(always)]
    pub fn ready(&self, node: u32) -> Ready {
        let (task, place) = (&self.tasks[node as usize], &self.places[node as usize]);
        let mut ready = Ready { end: task.ready.end.max(place.least_end), ..task.ready };
        for link in &self.before[node as usize] {
            let work = || {
                let Place { machine, duration, .. } = self.places[link.job as usize];
                (duration, self.shop.instance.calendar(machine as usize))
            };
            ready.wait_for(link, &self.timings[link.job as usize].span, work);
        }
        ready
    }

    #[inline(always)]
    fn request(&self, node: u32) -> Request {
        let (ready, task) = (self.ready(node), &self.tasks[node as usize]);
        let Place { previous, machine, duration, .. } = self.places[node as usize];
        let is_unlimited = self.shop.routing.is_unlimited[machine as usize];
        Request {
            activity: task.job as usize,
            machine: machine as usize,
            setup: self.setup(machine, previous, node),
            duration,
            free: if is_unlimited { 0 } else { self.timings[previous as usize].span.end },
            ready: ready.start,
            least_end: ready.end,
        }
    }

    #[inline(always)]
    pub(super) fn time_job<const BOOKS: bool>(&mut self, node: u32) -> Timing {
        let mut request = self.request(node);
        let worn = self.after_service::<BOOKS>(node, &mut request);
        let task = &self.tasks[node as usize];
        let Request { setup, duration, free, ready, .. } = request;
        let Place { previous, machine, .. } = self.places[node as usize];
        let (mut last_kept, earliest) =
            (self.timings[previous as usize].last_kept, ready.max(free + setup));
        let mut cost = task.time_price * duration as f64 + self.setup_price(node) * setup as f64;
        if !BOOKS && task.has_needs {
            request.ready = ready.max(self.held_until(node));
        }
        let mut span = if BOOKS && task.has_needs {
            self.between_stops(request, |slice, own| slice.fit_and_book(node, own))
        } else {
            self.fit_on_machine(request)
        };
        if span.end >= NEVER {
            span = Span { begin: earliest, start: earliest, end: earliest + duration };
            cost += self.misfit_cost(node, duration, span.end);
        }
        let task = &self.tasks[node as usize];
        let (change_cost, rationed) = self.change_cost(task.job, machine, setup, &mut last_kept);
        cost += self.stake_cost(node, span.end) + change_cost;
        if task.has_timed_links {
            cost += self.keep_timed_links(node, span.start);
        }
        Timing { span, earliest, worn, cost, rationed, last_kept }
    }

    /// Between the stops, and without regard to resources.
    #[inline(always)]
    pub(super) fn fit_on_machine(&mut self, request: Request) -> Span {
        let Request { machine, setup, duration, free, ready, least_end, .. } = request;
        let (start, known) = (ready.max(free + setup), self.known_uptime[machine]);
        let span = Span { begin: start - setup, start, end: start + duration };
        if known.start <= span.begin && (least_end..known.end).contains(&span.end) {
            return span;
        }
        self.look_up(request)
    }

    #[inline(never)]
    fn look_up(&mut self, request: Request) -> Span {
        let span = self.between_stops(request, |slice, own| slice.resources.fit_on_machine(own));
        let window = self.shop.instance.calendar(request.machine).window_for(span.begin, 1);
        let stop = self.stops.after(request.machine, window.start).first();
        let end = stop.map_or(window.end, |stop| stop.start.min(window.end));
        self.known_uptime[request.machine] = Window { end, ..window };
        span
    }

    /// The first span that `fit` gives and that meets no stop.
    #[inline]
    pub(super) fn between_stops(
        &mut self,
        mut request: Request,
        fit: impl Fn(&mut Self, &Request) -> Span,
    ) -> Span {
        loop {
            let span = fit(self, &request);
            match self.stops.after(request.machine, span.begin).first() {
                Some(stop) if stop.start < span.end => request.free = stop.end,
                _ => return span,
            }
        }
    }

    /// What its end costs: itself, and through the jobs after the slice.
    #[inline(always)]
    pub(super) fn stake_cost(&self, node: u32, end: Time) -> f64 {
        if !self.tasks[node as usize].has_stake {
            return 0.0;
        }
        let exits = self.exits[node as usize].iter().map(|exit| self.exit_cost(exit, end));
        self.stakes[node as usize].cost(self.rates, end) + exits.sum::<f64>()
    }

    /// Makes the jobs before `node` end late enough for it to start at `start`. Returns the cost of its
    /// waits, and of those that stay too long.
    fn keep_timed_links(&mut self, node: u32, start: Time) -> f64 {
        let (rates, task) = (self.rates, self.tasks[node as usize]);
        let mut cost = rates.breach_cost(start - task.latest_start);
        let mut wait = task.links_from_before as Time * (start - task.ready.start).max(0);
        for link in 0..self.before[node as usize].len() {
            let link = self.before[node as usize][link];
            let (other, least_end) = (link.job as usize, (start - link.max_lag).max(0));
            let end = self.timings[other].span.end;
            wait += (start - end - link.lag).max(0);
            let delays = || self.delayed.iter().filter(|&&own| own == link.job).count();
            if self.tasks[other].is_pinned || (least_end > end && delays() >= MOST_DELAYS) {
                cost += rates.breach_cost(least_end - end);
            } else if least_end > end {
                self.delayed.push(link.job);
                self.wait_until(link.job, least_end);
            } else if least_end < self.places[other].least_end
                && self.after[other].len() == 1
                && self.shop.instance.is_regular()
            {
                self.wait_until(link.job, least_end);
            }
        }
        cost + rates.factors[Term::TotalWait as usize] * wait as f64
    }

    /// A machine's end stands for its first job after the slice.
    pub(super) fn time_end(&self, node: u32) -> Timing {
        let Place { previous, machine, .. } = self.places[node as usize];
        let Timing { span, mut last_kept, .. } = self.timings[previous as usize];
        let setup = self.setup(machine, previous, node);
        let (cost, rationed) = self.exits[node as usize].first().map_or((0.0, 0), |exit| {
            let job = self.tasks[node as usize].job;
            let (change_cost, rationed) = self.change_cost(job, machine, setup, &mut last_kept);
            let setup_cost = self.setup_price(node) * setup as f64;
            (self.exit_cost(exit, span.end + setup) + setup_cost + change_cost, rationed)
        });
        Timing { span: NOWHERE, earliest: NEVER, worn: 0, cost, rationed, last_kept: NO_JOB }
    }

    /// Whether each job is where timing it from scratch puts it, or later if it has needs; and has
    /// booked that span.
    fn is_timed(&self) -> bool {
        (0..self.size as u32).all(|node| {
            let (span, request) = (self.timings[node as usize].span, self.request(node));
            let alone = self.resources.fit_on_machine(&request);
            if self.tasks[node as usize].has_needs {
                let booked = self.bookings.nodes[node as usize].span;
                booked == NOWHERE
                    || (booked == span && span.begin >= request.free && span.start >= request.ready)
            } else {
                alone == NOWHERE || alone == span || !self.shop.rules[request.machine].is_empty()
            }
        })
    }

    #[inline]
    fn exit_cost(&self, exit: &Exit, end: Time) -> f64 {
        let (rates, arrival) = (self.rates, end + exit.lag);
        exit.ramp.cost(exit.calendar.uptime_until(arrival), rates.exit_width)
            + rates.overrun_cost(arrival, exit.latest)
            + rates.factors[Term::TotalWait as usize] * (exit.awaited - arrival).max(0) as f64
    }

    /// What it costs that `job` counts as changed, and what it adds to the rationed cap.
    #[inline]
    fn change_cost(&self, job: u32, machine: u32, setup: Time, last_kept: &mut u32) -> (f64, Cost) {
        let (factor, earlier) =
            (self.rates.factors[Term::ChangedJobs as usize], &self.shop.instance.earlier);
        let is_changed =
            factor > 0.0 && earlier.is_changed(job as usize, machine as usize, last_kept);
        let rationed = &self.rates.rationed;
        let taken = rationed.factor(Term::TotalSetup) * setup;
        if is_changed { (factor, taken + rationed.factor(Term::ChangedJobs)) } else { (0.0, taken) }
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
}
