//! Windows that are alike have one subproblem, which is solved once.

use crate::model::{Instance, Objective, Time};
use crate::state::Space;

/// Spaces that agree in this can stand in for each other.
pub fn signature(instance: &Instance, space: &Space) -> (usize, Time, Time) {
    let machine =
        if instance.same_durations() && instance.pins.is_empty() { 0 } else { space.machine };
    (
        machine,
        space.capacity,
        if instance.objective == Objective::Makespan { 0 } else { space.start },
    )
}

/// For each space, how many alike follow from it on, or 0 if it is like the one before.
pub fn count_copies(instance: &Instance, spaces: &[Space]) -> Vec<usize> {
    let alike = |a: &Space, b: &Space| signature(instance, a) == signature(instance, b);
    spaces
        .chunk_by(alike)
        .flat_map(|run| (0..run.len()).map(|k| if k == 0 { run.len() } else { 0 }))
        .collect()
}

pub fn distinct_spaces(instance: &Instance, spaces: &[Space]) -> usize {
    spaces.chunk_by(|a, b| signature(instance, a) == signature(instance, b)).count()
}

/// The job's duration in `space`, if it may run there. For makespan the signature leaves out when a
/// space starts, so releases and deadlines cannot count.
#[inline]
pub fn size_in(instance: &Instance, job: usize, space: &Space) -> Option<Time> {
    let size = instance.duration(job, space.machine);
    let is_timed = instance.objective != Objective::Makespan;
    (if is_timed { space.admits(instance, job) } else { size <= space.capacity }).then_some(size)
}
