//! From the jobs at a cursor to a slice, and back.

use rustc_hash::FxHashMap;

use super::bookings::{Booking, Bookings};
use super::{Cursor, Exit, Place, Slice, Step, Timing};
use crate::model::{Linked, Lists, NEVER, NO_JOB, Span, Term, Time, Window};
use crate::state::routed::rates::Stake;
use crate::state::routed::{NOBODY, NOWHERE, Ready, Resources};

/// Estimated nanoseconds for loading and storing a node.
const WORK_PER_NODE: usize = 150;

impl<'a, 'r> Slice<'a, 'r> {
    /// The next `size` jobs, which take in all that the last slice left ahead. The cursor must
    /// then be given the slice back with `store`.
    pub fn load(cursor: &mut Cursor<'a>, resources: &'r mut Resources<'a>, size: usize) -> Self {
        cursor.reach(cursor.position + size);
        let (shop, machines) = (cursor.shop, cursor.machines.len());
        let nodes = size + 2 * machines;
        resources.work += WORK_PER_NODE * nodes;
        let mut slice = Self {
            shop,
            rates: cursor.rates,
            stops: cursor.stops,
            size,
            tasks: Vec::with_capacity(nodes),
            places: vec![Place::default(); nodes],
            timings: vec![Timing { span: NOWHERE, ..Timing::default() }; nodes],
            before: Lists::default(),
            after: Lists::default(),
            stakes: Vec::with_capacity(size),
            exits: Lists::default(),
            resources,
            bookings: Bookings::default(),
            waiting: vec![0; (size + machines).div_ceil(64)],
            hopeful: vec![0; (size + machines).div_ceil(64)],
            hopes: 0,
            known_uptime: vec![Window { start: 0, end: 0 }; machines],
            first_marks: Vec::new(),
            delta: 0.0,
            old_places: Vec::new(),
            old_timings: Vec::new(),
            delayed: Vec::new(),
            spare: (i64::MAX / 2, 0),
            mean_price: 0.0,
        };
        let mut lasts: Vec<u32> =
            (0..machines as u32).map(|machine| slice.beginning(machine)).collect();
        for (machine, frontier) in cursor.machines.iter().enumerate() {
            slice.places[lasts[machine] as usize].machine = machine as u32;
            slice.timings[lasts[machine] as usize] = Timing {
                span: Span { begin: -1, start: -1, end: frontier.free },
                worn: frontier.worn,
                last_kept: frontier.last_kept,
                ..Timing::default()
            };
        }
        (0..size).for_each(|node| slice.add_job(cursor, node as u32, &mut lasts));
        slice.add_machine_edges(cursor, &lasts);
        slice.price_machine_time(cursor);
        slice.add_services();
        slice.find_rivals();
        (0..size as u32).for_each(|node| slice.add_exits_and_time(cursor, node));
        (0..machines).for_each(|machine| slice.add_exit_of_machine(cursor, machine));
        slice.bookings.is_used =
            slice.bookings.nodes.len() > size || slice.tasks.iter().any(|task| task.has_needs);
        // A job may have had to wait longer for one that was timed after it.
        slice.keep_bookings();
        if slice.settle(f64::INFINITY, f64::INFINITY) {
            slice.keep()
        } else {
            slice.undo()
        }
        slice.spare.0 = cursor.spare;
        slice
    }

    fn add_job(&mut self, cursor: &Cursor, node: u32, lasts: &mut [u32]) {
        let (instance, routing) = (self.shop.instance, self.shop.routing);
        let job = cursor.changed.order[cursor.position + node as usize] as usize;
        let (data, machine) = (&instance.jobs[job], cursor.changed.machines[job]);
        let within = |link: &Linked| {
            let node = cursor.positions[link.job as usize].wrapping_sub(cursor.position as u32);
            ((node as usize) < self.size).then_some(Linked { job: node, ..*link })
        };
        let (changed, is_pinned) = (&cursor.changed, instance.pinned_machine(job).is_some());
        let mut step = Step {
            job: job as u32,
            family: data.family,
            ready: Ready { start: data.release, end: 0 },
            latest_start: NEVER,
            own_setup: routing.own_setups[job],
            is_pinned,
            has_needs: self.shop.needs.any[job] && !is_pinned,
            has_timed_links: instance.counts(Term::TotalWait),
            ..Step::default()
        };
        for link in &routing.before[job] {
            step.has_timed_links |= link.max_lag < NEVER;
            if within(link).is_none() {
                let other = link.job as usize;
                let work = || {
                    (changed.durations[other], instance.calendar(changed.machines[other] as usize))
                };
                step.ready.wait_for(link, &changed.spans[other], work);
                step.latest_start = step.latest_start.min(changed.spans[other].end + link.max_lag);
                step.links_from_before += 1;
            }
        }
        let is_tied = |link: &&Linked| within(link).is_none() && link.max_lag < NEVER && !is_pinned;
        for link in routing.after[job].iter().filter(is_tied) {
            // Another thread may use up the rest of the wait.
            let is_ours = (cursor.positions[link.job as usize] as usize) < cursor.part.end;
            let least_end = changed.spans[link.job as usize].start - link.max_lag;
            step.ready.end =
                step.ready.end.max(if is_ours { least_end } else { cursor.priced.spans[job].end });
        }
        self.tasks.push(step);
        self.before.push(routing.before[job].iter().filter_map(within));
        self.after.push(routing.after[job].iter().filter_map(within));
        self.stakes.push(Stake::new(self.shop, self.rates, cursor.prices.peaks, job));
        let previous = std::mem::replace(&mut lasts[machine as usize], node);
        self.places[previous as usize].next = node;
        let (duration, least_end) = (changed.durations[job], changed.least_ends[job]);
        self.places[node as usize] = Place { previous, next: NO_JOB, machine, duration, least_end };
        let first = self.bookings.crews.len();
        self.bookings.crews.extend_from_slice(changed.crew(self.shop, job));
        // In the order of the list until they are timed.
        let turn = Time::from(node) - self.size as Time;
        self.bookings.nodes.push(Booking::new(job, first..self.bookings.crews.len(), turn));
    }

