//! The search: decide, propagate, learn from a conflict and jump back; and restart now and then.

use std::collections::BinaryHeap;

use super::analysis::Analysis;
use super::clauses::Clauses;
use super::constraints::SureParts;
use super::domains::{Cause, Conflict, Domains, Literal, Value, Variable};
use super::model::Model;
use crate::control::{Random, Worker};
use crate::model::{Cost, NO_COST};
use crate::search::routed::tuning;

/// Estimated nanoseconds for an event, an arc, a user of a resource, and a literal in a conflict.
const WORK_PER_EVENT: usize = 40;
const WORK_PER_ARC: usize = 5;
const WORK_PER_USER: usize = 28;
const WORK_PER_LITERAL: usize = 40;
/// Activities are scaled down before they pass this.
const LARGEST_ACTIVITY: f32 = 1e30;

pub enum Answer {
    /// The lower bounds of the domains are a solution.
    Found,
    Impossible,
    /// It has restarted, and no decision stands.
    Open,
}

/// What decides whether a variable comes next, and how.
#[derive(Clone, Copy, Default)]
struct Choice {
    /// How often it has lately been in conflicts, and that as it stands in the queue, or 0.
    activity: f32,
    queued: f32,
    /// Its value in the best solution, and the one at which it was last in a conflict.
    guide: Value,
    split: Value,
}

pub struct Solver {
    pub domains: Domains,
    pub is_impossible: bool,
    clauses: Clauses,
    analysis: Analysis,
    /// For each variable with its twin.
    choices: Vec<Choice>,
    queue: BinaryHeap<(u32, u32)>,
    bump: f32,
    /// The events that have been propagated, and for each resource those that it has seen.
    propagated: usize,
    is_stale: Vec<bool>,
    parts: SureParts,
    conflicts: u32,
    restarts: u32,
    most_clauses: usize,
    work: usize,
}

impl Solver {
    pub fn new(model: &Model, mut random: Random) -> Self {
        let choice =
            |_| Choice { activity: 1e-3 * (1.0 + random.unit() as f32), ..Choice::default() };
        let mut solver = Self {
            domains: model.domains.clone(),
            is_impossible: false,
            clauses: Clauses::new(model.domains.least.len()),
            analysis: Analysis::default(),
            choices: (0..model.is_decided.len()).map(choice).collect(),
            queue: BinaryHeap::new(),
            bump: 1.0,
            propagated: 0,
            is_stale: vec![true; model.resources.len()],
            parts: SureParts::default(),
            conflicts: 0,
            restarts: 0,
            most_clauses: model.clauses.len() + tuning::FIRST_CLAUSES,
            work: 0,
        };
        model.clauses.iter().for_each(|clause| _ = solver.clauses.add(clause, 0, 0));
        let domains = &mut solver.domains;
        solver.is_impossible = model.arcs.items().iter().any(|arc| arc.propagate(domains).is_err())
            || model.uptimes.iter().any(|uptime| uptime.propagate(domains).is_err());
        solver.requeue(model);
        solver
    }

    pub fn guide(&mut self, values: impl IntoIterator<Item = Value>) {
        self.choices.iter_mut().zip(values).for_each(|(choice, value)| choice.guide = value);
    }

    fn requeue(&mut self, model: &Model) {
        self.choices.iter_mut().for_each(|choice| choice.queued = choice.activity);
        let decided = (0..self.choices.len()).filter(|&index| model.is_decided[index]);
        self.queue =
            decided.map(|index| (self.choices[index].activity.to_bits(), index as u32)).collect();
    }

    /// Looks for a solution that costs less than `to_beat`, until the next restart at most.
    pub fn search(&mut self, model: &Model, worker: &mut Worker, to_beat: Cost) -> Answer {
        self.backtrack(model, 0);
        self.restarts += 1;
        // The sequence of Luby, Sinclair and Zuckerman, roughly.
        let last =
            self.conflicts + (tuning::RESTART_CONFLICTS << self.restarts.trailing_zeros().min(10));
        while !self.is_impossible {
            if let Err(conflict) = self.propagate(model, to_beat) {
                worker.count_moves(1);
                self.is_impossible = !self.learn(model, conflict);
            } else if !worker.spend(std::mem::take(&mut self.work)) || self.conflicts >= last {
                self.backtrack(model, 0);
                self.tidy(model);
                return Answer::Open;
            } else if let Some(literal) = self.next_decision() {
                self.domains.decide(literal);
            } else {
                let values: Vec<Value> = self.domains.least.iter().step_by(2).copied().collect();
                self.guide(values);
                return Answer::Found;
            }
        }
        Answer::Impossible
    }

