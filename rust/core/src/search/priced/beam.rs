//! Beam search over the orders of one machine, ranked by cost so far plus the priced cost to go.
//!
//! Of two partial schedules with the same jobs and the same last family, one that ends no sooner and
//! costs no less is dropped. The rank is a lower bound, so a beam that was never cut is an exact
//! search, and one that was cut still proves the least rank that it lost.

use super::level::{Child, Level, Selector, State};
use super::regret::Regrets;
use super::reordering::Tail;
use super::tuning::REORDERED;
use crate::bounds::{CostToGo, JobCost};
use crate::control::Worker;
use crate::model::{Cost, Instance, NEVER, Objective, Plan, Term, Time};

/// What one child takes, in a worker's nanoseconds.
const CHILD_EFFORT: usize = 3;
/// And a look at the other orders of its last jobs.
const REORDERING_EFFORT: usize = 60;

pub struct Beam {
    level: Level,
    next: Selector,
    /// How many states of `level` have their children in `next`.
    expanded: usize,
    /// For each earlier level and state, its parent and its last job.
    history: Vec<Vec<(u32, u32)>>,
    /// The states of the last few of those levels, the latest first.
    recent: Vec<Vec<State>>,
    costs: Vec<JobCost>,
    regrets: Regrets,
    mean_duration: Time,
    /// No schedule of this rank or more is better than the best at the start.
    cutoff: f64,
    best_at_start: Cost,
}

impl Beam {
    pub fn new(worker: &mut Worker, guide: &CostToGo, width: usize) -> Self {
        let instance = worker.instance;
        // For makespan the guide holds only paths that beat the best, and they must earn all prices.
        let most = match instance.objective {
            Objective::Makespan => 0,
            _ => worker.best() - instance.cost_step,
        };
        let cutoff = (most as f64 + guide.error).next_up();
        let costs: Vec<_> =
            (0..instance.job_count()).map(|job| JobCost::of(instance, job)).collect();
        let mean_duration = 1 + guide.horizon / costs.len() as Time;
        Self {
            regrets: Regrets::new(worker, guide, &costs, mean_duration),
            mean_duration,
            level: Level::root(instance, guide.prices.iter().sum()),
            next: Selector::new(instance, width),
            expanded: 0,
            history: Vec::new(),
            recent: Vec::new(),
            costs,
            cutoff,
            best_at_start: worker.best(),
        }
    }

    /// Searches until the slice ends. Returns whether it was exact once it has finished.
    pub fn advance(&mut self, worker: &mut Worker, guide: &CostToGo) -> Option<bool> {
        let instance = worker.instance;
        while self.history.len() < instance.job_count() && !self.level.states.is_empty() {
            let open = instance.job_count() - self.history.len();
            while self.expanded < self.level.states.len() {
                let reordered = self.expand(instance, guide);
                self.expanded += 1;
                let thinning = self.next.thin_if_full(&self.level);
                if !worker.spend(CHILD_EFFORT * open + REORDERING_EFFORT * reordered + thinning) {
                    return None;
                }
            }
            let (children, effort) = self.next.finish(&self.level);
            worker.spend(effort);
            self.history.push(children.iter().map(|child| (child.parent, child.job)).collect());
            let next = self.level.next(instance, &guide.prices, &children);
            self.recent.insert(0, std::mem::replace(&mut self.level, next).states);
            self.recent.truncate(REORDERED);
            self.expanded = 0;
        }
        self.conclude(worker, guide);
        Some(self.next.least_lost == f64::INFINITY)
    }

    /// The last jobs of the state that is being expanded, and the state before each, at the arrays' ends.
    fn last_jobs(&self) -> ([u32; REORDERED], [State; REORDERED]) {
        let (mut jobs, mut before) = ([0; REORDERED], [self.level.states[0]; REORDERED]);
        let mut index = self.expanded;
        for ((level, states), at) in
            self.history.iter().rev().zip(&self.recent).zip((0..REORDERED).rev())
        {
            let (parent, job) = level[index];
            index = parent as usize;
            (jobs[at], before[at]) = (job, states[index]);
        }
        (jobs, before)
    }

    /// Returns for how many children it tried other orders.
    fn expand(&mut self, instance: &Instance, guide: &CostToGo) -> usize {
        let state = self.level.states[self.expanded];
        let ((jobs, before), unused) = (self.last_jobs(), REORDERED - self.recent.len());
        let tail =
            Tail { instance, costs: &self.costs, jobs: &jobs[unused..], before: &before[unused..] };
        let mut reordered = 0;
        let setup_rate = instance.goal.factor(Term::TotalSetup) as f64;
        let latest = match instance.objective {
            Objective::Makespan => self.best_at_start - 1,
            _ => NEVER - 1,
        };
        // The regrets at a child's end lie between those now and those a job later.
        let (now, later) =
            (self.regrets.at(state.end), self.regrets.at(state.end + self.mean_duration));
        let open = self.level.open_jobs(self.expanded);
        let sums = open.fold((0.0, 0.0), |sums, job| (sums.0 + now[job], sums.1 + later[job]));
        let pace = 1.0 / self.mean_duration as f32;
        for job in self.level.open_jobs(self.expanded) {
            let row = instance.place(job, 0, state.end, state.family);
            if row.end > instance.jobs[job].deadline.min(latest) {
                continue;
            }
            let cost =
                state.cost + self.costs[job].at(row.end as f64) + setup_rate * row.setup as f64;
            let to_go = state.open_prices
                - guide.prices[job]
                - guide.profit_after(instance, 0, job, row.end);
            if cost + to_go < self.cutoff {
                let (now, later) = (sums.0 - now[job], sums.1 - later[job]);
                let regret = now + (later - now) * pace * (row.end - state.end) as f32;
                let (bound, parent, job) = (cost + to_go, self.expanded as u32, job as u32);
                let rank = bound + f64::from(regret);
                let has_chance = self.next.has_chance(rank);
                reordered += usize::from(has_chance);
                if !(has_chance && tail.has_better_order(job, row.end, cost - 0.5 - guide.error)) {
                    self.next.add(Child { rank, bound, cost, end: row.end, parent, job });
                }
            }
        }
        reordered
    }

    /// Offers the best complete schedule, and proves what is left of the others.
    fn conclude(&self, worker: &mut Worker, guide: &CostToGo) {
        let instance = worker.instance;
        let is_makespan = instance.objective == Objective::Makespan;
        let value = |state: usize| {
            let state = &self.level.states[state];
            if is_makespan { state.end as f64 } else { state.cost }
        };
        let best = (0..self.level.states.len()).min_by(|&a, &b| value(a).total_cmp(&value(b)));
        if let Some(mut state) = best {
            let mut sequence = Vec::new();
            for level in self.history.iter().rev() {
                sequence.push(level[state].1);
                state = level[state].0 as usize;
            }
            sequence.reverse();
            let mut plan = Plan::empty(1);
            plan.sequences[0] = sequence;
            worker.offer(plan);
        }
        if !is_makespan || self.next.least_lost == f64::INFINITY {
            let least = best.map_or(f64::INFINITY, value).min(self.next.least_lost);
            worker.prove(((least - guide.error).ceil() as Cost).min(worker.best()));
        }
    }
}
