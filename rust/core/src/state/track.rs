//! Σ wU: the jobs that are on time on one machine, each with its earliest end and latest start.
//!
//! Both are monotone under any calendar, so whether a job fits is a test in constant time.

use std::ops::Range;

use crate::model::{Instance, NEVER, Plan, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry {
    job: u32,
    resumable: bool,
    duration: Time,
    release: Time,
    due: Time,
    earliest_end: Time,
    latest_start: Time,
}

impl Entry {
    /// Not timed yet.
    #[inline]
    fn new(instance: &Instance, machine: usize, job: u32) -> Self {
        let data = &instance.jobs[job as usize];
        Self {
            job,
            resumable: data.resumable,
            duration: instance.duration(job as usize, machine),
            release: data.release,
            due: data.due,
            earliest_end: -1,
            latest_start: -1,
        }
    }

    fn boundary(time: Time) -> Self {
        Self {
            job: u32::MAX,
            resumable: false,
            duration: 0,
            release: time,
            due: time,
            earliest_end: time,
            latest_start: time,
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Track {
    pub machine: usize,
    always_up: bool,
    /// The jobs, between two boundaries.
    entries: Vec<Entry>,
}

impl Clone for Track {
    fn clone(&self) -> Self {
        Self { entries: self.entries.clone(), ..*self }
    }

    /// Keeps the allocation, so that undoing a move allocates nothing.
    fn clone_from(&mut self, source: &Self) {
        (self.machine, self.always_up) = (source.machine, source.always_up);
        self.entries.clone_from(&source.entries);
    }
}

impl Track {
    /// `jobs` must all be on time in this order.
    pub fn new(instance: &Instance, machine: usize, jobs: &[u32]) -> Self {
        Self::between(instance, machine, 0..NEVER - 1, jobs)
    }

    /// One for each machine. The jobs must all be on time in these orders.
    pub fn all(instance: &Instance, sequences: &[Vec<u32>]) -> Vec<Self> {
        sequences
            .iter()
            .enumerate()
            .map(|(machine, jobs)| Self::new(instance, machine, jobs))
            .collect()
    }

    /// The reverse of `all`.
    pub fn plan_of(tracks: &[Self]) -> Plan {
        Plan::new(tracks.iter().map(|track| track.jobs(0..track.len()).collect()).collect())
    }

    /// A track that may only use the time in `span`.
    pub fn between(instance: &Instance, machine: usize, span: Range<Time>, jobs: &[u32]) -> Self {
        let entries = vec![Entry::boundary(span.start), Entry::boundary(span.end)];
        let mut track =
            Self { machine, always_up: instance.calendar(machine).always_up(), entries };
        track.replace(instance, 0..0, jobs);
        track
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len() - 2
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn job(&self, position: usize) -> u32 {
        self.entries[position + 1].job
    }

    pub fn jobs(&self, positions: Range<usize>) -> impl Iterator<Item = u32> + Clone + '_ {
        self.entries[positions.start + 1..positions.end + 1].iter().map(|entry| entry.job)
    }

    /// When the machine is free at the earliest, after the jobs before `position`.
    #[inline]
    pub fn free_at(&self, position: usize) -> Time {
        self.entries[position].earliest_end
    }

    /// When the machine is needed at the latest, for the jobs from `position` on.
    #[inline]
    pub fn needed_at(&self, position: usize) -> Time {
        self.entries[position + 1].latest_start
    }

    /// How many jobs can have ended by `time`.
    #[inline]
    pub fn ended_by(&self, time: Time) -> usize {
        self.entries[1..self.entries.len() - 1].partition_point(|entry| entry.earliest_end <= time)
    }

    /// The first position whose jobs can wait until `time`; past the end if not even the boundary can.
    #[inline]
    pub fn first_to_wait(&self, time: Time) -> usize {
        self.entries[1..].partition_point(|entry| entry.latest_start < time)
    }

    #[inline(always)]
    pub fn earliest_end(
        &self,
        instance: &Instance,
        from: Time,
        duration: Time,
        resumable: bool,
    ) -> Time {
        if self.always_up {
            from + duration
        } else {
            instance.calendar(self.machine).earliest_run(from, duration, resumable).1
        }
    }

    /// When `job` would end in place of the jobs at `replaced`, if all would then be on time.
    #[inline(always)]
    pub fn fit(&self, instance: &Instance, job: usize, replaced: Range<usize>) -> Option<Time> {
        self.fit_by(instance, job, instance.jobs[job].due, replaced)
    }

    /// The same if `job` were due at `due`.
    #[inline(always)]
    pub fn fit_by(
        &self,
        instance: &Instance,
        job: usize,
        due: Time,
        replaced: Range<usize>,
    ) -> Option<Time> {
        let data = &instance.jobs[job];
        let from = self.free_at(replaced.start).max(data.release);
        let end =
            self.earliest_end(instance, from, instance.duration(job, self.machine), data.resumable);
        (end <= due.min(self.needed_at(replaced.end))).then_some(end)
    }

    /// Puts `jobs` in place of those at `replaced`. All must be on time afterwards.
    pub fn replace(&mut self, instance: &Instance, replaced: Range<usize>, jobs: &[u32]) {
        let machine = self.machine;
        let entry = |&job: &u32| Entry::new(instance, machine, job);
        match (replaced.len(), jobs) {
            (0, [job]) => self.entries.insert(replaced.start + 1, entry(job)),
            (_, []) => drop(self.entries.drain(replaced.start + 1..replaced.end + 1)),
            _ => drop(
                self.entries.splice(replaced.start + 1..replaced.end + 1, jobs.iter().map(entry)),
            ),
        }
        self.retime(instance, replaced.start..replaced.start + jobs.len());
    }

    /// Puts `job` where `fit_by` has found that it fits.
    pub fn put_by(&mut self, instance: &Instance, job: u32, due: Time, replaced: Range<usize>) {
        let entry = Entry { due, ..Entry::new(instance, self.machine, job) };
        self.entries.splice(replaced.start + 1..replaced.end + 1, [entry]);
        self.retime(instance, replaced.start..replaced.start + 1);
    }

    /// Swaps the jobs from `own` on with the other track's from `theirs` on, far boundaries included.
    /// The machines must be of one kind.
    pub fn swap_tails(&mut self, instance: &Instance, own: usize, other: &mut Self, theirs: usize) {
        let (own_end, their_end) = (self.entries.len(), other.entries.len());
        self.entries.extend_from_slice(&other.entries[theirs + 1..]);
        other.entries.extend_from_slice(&self.entries[own + 1..own_end]);
        self.entries.drain(own + 1..own_end);
        other.entries.drain(theirs + 1..their_end);
        self.retime(instance, own..own);
        other.retime(instance, theirs..theirs);
    }

    /// Times the jobs at `changed`, and their neighbours until nothing moves.
    #[inline]
    fn retime(&mut self, instance: &Instance, changed: Range<usize>) {
        let calendar = instance.calendar(self.machine);
        let mut free = self.entries[changed.start].earliest_end;
        for k in changed.start + 1..self.entries.len() - 1 {
            free = self.earliest_end(
                instance,
                free.max(self.entries[k].release),
                self.entries[k].duration,
                self.entries[k].resumable,
            );
            if std::mem::replace(&mut self.entries[k].earliest_end, free) == free {
                break;
            }
        }
        let mut needed = self.entries[changed.end + 1].latest_start;
        for entry in self.entries[1..=changed.end].iter_mut().rev() {
            let end = needed.min(entry.due);
            needed = if self.always_up {
                end - entry.duration
            } else {
                calendar.latest_run(end, entry.duration, entry.resumable, entry.release)
            };
            if std::mem::replace(&mut entry.latest_start, needed) == needed {
                break;
            }
        }
        debug_assert!(self.is_consistent(instance));
    }

    fn is_consistent(&self, instance: &Instance) -> bool {
        let calendar = instance.calendar(self.machine);
        self.entries.windows(3).all(|three| {
            let (entry, latest_end) = (three[1], three[1].due.min(three[2].latest_start));
            entry.earliest_end
                == calendar
                    .earliest_run(
                        three[0].earliest_end.max(entry.release),
                        entry.duration,
                        entry.resumable,
                    )
                    .1
                && entry.latest_start
                    == calendar.latest_run(
                        latest_end,
                        entry.duration,
                        entry.resumable,
                        entry.release,
                    )
                && entry.earliest_end <= latest_end
        })
    }
}
