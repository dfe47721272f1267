//! The jobs in order, with sums over each prefix.

use std::ops::Range;

use crate::control::Worker;
use crate::model::{Cost, Instance, Objective, Plan, Time};

/// A job, with the weight and due date that make the objective a weighted tardiness.
#[derive(Clone, Copy)]
pub struct TardyJob {
    pub job: u32,
    pub family: u32,
    pub duration: Time,
    pub weight: Cost,
    pub due: Time,
}

impl TardyJob {
    #[inline(always)]
    pub fn cost(&self, end: Time) -> Cost {
        self.weight * (end - self.due).max(0)
    }
}

/// The jobs before a position.
#[derive(Clone, Copy, Default)]
pub struct Prefix {
    pub time: Time,
    pub cost: Cost,
    pub late_weight: Cost,
    pub family: u32,
}

#[derive(Clone)]
pub struct Order<'a> {
    pub tasks: Vec<TardyJob>,
    pub prefixes: Vec<Prefix>,
    /// For each job.
    pub positions: Vec<usize>,
    setups: &'a [Time],
    families: usize,
    /// What the last end costs: 1 for makespan, where the tasks weigh nothing.
    end_rate: Cost,
}

impl<'a> Order<'a> {
    /// `jobs` holds each job once.
    pub fn new(instance: &'a Instance, jobs: &[u32]) -> Self {
        let task = |&job: &u32| {
            let data = &instance.jobs[job as usize];
            let (weight, due) = match instance.objective {
                Objective::Makespan => (0, 0),
                Objective::WeightedCompletion => (data.weight, 0),
                _ => (data.weight, data.due),
            };
            let duration = instance.duration(job as usize, 0);
            TardyJob { job, family: data.family, duration, weight, due }
        };
        let empty = Prefix { family: instance.starting_family(0), ..Prefix::default() };
        let mut order = Self {
            tasks: jobs.iter().map(task).collect(),
            prefixes: vec![empty; jobs.len() + 1],
            positions: vec![0; jobs.len()],
            setups: instance.setups_on(0),
            families: instance.family_count(),
            end_rate: Cost::from(instance.objective == Objective::Makespan),
        };
        order.retime(0);
        order
    }

    pub fn len(&self) -> usize {
        self.tasks.len()
    }

    pub fn cost(&self) -> Cost {
        let all = self.prefixes[self.len()];
        all.cost + self.end_rate * all.time
    }

    pub fn offer_if_best(&self, worker: &mut Worker) {
        if self.cost() < worker.best() {
            worker.offer(Plan::new(vec![self.tasks.iter().map(|task| task.job).collect()]));
        }
    }

    #[inline(always)]
    pub fn setup(&self, from: u32, to: u32) -> Time {
        self.setups[from as usize * self.families + to as usize]
    }

    /// The job before this position, if any.
    #[inline(always)]
    pub fn job_before(&self, position: usize) -> Option<u32> {
        position.checked_sub(1).map(|before| self.tasks[before].job)
    }

    /// The job that `job` follows, if any.
    #[inline]
    pub fn predecessor(&self, job: u32) -> Option<u32> {
        self.job_before(self.positions[job as usize])
    }

    /// After the tasks from position `first` on have changed.
    pub fn retime(&mut self, first: usize) {
        let mut sums = self.prefixes[first];
        for position in first..self.len() {
            let task = self.tasks[position];
            sums.time += self.setup(sums.family, task.family) + task.duration;
            sums.cost += task.cost(sums.time);
            sums.late_weight += if sums.time > task.due { task.weight } else { 0 };
            sums.family = task.family;
            self.prefixes[position + 1] = sums;
            self.positions[task.job as usize] = position;
        }
    }

    /// Whether the cost falls if `blocks`, which cover the positions from `first` on, run in this order.
    /// A block's cost is convex in its shift, which gives a floor that refuses most moves.
    #[inline(always)]
    pub fn gains<const N: usize>(&self, first: usize, blocks: &[Range<usize>; N]) -> bool {
        let Prefix { mut time, mut family, .. } = self.prefixes[first];
        let (mut change, mut estimates) = (0, [(0, 0); N]);
        for (block, estimate) in blocks.iter().zip(&mut estimates) {
            if block.is_empty() {
                continue;
            }
            let (head, before, after) =
                (&self.tasks[block.start], &self.prefixes[block.start], &self.prefixes[block.end]);
            let end = time + self.setup(family, head.family) + head.duration;
            let (shift, cost) =
                (end - self.prefixes[block.start + 1].time, after.cost - before.cost);
            if block.len() == 1 {
                change += head.cost(end) - cost;
            } else if shift > 0 || cost > 0 {
                let floor = (shift * (after.late_weight - before.late_weight)).max(-cost);
                change += floor;
                *estimate = (shift, cost + floor);
            }
            (time, family) = (after.time + shift, after.family);
        }
        change += self.end_rate * (time - self.prefixes[self.len()].time);
        for (block, (shift, counted)) in blocks.iter().zip(estimates) {
            if change >= 0 {
                return false;
            }
            if shift != 0 {
                change += self.shifted_cost(block.clone(), shift) - counted;
            }
        }
        change < 0
    }

    #[inline(always)]
    pub fn shifted_cost(&self, block: Range<usize>, shift: Time) -> Cost {
        let ends = &self.prefixes[block.start + 1..];
        self.tasks[block].iter().zip(ends).map(|(task, up_to)| task.cost(up_to.time + shift)).sum()
    }
}
