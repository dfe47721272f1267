//! The last resort for a window that its penalty has failed to pack.
//!
//! Left to the calendar, its last job would push one out of every later full window too. On a long,
//! busy line that costs more than a whole round gains.

use std::ops::Range;

use crate::model::{Instance, NEVER, Time};
use crate::state::{Layout, Line, STOP};

/// Sends one light job from each overfull window of `line` to the end of its `layout`.
pub fn evict_from_overfull_windows(instance: &Instance, line: &Line, layout: &mut Layout) {
    let markers = (0..line.len()).filter(|&position| line.item(position) == STOP);
    let (mut evicted, mut first) = (Vec::new(), 0);
    for (marker, wait) in markers.zip(line.waits_at_stops()) {
        if wait < 0 {
            evicted.extend(cheapest_to_evict(instance, line, first..marker, -wait));
        }
        first = marker + 1;
    }
    for position in evicted.into_iter().rev() {
        layout.items[position..].rotate_left(1);
    }
}

/// The position of the lightest job without a deadline, if possible among those that take `overflow`.
fn cheapest_to_evict(
    instance: &Instance,
    line: &Line,
    window: Range<usize>,
    overflow: Time,
) -> Option<usize> {
    let job = |position: usize| &instance.jobs[line.item(position) as usize];
    let length = |position: usize| line.free_at(position + 1) - line.free_at(position);
    window
        .filter(|&position| job(position).deadline >= NEVER && length(position) > 0)
        .min_by_key(|&position| (length(position) < overflow, job(position).weight))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Downtime, InstanceData, Job, Objective, Periodic};
    use crate::state::Rates;

    /// Windows of 100. The first holds four jobs that take 110, and the second is just full.
    fn order_after_eviction(durations: [Time; 4], deadline_of_second: Time) -> Vec<u32> {
        let job = |weight| Job { weight, ..Job::default() };
        let second = Job { deadline: deadline_of_second, ..job(1) };
        let periodic = vec![Periodic { first: 100, every: 110, length: 10 }];
        let data = InstanceData {
            goals: vec![Objective::WeightedCompletion.into()],
            downtime: vec![Downtime { stops: Vec::new(), periodic }],
            jobs: vec![job(9), second, job(2), job(5), job(1)],
            durations: [&durations[..], &[100]].concat(),
            ..InstanceData::default()
        };
        let instance = Instance::new(data).expect("the data is sound");
        let mut layout = Layout::new(&instance, 0, &[(0, 0), (0, 1), (0, 2), (0, 3), (110, 4)]);
        let line = |layout: &Layout| Line::new(&instance, Rates::default(), layout);
        assert_eq!(line(&layout).standing().overflow, 10);
        evict_from_overfull_windows(&instance, &line(&layout), &mut layout);
        assert_eq!(line(&layout).standing().overflow, 0);
        layout.remove_markers();
        layout.items
    }

    #[test]
    fn the_lightest_job_leaves() {
        assert_eq!(order_after_eviction([30, 20, 30, 30], NEVER), [0, 2, 3, 4, 1]);
    }

    #[test]
    fn a_job_stays_if_it_is_too_short_or_has_a_deadline() {
        assert_eq!(order_after_eviction([45, 5, 30, 30], NEVER), [0, 1, 3, 4, 2]);
        assert_eq!(order_after_eviction([30, 20, 30, 30], 100), [0, 1, 3, 4, 2]);
    }
}
