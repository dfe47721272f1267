//! Releases and deadlines in the overflow search, which by itself only knows loads.
//!
//! A job goes only to windows that admit it alone. Whether a window's jobs also have a valid order
//! is tested once nothing overflows. If they have none, one of them is evicted and may not return.

use super::choices::Choices;
use super::tuning::EVICTION_SAMPLE;
use crate::control::{Random, Worker};
use crate::model::{Instance, NEVER, Plan};
use crate::state::{Loads, WindowOrder};

const NOWHERE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Admission {
    /// For each job, the space that it was last evicted from. Empty without releases and deadlines.
    banned: Vec<u32>,
    order: WindowOrder,
    by_urgency: Vec<u32>,
}

impl Admission {
    pub fn new(instance: &Instance) -> Self {
        let jobs = if instance.features.has_time_windows() { instance.job_count() } else { 0 };
        Self { banned: vec![NOWHERE; jobs], order: WindowOrder::default(), by_urgency: Vec::new() }
    }

    #[inline]
    pub fn allows(&self, instance: &Instance, loads: &Loads, job: usize, space: usize) -> bool {
        self.banned.get(job).is_none_or(|&banned| {
            !has_rule(instance, job)
                || (banned != space as u32 && loads.spaces()[space].admits(instance, job))
        })
    }

    /// Moves each job to a space that admits it; false if there is none for some job.
    pub fn admit_all(&self, worker: &mut Worker, choices: &Choices, loads: &mut Loads) -> bool {
        let instance = worker.instance;
        (0..self.banned.len()).all(|job| {
            self.allows(instance, loads, job, loads.space_of(job))
                || self.relocate(worker, choices, loads, job)
        })
    }

    /// Evicts a job from each space whose jobs have no valid order; false if there was none.
    pub fn evict(&mut self, worker: &mut Worker, choices: &Choices, loads: &mut Loads) -> bool {
        let (instance, mut any) = (worker.instance, false);
        if self.banned.is_empty() {
            return false;
        }
        for space in 0..loads.spaces().len() {
            let Some(culprit) = self.arrange(instance, loads, space) else { continue };
            let job = self.scapegoat(instance, &mut worker.random, culprit);
            self.banned[job] = space as u32;
            self.relocate(worker, choices, loads, job);
            any = true;
        }
        worker.spend(30 * instance.job_count());
        any
    }

    pub fn plan(&mut self, instance: &Instance, loads: &Loads) -> Plan {
        let mut plan = Plan::empty(instance.machine_count());
        for (index, space) in loads.spaces().iter().enumerate() {
            if self.banned.is_empty() {
                plan.sequences[space.machine].extend(loads.members(index));
            } else {
                self.arrange(instance, loads, index);
                plan.sequences[space.machine].extend(self.order.jobs());
            }
        }
        plan
    }

    /// Returns the job most to blame if the order is not valid.
    fn arrange(&mut self, instance: &Instance, loads: &Loads, space: usize) -> Option<u32> {
        self.by_urgency.clear();
        self.by_urgency.extend(loads.members(space));
        self.by_urgency.sort_unstable_by_key(|&job| {
            let data = &instance.jobs[job as usize];
            (data.deadline.min(loads.spaces()[space].end()), data.release, job)
        });
        let preferred = self.by_urgency.iter().copied();
        let timing = self.order.arrange(instance, &loads.spaces()[space], preferred);
        timing.culprit.filter(|_| timing.overrun > 0)
    }

    /// The culprit may have nowhere else to go, so at times another job with a rule leaves instead.
    fn scapegoat(&mut self, instance: &Instance, random: &mut Random, culprit: u32) -> usize {
        self.by_urgency.retain(|&job| has_rule(instance, job as usize));
        (if random.chance(0.5) { culprit } else { random.pick(&self.by_urgency) }) as usize
    }

    /// To the cheapest of a few spaces that allow the job; false if none does.
    fn relocate(
        &self,
        worker: &mut Worker,
        choices: &Choices,
        loads: &mut Loads,
        job: usize,
    ) -> bool {
        let (instance, spaces) = (worker.instance, loads.spaces());
        let first = worker.random.below(spaces.len());
        let size = |space: usize| instance.duration(job, spaces[space].machine);
        let price = |&space: &usize| {
            let used = size(space) + loads.overflow_delta(space, size(space));
            (choices.prices[spaces[space].machine] * used as f32).to_bits()
        };
        let mut tried = 0;
        let in_turn = (first..spaces.len()).chain(0..first).inspect(|_| tried += 1);
        let allowed = in_turn.filter(|&space| self.allows(instance, loads, job, space));
        let best = allowed.take(EVICTION_SAMPLE).min_by_key(price).map(|to| (to, size(to)));
        worker.spend(5 * tried);
        best.map(|(space, size)| loads.assign(job, space, size)).is_some()
    }
}

#[inline]
fn has_rule(instance: &Instance, job: usize) -> bool {
    instance.jobs[job].release > 0 || instance.jobs[job].deadline < NEVER
}
