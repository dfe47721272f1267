//! One machine's jobs in a given order, with exact costs and hard constraints.
//!
//! Prefix sums time a whole run of them at once, with one binary search for each stop that it meets.
//! A job whose cost is not linear in a delay, for its release, due date or deadline, is timed alone.

use std::mem::take;
use std::ops::Range;

use crate::model::{Calendar, Cost, Features, Instance, NEVER, Objective, Time};
use crate::search::published::mix;

/// A machine after some jobs. It is `free` at `NEVER` once one of them found no place.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub free: Time,
    up_until: Time,
    /// Of those jobs; 0 under makespan.
    pub cost: Cost,
    family: u32,
}

impl Cursor {
    pub const STUCK: Self = Self { free: NEVER, up_until: -1, cost: 0, family: 0 };

    #[inline(always)]
    fn then(self, calendar: &Calendar, duration: Time, weight: Cost) -> Self {
        let (mut free, mut up_until) = (self.free + duration, self.up_until);
        if free > up_until || free >= NEVER {
            let window = calendar.window_for(self.free, duration);
            (free, up_until) = (window.start + duration, window.end);
            if free >= NEVER {
                return Self::STUCK;
            }
        }
        Self { free, up_until, cost: self.cost + weight * free, ..self }
    }
}

#[derive(Clone)]
pub struct Chain<'a> {
    instance: &'a Instance,
    calendar: &'a Calendar,
    machine: usize,
    jobs: Vec<u32>,
    /// Σ wC or makespan, and only stops to mind, as in the papers.
    pub is_plain: bool,
    /// Whether the sums also hold for jobs that run earlier than now.
    is_linear_when_earlier: bool,
    /// The positions of the jobs that a delay does not simply shift, at a constant rate.
    kinks: Vec<usize>,
    /// The list as a ring of random numbers: the machine's, then each job's, then the machine's again.
    nodes: Vec<u64>,
    /// For each number of leading jobs: their duration with changeovers,
    work: Vec<Time>,
    /// their cost per unit of delay and what they would cost without stops,
    sums: Vec<(Cost, Cost)>,
    /// and the machine after them.
    after: Vec<Cursor>,
}

impl<'a> Chain<'a> {
    /// It must not be priced unless all `jobs` find a place.
    pub fn new(instance: &'a Instance, machine: usize, jobs: &[u32]) -> Self {
        let Features { releases, deadlines, resumable, setups } = instance.features;
        let is_linear = !releases
            && matches!(instance.objective, Objective::WeightedCompletion | Objective::Makespan);
        let family = instance.starting_family(machine);
        let mut chain = Self {
            instance,
            calendar: instance.calendar(machine),
            machine,
            jobs: Vec::new(),
            is_plain: is_linear && !(deadlines || resumable || setups),
            is_linear_when_earlier: is_linear,
            kinks: Vec::new(),
            nodes: vec![mix(1, machine as u64); 2],
            work: vec![0],
            sums: vec![(0, 0)],
            after: vec![Cursor { free: 0, up_until: -1, cost: 0, family }],
        };
        chain.splice(0..0, jobs);
        chain
    }

    #[inline]
    pub fn jobs(&self) -> &[u32] {
        &self.jobs
    }

    #[inline]
    pub fn nodes(&self) -> &[u64] {
        &self.nodes
    }

    /// The machine after its first `count` jobs.
    #[inline]
    pub fn after(&self, count: usize) -> Cursor {
        self.after[count]
    }

    #[inline]
    pub fn end(&self) -> Cursor {
        self.after[self.jobs.len()]
    }

    #[inline(always)]
    fn measures(&self, job: u32) -> (Time, Cost) {
        let weighted = self.instance.objective != Objective::Makespan;
        let weight = if weighted { self.instance.jobs[job as usize].weight } else { 0 };
        (self.instance.duration(job as usize, self.machine), weight)
    }

    /// Continues with a job from any machine. `PLAIN` is a quicker way where `is_plain` holds.
    #[inline(always)]
    pub fn then_job<const PLAIN: bool>(&self, cursor: Cursor, job: u32) -> Cursor {
        let (duration, weight) = self.measures(job);
        if PLAIN {
            return cursor.then(self.calendar, duration, weight);
        }
        let (instance, data) = (self.instance, &self.instance.jobs[job as usize]);
        let setup = instance.setup(self.machine, cursor.family, data.family);
        let mut free = (cursor.free + setup).max(data.release) + duration;
        let mut up_until = cursor.up_until;
        if free > up_until {
            free = instance.place(job as usize, self.machine, cursor.free, cursor.family).end;
            up_until = self.calendar.window_for(free, 0).end;
        }
        if free >= NEVER || free > data.deadline {
            return Cursor::STUCK;
        }
        let cost = if weight == 0 { 0 } else { instance.objective.cost(data, free) };
        Cursor { free, up_until, cost: cursor.cost + cost, family: data.family }
    }

