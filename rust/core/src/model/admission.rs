//! What raw data must satisfy so that no later step can overflow, hang or index out of range.

use rustc_hash::FxHashMap;

use super::term_ranges::TermRanges;
use super::{Calendar, Downtime, Goal, Job, NEVER, Pin, RoutingData, SetupData, Time};

/// The largest time or weight that the core takes.
const LARGEST: i64 = 1 << 53;
/// Windows laid out over all distinct calendars.
const MOST_WINDOWS: usize = 4_000_000;

#[derive(Clone, Debug, Default)]
pub struct InstanceData {
    /// The most important first.
    pub goals: Vec<Goal>,
    /// One for each machine.
    pub downtime: Vec<Downtime>,
    pub jobs: Vec<Job>,
    /// Job by job: one for each job, or one for each job and machine. `NEVER`: cannot run there.
    pub durations: Vec<Time>,
    pub setups: SetupData,
    pub pins: Vec<Pin>,
    pub routing: RoutingData,
    /// What `changed_jobs` compares with: jobs and their machines, in running order on each.
    /// `None` is a machine that is gone.
    pub earlier: Vec<(usize, Option<usize>)>,
}

impl InstanceData {
    pub(super) fn columns(&self) -> usize {
        if self.durations.len() == self.jobs.len() { 1 } else { self.downtime.len() }
    }

    pub(super) fn is_regular(&self) -> bool {
        self.goals.iter().all(Goal::is_regular)
    }

    pub(super) fn is_plain(&self) -> bool {
        self.is_regular() && self.routing.is_plain()
    }

    fn is_routed(&self) -> bool {
        !(self.is_regular() && self.routing.is_empty())
    }

    /// The last moment that anything may wait for.
    fn latest_release(&self) -> Time {
        let pinned = self.pins.iter().map(|pin| pin.start);
        let is_regular = self.is_regular();
        let dues = self.jobs.iter().map(|job| job.due).filter(|&due| due < NEVER && !is_regular);
        self.jobs
            .iter()
            .map(|job| job.release)
            .chain(pinned)
            .chain(dues)
            .fold(self.routing.services_from, Time::max)
    }

    fn longest_setup(&self) -> Time {
        self.setups.tables.iter().copied().max().unwrap_or(0)
    }

    /// Each job with each duration that it may have.
    fn runs(&self) -> impl Iterator<Item = (&Job, impl Iterator<Item = Time>)> {
        let rows = self.durations.chunks(self.columns());
        self.jobs
            .iter()
            .zip(rows.map(|row| row.iter().copied().filter(|&duration| duration < NEVER)))
    }
}

#[derive(Debug, thiserror::Error, PartialEq, Eq)]
pub enum Refusal {
    #[error("{0}")]
    Malformed(&'static str),
    #[error(
        "its calendar is too large: it does not repeat within {MOST_WINDOWS} windows (shared by all \
         machines), and the jobs may reach further; use periods with a smaller common multiple"
    )]
    /// The resources are numbered after the machines.
    CalendarTooLarge { machine: usize },
    #[error("the objective could overflow 64 bits; use a coarser unit of time or smaller weights")]
    Overflow,
}

pub(super) fn check_shape(data: &InstanceData) -> Result<(), Refusal> {
    let (jobs, machines, families) = (data.jobs.len(), data.downtime.len(), data.setups.families);
    let sound = |value: i64| (0..=LARGEST).contains(&value);
    let sound_limit = |value: i64| value == NEVER || (-LARGEST..=LARGEST).contains(&value);
    let sound_job = |job: &Job| {
        sound(job.weight) && sound(job.release) && sound_limit(job.due) && sound_limit(job.deadline)
    };
    let sound_downtime = |downtime: &Downtime| {
        downtime.stops.iter().all(|&(start, end)| sound(start) && (sound(end) || end == NEVER))
            && (downtime.periodic.iter()).all(|rule| {
                sound(rule.first) && sound(rule.length) && sound(rule.every) && rule.every > 0
            })
    };
    let checks = [
        (machines > 0, "there is no machine"),
        (jobs.max(machines) < 1 << 31, "there are too many jobs or machines"),
        (
            [jobs, jobs * machines].contains(&data.durations.len()),
            "the durations have the wrong shape",
        ),
        (data.setups.fits(machines), "the setups have the wrong shape"),
        (!data.goals.is_empty(), "there is no goal"),
        (data.goals.iter().flat_map(Goal::terms).all(|term| term.1 > 0), "a factor is negative"),
        (
            data.earlier.iter().all(|row| row.0 < jobs && row.1.is_none_or(|on| on < machines)),
            "a row of the earlier plan is out of range",
        ),
        (data.durations.iter().all(|&p| sound(p) || p == NEVER), "a duration is out of range"),
        (data.setups.tables.iter().all(|&setup| sound(setup)), "a setup is out of range"),
        (
            data.jobs.iter().all(sound_job),
            "a weight, release, due date or deadline is out of range",
        ),
        (data.jobs.iter().all(|job| (job.family as usize) < families), "a family is out of range"),
        (
            data.downtime.iter().chain(&data.routing.downtime).all(sound_downtime),
            "a stop is out of range",
        ),
        (
            data.pins
                .iter()
                .all(|pin| pin.job < jobs && pin.machine < machines && sound(pin.start)),
            "a pin is out of range",
        ),
    ];
    data.routing.check(jobs, machines)?;
    checks.iter().find(|check| !check.0).map_or(Ok(()), |check| Err(Refusal::Malformed(check.1)))
}

