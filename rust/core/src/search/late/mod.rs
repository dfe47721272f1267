//! The engine for Σ wU without changeovers.
//!
//! A solution is the jobs that are on time on each machine. Changes are local in time, so it is cut
//! into slices for the threads, on which beam search alternates with ruin and recreate. One machine
//! with narrow time windows is solved exactly. Each of a few rounds of growing length cools from hot
//! to cold, with the bound's prices rising beside its start.

mod beam;
mod cost_to_go;
mod gaps;
mod levels;
mod one_machine;
mod recreate;
mod slices;
mod stand_in;
mod sweep;
mod tuning;

use self::slices::Layout;
use self::stand_in::{StandIn, on_time_part, relaxation};
use self::sweep::Pace;
use self::tuning::{
    DISPATCH_SHARE, EXACT_SHARE, FIRST_ROUND, POOLED_FROM, PRICING_SHARE, TIME_PRICING,
};
use crate::bounds::{LatePrices, TimePrices, fluid_late_prices};
use crate::construct::dispatch_by_latest_start;
use crate::control::{Engine, Rounds, Worker};
use crate::model::{Cost, Instance, Plan};
use crate::simplify::Derived;

pub struct LateSearch {
    primal: Primal,
    dual: Dual,
    /// The prices of the fluid relaxation, until better ones start from them.
    fluid: Option<Vec<f64>>,
    /// `None` before the first round, and then `None` inside if none can be afforded.
    prices: Option<Option<Prices>>,
    is_exact_open: bool,
    rounds: Rounds,
}

impl LateSearch {
    /// `first` may break deadlines. `None` if the instance without them is too large to compute with.
    pub fn new(worker: &mut Worker, first: &Plan) -> Option<Self> {
        let instance = worker.instance;
        let fluid = plan_from_fluid_prices(worker);
        let start = worker.best_plan().unwrap_or_else(|| first.clone());
        Some(Self {
            primal: Primal::new(instance, &start)?,
            dual: Dual { relaxation: relaxation(instance), start },
            fluid,
            prices: None,
            is_exact_open: instance.machine_count() == 1,
            rounds: Rounds::new(FIRST_ROUND * instance.job_count() as f64),
        })
    }
}

impl Engine for LateSearch {
    fn run(&mut self, worker: &mut Worker) {
        let (instance, Self { primal, dual, fluid, prices, is_exact_open, rounds }) =
            (worker.instance, self);
        while let Some(seconds) = rounds.next(worker) {
            if *is_exact_open {
                worker.within(EXACT_SHARE * seconds, |worker| {
                    dual.run(worker, solve_exactly);
                    if worker.poll() && primal.stand_in.is_some() {
                        primal.run(worker, |worker, _| solve_exactly(worker));
                    }
                    *is_exact_open = !worker.poll();
                });
            }
            let prices = prices.get_or_insert_with(|| {
                dual.run(worker, |worker| Prices::new(worker, fluid.take()))
            });
            worker.within(seconds, |worker| {
                let pace = Pace::new(worker, primal.unit_of_temperature(instance));
                let mut improve = |worker: &mut Worker| {
                    primal.run(worker, |worker, layouts| sweep::improve(worker, layouts, pace));
                };
                if let Some(prices) = prices {
                    worker.within(prices.share() * worker.remaining(), |worker| {
                        let price =
                            |worker: &mut Worker| dual.run(worker, |worker| prices.improve(worker));
                        worker.alongside(price, &mut improve);
                    });
                }
                improve(worker);
            });
            primal.insist_on_deadlines();
        }
    }
}

/// On many identical machines, offers a plan that follows the fluid relaxation, and returns its prices.
fn plan_from_fluid_prices(worker: &mut Worker) -> Option<Vec<f64>> {
    let instance = worker.instance;
    let is_pooled = instance.same_durations() && instance.machine_count() >= POOLED_FROM;
    (is_pooled && !instance.features.deadlines).then(|| {
        let prices = fluid_late_prices(worker);
        let seconds = DISPATCH_SHARE * worker.remaining();
        worker.within(seconds, |worker| dispatch_by_latest_start(worker, &prices));
        prices
    })
}

