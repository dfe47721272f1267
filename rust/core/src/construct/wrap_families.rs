//! A short plan with few changeovers for identical machines. The families are lined up so that each
//! leads cheaply to the next, and that line is wrapped around the machines at the least length that
//! holds it, as in McNaughton's rule.

use std::cmp::Reverse;

use crate::control::Worker;
use crate::model::{Instance, NEVER, Plan, Term, Time};

/// Nanoseconds to place one job, and to look at one changeover.
const PLACING: usize = 15;
const LOOKING: usize = 1;
/// The most families that are tried as the first in line, and the most changeovers looked at for it.
const MOST_STARTS: usize = 64;
const MOST_LOOKS: usize = 4_000_000;
/// The search for the least length ends within this share of it.
const PRECISION: Time = 4096;

/// Offers such a plan if the goal counts the makespan, and no job is tied to a time.
pub fn wrap_families(worker: &mut Worker) {
    let (instance, features) = (worker.instance, worker.instance.features);
    let applies = features.setups
        && instance.goal.counts(Term::Makespan)
        && instance.same_durations()
        && !features.deadlines
        && worker.poll();
    let Some(known) = worker.best_plan().filter(|_| applies) else { return };
    let families = lined_up(worker);
    let (mut too_short, mut enough) =
        (0, known.rows(instance).map(|row| row.end).max().unwrap_or(0));
    while enough - too_short > 1 + enough / PRECISION
        && worker.spend(PLACING * instance.job_count())
    {
        let length = too_short.midpoint(enough);
        if let Some(plan) = wrapped(instance, families.clone(), length) {
            worker.offer(plan);
            enough = length;
        } else {
            too_short = length;
        }
    }
}

/// The jobs of each family, longest first, with the families in the best nearest-neighbour order.
fn lined_up(worker: &mut Worker) -> Vec<Vec<u32>> {
    let instance = worker.instance;
    let mut jobs = vec![Vec::new(); instance.family_count()];
    (0..).zip(&instance.jobs).for_each(|(job, data)| jobs[data.family as usize].push(job));
    let used: Vec<u32> =
        (0..).zip(&jobs).filter(|family| !family.1.is_empty()).map(|family| family.0).collect();
    let tour = |first: usize| {
        let (mut order, mut total) = (used.clone(), 0);
        order.swap(0, first);
        for k in 1..order.len() {
            let setup = |other: usize| instance.setup(0, order[k - 1], order[other]);
            let nearest = (k..order.len()).min_by_key(|&other| setup(other)).unwrap_or(k);
            total += setup(nearest);
            order.swap(k, nearest);
        }
        (total, order)
    };
    let looks = used.len().pow(2).max(1);
    let starts = used.len().min(MOST_STARTS).min(1 + MOST_LOOKS / looks);
    worker.spend(LOOKING * starts * looks);
    let order = (0..starts).map(tour).min().map_or(Vec::new(), |best| best.1);
    let sorted = |family: u32| {
        let mut jobs = std::mem::take(&mut jobs[family as usize]);
        jobs.sort_by_key(|&job| {
            (instance.jobs[job as usize].release, Reverse(instance.shortest_duration(job as usize)))
        });
        jobs
    };
    order.into_iter().map(sorted).collect()
}

/// Each machine takes what fits of the first family in line, and goes on to the next if that was all.
fn wrapped(instance: &Instance, families: Vec<Vec<u32>>, length: Time) -> Option<Plan> {
    let mut plan = Plan::empty(instance.machine_count());
    let mut waiting = families.into_iter().peekable();
    for (machine, sequence) in plan.sequences.iter_mut().enumerate() {
        let (mut free, mut family) = (0, instance.starting_family(machine));
        while let Some(jobs) = waiting.peek_mut() {
            jobs.retain(|&job| {
                let may_fit = free + instance.duration(job as usize, machine) <= length;
                let end = if may_fit {
                    instance.place(job as usize, machine, free, family).end
                } else {
                    NEVER
                };
                if end <= length {
                    sequence.push(job);
                    (free, family) = (end, instance.jobs[job as usize].family);
                }
                end > length
            });
            if waiting.next_if(Vec::is_empty).is_none() {
                break;
            }
        }
    }
    waiting.peek().is_none().then_some(plan)
}