    fn add_services(&mut self) {
        let (shop, Bookings { nodes, crews, .. }) = (self.shop, &mut self.bookings);
        let sizes = shop
            .wear_rules
            .items()
            .iter()
            .map(|rule| shop.needs.crew(shop.job_count() + rule).len());
        let Some(size) = sizes.max() else { return };
        for _ in 0..self.size {
            nodes.push(Booking::new(0, crews.len()..crews.len() + size, 0));
            crews.resize(crews.len() + size, NOBODY);
        }
    }

    fn find_rivals(&mut self) {
        let (needs, words) = (&self.shop.needs, self.size.div_ceil(64));
        let needy = || self.tasks[..self.size].iter().enumerate().filter(|task| task.1.has_needs);
        let mut users: FxHashMap<usize, Vec<u64>> = FxHashMap::default();
        for (node, task) in needy() {
            for profile in needs.profiles_of(task.job as usize) {
                users.entry(profile).or_insert_with(|| vec![0; words])[node / 64] |=
                    1 << (node % 64);
            }
        }
        let mut rivals = vec![0; if users.is_empty() { 0 } else { self.size * words }];
        for (node, task) in needy() {
            let own = &mut rivals[node * words..][..words];
            for profile in needs.profiles_of(task.job as usize) {
                own.iter_mut().zip(&users[&profile]).for_each(|(own, users)| *own |= users);
            }
            own[node / 64] &= !(1 << (node % 64));
        }
        (self.bookings.rivals, self.bookings.held) = (rivals, vec![0; words]);
    }

    fn add_machine_edges(&mut self, cursor: &Cursor, lasts: &[u32]) {
        let instance = self.shop.instance;
        for (machine, frontier) in cursor.machines.iter().enumerate() {
            let (end, job) = (self.size + machine, frontier.ahead);
            let family =
                instance.jobs.get(job as usize).map_or(instance.no_family(), |job| job.family);
            let own_setup = self.shop.routing.own_setups.get(job as usize).copied().unwrap_or(0);
            self.tasks.push(Step { job, family, own_setup, ..Step::default() });
            self.places[lasts[machine] as usize].next = end as u32;
            self.places[end] = Place {
                previous: lasts[machine],
                next: NO_JOB,
                machine: machine as u32,
                ..Place::default()
            };
        }
        let beginnings = cursor
            .machines
            .iter()
            .map(|frontier| Step { family: frontier.family, ..Step::default() });
        self.tasks.extend(beginnings);
    }

    /// Time saved on a congested machine often pays only after further moves, so it is credited at once.
    fn price_machine_time(&mut self, cursor: &Cursor) {
        let mut sums = vec![(0.0, 0.0_f64); cursor.machines.len()];
        for (task, place) in self.tasks.iter().zip(&self.places).take(self.size) {
            let (sum, price) =
                (&mut sums[place.machine as usize], cursor.prices.delays[task.job as usize]);
            *sum = (sum.0 + price, sum.1 + 1.0);
            self.mean_price += price / self.size as f64;
        }
        for task in
            self.tasks[..self.size + sums.len()].iter_mut().filter(|task| task.job != NO_JOB)
        {
            let sums = self.shop.choices[task.job as usize]
                .iter()
                .map(|choice| sums[choice.machine as usize]);
            let (prices, jobs) = sums.fold((0.0, 0.0), |all, one| (all.0 + one.0, all.1 + one.1));
            task.time_price =
                self.rates.machine_time + self.rates.congestion * prices / jobs.max(1.0);
        }
    }

