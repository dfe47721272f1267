//! First prices for the jobs, from the dual of the fluid relaxation.
//!
//! Poured in Smith's order, two neighbours must value the moment between them alike, which gives
//! time a price. A job's price is its cost plus that of its time. A job that its release or deadline
//! holds elsewhere is poured there, as if it had the ratio of the jobs around it.

use crate::bounds::common::fluid::{Portion, pour};
use crate::bounds::tuning::POURS_WITH_RULES;
use crate::model::{Instance, Time};
use crate::state::Packing;

/// Pooled for identical machines, else for each machine with the jobs that `packing` gives it.
/// Exact without releases and deadlines.
pub fn fluid_prices(instance: &Instance, packing: &Packing) -> Vec<f64> {
    let mut groups = vec![(instance.machine_kinds(), Vec::new())];
    if !instance.same_durations() {
        groups =
            (0..instance.machine_count()).map(|machine| (vec![(machine, 1)], Vec::new())).collect();
    }
    for bin in &packing.bins {
        let group = if instance.same_durations() { 0 } else { bin.space.machine };
        let items = bin.items().iter().filter(|item| item.size > 0);
        groups[group].1.extend(items.map(|item| Fluid::new(instance, item.job, item.size)));
    }
    let mut prices = vec![0.0; instance.job_count()];
    for (machines, mut jobs) in groups {
        let mut time_price = TimePrice::new(instance, &machines, &mut jobs);
        for _ in (0..POURS_WITH_RULES).filter(|_| instance.features.has_time_windows()) {
            for job in &mut jobs {
                let [most, least] = [job.earliest, job.latest].map(|at| time_price.at(at).ratio);
                job.poured_as =
                    if job.earliest > 0.0 { job.ratio.min(most) } else { job.ratio }.max(least);
            }
            time_price = TimePrice::new(instance, &machines, &mut jobs);
        }
        for job in jobs {
            let moment = time_price.best_moment(job.ratio).min(job.latest).max(job.earliest);
            let (piece, size) = (time_price.at(moment), job.size as f64);
            let for_each_unit = piece.level + (job.ratio - piece.ratio) * moment;
            prices[job.job as usize] = (for_each_unit + job.ratio * size / 2.0) * size;
        }
    }
    prices
}

struct Fluid {
    job: u32,
    size: Time,
    /// Weight over size.
    ratio: f64,
    poured_as: f64,
    /// When its middle can be. Without a release, from 0.
    earliest: f64,
    latest: f64,
}

impl Fluid {
    fn new(instance: &Instance, job: u32, size: Time) -> Self {
        let (data, half) = (&instance.jobs[job as usize], size as f64 / 2.0);
        let ratio = data.weight as f64 / size as f64;
        let earliest = if data.release > 0 { data.release as f64 + half } else { 0.0 };
        Self { job, size, ratio, poured_as: ratio, earliest, latest: data.deadline as f64 - half }
    }
}

/// Until `end`, the moment `t` costs `level - ratio * t`.
#[derive(Clone, Copy, Default)]
struct Piece {
    end: f64,
    ratio: f64,
    level: f64,
}

/// In order of time, and so of falling ratio. Time after the last is free.
struct TimePrice(Vec<Piece>);

impl TimePrice {
    fn new(instance: &Instance, machines: &[(usize, usize)], jobs: &mut [Fluid]) -> Self {
        jobs.sort_unstable_by(|a, b| b.poured_as.total_cmp(&a.poured_as).then(a.job.cmp(&b.job)));
        let portion =
            |(job, rank): (&Fluid, u32)| Portion { job: rank, release: 0, work: job.size };
        let mut pieces = Vec::new();
        pour(instance, machines, jobs.iter().zip(0..).map(portion).collect(), |poured| {
            pieces.push(Piece {
                end: poured.end as f64,
                ratio: jobs[poured.job].poured_as,
                level: 0.0,
            });
        });
        let mut next = Piece::default();
        for piece in pieces.iter_mut().rev() {
            piece.level = next.level + (piece.ratio - next.ratio) * piece.end;
            next = *piece;
        }
        Self(pieces)
    }

    fn at(&self, moment: f64) -> Piece {
        let index = self.0.partition_point(|piece| piece.end < moment);
        self.0.get(index).copied().unwrap_or_default()
    }

    /// Where a job of `ratio` pays least for its wait and its time.
    fn best_moment(&self, ratio: f64) -> f64 {
        let ahead = self.0.partition_point(|piece| piece.ratio >= ratio);
        ahead.checked_sub(1).map_or(0.0, |last| self.0[last].end)
    }
}
