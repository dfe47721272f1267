//! A first packing by first fit decreasing, in O(n log n): each space takes the longest job that
//! fits, again and again.

use std::collections::BTreeMap;

use super::choices::Choices;
use crate::model::{Instance, Time};
use crate::state::Space;

/// The jobs of each space, each job on its cheapest machine, and after `all_spaces` such lists
/// one of the jobs left over.
pub fn first_fit(
    instance: &Instance,
    choices: &Choices,
    spaces: &[Space],
    all_spaces: usize,
) -> Vec<Vec<u32>> {
    let pools = if instance.same_durations() { 1 } else { instance.machine_count() };
    let mut waiting: Vec<BTreeMap<Time, Vec<u32>>> = vec![BTreeMap::new(); pools];
    for job in 0..instance.job_count() {
        let machine = choices.ranked.get(job).map_or(0, |ranked| ranked[0].machine as usize);
        waiting[machine].entry(instance.duration(job, machine)).or_default().push(job as u32);
    }
    let fill = |space: &Space| {
        let (pool, mut room, mut jobs) =
            (&mut waiting[space.machine % pools], space.capacity, Vec::new());
        while let Some((&size, alike)) = pool.range_mut(..=room).next_back() {
            jobs.extend(alike.pop());
            room -= size;
            if alike.is_empty() {
                pool.remove(&size);
            }
        }
        jobs
    };
    let mut members: Vec<Vec<u32>> = spaces.iter().map(fill).collect();
    let left_over = waiting.into_iter().flat_map(|pool| pool.into_values().rev().flatten());
    members.resize(all_spaces, Vec::new());
    members.push(left_over.collect());
    members
}
