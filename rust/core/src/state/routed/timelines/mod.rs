//! The timelines of all machines and resources, on which jobs are placed one at a time: after the
//! others on their machine, or in the first gap that fits. Pinned jobs are there from the beginning.

mod changeovers;
mod maintenance;
mod revising;
mod scoring;

use self::maintenance::Services;
use super::{Choice, NOBODY, NOWHERE, Request, Resources, Shop, Timetable};
use crate::model::{Calendar, Holder, Linked, NEVER, NO_JOB, Pin, Service, Span, Time, Use};

/// A gap is looked for among so many bookings after the job is ready, and as many before the last.
pub const MOST_GAPS: usize = 100;
const FEW_CHOICES: usize = 8;
/// Estimated nanoseconds for trying a gap, and for booking a job.
const WORK_PER_GAP: usize = 10;
const WORK_PER_JOB: usize = 12;

/// A job or a service on a machine.
#[derive(Clone, Copy, Debug)]
struct Booking {
    span: Span,
    activity: u32,
}

#[derive(Clone, Debug, Default)]
struct Timeline {
    bookings: Vec<Booking>,
    /// The bookings before this have had their turn. The others are pins and services that lie ahead.
    passed: usize,
}

/// When a job may start, and when it may end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ready {
    pub start: Time,
    pub end: Time,
}

/// Where a job would run. Its span is `NOWHERE` if it does not fit.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub choice: Choice,
    pub setup: Time,
    pub span: Span,
    /// The changeover time that it adds, the next job's included.
    pub added_setup: Time,
    index: usize,
    ready: Ready,
}

#[derive(Clone)]
pub struct Timelines<'a> {
    pub shop: &'a Shop<'a>,
    pub resources: Resources<'a>,
    /// The jobs placed so far; `finish` completes it.
    pub timetable: Timetable,
    /// A job that leaves so much uptime before a pin may rule out the pin's changeover. A job of another
    /// family then has to come between them.
    pub pin_reserve: Time,
    /// As `MOST_GAPS`; 0 if jobs come after the others.
    gaps: usize,
    machines: Vec<Timeline>,
    services: Services,
    /// Set for good once services found no place at the ends of their windows.
    serves_early: bool,
    /// By start. Those of no length at one moment are in the order of the last schedule that was followed.
    pins: Vec<Pin>,
    is_placed: Vec<bool>,
    /// The machine of the last try, whose crew the resources still have.
    last_tried: u32,
    /// For each job, the calendar of its work.
    calendars: Vec<u32>,
}

impl<'a> Timelines<'a> {
    /// They have to be cleared before the first job is placed.
    pub fn new(shop: &'a Shop) -> Self {
        Self {
            shop,
            resources: Resources::new(shop),
            timetable: Timetable::empty(shop),
            pin_reserve: NEVER,
            gaps: 0,
            machines: vec![Timeline::default(); shop.instance.machine_count()],
            services: Services::default(),
            serves_early: false,
            pins: shop.pins_by_start.clone(),
            last_tried: 0,
            is_placed: vec![false; shop.job_count()],
            calendars: vec![0; shop.job_count()],
        }
    }

    /// Begins a schedule in which each job takes the first gap that fits, with any crew.
    pub fn clear(&mut self) {
        self.timetable.least_ends.fill(0);
        self.timetable.crews.fill(NOBODY);
        self.timetable.set_crews(self.shop, &self.shop.pinned_uses);
        self.restart(&[], false);
    }

    /// Begins a schedule in which each job comes after the others on its machine, with its wait and
    /// if possible its crew from `given`; and with its services. Unless it `keeps_services`, those
    /// with windows may come sooner.
    pub fn clear_to_follow(&mut self, given: &Timetable, keeps_services: bool) {
        self.timetable.least_ends.clone_from(&given.least_ends);
        self.timetable.crews.clone_from(&given.crews);
        self.pins
            .sort_by_key(|pin| (pin.start, self.shop.shortest(pin.job) > 0, given.turns[pin.job]));
        self.restart(&given.services, keeps_services);
        self.gaps = 0;
    }

    /// Lets the jobs from here on take gaps.
    pub fn fill_gaps(&mut self, most_gaps: usize) {
        self.gaps = most_gaps;
    }

