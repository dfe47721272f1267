//! Chooses the horizon and the grid that all machines' timelines share.
//!
//! Any horizon is valid, since a job may always be left for later at what it would cost there.

use crate::bounds::common::simd::LANES;
use crate::bounds::common::{Grid, JobCost};
use crate::bounds::tuning::{
    CELLS_OF_A_FAMILY, CELLS_OF_A_MACHINE, CHANGEOVERS_IN_A_CELL, HORIZON_MARGIN, NETWORK_CELLS,
    NETWORK_RESOLUTION,
};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Objective, Time};

/// Later times are not exact as floats.
const LATEST_HORIZON: Time = 1 << 50;

pub struct Frame {
    pub step: Time,
    pub horizon: Time,
    /// No job can end after the horizon.
    pub closed: bool,
    /// Whether each job lies on the timelines. One that is shorter than a step does not.
    pub included: Vec<bool>,
    /// The cells of work that the only machine is sure to do before it ends, or 0.
    pub sure_work: usize,
    /// No schedule worth finding has a job that costs more.
    most_cost: f64,
}

impl Frame {
    /// For schedules that end about at `end`. `None` if no useful grid fits in the budget.
    pub fn new(worker: &Worker, end: Time) -> Option<Self> {
        let instance = worker.instance;
        let affordable = (NETWORK_CELLS.0 * worker.budget()).min(NETWORK_CELLS.1);
        let pairs = instance.job_count() * instance.machine_kinds().len();
        if (pairs * LANES * LANES) as f64 > affordable {
            return None;
        }
        let durations: Vec<Time> =
            (0..instance.job_count()).map(|job| instance.shortest_duration(job)).collect();
        let possible = || durations.iter().copied().filter(|&duration| duration < NEVER);
        let (work, longest) = (possible().fold(0, Time::saturating_add), possible().max()?);
        let is_makespan = instance.objective == Objective::Makespan;
        let mut frame = Self {
            step: 1,
            horizon: if is_makespan { end - 1 } else { end + end / HORIZON_MARGIN + longest },
            closed: is_makespan,
            included: Vec::new(),
            sure_work: 0,
            most_cost: worker.best() as f64,
        };
        let never_idle = !is_makespan && works_without_a_break(instance);
        if never_idle {
            frame.horizon = frame.horizon.max(work + longest + longest_setup(instance));
        }
        if !(1..LATEST_HORIZON).contains(&frame.horizon) {
            return None;
        }
        let mean = work as f64 / possible().count() as f64;
        frame.step = frame.affordable_step(instance, &durations, mean, affordable)?;
        frame.included = durations.iter().map(|p| (frame.step..NEVER).contains(p)).collect();
        if never_idle {
            frame.sure_work = possible().map(|duration| (duration / frame.step) as usize).sum();
            if !instance.features.setups && frame.sure_work as Time * frame.step == work {
                (frame.horizon, frame.closed) = (work, true);
            }
        }
        frame.included.contains(&true).then_some(frame)
    }

    /// The latest end of `job` that a timeline needs to hold.
    pub fn latest_end(&self, instance: &Instance, job: usize) -> Time {
        let data = &instance.jobs[job];
        // A late job can only be of use if it shortens a changeover.
        let useful =
            if instance.is_optional(job) && !instance.features.setups { data.due } else { NEVER };
        let affordable = JobCost::of(instance, job).latest_end(self.most_cost) as Time;
        self.horizon.min(data.deadline).min(useful).min(affordable)
    }

    /// What `job` costs at least if it is on no timeline.
    pub fn cost_outside(&self, instance: &Instance, job: usize) -> f64 {
        let data = &instance.jobs[job];
        let beyond = if self.closed || data.deadline <= self.horizon {
            f64::INFINITY
        } else {
            JobCost::of(instance, job).at((self.horizon + 1) as f64)
        };
        if instance.is_optional(job) { beyond.min(data.weight as f64) } else { beyond }
    }

    fn affordable_step(
        &self,
        instance: &Instance,
        durations: &[Time],
        mean: f64,
        affordable: f64,
    ) -> Option<Time> {
        let families = family_count(instance) as f64;
        let (mut all, mut most, mut windows) = (0.0, 0.0_f64, 0.0);
        for (machine, _) in instance.machine_kinds() {
            let calendar = instance.calendar(machine);
            let span = |job: usize| {
                calendar.uptime_until(self.latest_end(instance, job))
                    - calendar.uptime_until(instance.jobs[job].release)
            };
            let eligible =
                (0..durations.len()).filter(|&job| instance.duration(job, machine) < NEVER);
            let rows: f64 = eligible.map(|job| span(job).max(0) as f64).sum();
            let uptime = calendar.uptime_until(self.horizon) as f64;
            let own = rows + uptime * (families + 1.0) * CELLS_OF_A_FAMILY;
            all += own + uptime * families * families / CHANGEOVERS_IN_A_CELL;
            most = most.max(own);
            // Each window costs a few blocks, whatever the grid.
            let each = 2.0 * LANES as f64 * (durations.len() as f64 + families * families);
            let opened = calendar.windows_from(0).take_while(|window| window.start < self.horizon);
            windows += each * opened.take(1 + (affordable / each) as usize).count() as f64;
            if windows > affordable {
                return None;
            }
        }
        let least =
            (all / affordable).max(most / CELLS_OF_A_MACHINE).max(mean / NETWORK_RESOLUTION.1);
        let exact = Grid::exact(instance).step;
        if exact as f64 >= least {
            return Some(exact);
        }
        let lost = |step: &Time| -> Time {
            durations
                .iter()
                .filter(|&&duration| duration < NEVER)
                .map(|duration| duration % step)
                .sum()
        };
        let finest = least.ceil() as Time;
        let step = (finest..=finest + finest.min(LANES as Time * 4)).min_by_key(lost)?;
        (NETWORK_RESOLUTION.0 * step as f64 <= mean).then_some(step)
    }
}

/// One machine that is always up and must run all jobs, which are all there from the start.
fn works_without_a_break(instance: &Instance) -> bool {
    instance.machine_count() == 1
        && instance.calendar(0).always_up()
        && !instance.features.releases
        && !(0..instance.job_count()).any(|job| instance.is_optional(job))
}

fn longest_setup(instance: &Instance) -> Time {
    let families = 0..instance.family_count() as u32;
    let from = |from| families.clone().map(move |to| instance.setup(0, from, to));
    families.clone().flat_map(from).max().unwrap_or(0)
}

pub fn family_count(instance: &Instance) -> usize {
    if instance.features.setups { instance.family_count() } else { 1 }
}
