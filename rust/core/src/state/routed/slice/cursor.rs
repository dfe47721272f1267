//! One thread's way through its part of a timetable, a slice at a time.

use std::ops::Range;

use crate::model::{Cost, NO_JOB, Service, Time, Use};
use crate::state::routed::{Prices, Rates, Resources, Shop, Stops, Timetable};

/// A machine as the jobs before the cursor leave it.
#[derive(Clone, Copy)]
pub(super) struct Frontier {
    pub free: Time,
    pub worn: Time,
    pub family: u32,
    pub last_kept: u32,
    /// Its first job that no slice has held yet, or `NO_JOB`; and when it was free for that job.
    pub ahead: u32,
    pub was_free: Time,
}

pub struct Cursor<'a> {
    pub(super) shop: &'a Shop<'a>,
    pub(super) rates: &'a Rates,
    pub(super) prices: &'a Prices,
    pub(super) stops: &'a Stops,
    /// The timetable that `prices` are for, and a copy with this thread's changes.
    pub(super) priced: &'a Timetable,
    pub(super) changed: Timetable,
    /// For each job, its position in the changed list.
    pub(super) positions: Vec<u32>,
    pub(super) part: Range<usize>,
    pub(super) position: usize,
    /// The end of the last slice.
    pub(super) reached: usize,
    pub(super) machines: Vec<Frontier>,
    /// Those for wear before the jobs of its part that it has passed.
    pub(super) services: Vec<(Service, Vec<Use>)>,
    /// Its share of what is left of the rationed cap.
    pub(super) spare: Cost,
}

impl<'a> Cursor<'a> {
    /// `priced` must be sorted. The cursor stands at the beginning of `part` of its list.
    pub fn new(
        shop: &'a Shop,
        rates: &'a Rates,
        prices: &'a Prices,
        stops: &'a Stops,
        priced: &'a Timetable,
        part: Range<usize>,
        resources: &mut Resources,
    ) -> Self {
        let instance = shop.instance;
        let idle = |machine: usize| Frontier {
            free: 0,
            worn: stops.wear[machine].map_or(0, |wear| wear.worked),
            family: instance.starting_family(machine),
            last_kept: NO_JOB,
            ahead: NO_JOB,
            was_free: 0,
        };
        let cap = instance.caps.iter().find(|cap| cap.goal == rates.rationed);
        let spare = cap.map_or(0, |cap| cap.most - cap.goal.value(&priced.measures));
        let mut cursor = Self {
            shop,
            rates,
            prices,
            stops,
            priced,
            changed: priced.clone(),
            positions: vec![0; shop.job_count()],
            part: part.clone(),
            position: 0,
            reached: part.start,
            services: Vec::new(),
            machines: (0..instance.machine_count()).map(idle).collect(),
            spare: spare / (priced.order.len() as f64 / part.len().max(1) as f64).round() as Cost,
        };
        for (position, &job) in priced.order.iter().enumerate().rev() {
            cursor.positions[job as usize] = position as u32;
            let machine = priced.machines[job as usize] as usize;
            if position >= part.start && !shop.routing.is_unlimited[machine] {
                cursor.machines[machine].ahead = job;
            }
        }
        resources.clear();
        let pins = instance.pins.iter().map(|pin| pin.job);
        let earlier = priced.order[..part.start].iter().map(|&job| job as usize);
        let earlier = earlier.filter(|&job| instance.pinned_machine(job).is_none());
        for job in earlier.chain(pins).filter(|&job| !priced.is_misfit(job)) {
            resources.book(job, priced.spans[job], priced.crew(shop, job));
        }
        let services = priced.services.iter().filter(|own| shop.has_window(own.0.rule));
        services.for_each(|(service, crew)| resources.book_service(service, crew));
        cursor.advance(part.start);
        cursor.machines.iter_mut().for_each(|machine| machine.was_free = machine.free);
        cursor
    }

    /// The number of jobs of its part that are still ahead.
    pub fn jobs_left(&self) -> usize {
        self.part.end - self.position
    }

    /// Takes in the jobs up to the position `end`.
    pub(super) fn reach(&mut self, end: usize) {
        for job in self.priced.order[self.reached..end].iter().map(|&job| job as usize) {
            let machine = &mut self.machines[self.priced.machines[job] as usize];
            (machine.ahead, machine.was_free) =
                (self.prices.next_on_machine[job], self.priced.spans[job].end);
        }
        self.reached = end;
    }

    pub(super) fn advance(&mut self, jobs: usize) {
        let (instance, Timetable { order, machines, spans, durations, .. }) =
            (self.shop.instance, &self.changed);
        for job in order[self.position..][..jobs].iter().map(|&job| job as usize) {
            let machine = &mut self.machines[machines[job] as usize];
            let work = self.shop.wearing(job, durations[job]);
            machine.worn = self.stops.worn(machines[job] as usize, machine.worn, work).0;
            (machine.free, machine.family) = (spans[job].end, instance.jobs[job].family);
            if instance.earlier.holds(job) {
                machine.last_kept = job as u32;
            }
        }
        self.position += jobs;
    }

    /// Copies its part of the list, and all that `Builder::follow` needs of those jobs.
    pub fn write_to(&self, timetable: &mut Timetable) {
        timetable.services.extend_from_slice(&self.services);
        for position in self.part.clone() {
            let job = self.changed.order[position] as usize;
            timetable.order[position] = job as u32;
            timetable.machines[job] = self.changed.machines[job];
            timetable.spans[job] = self.changed.spans[job];
            timetable.least_ends[job] = self.changed.least_ends[job];
            let crew = self.changed.crew(self.shop, job);
            timetable.crews[self.shop.needs.crew(job)].copy_from_slice(crew);
        }
    }
}
