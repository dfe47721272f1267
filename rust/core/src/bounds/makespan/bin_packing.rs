//! A bin-packing bound on the makespan: proofs that the jobs do not fit the windows before a
//! target.
//!
//! Each job has a price and each window solves a knapsack. This is the Lagrangian dual of Gilmore
//! and Gomory's (1961) model, and matters most with few jobs to a window.

use crate::bounds::common::{Ascent, Dual};
use crate::bounds::common::{Grid, safe_ceiling};
use crate::bounds::tuning::{
    FLUID_FROM, MERGED_FROM, PACKING_MARGIN, PACKING_PROOF_SHARE, PACKING_RESOLUTION, PACKING_STEP,
    SIZE_OFFSET,
};
use crate::bounds::windows::{Subproblems, Workspace, shortlists, signature};
use crate::bounds::windows::{fluid_profit, most_profit};
use crate::control::Worker;
use crate::model::Instance;
use crate::state::Space;

/// Prices on the jobs. If all windows together cannot take their whole sum, they cannot hold them.
pub struct PackingBound {
    ascent: Ascent,
    /// Jobs that are alike keep one price.
    classes: Vec<Vec<u32>>,
    exact: Grid,
    /// For each machine, about how long the jobs are that it gets.
    sizes: Vec<f64>,
    total: f64,
}

struct PackingDual<'a> {
    classes: &'a [Vec<u32>],
    total: f64,
    subproblems: Subproblems,
    narrow: Option<Subproblems>,
    fluid: Vec<Space>,
    workspace: Workspace,
}

impl Dual for PackingDual<'_> {
    fn evaluate(&mut self, worker: &mut Worker, prices: &[f64], gradient: &mut [f64]) -> f64 {
        let subproblems = self.narrow.as_ref().unwrap_or(&self.subproblems);
        let profit = subproblems.solve_all(worker, &mut self.workspace, prices, gradient)
            + fluid_profit(worker, &self.fluid, prices, gradient);
        gradient.iter_mut().for_each(|coverage| *coverage = 1.0 - *coverage);
        for class in self.classes {
            let mean =
                class.iter().map(|&job| gradient[job as usize]).sum::<f64>() / class.len() as f64;
            class.iter().for_each(|&job| gradient[job as usize] = mean);
        }
        self.total - profit
    }

    fn refresh(&mut self, worker: &mut Worker, prices: &[f64]) {
        self.narrow = (!worker.instance.same_durations())
            .then(|| self.subproblems.narrowed(worker, prices, 1.0));
    }

    fn project(&self, prices: &mut [f64]) {
        let factor =
            self.total / prices.iter().map(|price| price.max(0.0)).sum::<f64>().max(1e-300);
        prices.iter_mut().for_each(|price| *price = price.max(0.0) * factor);
    }
}

impl PackingBound {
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
        let step_sizes = prices
            .iter()
            .map(|price| PACKING_STEP * (mean_price * (price + SIZE_OFFSET * mean_price)).sqrt())
            .collect();
        Self {
            ascent: Ascent::new(prices, step_sizes),
            total,
            classes,
            exact: Grid::exact(instance),
            sizes: machine_prices.iter().map(|price| mean_price / price).collect(),
        }
    }

    fn grid(&self, space: &Space) -> Grid {
        self.exact
            .at_least(self.sizes[space.machine].min(space.capacity as f64) / PACKING_RESOLUTION)
    }

    /// Spaces that hold whatever `spaces` do: those for knapsacks, and the fluid ones.
    fn relaxed(&self, instance: &Instance, spaces: &[Space]) -> (Vec<Space>, Vec<Space>) {
        let steps = |space: &Space| self.grid(space).down(space.capacity);
        let is_wide = |space: &&Space| !instance.same_durations() && steps(space) > MERGED_FROM;
        let (mut wide, mut others): (Vec<Space>, Vec<Space>) = spaces.iter().partition(is_wide);
        wide.sort_by_key(|space| space.machine);
        let mut fluid = Vec::new();
        for own in wide.chunk_by(|a, b| a.machine == b.machine) {
            let merged = Space { capacity: own.iter().map(|space| space.capacity).sum(), ..own[0] };
            (if steps(&merged) > FLUID_FROM { &mut fluid } else { &mut others }).push(merged);
        }
        (others, fluid)
    }

    /// The subproblems of `spaces` around these prices.
    fn subproblems(&self, worker: &mut Worker, mut spaces: Vec<Space>) -> Subproblems {
        let instance = worker.instance;
        spaces.sort_by_key(|space| signature(instance, space));
        let lists = shortlists(worker, &spaces, &self.ascent.prices, |_, _| 0.0);
        Subproblems::new(instance, spaces, lists, |space| self.grid(space))
    }

    /// Tries to prove, in at most `steps` steps, that `spaces` cannot hold the jobs.
    pub fn refutes(&mut self, worker: &mut Worker, spaces: &[Space], steps: usize) -> bool {
        let (spaces, fluid) = self.relaxed(worker.instance, spaces);
        let subproblems = self.subproblems(worker, spaces);
        let mut relaxation = PackingDual {
            classes: &self.classes,
            total: self.total,
            subproblems,
            narrow: None,
            fluid,
            workspace: Workspace::default(),
        };
        self.ascent.round(worker, &mut relaxation, steps, PACKING_MARGIN * self.total);
        let (prices, spaces) = (&self.ascent.prices, relaxation.subproblems.spaces);
        let sum: f64 = prices.iter().sum();
        self.ascent.value > 0.0
            && most_profit(worker, &spaces, prices, PACKING_PROOF_SHARE * worker.budget())
                .is_some_and(|profit| {
                    let profit = profit
                        + fluid_profit(
                            worker,
                            &relaxation.fluid,
                            prices,
                            &mut vec![0.0; prices.len()],
                        );
                    let roundings = 2 * prices.len() + spaces.len() + relaxation.fluid.len();
                    safe_ceiling(sum - profit, sum + profit, roundings) > 0
                })
    }
}
