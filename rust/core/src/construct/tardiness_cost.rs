//! Dispatching by apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997).
//!
//! The machine that is free first picks its next job, weighing urgency against the time it would
//! waste; the weights are tuned on the instance. A longer queue offers jobs that waste less, so the
//! queue holds itself short. List scheduling has no such brake, and on a long, busy plan it falls
//! ever further behind.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::backlog::{Backlog, Waiting};
use super::builder::Builder;
use super::tuning::{
    AHEAD, CANDIDATE_COST, CANDIDATES, CANDIDATES_IN_HASTE, CANDIDATES_PER_MACHINE,
    DEADLINE_URGENCY, FIRST_LOOK_AHEAD, FIRST_WASTE, MACHINE_TIME_WEIGHT, ROUNDS, TOLERATED_LAG,
    VARIATION, WAIT,
};
use crate::control::{Random, Worker};
use crate::model::{Instance, NEVER, NO_COST, Objective, Plan, Time};

const FIRST_WEIGHTS: Weights =
    Weights { look_ahead: FIRST_LOOK_AHEAD, waste: FIRST_WASTE, machine_time: MACHINE_TIME_WEIGHT };

#[derive(Clone, Copy, PartialEq)]
struct Weights {
    /// The slack, in mean durations, that costs a job one unit of urgency.
    look_ahead: f64,
    /// The urgency that one mean duration of wasted time costs.
    waste: f64,
    /// How much later a job may end on another machine to save one unit of machine time.
    machine_time: f64,
}

impl Weights {
    fn varied(self, random: &mut Random) -> Self {
        let mut vary = |value: f64| value * (2.0 * VARIATION * random.unit() - VARIATION).exp();
        Self {
            look_ahead: vary(self.look_ahead),
            waste: vary(self.waste),
            machine_time: vary(self.machine_time),
        }
    }

    /// The step that led here from `earlier`, once more.
    fn beyond(self, earlier: Self) -> Self {
        Self {
            look_ahead: self.look_ahead.powi(2) / earlier.look_ahead,
            waste: self.waste.powi(2) / earlier.waste,
            machine_time: self.machine_time.powi(2) / earlier.machine_time,
        }
    }
}

/// Builds and offers plans with various weights, each near the best so far. The first may take the
/// worker's whole slice, the others only `share` of it.
pub fn dispatch_by_tardiness_cost(worker: &mut Worker, share: f64) {
    if !worker.poll() {
        return;
    }
    let orders = Orders::new(worker.instance);
    let (mut least, mut best, mut promising) = (NO_COST, FIRST_WEIGHTS, Some(FIRST_WEIGHTS));
    let (start, length, lanes) = (worker.now(), share * worker.remaining(), worker.threads());
    for round in 0..ROUNDS {
        let spent = worker.now() - start;
        if !worker.poll() || spent + spent / round.max(1) as f64 > length {
            return;
        }
        let others = std::iter::repeat_with(|| best.varied(&mut worker.random));
        let variants = promising.take().into_iter().chain(others).take(lanes);
        let mut tries: Vec<_> = variants.map(|weights| (NO_COST, weights)).collect();
        worker.fork(&mut tries, |worker, (cost, weights)| {
            let plan = orders.plan(worker, *weights);
            *cost = plan.and_then(|plan| worker.offer(plan)).unwrap_or(NO_COST);
        });
        let winner = tries.into_iter().min_by_key(|&(cost, _)| cost);
        if let Some((cost, weights)) = winner.filter(|&(cost, _)| cost < least) {
            promising = (weights != best).then(|| weights.beyond(best));
            (least, best) = (cost, weights);
        } else if least == NO_COST {
            return;
        }
    }
}

/// The jobs that are not pinned, by release.
struct Orders {
    jobs: Vec<Waiting>,
    mean: f64,
}

impl Orders {
    fn new(instance: &Instance) -> Self {
        let waiting = |job: usize| {
            let (data, shortest) = (&instance.jobs[job], instance.shortest_duration(job));
            let density = ((data.weight as f64 + 1e-3) / (shortest as f64 + 0.1)).ln();
            let (level, due) = match instance.objective {
                Objective::Makespan => (0.0, 0),
                Objective::WeightedCompletion => (density, 0),
                _ => (density, data.due),
            };
            let (level, due) = if data.deadline < NEVER {
                (level + DEADLINE_URGENCY, data.deadline.min(data.due))
            } else {
                (level, due)
            };
            (instance.pinned_machine(job).is_none() && shortest < NEVER).then_some(Waiting {
                job: job as u32,
                family: data.family,
                release: data.release,
                shortest,
                level,
                level_from: due - shortest,
            })
        };
        let mut jobs: Vec<Waiting> = (0..instance.job_count()).filter_map(waiting).collect();
        jobs.sort_by_key(|job| job.release);
        let work: f64 = jobs.iter().map(|job| job.shortest as f64).sum();
        Self { mean: work / jobs.len().max(1) as f64 + 1e-3, jobs }
    }

