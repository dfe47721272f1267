//! Small random instances with links and resources, and their optimum by a brute force that tries every
//! list of jobs and machines, a moment at a time.

use schedcore_core::control::Random;
use schedcore_core::model::{
    Cost, Downtime, Goal, Instance, InstanceData, Job, Link, NEVER, Need, Objective, Plan, Row,
    Span, Term, Time,
};

use super::{Recipe, instance};

/// Later than any schedule of a few jobs needs.
const HORIZON: Time = 700;

pub fn routed_instance(goals: Vec<Goal>, jobs: usize, seed: u64) -> InstanceData {
    let (releases, shop) = (seed.is_multiple_of(2), !seed.is_multiple_of(3));
    let recipe = Recipe { objective: Objective::Makespan, jobs, releases, shop, unit: 1 };
    let mut data = InstanceData { goals, ..instance(recipe, seed) };
    let mut random = Random::new(seed ^ 0x5eed);
    for job in data.jobs.iter_mut().filter(|job| job.deadline < NEVER) {
        job.deadline += 4 * jobs as Time;
    }
    let mut order: Vec<usize> = (0..jobs).collect();
    random.shuffle(&mut order[1..]);
    let (density, has_lags) = (random.pick(&[0.0, 0.4, 0.4, 0.8]), random.chance(0.5));
    for after in 1..jobs {
        for before in after.saturating_sub(2)..after {
            if random.chance(density / (after - before) as f64) {
                let lag = if has_lags { random.below(9) as Time } else { 0 };
                data.routing.links.push(Link::new(order[before], order[after], lag));
            }
        }
    }
    for resource in 0..random.below(3).max(usize::from(density == 0.0)) {
        let count = 1 + random.below(3);
        data.routing.counts.push(count as i64);
        for job in 0..jobs {
            let need = Need { job, resource, units: 1 + random.below(count) as i64 };
            data.routing.needs.extend(random.chance(0.5).then_some(need));
        }
    }
    if data.goals.iter().any(|goal| goal.counts(Term::ChangedJobs)) {
        let machines = data.downtime.len();
        data.earlier = (1..jobs).map(|job| (job, Some(random.below(machines)))).collect();
    }
    data
}

fn is_up(downtime: &Downtime, time: Time) -> bool {
    let mut rules = downtime.periodic.iter();
    !downtime.stops.iter().any(|&(start, end)| (start..end).contains(&time))
        && !rules.any(|rule| time >= rule.first && (time - rule.first) % rule.every < rule.length)
}

/// The values of the goals in the best schedule, if there is one.
pub fn brute_force(data: &InstanceData) -> Option<Vec<Cost>> {
    best_after(data, &mut Vec::new())
}

fn best_after(data: &InstanceData, rows: &mut Vec<Row>) -> Option<Vec<Cost>> {
    let mut best = values(data, rows);
    for job in 0..data.jobs.len() {
        for machine in 0..data.downtime.len() {
            let Some(row) = earliest(data, rows, job, machine) else { continue };
            rows.push(row);
            best = best.into_iter().chain(best_after(data, rows)).min();
            rows.pop();
        }
    }
    best
}

fn earliest(data: &InstanceData, rows: &[Row], job: usize, machine: usize) -> Option<Row> {
    if rows.iter().any(|row| row.job == job) {
        return None;
    }
    // Some best list is in the order of its starts.
    let mut from = rows.last().map_or(0, |row| row.start);
    for link in data.routing.links.iter().filter(|link| link.after == job) {
        from = from.max(rows.iter().find(|row| row.job == link.before)?.end + link.lag);
    }
    duration(data, job, machine)?;
    let last = data.jobs[job].deadline.min(HORIZON);
    (from..=last).find_map(|start| run_at(data, rows, job, machine, start))
}

fn duration(data: &InstanceData, job: usize, machine: usize) -> Option<Time> {
    let columns = data.durations.len() / data.jobs.len();
    Some(data.durations[job * columns + machine % columns]).filter(|&duration| duration < NEVER)
}

