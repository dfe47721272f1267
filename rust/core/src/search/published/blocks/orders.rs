//! Solutions that were made elsewhere, as one order of jobs for each machine.

use super::Fault;
use crate::construct::with_late_jobs_last;
use crate::model::{Cost, Instance, NEVER, Objective, Plan, Row};

/// Ends one machine's order and begins the next one's.
const NEXT_MACHINE: i64 = -1;

/// From job numbers, with -1 between the machines. Each job comes once; an optional one may be missing.
pub fn read_orders(instance: &Instance, numbers: &[i64]) -> Result<Plan, Fault> {
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    let orders = numbers.split(|&number| number == NEXT_MACHINE);
    let count = orders.clone().count();
    if count != machines {
        return Err(format!("it needs one order for each machine: {machines}, not {count}").into());
    }
    let (mut plan, mut seen) = (Plan::empty(machines), vec![false; jobs]);
    for (sequence, order) in plan.sequences.iter_mut().zip(orders) {
        sequence.reserve(order.len());
        for &number in order {
            let Some(job) = usize::try_from(number).ok().filter(|&job| job < jobs) else {
                return Err(
                    format!("there is no job {number}: the {jobs} jobs count from 0").into()
                );
            };
            if std::mem::replace(&mut seen[job], true) {
                return Err(Fault::of(job, "{job} is listed twice"));
            }
            sequence.push(job as u32);
        }
    }
    let missing = (0..jobs).find(|&job| !seen[job] && !instance.is_optional(job));
    missing.map_or(Ok(plan), |job| Err(Fault::of(job, "{job} is in no machine's order")))
}

/// `plan` without the optional jobs that find no place, or with `skip_late` none on time. Any other
/// job without a place is a fault.
pub fn timed(instance: &Instance, mut plan: Plan, skip_late: bool) -> Result<Plan, Fault> {
    let mut stuck = None;
    for (machine, sequence) in plan.sequences.iter_mut().enumerate() {
        let (mut free, mut family) = (0, instance.starting_family(machine));
        sequence.retain(|&job| {
            let (job, is_optional) = (job as usize, instance.is_optional(job as usize));
            let end = instance.place(job, machine, free, family).end;
            let stays = end < NEVER && !(skip_late && is_optional && end > instance.jobs[job].due);
            if stays {
                (free, family) = (end, instance.jobs[job].family);
            } else if !is_optional {
                stuck = stuck.or(Some(job));
            }
            stays
        });
    }
    let text = "{job} cannot run on its machine, or fits no window that is left there";
    stuck.map_or(Ok(plan), |job| Err(Fault::of(job, text)))
}

/// Without the optional jobs that are late, but for those that shorten the next job's changeover.
pub fn without_late(instance: &Instance, plan: &Plan) -> Plan {
    let mut kept = Plan::empty(instance.machine_count());
    for (machine, sequence) in kept.sequences.iter_mut().enumerate() {
        let (mut free, mut family, mut late) = (0, instance.starting_family(machine), Vec::new());
        for row in plan.rows_on(instance, machine) {
            if instance.is_optional(row.job) && row.end > instance.jobs[row.job].due {
                late.push(row.job as u32);
                continue;
            }
            if instance.place(row.job, machine, free, family).end > row.end {
                sequence.append(&mut late);
            }
            late.clear();
            sequence.push(row.job as u32);
            (free, family) = (row.end, instance.jobs[row.job].family);
        }
    }
    kept
}

/// `None` if a job finds no place or misses its deadline.
pub fn cost_of_orders(
    instance: &Instance,
    numbers: &[i64],
    skip_late: bool,
) -> Result<Option<Cost>, Fault> {
    let plan = read_orders(instance, numbers)?;
    let cost = if skip_late {
        completed(instance, plan).ok().and_then(|plan| plan.cost(instance))
    } else {
        plan.cost(instance).or_else(|| timed(instance, plan, false).ok()?.cost(instance))
    };
    Ok(cost.filter(|_| instance.broken_pin.is_none()))
}

/// For any instance: each job as early as its order allows, and the optional ones that would be late
/// last. Deadlines, links and resources are for the caller to check.
pub fn rows_of_orders(instance: &Instance, numbers: &[i64]) -> Result<Vec<Row>, Fault> {
    Ok(completed(instance, read_orders(instance, numbers)?)?.rows(instance).collect())
}

fn completed(instance: &Instance, plan: Plan) -> Result<Plan, Fault> {
    if instance.objective != Objective::WeightedLate {
        return timed(instance, plan, false);
    }
    // Skipping is no worse, unless a late job shortens a changeover.
    let plans = [timed(instance, plan.clone(), true), timed(instance, plan, false)];
    let valid = plans.iter().flatten().filter_map(|plan| Some((plan.cost(instance)?, plan)));
    match valid.min_by_key(|(cost, _)| *cost) {
        Some((_, plan)) => Ok(with_late_jobs_last(instance, plan.clone())),
        None => plans[0].clone(),
    }
}