    /// `None` as soon as it is clear that the worker's slice would end first.
    fn plan(&self, worker: &mut Worker, weights: Weights) -> Option<Plan> {
        let instance = worker.instance;
        let (began, length, mut picks) = (worker.now(), worker.remaining(), 0);
        let affordable = (length / self.jobs.len() as f64 / CANDIDATE_COST) as usize;
        let most_candidates = (CANDIDATES_PER_MACHINE * instance.machine_count())
            .clamp(CANDIDATES.0, CANDIDATES.1)
            .min(affordable.max(CANDIDATES_IN_HASTE));
        let (ahead, wait) = ((AHEAD * self.mean) as Time, 1 + (WAIT * self.mean) as Time);
        let mut builder = Builder::weighing_machine_time(instance, weights.machine_time);
        let mut free_machines: BinaryHeap<_> =
            (0..instance.machine_count()).map(|machine| Reverse((0, machine))).collect();
        let mut backlog = Backlog::new(1.0 / (weights.look_ahead * self.mean));
        let (mut arrivals, mut candidates) = (self.jobs.iter().copied().peekable(), Vec::new());
        loop {
            let Reverse((ready, machine)) = free_machines.pop()?;
            if ready < builder.free_at(machine) {
                free_machines.push(Reverse((builder.free_at(machine), machine)));
                continue;
            }
            backlog.advance(ready);
            while let Some(job) = arrivals.next_if(|job| job.release <= backlog.now() + ahead) {
                backlog.push(job);
            }
            candidates.extend(
                std::iter::from_fn(|| backlog.pop()).take(most_candidates - candidates.len()),
            );
            if candidates.is_empty() {
                let Some(job) = arrivals.next() else { return Some(builder.finish()) };
                backlog.advance(job.release);
                candidates.push(job);
            }
            let choice =
                pick(instance, &builder, machine, &candidates, &backlog, weights.waste / self.mean);
            let job = candidates.swap_remove(choice).job as usize;
            // Makes room for a job that has become more urgent.
            if candidates.len() + 1 == most_candidates {
                let urgencies = candidates.iter().map(|job| backlog.urgency(job)).enumerate();
                let least = urgencies.reduce(|a, b| if b.1 < a.1 { b } else { a })?.0;
                backlog.push(candidates.swap_remove(least));
            }
            let row = builder.try_best(job);
            let mut next = ready;
            if row.end < NEVER && !(instance.is_optional(job) && row.end > instance.jobs[job].due) {
                builder.append(row);
                next = if row.machine == machine { row.end } else { backlog.now() + wait };
            }
            free_machines.push(Reverse((next, machine)));
            picks += 1;
            let too_slow = (worker.now() - began) / length
                > TOLERATED_LAG + picks as f64 / self.jobs.len() as f64;
            if too_slow || !worker.spend(100 + 2 * candidates.len() + 3 * instance.machine_count())
            {
                return None;
            }
        }
    }
}

/// The index of the job in `candidates` that `machine` likes best; any, if it can run none.
fn pick(
    instance: &Instance,
    builder: &Builder,
    machine: usize,
    candidates: &[Waiting],
    backlog: &Backlog,
    waste: f64,
) -> usize {
    let (calendar, free) = (instance.calendar(machine), builder.free_at(machine));
    let (window, used, family) =
        (calendar.window_for(free, 1), calendar.uptime_until(free), builder.family_on(machine));
    let mut best = (f64::NEG_INFINITY, 0);
    for (index, waiting) in candidates.iter().enumerate() {
        let (job, urgency) = (waiting.job as usize, backlog.urgency(waiting));
        let score = |spent: Time| urgency - waste * (spent - waiting.shortest) as f64;
        let least =
            instance.duration(job, machine) + instance.setup(machine, family, waiting.family);
        if score(least) <= best.0 || least >= NEVER {
            continue;
        }
        if least > window.length()
            && score(least + window.length()) <= best.0
            && !instance.jobs[job].resumable
        {
            continue;
        }
        let end = builder.try_on(job, machine).end;
        let score = score(calendar.uptime_until(end) - used);
        if end < NEVER && score > best.0 {
            best = (score, index);
        }
    }
    best.1
}
