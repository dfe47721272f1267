//! Bounds that cost one sort, from each job alone and from the preemptive relaxation.
//!
//! For Σ wC that is the mean busy time bound of Eastman, Even and Isaacs (1964), and for Σ wU the
//! rule of Moore and Hodgson (1968) with divisible jobs.

use std::collections::BinaryHeap;

use super::changeovers::LeastSetups;
use super::common::fluid::{portions, pour};
use super::common::safe_ceiling;
use crate::model::{Cost, Instance, NEVER, Objective, Time, ratio_key};

/// A valid bound for any instance, given each job's earliest end.
pub fn instant_bound(instance: &Instance, earliest_ends: &[Time]) -> Cost {
    let objective = instance.objective;
    let alone = instance.jobs.iter().zip(earliest_ends).fold(0, |sum, (job, &end)| {
        objective.combine(sum, if end < NEVER { objective.cost(job, end) } else { job.weight })
    });
    match objective {
        Objective::Makespan => {
            LeastSetups::new(instance).makespan(alone.max(pooled_makespan(instance)))
        }
        Objective::WeightedLate => alone + fractional_lateness(instance, earliest_ends),
        Objective::Mixed => 0,
        _ => alone.max(fluid_completion(instance, earliest_ends)),
    }
}

fn pooled_makespan(instance: &Instance) -> Time {
    let mut end = 0;
    let portions = portions(instance, 0..instance.job_count(), |_, _| ());
    pour(instance, &instance.machine_kinds(), portions, |piece| end = piece.end);
    end
}

/// A job ends at least half its duration after its mean busy time, and pouring in Smith's order
/// makes the weighted sum of those least. Tardiness is at least completion less the due date.
fn fluid_completion(instance: &Instance, earliest_ends: &[Time]) -> Cost {
    let counts_dues = instance.objective == Objective::WeightedTardiness;
    let counted =
        (0..instance.job_count()).filter(|&job| !counts_dues || instance.jobs[job].due < NEVER);
    let portions =
        portions(instance, counted.clone(), |job, work| ratio_key(work, instance.jobs[job].weight));
    let (mut sum, mut steps) = (0.0, instance.job_count());
    pour(instance, &instance.machine_kinds(), portions, |piece| {
        let (weight, duration) =
            (instance.jobs[piece.job].weight as f64, instance.shortest_duration(piece.job) as f64);
        sum += weight * (piece.middle / duration + 0.5) * piece.work as f64;
        steps += 1;
    });
    let exact_part = counted.map(|job| {
        let end = if instance.shortest_duration(job) == 0 { earliest_ends[job] } else { 0 };
        let due = if counts_dues { instance.jobs[job].due } else { 0 };
        i128::from(instance.jobs[job].weight) * i128::from(end - due)
    });
    (i128::from(safe_ceiling(sum, sum, steps)) + exact_part.sum::<i128>()).max(0) as Cost
}

/// Moore and Hodgson's rule with divisible jobs, over the jobs that could be on time alone.
fn fractional_lateness(instance: &Instance, earliest_ends: &[Time]) -> Cost {
    let kinds = instance.machine_kinds();
    let possible = (0..instance.job_count()).filter(|&job| {
        earliest_ends[job] <= instance.jobs[job].due && instance.jobs[job].due < NEVER
    });
    let portions = portions(instance, possible, |job, _| instance.jobs[job].due);
    let first_release = portions.iter().map(|portion| portion.release).min().unwrap_or(0);
    let uptime_until = |time: Time| -> i128 {
        kinds
            .iter()
            .map(|&(machine, count)| {
                i128::from(instance.calendar(machine).uptime_until(time)) * count as i128
            })
            .sum()
    };
    let unusable = uptime_until(first_release);
    // Checking only some due dates is a relaxation too, and bounds the work with many calendars.
    let stride = 1 + portions.len() * kinds.len() / 2_000_000;
    let mut kept = BinaryHeap::new();
    let (mut load, mut lost) = (0, 0.0);
    for batch in portions.chunks(stride) {
        let mut due = 0;
        for portion in batch {
            let job = &instance.jobs[portion.job as usize];
            kept.push((ratio_key(portion.work, job.weight), portion.work));
            (load, due) = (load + i128::from(portion.work), job.due);
        }
        let room = uptime_until(due) - unusable;
        while load > room {
            let Some((key, work)) = kept.pop() else { break };
            let dropped = (load - room).min(i128::from(work)) as Time;
            lost += dropped as f64 / f64::from_bits(key);
            load -= i128::from(dropped);
            if dropped < work {
                kept.push((key, work - dropped));
            }
        }
    }
    safe_ceiling(lost, lost, 2 * portions.len())
}
