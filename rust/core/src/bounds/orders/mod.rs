//! A Lagrangian bound on sums, with prices on the time of machines and resources.
//!
//! Each order takes its own cheapest path through the calendars, as if it had the plant to itself.
//! The prices are found on ever finer grids. With few steps, best-first branching on their ends then
//! raises the bound further.

mod dual;
mod forest;
mod paths;
mod slots;
mod steering;
mod tariff;
mod tuning;

use self::dual::OrderDual;
use self::forest::Forest;
use self::tuning::{
    FINEST_GRID, FINEST_GRID_TO_BRANCH, HORIZON_MARGIN, LEAST_GAIN, MOST_KEPT_PRICES, MOST_PAIRS,
    MOST_SECONDS, MOST_SLOTS, MOST_STEPS_TO_BRANCH, MOST_STRETCHES, NODE_ROUND, PROOF_SHARE,
    REFINED_EFFORT, ROOT_ROUND,
};
use crate::bounds::common::{Ascent, Round};
use crate::control::{Engine, Worker};
use crate::model::{Cost, Instance, Measures, Term, Time};

const SUMS: [Term; 3] = [Term::WeightedCompletion, Term::WeightedTardiness, Term::WeightedLate];

/// The schedules whose steps end within some limits.
#[derive(Clone)]
struct Node {
    bound: Cost,
    /// For each step, its earliest and its latest end.
    ends: Vec<(Time, Time)>,
    variables: Vec<f64>,
}

pub struct OrderPrices {
    instance: Instance,
    dual: OrderDual,
    /// What the goal's other terms come to at least.
    rest: Cost,
    /// The seconds that it expects to get.
    seconds: f64,
    /// The node that is being priced, and the others. Together they hold every schedule.
    node: Node,
    open: Vec<Node>,
    climb: Option<(Ascent, Round)>,
    /// The grids and repeats so far.
    rounds: i32,
    /// The dual's value after the last round.
    value: f64,
    is_done: bool,
}

impl OrderPrices {
    /// False unless the instance is plain, has a sum of the jobs' ends in its goal, and is not far too
    /// large for `seconds`.
    pub fn suits(instance: &Instance, seconds: f64) -> bool {
        let pairs = (instance.job_count() + instance.machine_count()) * instance.machine_count();
        instance.is_plain()
            && SUMS.iter().any(|&term| instance.goal.counts(term))
            && pairs as f64 <= MOST_PAIRS * seconds.min(MOST_SECONDS)
    }

    /// For `instance`, which is the worker's or a relaxation of it, and about `seconds` of work. No
    /// term of its goal is less than in `floors`. `None` if there is no plan yet, or that time
    /// allows too few steps. Not to be called inside `fork`.
    pub fn new(
        worker: &mut Worker,
        instance: &Instance,
        floors: &Measures,
        seconds: f64,
    ) -> Option<Self> {
        let seconds = Self::suits(instance, seconds).then_some(seconds.min(MOST_SECONDS))?;
        let end = worker.best_plan()?.rows(worker.instance).map(|row| row.end).max();
        // Times must be exact in floating point.
        let horizon = end.filter(|&end| end < 1 << 50).map(|end| end + end / HORIZON_MARGIN + 1)?;
        worker.spend(10 * instance.job_count() * instance.machine_count());
        let forest = Forest::new(instance, horizon, (MOST_STRETCHES * seconds) as usize)?;
        worker.spend(50 * forest.stretches.items().len());
        let gap = (worker.best() - worker.bound()) as f64;
        let dual = OrderDual::new(instance, forest, gap, MOST_SLOTS * seconds)?;
        let steps = dual.forest.steps.iter();
        let node = Node {
            bound: 0,
            ends: steps.map(|step| (step.earliest_end, step.latest_end)).collect(),
            variables: vec![0.0; dual.tariff.supply.len()],
        };
        let mut rest = *floors;
        SUMS.into_iter().for_each(|term| rest[term] = 0);
        Some(Self {
            instance: instance.clone(),
            dual,
            rest: instance.goal.value(&rest),
            seconds,
            node,
            open: Vec::new(),
            climb: None,
            rounds: 0,
            value: 0.0,
            is_done: false,
        })
    }

