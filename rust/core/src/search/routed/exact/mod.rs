//! Branch and bound for a few jobs, under every rule.
//!
//! A branch appends one job or service to one machine, with one crew. Only lists whose starts never
//! fall are followed, which meets each left-shifted schedule once, as in the precedence tree of
//! Patterson and others (1989). Where the order on a machine costs nothing in itself, only active
//! schedules are followed (Giffler and Thompson, 1960). Later starts are tried too where a job may do
//! well to wait. The bound lets each remaining job end as early as it could alone.

mod bound;
mod moves;

use self::moves::Move;
use crate::control::{Engine, Worker};
use crate::model::bit_set::members;
use crate::model::{
    Cost, Holder, Measures, NEVER, NO_JOB, Plan, Row, Service, ServiceDue, Span, Term, Time, Use,
};
use crate::state::routed::{Resources, Shop};

/// Sets of jobs are bits of a word.
const MOST_JOBS: usize = 40;
/// The longest list of jobs and services.
const MOST_DEPTH: usize = 200;

#[derive(Clone, Copy)]
struct Machine {
    free: Time,
    /// The end of its last job.
    worked_until: Time,
    family: u32,
    last_kept: u32,
    is_used: bool,
}

struct Tree<'a, 'w> {
    shop: &'a Shop<'a>,
    worker: &'a mut Worker<'w>,
    /// Nanoseconds of work left.
    allowance: f64,
    active_only: bool,
    /// For each job, every machine that can take it, with its duration there.
    choices: Vec<Vec<(usize, Time)>>,
    /// For each machine, the one of its kind that comes before it.
    twins: Vec<Option<usize>>,
    /// The jobs that may do well to wait, and those whose changeover needs anything.
    waiting: u64,
    staffed: u64,
    machines: Vec<Machine>,
    resources: Resources<'a>,
    /// For each maintenance rule, the work since its last service, or the number of its services.
    served: Vec<Time>,
    path: Vec<Move>,
    /// For the jobs on the path, where they run, their work and its calendar. The others have the
    /// bound's guess for their end.
    runs: Vec<(Span, Time, u32)>,
    /// The moves of all nodes on the path, and their crews.
    moves: Vec<Move>,
    crews: Vec<Use>,
}

/// It begins anew in each turn.
pub struct BranchAndBound<'a>(&'a Shop<'a>);

impl<'a> BranchAndBound<'a> {
    pub fn new(shop: &'a Shop) -> Option<Self> {
        (shop.job_count() <= MOST_JOBS).then_some(Self(shop))
    }
}

impl Engine for BranchAndBound<'_> {
    fn run(&mut self, worker: &mut Worker) {
        solve(worker, self.0, worker.remaining());
    }
}

/// Searches for about `seconds` of work, whatever the slice. If that is enough it proves the best plan
/// optimal, or that there is none.
pub fn solve(worker: &mut Worker, shop: &Shop, seconds: f64) {
    let (instance, routing, jobs) = (shop.instance, shop.routing, 0..shop.job_count());
    let machines = 0..instance.machine_count();
    let choices = |job: usize| {
        let all = machines.clone().map(|machine| (machine, instance.duration(job, machine)));
        all.filter(|choice| choice.1 < NEVER).collect()
    };
    let mut last_of_kind = vec![None; machines.len()];
    let idle = |machine| Machine {
        free: 0,
        worked_until: 0,
        family: instance.starting_family(machine),
        last_kept: NO_JOB,
        is_used: false,
    };
    let set = |has: &dyn Fn(usize) -> bool| jobs.clone().map(|j| u64::from(has(j)) << j).sum();
    let worked = |due| if let ServiceDue::Wear { worked, .. } = due { worked } else { 0 };
    let mut tree = Tree {
        shop,
        worker,
        allowance: seconds * 1e9 / 3.0,
        active_only: instance.is_plain()
            && !instance.features.setups
            && !instance.counts(Term::ChangedJobs),
        choices: jobs.clone().map(choices).collect(),
        twins: machines
            .clone()
            .map(|on| last_of_kind[instance.machine_kind(on)].replace(on))
            .collect(),
        waiting: set(&|job| shop.may_wait(job)),
        staffed: set(&|job| !routing.setup_needs[job].is_empty()),
        machines: machines.clone().map(idle).collect(),
        resources: Resources::new(shop),
        served: routing.maintenance.iter().map(|rule| worked(rule.due)).collect(),
        path: Vec::new(),
        runs: vec![Default::default(); jobs.len()],
        moves: Vec::new(),
        crews: Vec::new(),
    };
    if tree.branch(set(&|_| true), &Measures::default()) && tree.meets_every_schedule() {
        let best = worker.best();
        worker.prove(best);
    }
}

impl Tree<'_, '_> {
    fn meets_every_schedule(&self) -> bool {
        let (instance, routing) = (self.shop.instance, self.shop.routing);
        // Two linked jobs of no length at one moment may be on their machines in either order, which
        // can save a changeover; no list has that.
        let is_instant = |job: usize| self.choices[job].iter().any(|choice| choice.1 == 0);
        let may_run_against_a_link =
            (0..self.choices.len()).filter(|&job| is_instant(job)).any(|job| {
                routing.after[job].iter().any(|link| link.lag == 0 && is_instant(link.job as usize))
            });
        // On a machine without a limit, a job may wait just to keep its place in the earlier plan.
        let counts_changes = instance.counts(Term::ChangedJobs);
        !(self.resources.calendars.is_cut_short
            || (may_run_against_a_link && (instance.features.setups || counts_changes))
            || (counts_changes && routing.is_unlimited.contains(&true)))
    }

