//! Makespan with few jobs to a window: proofs that the jobs cannot be packed before a target.

use super::ascent::{Ascent, Dual};
use super::market::{Basket, Market, likeness, shortlists};
use super::valuation::{fluid_profit, most_profit};
use super::{Grid, safe_ceiling};
use crate::control::Worker;
use crate::model::{Instance, NEVER, Time};
use crate::state::Space;

/// Grid steps in a job of usual length.
const RESOLUTION: f64 = 300.0;
/// On unrelated machines, a machine's windows of more steps than this count as one. They hold so
/// many jobs that little room is lost, and one knapsack cannot buy a job twice.
const WIDE: usize = 2000;
/// If they come to more steps than this, they take jobs in part and need no knapsack.
const FLUID: usize = 10_000;

/// Of the `q·m + r` longest jobs, some `r` machines get `r·(q + 1)`, at best the shortest of them.
pub fn cardinality_bound(instance: &Instance) -> Time {
    let machines = instance.machine_count();
    let mut sizes: Vec<Time> =
        (0..instance.job_count()).map(|job| instance.shortest_duration(job)).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let mut before = vec![0];
    before.extend(sizes.iter().scan(0, |sum, size| {
        *sum += size;
        Some(*sum)
    }));
    let load = |count: usize| {
        let crowded = (count - 1) % machines + 1;
        let work = before[count] - before[count - crowded * count.div_ceil(machines)];
        (work + crowded as Time - 1) / crowded as Time
    };
    let load = (1..=sizes.len()).map(load).max().unwrap_or(0);
    let ends = instance
        .machine_kinds()
        .into_iter()
        .map(|(machine, _)| instance.calendar(machine).time_of_uptime(load));
    ends.min().filter(|&end| end < NEVER).unwrap_or(0)
}

/// Prices on the jobs. If all windows together cannot buy their whole value, they cannot hold them.
pub struct Crowding {
    ascent: Ascent,
    /// Jobs that are alike keep one price.
    classes: Vec<Vec<u32>>,
    exact: Grid,
    /// For each machine, about how long the jobs are that it gets.
    sizes: Vec<f64>,
    total: f64,
}

struct Trial<'a> {
    classes: &'a [Vec<u32>],
    total: f64,
    market: Market,
    narrow: Option<Market>,
    fluid: Vec<Space>,
    basket: Basket,
}

impl Dual for Trial<'_> {
    fn evaluate(&mut self, worker: &mut Worker, prices: &[f64], gradient: &mut [f64]) -> f64 {
        let market = self.narrow.as_ref().unwrap_or(&self.market);
        let profit = market.clear(worker, &mut self.basket, prices, gradient)
            + fluid_profit(worker, &self.fluid, prices, gradient);
        gradient.iter_mut().for_each(|demand| *demand = 1.0 - *demand);
        for class in self.classes {
            let mean =
                class.iter().map(|&job| gradient[job as usize]).sum::<f64>() / class.len() as f64;
            class.iter().for_each(|&job| gradient[job as usize] = mean);
        }
        self.total - profit
    }

    fn refresh(&mut self, worker: &mut Worker, prices: &[f64]) {
        self.narrow =
            (!worker.instance.same_durations()).then(|| self.market.narrowed(worker, prices, 1.0));
    }

    fn project(&self, prices: &mut [f64]) {
        let factor =
            self.total / prices.iter().map(|price| price.max(0.0)).sum::<f64>().max(1e-300);
        prices.iter_mut().for_each(|price| *price = price.max(0.0) * factor);
    }
}

impl Crowding {
    pub fn new(instance: &Instance, machine_prices: &[f64]) -> Self {
        let cheapest = |job: usize| {
            let machines = machine_prices.iter().enumerate().take(if instance.same_durations() {
                1
            } else {
                usize::MAX
            });
            machines
                .map(|(machine, price)| price * instance.duration(job, machine) as f64)
                .fold(f64::INFINITY, f64::min)
        };
        let prices: Vec<f64> = (0..instance.job_count()).map(cheapest).collect();
        let mut jobs: Vec<u32> =
            (0..prices.len() as u32).filter(|_| instance.same_durations()).collect();
        let size = |job: &u32| instance.duration(*job as usize, 0);
        jobs.sort_by_key(size);
        let classes = jobs
            .chunk_by(|a, b| size(a) == size(b))
            .filter(|class| class.len() > 1)
            .map(<[u32]>::to_vec)
            .collect();
        let total: f64 = prices.iter().sum();
        let mean_price = total / prices.len() as f64;
        let strides = prices
            .iter()
            .map(|price| 0.03 * (mean_price * (price + 0.1 * mean_price)).sqrt())
            .collect();
        Self {
            ascent: Ascent::new(prices, strides),
            total,
            classes,
            exact: Grid::exact(instance),
            sizes: machine_prices.iter().map(|price| mean_price / price).collect(),
        }
    }

    fn grid(&self, space: &Space) -> Grid {
        self.exact.at_least(self.sizes[space.machine].min(space.capacity as f64) / RESOLUTION)
    }

    /// Spaces that hold whatever `spaces` do: those for knapsacks, and the fluid ones.
    fn relaxed(&self, instance: &Instance, spaces: &[Space]) -> (Vec<Space>, Vec<Space>) {
        let steps = |space: &Space| self.grid(space).down(space.capacity);
        let is_wide = |space: &&Space| !instance.same_durations() && steps(space) > WIDE;
        let (mut wide, mut others): (Vec<Space>, Vec<Space>) = spaces.iter().partition(is_wide);
        wide.sort_by_key(|space| space.machine);
        let mut fluid = Vec::new();
        for own in wide.chunk_by(|a, b| a.machine == b.machine) {
            let merged = Space { capacity: own.iter().map(|space| space.capacity).sum(), ..own[0] };
            (if steps(&merged) > FLUID { &mut fluid } else { &mut others }).push(merged);
        }
        (others, fluid)
    }

    /// What `spaces` would buy at these prices.
    fn market(&self, worker: &mut Worker, mut spaces: Vec<Space>) -> Market {
        let instance = worker.instance;
        spaces.sort_by_key(|space| likeness(instance, space));
        let lists = shortlists(worker, &spaces, &self.ascent.prices, |_, _| 0.0);
        Market::new(instance, spaces, lists, |space| self.grid(space))
    }

    /// Tries to prove, in at most `steps` steps, that `spaces` cannot hold the jobs.
    pub fn refutes(&mut self, worker: &mut Worker, spaces: &[Space], steps: usize) -> bool {
        let (spaces, fluid) = self.relaxed(worker.instance, spaces);
        let market = self.market(worker, spaces);
        let mut trial = Trial {
            classes: &self.classes,
            total: self.total,
            market,
            narrow: None,
            fluid,
            basket: Basket::default(),
        };
        self.ascent.round(worker, &mut trial, steps, 2e-6 * self.total);
        let (prices, spaces) = (&self.ascent.prices, trial.market.spaces);
        let sum: f64 = prices.iter().sum();
        self.ascent.value > 0.0
            && most_profit(worker, &spaces, prices, 0.03 * worker.budget()).is_some_and(|profit| {
                let profit = profit
                    + fluid_profit(worker, &trial.fluid, prices, &mut vec![0.0; prices.len()]);
                let roundings = 2 * prices.len() + spaces.len() + trial.fluid.len();
                safe_ceiling(sum - profit, sum + profit, roundings) > 0
            })
    }
}
