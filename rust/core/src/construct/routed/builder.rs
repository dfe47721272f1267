//! Appends jobs to machines one at a time, around the time and the units that pinned jobs reserve.

use crate::model::{Lists, NEVER, Pin, Time};
use crate::state::routed::{Choice, Shop, Timetable, Units};

/// Where a job would run. It ends at `NEVER` if it does not fit.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub machine: usize,
    pub setup: Time,
    pub start: Time,
    pub end: Time,
    /// The first pin after it.
    next_pin: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Reservation {
    start: Time,
    end: Time,
    units: i64,
    /// The latest end of this reservation and all that start before it.
    reach: Time,
}

pub struct Builder<'a> {
    shop: &'a Shop<'a>,
    pub free: Vec<Time>,
    pub ends: Vec<Time>,
    families: Vec<u32>,
    /// For each machine, its pins that are still ahead.
    pins: Vec<std::ops::Range<usize>>,
    units: Units,
    /// For each resource, by start.
    reservations: Lists<Reservation>,
    machines: Vec<u32>,
    /// Each job's start, and when it was appended.
    starts: Vec<(Time, u32)>,
    appended: u32,
}

impl<'a> Builder<'a> {
    pub fn new(shop: &'a Shop) -> Self {
        let (instance, jobs) = (shop.instance, shop.job_count());
        let machines = 0..instance.machine_count();
        let first_pin = |machine| instance.pins.partition_point(|pin| pin.machine < machine);
        Self {
            shop,
            free: vec![0; machines.len()],
            ends: vec![0; jobs],
            families: machines.clone().map(|machine| instance.starting_family(machine)).collect(),
            pins: machines.map(|machine| first_pin(machine)..first_pin(machine + 1)).collect(),
            units: Units::new(&shop.routing.counts),
            reservations: reservations(shop),
            machines: vec![0; jobs],
            starts: vec![(0, 0); jobs],
            appended: 0,
        }
    }

    /// The earliest run of an unpinned `job` from `ready` on, after all that `choice` has so far.
    pub fn try_on(&self, job: usize, choice: Choice, ready: Time) -> Slot {
        let (instance, machine) = (self.shop.instance, choice.machine as usize);
        let (needs, own_family) = (&self.shop.routing.needs[job], instance.jobs[job].family);
        let mut ready = ready.max(self.units.all_free_from(needs, choice.duration).0);
        let (mut free, mut family) = (self.free[machine], self.families[machine]);
        let mut pins = self.pins[machine].clone();
        loop {
            let setup = instance.setup(machine, family, own_family);
            let from = free.max(ready - setup);
            let (start, end) = self.shop.fit(job, machine, from, setup, choice.duration);
            let ahead = &instance.pins[pins.clone()];
            let blocks =
                |pin: &Pin| instance.place(pin.job, machine, end, own_family).start > pin.start;
            if end < NEVER && ahead.first().is_some_and(blocks) {
                let passed = ahead.partition_point(|pin| pin.start < start).max(1);
                let pinned = &instance.jobs[ahead[passed - 1].job];
                (free, family, pins.start) = (pinned.deadline, pinned.family, pins.start + passed);
            } else if let Some(later) = self.clash_with_reservations(job, start, end) {
                ready = later;
            } else {
                return Slot { machine, setup, start, end, next_pin: pins.start };
            }
        }
    }

    /// A later start to try, if pinned jobs may need the units that `job` would hold.
    fn clash_with_reservations(&self, job: usize, start: Time, end: Time) -> Option<Time> {
        let mut needs = self.shop.routing.needs[job].iter().filter(|_| start < end && end < NEVER);
        needs.find_map(|need| {
            let all = &self.reservations[need.resource as usize];
            let near = all[all.partition_point(|other| other.reach <= start)..].iter();
            let met = near.take_while(|other| other.start < end).filter(|other| other.end > start);
            let (units, first_end) = met.fold((i64::from(need.units), NEVER), |sum, other| {
                (sum.0 + other.units, sum.1.min(other.end))
            });
            let free = if units > self.shop.routing.counts[need.resource as usize] {
                NEVER
            } else {
                self.units.free_from(need.resource, units).0
            };
            (free > start).then_some(free.min(first_end))
        })
    }

    /// The run that ends first. If none fits, one on the fastest machine.
    pub fn try_best(&self, job: usize, ready: Time) -> Slot {
        let slots = self.shop.choices[job].iter().map(|&choice| self.try_on(job, choice, ready));
        let best = slots.min_by_key(|slot| slot.end).expect("a job to place has a machine");
        if best.end < NEVER || !self.shop.has_more_choices[job] {
            return best;
        }
        let instance = self.shop.instance;
        (0..instance.machine_count())
            .map(|machine| Choice {
                machine: machine as u32,
                duration: instance.duration(job, machine),
            })
            .filter(|choice| choice.duration < NEVER)
            .map(|choice| self.try_on(job, choice, ready))
            .find(|slot| slot.end < NEVER)
            .unwrap_or(best)
    }

    /// A job that does not fit takes no time here, and goes to the end of its machine.
    pub fn append(&mut self, job: usize, slot: Slot) {
        if slot.end >= NEVER {
            return self.record(job, slot.machine, NEVER, self.shop.ready(job, &self.ends));
        }
        self.free[slot.machine] = slot.end;
        self.families[slot.machine] = self.shop.instance.jobs[job].family;
        self.pins[slot.machine].start = slot.next_pin;
        self.units.hold(&self.shop.routing.needs[job], job, slot.start, slot.end);
        self.record(job, slot.machine, slot.start, slot.end);
    }

    /// Places `job` if it is pinned, and says so.
    pub fn append_if_pinned(&mut self, job: usize) -> bool {
        let data = &self.shop.instance.jobs[job];
        let machine = self.shop.instance.pinned_machine(job);
        machine.inspect(|&machine| self.record(job, machine, data.release, data.deadline)).is_some()
    }

    fn record(&mut self, job: usize, machine: usize, start: Time, end: Time) {
        self.appended += 1;
        (self.machines[job], self.starts[job]) = (machine as u32, (start, self.appended));
        self.ends[job] = end;
    }

    pub fn is_placed(&self, job: usize) -> bool {
        self.starts[job].1 > 0
    }

    pub fn finish(self) -> Timetable {
        let key = |job: usize| {
            let (start, turn) = self.starts[job];
            (start, self.ends[job] > start, turn)
        };
        let order = Timetable::order_by(self.shop, key);
        Timetable::new(self.shop, order, self.machines)
    }
}

fn reservations(shop: &Shop) -> Lists<Reservation> {
    let mut pins = shop.instance.pins.clone();
    pins.sort_by_key(|pin| pin.start);
    let mut reach = vec![0; shop.routing.counts.len()];
    let mut all = Vec::new();
    for pin in pins {
        let (start, end) = (pin.start, shop.instance.jobs[pin.job].deadline);
        for need in shop.routing.needs[pin.job].iter().filter(|_| start < end) {
            let (resource, units) = (need.resource as usize, need.units.into());
            reach[resource] = end.max(reach[resource]);
            all.push((resource, Reservation { start, end, units, reach: reach[resource] }));
        }
    }
    Lists::grouped(reach.len(), all.iter().copied())
}
