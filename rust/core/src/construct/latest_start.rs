//! A plan for Σ wU on identical machines, from the jobs that the fluid relaxation keeps on time.
//!
//! A machine that comes free takes the job whose latest start is nearest, or the one that best
//! fills the time before a stop. A job that has waited too long evicts a recent one of less weight
//! for its duration, as in the rule of Moore and Hodgson (1968). With many machines this comes
//! close to the relaxation.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::late_tail::with_late_jobs_last;
use super::tuning::{LOOKED_AT, MOST_LOOKED_AT};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Plan, Time, ratio_key};

/// Released jobs, by latest start.
type Queue = BTreeSet<(Time, u32)>;

/// Offers the plan, unless the slice ends first. Jobs whose price is below their weight go first.
/// Not for instances with changeovers, deadlines or pins.
pub fn dispatch_by_latest_start(worker: &mut Worker, prices: &[f64]) {
    let instance = worker.instance;
    let mut arrivals = arrivals(instance);
    let mut shop = PartialPlan::new(instance);
    let (mut kept, mut spare) = (Queue::new(), Queue::new());
    while let Some(machine) = shop.next_free() {
        if !worker.spend(150 + std::mem::take(&mut shop.effort)) {
            return;
        }
        while let Some((_, latest, job)) = arrivals.pop_if(|next| next.0 <= shop.now) {
            let weight = instance.jobs[job as usize].weight as f64;
            let is_kept = prices[job as usize] < weight * (1.0 - 4.0 * f64::EPSILON);
            if is_kept { &mut kept } else { &mut spare }.insert((latest, job));
        }
        while pop_overdue(&mut spare, shop.now).is_some() {}
        if let Some(job) = pop_overdue(&mut kept, shop.now) {
            shop.evict_for(job);
        } else if kept.is_empty() && spare.is_empty() {
            let Some(&(release, ..)) = arrivals.last() else { break };
            shop.now = release;
        } else if !shop.serve(machine, &mut kept) && !shop.serve(machine, &mut spare) {
            let window = instance.calendar(machine).window_for(shop.now, 1);
            let latest = kept.iter().take(1).chain(spare.first()).map(|entry| entry.0 + 1).min();
            let wait = if window.start > shop.now { Some(window.start) } else { latest };
            shop.ask_again(machine, wait.unwrap_or(NEVER).min(window.end));
        }
    }
    let jobs = |line: Vec<(u32, Time)>| line.into_iter().map(|(job, _)| job).collect();
    let plan = Plan::new(shop.lines.into_iter().map(jobs).collect());
    worker.offer(with_late_jobs_last(instance, plan));
}

/// Each job that might be on time, with its release and latest start. The next one is last.
fn arrivals(instance: &Instance) -> Vec<(Time, Time, u32)> {
    let has_one_calendar = instance.machine_kinds().len() == 1;
    let arrival = |job: usize| {
        let (data, duration) = (&instance.jobs[job], instance.shortest_duration(job));
        if data.due >= NEVER || duration >= NEVER || data.weight == 0 {
            return None;
        }
        let latest = if has_one_calendar && !data.resumable {
            instance.calendar(0).latest_start(data.due, duration, data.release)
        } else {
            data.due - duration
        };
        (latest >= data.release).then_some((data.release, latest, job as u32))
    };
    let mut arrivals: Vec<_> = (0..instance.job_count()).filter_map(arrival).collect();
    arrivals.sort_unstable_by(|a, b| b.cmp(a));
    arrivals
}

fn pop_overdue(queue: &mut Queue, now: Time) -> Option<u32> {
    queue.first().filter(|first| first.0 < now)?;
    queue.pop_first().map(|first| first.1)
}

struct PartialPlan<'a> {
    instance: &'a Instance,
    /// Each machine's jobs, with their ends.
    lines: Vec<Vec<(u32, Time)>>,
    /// When each machine next looks for work. Entries of the heap that differ from it are stale.
    asks_at: Vec<Time>,
    asking: BinaryHeap<Reverse<(Time, usize)>>,
    /// The jobs that run, with their machines, in the order in which they were started.
    started: Vec<(u32, usize)>,
    looked_at: usize,
    now: Time,
    effort: usize,
}

