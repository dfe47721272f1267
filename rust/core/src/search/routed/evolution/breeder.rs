//! Makes one child: gives each job a time that ranks it in the list, and builds the schedule.

use super::odds::Odds;
use crate::construct::routed::{ANY_MACHINE, Builder, postponed};
use crate::control::Random;
use crate::model::{Job, NEVER, Term, Time};
use crate::search::routed::tuning;
use crate::state::routed::{Shop, Timetable};

/// Estimated nanoseconds for ranking a job.
const WORK_PER_JOB: usize = 10;
/// Ranks have so many steps for a unit of time, which break ties at random.
const TIE_STEPS: f64 = 64.0;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    /// A stretch of time in the order that the other parent has.
    Crossover,
    /// Each job between its times in the two parents.
    Blend,
    /// A job, or its whole order, a little earlier or later.
    ShiftJob,
    ShiftOrder,
    /// Two orders near each other in time change places.
    ExchangeOrders,
    /// The jobs in a stretch of time in another order.
    Shuffle,
    /// Jobs that end too late, and all that they wait for, sooner (Joslin and Clements, 1999).
    Hasten,
}

const CHANGES: [Change; 7] = [
    Change::Crossover,
    Change::Blend,
    Change::ShiftJob,
    Change::ShiftOrder,
    Change::ExchangeOrders,
    Change::Shuffle,
    Change::Hasten,
];

#[derive(Clone)]
pub struct Breeder<'a> {
    shop: &'a Shop<'a>,
    forward: Builder<'a>,
    /// With the time at which it begins.
    backward: Option<(Builder<'a>, Time)>,
    changes: Odds<{ CHANGES.len() }>,
    /// No justification, one that keeps the jobs' order, one that aims at their limits, and one
    /// that begins with the pass backwards.
    justifications: Odds<4>,
    /// Whether jobs may rule out the changeovers of pins.
    risks: Odds<2>,
    /// Jobs keep their machines, those that change choose anew, or all do.
    freedoms: Odds<3>,
    times: Vec<f64>,
    machines: Vec<u32>,
    ranked: Vec<u64>,
    order: Vec<u32>,
    work: usize,
}