    /// What each order pays for its end and its time, as the price of its last job.
    pub fn job_prices(&self) -> Vec<f64> {
        let OrderDual { forest, payments, .. } = &self.dual;
        let mut prices = vec![0.0; self.instance.job_count()];
        for (order, &payment) in forest.orders.iter().zip(payments) {
            prices[forest.steps[order.end - 1].job] = payment;
        }
        prices
    }

    fn begin_round(&mut self) -> (Ascent, Round) {
        let Self { dual, node, .. } = self;
        for (step, &ends) in dual.forest.steps.iter_mut().zip(&node.ends) {
            (step.earliest_end, step.latest_end) = ends;
        }
        dual.steering.restart(&dual.tariff);
        let (steps, factor) = if self.open.is_empty() {
            (ROOT_ROUND.0, ROOT_ROUND.1.powi(self.rounds))
        } else {
            NODE_ROUND
        };
        let sizes = vec![factor; node.variables.len()];
        let mut ascent = Ascent::new(node.variables.clone(), sizes);
        // No evaluation needs a refresh, and the steering has its own momentum.
        let round = ascent.begin_resumable(steps, (1, 0.0));
        (ascent, round)
    }

    /// Without links and resources, the machines' own paths do better.
    fn can_branch(&self) -> bool {
        self.instance.routing().is_some()
            && self.node.ends.len() <= MOST_STEPS_TO_BRANCH
            && self.open.len() * self.node.variables.len() < MOST_KEPT_PRICES
    }

    /// After a round before any branching, which closed the share `gain` of the gap: refines the grid
    /// if that can be afforded. Returns whether another such round is worth its time.
    fn stays_at_the_root(&mut self, gain: f64) -> bool {
        let can_branch = self.can_branch();
        let Self { dual, node, .. } = self;
        self.rounds += 1;
        let finest = if can_branch { FINEST_GRID_TO_BRANCH } else { FINEST_GRID };
        let refines = dual.tariff.step() as f64 > (finest * dual.forest.mean_duration).max(1.0)
            && (dual.effort as f64) < REFINED_EFFORT * self.seconds;
        if refines {
            node.variables = dual.refine(&self.instance, &node.variables);
        }
        refines || (gain > LEAST_GAIN && !can_branch)
    }

    /// Splits the node at the mean end of the step that is most in doubt, and turns to the node with
    /// the least bound. Returns false if the bound cannot rise that way.
    fn branch(&mut self) -> bool {
        let Self { dual, node, open, .. } = self;
        let cut = |step: usize| dual.timings[step].end as Time;
        let steps = 0..node.ends.len();
        let splits =
            steps.filter(|&step| (node.ends[step].0..node.ends[step].1).contains(&cut(step)));
        let doubts = splits.map(|step| (dual.doubt(step), step));
        let step = doubts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|most| most.1);
        if let Some(step) = step {
            let mut later = node.clone();
            (node.ends[step].1, later.ends[step].0) = (cut(step), cut(step) + 1);
            open.push(later);
        }
        let least = open.iter_mut().min_by_key(|other| other.bound);
        let lower = least.filter(|least| least.bound < node.bound);
        lower.map(|lower| std::mem::swap(lower, node)).is_some() || step.is_some()
    }
}

impl Engine for OrderPrices {
    fn run(&mut self, worker: &mut Worker) {
        while !self.is_done && worker.poll() {
            let (mut ascent, round) = self.climb.take().unwrap_or_else(|| self.begin_round());
            let seconds = (1.0 - PROOF_SHARE) * worker.remaining();
            let round =
                worker.within(seconds, |worker| ascent.resume(worker, &mut self.dual, round));
            if round.is_none() || ascent.value > (worker.bound() - self.rest) as f64 {
                self.node.bound = self.node.bound.max(self.dual.bound(worker, &ascent.prices));
                let least =
                    self.open.iter().map(|node| node.bound).fold(self.node.bound, Cost::min);
                worker.prove(least.saturating_add(self.rest));
            }
            if let Some(round) = round {
                self.climb = Some((ascent, round));
                return;
            }
            let before = std::mem::replace(&mut self.value, ascent.value);
            let gain = (self.value - before) / (worker.best() as f64 - before);
            self.node.variables = ascent.prices;
            if !(self.open.is_empty() && self.stays_at_the_root(gain)) {
                self.is_done = !(self.can_branch() && self.branch());
            }
        }
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}
