//! The engine for makespan without changeovers and pins.
//!
//! As in MULTIFIT (Coffman, Garey and Johnson, 1978), it cuts the windows at a target, packs the
//! jobs into them, and lowers the target. Meanwhile a destructive bound refutes the targets that
//! are too low or, with few jobs to a window, a linear program settles targets either way.
//!
//! Where jobs may pause, the bound takes each machine's uptime as one window. So does the search if
//! all of them may; otherwise it lets none pause.

mod admission;
mod branch_and_bound;
mod choices;
mod destructive_bound;
mod first_fit;
mod overflow;
mod patterns;
mod subset;
mod tuning;

use self::admission::Admission;
use self::choices::Choices;
use self::destructive_bound::DestructiveBound;
use self::overflow::OverflowSearch;
use self::patterns::PatternSearch;
use self::tuning::{
    BOUND_PAIRS, BOUND_PATIENCE, GAP_DIVISOR, OFFER_ALWAYS_FROM, PRICING_SHARE, ROUND,
};
use crate::bounds::{cardinality_bound, machine_prices};
use crate::control::{Engine, Rounds, Worker};
use crate::model::{Instance, NEVER, Plan, Time};
use crate::state::{Loads, Space, most_spaces, spaces_until};

pub struct MakespanSearch {
    spaces: Vec<Space>,
    /// Whether the search takes each machine's uptime as one window.
    is_pooled: bool,
    choices: Choices,
    /// One for each thread.
    searches: Vec<TargetSearch>,
    /// At most one of these works beside them.
    patterns: Option<PatternSearch>,
    bound: Option<DestructiveBound>,
}

impl MakespanSearch {
    /// Needs a valid plan. `None` if the calendar has too many windows to lay out.
    pub fn new(worker: &mut Worker, _: &Plan) -> Option<Self> {
        let instance = worker.instance;
        let spaces = spaces_until(instance, worker.best(), most_spaces(instance))?;
        worker.prove(cardinality_bound(instance));
        let prices = worker.within(PRICING_SHARE * worker.remaining(), machine_prices);
        let choices = worker.poll().then(|| Choices::new(instance, &prices))?;
        let all_pause = instance.jobs.iter().all(|job| job.resumable);
        let is_pooled = all_pause && !instance.features.has_time_windows();
        let lowest = cut_at(instance, &spaces, worker.bound(), is_pooled);
        let members = first_fit::first_fit(instance, &choices, &lowest, spaces.len());
        let searches = vec![TargetSearch { members, floor: 0, search: None }; worker.threads()];
        let affordable = (instance.job_count() * spaces.len()) as f64
            <= BOUND_PAIRS.0 * worker.budget().min(BOUND_PAIRS.1);
        let patterns = PatternSearch::new(worker, &spaces);
        let bound =
            (affordable && patterns.is_none()).then(|| DestructiveBound::new(worker, &prices));
        Some(Self { spaces, is_pooled, choices, searches, patterns, bound })
    }
}

impl Engine for MakespanSearch {
    fn run(&mut self, worker: &mut Worker) {
        let (instance, Self { spaces, is_pooled, choices, searches, patterns, bound }) =
            (worker.instance, self);
        let to_fill = |target: Time| cut_at(instance, spaces, target, *is_pooled);
        let to_refute =
            |target: Time| cut_at(instance, spaces, target, instance.features.resumable);
        let mut descend = |worker: &mut Worker| {
            let threads = worker.threads().min(searches.len());
            worker.fork(&mut searches[..threads], |worker, own| own.run(worker, choices, to_fill));
        };
        let mut rounds = Rounds::doubling(worker, ROUND.0, ROUND.1);
        while let Some(seconds) = rounds.next(worker) {
            worker.within(seconds, |worker| {
                let bound =
                    bound.as_mut().filter(|own| own.in_vain < BOUND_PATIENCE * worker.budget());
                if let Some(own) = patterns {
                    worker.alongside(|worker| own.run(worker, to_refute), &mut descend);
                } else if let Some(own) = bound {
                    worker.alongside(|worker| own.run(worker, to_refute), &mut descend);
                } else {
                    descend(worker);
                }
            });
        }
    }
}

