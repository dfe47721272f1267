//! Takes jobs off the timelines again.

use super::Timelines;
use crate::model::{Holder, NO_JOB, Time, Use};
use crate::state::routed::{Choice, NOBODY};

/// A job that was taken out, with where it ran and who worked on it.
pub struct Removed {
    job: usize,
    choice: Choice,
    start: Time,
    /// Among its machine's bookings. The start alone does not tell that for jobs of no length.
    index: usize,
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
            let start = timetable.spans[job].start;
            timetable.least_ends[job] = 0;
            Some(Removed { job, choice, start, index: self.remove(job)?, crew })
        });
        removed.collect()
    }

    /// The rest must be as it was when they were taken out. False if a changeover has taken the people
    /// of one since; the timelines are of no use then.
    #[must_use]
    pub fn put_back(&mut self, removed: Vec<Removed>) -> bool {
        for Removed { job, choice, start, index, crew } in removed.into_iter().rev() {
            let (machine, places) = (choice.machine as usize, self.shop.needs.crew(job));
            self.timetable.crews[places.clone()].copy_from_slice(&crew);
            if !self.book_at(job, choice, index, 0, 0, start) {
                return false;
            }
            let of_setup = crew.iter().filter(|hire| matches!(hire.holder, Holder::Setup(_)));
            let free = self.timetable.crews[places].iter_mut().filter(|place| place.units == 0);
            free.zip(of_setup).for_each(|(place, hire)| *place = *hire);
            self.add_wear(job, 1);
            self.redo_changeover(machine, index + 1);
            self.redo_changeover(machine, index);
            self.is_placed[job] = true;
        }
        true
    }

    /// Returns its index on its machine; `None` if it held no place that it could give up.
    fn remove(&mut self, job: usize) -> Option<usize> {
        self.is_placed[job] = false;
        let is_movable = self.shop.instance.pinned_machine(job).is_none();
        let index = self.index_of(job).filter(|_| is_movable)?;
        self.add_wear(job, -1);
        self.unbook(job, index);
        self.timetable.turns[job] = NO_JOB;
        self.timetable.crews[self.shop.needs.crew(job)].fill(NOBODY);
        self.redo_changeover(self.timetable.machines[job] as usize, index);
        Some(index)
    }
}
