//! What it costs the rest of a schedule if a job starts later: one pass from the last job to the first.
//!
//! A start is the maximum of what the job waits for. Taken as a soft maximum it has a gradient, so each
//! job hands the price of its delay back to those that it waits for, the most to those that leave it
//! the least slack. Deadlines are handed back too, as latest starts.

use super::rates::{Ramp, Stake, decay, peaks};
use super::{Rates, Shop, Timetable};
use crate::model::{Linked, NEVER, NO_JOB, Span, Time};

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
        let releases = Releases::new(shop, timetable);
        let mut previous = Vec::with_capacity(jobs);
        for &job in &timetable.order {
            let machine = timetable.machines[job as usize] as usize;
            let own = if shop.routing.is_unlimited[machine] { NO_JOB } else { job };
            let last = std::mem::replace(&mut lasts[machine], own);
            previous.push(last);
            if last != NO_JOB {
                prices.next_on_machine[last as usize] = job;
            }
        }
        let mut latest_ends = rates.deadlines.clone();
        // A job that is tied to those before it would take them along, which may not work out.
        let is_tied =
            |&job: &usize| shop.routing.before[job].iter().any(|link| link.max_lag < NEVER);
        for job in (0..jobs).filter(|_| shop.has_max_lags).filter(is_tied) {
            latest_ends[job] = latest_ends[job].min(timetable.spans[job].end);
        }
        let mut waits = Vec::new();
        for (&job, &previous) in timetable.order.iter().zip(&previous).rev() {
            let index = job as usize;
            let lag = |link: &Linked| link.lag_from_end(timetable.durations[link.job as usize]);
            let setup = timetable.setups[index];
            waits.clear();
            waits.extend(shop.routing.before[index].iter().map(|link| (link.job, lag(link))));
            waits.extend((previous != NO_JOB).then_some((previous, setup)));
            if let Some((supplier, lag)) = releases.supplier(shop, timetable, index, &waits) {
                waits.push((supplier, lag));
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
        let own = Stake::new(shop, rates, self.peaks, job).slope(rates, timetable.spans[job].end);
        self.delays[job] += if timetable.is_misfit(job) { own + rates.overrun } else { own };
        let (price, width) = (self.delays[job], rates.exit_width);
        let calendar = shop.instance.calendar(timetable.machines[job] as usize);
        let arrival = |&(before, lag): &(u32, Time)| {
            calendar.uptime_until(timetable.spans[before as usize].end + lag)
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
        if is_ours || latest >= NEVER { latest } else { timetable.spans[job].start }
    }
}

/// For each profile, the times at which jobs give units back.
struct Releases(Vec<Vec<(Time, u32)>>);

impl Releases {
    fn new(shop: &Shop, timetable: &Timetable) -> Self {
        let mut releases = vec![Vec::new(); shop.needs.profile_count()];
        for job in (0..shop.job_count()).filter(|&job| shop.needs.any[job]) {
            let (span, crew) = (timetable.spans[job], timetable.crew(shop, job));
            shop.visit_claims(job, span, crew, |claim, _, until| {
                releases[claim.profile as usize].push((until, job as u32));
            });
        }
        releases.iter_mut().for_each(|own| own.sort_unstable());
        Self(releases)
    }

    /// The job whose units `job` takes over, with the time between its end and `job`'s start; unless
    /// what else it `waits` for comes later.
    fn supplier(
        &self,
        shop: &Shop,
        timetable: &Timetable,
        job: usize,
        waits: &[(u32, Time)],
    ) -> Option<(u32, Time)> {
        let (spans, mut found) = (&timetable.spans, None);
        let arrivals = waits.iter().map(|&(before, lag)| spans[before as usize].end + lag);
        let mut last = arrivals.fold(shop.instance.jobs[job].release, Time::max);
        let span @ Span { start, .. } = spans[job];
        shop.visit_claims(job, span, timetable.crew(shop, job), |claim, from, _| {
            let own = &self.0[claim.profile as usize];
            let earlier = own[..own.partition_point(|release| release.0 <= from)].iter().rev();
            let mut others = earlier.filter(|other| spans[other.1 as usize].start < start);
            if let Some(&(time, other)) =
                others.next().filter(|other| other.0 + start - from > last)
            {
                last = time + start - from;
                found = Some((other, last - spans[other as usize].end));
            }
        });
        found
    }
}

/// The last start at which `job`, with its changeover, ends by `end`; its present one at the least.
fn latest_start(shop: &Shop, timetable: &Timetable, job: usize, end: Time) -> Time {
    let calendar = shop.instance.calendar(timetable.machines[job] as usize);
    let (start, setup, duration) =
        (timetable.spans[job].start, timetable.setups[job], timetable.durations[job]);
    if end <= timetable.spans[job].end {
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
