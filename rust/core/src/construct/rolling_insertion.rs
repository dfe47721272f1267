//! A plan for Σ wT with releases, by cheapest insertion on a rolling horizon.
//!
//! Jobs come in order of time. Each goes where it adds the least tardiness, machine time and
//! backlog, among the last few places of every machine. After each, some recent jobs are taken out
//! and inserted again. All work is near the end of the plan, so a long plan gets as good as a short
//! one. It suits a plant that keeps up with its work, and gives up on one that does not.

use super::tuning::{
    BACKLOG_LEAD, BACKLOG_PRICE, INSERTION_DEPTH, LONGEST_QUEUE, MACHINE_TIME_PRICE,
    MOST_OUT_OF_REACH, MOST_REINSERTIONS, PLANNED_SHARE, PRICE_MEMORY, PRICE_WHEN_LATE,
    PROBED_JOBS, RECENT_FOR_A_MACHINE, ROLLING_FROM, ROLLING_SHARE, SLACK_WAITED, TOLERATED_LAG,
};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Objective, Plan, Time};

/// Offers the plan, if the instance suits it and it is done within its share of the time.
pub fn insert_on_rolling_horizon(worker: &mut Worker) {
    let instance = worker.instance;
    let features = instance.features;
    let has_only_releases = features.releases && !features.deadlines && instance.caps.is_empty();
    let is_long = instance.job_count() * instance.machine_count() >= ROLLING_FROM.1
        && instance.job_count() >= ROLLING_FROM.0;
    let is_suited = instance.objective == Objective::WeightedTardiness && has_only_releases;
    if is_suited && is_long && worker.poll() {
        worker.within(ROLLING_SHARE * worker.remaining(), build);
    }
}

fn build(worker: &mut Worker) {
    let instance = worker.instance;
    let order = in_order_of_time(instance);
    if !keeps_up(worker, &order[..order.len().min(PROBED_JOBS)]) {
        return;
    }
    let mut shop = RollingPlan::new(instance);
    let (began, length, mut out_of_reach) = (worker.now(), worker.remaining(), 0.0);
    for (rank, &(time, job)) in order.iter().enumerate() {
        if !shop.add(time, job) {
            return;
        }
        out_of_reach += f64::from(shop.is_far_behind(job));
        let done = (rank + 1) as f64 / order.len() as f64;
        let lag = |worker: &Worker| (worker.now() - began) / length - PLANNED_SHARE * done;
        for _ in 0..MOST_REINSERTIONS {
            if !worker.spend(std::mem::take(&mut shop.effort)) || lag(worker) > 0.0 {
                break;
            }
            let recent = (RECENT_FOR_A_MACHINE * instance.machine_count()).min(rank + 1);
            shop.reinsert(order[rank - worker.random.below(recent)].1);
        }
        let is_hopeless = out_of_reach > MOST_OUT_OF_REACH * order.len() as f64;
        if is_hopeless || lag(worker) > TOLERATED_LAG || !worker.spend(0) {
            return;
        }
    }
    let jobs = |line: &Vec<Slot>| line[1..].iter().map(|slot| slot.job).collect();
    worker.offer(Plan::new(shop.lines.iter().map(jobs).collect()));
}

/// Whether these jobs wait little after one insertion each. That takes a small part of the time that
/// the whole plan would, and spares it where dispatching does as well.
fn keeps_up(worker: &mut Worker, order: &[(Time, u32)]) -> bool {
    let mut shop = RollingPlan::new(worker.instance);
    let most = LONGEST_QUEUE * shop.cost_of_waiting * order.len() as f64;
    order.iter().all(|&(time, job)| {
        shop.add(time, job)
            && worker.spend(std::mem::take(&mut shop.effort))
            && shop.tardiness() <= most
    })
}

/// Each job with a moment between its release and its latest start.
fn in_order_of_time(instance: &Instance) -> Vec<(Time, u32)> {
    let moment = |job: usize| {
        let data = &instance.jobs[job];
        let slack = (data.due - data.release - instance.shortest_duration(job)).max(0);
        (data.release + (SLACK_WAITED * slack as f64) as Time, job as u32)
    };
    let mut order: Vec<_> = (0..instance.job_count()).map(moment).collect();
    order.sort_unstable();
    order
}

