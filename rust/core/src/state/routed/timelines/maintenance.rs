//! Services, placed as the jobs make them due.
//!
//! One for a window is reserved as late as it can be, and pulled forward when a job would come after
//! it. Where they do not all fit so, each takes its first gap, by the ends of their windows.
//! One for wear comes right before the job that would exceed the limit.

use super::{Booking, Slot, Timelines};
use crate::model::{Holder, NEVER, Service, ServiceDue, Span, Time, Use};
use crate::state::routed::{NOWHERE, Request};

/// The most services in a schedule, and the most that may come due while one job looks for room
/// between them.
const MOST_SERVICES: usize = 1_000_000;
const MOST_RETRIES: usize = 200;

#[derive(Clone, Debug)]
struct Booked {
    rule: usize,
    /// Its earliest start and its latest end.
    window: (Time, Time),
    span: Span,
    crew: Vec<Use>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Services {
    booked: Vec<Booked>,
    /// For each machine, those of `booked` that have not been pulled forward.
    reserved: Vec<Vec<usize>>,
    /// For each rule with a window, how many of its windows have had their turn.
    windows: Vec<Time>,
    /// For each rule on wear, the start of each stretch between its services, and the work in it.
    stretches: Vec<Vec<(Time, Time)>>,
    /// If set, a job does not fit where it would make one more due.
    are_fixed: bool,
    /// The length of the services that found no place.
    pub overrun: Time,
}

impl Timelines<'_> {
    /// The pins must be booked.
    pub(super) fn begin_maintenance(&mut self, given: &[(Service, Vec<Use>)], keeps: bool) {
        let rules = &self.shop.routing.maintenance;
        if rules.is_empty() {
            return;
        }
        self.services = Services {
            reserved: vec![Vec::new(); self.machines.len()],
            windows: vec![0; rules.len()],
            stretches: vec![vec![(-1, 0)]; rules.len()],
            ..Services::default()
        };
        self.book_given(given, keeps);
        let mut by_urgency: Vec<usize> = (0..rules.len()).collect();
        by_urgency.sort_by_key(|&rule| match rules[rule].due {
            ServiceDue::Window { latest, .. } if self.serves_early => latest,
            ServiceDue::Window { earliest, latest, .. } => latest - earliest - rules[rule].length,
            ServiceDue::Wear { .. } => NEVER,
        });
        for rule in by_urgency {
            let last = self.last_job_end(rules[rule].machine);
            self.reserve_windows(rule, last);
            self.serve_pins(rule);
        }
    }

    /// Those that still fit where they are.
    fn book_given(&mut self, given: &[(Service, Vec<Use>)], keeps: bool) {
        let (shop, routing) = (self.shop, self.shop.routing);
        let mut given: Vec<_> = given.iter().collect();
        given.sort_by_key(|(service, _)| service.start);
        for &(Service { rule, start, .. }, ref hires) in given {
            let (activity, mut crew) = (shop.job_count() + rule, Vec::new());
            for &hire in hires {
                let hire = Use { holder: Holder::Job(activity as u32), ..hire };
                if shop.may_hire(activity, &crew, &hire) {
                    crew.push(hire);
                }
            }
            let is_wanted =
                !routing.maintenance[rule].due.is_once() || self.services.windows[rule] == 0;
            let window = self.next_window(rule);
            let found = self.first_gap(rule, (start.max(window.0), window.1), &crew);
            if let Some(found) = found.filter(|found| is_wanted && found.1.start == start) {
                let reserved = &mut self.services.reserved[routing.maintenance[rule].machine];
                reserved.extend(
                    (!keeps && shop.has_window(rule)).then_some(self.services.booked.len()),
                );
                self.add_service(rule, window, found);
                self.services.windows[rule] += 1;
            }
        }
    }

    /// No service is added from here on, so that a job can be taken out and put back.
    pub fn fix_services(&mut self) {
        self.services.are_fixed = true;
    }

    fn last_job_end(&self, machine: usize) -> Time {
        let mut bookings = self.machines[machine].bookings.iter();
        let last = bookings.rfind(|booking| (booking.activity as usize) < self.is_placed.len());
        last.map_or(0, |last| last.span.end)
    }

