//! A population of local optima, crossed in pairs (after Xu, Lü and Cheng, 2014).
//!
//! Good orders with changeovers lie far apart, and annealing settles in one of them. A child keeps
//! the beginning or the end of one parent and takes the other jobs in the second's order, so it
//! inherits both the cheap changeovers and which jobs are late.

use super::descent::Descent;
use super::order::{Order, TardyJob};
use super::tuning::{ALIKE, CHILDREN_IN_VAIN, LARGEST_POPULATION, POPULATION_STEP};
use crate::control::{Random, Worker};
use crate::model::Cost;

/// Nanoseconds for each job to make a child, and to compare it with one member.
const CROSSING: usize = 15;
const COMPARING: usize = 1;

/// Until the worker's slice ends. Only the first population holds `start`, which would dominate all.
pub fn evolve(worker: &mut Worker, start: &Order) {
    let mut descent = Descent::new(start);
    let mut members = vec![start.clone()];
    let mut size = POPULATION_STEP;
    while worker.poll() {
        while members.len() < size && worker.poll() {
            members.push(random_optimum(worker, &mut descent, start));
        }
        breed(worker, &mut descent, &mut members);
        members.clear();
        size = (size + POPULATION_STEP).min(LARGEST_POPULATION);
    }
}

fn random_optimum<'a>(worker: &mut Worker, descent: &mut Descent, any: &Order<'a>) -> Order<'a> {
    let mut order = any.clone();
    worker.random.shuffle(&mut order.tasks);
    order.retime(0);
    (0..order.len()).for_each(|position| descent.look_at(&order, position));
    descent.run(worker, &mut order);
    order.offer_if_best(worker);
    order
}

/// Until the population stops improving.
fn breed(worker: &mut Worker, descent: &mut Descent, members: &mut [Order]) {
    let (size, jobs) = (members.len(), members[0].len());
    let (mut least, mut in_vain) = (Cost::MAX, 0);
    while in_vain < CHILDREN_IN_VAIN * size && worker.spend((CROSSING + COMPARING * size) * jobs) {
        let (one, other) = (worker.random.below(size), worker.random.below(size));
        let mut child = members[one].clone();
        if one == other {
            double_bridge(&mut worker.random, descent, &mut child);
        } else {
            cross(&mut worker.random, descent, &mut child, [&members[one], &members[other]]);
        }
        descent.run(worker, &mut child);
        child.offer_if_best(worker);
        in_vain = if child.cost() < least { 0 } else { in_vain + 1 };
        least = least.min(child.cost());
        if let Some(replaced) = place_for(&child, members) {
            members[replaced] = child;
        }
    }
}

/// `child` begins as a copy of the first parent.
fn cross(random: &mut Random, descent: &mut Descent, child: &mut Order, parents: [&Order; 2]) {
    let jobs = child.len();
    let length = random.below(jobs).min(random.below(jobs));
    let filled = if random.chance(0.5) { 0..length } else { jobs - length..jobs };
    let is_missing = |task: &&TardyJob| filled.contains(&parents[0].positions[task.job as usize]);
    let missing = parents[1].tasks.iter().filter(is_missing);
    child.tasks[filled.clone()].iter_mut().zip(missing).for_each(|(place, task)| *place = *task);
    child.retime(filled.start);
    for (position, task) in child.tasks.iter().enumerate() {
        if parents.iter().all(|parent| parent.predecessor(task.job) != child.job_before(position)) {
            descent.look_at(child, position);
        }
    }
}

/// Three blocks in a row run in the opposite order, which no single move of the descent undoes.
fn double_bridge(random: &mut Random, descent: &mut Descent, order: &mut Order) {
    let mut cuts = [0; 4].map(|_| random.below(order.len() + 1));
    cuts.sort_unstable();
    let [a, b, c, d] = cuts;
    descent.apply(order, a, &[c..d, b..c, a..b, d..order.len()]);
}

/// The member that `child` is to replace. It competes with those that are like it, or else with the worst.
fn place_for(child: &Order, members: &[Order]) -> Option<usize> {
    let alike_below = ((ALIKE * child.len() as f64).ceil() as usize).max(1);
    let worst = (0..members.len()).max_by_key(|&member| members[member].cost());
    let (mut rival, mut nearest) =
        (worst.filter(|&worst| child.cost() < members[worst].cost())?, alike_below);
    for (number, member) in members.iter().enumerate() {
        let differs = |(position, task): &(usize, &TardyJob)| {
            member.predecessor(task.job) != child.job_before(*position)
        };
        let distance = child.tasks.iter().enumerate().filter(differs).take(alike_below).count();
        if distance < alike_below && member.cost() <= child.cost() {
            return None;
        }
        if distance < nearest {
            (rival, nearest) = (number, distance);
        }
    }
    Some(rival)
}
