//! Packs the windows of identical machines by linear programming, where each holds only a few jobs.
//! It settles one target after another, by a plan or by a proof.

mod dive;
mod master;
mod tuning;

use std::collections::BTreeMap;

use self::dive::{Dive, Filling, Verdict};
use self::tuning::{FIRST_PATIENCE, MOST_CELLS, MOST_JOBS_IN_WINDOW, MOST_ROWS, PATIENCE_GROWTH};
use super::tuning::GAP_DIVISOR;
use crate::bounds::Grid;
use crate::control::Worker;
use crate::model::{Instance, Plan, Time};
use crate::state::Space;

pub struct PatternSearch {
    grid: Grid,
    /// The jobs of each size, in steps of the grid. Those of no length are in `instant`.
    jobs: BTreeMap<usize, Vec<u32>>,
    instant: Vec<u32>,
    /// Targets below this were tried in vain, each through so many dead ends.
    floor: Time,
    patience: usize,
    dive: Option<Dive>,
    /// That of the dive, until it ends.
    target: Option<Time>,
}

impl PatternSearch {
    /// `None` if more than its size matters of a job, or the linear program would be too large.
    pub fn new(worker: &Worker, spaces: &[Space]) -> Option<Self> {
        let instance = worker.instance;
        let is_plain = instance.same_durations()
            && !instance.features.has_time_windows()
            && !instance.features.resumable;
        if !is_plain || instance.job_count() > MOST_JOBS_IN_WINDOW * spaces.len() {
            return None;
        }
        let (grid, mut jobs) = (Grid::exact(instance), BTreeMap::<usize, Vec<u32>>::new());
        for job in 0..instance.job_count() {
            jobs.entry(grid.down(instance.duration(job, 0))).or_default().push(job as u32);
        }
        let instant = jobs.remove(&0).unwrap_or_default();
        let classes = classes(grid, spaces);
        // A target cuts one window short on each kind of machine.
        let rows = jobs.len() + classes.len() + instance.machine_kinds().len();
        let cells = classes.last_key_value()?.0.saturating_mul(rows);
        (!jobs.is_empty() && rows <= MOST_ROWS && cells <= MOST_CELLS).then_some(Self {
            grid,
            jobs,
            instant,
            floor: 0,
            patience: FIRST_PATIENCE,
            dive: None,
            target: None,
        })
    }

    pub fn run(&mut self, worker: &mut Worker, spaces_for: impl Fn(Time) -> Vec<Space>) {
        while worker.poll() {
            let open =
                self.target.filter(|target| (worker.bound()..worker.best()).contains(target));
            let target =
                open.unwrap_or_else(|| self.next_target(worker, &spaces_for(worker.best())));
            let spaces = spaces_for(target);
            let classes = classes(self.grid, &spaces);
            worker.spend(50 * spaces.len());
            let longest =
                |sizes: &BTreeMap<usize, Vec<u32>>| sizes.last_key_value().map(|own| *own.0);
            if longest(&classes) < longest(&self.jobs) {
                worker.prove(target + 1);
                continue;
            }
            if open.is_none() {
                let [sizes, classes] = [&self.jobs, &classes].map(|rows| {
                    rows.iter().map(|(&size, alike)| (size, alike.len() as i64)).collect::<Vec<_>>()
                });
                self.dive =
                    Some(Dive::new(worker, &sizes, &classes, self.dive.take(), self.patience));
            }
            let verdict = self.dive.as_mut().and_then(|dive| dive.run(worker));
            self.target = verdict.is_none().then_some(target);
            match verdict {
                Some(Verdict::Fits(patterns)) => {
                    worker.offer(self.plan(worker.instance, &spaces, classes, patterns));
                }
                Some(Verdict::Refuted) => worker.prove(target + 1),
                Some(Verdict::GivenUp) => self.floor = target + 1,
                None => {}
            }
        }
    }

    /// To do without a window gains most, so the end of one comes first.
    fn next_target(&mut self, worker: &Worker, spaces: &[Space]) -> Time {
        if self.floor >= worker.best() {
            (self.floor, self.patience) = (0, self.patience.saturating_mul(PATIENCE_GROWTH));
        }
        let open = self.floor.max(worker.bound())..worker.best();
        let end = spaces.iter().map(Space::end).filter(|end| open.contains(end)).min();
        end.unwrap_or(open.start + (open.end - open.start) / GAP_DIVISOR)
    }

    fn plan(
        &self,
        instance: &Instance,
        spaces: &[Space],
        classes: BTreeMap<usize, Vec<u32>>,
        patterns: Vec<Filling>,
    ) -> Plan {
        let mut jobs: Vec<_> = self.jobs.values().map(|alike| alike.iter()).collect();
        let mut windows: Vec<_> = classes.values().map(|alike| alike.iter()).collect();
        let mut members = vec![Vec::new(); spaces.len()];
        members[0].clone_from(&self.instant);
        for (class, pattern) in patterns {
            let space = *windows[class].next().expect("a dive counts its windows") as usize;
            for (row, count) in pattern {
                members[space].extend(jobs[row].by_ref().take(count as usize));
            }
        }
        let mut plan = Plan::empty(instance.machine_count());
        spaces
            .iter()
            .zip(members)
            .for_each(|(space, jobs)| plan.sequences[space.machine].extend(jobs));
        plan
    }
}

/// The spaces of each capacity.
fn classes(grid: Grid, spaces: &[Space]) -> BTreeMap<usize, Vec<u32>> {
    let mut classes = BTreeMap::<usize, Vec<u32>>::new();
    for (space, number) in spaces.iter().zip(0..) {
        classes.entry(grid.down(space.capacity)).or_default().push(number);
    }
    classes
}
