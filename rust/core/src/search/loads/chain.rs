//! One plan under annealing. Most moves ruin and recreate: strings of jobs leave machines that could
//! trade them, and each job goes back where it costs least (Christiaens and Vanden Berghe, 2020).

use super::Machines;
use super::tuning::{
    AT_OVERFULL, FIRST_PENALTY, LEAST_OVERFLOW, LEAST_PENALTY, LONGEST_BLOCK, LONGEST_STRING,
    MOST_PENALTY, MOVES_IN_SWEEP, NEAR_CHOICES, PENALTY_CHANGE, RUINED_LINES, SAVING, SHIFTS,
};
use crate::control::{Random, Worker};
use crate::model::{Instance, Plan, Time};

/// The jobs of a machine, each with its family.
#[derive(Clone, Default)]
struct Line {
    jobs: Vec<(u32, u32)>,
    load: Time,
}

/// What a machine's load costs.
#[derive(Clone, Copy, Default)]
struct Charge {
    rate: f64,
    /// The uptime before the target.
    room: Time,
    /// For each unit beyond that, as a multiple of the rate.
    penalty: f64,
    /// Added to any overflow, or in a fine unit of time the best plan would hardly have any.
    surcharge: Time,
}

impl Charge {
    #[inline]
    fn of_change(&self, load: Time, change: Time) -> f64 {
        let overflow =
            |load: Time| if load > self.room { load - self.room + self.surcharge } else { 0 };
        self.rate
            * (change as f64 + self.penalty * (overflow(load + change) - overflow(load)) as f64)
    }
}

#[derive(Clone, Default)]
pub struct Chain {
    lines: Vec<Line>,
    charges: Vec<Charge>,
    /// The machines that were overfull when the sweep began, and how many are now.
    overfull: Vec<usize>,
    overfull_count: usize,
    /// The machines that this move has changed, and their lines before it.
    changed: Vec<usize>,
    earlier: Vec<Line>,
    removed: Vec<(u32, u32)>,
    /// Nanoseconds that are not yet reported.
    work: usize,
}

impl Chain {
    pub fn new(instance: &Instance, plan: Plan) -> Self {
        let line = |(machine, jobs): (usize, Vec<u32>)| {
            let jobs: Vec<_> =
                jobs.iter().map(|&job| (job, instance.jobs[job as usize].family)).collect();
            Line { load: load(instance, machine, &jobs), jobs }
        };
        let lines: Vec<Line> = plan.sequences.into_iter().enumerate().map(line).collect();
        let charges = vec![Charge { penalty: FIRST_PENALTY, ..Charge::default() }; lines.len()];
        Self { earlier: lines.clone(), lines, charges, ..Self::default() }
    }