    fn restart(&mut self, services: &[(Service, Vec<Use>)], keeps_services: bool) {
        self.gaps = MOST_GAPS;
        self.resources.clear();
        for timeline in &mut self.machines {
            timeline.bookings.clear();
            timeline.passed = 0;
        }
        self.is_placed.fill(false);
        self.timetable.order.clear();
        self.timetable.turns.fill(NO_JOB);
        self.book_pins();
        self.begin_maintenance(services, keeps_services);
        if self.services.overrun > 0 && !std::mem::replace(&mut self.serves_early, true) {
            self.restart(services, keeps_services);
        }
    }

    #[inline]
    pub fn is_placed(&self, job: usize) -> bool {
        self.is_placed[job]
    }

    /// The end of all that is booked.
    pub fn last_end(&self) -> Time {
        let lasts = self.machines.iter().flat_map(|timeline| timeline.bookings.last());
        lasts.map(|last| last.span.end).max().unwrap_or(0)
    }

    /// By its release, its wait and its links. Those that it waits for must be placed.
    #[inline]
    pub fn ready(&self, job: usize) -> Ready {
        let release = self.shop.instance.jobs[job].release;
        self.after_links(job, Ready { start: release, end: self.timetable.least_ends[job] })
    }

    #[inline]
    fn after_links(&self, job: usize, mut ready: Ready) -> Ready {
        let Timetable { spans, durations, .. } = &self.timetable;
        for link in &self.shop.routing.before[job] {
            let other = link.job as usize;
            let work = || (durations[other], &self.resources.calendars[self.calendars[other]]);
            ready.wait_for(link, &spans[other], work);
        }
        ready
    }

    /// The earliest run of `job` on one machine. It books nothing.
    #[inline]
    pub fn try_on(&mut self, job: usize, choice: Choice, ready: Ready) -> Slot {
        self.last_tried = choice.machine;
        let (shop, machine) = (self.shop, choice.machine as usize);
        let mut slot = Slot { choice, setup: 0, span: NOWHERE, added_setup: 0, index: 0, ready };
        if shop.instance.pinned_machine(job).is_some() {
            return Slot { span: self.timetable.spans[job], ..slot };
        }
        let (Timeline { bookings, passed }, duration) = (&self.machines[machine], choice.duration);
        let (count, is_unlimited) = (bookings.len(), shop.routing.is_unlimited[machine]);
        let (first, recent) =
            (if self.gaps > 0 { 0 } else { *passed }, passed.saturating_sub(self.gaps));
        let is_too_soon = |next: &Booking| next.span.start < ready.start + duration;
        slot.index = match bookings.last() {
            Some(last) if !is_unlimited && !is_too_soon(last) => {
                first + bookings[first..].partition_point(is_too_soon)
            }
            _ => count,
        };
        // Of jobs of no length at one moment, none comes before one that it may have waited for.
        let is_past = |next: &&Booking| {
            next.span.end <= ready.start
                && self.is_placed.get(next.activity as usize) == Some(&true)
        };
        if duration == 0 {
            slot.index += bookings[slot.index..].iter().take_while(is_past).count();
        }
        let skip_at = slot.index.saturating_add(self.gaps);
        let mut request = Request {
            activity: job,
            machine,
            setup: 0,
            duration,
            free: 0,
            ready: ready.start,
            least_end: ready.end,
        };
        loop {
            let bookings = &self.machines[machine].bookings;
            let free_at = |index: usize| bookings[..index].last().map_or(0, |last| last.span.end);
            let is_narrow = |index: usize| {
                bookings[index].span.start - free_at(index).max(request.ready) < duration
            };
            while slot.index < count && is_narrow(slot.index) {
                slot.index = (slot.index + 1).max(if slot.index < skip_at { 0 } else { recent });
            }
            request.free = if is_unlimited { 0 } else { free_at(slot.index) };
            request.setup = self.changeover(job, machine, slot.index);
            self.resources.work += WORK_PER_GAP;
            slot.span = self.fit(&request);
            if request.setup == 0 && shop.routing.is_plain {
                // No later gap lets it start sooner.
                request.ready = slot.span.start;
            }
            if !shop.wear_rules[machine].is_empty() {
                slot.span = self.after_services(&request, slot.index, slot.span);
            }
            slot.setup = request.setup;
            slot.added_setup = request.setup;
            if slot.index == count {
                return slot;
            }
            if let Some(longer) = self.room_for_next(job, machine, slot.index, slot.span.end) {
                slot.added_setup += longer;
                return slot;
            }
            slot.index = (slot.index + 1).max(if slot.index < skip_at { 0 } else { recent });
        }
    }

