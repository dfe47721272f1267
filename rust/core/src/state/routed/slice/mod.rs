//! A stretch of a timetable's list, as a graph in which a change re-times only what it reaches.
//!
//! The jobs before the slice are fixed. Those after it are not timed: each link that leaves the slice,
//! and each machine, pays the price that the rest of the schedule puts on its delay. Nodes are numbered
//! in the order of their starts, so the lowest that waits is nearly always the right one to time next.

mod bookings;
mod cursor;
mod load;
mod retime;

pub use cursor::Cursor;

use self::bookings::Bookings;
use super::rates::{Ramp, Stake};
use super::{Rates, Ready, Resources, Shop, Stops};
use crate::model::{Calendar, Cost, Linked, Lists, NEVER, Span, Term, Time, Window};

/// What no move changes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    pub job: u32,
    pub family: u32,
    /// By its links from before the slice and its maximum waits for jobs after it.
    pub ready: Ready,
    latest_start: Time,
    links_from_before: u32,
    own_setup: Time,
    /// Per unit of its duration and its changeover.
    pub time_price: f64,
    pub is_pinned: bool,
    /// A pin has none here, since it keeps its booking.
    pub has_needs: bool,
    /// Whether it matters how long it waits for the jobs before it.
    has_timed_links: bool,
    has_stake: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub previous: u32,
    pub next: u32,
    pub machine: u32,
    pub duration: Time,
    /// Above 0 if it waits on purpose.
    pub least_end: Time,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timing {
    pub span: Span,
    /// The start if the machine had no stops.
    earliest: Time,
    /// The machine's work since its last service for wear.
    worn: Time,
    cost: f64,
    /// What it adds to the cap of `Rates::rationed`.
    rationed: Cost,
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
    /// Its start, if the wait for it counts.
    awaited: Time,
}

/// Nodes are the jobs, then an end for each machine, and then a beginning for each.
pub struct Slice<'a, 'r> {
    shop: &'a Shop<'a>,
    rates: &'a Rates,
    stops: &'a Stops,
    size: usize,
    pub tasks: Vec<Step>,
    pub places: Vec<Place>,
    pub timings: Vec<Timing>,
    /// Links within the slice, between nodes.
    pub before: Lists<Linked>,
    pub after: Lists<Linked>,
    stakes: Vec<Stake>,
    exits: Lists<Exit<'a>>,
    /// With the jobs before the slice, and all pins and services.
    pub resources: &'r mut Resources<'a>,
    bookings: Bookings,
    /// For each machine, the stretch without a stop that a job last began in. Most stay within it.
    known_uptime: Vec<Window>,
    /// Nodes to time again, and those of them that may get earlier or cheaper; a bit for each.
    waiting: Vec<u64>,
    hopeful: Vec<u64>,
    hopes: usize,
    /// Both as the change left them, before any timing.
    first_marks: Vec<(u64, u64)>,
    /// What the changes since the last `keep` or `undo` cost, and how to take them back.
    delta: f64,
    old_places: Vec<(u32, Place)>,
    old_timings: Vec<(u32, Timing)>,
    /// What is left of that cap, and what this change takes of it.
    spare: (Cost, Cost),
    /// The jobs that this change has made wait longer, each time.
    delayed: Vec<u32>,
    /// The mean over the jobs of the price of a delay.
    pub mean_price: f64,
}

impl Slice<'_, '_> {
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

    #[inline(always)]
    fn setup(&self, machine: u32, previous: u32, next: u32) -> Time {
        let instance = self.shop.instance;
        let (machine, next) = (machine as usize, &self.tasks[next as usize]);
        if !instance.features.setups || next.family == instance.no_family() {
            return 0;
        }
        let from = match self.shop.routing.is_unlimited[machine] {
            true => instance.starting_family(machine),
            false => self.tasks[previous as usize].family,
        };
        instance.setup(machine, from, next.family) + next.own_setup
    }

    /// Takes `node` off its machine and puts it after `previous`, where it takes `duration`.
    pub fn relink(&mut self, node: u32, previous: u32, duration: Time) {
        let old = self.places[node as usize];
        self.place_mut(old.previous).next = old.next;
        self.place_mut(old.next).previous = old.previous;
        let Place { next, machine, .. } = self.places[previous as usize];
        self.place_mut(previous).next = node;
        self.place_mut(next).previous = node;
        *self.place_mut(node) =
            Place { previous, next, machine, duration, least_end: old.least_end };
        [old.next, node, next].into_iter().for_each(|node| self.mark(node, true));
        if self.shop.has_max_lags {
            self.stop_waiting(node);
        }
    }

    /// Makes `node` end no sooner than `least_end`.
    pub fn wait_until(&mut self, node: u32, least_end: Time) {
        self.place_mut(node).least_end = least_end;
        self.mark(node, true);
    }

    /// Ends the waits of `node` and of the chain that leads up to it. Those that are needed come back.
    pub fn stop_waiting(&mut self, node: u32) {
        let mut next = Some(node);
        while let Some(node) = next {
            if self.places[node as usize].least_end > 0 {
                self.wait_until(node, 0);
            }
            let mut links = self.before[node as usize].iter();
            next = links.find(|link| link.max_lag < NEVER).map(|link| link.job);
        }
    }

    fn place_mut(&mut self, node: u32) -> &mut Place {
        self.old_places.push((node, self.places[node as usize]));
        &mut self.places[node as usize]
    }

    pub fn keep(&mut self) {
        self.delta = 0.0;
        self.spare = (self.spare.0 - self.spare.1, 0);
        self.old_places.clear();
        self.old_timings.clear();
        self.keep_bookings();
    }

    /// Restores all timings, and the places but for the first `kept` changes to them.
    fn take_back(&mut self, kept: usize) {
        for (node, place) in self.old_places.drain(kept..).rev() {
            self.places[node as usize] = place;
        }
        for (node, timing) in self.old_timings.drain(..).rev() {
            self.timings[node as usize] = timing;
        }
    }

    pub fn undo(&mut self) {
        self.take_back(0);
        self.undo_bookings();
        self.waiting.fill(0);
        self.hopeful.fill(0);
        (self.hopes, self.spare.1) = (0, 0);
        self.keep();
    }
}
