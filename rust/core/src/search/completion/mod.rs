//! The engine for Σ wC without releases: prices, haggling and annealing, in rounds that double.

mod anneal;
mod fill;
mod resplit;

use self::anneal::{Terrain, anneal};
use super::cooling::Cooling;
use super::haggle::Haggle;
use crate::bounds::{CompletionPrices, Grid};
use crate::control::Worker;
use crate::model::{Cost, Instance, NO_COST, Plan, Time};
use crate::state::{Item, Packing, spaces_until};
use crate::tune;

/// Grid steps in a job of mean length.
const RESOLUTION: f64 = 200.0;
/// Seconds for each pair of a job and a window that one round of pricing takes at least.
const PRICING_COST: f64 = 1.2e-7;

/// Returns false, having done nothing, if the calendar has too many windows to lay out.
pub fn search(worker: &mut Worker, start: &Plan) -> bool {
    let instance = worker.instance;
    let (jobs, machines) = (instance.job_count(), instance.machine_count());
    let (mut end, mut longest, mut work) = (0, 0, 0.0);
    for row in start.rows(instance) {
        (end, longest) = (end.max(row.end), longest.max(row.end - row.start));
        work += (row.end - row.start) as f64;
    }
    let horizon = end + end / 4 + 2 * longest;
    let Some(spaces) = spaces_until(instance, horizon, 2 * jobs + 64 * machines + 10_000) else { return false };
    let terrain = Terrain::new(instance, Grid::fitted(instance, work / jobs as f64 / RESOLUTION), work);
    let filled = instance.same_durations().then(|| fill::fill(worker, &spaces, terrain.grid)).flatten();
    let filled = filled.filter(|filled| filled.cost() < worker.best());
    if let Some(filled) = &filled {
        worker.offer(filled.plan(machines));
    }
    if !worker.poll() {
        return true;
    }
    let mut best = filled.unwrap_or_else(|| Packing::from_plan(instance, &spaces, start));
    let pricing = PRICING_COST * jobs as f64 * crate::bounds::distinct_spaces(instance, &spaces) as f64;
    if pricing > 0.1 * worker.remaining().min(60.0) {
        anneal_in_parts(worker, &terrain, &mut best);
    } else {
        worker.within((2e-5 * jobs as f64).min(0.1 * worker.remaining()), |worker| anneal_in_parts(worker, &terrain, &mut best));
        if worker.poll() {
            search_by_prices(worker, &terrain, best, horizon, 2.0 * pricing);
        }
    }
    true
}

/// One cooling run, on stretches of time that are shared out among the threads anew in each sweep.
fn anneal_in_parts(worker: &mut Worker, terrain: &Terrain, packing: &mut Packing) {
    let instance = worker.instance;
    let cooling = terrain.cooling(worker, tune("HOT", 0.3), worker.threads());
    let sweep = (worker.remaining() / 100.0).max(1e-3 + 1e-6 * instance.job_count() as f64);
    while worker.poll() {
        let in_use = packing.bins.iter().rposition(|bin| !bin.items().is_empty()).map_or(0, |last| last + 1);
        let threads = worker.threads().min(1 + in_use / (4 * instance.machine_count() + 8));
        let share = in_use.div_ceil(threads);
        let (mut parts, mut rest) = (Vec::new(), &mut packing.bins[..]);
        let first = share + worker.random.below(share / 2 + 1) - share / 4;
        for length in std::iter::once(first).chain(std::iter::repeat(share)).take(threads - 1) {
            let part;
            (part, rest) = rest.split_at_mut(length.min(rest.len()));
            parts.push(part);
        }
        parts.push(rest);
        worker.within(sweep, |worker| worker.fork(&mut parts, |worker, bins| anneal(worker, terrain, bins, cooling, false)));
        if packing.cost() < worker.best() {
            worker.offer(packing.plan(instance.machine_count()));
        }
    }
}

/// How one thread looks for a schedule in one round, and what it found.
struct Attempt {
    haggles: bool,
    found: Option<Packing>,
}