/// The job from `start` on, after all `rows` of its machine, if that breaks nothing but links.
fn run_at(
    data: &InstanceData,
    rows: &[Row],
    job: usize,
    machine: usize,
    start: Time,
) -> Option<Row> {
    let Job { release, deadline, family, resumable, .. } = data.jobs[job];
    let (duration, downtime) = (duration(data, job, machine)?, &data.downtime[machine]);
    let last = rows.iter().rfind(|row| row.machine == machine);
    let from_family = last.map(|last| data.jobs[last.job].family as usize);
    let setup = from_family
        .map_or(0, |from| data.setups.tables[from * data.setups.families + family as usize]);
    let unbroken = if resumable { duration.min(1) } else { duration };
    let pin = data.pins.iter().find(|pin| pin.job == job);
    let may_start = start >= release
        && start - setup >= last.map_or(0, |last| last.end)
        && pin.is_none_or(|pin| (pin.machine, pin.start) == (machine, start))
        && (start == 0 || is_up(downtime, start - 1) || is_up(downtime, start))
        && (start - setup..start + unbroken).all(|time| is_up(downtime, time));
    if !may_start {
        return None;
    }
    let mut working = (start..start + HORIZON).filter(|&time| is_up(downtime, time));
    let end = if duration == 0 { start } else { working.nth(duration as usize - 1)? + 1 };
    let has_units = |own: &Need| {
        let others = data.routing.needs.iter().filter(|need| need.resource == own.resource);
        (start..end).all(|time| {
            let runs =
                |job| rows.iter().any(|row| row.job == job && (row.start..row.end).contains(&time));
            let held: i64 =
                others.clone().filter(|need| runs(need.job)).map(|need| need.units).sum();
            held + own.units <= data.routing.counts[own.resource]
        })
    };
    let is_valid =
        end <= deadline && data.routing.needs.iter().filter(|need| need.job == job).all(has_units);
    is_valid.then_some(Row { job, machine, setup, start, end })
}

/// The values of the goals; `None` if `rows` leave out a job that must run.
fn values(data: &InstanceData, rows: &[Row]) -> Option<Vec<Cost>> {
    let mut unscheduled = 0;
    for job in (0..data.jobs.len()).filter(|&job| rows.iter().all(|row| row.job != job)) {
        let is_optional = data.goals == [Goal::of(Term::WeightedLate)]
            && data.jobs[job].deadline == NEVER
            && data.pins.iter().all(|pin| pin.job != job)
            && data.routing.links.iter().all(|link| link.before != job && link.after != job);
        unscheduled += is_optional.then_some(data.jobs[job].weight)?;
    }
    let is_changed = |row: &&Row| {
        let earlier = data.earlier.iter().filter(|old| old.1 == Some(row.machine)).map(|old| old.0);
        let is_kept = |job: &usize| data.earlier.iter().any(|old| old.0 == *job);
        let now =
            rows.iter().filter(|new| new.machine == row.machine).map(|new| new.job).filter(is_kept);
        let before = |jobs: Vec<usize>| {
            jobs.iter().position(|&job| job == row.job).map(|at| jobs[..at].last().copied())
        };
        before(earlier.collect()) != before(now.collect())
    };
    let tardiness = |row: &Row| (row.end - data.jobs[row.job].due).max(0);
    let weighted = |of: &dyn Fn(&Row) -> Cost| -> Cost {
        rows.iter().map(|row| data.jobs[row.job].weight * of(row)).sum()
    };
    let value = |term| match term {
        Term::WeightedCompletion => weighted(&|row| row.end),
        Term::Makespan => rows.iter().map(|row| row.end).max().unwrap_or(0),
        Term::WeightedLate => unscheduled + weighted(&|row| tardiness(row).min(1)),
        Term::WeightedTardiness => weighted(&tardiness),
        Term::TotalSetup => rows.iter().map(|row| row.setup).sum(),
        Term::MaxTardiness => rows.iter().map(tardiness).max().unwrap_or(0),
        Term::ChangedJobs => rows.iter().filter(is_changed).count() as Cost,
        Term::WeightedEarliness | Term::TotalWait => unreachable!("these tests are of plain shops"),
    };
    Some(
        data.goals
            .iter()
            .map(|goal| goal.terms().map(|(term, factor)| factor * value(term)).sum())
            .collect(),
    )
}

/// The values of the goals in a solver's `rows`, which must keep every rule.
pub fn checked_values(data: &InstanceData, rows: &[Row]) -> Vec<Cost> {
    for (index, row) in rows.iter().enumerate() {
        assert!(rows[..index].iter().all(|other| other.job != row.job));
        assert_eq!(run_at(data, &rows[..index], row.job, row.machine, row.start), Some(*row));
    }
    for link in &data.routing.links {
        let row = |job| rows.iter().find(|row| row.job == job).expect("a linked job runs");
        assert!(row(link.before).end + link.lag <= row(link.after).start);
    }
    values(data, rows).expect("every job that must run does")
}

/// Whether the jobs can run at the times of `rows`, whatever changeovers those name.
pub fn is_valid(instance: &Instance, mut rows: Vec<Row>) -> bool {
    rows.sort_by_key(|row| (row.start, row.end));
    let mut plan = Plan::empty(instance.machine_count());
    plan.spans = vec![Span::default(); instance.job_count()];
    for &Row { job, machine, start, end, .. } in &rows {
        let last = plan.sequences[machine].last().map(|&last| instance.jobs[last as usize].family);
        let family = last.unwrap_or(instance.starting_family(machine));
        let begin = start - instance.setup(machine, family, instance.jobs[job].family);
        plan.spans[job] = Span { begin, start, end };
        plan.sequences[machine].push(job as u32);
    }
    instance.routing().is_some() && plan.cost(instance).is_some()
}
