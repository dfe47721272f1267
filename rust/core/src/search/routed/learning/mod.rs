//! Constraint programming with clause learning (lazy clause generation: Ohrimenko, Stuckey and Codish,
//! 2009), for shops of up to a few hundred jobs. It decides the order of each two jobs that cannot
//! overlap, at first as in the best schedule, and learns from each dead end.
//!
//! Its model is a relaxation, so its proofs hold for every instance. What it finds is built as a real
//! schedule before it counts.

mod analysis;
mod clauses;
mod constraints;
mod domains;
mod model;
mod solver;

use self::model::Model;
use self::solver::{Answer, Solver};
use super::record::offer;
use crate::construct::routed::Builder;
use crate::control::{Engine, Random, Worker};
use crate::model::{Cost, NO_COST};
use crate::state::routed::{Shop, Timetable};

pub struct ClauseLearning<'a> {
    shop: &'a Shop<'a>,
    model: Model<'a>,
    /// One for each thread, with the cost that it has to beat.
    solvers: Vec<(Solver, Cost)>,
    is_done: bool,
}

impl<'a> ClauseLearning<'a> {
    /// `plain` is a relaxation of `shop`. `None` if that is too large.
    pub fn new(shop: &'a Shop, plain: &'a Shop) -> Option<Self> {
        Some(Self { shop, model: Model::new(plain)?, solvers: Vec::new(), is_done: false })
    }
}

impl Engine for ClauseLearning<'_> {
    fn run(&mut self, worker: &mut Worker) {
        let (shop, model, plan) = (self.shop, &self.model, worker.best_plan());
        while self.solvers.len() < worker.threads() {
            self.solvers.push((Solver::new(model, Random::new(worker.random.bits())), NO_COST));
        }
        let lanes = &mut self.solvers[..worker.threads()];
        for (solver, _) in lanes.iter_mut().filter(|lane| worker.best() < lane.1) {
            plan.iter().for_each(|plan| solver.guide(model.values_in(shop.instance, plan)));
        }
        worker.fork(lanes, |worker, (solver, to_beat)| {
            let mut builder = Builder::new(shop);
            loop {
                *to_beat = worker.best().min(*to_beat);
                match solver.search(model, worker, *to_beat) {
                    Answer::Found => {
                        *to_beat = model.cost(&solver.domains);
                        let (starts, machines) = model.schedule(&solver.domains);
                        let order = Timetable::order_by(shop, |job| starts[job]);
                        offer(worker, shop, builder.generate(&order, |job| (machines[job], 0)));
                        worker.spend(builder.take_work());
                    }
                    Answer::Impossible => return worker.prove(worker.best().min(*to_beat)),
                    Answer::Open if !worker.poll() => return,
                    Answer::Open => {
                        worker.prove(model.cost(&solver.domains).min(*to_beat).min(worker.best()))
                    }
                }
            }
        });
        self.is_done = self.solvers.iter().any(|lane| lane.0.is_impossible);
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}
