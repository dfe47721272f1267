//! Exact search for one machine, by a labelling algorithm with dominance.
//!
//! With narrow time windows, a partial schedule need only remember when it ends and which of the
//! few jobs that are still open it has done.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tuning::MOST_LABELS;
use crate::control::Worker;
use crate::model::{Cost, NEVER, Time};

struct WindowedJob {
    job: u32,
    weight: Cost,
    duration: Time,
    resumable: bool,
    release: Time,
    latest_start: Time,
    /// The earliest release of this task and those after it.
    first_release: Time,
}

/// Orders by time, then by weight done.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    time: Reverse<Time>,
    done: Cost,
    /// The open tasks that are done, as bits from the first that can still start.
    open: u128,
    /// The last job, and the number of the label before it.
    link: (u32, u32),
}

/// The heaviest sequence of `jobs` that is on time; each must be able to be on time alone.
/// `None` if too many are open at once, or if the worker's slice ends first.
pub fn best_sequence(worker: &mut Worker, jobs: &[u32]) -> Option<Vec<u32>> {
    let calendar = worker.instance.calendar(0);
    let tasks = tasks_by_latest_start(worker, jobs);
    let first_open = |time: Time| tasks.partition_point(|task| task.latest_start < time);
    if tasks.iter().enumerate().any(|(index, task)| index - first_open(task.release) >= 128) {
        return None;
    }
    let rebased = |open: u128, by: usize| open.unbounded_shr(by as u32);
    let mut waiting =
        BinaryHeap::from([Label { time: Reverse(0), done: 0, open: 0, link: (0, 0) }]);
    let (mut links, mut best) = (Vec::new(), (0, 0));
    let (mut front, mut base) = (Vec::<(Cost, u128)>::new(), 0);
    let mut options = Vec::new();
    while let Some(Label { time: Reverse(time), done, open, link }) = waiting.pop() {
        if !worker.spend(60 + 3 * front.len()) || links.len() + waiting.len() > MOST_LABELS {
            return None;
        }
        let passed = first_open(time) - base;
        front
            .iter_mut()
            .filter(|_| passed > 0)
            .for_each(|label| label.1 = rebased(label.1, passed));
        base += passed;
        // One beats another if its lead covers the open tasks that only the other can still do.
        let beats = |one: (Cost, u128), other: (Cost, u128)| {
            let (mut lead, mut spent) = (one.0 - other.0, one.1 & !other.1);
            while lead >= 0 && spent != 0 {
                lead -= tasks[base + spent.trailing_zeros() as usize].weight;
                spent &= spent - 1;
            }
            lead >= 0
        };
        if done <= best.0 && front.iter().any(|&earlier| beats(earlier, (done, open))) {
            continue;
        }
        front.retain(|&earlier| !beats((done, open), earlier));
        front.push((done, open));
        let number = links.len() as u32;
        links.push(link);
        best = best.max((done, number));

        // Waiting for a task is pointless if another could be done meanwhile.
        let mut soonest = NEVER;
        options.clear();
        for (index, task) in tasks.iter().enumerate().skip(base) {
            if task.first_release > soonest {
                break;
            }
            if rebased(open, index - base) & 1 == 0 && task.release <= soonest {
                let (start, end) =
                    calendar.earliest_run(time.max(task.release), task.duration, task.resumable);
                soonest = soonest.min(end);
                options.push((index, start, end));
            }
        }
        for &(index, _, end) in
            options.iter().filter(|&&(_, start, end)| start < soonest || end == soonest)
        {
            let next_base = first_open(end);
            let own = index.checked_sub(next_base).map_or(0, |bit| 1 << bit);
            let open = rebased(open, next_base - base) | own;
            waiting.push(Label {
                time: Reverse(end),
                done: done + tasks[index].weight,
                open,
                link: (tasks[index].job, number),
            });
        }
    }
    let chain = std::iter::successors(Some(best.1), |&label| Some(links[label as usize].1));
    let mut sequence: Vec<u32> =
        chain.take_while(|&label| label != 0).map(|label| links[label as usize].0).collect();
    sequence.reverse();
    Some(sequence)
}

fn tasks_by_latest_start(worker: &Worker, jobs: &[u32]) -> Vec<WindowedJob> {
    let instance = worker.instance;
    let task = |&job: &u32| {
        let (data, duration) = (&instance.jobs[job as usize], instance.duration(job as usize, 0));
        let latest_start = instance.calendar(0).latest_run(
            data.due.min(NEVER - 1),
            duration,
            data.resumable,
            data.release,
        );
        WindowedJob {
            job,
            weight: data.weight,
            duration,
            resumable: data.resumable,
            release: data.release,
            latest_start,
            first_release: 0,
        }
    };
    let mut tasks: Vec<WindowedJob> =
        jobs.iter().map(task).filter(|task| task.weight > 0).collect();
    tasks.sort_by_key(|task| task.latest_start);
    let mut first_release = NEVER;
    for task in tasks.iter_mut().rev() {
        first_release = first_release.min(task.release);
        task.first_release = first_release;
    }
    tasks
}
