//! Any goal under any caps. The machines are filled one after the other, and each set of jobs keeps
//! the partial plans that no other beats in every term that counts. A partial plan is dropped once
//! it cannot keep a cap, or beat the best plan, even if all other jobs ended as early as they can.

use super::{conflict, members, useful_machines};
use crate::bounds::earliest_ends;
use crate::control::Worker;
use crate::model::{
    Cost, Instance, Measures, NEVER, NO_COST, NO_JOB, Plan, Reason, Row, Term, Time,
};

/// For one machine, set and job, and each pair of partial plans there.
const SECONDS_PER_STEP: f64 = 5e-8;
/// The fronts are hard to foresee, so the search gives up after this many labels or comparisons.
const MOST_LABELS: usize = 1_000_000;
const MOST_COMPARISONS: usize = 400_000_000;

pub fn seconds(instance: &Instance) -> f64 {
    let jobs = instance.job_count() as f64;
    SECONDS_PER_STEP * useful_machines(instance).len() as f64 * jobs.exp2() * jobs.powi(3)
}

/// A partial plan, as a link to the plan without its last job.
#[derive(Clone, Copy)]
struct Label {
    measures: Measures,
    /// When the current machine is free, its family, and its last job of the earlier plan.
    free: Time,
    family: u32,
    last: u32,
    /// The last job that was placed; `NO_JOB` in the empty plan.
    job: u32,
    machine: u32,
    before: u32,
}

struct Fronts<'a> {
    instance: &'a Instance,
    terms: Vec<Term>,
    /// For each set, the least that the jobs outside it add.
    floors: Vec<Measures>,
    best: Cost,
    labels: Vec<Label>,
    /// For each set, its labels on the machines so far.
    of_set: Vec<std::ops::Range<usize>>,
    comparisons: usize,
}

pub fn solve(worker: &mut Worker) -> Option<Reason> {
    let instance = worker.instance;
    let mut fronts = Fronts::new(instance, worker.best());
    for machine in useful_machines(instance) {
        fronts.add_machine(worker, machine)?;
    }
    let complete = fronts.of_set.last()?.clone();
    let value = |&label: &usize| instance.goal.value(&fronts.labels[label].measures);
    if let Some(label) = complete.min_by_key(value) {
        worker.offer(fronts.plan(label));
    } else if fronts.best == NO_COST {
        return conflict(worker, |set| !fronts.of_set[set].is_empty());
    }
    worker.prove(worker.best());
    None
}

impl<'a> Fronts<'a> {
    fn new(instance: &'a Instance, best: Cost) -> Self {
        let (sets, ends) = (1_usize << instance.job_count(), earliest_ends(instance));
        let floor = |set: usize| {
            let mut floor = Measures::default();
            for job in members((sets - 1) ^ set).filter(|&job| ends[job] < NEVER) {
                let row = Row { job, machine: 0, setup: 0, start: 0, end: ends[job] };
                floor.add(&instance.jobs[job], &row);
            }
            floor
        };
        let empty = Label {
            measures: Measures::default(),
            free: 0,
            family: 0,
            last: NO_JOB,
            job: NO_JOB,
            machine: 0,
            before: 0,
        };
        Self {
            instance,
            terms: Term::ALL.into_iter().filter(|&term| instance.counts(term)).collect(),
            floors: (0..sets).map(floor).collect(),
            best,
            labels: vec![empty],
            of_set: (0..sets).map(|set| 0..usize::from(set == 0)).collect(),
            comparisons: 0,
        }
    }

    /// `None` if the search is given up.
    fn add_machine(&mut self, worker: &Worker, machine: usize) -> Option<()> {
        let family = self.instance.starting_family(machine);
        let mut front = Vec::new();
        for set in 0..self.of_set.len() {
            let is_too_large =
                self.labels.len() > MOST_LABELS || self.comparisons > MOST_COMPARISONS;
            if is_too_large || (set % 64 == 63 && worker.is_interrupted()) {
                return None;
            }
            for label in self.of_set[set].clone() {
                let opened = Label { free: 0, family, last: NO_JOB, ..self.labels[label] };
                self.keep_if_unbeaten(&mut front, opened);
            }
            for job in members(set) {
                for before in self.of_set[set ^ (1 << job)].clone() {
                    if let Some(label) = self.extended(before, job, machine, set) {
                        self.keep_if_unbeaten(&mut front, label);
                    }
                }
            }
            self.of_set[set] = self.labels.len()..self.labels.len() + front.len();
            self.labels.append(&mut front);
        }
        Some(())
    }

    /// The label `before` with `job` next, which makes it one of `set`; `None` if that is hopeless.
    fn extended(&self, before: usize, job: usize, machine: usize, set: usize) -> Option<Label> {
        let (instance, data) = (self.instance, &self.instance.jobs[job]);
        let Label { mut measures, free, family, mut last, .. } = self.labels[before];
        let row = instance.place(job, machine, free, family);
        if row.end >= NEVER || row.end > data.deadline {
            return None;
        }
        measures.add(data, &row);
        if self.terms.contains(&Term::ChangedJobs) {
            measures[Term::ChangedJobs] +=
                Cost::from(instance.earlier.is_changed(job, machine, &mut last));
        }
        let least = measures.with(&self.floors[set]);
        let is_hopeful = instance.goal.value(&least) < self.best
            && instance.caps.iter().all(|cap| cap.goal.value(&least) <= cap.most);
        is_hopeful.then_some(Label {
            measures,
            free: row.end,
            family: data.family,
            last,
            job: job as u32,
            machine: machine as u32,
            before: before as u32,
        })
    }

    fn keep_if_unbeaten(&mut self, front: &mut Vec<Label>, label: Label) {
        self.comparisons += front.len();
        let beats = |one: &Label, other: &Label| {
            (one.family, one.last) == (other.family, other.last)
                && one.free <= other.free
                && self.terms.iter().all(|&term| one.measures[term] <= other.measures[term])
        };
        if !front.iter().any(|other| beats(other, &label)) {
            front.retain(|other| !beats(&label, other));
            front.push(label);
        }
    }

    fn plan(&self, label: usize) -> Plan {
        let mut plan = Plan::empty(self.instance.machine_count());
        let mut label = &self.labels[label];
        while label.job != NO_JOB {
            plan.sequences[label.machine as usize].insert(0, label.job);
            label = &self.labels[label.before as usize];
        }
        plan
    }
}
