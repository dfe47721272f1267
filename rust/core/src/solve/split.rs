//! Solves an instance that falls apart one component at a time, and adds up the bounds.
//!
//! Rounds of growing length visit the components that are still open, the smallest first, so that
//! time which one does not need goes to the others. Many components are shared out among the
//! threads; a few take turns with all of them.

use crate::control::{Rounds, Translation, Worker};
use crate::model::{Cost, Instance, NO_COST, Objective, Plan, Reason, Span, Term};
use crate::simplify::{Component, components};

/// The first round's seconds for each job.
const FIRST_ROUND: f64 = 1e-4;
/// With fewer open components for each thread, they take turns.
const FOR_EACH_THREAD: usize = 2;

/// Searches a component for the worker's slice. Returns the reason if there is provably no schedule.
type Minimise = fn(&mut Worker) -> Option<Reason>;

struct Part {
    minimise: Minimise,
    component: Component,
    /// The best plan, or an invalid one if the cost is `NO_COST`.
    plan: Plan,
    cost: Cost,
    bound: Cost,
    reason: Option<Reason>,
}

pub(super) struct Split {
    parts: Vec<Part>,
    /// True if the goal is the largest of the parts' values, false if it is their sum.
    is_maximum: bool,
}

impl Split {
    /// `None` if the instance is one component, or if its goal ties the components together.
    pub fn new(instance: &Instance, start: &Plan, minimise: Minimise) -> Option<Self> {
        let terms: Vec<Term> = instance.goal.terms().map(|(term, _)| term).collect();
        let is_maximum = terms.iter().any(|term| term.is_maximum());
        // Late jobs as a component's only goal could stay unscheduled.
        let keeps_objective = instance.objective != Objective::Mixed
            || Objective::of(instance.goal) == Objective::Mixed;
        let is_separable = instance.caps.is_empty()
            && instance.is_plain()
            && !terms.contains(&Term::ChangedJobs)
            && !(is_maximum && terms.len() > 1)
            && keeps_objective;
        let components = is_separable.then(|| components(instance)).filter(|all| all.len() > 1)?;
        let part = |component: Component| {
            let plan = component.share_of(start);
            Part { minimise, component, plan, cost: NO_COST, bound: 0, reason: None }
        };
        let mut parts: Vec<Part> = components.into_iter().map(part).collect();
        parts.sort_by_key(Part::size);
        Some(Self { parts, is_maximum })
    }

    /// Works until the worker's slice ends. Returns the reason if there is provably no schedule.
    pub fn minimise(mut self, worker: &mut Worker) -> Option<Reason> {
        let mut rounds = Rounds::new(FIRST_ROUND * worker.instance.job_count() as f64);
        while let Some(seconds) = rounds.next(worker) {
            let floor = if self.is_maximum { worker.bound() } else { 0 };
            let is_open = |&index: &usize| self.parts[index].is_open(worker, floor);
            let open: Vec<usize> = (0..self.parts.len()).filter(is_open).collect();
            match open.len() {
                0 => break,
                1 => self.take_turns(worker, &open),
                count if count < FOR_EACH_THREAD * worker.threads().max(2) => {
                    worker.within(seconds, |worker| self.take_turns(worker, &open));
                }
                _ => worker.within(seconds, |worker| self.share_out(worker, &open)),
            }
            worker.offer(self.plan(worker.instance));
            worker.prove(self.bound(None));
        }
        self.parts.into_iter().find_map(|part| Some(part.component.renumbered(part.reason?)))
    }

    fn take_turns(&mut self, worker: &mut Worker, open: &[usize]) {
        let mut size_left: usize = open.iter().map(|&index| self.parts[index].size()).sum();
        for &index in open {
            let (plan, bound) = (self.plan(worker.instance), self.bound(Some(index)));
            let others = Others { plan, bound, is_maximum: self.is_maximum };
            self.parts[index].visit(worker, &mut size_left, Some(others));
        }
    }

    fn share_out(&mut self, worker: &mut Worker, open: &[usize]) {
        let mut lanes: Vec<(usize, Vec<&mut Part>)> =
            (0..worker.threads()).map(|_| (0, Vec::new())).collect();
        let parts = self.parts.iter_mut().enumerate();
        for (_, part) in parts.filter(|(index, _)| open.binary_search(index).is_ok()).rev() {
            if let Some((size, own)) = lanes.iter_mut().min_by_key(|lane| lane.0) {
                *size += part.size();
                own.push(part);
            }
        }
        worker.fork(&mut lanes, |worker, (size_left, own)| {
            own.iter_mut().rev().for_each(|part| part.visit(worker, size_left, None));
        });
    }

    fn plan(&self, instance: &Instance) -> Plan {
        let mut whole = Plan::empty(instance.machine_count());
        if instance.routing().is_some() {
            whole.spans = vec![Span::default(); instance.job_count()];
        }
        self.parts.iter().for_each(|part| part.component.write(&part.plan, &mut whole));
        whole
    }

    fn bound(&self, without: Option<usize>) -> Cost {
        let parts = self.parts.iter().enumerate().filter(|(index, _)| Some(*index) != without);
        parts.fold(0, |sum, (_, part)| combine(self.is_maximum, sum, part.bound))
    }
}

impl Part {
    fn size(&self) -> usize {
        self.component.jobs.len()
    }

    /// Nothing is gained by a cost below `floor`.
    fn is_open(&self, worker: &Worker, floor: Cost) -> bool {
        self.cost == NO_COST || !worker.is_within_gap(self.cost, self.bound.max(floor))
    }

    /// Searches for this part's share, by size, of the worker's slice.
    fn visit(&mut self, worker: &mut Worker, size_left: &mut usize, others: Option<Others>) {
        let share = self.size() as f64 / *size_left as f64;
        *size_left -= self.size();
        let Self { minimise, component, plan, cost, bound, reason } = self;
        if !worker.spend(2000 + 200 * component.jobs.len()) {
            return;
        }
        let data = worker.instance.data_of(&component.jobs, &component.machines);
        let Ok(instance) = Instance::new(data) else { return };
        // A component may have no links or scarce resources of its own.
        let is_timed = worker.instance.routing().is_some();
        let timed = |plan: Plan| if is_timed { plan.timed(&instance) } else { plan };
        let search = |worker: &mut Worker| {
            worker.offer(plan.clone());
            worker.prove(*bound);
            *reason = reason.take().or_else(|| minimise(worker));
            (*cost, *bound) = (worker.best(), worker.bound());
            if let Some(found) = worker.best_plan().or_else(|| worker.last_invalid_plan()) {
                *plan = timed(found);
            }
        };
        worker.allotted(share * worker.remaining(), |worker| match &others {
            Some(others) => worker.translated(&instance, &(&*component, &instance, others), search),
            None => worker.nested(&instance, search),
        });
    }
}

/// The plan and the bound of all parts but one.
struct Others {
    plan: Plan,
    bound: Cost,
    is_maximum: bool,
}

impl Translation for (&Component, &Instance, &Others) {
    fn plan(&self, plan: &Plan) -> Option<Plan> {
        let mut whole = self.2.plan.clone();
        let timed = (!whole.spans.is_empty()).then(|| plan.clone().timed(self.1));
        self.0.write(timed.as_ref().unwrap_or(plan), &mut whole);
        Some(whole)
    }

    fn bound(&self, bound: Cost) -> Cost {
        combine(self.2.is_maximum, self.2.bound, bound)
    }
}

fn combine(is_maximum: bool, a: Cost, b: Cost) -> Cost {
    if is_maximum { a.max(b) } else { a.saturating_add(b) }
}