/// The schedules under way, for the instance itself or for one without its deadlines.
struct Primal {
    stand_in: Option<StandIn>,
    layouts: Vec<Layout>,
}

impl Primal {
    fn new(instance: &Instance, start: &Plan) -> Option<Self> {
        if !instance.features.deadlines {
            return Some(Self { stand_in: None, layouts: vec![Layout::new(instance, start)] });
        }
        let stand_in = StandIn::new(instance, start)?;
        let layouts = vec![Layout::new(stand_in.instance(), &stand_in.counterpart(start))];
        Some(Self { stand_in: Some(stand_in), layouts })
    }

    fn run(&mut self, worker: &mut Worker, task: impl FnOnce(&mut Worker, &mut Vec<Layout>)) {
        let layouts = &mut self.layouts;
        match &self.stand_in {
            Some(own) => worker.translated(own.instance(), own, |worker| task(worker, layouts)),
            None => task(worker, layouts),
        }
    }

    /// The mean weight that a late job has in `instance`.
    fn unit_of_temperature(&self, instance: &Instance) -> f64 {
        let late = self.layouts[0].late().iter().map(|&job| job as usize);
        let late = late.map(|job| self.stand_in.as_ref().map_or(job, |own| own.original_job(job)));
        late.map(|job| instance.jobs[job].weight as f64).sum::<f64>()
            / self.layouts[0].late().len().max(1) as f64
    }

    fn insist_on_deadlines(&mut self) {
        let Some(stand_in) = &mut self.stand_in else { return };
        let plan = self.layouts[0].plan();
        if stand_in.insist(&plan) {
            self.layouts =
                vec![Layout::new(stand_in.instance(), &on_time_part(stand_in.instance(), plan))];
        }
    }
}

/// Where bounds are proven. They ignore deadlines, unless a relaxation has made due dates of them.
struct Dual {
    relaxation: Option<Derived>,
    start: Plan,
}

impl Dual {
    fn run<T>(&self, worker: &mut Worker, task: impl FnOnce(&mut Worker) -> T) -> T {
        let Some(own) = &self.relaxation else { return task(worker) };
        worker.translated(&own.instance, own, |worker| {
            worker.offer(self.start.clone());
            task(worker)
        })
    }
}

enum Prices {
    OnJobs(LatePrices),
    /// Where those cannot be afforded, these still tell unrelated machines apart.
    OnTime(TimePrices),
}

impl Prices {
    fn new(worker: &mut Worker, fluid: Option<Vec<f64>>) -> Option<Self> {
        let instance = worker.instance;
        let fluid = fluid.unwrap_or_else(|| fluid_late_prices(worker));
        let end = worker.best_plan()?.rows(instance).map(|row| row.end).max().unwrap_or(0);
        let on_jobs = worker.poll().then(|| LatePrices::new(worker, fluid)).flatten();
        on_jobs.map(Self::OnJobs).or_else(|| {
            let is_useful = !instance.same_durations() && worker.poll();
            is_useful.then(|| TimePrices::new(worker, end)).flatten().map(Self::OnTime)
        })
    }

    /// Of a round, on one thread.
    fn share(&self) -> f64 {
        if matches!(self, Self::OnJobs(_)) { PRICING_SHARE } else { TIME_PRICING }
    }

    fn improve(&mut self, worker: &mut Worker) {
        match self {
            Self::OnJobs(prices) => prices.improve(worker),
            Self::OnTime(prices) => prices.improve(worker),
        }
    }
}

/// For one machine. Deadlines are ignored, so the plan may not count, but the bound does.
fn solve_exactly(worker: &mut Worker) {
    let instance = worker.instance;
    let layout = Layout::new(instance, &Plan::empty(1));
    let weight =
        |jobs: &[u32]| jobs.iter().map(|&job| instance.jobs[job as usize].weight).sum::<Cost>();
    if let Some(sequence) = one_machine::best_sequence(worker, layout.late()) {
        let cost = layout.cost(instance) - weight(&sequence);
        worker.offer(layout.completed(instance, Plan::new(vec![sequence])));
        worker.prove(cost);
    }
}