    /// Some moves at a temperature of `heat` times what a job's place usually costs.
    pub fn sweep(&mut self, worker: &mut Worker, machines: &Machines, heat: f64) {
        let instance = worker.instance;
        let (jobs, lines) = (instance.job_count(), self.lines.len());
        // A long line has many small changes to make, which a steep penalty would freeze.
        let most =
            (MOST_PENALTY.0 * lines as f64 / jobs as f64).clamp(MOST_PENALTY.1, MOST_PENALTY.2);
        let mut setups = 0;
        self.overfull.clear();
        for (machine, (line, charge)) in self.lines.iter().zip(&mut self.charges).enumerate() {
            charge.rate = machines.rates[machine];
            charge.room =
                instance.calendar(machine).uptime_until(worker.best() - instance.cost_step);
            let change = if line.load > charge.room { PENALTY_CHANGE.0 } else { PENALTY_CHANGE.1 };
            charge.penalty = (charge.penalty * change).clamp(LEAST_PENALTY, most);
            self.overfull.extend((line.load > charge.room).then_some(machine));
            let work = line.jobs.iter().map(|job| instance.duration(job.0 as usize, machine));
            setups += line.load - work.sum::<Time>();
        }
        self.overfull_count = self.overfull.len();
        let scale = machines.regret + (1 + setups) as f64 / jobs as f64;
        let mean = self.lines.iter().map(|line| line.load as f64).sum::<f64>() / jobs as f64;
        self.charges.iter_mut().for_each(|own| own.surcharge = (LEAST_OVERFLOW * mean) as Time);
        worker.spend(2 * jobs + 10 * lines);
        for _ in 0..MOVES_IN_SWEEP.max(jobs / 4) {
            let random = &mut worker.random;
            let is_urgent = !self.overfull.is_empty() && random.chance(AT_OVERFULL);
            let machine = if is_urgent { random.pick(&self.overfull) } else { random.below(lines) };
            let limit = heat * scale * random.exponential();
            let is_accepted = if random.chance(SHIFTS) {
                self.shift_block(instance, random, machine, limit)
            } else {
                let change = self.ruin(instance, machines, random, machine);
                let saving = SAVING * scale * random.exponential();
                self.recreate(instance, machines, limit - change, saving)
            };
            self.settle(is_accepted);
            worker.count_moves(1);
            if self.overfull_count == 0 {
                let jobs = |line: &Line| line.jobs.iter().map(|job| job.0).collect();
                worker.offer(Plan::new(self.lines.iter().map(jobs).collect()));
            }
            if !worker.spend(20 + std::mem::take(&mut self.work)) || self.overfull_count == 0 {
                return;
            }
        }
    }

    /// The line of `machine`, which the move is about to change.
    #[inline]
    fn edit(&mut self, machine: usize) -> &mut Line {
        let (line, earlier) = (&mut self.lines[machine], &mut self.earlier[machine]);
        if !self.changed.contains(&machine) {
            self.changed.push(machine);
            earlier.jobs.clone_from(&line.jobs);
            earlier.load = line.load;
        }
        self.work += 15 + line.jobs.len() / 4;
        line
    }

    fn settle(&mut self, is_accepted: bool) {
        for machine in self.changed.drain(..) {
            let (line, earlier) = (&mut self.lines[machine], &mut self.earlier[machine]);
            if is_accepted {
                self.overfull_count += usize::from(line.load > self.charges[machine].room);
                self.overfull_count -= usize::from(earlier.load > self.charges[machine].room);
            } else {
                std::mem::swap(line, earlier);
            }
        }
    }

    /// Moves consecutive jobs to the best other place on their machine, which is Or's move.
    fn shift_block(
        &mut self,
        instance: &Instance,
        random: &mut Random,
        machine: usize,
        limit: f64,
    ) -> bool {
        let Line { jobs, load } = &self.lines[machine];
        if jobs.len() < 3 {
            return false;
        }
        let length = 1 + random.below(LONGEST_BLOCK.min(jobs.len() - 1));
        let from = random.below(jobs.len() - length + 1);
        let (to, ends) = (from + length, (jobs[from].1, jobs[from + length - 1].1));
        let between = |before: usize, after: usize| {
            let family =
                before.checked_sub(1).map_or(instance.starting_family(machine), |at| jobs[at].1);
            added_setup(instance, machine, family, ends, jobs.get(after).map(|job| job.1))
        };
        let places = (0..from).chain(to + 1..=jobs.len());
        let Some((added, at)) = places.map(|at| (between(at, at), at)).min() else { return false };
        let change = added - between(from, to);
        self.work += 2 * jobs.len();
        if self.charges[machine].of_change(*load, change) > limit {
            return false;
        }
        let line = self.edit(machine);
        line.load += change;
        if at < from {
            line.jobs[at..to].rotate_right(length)
        } else {
            line.jobs[from..at].rotate_left(length)
        }
        true
    }

