//! From a plan, valid or not, to layouts that hold every job.

use super::tuning::MACHINES_TRIED;
use crate::model::{Instance, NEVER, Plan, Time};
use crate::state::Layout;

/// A job that the plan leaves out is added on its quickest machine, about when it must start.
pub fn layouts(instance: &Instance, plan: &Plan) -> Vec<Layout> {
    let machines = instance.machine_count();
    let mut timed: Vec<Vec<(Time, u32)>> = (0..machines)
        .map(|machine| {
            plan.rows_on(instance, machine).map(|row| (row.start, row.job as u32)).collect()
        })
        .collect();
    let placed = plan.placed(instance.job_count());
    for job in (0..placed.len()).filter(|&job| !placed[job]) {
        let candidates = (0..machines)
            .map(|turn| (job + turn) % machines)
            .take(if instance.same_durations() { MACHINES_TRIED } else { machines });
        let best = candidates.chain(instance.pinned_machine(job)).min_by_key(|&machine| {
            (instance.solo_end(job, machine), instance.duration(job, machine))
        });
        if let Some(machine) = best.filter(|&machine| instance.duration(job, machine) < NEVER) {
            let data = &instance.jobs[job];
            let closing = data.deadline.min(instance.calendar(machine).closing_time());
            let latest = if instance.is_optional(job) { data.due } else { closing };
            timed[machine].push((latest.saturating_add(1), job as u32));
        }
    }
    let layout = |(machine, mut jobs): (usize, Vec<(Time, u32)>)| {
        jobs.sort_by_key(|job| job.0);
        Layout::new(instance, machine, &jobs)
    };
    timed.into_iter().enumerate().map(layout).collect()
}
