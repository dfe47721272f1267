//! Branch and bound for a few jobs that are linked or share resources.
//!
//! A branch appends one job to one machine. Only lists whose starts never fall are followed, which
//! meets each left-shifted schedule once, as in the precedence tree of Patterson and others (1989).
//! Where the order on a machine costs nothing in itself, only active schedules are followed (Giffler
//! and Thompson, 1960). The bound lets each remaining job end as early as it could alone.

use crate::control::Worker;
use crate::model::{Cost, Measures, NEVER, NO_COST, NO_JOB, Plan, Row, Term, Time};
use crate::state::routed::{Shop, Units};

/// Sets of jobs are bits of a word.
pub const MOST_JOBS: usize = 40;

#[derive(Clone, Copy)]
struct Machine {
    free: Time,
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
    machines: Vec<Machine>,
    path: Vec<Row>,
    /// True ends for the jobs on the path, and the bound's guesses for the others.
    ends: Vec<Time>,
    /// The moves of all nodes on the path.
    moves: Vec<Row>,
}

/// Searches for about `seconds` of work, whatever the slice. If that is enough it proves the best plan
/// optimal, or that there is none.
pub fn solve(worker: &mut Worker, shop: &Shop, seconds: f64) {
    let instance = shop.instance;
    let machines = 0..instance.machine_count();
    let choices = |job: usize| {
        let all = machines.clone().map(|machine| (machine, instance.duration(job, machine)));
        all.filter(|choice| choice.1 < NEVER).collect()
    };
    let mut last_of_kind = vec![None; machines.len()];
    let idle = |machine| Machine {
        free: 0,
        family: instance.starting_family(machine),
        last_kept: NO_JOB,
        is_used: false,
    };
    let mut tree = Tree {
        shop,
        worker,
        allowance: seconds * 1e9 / 3.0,
        active_only: !instance.features.setups && !instance.counts(Term::ChangedJobs),
        choices: (0..shop.job_count()).map(choices).collect(),
        twins: machines
            .clone()
            .map(|on| last_of_kind[instance.machine_kind(on)].replace(on))
            .collect(),
        machines: machines.clone().map(idle).collect(),
        path: Vec::new(),
        ends: vec![0; shop.job_count()],
        moves: Vec::new(),
    };
    let all = (1 << shop.job_count()) - 1;
    let is_complete = tree.branch(all, &Measures::default(), &Units::new(&shop.routing.counts));
    if is_complete && (tree.active_only || !tree.may_run_against_a_link()) {
        let best = worker.best();
        worker.prove(best);
    }
}

impl Tree<'_, '_> {
    /// Two linked jobs of no length at one moment may be on their machines in either order, which
    /// can save a changeover; no list has that.
    fn may_run_against_a_link(&self) -> bool {
        let is_instant = |job: usize| self.choices[job].iter().any(|choice| choice.1 == 0);
        (0..self.choices.len()).filter(|&job| is_instant(job)).any(|job| {
            let mut links = self.shop.routing.after[job].iter();
            links.any(|link| link.lag == 0 && is_instant(link.job as usize))
        })
    }

    /// False if the search was cut short.
    fn branch(&mut self, left: u64, measures: &Measures, units: &Units) -> bool {
        let work = 40 + 12 * members(left).map(|job| self.choices[job].len()).sum::<usize>();
        self.allowance -= work as f64;
        let is_over = !self.worker.spend(work) && self.worker.is_interrupted();
        if is_over || self.allowance < 0.0 {
            return false;
        }
        if self.bound(left, *measures, units) >= self.worker.best()
            || self.worker.best() <= self.worker.bound()
        {
            return true;
        }
        self.offer_if_whole(left, *measures);
        let first = self.moves.len();
        self.list_moves(left, units);
        let is_complete = (first..self.moves.len()).all(|index| {
            let row = self.moves[index];
            let (before, data) = (self.machines[row.machine], &self.shop.instance.jobs[row.job]);
            let mut after = Machine { free: row.end, family: data.family, is_used: true, ..before };
            let mut measures = *measures;
            measures.add(data, &row);
            let changed =
                self.shop.instance.earlier.is_changed(row.job, row.machine, &mut after.last_kept);
            measures[Term::ChangedJobs] += Cost::from(changed);
            let needs = &self.shop.routing.needs[row.job];
            let mut held = (!needs.is_empty()).then(|| units.clone());
            held.iter_mut().for_each(|units| units.hold(needs, row.job, row.start, row.end));
            (self.machines[row.machine], self.ends[row.job]) = (after, row.end);
            self.path.push(row);
            let is_complete =
                self.branch(left ^ 1 << row.job, &measures, held.as_ref().unwrap_or(units));
            self.path.pop();
            self.machines[row.machine] = before;
            is_complete
        });
        self.moves.truncate(first);
        is_complete
    }