    /// Where the rule's next service may lie.
    fn next_window(&self, rule: usize) -> (Time, Time) {
        let routing = self.shop.routing;
        routing.maintenance[rule].window(self.services.windows[rule], routing.services_from)
    }

    /// Reserves the services that are due if the machine works until `end`. False if there are none.
    fn reserve_windows(&mut self, rule: usize, end: Time) -> bool {
        let data = &self.shop.routing.maintenance[rule];
        let missing = data.due.windows_before(end) - self.services.windows[rule];
        if missing > MOST_SERVICES.saturating_sub(self.services.booked.len()) as Time {
            self.services.overrun = self.services.overrun.saturating_add(missing);
            return false;
        }
        for _ in 0..missing {
            let window = self.next_window(rule);
            let found = match self.serves_early {
                true => self.first_gap(rule, window, &[]),
                false => self.last_gap(rule, window),
            };
            let found = found.or_else(|| {
                (0..self.machines.len()).for_each(|machine| _ = self.pull_forward(machine, NEVER));
                self.last_gap(rule, window)
            });
            match found {
                Some(found) => {
                    self.services.reserved[data.machine].push(self.services.booked.len());
                    self.add_service(rule, window, found);
                }
                None => self.services.overrun = self.services.overrun.saturating_add(data.length),
            }
            self.services.windows[rule] += 1;
        }
        missing > 0
    }

    /// Services the machine as late as possible wherever its pins alone would wear it out.
    fn serve_pins(&mut self, rule: usize) {
        let data = &self.shop.routing.maintenance[rule];
        let ServiceDue::Wear { limit, .. } = data.due else { return };
        let pins = self.machines[data.machine].bookings.clone();
        self.recount(rule, 0..self.services.stretches[rule].len(), 0);
        for Booking { span, activity } in pins {
            let Some(work) = self.wear_of(activity, span) else { continue };
            let stretch = self.stretch(rule, span.end);
            let (since, worked) = &mut self.services.stretches[rule][stretch];
            *worked += work;
            if *worked > limit {
                let window = (self.shop.routing.services_from.max(*since), span.begin);
                if let Some(found) = self.last_gap(rule, window) {
                    self.add_service(rule, window, found);
                    self.recount(rule, stretch..stretch + 2, span.end + 1);
                }
                let stretches = &self.services.stretches[rule];
                let excess = stretches[self.stretch(rule, span.end)].1 - limit;
                self.services.overrun = self.services.overrun.saturating_add(excess.max(0));
            }
        }
    }

    fn wear_of(&self, activity: u32, span: Span) -> Option<Time> {
        let work = self.timetable.durations.get(activity as usize).copied();
        work.filter(|_| span.start >= self.shop.routing.services_from)
    }

    /// The stretch of a job that ends at `end`.
    fn stretch(&self, rule: usize, end: Time) -> usize {
        self.services.stretches[rule].partition_point(|stretch| stretch.0 < end) - 1
    }

    /// Counts the work in some stretches anew, of the jobs that end before `until`.
    fn recount(&mut self, rule: usize, stretches: std::ops::Range<usize>, until: Time) {
        let data = &self.shop.routing.maintenance[rule];
        let ServiceDue::Wear { worked, .. } = data.due else { return };
        for stretch in stretches {
            let all = &self.services.stretches[rule];
            let next = all.get(stretch + 1).map_or(NEVER, |next| next.0 + 1);
            let work = self.work_between(data.machine, all[stretch].0, next.min(until));
            self.services.stretches[rule][stretch].1 = work + if stretch == 0 { worked } else { 0 };
        }
    }

    /// Of the jobs that end after `from` and before `until`.
    fn work_between(&self, machine: usize, from: Time, until: Time) -> Time {
        let bookings = &self.machines[machine].bookings;
        let later = bookings[bookings.partition_point(|booking| booking.span.end <= from)..].iter();
        let within = later.take_while(|booking| booking.span.end < until);
        within.filter_map(|booking| self.wear_of(booking.activity, booking.span)).sum()
    }