/// A job in a machine's line. The first of a line stands for the machine before any job.
#[derive(Clone, Copy)]
struct Slot {
    job: u32,
    family: u32,
    end: Time,
    /// The weighted tardiness and the machine time up to here.
    tardiness: f64,
    busy: f64,
}

#[derive(Clone, Copy)]
struct Place {
    machine: usize,
    position: usize,
    /// What the job adds there.
    cost: f64,
}

struct RollingPlan<'a> {
    instance: &'a Instance,
    lines: Vec<Vec<Slot>>,
    machine_of: Vec<u32>,
    /// For each machine, the uptime after which its work counts as backlog.
    backlog_from: Vec<Time>,
    lead: Time,
    /// For a unit of machine time, and for the square of a machine's backlog.
    time_price: f64,
    backlog_price: f64,
    /// The time price while no job is late.
    least_time_price: f64,
    /// Of making one mean job wait for another.
    cost_of_waiting: f64,
    effort: usize,
}

impl<'a> RollingPlan<'a> {
    fn new(instance: &'a Instance) -> Self {
        let (jobs, machines) = (instance.job_count(), instance.machine_count());
        let mean = |of: &dyn Fn(usize) -> i64| {
            (0..jobs).map(|job| of(job) as f64).sum::<f64>() / jobs as f64
        };
        let weight = mean(&|job| instance.jobs[job].weight);
        let duration = mean(&|job| instance.shortest_duration(job)).max(1.0);
        let origin = |machine| Slot {
            job: u32::MAX,
            family: instance.starting_family(machine),
            end: 0,
            tardiness: 0.0,
            busy: 0.0,
        };
        Self {
            instance,
            lines: (0..machines).map(|machine| vec![origin(machine)]).collect(),
            machine_of: vec![0; jobs],
            backlog_from: vec![0; machines],
            lead: (BACKLOG_LEAD * duration) as Time,
            time_price: MACHINE_TIME_PRICE * weight,
            least_time_price: MACHINE_TIME_PRICE * weight,
            backlog_price: BACKLOG_PRICE * weight / duration,
            cost_of_waiting: weight * duration,
            effort: 0,
        }
    }

    /// Inserts a new job whose turn comes at `time`. Returns whether it has a place.
    fn add(&mut self, time: Time, job: u32) -> bool {
        self.advance_to(time);
        let Some(place) = self.cheapest_place(job, None) else { return false };
        self.insert(job, place);
        self.adapt_time_price(job, place);
        true
    }

    fn tardiness(&self) -> f64 {
        self.lines.iter().map(|line| line[line.len() - 1].tardiness).sum()
    }

    fn advance_to(&mut self, time: Time) {
        for (machine, from) in self.backlog_from.iter_mut().enumerate() {
            *from = self.instance.calendar(machine).uptime_until(time).saturating_sub(self.lead);
        }
        self.effort += 4 * self.backlog_from.len();
    }

    #[inline]
    fn after(&self, last: Slot, job: u32, machine: usize) -> Slot {
        let (instance, data) = (self.instance, &self.instance.jobs[job as usize]);
        let row = instance.place(job as usize, machine, last.end, last.family);
        let busy = row.setup + instance.duration(job as usize, machine);
        let tardiness = data.weight as f64 * (row.end - data.due).max(0) as f64;
        let (tardiness, busy) = (last.tardiness + tardiness, last.busy + busy as f64);
        Slot { job, family: data.family, end: row.end, tardiness, busy }
    }

    /// Of a line that ends with `last`.
    #[inline]
    fn cost(&self, last: Slot, machine: usize) -> f64 {
        if last.end >= NEVER {
            return f64::INFINITY;
        }
        let uptime = self.instance.calendar(machine).uptime_until(last.end);
        let backlog = uptime.saturating_sub(self.backlog_from[machine]).max(0) as f64;
        last.tardiness + self.time_price * last.busy + self.backlog_price * backlog * backlog
    }

    fn line_cost(&self, machine: usize) -> f64 {
        self.cost(self.lines[machine][self.lines[machine].len() - 1], machine)
    }

