//! Late jobs as a fluid, solved exactly: time is dear where more work is released and due than fits.
//!
//! Pouring only the jobs worth some rent, earliest due date first, shows the spans where time is
//! worth that much. The jobs inside and outside those spans then form two smaller problems.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use super::fluid::pooled_uptimes;
use super::{earliest_ends, safe_ceiling};
use crate::control::Worker;
use crate::model::{Cost, NEVER, Time};

/// The share of the worker's slice that this may take, and the seconds for each job that it needs
/// to be of any use.
const SHARE: f64 = 0.15;
const USEFUL: f64 = 2e-6;

/// The uptime of all machines together, counted from some moment.
type Uptime = i128;

struct Claim {
    job: u32,
    /// Weight for each unit of work.
    density: f64,
    work: Time,
    span: Range<Uptime>,
}

/// Claims, in order of start, on time whose rent is at least `floor` and below `ceiling`.
struct Band {
    claims: Vec<Claim>,
    floor: f64,
    ceiling: f64,
}

/// What each job pays for its time, at most its weight. Proves the bound that these prices give.
/// If time is short, both are lower than they could be.
pub fn congestion_prices(worker: &mut Worker) -> Vec<f64> {
    let mut prices = vec![0.0; worker.instance.job_count()];
    let seconds = SHARE * worker.remaining();
    if seconds >= USEFUL * prices.len() as f64 {
        worker.within(seconds, |worker| raise(worker, &mut prices));
    }
    prices
}

fn raise(worker: &mut Worker, prices: &mut [f64]) {
    let (claims, hopeless) = claims(worker);
    let mut bands = VecDeque::from([Band { claims, floor: 0.0, ceiling: f64::INFINITY }]);
    let (mut lost, mut terms) = (0.0, 0);
    while let Some(band) = bands.pop_front().filter(|band| worker.spend(30 * band.claims.len())) {
        if let Some(rent) = band.middle_density() {
            terms += band.claims.len() + 1;
            let (loss, parts) = band.split(rent, prices);
            lost += loss;
            bands.extend(parts);
        }
    }
    worker.prove(hopeless + safe_ceiling(lost, lost, terms));
}

/// The claims of the jobs that might be on time, and the weight of the others.
fn claims(worker: &mut Worker) -> (Vec<Claim>, Cost) {
    let instance = worker.instance;
    let (mut claims, mut hopeless, mut dates) = (Vec::new(), 0, Vec::new());
    for (job, (data, end)) in instance.jobs.iter().zip(earliest_ends(instance)).enumerate() {
        let work = instance.shortest_duration(job);
        if end > data.due.min(NEVER - 1) {
            hopeless += data.weight;
        } else if data.due < NEVER && data.weight > 0 && work > 0 {
            let density = data.weight as f64 / work as f64;
            claims.push(Claim { job: job as u32, density, work, span: 0..0 });
            dates.extend([data.release, data.due]);
        }
    }
    for (claim, ends) in claims.iter_mut().zip(pooled_uptimes(instance, &dates).chunks(2)) {
        claim.span = ends[0]..ends[1];
    }
    claims.sort_unstable_by_key(|claim| (claim.span.start, claim.job));
    worker.spend(100 * instance.job_count());
    (claims, hopeless)
}

impl Band {
    /// Of the densities that could be a rent here.
    fn middle_density(&self) -> Option<f64> {
        let densities = self.claims.iter().map(|claim| claim.density);
        let mut open: Vec<f64> = densities.filter(|&density| density < self.ceiling).collect();
        let middle = open.len() / 2;
        (!open.is_empty()).then(|| *open.select_nth_unstable_by(middle, f64::total_cmp).1)
    }

    /// Raises the rent to `rent` where time is worth it. Returns what that adds to the bound, and
    /// the bands above and below.
    fn split(self, rent: f64, prices: &mut [f64]) -> (f64, [Self; 2]) {
        let congested = congested_spans(self.claims.iter().filter(|claim| claim.density >= rent));
        let mut before = vec![0];
        for span in &congested {
            before.push(before[before.len() - 1] + span.end - span.start);
        }
        let span_from = |moment: Uptime| congested.partition_point(|span| span.end < moment);
        let without_congested = |moment: Uptime| {
            let index = span_from(moment);
            congested.get(index).map_or(moment, |span| span.start.min(moment)) - before[index]
        };
        let (mut dearer, mut cheaper) = (Vec::new(), Vec::new());
        let (mut excess, mut outbid) = (-before[congested.len()], 0.0);
        for claim in self.claims {
            let Range { start, end } = claim.span;
            if congested.get(span_from(end)).is_none_or(|span| start < span.start) {
                let span = without_congested(start)..without_congested(end);
                cheaper.push(Claim { span, ..claim });
                continue;
            }
            prices[claim.job as usize] = claim.density.min(rent) * claim.work as f64;
            if claim.density < rent {
                outbid += (claim.density - self.floor) * claim.work as f64;
            } else {
                excess += Uptime::from(claim.work);
            }
            if claim.density > rent {
                dearer.push(claim);
            }
        }
        let bands = [
            Self { claims: dearer, floor: rent, ceiling: self.ceiling },
            Self { claims: cheaper, floor: self.floor, ceiling: rent },
        ];
        (outbid + (rent - self.floor) * excess as f64, bands)
    }
}

/// The spans, apart and in order, whose own claims exceed them by the most in all.
fn congested_spans<'a>(claims: impl Iterator<Item = &'a Claim>) -> Vec<Range<Uptime>> {
    let mut claims = claims.peekable();
    let mut waiting = BinaryHeap::<Reverse<(Uptime, Time)>>::new();
    // Since each of these moments, only claims that end by the second value have been served.
    let mut served: Vec<(Uptime, Uptime)> = Vec::new();
    let (mut congested, mut now) = (Vec::<Range<Uptime>>::new(), 0);
    loop {
        while let Some(claim) = claims.next_if(|claim| claim.span.start <= now) {
            waiting.push(Reverse((claim.span.end, claim.work)));
        }
        let arrival = claims.peek().map(|claim| claim.span.start);
        let Some(Reverse((due, work))) = waiting.pop() else {
            let Some(arrival) = arrival else { return congested };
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
            while let Some(span) = congested.pop_if(|span| span.end >= since) {
                since = since.min(span.start);
            }
            congested.push(since..due);
        }
    }
}
