//! Changeovers on the timelines: a job in a gap also changes that of the job after it.

use super::Timelines;
use crate::model::{Holder, Time};
use crate::state::routed::NOBODY;

impl Timelines<'_> {
    /// The changeover of `job` if it came before the booking at `index`.
    #[inline]
    pub(super) fn changeover(&self, job: usize, machine: usize, index: usize) -> Time {
        let (shop, instance) = (self.shop, self.shop.instance);
        if !instance.features.setups {
            return 0;
        }
        let earlier = self.machines[machine].bookings[..index].iter().rev();
        let last = earlier.flat_map(|booking| instance.jobs.get(booking.activity as usize)).next();
        let last = last.filter(|_| !shop.routing.is_unlimited[machine]);
        shop.changeover(machine, last.map_or(instance.starting_family(machine), |j| j.family), job)
    }

    /// The index of the first job from the booking at `index` on.
    fn next_job(&self, machine: usize, index: usize) -> Option<usize> {
        let mut later = self.machines[machine].bookings[index..].iter();
        Some(index + later.position(|next| (next.activity as usize) < self.is_placed.len())?)
    }

    /// How much longer the next job's changeover gets if `job` runs until `end` before the booking at
    /// `index`; `None` unless all later bookings can stay where they are.
    #[inline]
    pub(super) fn room_for_next(
        &self,
        job: usize,
        machine: usize,
        index: usize,
        end: Time,
    ) -> Option<Time> {
        let (shop, bookings) = (self.shop, &self.machines[machine].bookings);
        let is_clear = end <= bookings[index].span.begin;
        let next = self.next_job(machine, index).filter(|_| shop.instance.features.setups);
        let Some(at) = next.filter(|_| end <= bookings[index].span.start) else {
            return is_clear.then_some(0);
        };
        let (next, start) = (bookings[at].activity as usize, bookings[at].span.start);
        let setup = shop.changeover(machine, shop.instance.jobs[job].family, next);
        let longer = setup - self.timetable.setups[next];
        if longer == 0 {
            return is_clear.then_some(0);
        }
        let pauses = shop.routing.pauses_setups[machine];
        let free = if at == index { end } else { bookings[at - 1].span.end };
        let begin = shop.instance.calendar(machine).latest_run(start, setup, pauses, free);
        // Only for a pin is it worth the risk that its setter has no time.
        let is_pinned = shop.instance.pinned_machine(next).is_some();
        let is_staffed = shop.routing.setup_needs[next].is_empty() || setup == 0 || is_pinned;
        let calendar = shop.instance.calendar(machine);
        let left = || calendar.uptime_until(start) - calendar.uptime_until(end);
        let has_room = begin >= 0 && (pauses || begin == start - setup);
        (is_staffed && (has_room || (is_pinned && left() >= self.pin_reserve))).then_some(longer)
    }

    /// Gives the first job from `index` on the changeover that it needs now. If that does not fit
    /// before its start, it is left without one.
    #[inline]
    pub(super) fn redo_changeover(&mut self, machine: usize, index: usize) {
        let next = self.next_job(machine, index).filter(|_| self.shop.instance.features.setups);
        let Some(index) = next else { return };
        let bookings = &self.machines[machine].bookings;
        let (job, old) = (bookings[index].activity as usize, bookings[index].span);
        let setup = self.changeover(job, machine, index);
        if setup == self.timetable.setups[job] {
            return;
        }
        let last = bookings[..index].last().filter(|_| !self.shop.routing.is_unlimited[machine]);
        let (free, passed) = (last.map_or(0, |last| last.span.end), self.machines[machine].passed);
        self.unbook(job, index);
        let choice = self.shop.choice(job, machine as u32);
        let is_booked = self.book_at(job, choice, index, free, setup, old.start) || {
            let crew = self.timetable.crews[self.shop.needs.crew(job)].iter_mut();
            crew.filter(|hire| matches!(hire.holder, Holder::Setup(_))).for_each(|h| *h = NOBODY);
            [setup, 0].into_iter().any(|s| self.book_at(job, choice, index, free, s, old.start))
        };
        debug_assert!(is_booked && self.timetable.spans[job].end == old.end);
        self.machines[machine].passed = passed;
    }
}
