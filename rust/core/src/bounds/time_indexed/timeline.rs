//! One machine on a grid over its uptime. Stops take no cells, so a job that pauses has one size.
//!
//! Every time is rounded down to the grid. Each schedule then maps to one that costs no more.

use super::frame::{Frame, family_count};
use crate::bounds::common::JobCost;
use crate::bounds::common::simd::LANES;
use crate::model::{Calendar, Instance, NEVER, Term, Time};

/// The cell of time 0. Vectors may reach back before it.
pub const ORIGIN: usize = LANES;

/// A job on this machine, in cells.
#[derive(Clone, Copy)]
pub struct Task {
    pub job: u32,
    pub family: usize,
    pub size: usize,
    pub release: usize,
    pub last_start: usize,
    pub deadline: usize,
    pub resumable: bool,
    pub cost: JobCost,
    /// Which of two neighbours goes first if the cost is the same.
    pub rank: u32,
}

#[derive(Clone, Copy)]
pub struct Changeover {
    pub to: usize,
    pub size: usize,
    pub cost: f64,
}

pub struct Family {
    /// The changeovers out of it, shortest first.
    pub changeovers: Vec<Changeover>,
    /// Whether its jobs follow each other directly, under the rule of `order`.
    pub batches: bool,
    pub longest: usize,
    pub tasks: std::ops::Range<usize>,
}

pub struct Timeline {
    pub machine: usize,
    /// How many machines are like it.
    pub copies: usize,
    pub step: Time,
    /// The cells where windows meet, from `ORIGIN` to the horizon.
    pub edges: Vec<usize>,
    /// The time at which a job ends if it ends at each cell.
    pub times: Vec<f64>,
    /// By family, then release.
    pub tasks: Vec<Task>,
    /// The last one has no jobs, and stands for the machine before its first.
    pub families: Vec<Family>,
    /// No path ends before this cell.
    pub first_finish: usize,
    /// Rounding can move the start of a job that pauses onto the end of its window.
    pub starts_at_edges: bool,
}

impl Timeline {
    pub fn new(instance: &Instance, frame: &Frame, (machine, copies): (usize, usize)) -> Self {
        let calendar = instance.calendar(machine);
        let cell = |time: Time| cell_of(calendar, frame.step, time);
        let last = cell(frame.horizon);
        let windows = calendar.windows_from(0).take_while(|window| window.start < frame.horizon);
        let mut edges = vec![ORIGIN];
        edges.extend(windows.map(|window| cell(window.start)));
        edges.dedup();
        if edges.len() == 1 || edges[edges.len() - 1] < last {
            edges.push(last);
        }
        let uptime = |cell: usize| cell.saturating_sub(ORIGIN) as Time * frame.step;
        let tasks = tasks(instance, frame, machine, cell);
        Self {
            machine,
            copies,
            step: frame.step,
            edges,
            times: (0..=last).map(|cell| calendar.time_of_uptime(uptime(cell)) as f64).collect(),
            families: families(instance, frame, machine, &tasks),
            first_finish: ORIGIN + frame.sure_work,
            starts_at_edges: frame.step > 1 && tasks.iter().any(|task| task.resumable),
            tasks,
        }
    }
}

/// It may lie past the horizon.
#[inline]
pub fn cell_of(calendar: &Calendar, step: Time, time: Time) -> usize {
    let uptime = if calendar.always_up() { time } else { calendar.uptime_until(time) };
    ORIGIN + (if step == 1 { uptime } else { uptime / step }) as usize
}

#[inline]
pub fn family_of(instance: &Instance, job: usize) -> usize {
    if instance.features.setups { instance.jobs[job].family as usize } else { 0 }
}

fn tasks(
    instance: &Instance,
    frame: &Frame,
    machine: usize,
    cell: impl Fn(Time) -> usize,
) -> Vec<Task> {
    let task = |job: usize| {
        let (data, cost) = (&instance.jobs[job], JobCost::of(instance, job));
        let latest = frame.latest_end(instance, job);
        let size = (instance.duration(job, machine) / frame.step) as usize;
        let fits = instance.solo_end(job, machine) <= data.deadline.min(NEVER - 1);
        (fits && cell(data.release) + size <= cell(latest)).then(|| Task {
            job: job as u32,
            family: family_of(instance, job),
            size,
            release: cell(data.release),
            last_start: cell(latest) - size,
            deadline: if data.deadline < NEVER { cell(data.deadline) } else { usize::MAX },
            resumable: data.resumable,
            cost,
            rank: 0,
        })
    };
    let included = (0..instance.job_count()).filter(|&job| frame.included[job]);
    let mut tasks: Vec<Task> = included.filter_map(task).collect();
    tasks.sort_by_key(|task| {
        let data = &instance.jobs[task.job as usize];
        (data.deadline.min(if task.cost.has_due() { data.due } else { NEVER }), data.release)
    });
    tasks.iter_mut().zip(0..).for_each(|(task, rank)| task.rank = rank);
    tasks.sort_by_key(|task| (task.family, task.release));
    tasks
}

fn families(instance: &Instance, frame: &Frame, machine: usize, tasks: &[Task]) -> Vec<Family> {
    let count = family_count(instance);
    let (mut members, mut has_left_out) = (vec![0; count + 1], vec![false; count]);
    for job in (0..instance.job_count()).filter(|&job| instance.duration(job, machine) < NEVER) {
        members[family_of(instance, job)] += 1;
        has_left_out[family_of(instance, job)] |= !frame.included[job];
    }
    let setup = |from: usize, to: usize| {
        let from = if from == count { instance.starting_family(machine) } else { from as u32 };
        instance.setup(machine, from, to as u32)
    };
    // A job that is left out may run in between, and its changeover counts then.
    let after_left_out =
        |to: usize| (0..count).filter(|&from| has_left_out[from]).map(|from| setup(from, to)).min();
    let shortcuts: Vec<Time> = (0..count).map(|to| after_left_out(to).unwrap_or(NEVER)).collect();
    let first_task = |family: usize| tasks.partition_point(|task| task.family < family);
    let used: Vec<usize> = (0..count).filter(|&to| first_task(to) < first_task(to + 1)).collect();
    let family = |from: usize| {
        let changeover = |&to: &usize| {
            let time = setup(from, to).min(shortcuts[to]);
            let cost = instance.goal.factor(Term::TotalSetup) as f64 * time as f64;
            Changeover { to, size: (time / frame.step) as usize, cost }
        };
        let mut changeovers: Vec<Changeover> = used.iter().map(changeover).collect();
        let stays = |next: &Changeover| next.to == from && next.size == 0 && next.cost == 0.0;
        let batches = members[from] > 1 && changeovers.iter().any(stays);
        changeovers.retain(|next| next.to != from || (members[from] > 1 && !batches));
        changeovers.sort_by_key(|next| next.size);
        let own = first_task(from)..first_task(from + 1);
        let longest = tasks[own.clone()].iter().map(|task| task.size).max().unwrap_or(0);
        Family { changeovers, batches, longest, tasks: own }
    };
    (0..=count).map(family).collect()
}