/// The first of `spaces`, which are in order of start, as far as `target`. If `pooled`, one space
/// for each machine instead, with all its uptime until then.
fn cut_at(instance: &Instance, spaces: &[Space], target: Time, pooled: bool) -> Vec<Space> {
    if pooled {
        let uptime = |machine: usize| instance.calendar(machine).uptime_until(target);
        let whole = |machine: usize| Space { machine, start: 0, capacity: uptime(machine) };
        return (0..instance.machine_count()).map(whole).collect();
    }
    let cut =
        |space: &Space| Space { capacity: space.capacity.min(target - space.start), ..*space };
    spaces.iter().take_while(|space| space.start <= target).map(cut).collect()
}

/// One thread's way down through the targets.
#[derive(Clone)]
struct TargetSearch {
    /// The jobs in each space, as last left.
    members: Vec<Vec<u32>>,
    /// Targets below this were tried in vain.
    floor: Time,
    search: Option<(Time, OverflowSearch)>,
}

impl TargetSearch {
    fn run(
        &mut self,
        worker: &mut Worker,
        choices: &Choices,
        spaces_for: impl Fn(Time) -> Vec<Space>,
    ) {
        let instance = worker.instance;
        while worker.poll() {
            let (step, best) = (instance.cost_step, worker.best());
            let floor = self.floor.max(worker.bound()).min(best - step);
            let (target, mut search) = match self.search.take() {
                Some((target, search)) if (floor..best).contains(&target) => (target, search),
                earlier => {
                    if let Some((_, search)) = earlier {
                        self.members = search.loads.into_members();
                    }
                    let target = floor + (best - floor) / step / GAP_DIVISOR * step;
                    worker.spend(30 * instance.job_count());
                    let Some(search) = self.start_in(worker, choices, spaces_for(target)) else {
                        // Some job fits in no window, but by pausing it might.
                        self.floor = target + step;
                        worker.prove(if instance.features.resumable { 0 } else { target + 1 });
                        continue;
                    };
                    (target, search)
                }
            };
            let is_last = target == best - step;
            let stalled = search.run(worker, choices, target, is_last);
            if stalled || search.loads.overflow() == 0 || instance.job_count() > OFFER_ALWAYS_FROM {
                worker.offer(search.admission.plan(instance, &search.loads));
            }
            if stalled {
                self.floor = target + step;
            }
            self.search = Some((target, search));
        }
    }

    /// `None` if none of `spaces` can take some job.
    fn start_in(
        &self,
        worker: &mut Worker,
        choices: &Choices,
        spaces: Vec<Space>,
    ) -> Option<OverflowSearch> {
        let instance = worker.instance;
        let (mut loads, admission) =
            (loads_at(instance, spaces, &self.members)?, Admission::new(instance));
        let is_admitted = admission.admit_all(worker, choices, &mut loads);
        is_admitted.then(|| OverflowSearch::new(instance, choices, loads, admission))
    }
}

/// `members` in `spaces`. The jobs of later spaces go to the last one of a machine that suits them;
/// `None` if there is no such machine.
fn loads_at(instance: &Instance, spaces: Vec<Space>, members: &[Vec<u32>]) -> Option<Loads> {
    let mut kept = members[..members.len().min(spaces.len())].to_vec();
    kept.resize(spaces.len(), Vec::new());
    let mut last = vec![None; instance.machine_count()];
    spaces.iter().enumerate().for_each(|(index, space)| last[space.machine] = Some(index));
    let last: Vec<usize> = last.into_iter().flatten().collect();
    for (turn, &job) in members.iter().skip(spaces.len()).flatten().enumerate() {
        let size = |&&space: &&usize| instance.duration(job as usize, spaces[space].machine);
        let candidates = last.iter().cycle().skip(turn % last.len().max(1));
        let space = candidates
            .take(if instance.same_durations() { 1 } else { last.len() })
            .min_by_key(size);
        kept[*space.filter(|space| size(space) < NEVER)?].push(job);
    }
    Some(Loads::new(instance, spaces, kept))
}
