//! Judges the schedule on the timelines.

use super::{Ready, Timelines};
use crate::model::{Cost, Measures, NO_JOB, Row, Span, Term, Time};
use crate::state::routed::{Score, Timetable};

/// Estimated nanoseconds.
const WORK_PER_JOB: usize = 8;

impl Timelines<'_> {
    /// Completes the schedule, once every job is placed.
    pub fn finish(&mut self) -> &Timetable {
        let (shop, instance) = (self.shop, self.shop.instance);
        self.resources.work += WORK_PER_JOB * shop.job_count();
        let mut overrun = self.finish_maintenance();
        let mut measures = Measures::default();
        self.timetable.overruns.fill(0);
        (0..self.machines.len()).for_each(|machine| self.measure(machine, &mut measures));
        let is_plain = instance.is_plain();
        for (job, data) in instance.jobs.iter().enumerate() {
            let mut own = self.timetable.overruns[job];
            if self.timetable.is_misfit(job) && instance.is_optional(job) {
                measures.include(Term::WeightedLate, data.weight);
            } else if self.timetable.is_misfit(job) {
                let Span { start, end, .. } = self.timetable.spans[job];
                measures.add(data, &Row { job, machine: 0, setup: 0, start, end });
                own += shop.shortest(job) + 1;
            } else if !is_plain || instance.pinned_machine(job).is_some() {
                own = own.saturating_add(self.measure_links(job, &mut measures));
            }
            self.timetable.overruns[job] = own;
            overrun = overrun.saturating_add(own);
        }
        let excesses =
            instance.caps.iter().map(|cap| (cap.goal.value(&measures) - cap.most).max(0));
        let over_caps = excesses.fold(0, Cost::saturating_add);
        self.timetable.score = Score { overrun, over_caps, cost: instance.goal.value(&measures) };
        self.timetable.measures = measures;
        debug_assert!(
            !self.timetable.score.is_valid()
                || self.timetable.plan(shop).cost(instance) == self.timetable.cost(),
            "the verifier disagrees"
        );
        &self.timetable
    }

    fn measure(&mut self, machine: usize, measures: &mut Measures) {
        let (shop, instance, timetable) = (self.shop, self.shop.instance, &mut self.timetable);
        let (bookings, is_unlimited) =
            (&mut self.machines[machine].bookings, shop.routing.is_unlimited[machine]);
        if is_unlimited {
            bookings.sort_by_key(|booking| (booking.span.start, booking.span.end));
        }
        let (mut family, mut last_kept) = (instance.starting_family(machine), NO_JOB);
        let jobs = bookings.iter().filter(|booking| (booking.activity as usize) < shop.job_count());
        for (booking, turn) in jobs.zip(0..) {
            let (job, Span { start, end, .. }) = (booking.activity as usize, booking.span);
            let (data, setup) = (&instance.jobs[job], timetable.setups[job]);
            timetable.turns[job] = turn;
            timetable.overruns[job] = (end - data.deadline).max(0);
            if instance.features.setups {
                timetable.overruns[job] += (shop.changeover(machine, family, job) - setup).abs();
                family = if is_unlimited { family } else { data.family };
            }
            measures.add(data, &Row { job, machine, setup, start, end });
            let is_changed = instance.earlier.is_changed(job, machine, &mut last_kept);
            measures[Term::ChangedJobs] += Cost::from(is_changed);
        }
    }

    /// Adds the terms that are not regular, and returns the time by which the job breaks its links.
    fn measure_links(&self, job: usize, measures: &mut Measures) -> Time {
        let (spans, ready) = (&self.timetable.spans, self.after_links(job, Ready::default()));
        let Span { start, end, .. } = spans[job];
        measures.include(Term::WeightedEarliness, self.shop.instance.jobs[job].earliness(end));
        let mut overrun = (ready.start - start).max(ready.end - end).max(0);
        for link in &self.shop.routing.before[job] {
            let gap = start - spans[link.job as usize].end;
            measures.include(Term::TotalWait, (gap - link.lag).max(0));
            overrun = overrun.max(gap - link.max_lag);
        }
        overrun
    }
}