impl<'a> PartialPlan<'a> {
    fn new(instance: &'a Instance) -> Self {
        let machines = instance.machine_count();
        Self {
            instance,
            lines: vec![Vec::new(); machines],
            asks_at: vec![0; machines],
            asking: (0..machines).map(|machine| Reverse((0, machine))).collect(),
            started: Vec::new(),
            looked_at: (LOOKED_AT * machines).min(MOST_LOOKED_AT),
            now: 0,
            effort: 0,
        }
    }

    /// Moves the clock on to it.
    fn next_free(&mut self) -> Option<usize> {
        loop {
            let &Reverse((time, machine)) = self.asking.peek().filter(|next| next.0.0 < NEVER)?;
            if time == self.asks_at[machine] {
                self.now = self.now.max(time);
                return Some(machine);
            }
            self.asking.pop();
        }
    }

    fn ask_again(&mut self, machine: usize, time: Time) {
        self.asks_at[machine] = time;
        self.asking.push(Reverse((time, machine)));
    }

    fn end_of(&self, job: u32, machine: usize, free: Time) -> Time {
        self.instance.place(job as usize, machine, free, self.instance.no_family()).end
    }

    fn free_before(&self, machine: usize, position: usize) -> Time {
        position.checked_sub(1).map_or(0, |before| self.lines[machine][before].1)
    }

    fn append(&mut self, job: u32, machine: usize) {
        let end = self.end_of(job, machine, self.free_before(machine, self.lines[machine].len()));
        self.lines[machine].push((job, end));
        self.ask_again(machine, end);
    }

    /// Starts the most urgent job of `queue`, or else the longest that fits before the next stop.
    fn serve(&mut self, machine: usize, queue: &mut Queue) -> bool {
        let window = self.instance.calendar(machine).window_for(self.now, 1);
        if window.start > self.now {
            return false;
        }
        let (room, mut best) = (window.length(), None::<(Time, (Time, u32))>);
        for (rank, &entry) in queue.iter().take(self.looked_at).enumerate() {
            let (data, job) = (&self.instance.jobs[entry.1 as usize], entry.1);
            let duration = self.instance.duration(job as usize, machine);
            let filled = if data.resumable { duration.min(room) } else { duration };
            self.effort += 5;
            if filled <= room
                && best.is_none_or(|best| filled > best.0)
                && self.end_of(job, machine, self.now) <= data.due
            {
                best = Some((filled, entry));
                if rank == 0 || filled == room {
                    break;
                }
            }
        }
        let Some((_, entry)) = best else { return false };
        queue.remove(&entry);
        self.append(entry.1, machine);
        self.started.push((entry.1, machine));
        true
    }

    /// Drops the recent job of the least weight for its duration that lets `job` end on time, if
    /// that is less than `job` has itself.
    fn evict_for(&mut self, job: u32) {
        let instance = self.instance;
        let cheapness = |job: u32| {
            ratio_key(instance.shortest_duration(job as usize), instance.jobs[job as usize].weight)
        };
        let (mut cheapest, mut best) = (cheapness(job), None);
        for index in self.started.len().saturating_sub(self.looked_at)..self.started.len() {
            let (other, machine) = self.started[index];
            if cheapness(other) <= cheapest {
                continue;
            }
            let line = &self.lines[machine];
            let position = line.iter().rposition(|own| own.0 == other).expect("it was started");
            let rest = line[position + 1..].iter().map(|own| own.0).chain([job]);
            let free = self.free_before(machine, position);
            self.effort += 15 * (line.len() - position);
            if rest.fold(free, |free, job| self.end_of(job, machine, free))
                <= instance.jobs[job as usize].due
            {
                (cheapest, best) = (cheapness(other), Some((index, position)));
            }
        }
        self.effort += 5 * self.looked_at;
        let Some((index, position)) = best else { return };
        let (_, machine) = self.started.remove(index);
        let rest = self.lines[machine].split_off(position);
        rest[1..].iter().map(|own| own.0).chain([job]).for_each(|job| self.append(job, machine));
        self.started.push((job, machine));
    }
}