    /// With the job's crew in the timetable, unless that can never work.
    #[inline]
    fn fit(&mut self, request: &Request) -> Span {
        let kept = self.timetable.crew(self.shop, request.activity);
        match self.resources.fit(request, kept) {
            NOWHERE if !kept.is_empty() => self.resources.fit(request, &[]),
            span => span,
        }
    }

    /// The run with the least end plus `price` for each unit of machine time that it takes. Among a
    /// few machines, ties go to the one that it leaves idle for the least time.
    pub fn try_best(&mut self, job: usize, ready: Ready, price: f64) -> Slot {
        /// The time past the deadline, the priced end, and the idle time before it.
        type Rank = (Time, f64, Time);
        let (shop, mut best): (_, Option<(Rank, Slot)>) = (self.shop, None);
        let deadline = shop.instance.jobs[job].deadline.min(NEVER - 1);
        let good_fit = if shop.choices[job].len() > FEW_CHOICES { NEVER } else { 0 };
        for &choice in &shop.choices[job] {
            let least = (ready.start + choice.duration) as f64 + price * choice.duration as f64;
            if best.is_some_and(|best| best.0 <= (0, least, good_fit)) {
                break;
            }
            let slot = self.try_on(job, choice, ready);
            let earlier = &self.machines[choice.machine as usize].bookings[..slot.index];
            let idle = slot.span.begin - earlier.last().map_or(0, |last| last.span.end);
            let taken = (choice.duration + slot.added_setup) as f64;
            let value =
                ((slot.span.end - deadline).max(0), slot.span.end as f64 + price * taken, idle);
            if best.is_none_or(|best| value < best.0) {
                best = Some((value, slot));
            }
        }
        let (_, best) = best.expect("a job to place has a machine");
        if best.span.end < NEVER || !shop.has_more_choices[job] {
            return best;
        }
        let all = (0..self.machines.len() as u32).map(|machine| shop.choice(job, machine));
        let mut slots = all.filter(|c| c.duration < NEVER).map(|c| self.try_on(job, c, ready));
        slots.find(|slot| slot.span.end < NEVER).unwrap_or(best)
    }

    /// Places `job` in `slot`, which is from the last job that was tried. A pinned job stays where it
    /// is, and one that does not fit takes no room.
    #[inline]
    pub fn put(&mut self, job: usize, mut slot: Slot) {
        let (shop, machine) = (self.shop, slot.choice.machine as usize);
        self.is_placed[job] = true;
        self.timetable.order.push(job as u32);
        self.resources.work += WORK_PER_JOB;
        if let Some(machine) = shop.instance.pinned_machine(job) {
            if let Some(index) = self.index_of(job).filter(|_| self.gaps == 0) {
                self.machines[machine].passed = self.machines[machine].passed.max(index + 1);
            }
            return;
        }
        if !shop.routing.is_plain {
            slot = self.with_services(job, slot);
        }
        if slot.span.end >= NEVER {
            return self.note_misfit(job, slot.choice, slot.ready.start);
        }
        self.book(job, &slot);
        let timeline = &mut self.machines[machine];
        timeline.passed = timeline.passed.max(slot.index + 1);
        self.add_wear(job, 1);
        self.redo_changeover(machine, slot.index + 1);
    }

    fn note_misfit(&mut self, job: usize, choice: Choice, ready: Time) {
        let Timeline { bookings, passed } = &self.machines[choice.machine as usize];
        let start = bookings[..*passed].last().map_or(ready, |last| last.span.end.max(ready));
        let timetable = &mut self.timetable;
        (timetable.machines[job], timetable.durations[job]) = (choice.machine, choice.duration);
        timetable.spans[job] = Span { begin: start, start, end: start + choice.duration };
        (timetable.setups[job], self.calendars[job]) = (0, 0);
        timetable.crews[self.shop.needs.crew(job)].fill(NOBODY);
    }