/// The distinct calendars, the downtime of each, and which one each machine and then each resource has.
type Calendars = (Vec<Calendar>, Vec<Downtime>, Vec<usize>);

pub(super) fn lay_out_calendars(data: &InstanceData) -> Result<Calendars, Refusal> {
    let mut numbers = FxHashMap::default();
    let mut distinct = Vec::new();
    let mut calendar_of = Vec::new();
    let always_up = Downtime::default();
    let resources = 0..data.routing.counts.len();
    let resources = resources.map(|k| data.routing.downtime.get(k).unwrap_or(&always_up));
    for (machine, downtime) in data.downtime.iter().chain(resources).enumerate() {
        calendar_of.push(*numbers.entry(downtime.normalised()).or_insert_with_key(|downtime| {
            distinct.push((machine, downtime.clone()));
            distinct.len() - 1
        }));
    }
    let share = MOST_WINDOWS / distinct.len();
    let ahead = (share / 16).min(data.jobs.len() + 16).min(4096);
    let calendars = distinct.iter().map(|(machine, downtime)| {
        // Each step looks at every rule.
        let most = share.min(64 * share / downtime.periodic.len().max(1)).max(4);
        Calendar::whole(downtime, ahead, most)
            .or_else(|| sufficient_beginning(data, downtime, most))
            .ok_or(Refusal::CalendarTooLarge { machine: *machine })
    });
    let calendars = calendars.collect::<Result<_, _>>()?;
    Ok((calendars, distinct.into_iter().map(|(_, downtime)| downtime).collect(), calendar_of))
}

/// As much of a calendar as would hold all the jobs in any order, so that the rest cannot matter.
fn sufficient_beginning(data: &InstanceData, downtime: &Downtime, most: usize) -> Option<Calendar> {
    // A job that waits for other machines can be pushed any distance into this calendar.
    if data.is_routed() {
        return None;
    }
    let last_rule_starts = downtime.periodic.iter().map(|rule| rule.first).max().unwrap_or(0);
    let widest_gap =
        downtime.periodic.iter().map(|rule| rule.every - rule.length).min().unwrap_or(NEVER);
    let (mut unbroken, mut pausing) = (1, 0);
    for (job, durations) in data.runs() {
        for duration in durations {
            if job.resumable {
                pausing = pausing.max(duration);
            } else if duration <= widest_gap {
                unbroken = unbroken.max(duration);
            }
        }
    }
    let unbroken = (unbroken + data.longest_setup()).min(widest_gap);
    let ready = data.latest_release().max(last_rule_starts);
    [most / 64, most].into_iter().map(|windows| Calendar::beginning(downtime, windows.max(1))).find(
        |calendar| {
            let after_one_more = |time, _| {
                Some(calendar.resumed_end(calendar.earliest_end(time, unbroken), pausing))
                    .filter(|&end| end < NEVER)
            };
            data.jobs.iter().try_fold(ready, after_one_more).is_some()
        },
    )
}

/// Returns the ranges of the terms, and the instance's `time_shift`.
pub(super) fn check_overflow(
    data: &InstanceData,
    calendars: &[Calendar],
) -> Result<(TermRanges, u32), Refusal> {
    let (mut work, mut resumable) = (data.longest_setup() as f64 * data.jobs.len() as f64, 0.0);
    for (job, durations) in data.runs() {
        let longest = durations.max().unwrap_or(0) as f64;
        work += longest;
        resumable += if job.resumable { longest } else { 0.0 };
    }
    let services = data.routing.maintenance.iter().map(|rule| rule.length as f64);
    work += services.sum::<f64>() + data.routing.own_setups.iter().map(|&s| s as f64).sum::<f64>();
    let ready = data.latest_release();
    let horizons =
        calendars.iter().map(|calendar| calendar.horizon(ready, data.jobs.len(), work, resumable));
    let mut horizon = horizons.fold(work.max(ready as f64), f64::max);
    if data.is_routed() {
        // A chain may meet the worst of each part of a horizon on a different machine.
        let lags: f64 = data.routing.links.iter().map(|link| link.lag as f64).sum();
        horizon = 4.0 * horizon + lags;
    }
    let ranges = TermRanges::new(data, horizon);
    if horizon < (NEVER / 4) as f64 && data.goals.iter().all(|&goal| ranges.admits(goal)) {
        Ok((ranges, ((work * horizon).log2() - 60.0).ceil() as u32))
    } else {
        Err(Refusal::Overflow)
    }
}
