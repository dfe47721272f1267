//! The orders in which the rules take the jobs.

use crate::model::{Instance, ratio_key};

pub(super) fn sorted_by<K: Ord>(instance: &Instance, key: impl Fn(usize) -> K) -> Vec<u32> {
    let mut keyed: Vec<_> = (0..instance.job_count()).map(|job| (key(job), job as u32)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, job)| job).collect()
}

/// By increasing duration over weight.
pub(super) fn smith_order(instance: &Instance) -> Vec<u32> {
    sorted_by(instance, |job| ratio_key(instance.shortest_duration(job), instance.jobs[job].weight))
}
