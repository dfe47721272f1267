//! Each job's cheapest machines at the machines' prices: the candidate lists of the search.

use super::tuning::{RANKS, TEMPERATURE_SAMPLE};
use crate::model::Instance;

#[derive(Clone, Copy)]
pub struct Choice {
    pub machine: u32,
    pub cost: f32,
}

pub struct Choices {
    pub prices: Vec<f32>,
    /// Cheapest first, padded with infinite costs. Empty for identical machines.
    pub ranked: Vec<[Choice; RANKS]>,
    /// The priced work with every job on its cheapest machine.
    pub least_work: f64,
}

impl Choices {
    pub fn new(instance: &Instance, prices: &[f64]) -> Self {
        let rank = |job: usize| {
            let best = instance
                .best_machines(job, |machine, duration| (prices[machine] * duration as f64) as f32);
            best.map(|choice| choice.unwrap_or((0, f32::INFINITY)))
                .map(|(machine, cost)| Choice { machine: machine as u32, cost })
        };
        let ranked: Vec<[Choice; RANKS]> =
            (0..instance.job_count()).filter(|_| !instance.same_durations()).map(rank).collect();
        let least_work = ranked.iter().map(|choices| f64::from(choices[0].cost)).sum();
        Self { prices: prices.iter().map(|&price| price as f32).collect(), ranked, least_work }
    }

    /// The temperature at which jobs that choose freely waste `waste` of priced work in all.
    pub fn temperature_for(&self, waste: f64) -> f32 {
        let sample = self.ranked.iter().step_by(1 + self.ranked.len() / TEMPERATURE_SAMPLE);
        let wanted = (waste / self.ranked.len() as f64) as f32 * sample.len() as f32;
        let mean = (self.least_work / self.ranked.len() as f64) as f32;
        let (mut cold, mut hot) = (1e-5 * mean, mean);
        for _ in 0..8 {
            let temperature = (cold * hot).sqrt();
            let expected = sample.clone().map(|choices| {
                let regrets = choices
                    .iter()
                    .map(|choice| choice.cost - choices[0].cost)
                    .take_while(|&regret| regret < 12.0 * temperature);
                let (odds, waste) = regrets.fold((1e-9, 0.0), |(sum, waste), regret| {
                    let odds = (-regret / temperature).exp();
                    (sum + odds, waste + odds * regret)
                });
                waste / odds
            });
            if expected.sum::<f32>() > wanted { hot = temperature } else { cold = temperature }
        }
        cold
    }
}