    /// `best` unless some place is cheaper.
    fn cheapest_place(&mut self, job: u32, mut best: Option<Place>) -> Option<Place> {
        let (instance, data) = (self.instance, &self.instance.jobs[job as usize]);
        let mut least = best.map_or(f64::INFINITY, |place| place.cost);
        for (machine, line) in self.lines.iter().enumerate() {
            let duration = instance.duration(job as usize, machine);
            self.effort += 1;
            if duration >= NEVER || self.time_price * duration as f64 >= least {
                continue;
            }
            let setup = |from: u32, to: u32| instance.setup(machine, from, to);
            for position in (1..=line.len()).rev().take(INSERTION_DEPTH) {
                let before = line[position - 1];
                let entry = setup(before.family, data.family);
                let detour = line.get(position).map_or(0, |next| {
                    setup(data.family, next.family) - setup(before.family, next.family)
                });
                let overdue = (before.end + entry + duration - data.due).max(0);
                let at_least = self.time_price * (entry + duration + detour) as f64
                    + data.weight as f64 * overdue as f64;
                self.effort += 5;
                if at_least < least {
                    let (cost, steps) = self.added_cost(job, machine, position, least);
                    self.effort += 12 * steps;
                    if cost < least {
                        (least, best) = (cost, Some(Place { machine, position, cost }));
                    }
                }
                // From an earlier place the job could not start sooner.
                if before.end + entry + duration < data.release {
                    break;
                }
            }
        }
        best
    }

    /// What `job` adds at that place, or infinity once that reaches `enough`. With the steps taken.
    #[inline]
    fn added_cost(&self, job: u32, machine: usize, position: usize, enough: f64) -> (f64, usize) {
        let line = &self.lines[machine];
        let mut last = self.after(line[position - 1], job, machine);
        for (steps, old) in (2..).zip(&line[position..]) {
            last = self.after(last, old.job, machine);
            let added = last.tardiness - old.tardiness + self.time_price * (last.busy - old.busy);
            if added >= enough {
                return (f64::INFINITY, steps);
            } else if last.end == old.end {
                return (added, steps);
            }
        }
        (self.cost(last, machine) - self.line_cost(machine), line.len() - position + 3)
    }

    fn insert(&mut self, job: u32, Place { machine, position, .. }: Place) {
        let slot = Slot { job, ..self.lines[machine][0] };
        self.lines[machine].insert(position, slot);
        self.machine_of[job as usize] = machine as u32;
        self.retime(machine, position);
    }

    /// Machine time grows dearer as new jobs are late. Otherwise haste breeds changeovers, and they
    /// more haste.
    fn adapt_time_price(&mut self, job: u32, Place { machine, position, .. }: Place) {
        let is_late = self.lines[machine][position].end > self.instance.jobs[job as usize].due;
        let wanted = self.least_time_price * if is_late { PRICE_WHEN_LATE } else { 1.0 };
        self.time_price += (wanted - self.time_price) / (PRICE_MEMORY * self.lines.len() as f64);
    }

    fn retime(&mut self, machine: usize, from: usize) {
        for position in from..self.lines[machine].len() {
            let line = &self.lines[machine];
            self.lines[machine][position] =
                self.after(line[position - 1], line[position].job, machine);
            self.effort += 12;
        }
    }

    fn reinsert(&mut self, job: u32) {
        let machine = self.machine_of[job as usize] as usize;
        let (with, line) = (self.line_cost(machine), &mut self.lines[machine]);
        let position = line.iter().rposition(|slot| slot.job == job).expect("it is in that line");
        line.remove(position);
        self.retime(machine, position);
        let old = Place { machine, position, cost: with - self.line_cost(machine) };
        // Without the job a longer changeover may fit nowhere; then no place is cheaper.
        let place = self.cheapest_place(job, Some(old)).unwrap_or(old);
        self.insert(job, place);
    }

    /// Whether the job's due date lies before all the places that are looked at on its machine.
    fn is_far_behind(&self, job: u32) -> bool {
        let line = &self.lines[self.machine_of[job as usize] as usize];
        line[line.len().saturating_sub(INSERTION_DEPTH)].end > self.instance.jobs[job as usize].due
    }
}
