//! The starts and changeovers that paths are likely to use near the current prices.
//!
//! A start is judged by the job's cost there and by the profit that its time could have earned.
//! Shortlists only steer the prices: every bound comes from the whole network.

use std::collections::VecDeque;

use super::network::Selection;
use super::timeline::{Task, Timeline};
use super::trace::Visit;
use crate::bounds::common::simd::{LANES, Real};
use crate::bounds::tuning::{
    BREADTH_CHANGE, SHORTLISTED_CHANGEOVERS, SHORTLISTED_PATHS, SHORTLISTED_STARTS, WANTED_DRIFT,
};

/// How much the shortlists keep: starts for each job, and changeovers out of each family.
#[derive(Clone, Copy)]
pub struct Breadth {
    starts: f64,
    changeovers: f64,
}

impl Breadth {
    pub fn new(jobs: usize) -> Self {
        let starts = SHORTLISTED_STARTS.0.max(SHORTLISTED_STARTS.1 / jobs as f64);
        Self { starts, changeovers: SHORTLISTED_CHANGEOVERS }
    }

    /// Widens lists whose value has drifted far above the true one, as a share of the gap.
    pub fn adapt(&mut self, drift: f64) {
        if drift > WANTED_DRIFT {
            self.starts *= BREADTH_CHANGE;
            self.changeovers *= BREADTH_CHANGE;
        }
    }
}

/// What the last sweeps over one machine's whole network have shown.
#[derive(Default)]
pub struct Survey {
    /// The profit from each cell on, in the mean over the families.
    potential: Vec<f64>,
    /// The latest few, oldest first.
    paths: VecDeque<Vec<Visit>>,
    /// For each family, those that have followed it in some path.
    successors: Vec<Vec<usize>>,
}

impl Survey {
    pub fn record<T: Real>(&mut self, timeline: &Timeline, profits_to_go: &[T], path: Vec<Visit>) {
        let (cells, families) = (timeline.times.len(), timeline.families.len());
        self.potential.clear();
        self.potential.resize(cells, 0.0);
        for row in profits_to_go.chunks(cells).take(families) {
            let means = self.potential.iter_mut();
            means.zip(row).for_each(|(mean, &profit)| *mean += profit.into() / families as f64);
        }
        for cell in (1..cells).rev() {
            self.potential[cell - 1] = self.potential[cell - 1].max(self.potential[cell]);
        }
        self.successors.resize(families, Vec::new());
        let mut from = families - 1;
        for to in path.iter().map(|visit| timeline.tasks[visit.task].family) {
            if !self.successors[from].contains(&to) {
                self.successors[from].push(to);
            }
            from = to;
        }
        if self.paths.len() == SHORTLISTED_PATHS {
            self.paths.pop_front();
        }
        self.paths.push_back(path);
    }

    /// One start of `task` in each vector's length, with what it costs there.
    fn costs<'a>(
        &'a self,
        timeline: &'a Timeline,
        task: &'a Task,
    ) -> impl DoubleEndedIterator<Item = (usize, f64)> + 'a {
        (task.release..task.last_start + 1).step_by(LANES).map(|start| {
            let end = start + task.size;
            (start, task.cost.at(timeline.times[end]) + self.potential[start] - self.potential[end])
        })
    }
}

/// A selection for each machine, of each job's cheapest starts on any of them.
pub fn shortlists(
    machines: &[(&Timeline, &Survey)],
    jobs: usize,
    breadth: Breadth,
) -> Vec<Selection> {
    let tasks = || {
        machines.iter().flat_map(|&(timeline, survey)| {
            timeline.tasks.iter().map(move |task| (task, survey.costs(timeline, task)))
        })
    };
    let (mut least, mut cells) = (vec![f64::INFINITY; jobs], 0);
    for (task, costs) in tasks() {
        let job = task.job as usize;
        least[job] =
            costs.fold(least[job], |least, (_, cost)| if cost < least { cost } else { least });
        cells += task.last_start + 1 - task.release;
    }
    let share = breadth.starts * jobs as f64 / cells as f64;
    let sample = tasks().step_by(1 + cells / (LANES * SAMPLE)).flat_map(|(task, costs)| {
        let least = least[task.job as usize];
        costs.map(move |(_, cost)| cost - least)
    });
    let mut regrets: Vec<f64> = sample.collect();
    let rank = (share * regrets.len() as f64) as usize;
    let most_regret = if rank < regrets.len() {
        *regrets.select_nth_unstable_by(rank, f64::total_cmp).1
    } else {
        f64::INFINITY
    };
    let most_cost = |task: &Task| least[task.job as usize] + most_regret;
    machines
        .iter()
        .map(|&(timeline, survey)| select(timeline, survey, breadth, most_cost))
        .collect()
}

/// About this many starts decide how much regret is allowed.
const SAMPLE: usize = 20_000;

fn select(
    timeline: &Timeline,
    survey: &Survey,
    breadth: Breadth,
    most_cost: impl Fn(&Task) -> f64,
) -> Selection {
    let mut selection = Selection::whole(timeline);
    for (task, starts) in timeline.tasks.iter().zip(&mut selection.starts) {
        let most = most_cost(task);
        let mut cheap = survey.costs(timeline, task).filter(|start| start.1 <= most);
        *starts = cheap.next().map_or(0..0, |(first, _)| {
            let last = cheap.next_back().map_or(first, |start| start.0);
            (first - LANES).max(starts.start)..(last + LANES).min(starts.end)
        });
    }
    for &Visit { task, start, .. } in survey.paths.iter().flatten() {
        let starts = &mut selection.starts[task];
        let first = if starts.start < starts.end { starts.start.min(start) } else { start };
        *starts = first..starts.end.max(start + 1);
    }
    // A machine without a starting family has no shortest changeovers.
    let from_jobs = selection.changeovers.iter_mut().take(timeline.families.len() - 1);
    for (changeovers, successors) in from_jobs.zip(&survey.successors) {
        let others = changeovers.split_off(changeovers.len().min(breadth.changeovers as usize));
        changeovers.extend(others.into_iter().filter(|next| successors.contains(&next.to)));
    }
    selection
}
