//! From the jobs at a cursor to a slice, and back.

use super::{Cursor, Exit, Place, Slice, Task, Timing, User};
use crate::model::{Linked, Lists, NO_JOB, Time};
use crate::state::routed::rates::Stake;

/// Estimated nanoseconds for loading and storing a node.
const WORK_PER_NODE: usize = 150;

impl<'a> Slice<'a> {
    /// The next `size` jobs, which take in all that the last slice left ahead. The cursor must then be given the slice back with `store`.
    pub fn load(cursor: &mut Cursor<'a>, size: usize) -> Self {
        cursor.reach(cursor.position + size);
        let (shop, machines) = (cursor.shop, cursor.machines.len());
        let nodes = size + 2 * machines;
        let mut slice = Self {
            shop,
            rates: cursor.rates,
            size,
            tasks: Vec::with_capacity(nodes),
            places: vec![Place::default(); nodes],
            timings: vec![Timing::default(); nodes],
            before: Lists::default(),
            after: Lists::default(),
            stakes: Vec::with_capacity(size),
            exits: Lists::default(),
            users: vec![Vec::new(); shop.routing.counts.len()],
            waiting: vec![0; (size + machines).div_ceil(64)],
            hopeful: vec![0; (size + machines).div_ceil(64)],
            hopes: 0,
            delta: 0.0,
            old_places: Vec::new(),
            old_timings: Vec::new(),
            old_turns: Vec::new(),
            held: Vec::new(),
            mean_price: 0.0,
            work: WORK_PER_NODE * nodes,
        };
        let mut lasts: Vec<u32> =
            (0..machines as u32).map(|machine| slice.beginning(machine)).collect();
        for (machine, frontier) in cursor.machines.iter().enumerate() {
            slice.places[lasts[machine] as usize].machine = machine as u32;
            slice.timings[lasts[machine] as usize] = Timing {
                start: -1,
                end: frontier.free,
                last_kept: frontier.last_kept,
                ..Timing::default()
            };
        }
        (0..size).for_each(|node| slice.add_job(cursor, node as u32, &mut lasts));
        slice.add_machine_edges(cursor, &lasts);
        slice.price_machine_time(cursor);
        (0..size as u32).for_each(|node| slice.add_exits_and_time(cursor, node));
        (0..machines).for_each(|machine| slice.add_exit_of_machine(cursor, machine));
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
        let from_before = routing.before[job].iter().filter(|link| within(link).is_none());
        let arrivals = from_before.map(|link| cursor.changed.ends[link.job as usize] + link.lag);
        self.tasks.push(Task {
            job: job as u32,
            family: data.family,
            release: arrivals.fold(data.release, Time::max),
            time_price: 0.0,
            is_pinned: instance.pinned_machine(job).is_some(),
            has_needs: !routing.needs[job].is_empty(),
            resumable: data.resumable,
            has_stake: true,
        });
        self.before.push(routing.before[job].iter().filter_map(within));
        self.after.push(routing.after[job].iter().filter_map(within));
        self.stakes.push(Stake::new(self.shop, self.rates, cursor.prices.peaks, job));
        let previous = std::mem::replace(&mut lasts[machine as usize], node);
        self.places[previous as usize].next = node;
        self.places[node as usize] =
            Place { previous, next: NO_JOB, machine, duration: cursor.changed.durations[job] };

        for need in &routing.needs[job] {
            let users = &mut self.users[need.resource as usize];
            if users.is_empty() {
                for holder in cursor.units.holders(need.resource as usize) {
                    users.push(User { node: self.timings.len() as u32, units: holder.units });
                    self.timings.push(Timing {
                        start: Time::MIN,
                        end: holder.end,
                        ..Timing::default()
                    });
                }
            }
            users.push(User { node, units: need.units });
        }
    }

    fn add_machine_edges(&mut self, cursor: &Cursor, lasts: &[u32]) {
        let instance = self.shop.instance;
        for (machine, frontier) in cursor.machines.iter().enumerate() {
            let (end, job) = (self.size + machine, frontier.ahead);
            let family =
                instance.jobs.get(job as usize).map_or(instance.no_family(), |job| job.family);
            self.tasks.push(Task { job, family, ..Task::default() });
            self.places[lasts[machine] as usize].next = end as u32;
            self.places[end] = Place {
                previous: lasts[machine],
                next: NO_JOB,
                machine: machine as u32,
                duration: 0,
            };
        }
        let beginnings = cursor
            .machines
            .iter()
            .map(|frontier| Task { family: frontier.family, ..Task::default() });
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
        self.tasks[index].has_stake = false;
        let end = self.time_job(node).end;
        let taker = Some(cursor.prices.takers[job]).filter(|&taker| taker != NO_JOB);
        let links = self.shop.routing.after[job].iter().map(|link| (link.job, link.lag));
        let leaving = links.chain(taker.map(|taker| (taker, 0))).filter(|&(next, _)| {
            cursor.positions[next as usize] as usize >= cursor.position + self.size
        });
        let old_end = cursor.priced.ends[job];
        self.exits.push(
            leaving.map(|(next, lag)| exit(cursor, next as usize, lag, old_end + lag, end + lag)),
        );
        self.tasks[index].has_stake =
            !(self.stakes[index].is_nothing() && self.exits[index].is_empty());
        self.timings[index] = self.time_job(node);
    }

    fn add_exit_of_machine(&mut self, cursor: &Cursor<'a>, machine: usize) {
        let node = self.size + machine;
        let (next, last) = (self.tasks[node].job, self.places[node].previous);
        let free = self.timings[last as usize].end;
        let was_free = cursor.machines[machine].was_free;
        self.exits.push((next != NO_JOB).then(|| exit(cursor, next as usize, 0, was_free, free)));
        self.timings[node] = self.time_end(node as u32);
    }

    /// Writes the jobs to the cursor in the order of their starts, and moves it past the first `done`.
    pub fn store(self, cursor: &mut Cursor, done: usize) {
        let mut by_start: Vec<u32> = (0..self.size as u32).collect();
        by_start.sort_by_key(|&node| -self.timings[node as usize].start);
        // Jobs of no length may start together with those that wait for them.
        let mut is_written = vec![false; self.size];
        let mut position = cursor.position;
        while let Some(&node) = by_start.last() {
            let index = node as usize;
            let waits_for = self.before[index].iter().map(|link| link.job);
            let mut waits_for = waits_for.chain(Some(self.places[index].previous));
            if let Some(first) =
                waits_for.find(|&other| self.is_job(other) && !is_written[other as usize])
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
                (timetable.starts[job], timetable.ends[job]) =
                    (self.timings[index].start, self.timings[index].end);
                cursor.positions[job] = position as u32;
                position += 1;
            }
        }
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
    Exit { calendar, lag, ramp, latest: cursor.prices.latest_start(cursor.priced, job, is_ours) }
}