fn search_by_prices(worker: &mut Worker, terrain: &Terrain, mut best: Packing, horizon: Time, shortest: f64) {
    let instance = worker.instance;
    let mut prices = CompletionPrices::new(worker, &best, horizon, terrain.grid);
    let first = shortest.max(tune("FIRST", 3e-5) * instance.job_count() as f64).max(2e-3);
    let (mut prices_move, mut haggling_wins, mut round) = (true, true, 0);
    while worker.poll() {
        let market = prices.market(worker);
        let known = prices.ascent.clone();
        let gap = (worker.best() as f64 - known.value).max(instance.cost_step as f64);
        let stubbornness: Vec<f64> = prices.scales.iter().map(|scale| tune("RHO", 0.2) * scale * gap / instance.job_count() as f64).collect();
        let mut attempts = Vec::new();
        let mut try_all = |worker: &mut Worker| {
            attempts.extend((0..worker.threads()).map(|lane| {
                let haggles = round > 0 && (haggling_wins || (round + lane) % 2 == 0);
                Attempt { haggles, found: None }
            }));
            worker.fork(&mut attempts, |worker, attempt| {
                attempt.found = if attempt.haggles { haggle(worker, terrain, &best, Haggle::new(&market, &known.prices, stubbornness.clone())) } else { Some(polish(worker, terrain, best.clone(), tune("HOT2", 0.1))) };
            });
        };
        let length = worker.next_round(first, tune("LONGEST", 0.2));
        worker.within(length, |worker| {
            if prices_move {
                let price = |worker: &mut Worker| {
                    worker.within(0.85 * worker.remaining() - shortest / 4.0, |worker| prices.improve(worker, &best));
                    prices.certify(worker, shortest.max(0.1 * length));
                };
                worker.alongside(price, try_all);
            } else {
                try_all(worker);
            }
        });
        let gain = prices.ascent.value - known.value;
        prices_move = round < 3 || gain > tune("MOVE", 0.03) * (worker.best() - worker.bound()) as f64 || (!prices_move && round % 3 == 0);
        let before = best.cost();
        for Attempt { haggles, found } in attempts {
            let cost: Cost = found.as_ref().map_or(NO_COST, Packing::cost);
            if tune("V", 0.0) > 0.0 { eprintln!("{:.3} round {round} haggles {haggles} {cost}", worker.now()); }
            if haggles {
                haggling_wins = cost <= before;
            }
            if let Some(found) = found.filter(|_| cost <= best.cost()) {
                best = found;
            }
        }
        round += 1;
    }
}

fn polish(worker: &mut Worker, terrain: &Terrain, mut packing: Packing, heat: f64) -> Packing {
    let cooling: Cooling = terrain.cooling(worker, heat, 1);
    anneal(worker, terrain, &mut packing.bins, cooling, true);
    worker.offer(packing.plan(worker.instance.machine_count()));
    packing
}

/// The best packing that haggling reaches within the worker's slice, in as many tries as fit.
fn haggle(worker: &mut Worker, terrain: &Terrain, model: &Packing, mut haggle: Haggle) -> Option<Packing> {
    let settled = worker.within(0.85 * worker.remaining(), |worker| haggle.run(worker, tune("HARD", 20.0), |unsold, disputed| unsold + disputed == 0));
    let found = settle(worker.instance, model, &haggle.holdings)?;
    if tune("V", 0.0) > 0.0 { eprintln!("   settled {settled} left {:.3} {}", worker.remaining(), found.cost()); }
    worker.offer(found.plan(worker.instance.machine_count()));
    Some(polish(worker, terrain, found, tune("HOT3", 0.02)))
}

/// A packing like `model` from what each window holds: each job once, the unsold ones where they fit.
fn settle(instance: &Instance, model: &Packing, holdings: &[Vec<u32>]) -> Option<Packing> {
    let mut packing = model.clone();
    let mut placed = vec![false; instance.job_count()];
    for (bin, jobs) in packing.bins.iter_mut().zip(holdings) {
        let (machine, mut room) = (bin.space.machine, bin.space.capacity);
        bin.fill(jobs.iter().rev().map(|&job| Item::new(instance, job as usize, machine)).filter(|item| {
            let fits = item.size <= room && !std::mem::replace(&mut placed[item.job as usize], true);
            room -= if fits { item.size } else { 0 };
            fits
        }));
    }
    (0..placed.len()).filter(|&job| !placed[job]).all(|job| packing.insert(instance, job)).then_some(packing)
}