impl<'a> Breeder<'a> {
    pub fn new(shop: &'a Shop, mirror: Option<(&'a Shop, Time)>) -> Self {
        Self {
            shop,
            forward: Builder::new(shop),
            backward: mirror.map(|(mirror, horizon)| (Builder::new(mirror), horizon)),
            changes: Odds::new(),
            justifications: Odds::new(),
            risks: Odds::new(),
            freedoms: Odds::new(),
            times: Vec::new(),
            machines: Vec::new(),
            ranked: Vec::new(),
            order: Vec::new(),
            work: 0,
        }
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// A child that `is_founder` is far from its parent.
    pub fn breed(
        &mut self,
        random: &mut Random,
        parent: &Timetable,
        other: &Timetable,
        is_founder: bool,
    ) -> &Timetable {
        let shop = self.shop;
        self.times.clear();
        self.times.extend(parent.spans.iter().map(|span| span.start as f64));
        self.machines.clone_from(&parent.machines);
        let is_flexible = shop.choices.items().len() > parent.order.len();
        let freedom = self.freedoms.draw(random, [true, is_flexible, is_flexible]);
        let has_limits = shop.instance.features.deadlines || shop.has_dues;
        let applies = CHANGES.map(|change| match change {
            Change::Crossover | Change::Blend => !std::ptr::eq(parent, other),
            Change::ShiftOrder | Change::ExchangeOrders => shop.orders.count() > 1,
            Change::Hasten => has_limits,
            _ => true,
        });
        let change = CHANGES[self.changes.draw(random, applies)];
        if is_founder {
            self.scatter(random, parent);
        } else {
            self.change(random, change, parent, other);
        }
        for (job, machine) in self.machines.iter_mut().enumerate().filter(|_| freedom > 0) {
            if freedom == 2 || self.times[job] != parent.spans[job].start as f64 {
                *machine = ANY_MACHINE;
            }
        }
        self.forward.machine_price = tuning::MACHINE_PRICE * random.exponential();
        let has_risk = shop.instance.features.setups && !shop.instance.pins.is_empty();
        self.forward.timelines.pin_reserve = match self.risks.draw(random, [true, has_risk]) {
            0 => NEVER,
            _ => (tuning::PIN_RESERVE * shop.mean_duration * (0.5 + random.unit())) as Time,
        };
        let can_reverse = self.backward.is_some();
        let applies = [true, can_reverse, can_reverse && has_limits, can_reverse];
        let justification = self.justifications.draw(random, applies);
        if justification < 3 {
            self.generate(random, &parent.order);
        }
        if justification > 0 {
            let list = (justification == 3).then_some(parent);
            self.justify(random, &parent.order, list, justification == 2, freedom == 2);
        }
        if !shop.instance.is_regular() && self.forward.timetable().score.overrun == 0 {
            self.forward.follow_plan(&postponed(shop, &self.forward.timetable().plan(shop)));
        }
        let work = self.forward.take_work();
        self.work += work;
        let (child, work) = (self.forward.timetable(), [1.0, 3.0, 3.0, 2.0][justification]);
        let is_new = child.score == parent.score && child.spans != parent.spans;
        let reward =
            if child.score < parent.score { 1.0 } else { f64::from(is_new) * tuning::TIE_REWARD };
        if !is_founder {
            self.changes.learn(reward, work);
            self.justifications.learn(reward, work);
            self.risks.learn(reward, work);
            self.freedoms.learn(reward, work);
        }
        child
    }

    /// Lists the jobs by their times, ties at random.
    fn rank(&mut self, random: &mut Random, jobs: &[u32]) {
        let bits = self.times.len().ilog2() + 1;
        let least = self.times.iter().copied().fold(f64::MAX, f64::min);
        let most = self.times.iter().copied().fold(least + 1.0, f64::max);
        let scale = TIE_STEPS.min((1_u64 << (62 - bits)) as f64 / (most - least));
        self.ranked.clear();
        self.ranked.extend(jobs.iter().map(|&job| {
            let time = (self.times[job as usize] - least + 0.5 * random.unit()) * scale;
            (time as u64) << bits | u64::from(job)
        }));
        self.ranked.sort_unstable();
        self.order.clear();
        self.order.extend(self.ranked.iter().map(|ranked| (ranked & ((1 << bits) - 1)) as u32));
        self.work += WORK_PER_JOB * jobs.len();
    }

    fn generate(&mut self, random: &mut Random, jobs: &[u32]) {
        self.rank(random, jobs);
        self.forward.generate(&self.order, |job| (self.machines[job], 0));
    }

    /// Backwards from the latest ends that cost nothing or, if it `aims_at_limits`, that make no job
    /// late; and forwards again in the order of the latest starts that this gives.
    /// It goes by the child's schedule; or by its list, with the ends that it has `like` another.
    fn justify(
        &mut self,
        random: &mut Random,
        jobs: &[u32],
        like: Option<&Timetable>,
        aims_at_limits: bool,
        is_free: bool,
    ) {
        let Some((mut backward, horizon)) = self.backward.take() else { return };
        let (shop, child) = (self.shop, like.unwrap_or(self.forward.timetable()));
        let (last, pull) =
            (child.measures[Term::Makespan], if aims_at_limits { random.unit() } else { 0.0 });
        let target = |job: usize| {
            let (end, Job { due, deadline, .. }) = (child.spans[job].end, shop.instance.jobs[job]);
            let free = shop.free_until(job, end).min(last);
            let wished = free - (pull * (free - due.min(free)) as f64) as Time;
            wished.min(if aims_at_limits { deadline } else { deadline.max(end) })
        };
        let targets: Vec<Time> = (0..shop.job_count()).map(target).collect();
        for job in shop.routing.order.iter().rev().map(|&job| job as usize) {
            let end = match like {
                Some(_) => self.times[job] + child.durations[job] as f64,
                None => child.spans[job].end.min(targets[job]) as f64,
            };
            let followers = shop.routing.after[job].iter().map(|link| link.job as usize);
            let passed_back = followers.map(|next| self.times[next] + child.durations[next] as f64);
            self.times[job] = passed_back.fold(-end, f64::max);
        }
        if like.is_none() {
            self.machines.clone_from(&child.machines);
        }
        if is_free {
            self.machines.fill(ANY_MACHINE);
        }
        self.rank(random, jobs);
        (backward.machine_price, backward.timelines.pin_reserve) = (self.forward.machine_price, 0);
        backward
            .place_all(&self.order, |job| (self.machines[job], (horizon - targets[job]).max(0)));
        let spans = &backward.timetable().spans;
        self.times.iter_mut().zip(spans).for_each(|(time, span)| *time = -span.end as f64);
        self.work += backward.take_work();
        self.backward = Some((backward, horizon));
        self.generate(random, jobs);
    }

    /// A few mean durations either way, and now and then many.
    fn time_shift(&self, random: &mut Random) -> f64 {
        let size = random.exponential() * random.exponential() * tuning::LIST_SHIFT;
        size * self.shop.mean_duration * if random.chance(0.5) { 1.0 } else { -1.0 }
    }

    fn order_shift(&self, random: &mut Random, now: f64, parent: &Timetable) -> f64 {
        let (last, kind) =
            (parent.measures[Term::Makespan] as f64, random.unit() / tuning::FAR_SHIFT);
        match kind {
            ..1.0 => last * random.unit() - now,
            ..2.0 => last * random.pick(&[0.0, 1.0]) - now + self.time_shift(random),
            _ => self.time_shift(random),
        }
    }

    fn scatter(&mut self, random: &mut Random, parent: &Timetable) {
        let reach = tuning::SCATTER * random.unit() * parent.measures[Term::Makespan] as f64;
        for order in 0..self.shop.orders.count() {
            let shift = reach * random.unit();
            for job in self.shop.orders[order].iter().map(|&job| job as usize) {
                let own = self.shop.orders[order].len() as f64 / self.times.len() as f64;
                self.times[job] += shift + reach * own * random.unit();
            }
        }
        self.push_followers();
    }

    fn change(
        &mut self,
        random: &mut Random,
        change: Change,
        parent: &Timetable,
        other: &Timetable,
    ) {
        let (shop, job) = (self.shop, random.pick(&parent.order) as usize);
        let (order, now) = (&shop.orders[shop.order_of[job] as usize], self.times[job]);
        match change {
            Change::Crossover => self.cross(random, parent, other),
            Change::Blend => {
                let share = 0.5 * random.unit();
                for (job, time) in self.times.iter_mut().enumerate() {
                    *time += share * (other.spans[job].start as f64 - *time);
                }
            }
            Change::ShiftJob => {
                self.times[job] += self.time_shift(random);
                if random.chance(0.5) {
                    self.machines[job] = random.pick(&shop.choices[job]).machine;
                }
                if self.times[job] > now {
                    self.push_followers();
                }
            }
            Change::ShiftOrder => {
                let shift = self.order_shift(random, now, parent);
                order.iter().for_each(|&job| self.times[job as usize] += shift);
            }
            Change::ExchangeOrders => {
                let middle = |jobs: &[u32]| {
                    jobs.iter().map(|&job| self.times[job as usize]).sum::<f64>()
                        / jobs.len() as f64
                };
                let wanted = middle(order) + self.order_shift(random, now, parent);
                let rivals =
                    (0..tuning::RIVALS).map(|_| &shop.orders[random.below(shop.orders.count())]);
                let rival = rivals
                    .min_by_key(|rival| (middle(rival) - wanted).abs() as Time)
                    .unwrap_or(order);
                let shift = middle(rival) - middle(order);
                order.iter().for_each(|&job| self.times[job as usize] += shift);
                rival.iter().for_each(|&job| self.times[job as usize] -= shift);
            }
            Change::Shuffle => {
                let width = self.time_shift(random).abs();
                for time in self.times.iter_mut().filter(|time| (now..=now + width).contains(time))
                {
                    *time = now + width * random.unit();
                }
            }
            Change::Hasten => self.hasten(random, parent),
        }
    }

    /// The jobs up to one moment as in the parent, as many of the others as start before a second
    /// moment in the order of the `other`, and the rest as in the parent again (Hartmann, 1998).
    fn cross(&mut self, random: &mut Random, parent: &Timetable, other: &Timetable) {
        let mut cuts = [(); 2].map(|()| parent.spans[random.pick(&parent.order) as usize].start);
        cuts.sort_unstable();
        let stage =
            2.0 * parent.measures[Term::Makespan].max(other.measures[Term::Makespan]) as f64;
        for job in (0..self.times.len()).filter(|&job| parent.spans[job].start >= cuts[0]) {
            if other.spans[job].start <= cuts[1] {
                self.times[job] = stage + other.spans[job].start as f64;
                self.machines[job] = other.machines[job];
            } else {
                self.times[job] += 2.0 * stage;
            }
        }
    }

    fn hasten(&mut self, random: &mut Random, parent: &Timetable) {
        let (shop, is_overrun) = (self.shop, parent.score.overrun > 0);
        let miss = |job: usize| match is_overrun {
            true => parent.overruns[job],
            false => parent.spans[job].end - shop.free_until(job, 0),
        };
        let misses = (0..shop.job_count()).filter(|&job| miss(job) > 0).count();
        // From one of them to all.
        let share = (misses as f64).powf(-random.unit());
        let mut shifts = vec![0.0; shop.job_count()];
        for job in shop.routing.order.iter().rev().map(|&job| job as usize) {
            if miss(job) > 0 && random.chance(share) {
                let own = (miss(job) as f64 + shop.mean_duration) * 2.0 * random.exponential();
                shifts[job] = own.max(shifts[job]);
            }
            self.times[job] -= shifts[job];
            for before in shop.routing.before[job].iter().map(|link| link.job as usize) {
                let slack = (parent.spans[job].start - parent.spans[before].end).max(0) as f64;
                shifts[before] = (shifts[job] - slack * random.unit()).max(shifts[before]);
            }
        }
    }

    /// Ranks each job after those that it waits for. Left alone, it would draw them forward.
    fn push_followers(&mut self) {
        for job in self.shop.routing.order.iter().map(|&job| job as usize) {
            for link in &self.shop.routing.before[job] {
                self.times[job] = self.times[job].max(self.times[link.job as usize] + 1.0);
            }
        }
    }
}
