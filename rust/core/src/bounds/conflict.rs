//! Quick proofs that there is no schedule, each with the jobs, machines and times at fault.

use super::common::fluid::{portions, pour};
use crate::model::{Instance, NEVER, Reason, ReasonKind, Time};

/// Job and machine pairs that any one of these checks may look at.
const MOST_PAIRS: usize = 5_000_000;

/// For each job, a time before which it cannot end; `NEVER` if it fits nowhere.
pub fn earliest_ends(instance: &Instance) -> Vec<Time> {
    let kinds = instance.machine_kinds();
    let thorough = !instance.same_durations() || instance.job_count() * kinds.len() <= MOST_PAIRS;
    let earliest_end = |job: usize| {
        let shortest = instance.shortest_duration(job);
        let (ideal, mut earliest) = (instance.jobs[job].release + shortest, NEVER);
        // The fastest machine mostly settles it.
        let fastest = kinds.iter().find(|kind| instance.duration(job, kind.0) == shortest);
        for &(machine, _) in fastest.into_iter().chain(&kinds) {
            if instance.jobs[job].release + instance.duration(job, machine) < earliest {
                earliest = earliest.min(instance.solo_end(job, machine));
            }
            if earliest == ideal || (!thorough && earliest < NEVER) {
                return ideal.min(NEVER);
            }
        }
        earliest
    };
    (0..instance.job_count()).map(earliest_end).collect()
}

pub fn find_conflict(instance: &Instance, earliest_ends: &[Time]) -> Option<Reason> {
    let misfit = |&job: &usize| {
        !instance.is_optional(job)
            && earliest_ends[job] > instance.jobs[job].deadline.min(NEVER - 1)
    };
    (instance.broken_pin.clone())
        .or_else(|| (0..instance.job_count()).find(misfit).map(|job| explain_misfit(instance, job)))
        .or_else(|| clashing_pins(instance))
        .or_else(|| overload(instance))
}

fn explain_misfit(instance: &Instance, job: usize) -> Reason {
    let data = &instance.jobs[job];
    let eligible =
        (0..instance.machine_count()).filter(|&machine| instance.duration(job, machine) < NEVER);
    let Some((end, machine)) =
        eligible.clone().map(|machine| (instance.solo_end(job, machine), machine)).min()
    else {
        return Reason::new(ReasonKind::NoMachine, &[job], &[], &[]);
    };
    if end < NEVER {
        return Reason::new(ReasonKind::Deadline, &[job], &[machine], &[end, data.deadline]);
    }
    let room = |machine| {
        let calendar = instance.calendar(machine);
        if data.resumable {
            calendar.uptime_until(NEVER) - calendar.uptime_until(data.release)
        } else {
            calendar.longest_window_from(data.release)
        }
    };
    let machine = eligible
        .min_by_key(|&machine| instance.duration(job, machine) - room(machine))
        .unwrap_or(machine);
    let kind = if data.resumable { ReasonKind::NoUptime } else { ReasonKind::TooLong };
    Reason::new(kind, &[job], &[machine], &[instance.duration(job, machine), room(machine)])
}

/// Changeovers are left out: a third job in between might shorten them.
fn clashing_pins(instance: &Instance) -> Option<Reason> {
    instance.pins.windows(2).find_map(|pair| {
        let (first, second) = (pair[0], pair[1]);
        let end = instance.jobs[first.job].deadline;
        (first.machine == second.machine && end > second.start).then(|| {
            Reason::new(
                ReasonKind::PinClash,
                &[first.job, second.job],
                &[first.machine],
                &[end, second.start],
            )
        })
    })
}

/// Looks for more work than uptime: on all machines, and on each set that some job is confined to.
fn overload(instance: &Instance) -> Option<Reason> {
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    if !instance.features.deadlines
        && (0..machines).all(|machine| instance.calendar(machine).closing_time() == NEVER)
    {
        return None;
    }
    let required = (0..jobs).filter(|&job| !instance.is_optional(job));
    let all: Vec<usize> = (0..machines).collect();
    if let Some(reason) = overload_on(instance, &all, required.clone().collect()) {
        return Some(reason);
    }
    if jobs * machines > MOST_PAIRS {
        return None;
    }
    let eligible =
        |job: usize| (0..machines).filter(move |&machine| instance.duration(job, machine) < NEVER);
    let mut sets: Vec<Vec<usize>> = required.clone().map(|job| eligible(job).collect()).collect();
    sets.retain(|set| set.len() < machines);
    sets.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    sets.dedup();
    sets.iter().take(MOST_PAIRS / (jobs * machines).max(20_000)).find_map(|set| {
        let confined = required
            .clone()
            .filter(|&job| eligible(job).all(|machine| set.binary_search(&machine).is_ok()));
        overload_on(instance, set, confined.collect())
    })
}

fn overload_on(instance: &Instance, machines: &[usize], mut jobs: Vec<usize>) -> Option<Reason> {
    // Earliest deadline first meets every deadline that can be met.
    let by_deadline =
        portions(instance, jobs.iter().copied(), |job, _| instance.jobs[job].deadline);
    let pool: Vec<_> = machines.iter().map(|&machine| (machine, 1)).collect();
    let mut missed = NEVER;
    let mut left: Vec<Time> =
        (0..instance.job_count()).map(|job| instance.shortest_duration(job)).collect();
    let all_poured = pour(instance, &pool, by_deadline, |piece| {
        left[piece.job] -= piece.work;
        if piece.end > instance.jobs[piece.job].deadline {
            missed = missed.min(instance.jobs[piece.job].deadline);
        }
    });
    if all_poured && missed == NEVER {
        return None;
    }
    let to = jobs
        .iter()
        .filter(|&&job| left[job] > 0)
        .fold(missed, |to, &job| to.min(instance.jobs[job].deadline));

    // The proof is this sum in whole numbers: the shortest span up to `to` that is overfull.
    jobs.retain(|&job| instance.jobs[job].deadline <= to);
    jobs.sort_by_key(|&job| -instance.jobs[job].release);
    let groups = jobs.chunk_by(|&a, &b| instance.jobs[a].release == instance.jobs[b].release);
    let stride = 1 + jobs.len() * machines.len() / MOST_PAIRS;
    let (mut work, mut count) = (0, 0);
    for (number, group) in groups.enumerate() {
        work += group.iter().map(|&job| instance.shortest_duration(job)).sum::<Time>();
        count += group.len();
        if number % stride != 0 && count < jobs.len() {
            continue;
        }
        let from = instance.jobs[group[0]].release;
        let uptime = machines.iter().map(|&machine| instance.calendar(machine)).fold(
            0,
            |sum: Time, calendar| {
                sum.saturating_add(calendar.uptime_until(to) - calendar.uptime_until(from))
            },
        );
        if work > uptime {
            let mut culprits = jobs[..count].to_vec();
            culprits.sort_unstable();
            return Some(Reason::new(
                ReasonKind::Overload,
                &culprits,
                machines,
                &[from, to, work, uptime],
            ));
        }
    }
    None
}
