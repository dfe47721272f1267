//! List scheduling (Graham, 1966): the most urgent released job goes where it ends first.
//!
//! Urgency is Smith's ratio, the longest duration, or the earliest due date or deadline.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::builder::Builder;
use super::tuning::{
    HURRYING_ATTEMPTS, HURRYING_UNTIL, MACHINE_TIME_WEIGHT, MOST_PAIRS, OTHER_STYLES_UNTIL,
    RECENT_ENDS,
};
use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, NO_COST, Objective, Plan, Time, ratio_key};

/// A plan that may leave jobs out or miss deadlines.
#[derive(Clone, Debug)]
pub struct Draft {
    pub plan: Plan,
    /// Jobs that must run but are left out or too late.
    pub misplaced: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Ratio,
    Longest,
    Due,
    Deadline,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Earliest,
    /// Quick machines and short changeovers count for more than an early end.
    LeastMachineTime,
}

impl Rule {
    fn key(self, instance: &Instance, job: usize) -> (Time, u64) {
        let (data, duration) = (&instance.jobs[job], instance.shortest_duration(job));
        let by_objective = match (self, instance.objective) {
            (Self::Longest, _) | (Self::Deadline, Objective::Makespan) => (NEVER - duration) as u64,
            _ => ratio_key(duration, data.weight),
        };
        match self {
            Self::Due => (data.due.min(data.deadline), by_objective),
            Self::Deadline => (data.deadline, by_objective),
            _ => (0, by_objective),
        }
    }
}

/// Tries the rules that suit the instance, offers each plan and returns the best.
pub fn dispatch(worker: &mut Worker) -> Draft {
    let instance = worker.instance;
    let mut rules = match instance.objective {
        Objective::WeightedCompletion => vec![Rule::Ratio],
        Objective::Makespan => vec![Rule::Longest],
        _ => vec![Rule::Ratio, Rule::Due],
    };
    if instance.features.deadlines {
        rules.insert(0, Rule::Deadline);
    }
    let mut styles = vec![Style::Earliest];
    if instance.job_count() * instance.machine_count() <= MOST_PAIRS {
        styles.extend(
            (instance.features.setups || !instance.same_durations())
                .then_some(Style::LeastMachineTime),
        );
    }
    let mut best: Option<(Cost, Draft)> = None;
    for (style, &rule) in
        styles.into_iter().flat_map(|style| rules.iter().map(move |rule| (style, rule)))
    {
        let has_time =
            style == Style::Earliest || (worker.poll() && worker.progress() < OTHER_STYLES_UNTIL);
        if best.is_some() && (worker.is_interrupted() || !has_time) {
            break;
        }
        let Some(draft) = follow(
            instance,
            |job| rule.key(instance, job),
            style,
            || best.is_some() && worker.is_interrupted(),
        ) else {
            break;
        };
        let misses_deadlines =
            rule == Rule::Ratio && draft.misplaced > 0 && instance.features.deadlines;
        let is_sum = instance.objective != Objective::WeightedLate;
        let draft =
            if misses_deadlines && is_sum { just_in_time(worker, draft, style) } else { draft };
        let cost = worker.offer(draft.plan.clone()).unwrap_or(NO_COST);
        if best
            .as_ref()
            .is_none_or(|(least, kept)| (cost, draft.misplaced) < (*least, kept.misplaced))
        {
            best = Some((cost, draft));
        }
    }
    best.expect("the first rule always runs").1
}

/// Keeps the order of `draft`, but brings the jobs that miss their deadlines forward, by a margin
/// that doubles each time that they miss them again.
fn just_in_time(worker: &mut Worker, mut draft: Draft, style: Style) -> Draft {
    let instance = worker.instance;
    let mut turns = vec![NEVER; instance.job_count()];
    draft.plan.rows(instance).for_each(|row| turns[row.job] = row.start);
    for attempt in 0..HURRYING_ATTEMPTS {
        let is_affordable = worker.spend(100 * turns.len()) && worker.progress() < HURRYING_UNTIL;
        if draft.misplaced == 0 || !is_affordable {
            break;
        }
        for row in draft.plan.rows(instance).filter(|row| row.end < NEVER) {
            let missed = row.end - instance.jobs[row.job].deadline;
            if missed > 0 {
                let margin = (row.end - row.start + row.setup).saturating_mul(1 << attempt);
                turns[row.job] = (turns[row.job] - missed).saturating_sub(margin).max(-NEVER);
            }
        }
        let Some(next) = follow(instance, |job| (turns[job], 0), style, || worker.is_interrupted())
        else {
            break;
        };
        draft = next;
    }
    draft
}

fn follow(
    instance: &Instance,
    key: impl Fn(usize) -> (Time, u64),
    style: Style,
    gives_up: impl Fn() -> bool,
) -> Option<Draft> {
    let free_jobs = (0..instance.job_count()).filter(|&job| instance.pinned_machine(job).is_none());
    let mut by_priority: Vec<_> = free_jobs.map(|job| (key(job), job as u32)).collect();
    by_priority.sort_unstable();
    let release = |rank: u32| instance.jobs[by_priority[rank as usize].1 as usize].release;
    let mut arrivals: Vec<(Time, u32)> =
        (0..by_priority.len() as u32).map(|rank| (release(rank), rank)).collect();
    arrivals.sort_unstable();

    let mut builder = if style == Style::Earliest {
        Builder::new(instance)
    } else {
        Builder::weighing_machine_time(instance, MACHINE_TIME_WEIGHT)
    };
    let mut arrivals = arrivals.into_iter().peekable();
    let mut released = BinaryHeap::new();
    // The least of the last few ends stands for "now": a machine that nothing suits must not hold time back.
    let mut recent_ends = vec![0; instance.machine_count().min(RECENT_ENDS)];
    let (mut now, mut appended, mut misplaced) = (0, 0, 0);
    loop {
        if released.is_empty() {
            let Some(&(release, _)) = arrivals.peek() else { break };
            now = now.max(release);
        }
        while let Some((_, rank)) = arrivals.next_if(|arrival| arrival.0 <= now) {
            released.push(Reverse(rank));
            // Without releases the arrivals are in order already, and the heap can stay tiny.
            if !instance.features.releases {
                break;
            }
        }
        let Some(Reverse(rank)) = released.pop() else { break };
        let job = by_priority[rank as usize].1 as usize;
        if rank % 1024 == 0 && gives_up() {
            return None;
        }
        let row = builder.try_best(job);
        if instance.is_optional(job) && (row.end >= NEVER || row.end > instance.jobs[job].due) {
            continue;
        }
        misplaced += usize::from(row.end >= NEVER || row.end > instance.jobs[job].deadline);
        if row.end < NEVER {
            builder.append(row);
            let slot = appended % recent_ends.len();
            recent_ends[slot] = row.end;
            appended += 1;
            now = now.max(recent_ends.iter().copied().min().unwrap_or(0));
        }
    }
    Some(Draft { plan: builder.finish(), misplaced })
}
