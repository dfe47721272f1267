//! Takes jobs off the timelines again.

use super::Timelines;
use crate::model::{Holder, NO_JOB, Time, Use};
use crate::state::routed::{Choice, NOBODY};

/// A job that was taken out, with where it ran and who worked on it.
pub struct Removed {
    job: usize,
    choice: Choice,
    start: Time,
    crew: Vec<Use>,
}

impl Timelines<'_> {
    /// Takes back the job that was placed last. Services that it brought on stay.
    pub fn take_back(&mut self) {
        let job = self.timetable.order.pop().expect("a job is placed");
        self.remove(job as usize);
    }

    /// Takes out `jobs`, which are in the routing's order. The timetable's order is of no use after that.
    pub fn take_out(&mut self, jobs: &[u32]) -> Vec<Removed> {
        let placed = jobs.iter().rev().map(|&job| job as usize);
        let removed = placed.filter_map(|job| {
            let timetable = &mut self.timetable;
            let choice = self.shop.choice(job, timetable.machines[job]);
            let crew = timetable.crew(self.shop, job).to_vec();
            let removed = Removed { job, choice, start: timetable.spans[job].start, crew };
            timetable.least_ends[job] = 0;
            self.remove(job).then_some(removed)
        });
        removed.collect()
    }

    /// The rest must be as it was when they were taken out.
    pub fn put_back(&mut self, removed: Vec<Removed>) {
        for Removed { job, choice, start, crew } in removed.into_iter().rev() {
            let (machine, places) = (choice.machine as usize, self.shop.needs.crew(job));
            self.timetable.crews[places.clone()].copy_from_slice(&crew);
            let bookings = &self.machines[machine].bookings;
            let index = match self.shop.routing.is_unlimited[machine] {
                true => bookings.len(),
                false => bookings.partition_point(|other| other.span.end <= start),
            };
            if self.book_at(job, choice, index, 0, 0, start) {
                let of_setup = crew.iter().filter(|hire| matches!(hire.holder, Holder::Setup(_)));
                let free = self.timetable.crews[places].iter_mut().filter(|place| place.units == 0);
                free.zip(of_setup).for_each(|(place, hire)| *place = *hire);
                self.add_wear(job, 1);
                self.redo_changeover(machine, index + 1);
                self.redo_changeover(machine, index);
            }
            self.is_placed[job] = true;
        }
    }

    /// False if it held no place that it could give up.
    fn remove(&mut self, job: usize) -> bool {
        self.is_placed[job] = false;
        let is_movable = self.shop.instance.pinned_machine(job).is_none();
        let Some(index) = self.index_of(job).filter(|_| is_movable) else { return false };
        self.add_wear(job, -1);
        self.unbook(job, index);
        self.timetable.turns[job] = NO_JOB;
        self.timetable.crews[self.shop.needs.crew(job)].fill(NOBODY);
        self.redo_changeover(self.timetable.machines[job] as usize, index);
        true
    }
}
