//! A bound on the makespan from counting the longest jobs.
//!
//! Some machines must take more than their even share of them. Dell'Amico and Martello (1995) use
//! this pigeonhole argument on identical machines; here the load is laid into the calendars.

use crate::model::{Instance, NEVER, Time};

/// Of the `q·m + r` longest jobs, some `r` machines get `r·(q + 1)`, at best the shortest of them.
pub fn cardinality_bound(instance: &Instance) -> Time {
    let machines = instance.machine_count();
    let mut sizes: Vec<Time> =
        (0..instance.job_count()).map(|job| instance.shortest_duration(job)).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let mut before = vec![0];
    before.extend(sizes.iter().scan(0, |sum, size| {
        *sum += size;
        Some(*sum)
    }));
    let load = |count: usize| {
        let fullest = (count - 1) % machines + 1;
        let work = before[count] - before[count - fullest * count.div_ceil(machines)];
        (work + fullest as Time - 1) / fullest as Time
    };
    let load = (1..=sizes.len()).map(load).max().unwrap_or(0);
    let ends = instance
        .machine_kinds()
        .into_iter()
        .map(|(machine, _)| instance.calendar(machine).time_of_uptime(load));
    ends.min().filter(|&end| end < NEVER).unwrap_or(0)
}
