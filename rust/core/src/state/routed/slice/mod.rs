//! A stretch of a timetable's list, as a graph in which a change re-times only what it reaches.
//!
//! The jobs before the slice are fixed. Those after it are not timed: each link that leaves the slice,
//! and each machine, pays the price that the rest of the schedule puts on its delay. Nodes are numbered
//! in the order of their starts, so the lowest that waits is nearly always the right one to time next.

mod cursor;
mod load;
mod retime;

pub use cursor::Cursor;

use super::rates::{Ramp, Stake};
use super::{Rates, Shop};
use crate::model::{Calendar, Linked, Lists, Term, Time};

/// What no move changes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Task {
    pub job: u32,
    pub family: u32,
    /// With the links from before the slice.
    pub release: Time,
    /// Per unit of its duration and its changeover.
    pub time_price: f64,
    pub is_pinned: bool,
    pub has_needs: bool,
    resumable: bool,
    has_stake: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub previous: u32,
    pub next: u32,
    pub machine: u32,
    pub duration: Time,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timing {
    pub start: Time,
    pub end: Time,
    /// The start if the machine had no stops.
    earliest: Time,
    cost: f64,
    /// The last job up to this one that the earlier plan holds.
    last_kept: u32,
}

/// A job after the slice that waits for one in it.
#[derive(Clone, Copy)]
struct Exit<'a> {
    calendar: &'a Calendar,
    lag: Time,
    ramp: Ramp,
    latest: Time,
}

#[derive(Clone, Copy, Debug)]
struct User {
    node: u32,
    units: u32,
}

/// Nodes are the jobs, then an end for each machine, then a beginning for each, and then the earlier
/// jobs that still hold resources.
pub struct Slice<'a> {
    shop: &'a Shop<'a>,
    rates: &'a Rates,
    size: usize,
    pub tasks: Vec<Task>,
    pub places: Vec<Place>,
    pub timings: Vec<Timing>,
    /// Links within the slice, between nodes.
    pub before: Lists<Linked>,
    pub after: Lists<Linked>,
    stakes: Vec<Stake>,
    exits: Lists<Exit<'a>>,
    /// For each resource, in the order in which they are served.
    users: Vec<Vec<User>>,
    /// Nodes to time again, and those of them that may get earlier or cheaper; a bit for each.
    waiting: Vec<u64>,
    hopeful: Vec<u64>,
    hopes: usize,
    /// What the changes since the last `keep` or `undo` cost, and how to take them back.
    delta: f64,
    old_places: Vec<(u32, Place)>,
    old_timings: Vec<(u32, Timing)>,
    old_turns: Vec<(u32, usize, usize)>,
    held: Vec<(Time, u32)>,
    /// The mean over the jobs of the price of a delay.
    pub mean_price: f64,
    /// Estimated nanoseconds of work, for the caller to take.
    pub work: usize,
}

impl Slice<'_> {
    /// The number of jobs.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn is_job(&self, node: u32) -> bool {
        (node as usize) < self.size
    }

    /// The node before the machine's first job.
    pub fn beginning(&self, machine: u32) -> u32 {
        (self.size + self.shop.instance.machine_count()) as u32 + machine
    }

    /// What it costs, apart from any delay, to run `next` after `previous`.
    #[inline]
    pub fn changeover_cost(&self, machine: u32, previous: u32, next: u32) -> f64 {
        self.setup_price(next) * self.setup(machine, previous, next) as f64
    }

    #[inline]
    fn setup_price(&self, node: u32) -> f64 {
        self.tasks[node as usize].time_price + self.rates.factors[Term::TotalSetup as usize]
    }

    #[inline]
    fn setup(&self, machine: u32, previous: u32, next: u32) -> Time {
        let instance = self.shop.instance;
        let (from, to) = (self.tasks[previous as usize].family, self.tasks[next as usize].family);
        let applies = instance.features.setups && to != instance.no_family();
        if applies { instance.setup(machine as usize, from, to) } else { 0 }
    }

    /// Takes `node` off its machine and puts it after `previous`, where it takes `duration`.
    pub fn relink(&mut self, node: u32, previous: u32, duration: Time) {
        let old = self.places[node as usize];
        self.place_mut(old.previous).next = old.next;
        self.place_mut(old.next).previous = old.previous;
        let Place { next, machine, .. } = self.places[previous as usize];
        self.place_mut(previous).next = node;
        self.place_mut(next).previous = node;
        *self.place_mut(node) = Place { previous, next, machine, duration };
        [old.next, node, next].into_iter().for_each(|node| self.mark(node, true));
    }

    fn place_mut(&mut self, node: u32) -> &mut Place {
        self.old_places.push((node, self.places[node as usize]));
        &mut self.places[node as usize]
    }

    /// Has the resources of `node` serve it after the jobs that now start before `time`.
    pub fn serve_at(&mut self, node: u32, time: Time) {
        let task = self.tasks[node as usize];
        for need in self.shop.routing.needs[task.job as usize].iter().filter(|_| task.has_needs) {
            let users = &self.users[need.resource as usize];
            let starts_before = |turn: usize| self.timings[users[turn].node as usize].start < time;
            let from = users.iter().position(|user| user.node == node).expect("it is a user");
            let later = (from + 1..users.len()).take_while(|&turn| starts_before(turn)).last();
            let to = later
                .or((0..from).rev().take_while(|&turn| !starts_before(turn)).last())
                .unwrap_or(from);
            for turn in from.min(to)..=from.max(to) {
                self.mark(self.users[need.resource as usize][turn].node, true);
            }
            move_item(&mut self.users[need.resource as usize], from, to);
            self.old_turns.push((need.resource, from, to));
        }
    }

    pub fn keep(&mut self) {
        self.delta = 0.0;
        self.old_places.clear();
        self.old_timings.clear();
        self.old_turns.clear();
    }

    pub fn undo(&mut self) {
        for &(node, place) in self.old_places.iter().rev() {
            self.places[node as usize] = place;
        }
        for &(node, timing) in self.old_timings.iter().rev() {
            self.timings[node as usize] = timing;
        }
        for &(resource, from, to) in self.old_turns.iter().rev() {
            move_item(&mut self.users[resource as usize], to, from);
        }
        self.waiting.fill(0);
        self.hopeful.fill(0);
        self.hopes = 0;
        self.keep();
    }
}

fn move_item<T>(items: &mut [T], from: usize, to: usize) {
    if from < to { items[from..=to].rotate_left(1) } else { items[to..=from].rotate_right(1) }
}
