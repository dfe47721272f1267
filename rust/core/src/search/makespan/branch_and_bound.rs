//! Branch and bound at one target on unrelated machines, for targets close to the Lagrangian bound.
//!
//! Every job starts on its cheapest machine. It branches on which job leaves a machine that cannot
//! hold its jobs, and the reduced costs of all such moves must fit in the priced uptime that is to
//! spare.

use super::tuning::PACKING_STEPS;
use crate::control::Worker;
use crate::model::{Plan, Time};
use crate::state::Space;

pub enum Verdict {
    Fits(Plan),
    Refuted,
    Unknown,
}

struct Move {
    cost: f64,
    machine: usize,
    size: Time,
}

struct Mover {
    job: u32,
    size: Time,
    /// Cheapest first.
    moves: Vec<Move>,
}

struct Search<'a, 'w> {
    worker: &'a mut Worker<'w>,
    /// For each machine, its own jobs that could leave, by least cost for each unit of time freed.
    movers: &'a [Vec<Mover>],
    windows: Vec<Vec<Time>>,
    excess: Vec<Time>,
    machine_of: Vec<usize>,
    decided: Vec<bool>,
    trail: Vec<u32>,
}

pub fn branch_and_bound(worker: &mut Worker, prices: &[f64], spaces: &[Space]) -> Verdict {
    let instance = worker.instance;
    let mut windows = vec![Vec::new(); prices.len()];
    spaces.iter().for_each(|space| windows[space.machine].push(space.capacity));
    let longest: Vec<Time> =
        windows.iter().map(|own| own.iter().copied().max().unwrap_or(-1)).collect();
    let mut excess: Vec<Time> = windows.iter().map(|own| -own.iter().sum::<Time>()).collect();
    // A hair more, for rounding errors.
    let mut spare =
        -excess.iter().zip(prices).map(|(&excess, price)| excess as f64 * price).sum::<f64>()
            * (1.0 + 1e-9);
    let mut movers: Vec<Vec<Mover>> = prices.iter().map(|_| Vec::new()).collect();
    let mut machine_of = Vec::new();
    for job in 0..instance.job_count() {
        let sizes = (0..prices.len()).map(|machine| (machine, instance.duration(job, machine)));
        let mut moves: Vec<Move> = sizes
            .filter(|&(machine, size)| size <= longest[machine])
            .map(|(machine, size)| Move { cost: prices[machine] * size as f64, machine, size })
            .collect();
        if moves.is_empty() {
            return Verdict::Refuted;
        }
        moves.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let home = moves.remove(0);
        moves.iter_mut().for_each(|other| other.cost -= home.cost);
        spare -= home.cost;
        excess[home.machine] += home.size;
        machine_of.push(home.machine);
        movers[home.machine].push(Mover { job: job as u32, size: home.size, moves });
    }
    for own in &mut movers {
        own.retain(|mover| {
            mover.size > 0 && mover.moves.first().is_some_and(|cheapest| cheapest.cost <= spare)
        });
        own.sort_by(|a, b| {
            (a.moves[0].cost / a.size as f64).total_cmp(&(b.moves[0].cost / b.size as f64))
        });
    }
    worker.spend(20 * instance.job_count() * prices.len());
    let decided = vec![false; machine_of.len()];
    Search { worker, movers: &movers, windows, excess, machine_of, decided, trail: Vec::new() }
        .branch(spare)
}

impl Search<'_, '_> {
    fn branch(&mut self, spare: f64) -> Verdict {
        if !self.worker.spend(20 * self.excess.len()) {
            return Verdict::Unknown;
        }
        let (mut needed, mut worst) = (0.0, None);
        for machine in (0..self.excess.len()).filter(|&machine| self.excess[machine] > 0) {
            let cost = self.least_to_relieve(machine, spare);
            needed += cost;
            worst = worst.filter(|&(_, most)| most >= cost).or(Some((machine, cost)));
        }
        if needed > spare {
            return Verdict::Refuted;
        }
        let (machine, own_need) =
            match worst.map_or_else(|| self.pack_all().map(|machine| (machine, 0.0)), Ok) {
                Ok(overfull) => overfull,
                Err(verdict) => return verdict,
            };
        let mark = self.trail.len();
        for mover in &self.movers[machine] {
            let job = mover.job as usize;
            if self.decided[job] || mover.moves[0].cost > spare - (needed - own_need) {
                continue;
            }
            // It leaves in these branches, and stays in the later ones.
            self.decided[job] = true;
            self.trail.push(mover.job);
            self.excess[machine] -= mover.size;
            for step in
                mover.moves.iter().take_while(|step| step.cost <= spare - (needed - own_need))
            {
                self.excess[step.machine] += step.size;
                self.machine_of[job] = step.machine;
                match self.branch(spare - step.cost) {
                    Verdict::Refuted => self.excess[step.machine] -= step.size,
                    verdict => return verdict,
                }
            }
            self.excess[machine] += mover.size;
            self.machine_of[job] = machine;
        }
        self.trail.drain(mark..).for_each(|job| self.decided[job as usize] = false);
        Verdict::Refuted
    }

    /// What it costs at least to bring `machine` within its uptime, if jobs could leave in part.
    fn least_to_relieve(&self, machine: usize, spare: f64) -> f64 {
        let (mut excess, mut cost) = (self.excess[machine], 0.0);
        for mover in self.movers[machine]
            .iter()
            .filter(|mover| !self.decided[mover.job as usize] && mover.moves[0].cost <= spare)
        {
            if mover.size >= excess {
                return cost + mover.moves[0].cost * excess as f64 / mover.size as f64;
            }
            (excess, cost) = (excess - mover.size, cost + mover.moves[0].cost);
        }
        f64::INFINITY
    }

    /// A machine whose windows cannot hold its jobs, or else how the search ends.
    fn pack_all(&mut self) -> Result<usize, Verdict> {
        let instance = self.worker.instance;
        let mut plan = Plan::empty(self.windows.len());
        for (machine, sequence) in plan.sequences.iter_mut().enumerate() {
            let own = (0..self.machine_of.len()).filter(|&job| self.machine_of[job] == machine);
            let mut jobs: Vec<(usize, Time, u32)> =
                own.map(|job| (0, instance.duration(job, machine), job as u32)).collect();
            jobs.sort_by_key(|job| -job.1);
            let mut steps = PACKING_STEPS;
            let packed = pack(&mut jobs, &mut self.windows[machine].clone(), &mut steps);
            self.worker.spend(self.machine_of.len() + 10 * (PACKING_STEPS - steps));
            if !packed {
                return if steps == 0 { Err(Verdict::Unknown) } else { Ok(machine) };
            }
            jobs.sort_unstable();
            sequence.extend(jobs.iter().map(|job| job.2));
        }
        Err(Verdict::Fits(plan))
    }
}

/// Gives each of `jobs`, as (window, size, job), a window with room, unless the steps run out.
fn pack(jobs: &mut [(usize, Time, u32)], rooms: &mut [Time], steps: &mut usize) -> bool {
    let Some((job, rest)) = jobs.split_first_mut() else { return true };
    (0..rooms.len()).any(|window| {
        if *steps == 0 || rooms[window] < job.1 || rooms[..window].contains(&rooms[window]) {
            return false;
        }
        *steps -= 1;
        job.0 = window;
        rooms[window] -= job.1;
        let packed = pack(rest, rooms, steps);
        rooms[window] += job.1;
        packed
    })
}
