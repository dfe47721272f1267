//! Warm starts: an earlier schedule as it was, and mended where it no longer fits.

use super::builder::Builder;
use crate::model::{Instance, NEVER, Plan, Time};

#[derive(Clone, Copy, Debug)]
pub struct EarlierRow {
    pub job: usize,
    pub machine: usize,
    pub start: Time,
}

/// The rows in order of time, each job once. A job of no length goes before one that starts with it.
fn in_order(instance: &Instance, mut rows: Vec<EarlierRow>) -> Vec<EarlierRow> {
    let mut seen = vec![false; instance.job_count()];
    rows.retain(|row| !std::mem::replace(&mut seen[row.job], true));
    rows.sort_by_key(|row| (row.start, instance.duration(row.job, row.machine) > 0));
    rows
}

/// The earlier order on each machine. If the schedule was valid, this one is too, and no worse.
pub fn as_given(instance: &Instance, rows: &[EarlierRow]) -> Plan {
    let mut plan = Plan::empty(instance.machine_count());
    for row in in_order(instance, rows.to_vec()) {
        plan.sequences[row.machine].push(row.job as u32);
    }
    plan
}

/// Keeps each job on its machine and in its order where it still fits. New jobs join about when
/// they run in `fresh`.
pub fn repair(instance: &Instance, rows: &[EarlierRow], fresh: &Plan) -> Plan {
    let fresh_rows = fresh.rows(instance).map(|row| EarlierRow {
        job: row.job,
        machine: row.machine,
        start: row.start,
    });
    let mut builder = Builder::new(instance);
    for EarlierRow { job, machine, .. } in
        in_order(instance, rows.iter().copied().chain(fresh_rows).collect())
    {
        if instance.pinned_machine(job).is_some() {
            continue;
        }
        let optional = instance.is_optional(job);
        let latest = (if optional { instance.jobs[job].due } else { instance.jobs[job].deadline })
            .min(NEVER - 1);
        let mut row = builder.try_on(job, machine);
        if row.end > latest {
            row = builder.try_best(job);
        }
        if row.end <= latest || (!optional && row.end < NEVER) {
            builder.append(row);
        }
    }
    builder.finish()
}
