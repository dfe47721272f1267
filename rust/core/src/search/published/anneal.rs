//! Simulated annealing with geometric cooling, begun again from the start each time it freezes.

use super::parameters::{Given, invalid};
use super::sequence::{Kind, Neighbourhood, Sequences};
use crate::control::Worker;

#[derive(Clone, Debug)]
pub struct Anneal {
    neighbourhood: Neighbourhood,
    /// Both in cost units.
    temperature: f64,
    final_temperature: f64,
    cooling: f64,
    /// At each temperature.
    moves_per_job: usize,
}

impl Anneal {
    pub fn new(given: Given) -> Result<Self, String> {
        let positive = |name, most| given.number(name, 1e-12..=most)?.ok_or_else(|| invalid(name));
        let temperature = positive("temperature", 1e9)?;
        Ok(Self {
            neighbourhood: Neighbourhood::read(given, Kind::Swap)?,
            temperature,
            final_temperature: positive("final_temperature", temperature)?,
            cooling: positive("cooling", 1.0)?,
            moves_per_job: given.count("moves_per_job", 1)?.ok_or(invalid("moves_per_job"))?,
        })
    }

    pub fn run(&self, worker: &mut Worker, start: Sequences) {
        if self.neighbourhood.is_empty(&start) {
            return;
        }
        let unit = start.cost_unit();
        loop {
            let mut current = start.clone();
            worker.spend(current.apply_effort());
            let mut temperature = self.temperature;
            while temperature >= self.final_temperature {
                if !self.hold(worker, &mut current, temperature * unit) {
                    return;
                }
                temperature *= self.cooling;
            }
        }
    }

    /// Metropolis steps at one temperature; false once the run is over.
    fn hold(&self, worker: &mut Worker, current: &mut Sequences, temperature: f64) -> bool {
        (0..self.moves_per_job.saturating_mul(worker.instance.job_count())).all(|_| {
            if let Some(change) = self.neighbourhood.draw(current, &mut worker.random) {
                worker.count_moves(1);
                worker.spend(current.price_effort());
                let tolerated = temperature * worker.random.exponential();
                let worsening = current.price(change).map(|cost| (cost - current.cost()) as f64);
                if worsening.is_some_and(|worsening| worsening <= tolerated) {
                    current.apply(change);
                    worker.spend(current.apply_effort());
                    if current.cost() < worker.best() {
                        worker.offer(current.plan());
                    }
                }
            }
            worker.step()
        })
    }
}
