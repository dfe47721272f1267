//! The one loop that shares time among engines.
//!
//! In each of a series of growing rounds every engine has a turn. A small share is its own, and the
//! rest goes to those that have lately improved the plan. Gains are not divided by the time that they
//! took, so an engine takes the lead only by gaining more than the leader in its shorter turn.

use crate::control::{Engine, PassOn, Rounds, Worker};
use crate::model::{NO_COST, Plan};

/// The first round's seconds for each job, and how many times longer a round is than the last.
const FIRST_ROUND: f64 = 5e-5;
const GROWTH: f64 = 3.0;
/// Rounds that end within this share of the budget are trials, in which each engine has its first share.
const TRIALS: f64 = 0.08;
/// The most that one round counts against all earlier ones.
const RECENCY: f64 = 0.7;
/// It counts less if it gains less than this share of the gap, and less than this share of the cost.
const CLEAR_GAIN: (f64, f64) = (0.1, 1e-3);
/// A bound is rising if a turn closes this share of the gap.
const RISING: f64 = 0.01;
/// Seconds for each job that taking up a plan may take. Only the leader gets a shorter turn.
const SHORTEST_TURN: f64 = 3e-6;

/// An engine's claim on the time.
#[derive(Clone, Copy)]
pub struct Role {
    /// Its weight among the searches in the trials, and while there is no valid plan.
    pub first: f64,
    /// Its least share of a round.
    pub least: f64,
    /// Its least share while its bound rises. That halves with each turn in vain.
    pub proving: f64,
    /// It is not built until there is a valid plan.
    pub needs_plan: bool,
    /// It uses one thread, and the leader has the others meanwhile.
    pub is_aside: bool,
}

type Build<'a> = Box<dyn FnOnce(&mut Worker, &Plan) -> Option<Box<dyn Engine + 'a>> + Send + 'a>;

pub struct Candidate<'a> {
    role: Role,
    /// Taken when its first turn comes.
    build: Option<Build<'a>>,
    /// `None` until then, and if it does not suit.
    engine: Option<Box<dyn Engine + 'a>>,
    /// Its part in the recent gains.
    credit: f64,
    /// Its least share now.
    floor: f64,
    /// Its share of this round, and how much better it has made the plan in that.
    share: f64,
    gain: f64,
    /// The seconds that it has had.
    elapsed: f64,
}

impl Role {
    /// `build` is given the first plan, which may be invalid or outdone by then.
    pub fn of<'a, E: Engine + 'a>(
        self,
        build: impl FnOnce(&mut Worker, &Plan) -> Option<E> + Send + 'a,
    ) -> Candidate<'a> {
        Candidate {
            role: self,
            build: Some(Box::new(|worker, first| Some(Box::new(build(worker, first)?)))),
            engine: None,
            credit: self.first,
            floor: self.least.max(self.proving),
            share: 0.0,
            gain: 0.0,
            elapsed: 0.0,
        }
    }
}

impl Candidate<'_> {
    fn is_open(&self) -> bool {
        self.build.is_some() || self.engine.as_ref().is_some_and(|engine| !engine.is_done())
    }

    fn can_run(&self, worker: &Worker) -> bool {
        !self.role.needs_plan || worker.best() < NO_COST
    }

    /// Its clock runs as if it kept its share for the seconds that are `left` of the budget.
    fn take_turn(&mut self, worker: &mut Worker, first: &Plan, seconds: f64, left: f64) {
        let (began, best, bound) = (worker.now(), worker.best(), worker.bound());
        let ahead = (self.share * left).max(seconds);
        if let Some(build) = self.build.take() {
            self.engine = worker.resumed(ahead, (0.0, ahead), |worker| build(worker, first));
        }
        let setting_up = worker.now() - began;
        let clock = (self.elapsed + setting_up, self.elapsed + ahead);
        if let Some(engine) = self.engine.as_mut().filter(|_| seconds > setting_up && worker.poll())
        {
            worker.resumed(seconds - setting_up, clock, |worker| engine.run(worker));
        }
        self.elapsed += worker.now() - began;
        self.gain += (best - worker.best()) as f64;
        let rise = (worker.bound() - bound) as f64;
        let is_rising = rise > RISING * worker.best().saturating_sub(bound) as f64;
        let floor = if is_rising { self.role.proving } else { self.floor / 2.0 };
        self.floor = floor.max(self.role.least);
    }

    /// A turn on one thread. The plans that it finds are held back until the threads join, so that
    /// what the leader sees does not depend on their timing.
    fn take_turn_beside(
        &mut self,
        leader: &mut Self,
        worker: &mut Worker,
        first: &Plan,
        left: f64,
    ) {
        let (instance, seconds) = (worker.instance, worker.remaining());
        let (known, bound, mut found) = (worker.best_plan(), worker.bound(), None);
        let aside = |worker: &mut Worker| {
            found = worker.translated(instance, &PassOn::Bounds, |worker| {
                known.and_then(|plan| worker.offer(plan));
                worker.prove(bound);
                self.take_turn(worker, first, seconds, left);
                worker.best_plan()
            });
        };
        worker.alongside(aside, |worker| leader.take_turn(worker, first, seconds, left));
        found.and_then(|plan| worker.offer(plan));
    }
}

