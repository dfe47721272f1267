//! A Lagrangian bound on any sum objective, with prices on each machine's time (Fisher, 1973).
//!
//! Jobs are fluid: each is poured wherever a share of it costs least, the price of its time
//! included, and the price of all uptime is then taken off. Prices are linear between knots, so a
//! job's least cost lies at a knot or at one of its own dates. A changeover counts as work where
//! a job cannot do without one.

use crate::bounds::changeovers::LeastSetups;
use crate::bounds::common::{Ascent, Dual, JobCost, safe_ceiling};
use crate::bounds::tuning::{
    AFFORDABLE_STEPS, KNOTS, LEAST_GAIN, LONGEST_DIRECTION, ROUNDS_IN_VAIN, SMOOTHING, STEP_MIX,
    STEPS_IN_ROUND, TIME_STEP, WINDOWS_PER_KNOT,
};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Objective, Time};

/// A job on one kind of machine.
#[derive(Clone, Copy)]
struct Placing {
    kind: u32,
    duration: f64,
}

/// Between the moments `from` and `to`, in knots, a whole job poured at `t` costs
/// `base + per_duration * duration + slope * t`.
#[derive(Clone, Copy)]
struct Phase {
    from: f64,
    to: f64,
    base: f64,
    per_duration: f64,
    slope: f64,
}

struct TimeDual {
    /// For each job: where it can run, what it costs when, and what it costs if it never runs.
    jobs: Vec<(Vec<Placing>, Vec<Phase>, f64)>,
    /// For each kind of machine and knot, the uptime that the knot's price applies to.
    supply: Vec<f64>,
    /// For each kind, the changeovers that its machines' first jobs are charged and may not have.
    spared: Vec<f64>,
}

pub struct TimePrices {
    relaxation: TimeDual,
    ascent: Ascent,
    rounds_in_vain: usize,
}

impl Dual for TimeDual {
    fn evaluate(&mut self, worker: &mut Worker, prices: &[f64], gradient: &mut [f64]) -> f64 {
        gradient.fill(0.0);
        let (mut paid, mut magnitude) = (0.0, 0.0);
        for (placings, phases, absent) in &self.jobs {
            let (cost, placing, moment) = cheapest(placings, phases, *absent, prices);
            paid += cost;
            magnitude += cost.abs()
                + phases.iter().map(|phase| phase.base.abs() + phase.slope * phase.to).sum::<f64>();
            if moment < (KNOTS - 1) as f64 {
                let knot = placing.kind as usize * KNOTS + moment as usize;
                gradient[knot] += placing.duration * (1.0 - moment.fract());
                gradient[knot + 1] += placing.duration * moment.fract();
            }
            worker.spend(40 + placings.len() * KNOTS);
        }
        let mut refund: f64 =
            prices.iter().zip(&self.supply).map(|(price, supply)| price * supply).sum();
        for (kind, spared) in self.spared.iter().enumerate().filter(|kind| *kind.1 > 0.0) {
            let knots = kind * KNOTS..(kind + 1) * KNOTS;
            let dearest = knots.max_by(|&a, &b| prices[a].total_cmp(&prices[b])).unwrap_or(0);
            refund += spared * prices[dearest];
            gradient[dearest] -= spared;
        }
        let mean_supply = self.supply.iter().sum::<f64>() / prices.len() as f64 + 1e-9;
        gradient
            .iter_mut()
            .zip(&self.supply)
            .for_each(|(demand, supply)| *demand = (*demand - supply) / mean_supply);
        smooth(gradient);
        worker.prove(safe_ceiling(
            paid - refund,
            magnitude + refund * KNOTS as f64,
            self.jobs.len() + prices.len() + 1000,
        ));
        paid - refund
    }

    fn project(&self, prices: &mut [f64]) {
        prices.iter_mut().for_each(|price| *price = price.max(0.0));
        prices.chunks_mut(KNOTS).for_each(|knots| knots[KNOTS - 1] = 0.0);
    }
}