    /// Continues with this machine's own jobs at `run`. Where the jobs from some position on are only
    /// shifted, `shortcut` may know the answer.
    #[inline(always)]
    pub fn then_run<const PLAIN: bool>(
        &self,
        mut cursor: Cursor,
        run: Range<usize>,
        mut shortcut: impl FnMut(usize, Cursor) -> Option<Cursor>,
    ) -> Cursor {
        let Range { start: mut first, end: last } = run;
        let mut kink = if PLAIN { 0 } else { self.kinks.partition_point(|&at| at < first) };
        while first < last && cursor.free < NEVER {
            let before = self.after[first];
            let is_shifted = PLAIN || cursor.family == before.family;
            if is_shifted && cursor.free == before.free {
                let cost = cursor.cost + (self.after[last].cost - before.cost);
                return Cursor { cost, ..self.after[last] };
            }
            if is_shifted && let Some(answer) = shortcut(first, cursor) {
                return answer;
            }
            let mut end = last;
            if !PLAIN {
                let is_delayed = is_shifted && cursor.free > before.free;
                kink += usize::from(self.kinks.get(kink).is_some_and(|&at| at < first));
                let is_linear = is_delayed || (is_shifted && self.is_linear_when_earlier);
                let next_kink = self.kinks.get(kink).map_or(last, |&at| at.min(last));
                end = if is_linear { next_kink } else { first };
            }
            let (mut split, shift) = (first, cursor.free - self.work[first]);
            if PLAIN || first < end {
                let limit = cursor.up_until - shift;
                split = if self.work[end] <= limit {
                    end
                } else {
                    first + self.work[first + 1..end].partition_point(|&work| work <= limit)
                };
                let (from, to) = (self.sums[first], self.sums[split]);
                cursor.cost += (to.1 - from.1) + shift * (to.0 - from.0);
                (cursor.free, cursor.family) = (shift + self.work[split], self.after[split].family);
            }
            if split < last && PLAIN {
                let weight = self.sums[split + 1].0 - self.sums[split].0;
                cursor =
                    cursor.then(self.calendar, self.work[split + 1] - self.work[split], weight);
            } else if split < last {
                cursor = self.then_job::<false>(cursor, self.jobs[split]);
            }
            first = split + 1;
        }
        cursor
    }

    /// The machine's end with `job` in place of those at `replaced`. It gives up once it is sure that
    /// the cost rises by more than `most`, with a floor as the cost. `shortcut` is as in `then_run`.
    #[inline]
    pub fn with_job(
        &self,
        job: u32,
        replaced: Range<usize>,
        most: Cost,
        mut shortcut: impl FnMut(usize, Cursor) -> Option<Cursor>,
    ) -> Cursor {
        let (before, rest) = (self.after[replaced.start], replaced.end..self.jobs.len());
        let shortcut = |position: usize, cursor: Cursor| {
            let now = self.after[position];
            let is_hopeless = cursor.free > now.free && cursor.cost - now.cost > most;
            let cost = self.end().cost + (cursor.cost - now.cost);
            if is_hopeless {
                Some(Cursor { cost, ..Cursor::STUCK })
            } else {
                shortcut(position, cursor)
            }
        };
        if self.is_plain {
            self.then_run::<true>(self.then_job::<true>(before, job), rest, shortcut)
        } else {
            self.then_run::<false>(self.then_job::<false>(before, job), rest, shortcut)
        }
    }

    pub fn splice(&mut self, replaced: Range<usize>, jobs: &[u32]) {
        let kept = replaced.start;
        self.nodes.splice(kept + 1..replaced.end + 1, jobs.iter().map(|&job| node(job)));
        self.jobs.splice(replaced, jobs.iter().copied());
        self.work.resize(self.jobs.len() + 1, 0);
        self.sums.resize(self.jobs.len() + 1, (0, 0));
        self.after.resize(self.jobs.len() + 1, Cursor::STUCK);
        self.kinks.truncate(self.kinks.partition_point(|&at| at < kept));
        if self.is_plain { self.retime::<true>(kept) } else { self.retime::<false>(kept) }
    }

    fn retime<const PLAIN: bool>(&mut self, kept: usize) {
        let (mut work, mut sums, mut cursor) = (self.work[kept], self.sums[kept], self.after[kept]);
        let objective = self.instance.objective;
        let minds_dues =
            matches!(objective, Objective::WeightedLate | Objective::WeightedTardiness);
        // Taken out, so that writing to them does not make the loop read `self` again.
        let (mut all_work, mut all_sums) = (take(&mut self.work), take(&mut self.sums));
        let mut after = take(&mut self.after);
        let totals = all_work[kept + 1..].iter_mut().zip(&mut all_sums[kept + 1..]);
        let entries = totals.zip(&mut after[kept + 1..]);
        for (position, ((work_here, sums_here), after_here)) in (kept..self.jobs.len()).zip(entries)
        {
            let (job, before) = (self.jobs[position], cursor);
            let (duration, mut rate) = self.measures(job);
            if PLAIN {
                cursor = before.then(self.calendar, duration, rate);
            } else {
                cursor = self.then_job::<false>(before, job);
                let data = &self.instance.jobs[job as usize];
                let setup = self.instance.setup(self.machine, before.family, data.family);
                let is_on_time = minds_dues && cursor.free <= data.due;
                let limit = data.deadline.min(if is_on_time { data.due } else { NEVER });
                if limit < NEVER || before.free + setup < data.release {
                    self.kinks.push(position);
                }
                rate *= Cost::from(!is_on_time && objective != Objective::WeightedLate);
                work += setup;
            }
            if PLAIN && cursor.free < NEVER {
                work += duration;
                sums = (sums.0 + rate, sums.1 + rate * work);
            } else if cursor.free < NEVER {
                work += duration;
                let without_waits = cursor.cost - before.cost - rate * (cursor.free - work);
                sums = (sums.0 + rate, sums.1 + without_waits);
            }
            (*work_here, *sums_here, *after_here) = (work, sums, cursor);
        }
        (self.work, self.sums, self.after) = (all_work, all_sums, after);
    }
}

/// A job's random number.
pub fn node(job: u32) -> u64 {
    mix(0, job.into())
}
