//! A schedule that need not be valid: what the searches of a routed instance hand each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{NOBODY, Shop};
use crate::model::{Cost, Holder, Measures, NO_JOB, Plan, Service, Span, Time, Use};

/// Ranks schedules, valid or not; less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// Time past deadlines and other limits, and work that has no place.
    pub overrun: Time,
    pub over_caps: Cost,
    pub cost: Cost,
}

impl Score {
    pub fn is_valid(&self) -> bool {
        self.overrun == 0 && self.over_caps == 0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Timetable {
    // What `Timelines::follow` goes by.
    /// Each job after all that it is linked to. Jobs that fit on no machine are left out.
    pub order: Vec<u32>,
    pub machines: Vec<u32>,
    /// Above 0 for a job that waits on purpose.
    pub least_ends: Vec<Time>,
    /// Each job's is at `Needs::crew`.
    pub crews: Vec<Use>,
    // What follows from that.
    pub durations: Vec<Time>,
    pub setups: Vec<Time>,
    pub spans: Vec<Span>,
    /// Each job's rank on its machine, or `NO_JOB` if it has found no place. An optional one is then
    /// unscheduled.
    pub turns: Vec<u32>,
    /// Each job's part of the score's overrun.
    pub overruns: Vec<Time>,
    pub services: Vec<(Service, Vec<Use>)>,
    pub measures: Measures,
    pub score: Score,
}

impl Timetable {
    /// Without any job in its order.
    pub fn empty(shop: &Shop) -> Self {
        let jobs = shop.job_count();
        let fastest = |job: usize| shop.choices[job].first().map_or(0, |choice| choice.machine);
        Self {
            machines: (0..jobs).map(fastest).collect(),
            least_ends: vec![0; jobs],
            crews: vec![NOBODY; shop.needs.crew_places()],
            durations: vec![0; jobs],
            setups: vec![0; jobs],
            spans: vec![Span::default(); jobs],
            turns: vec![NO_JOB; jobs],
            overruns: vec![0; jobs],
            ..Self::default()
        }
    }

    /// The jobs in the order of `key`, as far as their links allow.
    pub fn order_by<K: Ord>(shop: &Shop, key: impl Fn(usize) -> K) -> Vec<u32> {
        let jobs = (0..shop.job_count()).filter(|&job| !shop.choices[job].is_empty());
        let mut sorted: Vec<_> = jobs.map(|job| (key(job), job as u32)).collect();
        sorted.sort_unstable();
        let mut waits: Vec<_> =
            (0..shop.job_count()).map(|j| shop.routing.before[j].len()).collect();
        let mut passed = vec![NO_JOB; shop.job_count()];
        let (mut order, mut ready) = (Vec::with_capacity(sorted.len()), BinaryHeap::new());
        for (rank, &(_, job)) in sorted.iter().enumerate() {
            passed[job as usize] = rank as u32;
            ready.extend((waits[job as usize] == 0).then_some(Reverse((rank as u32, job))));
            while let Some(Reverse((_, job))) = ready.pop() {
                order.push(job);
                for next in shop.routing.after[job as usize].iter().map(|link| link.job as usize) {
                    waits[next] -= 1;
                    if waits[next] == 0 && passed[next] != NO_JOB {
                        ready.push(Reverse((passed[next], next as u32)));
                    }
                }
            }
        }
        order
    }

    /// Puts the jobs in the order of their starts. If it is followed, no job ends later.
    pub fn sort(&mut self, shop: &Shop) {
        self.order = Self::order_by(shop, |job| {
            let Span { start, end, .. } = self.spans[job];
            (start, u64::from(end > start) << 32 | u64::from(self.turns[job]))
        });
    }

    /// The goal's value, if the schedule is valid.
    pub fn cost(&self) -> Option<Cost> {
        self.score.is_valid().then_some(self.score.cost)
    }

    #[inline]
    pub fn is_misfit(&self, job: usize) -> bool {
        self.turns[job] == NO_JOB
    }

    #[inline]
    pub fn crew(&self, shop: &Shop, job: usize) -> &[Use] {
        &self.crews[shop.needs.crew(job)]
    }

    /// Takes over those of `uses` that are a job's and meet one of its needs.
    pub fn set_crews(&mut self, shop: &Shop, uses: &[Use]) {
        for hire in uses {
            let (Holder::Job(job) | Holder::Setup(job)) = hire.holder else { continue };
            let job = job as usize;
            if job < shop.job_count() && shop.may_hire(job, self.crew(shop, job), hire) {
                let mut places = self.crews[shop.needs.crew(job)].iter_mut();
                places.find(|place| place.units == 0).into_iter().for_each(|place| *place = *hire);
            }
        }
    }

    pub fn plan(&self, shop: &Shop) -> Plan {
        let mut plan = Plan::empty(shop.instance.machine_count());
        let placed = (0..shop.job_count()).filter(|&job| !self.is_misfit(job));
        for job in placed {
            let sequence = &mut plan.sequences[self.machines[job] as usize];
            sequence.resize(sequence.len().max(self.turns[job] as usize + 1), NO_JOB);
            sequence[self.turns[job] as usize] = job as u32;
            let has_setup = self.spans[job].begin < self.spans[job].start;
            let is_used = |hire: &&Use| {
                hire.units > 0 && (has_setup || matches!(hire.holder, Holder::Job(_)))
            };
            plan.uses.extend(self.crew(shop, job).iter().filter(is_used));
        }
        plan.spans.clone_from(&self.spans);
        for ((service, crew), index) in self.services.iter().zip(0..) {
            plan.services.push(*service);
            plan.uses
                .extend(crew.iter().map(|&hire| Use { holder: Holder::Service(index), ..hire }));
        }
        plan
    }
}

impl Shop<'_> {
    /// Whether `hire`, which comes from outside, is a new member that the activity's `crew` has room for.
    pub(super) fn may_hire(&self, activity: usize, crew: &[Use], hire: &Use) -> bool {
        let place = (hire.holder, hire.group);
        let same = crew.iter().filter(|own| own.units > 0 && (own.holder, own.group) == place);
        let hired: u64 = same.clone().map(|own| u64::from(own.units)).sum();
        self.needs.vacancies[activity].iter().any(|&vacancy| {
            (vacancy.holder(activity), vacancy.need.resource) == place
                && hired + u64::from(hire.units) <= vacancy.need.units.into()
                && self.needs.members(vacancy).contains(&(hire.resource as usize))
                && same.clone().all(|own| own.resource != hire.resource)
        })
    }
}