    fn now(&self) -> Time {
        self.path.last().map_or(0, |row| row.start)
    }

    /// The least cost below this node; `NO_COST` if no valid schedule is there.
    fn bound(&mut self, left: u64, mut measures: Measures, units: &Units) -> Cost {
        let (shop, instance, now) = (self.shop, self.shop.instance, self.now());
        let mut work = 0;
        for job in
            shop.routing.order.iter().map(|&job| job as usize).filter(|job| left >> job & 1 == 1)
        {
            let (data, ready) = (&instance.jobs[job], shop.ready(job, &self.ends).max(now));
            let supplied = ready.max(units.all_free_from(&shop.routing.needs[job], 1).0);
            let ends = self.choices[job].iter().map(|&(machine, duration)| {
                let from = if duration > 0 { supplied } else { ready };
                shop.fit(job, machine, from.max(self.machines[machine].free), 0, duration).1
            });
            let end = ends.min().unwrap_or(NEVER);
            if end < NEVER && end <= data.deadline {
                measures.add(data, &Row { job, machine: 0, setup: 0, start: end, end });
            } else if instance.is_optional(job) {
                measures.include(Term::WeightedLate, data.weight);
            } else {
                return NO_COST;
            }
            self.ends[job] = end;
            work += shop.shortest(job);
        }
        if instance.counts(Term::Makespan) {
            let busy: i128 = self.machines.iter().map(|on| i128::from(on.free.max(now))).sum();
            let mean = (busy + i128::from(work)) / self.machines.len() as i128;
            measures.include(Term::Makespan, mean as Time);
        }
        let keeps_caps = instance.caps.iter().all(|cap| cap.goal.value(&measures) <= cap.most);
        if keeps_caps { instance.goal.value(&measures) } else { NO_COST }
    }

    fn offer_if_whole(&mut self, left: u64, mut measures: Measures) {
        let instance = self.shop.instance;
        if !members(left).all(|job| instance.is_optional(job)) {
            return;
        }
        members(left)
            .for_each(|job| measures.include(Term::WeightedLate, instance.jobs[job].weight));
        if instance.goal.value(&measures) < self.worker.best() {
            let mut plan = Plan::empty(self.machines.len());
            plan.spans = vec![Default::default(); self.ends.len()];
            for row in &self.path {
                plan.sequences[row.machine].push(row.job as u32);
                plan.spans[row.job] = Plan::default().span(row);
            }
            self.worker.offer(plan);
        }
    }

    fn list_moves(&mut self, left: u64, units: &Units) {
        let (shop, instance, first) = (self.shop, self.shop.instance, self.moves.len());
        // Among equal starts, jobs of no length come first in any order, and the others by number.
        let rank = |row: &Row| (row.start, if row.end > row.start { row.job + 1 } else { 0 });
        let least_rank = self.path.last().map_or((0, 0), rank);
        let mut too_late = NEVER;
        for job in members(left) {
            if shop.routing.before[job].iter().any(|link| left >> link.job & 1 == 1) {
                continue;
            }
            let (data, ready) = (&instance.jobs[job], shop.ready(job, &self.ends));
            for &(machine, duration) in &self.choices[job] {
                if self.twins[machine].is_some_and(|twin| !self.machines[twin].is_used) {
                    continue;
                }
                let Machine { free, family, .. } = self.machines[machine];
                let setup = instance.setup(machine, family, data.family);
                let ready = ready.max(units.all_free_from(&shop.routing.needs[job], duration).0);
                let (start, end) = shop.fit(job, machine, free.max(ready - setup), setup, duration);
                let row = Row { job, machine, setup, start, end };
                if self.active_only {
                    too_late = too_late.min(end.max(start + 1));
                }
                if end < NEVER && end <= data.deadline && rank(&row) >= least_rank {
                    self.moves.push(row);
                }
            }
        }
        self.moves[first..].sort_unstable_by_key(|row| (row.start, row.end, row.job, row.machine));
        let in_time = self.moves[first..].partition_point(|row| row.start < too_late);
        self.moves.truncate(first + in_time);
    }
}

fn members(set: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
