//! The preemptive relaxation of Σ wU with releases, solved exactly by halving the range of prices.
//!
//! Time has a price where more work is released and due than fits. Pouring only the jobs worth some
//! price, earliest due date first, shows the spans where time is worth that much. The jobs inside
//! and outside those spans then form two smaller problems.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use crate::bounds::common::fluid::pooled_uptimes;
use crate::bounds::common::safe_ceiling;
use crate::bounds::conflict::earliest_ends;
use crate::bounds::tuning::{FLUID_SECONDS_PER_JOB, FLUID_SHARE};
use crate::control::Worker;
use crate::model::{Cost, NEVER, Time};

/// The uptime of all machines together, counted from some moment.
type Uptime = i128;

struct FluidJob {
    job: u32,
    /// Weight for each unit of work.
    density: f64,
    work: Time,
    span: Range<Uptime>,
}

/// Jobs, in order of start, on time whose price is at least `floor` and below `ceiling`.
struct Band {
    jobs: Vec<FluidJob>,
    floor: f64,
    ceiling: f64,
}

/// What each job pays for its time, at most its weight. Proves the bound that these prices give.
/// If time is short, both are lower than they could be.
pub fn fluid_late_prices(worker: &mut Worker) -> Vec<f64> {
    let mut prices = vec![0.0; worker.instance.job_count()];
    let seconds = FLUID_SHARE * worker.remaining();
    if seconds >= FLUID_SECONDS_PER_JOB * prices.len() as f64 {
        worker.within(seconds, |worker| raise(worker, &mut prices));
    }
    prices
}

fn raise(worker: &mut Worker, prices: &mut [f64]) {
    let (jobs, always_late) = fluid_jobs(worker);
    let mut bands = VecDeque::from([Band { jobs, floor: 0.0, ceiling: f64::INFINITY }]);
    let (mut lost, mut terms) = (0.0, 0);
    while let Some(band) = bands.pop_front().filter(|band| worker.spend(30 * band.jobs.len())) {
        if let Some(price) = band.middle_density() {
            terms += band.jobs.len() + 1;
            let (loss, parts) = band.split(price, prices);
            lost += loss;
            bands.extend(parts);
        }
    }
    worker.prove(always_late + safe_ceiling(lost, lost, terms));
}

/// The jobs that might be on time, and the weight of the others.
fn fluid_jobs(worker: &mut Worker) -> (Vec<FluidJob>, Cost) {
    let instance = worker.instance;
    let (mut jobs, mut always_late, mut dates) = (Vec::new(), 0, Vec::new());
    for (job, (data, end)) in instance.jobs.iter().zip(earliest_ends(instance)).enumerate() {
        let work = instance.shortest_duration(job);
        if end > data.due.min(NEVER - 1) {
            always_late += data.weight;
        } else if data.due < NEVER && data.weight > 0 && work > 0 {
            let density = data.weight as f64 / work as f64;
            jobs.push(FluidJob { job: job as u32, density, work, span: 0..0 });
            dates.extend([data.release, data.due]);
        }
    }
    for (fluid, ends) in jobs.iter_mut().zip(pooled_uptimes(instance, &dates).chunks(2)) {
        fluid.span = ends[0]..ends[1];
    }
    jobs.sort_unstable_by_key(|fluid| (fluid.span.start, fluid.job));
    worker.spend(100 * instance.job_count());
    (jobs, always_late)
}

impl Band {
    /// Of the densities that could be a price here.
    fn middle_density(&self) -> Option<f64> {
        let densities = self.jobs.iter().map(|fluid| fluid.density);
        let mut open: Vec<f64> = densities.filter(|&density| density < self.ceiling).collect();
        let middle = open.len() / 2;
        (!open.is_empty()).then(|| *open.select_nth_unstable_by(middle, f64::total_cmp).1)
    }

    /// Raises the price to `price` where time is worth it. Returns what that adds to the bound, and
    /// the bands above and below.
    fn split(self, price: f64, prices: &mut [f64]) -> (f64, [Self; 2]) {
        let overloaded = overloaded_spans(self.jobs.iter().filter(|fluid| fluid.density >= price));
        let mut before = vec![0];
        for span in &overloaded {
            before.push(before[before.len() - 1] + span.end - span.start);
        }
        let span_from = |moment: Uptime| overloaded.partition_point(|span| span.end < moment);
        let without_overloaded = |moment: Uptime| {
            let index = span_from(moment);
            overloaded.get(index).map_or(moment, |span| span.start.min(moment)) - before[index]
        };
        let (mut dearer, mut cheaper) = (Vec::new(), Vec::new());
        let (mut excess, mut dropped) = (-before[overloaded.len()], 0.0);
        for fluid in self.jobs {
            let Range { start, end } = fluid.span;
            if overloaded.get(span_from(end)).is_none_or(|span| start < span.start) {
                let span = without_overloaded(start)..without_overloaded(end);
                cheaper.push(FluidJob { span, ..fluid });
                continue;
            }
            prices[fluid.job as usize] = fluid.density.min(price) * fluid.work as f64;
            if fluid.density < price {
                dropped += (fluid.density - self.floor) * fluid.work as f64;
            } else {
                excess += Uptime::from(fluid.work);
            }
            if fluid.density > price {
                dearer.push(fluid);
            }
        }
        let bands = [
            Self { jobs: dearer, floor: price, ceiling: self.ceiling },
            Self { jobs: cheaper, floor: self.floor, ceiling: price },
        ];
        (dropped + (price - self.floor) * excess as f64, bands)
    }
}

/// The spans, apart and in order, whose own jobs exceed them by the most in all.
fn overloaded_spans<'a>(jobs: impl Iterator<Item = &'a FluidJob>) -> Vec<Range<Uptime>> {
    let mut jobs = jobs.peekable();
    let mut waiting = BinaryHeap::<Reverse<(Uptime, Time)>>::new();
    // Since each of these moments, only jobs that end by the second value have been served.
    let mut served: Vec<(Uptime, Uptime)> = Vec::new();
    let (mut overloaded, mut now) = (Vec::<Range<Uptime>>::new(), 0);
    loop {
        while let Some(fluid) = jobs.next_if(|fluid| fluid.span.start <= now) {
            waiting.push(Reverse((fluid.span.end, fluid.work)));
        }
        let arrival = jobs.peek().map(|fluid| fluid.span.start);
        let Some(Reverse((due, work))) = waiting.pop() else {
            let Some(arrival) = arrival else { return overloaded };
            served.clear();
            now = arrival;
            continue;
        };
        let mut since = now;
        while let Some((earlier, _)) = served.pop_if(|(_, latest)| *latest <= due) {
            since = earlier;
        }
        served.push((since, due));
        let until = (now + Uptime::from(work)).min(due).min(arrival.unwrap_or(due));
        let left = work - (until - now) as Time;
        now = until;
        if left > 0 && now < due {
            waiting.push(Reverse((due, left)));
        } else if left > 0 {
            while let Some(span) = overloaded.pop_if(|span| span.end >= since) {
                since = since.min(span.start);
            }
            overloaded.push(since..due);
        }
    }
}