    /// Removes a string from `machine`, then one from a machine that suits a removed job, and so on.
    /// Returns the change in cost.
    fn ruin(
        &mut self,
        instance: &Instance,
        machines: &Machines,
        random: &mut Random,
        mut machine: usize,
    ) -> f64 {
        let (mut change, mut removed) = (0.0, std::mem::take(&mut self.removed));
        removed.clear();
        for _ in 0..=random.below(RUINED_LINES) {
            let (charge, line) = (self.charges[machine], self.edit(machine));
            let count = line.jobs.len();
            let length = count.min(1 + random.below(count.min(LONGEST_STRING)));
            let from = random.below(count - length + 1);
            removed.extend(line.jobs.drain(from..from + length));
            let left = load(instance, machine, &line.jobs);
            change += charge.of_change(line.load, left - line.load);
            line.load = left;
            self.work += 15 + 2 * count;
            if removed.is_empty() {
                break;
            }
            let choices = &machines.choices[random.pick(&removed).0 as usize];
            machine = choices[random.below(choices.len().min(NEAR_CHOICES))].0;
        }
        random.shuffle(&mut removed);
        self.removed = removed;
        change
    }

    /// Puts the removed jobs back for at most `allowed`, or gives up. Each is hoped to shorten the
    /// changeovers by at most `saving`.
    fn recreate(
        &mut self,
        instance: &Instance,
        machines: &Machines,
        mut allowed: f64,
        saving: f64,
    ) -> bool {
        let hoped = |job: u32| {
            let (machine, duration) = machines.choices[job as usize][0];
            machines.rates[machine] * duration as f64 - saving / 2.0
        };
        allowed -= self.removed.iter().map(|job| hoped(job.0)).sum::<f64>();
        while let Some((job, family)) = self.removed.pop() {
            allowed += hoped(job);
            let (mut least, mut best) = (allowed, None);
            for &(machine, duration) in &machines.choices[job as usize] {
                let (Line { jobs, load }, charge) = (&self.lines[machine], self.charges[machine]);
                self.work += 4;
                if charge.rate * duration as f64 - saving > least {
                    break;
                } else if charge.of_change(*load, duration - saving as Time) > least {
                    continue;
                }
                let (added, at) = best_place(instance, machine, jobs, family);
                self.work += 8 + jobs.len();
                let cost = charge.of_change(*load, duration + added);
                if cost < least {
                    (least, best) = (cost, Some((machine, at, duration + added)));
                }
            }
            let Some((machine, at, change)) = best else { return false };
            let line = self.edit(machine);
            line.jobs.insert(at, (job, family));
            line.load += change;
            allowed -= least;
        }
        true
    }
}

#[inline]
fn load(instance: &Instance, machine: usize, jobs: &[(u32, u32)]) -> Time {
    let run = |(load, before): (Time, u32), &(job, family): &(u32, u32)| {
        (
            load + instance.setup(machine, before, family)
                + instance.duration(job as usize, machine),
            family,
        )
    };
    jobs.iter().fold((0, instance.starting_family(machine)), run).0
}

/// What changeovers gain if jobs whose first and last families are `ends` come between two others.
#[inline]
fn added_setup(
    instance: &Instance,
    machine: usize,
    before: u32,
    ends: (u32, u32),
    after: Option<u32>,
) -> Time {
    let (table, families) = (instance.setups_on(machine), instance.family_count());
    let setup = |from: u32, to: u32| table[from as usize * families + to as usize];
    setup(before, ends.0) + after.map_or(0, |after| setup(ends.1, after) - setup(before, after))
}

/// The least changeover time that a job of `family` adds among `jobs`, and where.
#[inline]
fn best_place(
    instance: &Instance,
    machine: usize,
    jobs: &[(u32, u32)],
    family: u32,
) -> (Time, usize) {
    let (mut before, mut best) = (instance.starting_family(machine), (Time::MAX, 0));
    for (at, &(_, after)) in jobs.iter().enumerate() {
        let added = added_setup(instance, machine, before, (family, family), Some(after));
        best = if added < best.0 { (added, at) } else { best };
        before = after;
    }
    best.min((instance.setup(machine, before, family), jobs.len()))
}
