//! What it costs the rest of a schedule if a job starts later: one pass from the last job to the first.
//!
//! A start is the maximum of what the job waits for. Taken as a soft maximum it has a gradient, so each
//! job hands the price of its delay back to those that it waits for, the most to those that leave it
//! the least slack. Deadlines are handed back too, as latest starts.

use super::rates::{Ramp, Stake, decay, peaks};
use super::{Rates, Shop, Timetable};
use crate::model::{NEVER, NO_JOB, Time};

/// A ramp's slope grows to this multiple of the job's price, or of the usual price if that is more.
const STEEPEST: f64 = 4.0;

pub struct Prices {
    pub(super) peaks: [Ramp; 2],
    /// For each job, the cost of delaying it by one unit of time.
    pub delays: Vec<f64>,
    /// For each job, the cost of the time at which any one thing that it waits for is done, counted in
    /// its machine's uptime.
    pub(super) ramps: Vec<Ramp>,
    /// Up to here a job can start without making a deadline be missed, or missed by more.
    pub(super) latest_starts: Vec<Time>,
    /// For each job, the next on its machine and the first that takes over its units; or `NO_JOB`.
    pub(super) next_on_machine: Vec<u32>,
    pub(super) takers: Vec<u32>,
}

impl Prices {
    pub fn new(shop: &Shop, rates: &Rates, timetable: &Timetable) -> Self {
        let jobs = shop.job_count();
        let mut prices = Self {
            peaks: peaks(shop, rates, timetable),
            delays: vec![0.0; jobs],
            ramps: vec![Ramp::default(); jobs],
            latest_starts: vec![NEVER; jobs],
            next_on_machine: vec![NO_JOB; jobs],
            takers: vec![NO_JOB; jobs],
        };
        let mut lasts = vec![NO_JOB; shop.instance.machine_count()];
        let mut previous = Vec::with_capacity(jobs);
        for &job in &timetable.order {
            let last =
                std::mem::replace(&mut lasts[timetable.machines[job as usize] as usize], job);
            previous.push(last);
            if last != NO_JOB {
                prices.next_on_machine[last as usize] = job;
            }
        }
        let mut latest_ends = rates.deadlines.clone();
        let mut waits = Vec::new();
        for (&job, &previous) in timetable.order.iter().zip(&previous).rev() {
            let (index, supplier) = (job as usize, timetable.suppliers[job as usize]);
            waits.clear();
            waits.extend(shop.routing.before[index].iter().map(|link| (link.job, link.lag)));
            waits.extend((previous != NO_JOB).then_some((previous, timetable.setups[index])));
            if supplier != NO_JOB {
                waits.push((supplier, 0));
                prices.takers[supplier as usize] = job;
            }
            prices.hand_back(shop, rates, timetable, index, &waits);
            if latest_ends[index] < NEVER {
                let latest = latest_start(shop, timetable, index, latest_ends[index]);
                prices.latest_starts[index] = latest;
                for &(before, lag) in &waits {
                    latest_ends[before as usize] = latest_ends[before as usize].min(latest - lag);
                }
            }
        }
        prices
    }

    /// `waits` are the jobs that `job` waits for, each with the time that must pass in between.
    fn hand_back(
        &mut self,
        shop: &Shop,
        rates: &Rates,
        timetable: &Timetable,
        job: usize,
        waits: &[(u32, Time)],
    ) {
        let own = Stake::new(shop, rates, self.peaks, job).slope(rates, timetable.ends[job]);
        self.delays[job] += if timetable.misfits[job] { own + rates.overrun } else { own };
        let (price, width) = (self.delays[job], rates.exit_width);
        let calendar = shop.instance.calendar(timetable.machines[job] as usize);
        let arrival = |&(before, lag): &(u32, Time)| {
            calendar.uptime_until(timetable.ends[before as usize] + lag)
        };
        let release = calendar.uptime_until(shop.instance.jobs[job].release);
        let last = waits.iter().map(arrival).fold(release, Time::max);
        let share = |arrival: Time| decay((arrival - last) as f64 / width);
        let shares = share(release) + waits.iter().map(arrival).map(share).sum::<f64>();
        for wait in waits {
            self.delays[wait.0 as usize] += price * share(arrival(wait)) / shares;
        }
        if price > 0.0 {
            let slope = STEEPEST * price.max(rates.delay);
            self.ramps[job] =
                Ramp { knee: last as f64 + width * (slope * shares / price).ln(), slope };
        }
    }

    /// A job that is not ours is allowed no delay, since another thread may use up its slack.
    pub(super) fn latest_start(&self, timetable: &Timetable, job: usize, is_ours: bool) -> Time {
        let latest = self.latest_starts[job];
        if is_ours || latest >= NEVER { latest } else { timetable.starts[job] }
    }
}

/// The last start at which `job`, with its changeover, ends by `end`; its present one at the least.
fn latest_start(shop: &Shop, timetable: &Timetable, job: usize, end: Time) -> Time {
    let calendar = shop.instance.calendar(timetable.machines[job] as usize);
    let (start, setup, duration) =
        (timetable.starts[job], timetable.setups[job], timetable.durations[job]);
    if end <= timetable.ends[job] {
        return start;
    }
    let (unbroken, end) = if shop.instance.jobs[job].resumable && duration > 0 {
        (1, calendar.time_of_uptime(calendar.uptime_until(end) - duration + 1))
    } else {
        (duration, end)
    };
    let begin = calendar.latest_start(end, setup + unbroken, start - setup);
    if begin < 0 { start } else { begin + setup }
}
