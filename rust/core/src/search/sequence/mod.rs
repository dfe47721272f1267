//! The engine for everything else: annealing of timed sequences, first to feasibility, then on cost.

mod moves;
mod rebuild;
mod scale;

use self::moves::Mover;
use self::scale::Scale;
use super::cooling::Cooling;
use crate::bounds::{TimePrices, cardinality_bound, fluid_late_prices, machine_prices};
use crate::construct::dispatch_by_tardiness_cost;
use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, NO_COST, Objective, Plan};
use crate::state::{Line, Rates, Tally};

/// Up to here, the best of several chains beats one that the threads share.
const MOST_JOBS_FOR_RIVALS: usize = 300;

/// A solution under way, and what it currently pays for a missed deadline.
#[derive(Clone)]
struct Chain {
    lines: Vec<Line>,
    fine: f64,
}

/// `start` may be invalid.
pub fn search(worker: &mut Worker, start: &Plan) {
    let instance = worker.instance;
    let lines = all_jobs_in_lines(instance, start);
    let scale = Scale::new(instance, total(&lines).busy);
    let mut chains = vec![Chain { lines, fine: 30.0 * scale.cost / scale.duration }];
    if instance.objective == Objective::Makespan {
        worker.prove(cardinality_bound(instance));
        worker.within(0.02 * worker.remaining(), machine_prices);
    } else if instance.objective == Objective::WeightedLate {
        fluid_late_prices(worker);
    }
    worker.within(0.8 * worker.remaining(), |worker| dispatch_by_tardiness_cost(worker, 0.25));
    while worker.best() == NO_COST && worker.poll() {
        worker.within(worker.next_round(2e-4 * instance.job_count() as f64, 0.5), |worker| {
            let cooling = Cooling::new(worker, 0.1 * scale.duration, 0.01 * scale.duration);
            anneal(worker, &mut chains, scale, cooling, true);
        });
    }
    for share in [0.03, 1.0] {
        if let Some(plan) = worker.best_plan().filter(|_| worker.poll()) {
            let end = plan.rows(instance).map(|row| row.end).max().unwrap_or(0);
            let prices = if share == 1.0 { TimePrices::new(worker, end) } else { None };
            chains.truncate(1);
            chains[0].lines = all_jobs_in_lines(instance, &plan);
            worker.within(share * worker.remaining(), |worker| {
                let cooling = scale.cooling(worker);
                if let Some(mut prices) = prices {
                    worker.within(0.25 * worker.remaining().min(20.0), |worker| {
                        worker.alongside(
                            |worker| prices.improve(worker),
                            |worker| anneal(worker, &mut chains, scale, cooling, false),
                        );
                    });
                }
                anneal(worker, &mut chains, scale, cooling, false);
            });
        }
    }
    if let Some(nearest) = chains
        .iter()
        .min_by_key(|chain| total(&chain.lines).overrun)
        .filter(|_| worker.best() == NO_COST)
    {
        worker.offer(plan_of(instance, &nearest.lines));
    }
}

/// The plan, with each job that it leaves out added on its quickest machine, about when it must start.
fn all_jobs_in_lines(instance: &Instance, plan: &Plan) -> Vec<Line> {
    let machines = instance.machine_count();
    let mut timed: Vec<Vec<(i64, u32)>> = (0..machines)
        .map(|machine| {
            plan.rows_on(instance, machine).map(|row| (row.start, row.job as u32)).collect()
        })
        .collect();
    let placed = plan.placed(instance.job_count());
    for job in (0..placed.len()).filter(|&job| !placed[job]) {
        let candidates = (0..machines)
            .map(|turn| (job + turn) % machines)
            .take(if instance.same_durations() { 8 } else { machines });
        let best = candidates.chain(instance.pinned_machine(job)).min_by_key(|&machine| {
            (instance.solo_end(job, machine), instance.duration(job, machine))
        });
        if let Some(machine) = best.filter(|&machine| instance.duration(job, machine) < NEVER) {
            let data = &instance.jobs[job];
            timed[machine].push((
                if instance.is_optional(job) {
                    data.due
                } else {
                    data.deadline.min(instance.calendar(machine).closing_time())
                }
                .saturating_add(1),
                job as u32,
            ));
        }
    }
    let line = |(machine, mut jobs): (usize, Vec<(i64, u32)>)| {
        jobs.sort_by_key(|job| job.0);
        Line::new(instance, machine, &jobs.iter().map(|job| job.1).collect::<Vec<_>>())
    };
    timed.into_iter().enumerate().map(line).collect()
}

