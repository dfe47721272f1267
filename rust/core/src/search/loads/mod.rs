//! The engine for makespan with changeovers, where no job has to wait.
//!
//! A machine then ends as its load says, so a move costs a few look-ups. It anneals the sum of the
//! loads, plus a penalty on what lies beyond a target just below the best makespan. As in the engine
//! without changeovers, a machine's penalty grows while it stays overfull.

mod chain;
mod tuning;

use self::chain::Chain;
use self::tuning::{COOLING, RANKS, ROUND_GROWTH, SPEED_SAMPLE};
use crate::control::{Engine, Worker};
use crate::model::{Cost, Instance, Lists, NEVER, Plan, Time};

/// What all chains know of the machines.
struct Machines {
    /// What a unit of each one's time is worth. The mean is 1.
    rates: Vec<f64>,
    /// For each job, the machines where it costs least, with its duration there, the cheapest first.
    choices: Lists<(usize, Time)>,
    /// How much dearer a job's second choice is, on average.
    regret: f64,
}

pub struct LoadSearch {
    machines: Machines,
    /// One for each thread.
    chains: Vec<Chain>,
    /// The best makespan when its last turn ended.
    best: Cost,
}

impl LoadSearch {
    /// One machine has a search of its own, and loads know nothing of releases and deadlines.
    pub fn suits(instance: &Instance) -> bool {
        instance.machine_count() > 1 && !instance.features.has_time_windows()
    }

    /// Needs a valid plan. `None` if a stop between two jobs could matter.
    pub fn new(worker: &mut Worker, _: &Plan) -> Option<Self> {
        let (instance, best) = (worker.instance, worker.best());
        let is_unbroken = |machine| {
            let calendar = instance.calendar(machine);
            calendar.window_for(calendar.window_for(0, 1).end, 1).start >= best
        };
        if !(0..instance.machine_count()).all(is_unbroken) {
            return None;
        }
        worker.spend(5 * instance.job_count() * instance.machine_count());
        Some(Self { machines: Machines::new(instance), chains: Vec::new(), best })
    }
}

impl Engine for LoadSearch {
    fn run(&mut self, worker: &mut Worker) {
        let (instance, threads) = (worker.instance, worker.threads());
        if worker.best() < self.best {
            self.chains.clear();
        }
        if let Some(plan) = worker.best_plan().filter(|_| self.chains.len() < threads) {
            self.chains.resize(threads, Chain::new(instance, plan));
        }
        worker.fork(&mut self.chains[..threads], |worker, chain| {
            while worker.poll() {
                // Each cooling is longer than the last, and one ends with the budget.
                let rounds = (worker.budget() / worker.elapsed()).clamp(1.0, 1e9).log(ROUND_GROWTH);
                let left = (1.0 - ROUND_GROWTH.powf(-rounds.fract())) / (1.0 - 1.0 / ROUND_GROWTH);
                let heat = COOLING.1 + (COOLING.0 - COOLING.1) * left;
                chain.sweep(worker, &self.machines, heat);
            }
        });
        self.best = worker.best();
    }
}

impl Machines {
    fn new(instance: &Instance) -> Self {
        let (jobs, machines) = (instance.job_count(), instance.machine_count());
        let speed = |machine: usize| {
            let sample = (0..jobs).step_by(1 + jobs / SPEED_SAMPLE);
            let durations = sample.map(|job| instance.duration(job, machine));
            let durations = durations.filter(|&duration| duration < NEVER);
            let (count, sum) =
                durations.fold((1.0, 1.0), |own, time| (own.0 + 1.0, own.1 + time as f64));
            count / sum
        };
        let mut rates: Vec<f64> = (0..machines).map(speed).collect();
        let mean = rates.iter().sum::<f64>() / machines as f64;
        rates.iter_mut().for_each(|rate| *rate /= mean);
        let (mut choices, mut regret) = (Lists::default(), 0.0);
        for job in 0..jobs {
            let best = instance.best_machines::<RANKS, _>(job, |on, time| rates[on] * time as f64);
            regret += best[0].zip(best[1]).map_or(0.0, |(first, second)| second.1 - first.1);
            choices.push(best.iter().flatten().map(|&(on, _)| (on, instance.duration(job, on))));
        }
        Self { rates, choices, regret: regret / jobs as f64 }
    }
}
