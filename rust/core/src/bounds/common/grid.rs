//! A coarser unit of time for tables over time, so that seconds are no slower than minutes.

use num_integer::Integer;

use crate::bounds::tuning::{
    GRID_MISFIT, GRID_SAMPLE, GRIDS_TRIED, LEAST_GRID_SAMPLE, LEAST_STEPS_IN_JOB,
};
use crate::model::{Instance, NEVER, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub step: Time,
}

impl Grid {
    /// The common factor of the durations, on which nothing is lost.
    pub fn exact(instance: &Instance) -> Self {
        let mut step: Time = 0;
        for duration in durations(instance, 1) {
            step = step.gcd(&duration);
            if step == 1 {
                break;
            }
        }
        Self { step: step.max(1) }
    }

    /// The finest grid with a step of at least `least`.
    pub fn at_least(self, least: f64) -> Self {
        Self {
            step: self.step
                * ((least / self.step as f64).ceil() as Time).clamp(1, NEVER / 4 / self.step),
        }
    }

    /// For searching: a step of at least `least`, and a coarser one if the durations nearly lie on it.
    pub fn fitted(instance: &Instance, least: f64) -> Self {
        let finest = Self::exact(instance).at_least(least);
        let sample: Vec<Time> = durations(instance, 1 + instance.job_count() / GRID_SAMPLE)
            .take(8 * GRID_SAMPLE)
            .collect();
        let mean = sample.iter().map(|&duration| duration as f64).sum::<f64>()
            / sample.len().max(1) as f64;
        // Durations that have nothing to do with a step are a quarter of it off, on average.
        let fits = |grid: &Self| {
            let off = |&duration: &Time| {
                (duration - grid.nearest(duration) as Time * grid.step).abs() as f64
            };
            sample.iter().map(off).sum::<f64>()
                < GRID_MISFIT * grid.step as f64 * sample.len() as f64
        };
        let coarsest = ((mean / LEAST_STEPS_IN_JOB) as Time).min(finest.step + GRIDS_TRIED);
        (finest.step + 1..=coarsest)
            .rev()
            .map(|step| Self { step })
            .filter(|_| sample.len() > LEAST_GRID_SAMPLE)
            .find(fits)
            .unwrap_or(finest)
    }

    #[inline]
    pub fn nearest(self, time: Time) -> usize {
        if self.step == 1 { time as usize } else { ((time + self.step / 2) / self.step) as usize }
    }

    #[inline]
    pub fn down(self, time: Time) -> usize {
        if self.step == 1 { time as usize } else { (time / self.step) as usize }
    }

    #[inline]
    pub fn up(self, time: Time) -> usize {
        self.down(time + self.step - 1)
    }
}

fn durations(instance: &Instance, stride: usize) -> impl Iterator<Item = Time> + '_ {
    let machines = if instance.same_durations() { 1 } else { instance.machine_count() };
    let of_job = move |job: usize| {
        (0..machines).map(move |machine| {
            instance.duration(job, instance.pinned_machine(job).unwrap_or(machine))
        })
    };
    (0..instance.job_count()).step_by(stride).flat_map(of_job).filter(|&duration| duration < NEVER)
}