    /// With the crew of the last `fit`.
    #[inline]
    fn book(&mut self, job: usize, &Slot { choice, setup, span, index, .. }: &Slot) {
        let timetable = &mut self.timetable;
        (timetable.machines[job], timetable.durations[job]) = (choice.machine, choice.duration);
        (timetable.setups[job], timetable.spans[job], timetable.turns[job]) = (setup, span, 0);
        self.calendars[job] = self.resources.calendar;
        let crew = &mut timetable.crews[self.shop.needs.crew(job)];
        if setup == 0 && self.shop.instance.pinned_machine(job).is_some() {
            // A pin keeps its setters in mind until it gets its changeover.
            let setters = crew.iter().filter(|hire| matches!(hire.holder, Holder::Setup(_)));
            self.resources.crew.extend(setters);
        }
        if !crew.is_empty() {
            self.resources.write_crew(crew);
        }
        self.resources.book(job, span, crew);
        self.machines[choice.machine as usize]
            .insert(index, Booking { span, activity: job as u32 });
    }

    fn unbook(&mut self, job: usize, index: usize) {
        self.machines[self.timetable.machines[job] as usize].remove(index);
        self.resources.cancel(job, self.timetable.spans[job], self.timetable.crew(self.shop, job));
    }

    fn index_of(&self, job: usize) -> Option<usize> {
        let (machine, start) = (self.timetable.machines[job], self.timetable.spans[job].start);
        let bookings = &self.machines[machine as usize].bookings;
        let is_job = |booking: &Booking| booking.activity == job as u32;
        if self.timetable.is_misfit(job) {
            None
        } else if self.shop.routing.is_unlimited[machine as usize] {
            bookings.iter().rposition(is_job)
        } else {
            let first = bookings.partition_point(|booking| booking.span.start < start);
            Some(first + bookings[first..].iter().position(is_job)?)
        }
    }

    /// Books `job` if it can start exactly at `start`.
    fn book_at(
        &mut self,
        job: usize,
        choice: Choice,
        index: usize,
        free: Time,
        setup: Time,
        start: Time,
    ) -> bool {
        let (machine, duration) = (choice.machine as usize, choice.duration);
        let request =
            Request { activity: job, machine, setup, duration, free, ready: start, least_end: 0 };
        let span = self.resources.fit(&request, self.timetable.crew(self.shop, job));
        if span.start == start {
            let ready = Ready::default();
            self.book(job, &Slot { choice, setup, span, added_setup: 0, index, ready });
        }
        span.start == start
    }

    /// First their work, so that no changeover takes the people whom a pin needs.
    fn book_pins(&mut self) {
        let (shop, pins) = (self.shop, std::mem::take(&mut self.pins));
        for pin in &pins {
            let (job, bookings) = (pin.job, &self.machines[pin.machine].bookings);
            let last = bookings.last().filter(|_| !shop.routing.is_unlimited[pin.machine]);
            let (index, free) = (bookings.len(), last.map_or(0, |last| last.span.end));
            let choice = shop.choice(job, pin.machine as u32);
            let is_booked = self.book_at(job, choice, index, free, 0, pin.start) || {
                self.timetable.crews[shop.needs.crew(job)].fill(NOBODY);
                self.book_at(job, choice, index, free, 0, pin.start)
            };
            if !is_booked {
                self.note_misfit(job, choice, pin.start);
            }
        }
        for pin in &pins {
            if let Some(index) = self.index_of(pin.job) {
                self.redo_changeover(pin.machine, index);
            }
        }
        self.pins = pins;
    }
}

impl Timeline {
    #[inline]
    fn insert(&mut self, index: usize, booking: Booking) {
        self.bookings.insert(index, booking);
        self.passed += usize::from(index < self.passed);
    }

    fn remove(&mut self, index: usize) {
        self.bookings.remove(index);
        self.passed -= usize::from(index < self.passed);
    }
}

impl Ready {
    /// Adds a link from a job that runs in `other`. `work` gives that job's duration and calendar.
    #[inline]
    pub fn wait_for<'c>(
        &mut self,
        link: &Linked,
        other: &Span,
        work: impl FnOnce() -> (Time, &'c Calendar),
    ) {
        if link.share.is_whole() {
            self.start = self.start.max(other.end + link.lag);
        } else {
            let (duration, calendar) = work();
            let done = calendar.resumed_end(other.start, link.share.of(duration)).min(other.end);
            self.start = self.start.max(done + link.lag);
            self.end = self.end.max(other.end + link.lag);
        }
    }
}