    /// False once the search must end.
    fn spend(&mut self, work: usize) -> bool {
        let work = work + std::mem::take(&mut self.resources.work);
        self.allowance -= work as f64;
        let is_over = !self.worker.spend(work) && self.worker.is_interrupted();
        !is_over && self.allowance >= 0.0
    }

    fn is_hopeless(&mut self, left: u64, measures: &Measures, now: Time) -> bool {
        self.bound(left, *measures, now) >= self.worker.best()
            || self.worker.best() <= self.worker.bound()
    }

    /// False if the search was cut short.
    fn branch(&mut self, left: u64, measures: &Measures) -> bool {
        let work = 40 + 12 * members(left).map(|job| self.choices[job].len()).sum::<usize>();
        if !self.spend(work) || self.path.len() > MOST_DEPTH {
            return false;
        }
        if self.is_hopeless(left, measures, self.now()) {
            return true;
        }
        self.offer_if_whole(left, *measures);
        let (first, crews) = (self.moves.len(), self.crews.len());
        let is_complete = self.list_moves(left)
            && (first..self.moves.len())
                .all(|index| self.try_starts(self.moves[index], left, measures));
        self.moves.truncate(first);
        self.crews.truncate(crews);
        is_complete
    }

    fn try_starts(&mut self, first: Move, left: u64, measures: &Measures) -> bool {
        let mut next = Some(first);
        while let Some(own) = next {
            if self.is_worth_trying(&own) && !self.descend(own, left, *measures) || !self.spend(30)
            {
                return false;
            }
            next =
                self.later(own).filter(|next| !self.is_hopeless(left, measures, next.span.start));
        }
        true
    }

    fn descend(&mut self, own: Move, mut left: u64, mut measures: Measures) -> bool {
        let (shop, Move { request, span, .. }) = (self.shop, own);
        let (activity, machine, instance) = (request.activity, request.machine, shop.instance);
        let (before, served) = (self.machines[machine], self.served.clone());
        let mut after = Machine { free: span.end, is_used: true, ..before };
        if let Some(data) = instance.jobs.get(activity) {
            let (setup, start, end) = (request.setup, span.start, span.end);
            measures.add(data, &Row { job: activity, machine, setup, start, end });
            let changed = instance.earlier.is_changed(activity, machine, &mut after.last_kept);
            measures[Term::ChangedJobs] += Cost::from(changed);
            measures.include(Term::WeightedEarliness, data.earliness(end));
            measures.include(Term::TotalWait, self.wait(activity, start, left));
            (after.family, after.worked_until) = (data.family, end);
            if shop.routing.is_unlimited[machine] {
                (after.free, after.family) = (0, before.family);
            }
            let work = if start < shop.routing.services_from { 0 } else { request.duration };
            shop.wear_rules[machine].iter().for_each(|&rule| self.served[rule] += work);
            (self.runs[activity], left) =
                ((span, request.duration, own.calendar), left ^ 1 << activity);
        } else {
            let rule = activity - shop.job_count();
            let is_wear = shop.wear_rules[machine].contains(&rule);
            self.served[rule] = if is_wear { 0 } else { self.served[rule] + 1 };
        }
        self.machines[machine] = after;
        self.resources.book(activity, span, &self.crews[own.crew.0..own.crew.1]);
        self.path.push(own);
        let is_complete = self.branch(left, &measures);
        self.path.pop();
        self.resources.cancel(activity, span, &self.crews[own.crew.0..own.crew.1]);
        (self.machines[machine], self.served) = (before, served);
        is_complete
    }

    fn now(&self) -> Time {
        self.path.last().map_or(0, |last| last.span.start)
    }

    /// How long `job` waits for the jobs on the path, if it starts at `start`.
    fn wait(&self, job: usize, start: Time, left: u64) -> Time {
        let links = self.shop.routing.before[job].iter().filter(|link| left >> link.job & 1 == 0);
        links.map(|link| (start - self.runs[link.job as usize].0.end - link.lag).max(0)).sum()
    }

    fn offer_if_whole(&mut self, left: u64, mut measures: Measures) {
        let (instance, rules) = (self.shop.instance, &self.shop.routing.maintenance);
        let is_served = rules.iter().zip(&self.served).all(|(rule, &served)| {
            let due = rule.due.windows_before(self.machines[rule.machine].worked_until);
            served == due || matches!(rule.due, ServiceDue::Wear { .. })
        });
        if !is_served || !members(left).all(|job| instance.is_optional(job)) {
            return;
        }
        members(left)
            .for_each(|job| measures.include(Term::WeightedLate, instance.jobs[job].weight));
        if instance.goal.value(&measures) >= self.worker.best() {
            return;
        }
        let mut plan = Plan::empty(self.machines.len());
        plan.spans = self.runs.iter().map(|run| run.0).collect();
        for &Move { request, span: Span { start, end, .. }, crew, .. } in &self.path {
            let crew = self.crews[crew.0..crew.1].iter();
            if let Some(rule) = request.activity.checked_sub(self.runs.len()) {
                let holder = Holder::Service(plan.services.len() as u32);
                plan.uses.extend(crew.map(|&hire| Use { holder, ..hire }));
                plan.services.push(Service { rule, start, end });
            } else {
                plan.uses.extend(crew);
                plan.sequences[request.machine].push(request.activity as u32);
            }
        }
        for sequence in &mut plan.sequences {
            sequence
                .sort_by_key(|&job| (plan.spans[job as usize].start, plan.spans[job as usize].end));
        }
        let cost = self.worker.offer(plan);
        debug_assert!(
            cost.is_some() || instance.counts(Term::ChangedJobs),
            "the verifier disagrees"
        );
    }
}