/// What a job costs at least, and on which kind of machine and when.
#[inline]
fn cheapest(
    placings: &[Placing],
    phases: &[Phase],
    absent: f64,
    prices: &[f64],
) -> (f64, Placing, f64) {
    let mut best = (absent, Placing { kind: 0, duration: 0.0 }, 0.0);
    for (&placing, phase) in
        placings.iter().flat_map(|placing| phases.iter().map(move |phase| (placing, phase)))
    {
        let at_knots = &prices[placing.kind as usize * KNOTS..][..KNOTS];
        let base = phase.base + phase.per_duration * placing.duration;
        let mut consider = |moment: f64, price: f64| {
            let cost = base + phase.slope * moment + placing.duration * price;
            if cost < best.0 {
                best = (cost, placing, moment);
            }
        };
        [phase.from, phase.to]
            .into_iter()
            .for_each(|moment| consider(moment, price_at(at_knots, moment)));
        let inner = at_knots
            .iter()
            .enumerate()
            .take((phase.to as usize).saturating_add(1))
            .skip((phase.from as usize).saturating_add(1));
        inner.for_each(|(knot, &price)| consider(knot as f64, price));
    }
    best
}

/// The prices rise and fall together over long stretches; a smoothed step moves them so.
fn smooth(gradient: &mut [f64]) {
    for knots in gradient.chunks_mut(KNOTS) {
        let mut spread = [0.0; KNOTS];
        let mut carried = 0.0;
        for knot in (0..KNOTS).rev() {
            carried = SMOOTHING * carried + knots[knot];
            spread[knot] = carried;
        }
        carried = 0.0;
        for (demand, spread) in knots.iter_mut().zip(spread) {
            carried = SMOOTHING * carried + spread;
            *demand = STEP_MIX.0 * *demand + STEP_MIX.1 * carried;
        }
    }
    // Jobs flock to one cheap moment, which must not throw the prices far.
    let size =
        (gradient.iter().map(|step| step * step).sum::<f64>() / gradient.len() as f64).sqrt();
    let excess = (size / LONGEST_DIRECTION).max(1.0);
    gradient.iter_mut().for_each(|step| *step /= excess);
}

/// Time after the last knot is free.
#[inline]
fn price_at(at_knots: &[f64], moment: f64) -> f64 {
    let knot = moment as usize;
    if knot >= KNOTS - 1 {
        0.0
    } else {
        at_knots[knot] + (at_knots[knot + 1] - at_knots[knot]) * moment.fract()
    }
}

impl TimePrices {
    /// For schedules that end about at `end`. `None` for makespan, or if the budget allows too few steps.
    pub fn new(worker: &Worker, end: Time) -> Option<Self> {
        let instance = worker.instance;
        let kinds = instance.machine_kinds();
        let effort = (instance.job_count() * kinds.len() * KNOTS) as f64 * 1e-9;
        if instance.objective == Objective::Makespan
            || AFFORDABLE_STEPS.0 * effort > worker.budget().min(AFFORDABLE_STEPS.1)
            || end > 1 << 50
        {
            return None;
        }
        let spacing = 1 + end * 9 / 8 / (KNOTS as Time - 1);
        let supply: Vec<f64> = kinds
            .iter()
            .flat_map(|&(machine, count)| {
                supply(instance, machine, spacing).map(|uptime| uptime * count as f64)
            })
            .collect();
        let setups = LeastSetups::new(instance);
        let longest = (0..instance.job_count()).map(|job| setups.before(job)).max()?;
        let spared = kinds.iter().map(|kind| longest as f64 * kind.1 as f64).collect();
        let job = |job: usize| {
            let latest = instance.jobs[job].deadline.min(NEVER - 1);
            let placings =
                kinds.iter().zip(0..).filter(|(kind, _)| instance.solo_end(job, kind.0) <= latest);
            let placings = placings.map(|(kind, number)| Placing {
                kind: number,
                duration: (instance.duration(job, kind.0) + setups.before(job)) as f64,
            });
            let absent = if instance.is_optional(job) {
                instance.jobs[job].weight as f64
            } else {
                f64::INFINITY
            };
            (placings.collect(), phases(instance, job, setups.before(job), spacing as f64), absent)
        };
        let work: f64 = (0..instance.job_count())
            .map(|job| instance.shortest_duration(job))
            .filter(|&duration| duration < NEVER)
            .sum::<Time>() as f64;
        let room = (worker.best()
            - if instance.objective == Objective::WeightedCompletion { 0 } else { worker.bound() })
            as f64;
        let ascent = Ascent::new(
            vec![0.0; supply.len()],
            vec![TIME_STEP * room / (work + 1.0); supply.len()],
        );
        Some(Self {
            relaxation: TimeDual {
                jobs: (0..instance.job_count()).map(job).collect(),
                supply,
                spared,
            },
            ascent,
            rounds_in_vain: 0,
        })
    }