pub struct Portfolio<'a> {
    /// The leader first.
    candidates: Vec<Candidate<'a>>,
    first: Plan,
    rounds: Rounds,
}

impl<'a> Portfolio<'a> {
    pub fn new(worker: &Worker, candidates: Vec<Candidate<'a>>, first: Plan) -> Self {
        let shortest = FIRST_ROUND * worker.instance.job_count() as f64;
        Self { candidates, first, rounds: Rounds::growing(shortest, GROWTH) }
    }

    /// Sets the shares of a round of `seconds`, and returns how many candidates have one.
    fn share_out(&mut self, worker: &Worker, seconds: f64) -> usize {
        let is_trial =
            worker.best() == NO_COST || worker.elapsed() + seconds < TRIALS * worker.budget();
        let claim = |own: &Candidate| match own.can_run(worker) {
            true => (own.floor, if is_trial { own.role.first } else { own.credit }),
            false => (0.0, 0.0),
        };
        let claims = self.candidates.iter().map(claim);
        let (floors, weights) = claims.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        for own in &mut self.candidates {
            let (floor, weight) = claim(own);
            own.share = match (weights > 0.0, floors > 0.0) {
                (true, _) => floor + (1.0_f64 - floors).max(0.0) * weight / weights,
                (false, true) => floor / floors,
                (false, false) => f64::from(own.can_run(worker)),
            };
        }
        self.candidates.sort_by(|a, b| b.share.total_cmp(&a.share));
        let shortest = SHORTEST_TURN * worker.instance.job_count() as f64;
        let has_turn = |(rank, own): &(usize, &Candidate)| {
            own.share > 0.0 && (*rank == 0 || own.share * seconds >= shortest)
        };
        let count = self.candidates.iter().enumerate().take_while(has_turn).count();
        // The leader is to keep the other threads busy.
        let leader = self.candidates[..count].iter().position(|own| !own.role.is_aside);
        self.candidates[..leader.map_or(0, |rank| rank + 1)].reverse();
        count
    }

    /// Gives the first `count` candidates a turn each, in about `seconds`.
    fn run_round(&mut self, worker: &mut Worker, count: usize, seconds: f64) {
        let (end, left) = (worker.now() + seconds, worker.budget() - worker.elapsed());
        let mut shares: f64 = self.candidates[..count].iter().map(|own| own.share).sum();
        let [leader, others @ ..] = &mut self.candidates[..count] else { return };
        let mut length_of = |own: &Candidate, worker: &Worker| {
            let part = (own.share / shares).min(1.0);
            shares -= own.share;
            part * (end - worker.now()).max(0.0)
        };
        let is_aside = |own: &&mut Candidate| own.role.is_aside && worker.threads() > 1;
        let (asides, rivals): (Vec<_>, Vec<_>) = others.iter_mut().partition(is_aside);
        for own in asides {
            worker.within(length_of(own, worker), |worker| {
                own.take_turn_beside(leader, worker, &self.first, left);
            });
        }
        for own in std::iter::once(leader).chain(rivals) {
            let seconds = length_of(own, worker);
            if worker.poll() {
                own.take_turn(worker, &self.first, seconds, left);
            }
        }
    }

    fn credit_gains(&mut self, worker: &Worker) {
        let gain: f64 = self.candidates.iter().map(|own| own.gain).sum();
        let credit: f64 = self.candidates.iter().map(|own| own.credit).sum();
        let (cost, gap) = (worker.best() as f64, (worker.best() - worker.bound()) as f64);
        let clear = (CLEAR_GAIN.0 * gap).min(CLEAR_GAIN.1 * cost);
        for own in self.candidates.iter_mut().filter(|_| gain > 0.0) {
            let part = std::mem::take(&mut own.gain) / gain;
            let earlier = if credit > 0.0 { own.credit / credit } else { 0.0 };
            own.credit = earlier + RECENCY * (gain / clear).min(1.0) * (part - earlier);
        }
    }
}

impl Engine for Portfolio<'_> {
    /// Returns early if no candidate can run.
    fn run(&mut self, worker: &mut Worker) {
        while let Some(seconds) = self.rounds.next(worker) {
            let count = self.share_out(worker, seconds);
            if count == 0 {
                return;
            }
            // An engine does best in one piece, so one that has no rival gets that.
            let waits = |own: &Candidate| own.share > 0.0 || !own.can_run(worker);
            let is_alone = !self.candidates[1..].iter().any(waits);
            self.run_round(worker, count, if is_alone { worker.remaining() } else { seconds });
            self.credit_gains(worker);
            self.candidates.retain(Candidate::is_open);
        }
    }

    fn is_done(&self) -> bool {
        self.candidates.is_empty()
    }
}