fn total(lines: &[Line]) -> Tally {
    lines.iter().fold(Tally::default(), |sum, line| sum + line.total())
}

fn plan_of(instance: &Instance, lines: &[Line]) -> Plan {
    let mut plan = Plan::empty(instance.machine_count());
    lines.iter().for_each(|line| plan.sequences[line.machine] = line.sequence(instance));
    plan
}

fn objective(instance: &Instance, lines: &[Line]) -> Cost {
    match instance.objective {
        Objective::Makespan => lines.iter().map(|line| line.free_at(line.len())).max().unwrap_or(0),
        _ => total(lines).cost,
    }
}

/// One chain whose machines the threads share out, or one chain for each thread if those are too few.
fn anneal(
    worker: &mut Worker,
    chains: &mut Vec<Chain>,
    scale: Scale,
    cooling: Cooling,
    until_feasible: bool,
) {
    let instance = worker.instance;
    if instance.machine_count() >= 4 && instance.job_count() > MOST_JOBS_FOR_RIVALS {
        return chains[0].anneal(worker, scale, cooling, until_feasible);
    }
    chains.resize(worker.threads(), chains[0].clone());
    worker.fork(chains, |worker, chain| chain.anneal(worker, scale, cooling, until_feasible));
}

impl Chain {
    fn anneal(
        &mut self,
        worker: &mut Worker,
        scale: Scale,
        cooling: Cooling,
        until_feasible: bool,
    ) {
        let instance = worker.instance;
        let groups = worker.threads().min(instance.machine_count() / 2).max(1);
        let sweep = (2e-6 * instance.job_count() as f64).max(if groups > 1 { 2e-3 } else { 3e-5 });
        while worker.poll() && !(until_feasible && worker.best() < NO_COST) {
            let rates = if until_feasible {
                Rates { overrun: 1.0, busy: 0.3, ..Rates::default() }
            } else {
                self.rates(instance, scale, cooling.progress(worker))
            };
            let temperature = cooling.temperature(worker);
            worker.random.shuffle(&mut self.lines);
            let mut parts: Vec<_> =
                self.lines.chunks_mut(instance.machine_count().div_ceil(groups)).collect();
            let walk = |worker: &mut Worker, lines: &mut &mut [Line]| {
                Mover::new(instance, rates, lines).anneal(worker, temperature)
            };
            worker.within(sweep, |worker| {
                if groups == 1 {
                    walk(worker, &mut parts[0])
                } else {
                    worker.fork(&mut parts, walk)
                }
            });
            let feasible = total(&self.lines).overrun == 0;
            if !until_feasible {
                self.fine = (self.fine * if feasible { 0.97 } else { 1.2 })
                    .clamp(scale.cost / scale.duration, 1e6 * scale.cost);
            }
            if feasible && objective(instance, &self.lines) < worker.best() {
                worker.offer(plan_of(instance, &self.lines));
            }
        }
    }

    fn rates(&self, instance: &Instance, scale: Scale, progress: f64) -> Rates {
        let mut rates = Rates { cost: 1.0, overrun: self.fine, ..Rates::default() };
        if instance.objective == Objective::Makespan {
            // Only the machines that end near the makespan feel its pull.
            let sharpness = 1.0 + 3.0 * progress.powi(3);
            let reach = 3.0 * scale.duration / sharpness;
            rates.free_until = objective(instance, &self.lines) - reach as i64 - 1;
            rates.cost = f64::from(instance.time_shift).exp2()
                / (objective(instance, &self.lines) as f64 + 1.0);
            (rates.lateness, rates.busy) = (0.7 * sharpness / reach, 1.0);
        } else {
            rates.busy = scale.rent(instance, total(&self.lines).cost) * (1.0 - progress);
        }
        rates
    }
}
