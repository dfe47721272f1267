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

/// `plan` without the optional jobs that find no place. Any other such job is a fault.
pub fn timed(instance: &Instance, mut plan: Plan) -> Result<Plan, Fault> {
    let mut stuck = None;
    for (machine, sequence) in plan.sequences.iter_mut().enumerate() {
        let (mut free, mut family) = (0, instance.starting_family(machine));
        sequence.retain(|&job| {
            let job = job as usize;
            let end = instance.place(job, machine, free, family).end;
            if end < NEVER {
                (free, family) = (end, instance.jobs[job].family);
            } else if !instance.is_optional(job) {
                stuck = stuck.or(Some(job));
            }
            end < NEVER
        });
    }
    let text = "{job} cannot run on its machine, or fits no window that is left there";
    stuck.map_or(Ok(plan), |job| Err(Fault::of(job, text)))
}

/// `None` if a job finds no place.
pub fn cost_of_orders(instance: &Instance, numbers: &[i64]) -> Result<Option<Cost>, Fault> {
    let plan = read_orders(instance, numbers)?;
    Ok(plan.cost(instance).or_else(|| timed(instance, plan).ok()?.cost(instance)))
}

/// For any instance: each job as early as its order allows, and the late ones that were left out
/// last. Deadlines, links and resources are for the caller to check.
pub fn rows_of_orders(instance: &Instance, numbers: &[i64]) -> Result<Vec<Row>, Fault> {
    let mut plan = timed(instance, read_orders(instance, numbers)?)?;
    if instance.objective == Objective::WeightedLate && plan.cost(instance).is_some() {
        plan = with_late_jobs_last(instance, plan);
    }
    Ok(plan.rows(instance).collect())
}
