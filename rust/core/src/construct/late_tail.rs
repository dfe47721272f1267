//! Late jobs still have to be made: they go after the work that is on time.

use super::builder::Builder;
use super::tuning::GAP_TRIALS;
use crate::model::{Instance, NEVER, Plan, Row};

/// Completes a valid plan for weighted late jobs, at no higher cost.
pub fn with_late_jobs_last(instance: &Instance, plan: Plan) -> Plan {
    let mut on_time = Plan::empty(instance.machine_count());
    for row in plan.rows(instance) {
        if !instance.is_optional(row.job) || row.end <= instance.jobs[row.job].due {
            on_time.sequences[row.machine].push(row.job as u32);
        }
    }
    // A late job can shorten a changeover between two others, and then it has to stay.
    let bridges = on_time != plan
        && on_time.cost(instance).is_none_or(|cost| Some(cost) > plan.cost(instance));
    let kept = if bridges { plan } else { on_time };

    let placed = kept.placed(instance.job_count());
    let mut late: Vec<usize> = (0..placed.len()).filter(|&job| !placed[job]).collect();
    late.sort_by_key(|&job| (instance.jobs[job].release, instance.jobs[job].due));
    let mut builder = Builder::after(instance, kept);
    late.retain(|&job| {
        let row = builder.try_best(job);
        if row.end < NEVER {
            builder.append(row);
        }
        row.end >= NEVER
    });
    fill_gaps(instance, builder.finish(), &late)
}

/// Puts each of `jobs` into the first gap that holds it without moving another job.
fn fill_gaps(instance: &Instance, mut plan: Plan, jobs: &[usize]) -> Plan {
    let mut waiting = jobs.to_vec();
    let mut trials = 0;
    for machine in 0..instance.machine_count() {
        waiting.sort_by_key(|&job| instance.solo_end(job, machine));
        let mut candidates =
            waiting.partition_point(|&job| instance.solo_end(job, machine) < NEVER);
        trials += 20 * waiting.len();
        let rows: Vec<Row> = plan.rows_on(instance, machine).collect();
        let sequence = &mut plan.sequences[machine];
        sequence.clear();
        let (mut free, mut family) = (0, instance.starting_family(machine));
        for next in rows {
            let mut k = 0;
            while k < candidates && trials < GAP_TRIALS {
                trials += 1;
                let row = instance.place(waiting[k], machine, free, family);
                let own_family = instance.jobs[row.job].family;
                if row.end <= next.start
                    && instance.place(next.job, machine, row.end, own_family).end <= next.end
                {
                    sequence.push(waiting.remove(k) as u32);
                    candidates -= 1;
                    (free, family) = (row.end, own_family);
                } else {
                    k += 1;
                }
            }
            sequence.push(next.job as u32);
            (free, family) = (next.end, instance.jobs[next.job].family);
        }
        if waiting.is_empty() || trials >= GAP_TRIALS {
            break;
        }
    }
    plan
}