    fn tidy(&mut self, model: &Model) {
        if self.clauses.count() > self.most_clauses {
            self.clauses.forget(&self.domains);
            self.most_clauses =
                self.most_clauses.max(self.clauses.count() * 3 / 2) + tuning::MORE_CLAUSES;
        }
        if self.queue.len() > 4 * self.choices.len() {
            self.requeue(model);
        }
    }

    fn propagate(&mut self, model: &Model, to_beat: Cost) -> Result<(), Conflict> {
        let domains = &mut self.domains;
        loop {
            while let Some(&event) = domains.trail.get(self.propagated) {
                let variable = event.literal.variable as usize;
                self.propagated += 1;
                self.work += WORK_PER_EVENT;
                self.clauses.propagate(domains, &event, &mut self.work)?;
                // A later event of the variable will do the rest.
                if domains.least[variable] == event.literal.value {
                    self.work += WORK_PER_ARC * model.arcs[variable].len();
                    model.arcs[variable].iter().try_for_each(|arc| arc.propagate(domains))?;
                    model.uptimes_of[variable / 2]
                        .iter()
                        .try_for_each(|&own| model.uptimes[own].propagate(domains))?;
                    model.resources_of[variable / 2]
                        .iter()
                        .for_each(|&own| self.is_stale[own] = true);
                }
            }
            let goal = (to_beat < NO_COST).then_some((&model.goal, to_beat - 1));
            for (sum, most) in model.caps.iter().map(|cap| (&cap.0, cap.1)).chain(goal) {
                self.work += 2 * sum.0.len();
                sum.keep_within(domains, most)?;
            }
            for (resource, is_stale) in model.resources.iter().zip(&mut self.is_stale) {
                if self.propagated == domains.trail.len() && std::mem::take(is_stale) {
                    self.work += WORK_PER_USER * resource.users.len();
                    resource.propagate(domains, &mut self.parts)?;
                }
            }
            if self.propagated == domains.trail.len() {
                return Ok(());
            }
        }
    }

    /// False if the conflict needs no decision.
    fn learn(&mut self, model: &Model, conflict: Conflict) -> bool {
        self.conflicts += 1;
        if !self.analysis.learn(&self.domains, &mut self.clauses, conflict, self.conflicts) {
            return false;
        }
        self.work += WORK_PER_LITERAL * self.analysis.involved.len();
        for &literal in &self.analysis.involved {
            let choice = &mut self.choices[literal.variable as usize / 2];
            choice.activity += self.bump;
            choice.split = if literal.variable % 2 == 0 { literal.value } else { (!literal).value };
        }
        self.bump /= tuning::ACTIVITY_DECAY;
        self.backtrack(model, self.analysis.level);
        if self.bump > LARGEST_ACTIVITY {
            for choice in &mut self.choices {
                choice.activity = (choice.activity / self.bump).max(f32::MIN_POSITIVE);
            }
            self.bump = 1.0;
            self.requeue(model);
        }
        let Analysis { learnt, glue, .. } = &self.analysis;
        let cause = match learnt.len() {
            1 => Cause::Listed(0, 0),
            _ => Cause::Clause(self.clauses.add(learnt, *glue, self.conflicts)),
        };
        self.domains.set(learnt[0], cause).is_ok()
    }

    fn backtrack(&mut self, model: &Model, level: u32) {
        self.domains.backtrack(level, |variable| {
            let (index, choice) = (variable / 2, &mut self.choices[variable as usize / 2]);
            if model.is_decided[index as usize] && choice.queued != choice.activity {
                choice.queued = choice.activity;
                self.queue.push((choice.activity.to_bits(), index));
            }
        });
        self.propagated = self.propagated.min(self.domains.trail.len());
    }

    /// On the most active open variable, the side of its last conflict that the guide is on.
    fn next_decision(&mut self) -> Option<Literal> {
        loop {
            let &(activity, index) = self.queue.peek()?;
            let (choice, variable) = (&mut self.choices[index as usize], 2 * index as Variable);
            let (least, most) =
                (self.domains.least[variable as usize], -self.domains.least[variable as usize + 1]);
            if activity == choice.queued.to_bits() {
                if least < most {
                    let near = choice.guide.clamp(least, most - 1) + 1;
                    let value = if (least + 1..=most).contains(&choice.split) {
                        choice.split
                    } else {
                        near
                    };
                    let literal = Literal { variable, value };
                    return Some(if choice.guide >= value { literal } else { !literal });
                }
                choice.queued = 0.0;
            }
            self.work += WORK_PER_EVENT;
            self.queue.pop();
        }
    }
}