    pub fn is_done(&self) -> bool {
        self.rounds_in_vain >= ROUNDS_IN_VAIN
    }

    /// The least that each job pays for its end and its time, at the best prices so far.
    pub fn job_prices(&self) -> Vec<f64> {
        let price = |(placings, phases, absent): &(Vec<_>, Vec<_>, f64)| {
            cheapest(placings, phases, *absent, &self.ascent.prices).0
        };
        self.relaxation.jobs.iter().map(price).collect()
    }

    /// Rounds of ascent for the worker's slice, or until they gain next to nothing.
    pub fn improve(&mut self, worker: &mut Worker) {
        while worker.poll() && !self.is_done() {
            let before = self.ascent.value;
            self.ascent.round(worker, &mut self.relaxation, STEPS_IN_ROUND, f64::INFINITY);
            self.rounds_in_vain += usize::from(
                self.ascent.value - before
                    < LEAST_GAIN * (worker.best() as f64 - self.ascent.value),
            );
        }
    }
}

/// The integral of each knot's hat function over the machine's uptime, or more.
fn supply(instance: &Instance, machine: usize, spacing: Time) -> [f64; KNOTS] {
    let mut supply = [0.0; KNOTS];
    let calendar = instance.calendar(machine);
    for knot in 0..KNOTS - 1 {
        let (from, to) = (knot as Time * spacing, (knot + 1) as Time * spacing);
        let mut windows = calendar.windows_from(from).take_while(|window| window.start < to);
        let mut reached = from;
        for window in windows.by_ref().take(WINDOWS_PER_KNOT) {
            reached = window.end.min(to);
            let length = (reached - window.start) as f64;
            let middle = ((window.start - from) as f64 + length / 2.0) / spacing as f64;
            supply[knot] += length * (1.0 - middle);
            supply[knot + 1] += length * middle;
        }
        if windows.next().is_some() {
            let rest = (calendar.uptime_until(to) - calendar.uptime_until(reached)) as f64;
            supply[knot] += rest;
            supply[knot + 1] += rest;
        }
    }
    supply
}

/// A job ends at least half its duration after the mean moment of its work. Past the due date,
/// charging each share for that much tardiness never comes to more than the job's own.
fn phases(instance: &Instance, job: usize, setup: Time, spacing: f64) -> Vec<Phase> {
    let release = (instance.jobs[job].release - setup).max(0);
    let (data, cost) = (&instance.jobs[job], JobCost::of(instance, job));
    let rising = |from: Time, to: Time, slope: f64, base: f64| Phase {
        from: from as f64 / spacing,
        to: (to as f64 / spacing).min((from as f64 / spacing).max(KNOTS as f64)),
        base: base - slope / 2.0 * setup as f64,
        per_duration: slope / 2.0,
        slope: slope * spacing,
    };
    let due = if cost.has_due() { data.due } else { NEVER };
    let on_time =
        (release <= due).then(|| rising(release, due.min(data.deadline), cost.completion, 0.0));
    let (slope, base) = (cost.completion + cost.tardiness, cost.late - cost.tardiness * cost.due);
    let late = (due < data.deadline).then(|| rising(release.max(due), data.deadline, slope, base));
    on_time.into_iter().chain(late).collect()
}