    /// Adds the work of a booked job to its stretches, or with a `sign` of -1 takes it off.
    #[inline]
    pub(super) fn add_wear(&mut self, job: usize, sign: Time) {
        let span = self.timetable.spans[job];
        for &rule in &self.shop.wear_rules[self.timetable.machines[job] as usize] {
            let (stretch, work) = (self.stretch(rule, span.end), self.wear_of(job as u32, span));
            self.services.stretches[rule][stretch].1 += sign * work.unwrap_or(0);
        }
    }

    /// The room that the rule leaves in the stretch of a job that runs in `span`, and its limit.
    fn wear_left(&self, rule: usize, span: Span) -> (Time, Time) {
        let ServiceDue::Wear { limit, .. } = self.shop.routing.maintenance[rule].due else {
            return (NEVER, NEVER);
        };
        let worked = self.services.stretches[rule][self.stretch(rule, span.end)].1;
        (if span.start < self.shop.routing.services_from { NEVER } else { limit - worked }, limit)
    }

    /// Where the job that would run in `span`, before the booking at `index`, runs once the services
    /// that it makes due have come first.
    pub(super) fn after_services(&mut self, job: &Request, index: usize, span: Span) -> Span {
        let (shop, mut free) = (self.shop, job.free);
        for &rule in shop.wear_rules[job.machine].iter().filter(|_| span.end < NEVER) {
            let (left, limit) = self.wear_left(rule, span);
            if job.duration > left {
                let next = self.services.stretches[rule].get(self.stretch(rule, span.end) + 1);
                let until = next.map_or(NEVER, |next| next.0 + 1);
                let later = self.work_between(job.machine, job.free, until);
                free = self.fit_service(rule, free, shop.routing.services_from, &[]).end;
                let next = self.machines[job.machine].bookings.get(index);
                if self.services.are_fixed
                    || job.duration + later > limit
                    || next.is_some_and(|next| free > next.span.begin)
                {
                    return NOWHERE;
                }
            }
        }
        if free == job.free { span } else { self.fit(&Request { free, ..*job }) }
    }

    /// Books and moves the services that `slot` calls for, and returns the job's slot among them.
    pub(super) fn with_services(&mut self, job: usize, mut slot: Slot) -> Slot {
        let (shop, machine) = (self.shop, slot.choice.machine as usize);
        for retry in 0..MOST_RETRIES {
            if retry > 0 || self.last_tried != slot.choice.machine {
                slot = self.try_on(job, slot.choice, slot.ready);
            }
            if slot.span.end >= NEVER || shop.rules[machine].is_empty() {
                return slot;
            }
            let mut rules = shop.rules[machine].iter();
            if self.services.are_fixed {
                let due =
                    |rule: usize| shop.routing.maintenance[rule].due.windows_before(slot.span.end);
                let is_served = rules.all(|&rule| due(rule) <= self.services.windows[rule]);
                return Slot { span: if is_served { slot.span } else { NOWHERE }, ..slot };
            }
            let is_changed = rules.any(|&rule| self.reserve_windows(rule, slot.span.end))
                || self.pull_forward(machine, slot.span.begin)
                || self.serve_for_wear(&slot);
            if !is_changed {
                return slot;
            }
        }
        Slot { span: NOWHERE, ..slot }
    }

    /// Moves the reserved services that start before `time` to their first gaps. False if there are none.
    fn pull_forward(&mut self, machine: usize, time: Time) -> bool {
        let Services { reserved, booked, .. } = &mut self.services;
        let mut passed: Vec<_> = reserved[machine]
            .extract_if(.., |&mut index| booked[index].span.start < time)
            .collect();
        passed.sort_by_key(|&index| booked[index].span.start);
        for &index in &passed {
            let Booked { rule, window, span, crew } = self.services.booked[index].clone();
            let timeline = &mut self.machines[machine];
            timeline.remove(timeline.bookings.partition_point(|other| other.span.end < span.end));
            self.resources.cancel(self.is_placed.len() + rule, span, &crew);
            let found = self.first_gap(rule, (window.0, span.end), &[]);
            let found = found.or_else(|| self.first_gap(rule, (span.start, span.end), &crew));
            self.add_service(rule, window, found.expect("its old place is free"));
            self.services.booked.swap_remove(index);
        }
        !passed.is_empty()
    }

