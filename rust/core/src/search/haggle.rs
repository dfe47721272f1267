//! Turns the bound's prices into a schedule: an augmented Lagrangian, solved window by window.
//!
//! Each window in turn makes its best purchase, exactly. A job that another window holds is dearer
//! by its `stubbornness`, one that nobody holds cheaper. Jobs in dispute change their price and
//! grow more stubborn, until every job has one buyer.

use crate::bounds::{Basket, Market};
use crate::control::Worker;

/// The logarithm of how much more stubborn a job grows if it is in dispute all the time.
const HARDENING: f64 = 12.0;
/// How far a price moves in one round, as a share of the job's stubbornness.
const CONCESSION: f64 = 0.5;

pub struct Haggle<'a> {
    market: &'a Market,
    prices: Vec<f64>,
    stubbornness: Vec<f64>,
    buyers: Vec<i32>,
    /// For each space, the jobs that it holds.
    pub holdings: Vec<Vec<u32>>,
    /// A space need not choose again unless one of its offers changed since it last did.
    changed_at: Vec<u64>,
    chosen_at: Vec<u64>,
    clock: u64,
    order: Vec<usize>,
    basket: Basket,
}

impl<'a> Haggle<'a> {
    pub fn new(market: &'a Market, prices: &[f64], stubbornness: Vec<f64>) -> Self {
        let spaces = market.spaces.len();
        Self {
            market,
            prices: prices.to_vec(),
            stubbornness,
            buyers: vec![0; prices.len()],
            holdings: vec![Vec::new(); spaces],
            changed_at: vec![1; prices.len()],
            chosen_at: vec![0; spaces],
            clock: 1,
            order: (0..spaces).collect(),
            basket: Basket::default(),
        }
    }

    /// Haggles at a pace that suits the worker's slice. If that ends first, the holdings are those
    /// that left the fewest jobs without a buyer.
    pub fn run(&mut self, worker: &mut Worker) {
        let (length, mut last, mut growth) = (worker.remaining(), worker.now(), 1.0);
        let (mut fewest, mut nearest) = (usize::MAX, self.holdings.clone());
        while let Some((unsold, disputed)) = self.round(worker, growth) {
            if unsold + disputed == 0 {
                return;
            }
            if unsold <= fewest {
                fewest = unsold;
                nearest.clone_from(&self.holdings);
            }
            growth = 1.0 + (HARDENING * (worker.now() - last) / length).min(0.3);
            last = worker.now();
        }
        self.holdings = nearest;
    }

    /// One turn for every space, then new prices; stubbornness grows by the factor `growth`.
    /// Returns how many jobs have no buyer and how many have several, or `None` if time ran out.
    fn round(&mut self, worker: &mut Worker, growth: f64) -> Option<(usize, usize)> {
        worker.random.shuffle(&mut self.order);
        for turn in 0..self.order.len() {
            let space = self.order[turn];
            let offers = &self.market.offers[space];
            if !worker.spend(offers.len()) {
                return None;
            }
            if offers
                .iter()
                .any(|offer| self.changed_at[offer.job as usize] > self.chosen_at[space])
            {
                self.choose(worker, space);
            }
        }
        self.clock += 1;
        let (mut unsold, mut disputed) = (0, 0);
        for (job, &buyers) in self.buyers.iter().enumerate().filter(|(_, buyers)| **buyers != 1) {
            self.prices[job] += CONCESSION
                * self.stubbornness[job]
                * f64::from(1 - buyers)
                * (0.5 + worker.random.unit());
            self.stubbornness[job] *= growth;
            self.changed_at[job] = self.clock;
            *(if buyers == 0 { &mut unsold } else { &mut disputed }) += 1;
        }
        worker.spend(2 * self.prices.len());
        Some((unsold, disputed))
    }

    fn choose(&mut self, worker: &mut Worker, space: usize) {
        let held = &mut self.holdings[space];
        held.iter().for_each(|&job| self.buyers[job as usize] -= 1);
        let price = |job: usize| {
            self.prices[job] + self.stubbornness[job] * (0.5 - f64::from(self.buyers[job]))
        };
        self.market.choose(worker, space, &mut self.basket, price);
        let bought = &mut self.basket.jobs;
        bought.iter().for_each(|&job| self.buyers[job as usize] += 1);
        self.clock += 1;
        if bought != held {
            for (these, those) in [(&*bought, &*held), (&*held, &*bought)] {
                let differs = |job: &&u32| these.len() > 64 || !those.contains(job);
                these
                    .iter()
                    .filter(differs)
                    .for_each(|&job| self.changed_at[job as usize] = self.clock);
            }
            std::mem::swap(bought, held);
        }
        self.chosen_at[space] = self.clock;
    }
}