    fn add_exits_and_time(&mut self, cursor: &Cursor<'a>, node: u32) {
        let (index, job) = (node as usize, self.tasks[node as usize].job as usize);
        let timing = self.time_job::<true>(node);
        let (end, old_end) = (timing.span.end, cursor.priced.spans[job].end);
        let taker = Some(cursor.prices.takers[job]).filter(|&taker| taker != NO_JOB);
        let links = self.shop.routing.after[job].iter().map(|link| {
            let awaited = cursor.priced.spans[link.job as usize].start;
            (link.job, link.lag_from_end(cursor.priced.durations[job]), awaited)
        });
        let leaving = links.chain(taker.map(|taker| (taker, 0, 0))).filter(|&(next, ..)| {
            cursor.positions[next as usize] as usize >= cursor.position + self.size
        });
        self.exits.push(leaving.map(|(next, lag, awaited)| Exit {
            awaited,
            ..exit(cursor, next as usize, lag, old_end + lag, end + lag)
        }));
        self.tasks[index].has_stake =
            !(self.stakes[index].is_nothing() && self.exits[index].is_empty());
        self.timings[index] = Timing { cost: timing.cost + self.stake_cost(node, end), ..timing };
    }

    fn add_exit_of_machine(&mut self, cursor: &Cursor<'a>, machine: usize) {
        let node = self.size + machine;
        let (next, last) = (self.tasks[node].job, self.places[node].previous);
        let free = self.timings[last as usize].span.end;
        let was_free = cursor.machines[machine].was_free;
        self.exits.push((next != NO_JOB).then(|| exit(cursor, next as usize, 0, was_free, free)));
        self.timings[node] = self.time_end(node as u32);
    }

    /// Writes the jobs to the cursor in the order of their starts, and moves it past the first `done`.
    pub fn store(mut self, cursor: &mut Cursor, done: usize) {
        let mut by_start: Vec<u32> = (0..self.size as u32).collect();
        by_start.sort_by_key(|&node| -self.timings[node as usize].span.start);
        // Jobs of no length may start together with those that wait for them.
        let (mut is_reached, mut is_written) = (vec![false; self.size], vec![false; self.size]);
        let mut position = cursor.position;
        while let Some(&node) = by_start.last() {
            let index = node as usize;
            let waits_for = self.before[index].iter().map(|link| link.job);
            let Place { previous, machine, .. } = self.places[index];
            let is_limited = !self.shop.routing.is_unlimited[machine as usize];
            let mut waits_for = waits_for.chain(is_limited.then_some(previous));
            is_reached[index] = true;
            if let Some(first) =
                waits_for.find(|&other| self.is_job(other) && !is_reached[other as usize])
            {
                by_start.push(first);
                continue;
            }
            by_start.pop();
            if !std::mem::replace(&mut is_written[index], true) {
                let (job, timetable) = (self.tasks[index].job as usize, &mut cursor.changed);
                timetable.order[position] = job as u32;
                (timetable.machines[job], timetable.durations[job]) =
                    (self.places[index].machine, self.places[index].duration);
                timetable.spans[job] = self.timings[index].span;
                let least_end = self.tasks[index].ready.end.max(self.places[index].least_end);
                timetable.least_ends[job] = if self.shop.may_wait(job) { least_end } else { 0 };
                if self.tasks[index].has_needs {
                    let crew = &self.bookings.crews[self.bookings.nodes[index].crew.clone()];
                    timetable.crews[self.shop.needs.crew(job)].copy_from_slice(crew);
                    if position >= cursor.position + done {
                        self.cancel(node);
                    }
                }
                match self.service_before(node) {
                    Some(service) if position < cursor.position + done => {
                        cursor.services.push(service)
                    }
                    Some(_) => self.cancel(self.size as u32 + node),
                    None => {}
                }
                cursor.positions[job] = position as u32;
                position += 1;
            }
        }
        cursor.spare = self.spare.0;
        cursor.advance(done);
    }
}

/// The exit to `job`, which was priced when it was reached at `then`, and is reached at `now`.
fn exit<'a>(cursor: &Cursor<'a>, job: usize, lag: Time, then: Time, now: Time) -> Exit<'a> {
    let calendar = cursor.shop.instance.calendar(cursor.priced.machines[job] as usize);
    let mut ramp = cursor.prices.ramps[job];
    // What earlier slices have gained must not make time cheap, or it would be spent again.
    ramp.knee -= (calendar.uptime_until(then) - calendar.uptime_until(now)).max(0) as f64;
    let is_ours = (cursor.positions[job] as usize) < cursor.part.end;
    Exit {
        calendar,
        lag,
        ramp,
        latest: cursor.prices.latest_start(cursor.priced, job, is_ours),
        awaited: 0,
    }
}