    fn serve_for_wear(&mut self, slot: &Slot) -> bool {
        let (shop, machine) = (self.shop, slot.choice.machine as usize);
        let mut rules = shop.wear_rules[machine].iter();
        let Some(&rule) = rules.find(|&&r| slot.choice.duration > self.wear_left(r, slot.span).0)
        else {
            return false;
        };
        let free = self.machines[machine].bookings[..slot.index].last().map_or(0, |b| b.span.end);
        let span = self.fit_service(rule, free, shop.routing.services_from, &[]);
        let stretch = self.stretch(rule, slot.span.end);
        self.add_service(rule, (span.start, span.end), (slot.index, span));
        self.recount(rule, stretch..stretch + 2, NEVER);
        true
    }

    fn fit_service(&mut self, rule: usize, free: Time, ready: Time, kept: &[Use]) -> Span {
        let (activity, data) = (self.is_placed.len() + rule, &self.shop.routing.maintenance[rule]);
        let (machine, duration) = (data.machine, data.length);
        let request = Request { activity, machine, setup: 0, duration, free, ready, least_end: 0 };
        self.resources.fit(&request, kept)
    }

    /// The index among the machine's bookings and the span of the earliest service within `window`.
    fn first_gap(
        &mut self,
        rule: usize,
        window: (Time, Time),
        kept: &[Use],
    ) -> Option<(usize, Span)> {
        let (machine, mut ready) = (self.shop.routing.maintenance[rule].machine, window.0);
        loop {
            let span = self.fit_service(rule, 0, ready, kept);
            if span.end > window.1 {
                return None;
            }
            let bookings = &self.machines[machine].bookings;
            let index = bookings.partition_point(|other| other.span.end <= span.start);
            match bookings.get(index) {
                Some(next) if next.span.begin < span.end => ready = next.span.end,
                _ => return Some((index, span)),
            }
        }
    }

    /// The same for the latest.
    fn last_gap(&mut self, rule: usize, (from, until): (Time, Time)) -> Option<(usize, Span)> {
        let mut fitting = self.first_gap(rule, (from, until), &[])?.1.start;
        let mut too_late = until - self.shop.routing.maintenance[rule].length + 1;
        let mut guess = too_late - 1;
        while fitting + 1 < too_late {
            match self.first_gap(rule, (guess, until), &[]) {
                Some((_, span)) => fitting = span.start,
                None => too_late = guess,
            }
            guess = fitting.midpoint(too_late);
        }
        self.first_gap(rule, (fitting, until), &[])
    }

    /// With the crew of the last `fit`.
    fn add_service(&mut self, rule: usize, window: (Time, Time), (index, span): (usize, Span)) {
        let (activity, data) = (self.is_placed.len() + rule, &self.shop.routing.maintenance[rule]);
        let crew = self.resources.crew.clone();
        self.resources.book(activity, span, &crew);
        self.machines[data.machine].insert(index, Booking { span, activity: activity as u32 });
        self.services.booked.push(Booked { rule, window, span, crew });
        if matches!(data.due, ServiceDue::Wear { .. }) {
            let stretch = self.stretch(rule, span.end);
            self.services.stretches[rule].insert(stretch + 1, (span.start, 0));
        }
    }

    /// Lists the services that are due in the timetable, and returns their overrun.
    pub(super) fn finish_maintenance(&mut self) -> Time {
        let rules = &self.shop.routing.maintenance;
        self.timetable.services.clear();
        for booked in &self.services.booked {
            let (rule, Span { start, end, .. }) = (booked.rule, booked.span);
            let is_due = match rules[rule].due {
                ServiceDue::Window { latest, every: every @ 1.., .. } => {
                    let due =
                        rules[rule].due.windows_before(self.last_job_end(rules[rule].machine));
                    booked.window.1 < latest + due * every
                }
                _ => true,
            };
            if is_due {
                self.timetable.services.push((Service { rule, start, end }, booked.crew.clone()));
            }
        }
        self.services.overrun
    }
}
