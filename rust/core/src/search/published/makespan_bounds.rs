//! The two lower bounds of the makespan paper.

use crate::model::{Instance, NEVER, Time};

/// LB1, the least time by which the pooled uptime holds every job at its shortest, and LB2, the
/// latest of the jobs' earliest ends. `NEVER` means that there is no schedule.
pub fn makespan_bounds(instance: &Instance) -> (Time, Time) {
    let (jobs, kinds) = (0..instance.job_count(), instance.machine_kinds());
    let work: i128 = jobs.clone().map(|job| i128::from(instance.shortest_duration(job))).sum();
    let holds = |time: Time| {
        let uptime = |&(machine, count): &(usize, usize)| {
            i128::from(instance.calendar(machine).uptime_until(time)) * count as i128
        };
        kinds.iter().map(uptime).sum::<i128>() >= work
    };
    let (mut low, mut high) = (0, NEVER);
    if jobs.clone().any(|job| instance.shortest_duration(job) >= NEVER) {
        low = NEVER;
    }
    while low < high {
        let middle = (low + high) / 2;
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    let earliest_end = |job| kinds.iter().map(|kind| instance.solo_end(job, kind.0)).min();
    (low, jobs.filter_map(earliest_end).max().unwrap_or(0))
}
