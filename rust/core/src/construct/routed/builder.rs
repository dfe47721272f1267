//! The serial schedule generation scheme: jobs are placed one at a time, and those that a maximum wait
//! ties together are placed again and again, each time later, until they keep it.

use crate::model::{NEVER, Plan, Time};
use crate::state::routed::{MOST_GAPS, NOWHERE, Ready, Shop, Slot, Timelines, Timetable};

/// In place of a machine: the one that suits the job best.
pub const ANY_MACHINE: u32 = u32::MAX;
/// Jobs that must keep maximum waits may be placed so often in all, and so often each. After half of
/// that they try behind all others.
const MOST_TRIES: (usize, usize) = (1500, 30);
/// In following a schedule, a job is made to wait longer at most so often. Then it takes its turn
/// together with those that it is tied to.
const MOST_DELAYS: u8 = 2;

/// Where a job should go: its machine, and a time before which it does not start.
pub type Wish = (u32, Time);

#[derive(Clone)]
pub struct Builder<'a> {
    shop: &'a Shop<'a>,
    pub timelines: Timelines<'a>,
    /// What a unit of machine time counts against a job's end, in choosing a machine.
    pub machine_price: f64,
    batch: Vec<u32>,
    is_in_batch: Vec<bool>,
}

impl<'a> Builder<'a> {
    pub fn new(shop: &'a Shop) -> Self {
        let (timelines, is_in_batch) = (Timelines::new(shop), vec![false; shop.job_count()]);
        Self { shop, timelines, machine_price: 1.0, batch: Vec::new(), is_in_batch }
    }

    pub fn timetable(&self) -> &Timetable {
        &self.timelines.timetable
    }

    /// Estimated nanoseconds of work since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.timelines.resources.work)
    }

    /// Each job of `order` in the first gap that fits. The order need not respect the links.
    pub fn generate(&mut self, order: &[u32], wish: impl Fn(usize) -> Wish) -> &Timetable {
        self.place_all(order, wish);
        self.timelines.finish()
    }

    /// The same without judging the schedule.
    pub fn place_all(&mut self, order: &[u32], wish: impl Fn(usize) -> Wish) {
        self.timelines.clear();
        order.iter().for_each(|&job| self.place(job as usize, &wish));
    }

    /// The schedule of `given`'s order, machines, waits and crews.
    pub fn follow(&mut self, given: &Timetable) -> &Timetable {
        self.timelines.clear_to_follow(given, false);
        self.follow_order(&given.order, given, self.shop.has_max_lags, true);
        self.timelines.finish()
    }

    /// A schedule like `plan`, which may leave jobs out, and no worse if that is valid.
    pub fn follow_plan(&mut self, plan: &Plan) -> &Timetable {
        // Only in a plain instance is it never worse to start sooner.
        self.take_up(plan, !self.shop.instance.is_plain())
    }

    /// The valid `plan` as it is.
    pub fn copy_plan(&mut self, plan: &Plan) -> &Timetable {
        self.take_up(plan, true)
    }

    fn take_up(&mut self, plan: &Plan, keeps_times: bool) -> &Timetable {
        let (shop, mut given) = (self.shop, Timetable::empty(self.shop));
        given.spans.fill(NOWHERE);
        for (row, turn) in plan.rows(shop.instance).zip(0..) {
            (given.machines[row.job], given.turns[row.job]) = (row.machine as u32, turn);
            given.spans[row.job] = plan.span(&row);
            if shop.may_wait(row.job) && row.end < NEVER {
                given.least_ends[row.job] = row.end;
            }
        }
        given.set_crews(shop, &plan.uses);
        given.services = plan.services_with_crews();
        given.sort(shop);
        self.timelines.clear_to_follow(&given, keeps_times);
        self.follow_order(&given.order, &given, keeps_times, true);
        self.timelines.finish()
    }

    /// Places `order` on `given`'s machines; if it `keeps_starts`, no job before its start there. If
    /// it `trusts_order`, a job may leave no room for the changeover to a pin, as long as the order has
    /// another job between them.
    pub(super) fn follow_order(
        &mut self,
        order: &[u32],
        given: &Timetable,
        keeps_starts: bool,
        trusts_order: bool,
    ) {
        let instance = self.shop.instance;
        let mut is_followed = vec![false; self.shop.job_count()];
        if trusts_order && instance.features.setups && !instance.pins.is_empty() {
            let mut has_next = vec![false; instance.machine_count()];
            for job in order.iter().rev().map(|&job| job as usize) {
                let is_free = instance.pinned_machine(job).is_none();
                is_followed[job] =
                    std::mem::replace(&mut has_next[given.machines[job] as usize], is_free);
            }
        }
        let start =
            |job: usize| Some(given.spans[job].start).filter(|&s| keeps_starts && s < NEVER);
        let wish = |job: usize| (given.machines[job], start(job).unwrap_or(0));
        let mut delays = vec![0; if self.shop.has_max_lags { self.shop.job_count() } else { 0 }];
        if self.shop.has_max_lags {
            self.timelines.fill_gaps(MOST_GAPS);
        }
        // For each job that is placed, the position from which it was.
        let (mut position, mut positions) = (0, Vec::new());
        while let Some(job) = order.get(position).map(|&job| job as usize) {
            positions.resize(self.timetable().order.len(), position.max(1) - 1);
            position += 1;
            if self.timelines.is_placed(job) {
                continue;
            }
            if delays.get(job) > Some(&MOST_DELAYS) {
                self.place(job, &|other| (ANY_MACHINE, if other == job { wish(job).1 } else { 0 }));
                continue;
            }
            let (machine, ready) = (wish(job).0, self.ready(job, wish(job).1));
            self.timelines.pin_reserve = if is_followed[job] { 0 } else { NEVER };
            let slot = self.timelines.try_on(job, self.shop.choice(job, machine), ready);
            let may_delay = |other: usize| delays.get(other) <= Some(&MOST_DELAYS);
            let delayed = self.put(job, slot, may_delay);
            self.timelines.pin_reserve = NEVER;
            if let Some(delayed) = delayed {
                delays[delayed] += 1;
                position = positions[self.timetable().order.len()];
            }
        }
    }

    /// Places `job`, unless it is placed; and with it all that it waits for or is tied to.
    #[inline]
    pub fn place(&mut self, job: usize, wish: &impl Fn(usize) -> Wish) {
        let (shop, timelines) = (self.shop, &self.timelines);
        if timelines.is_placed(job) {
            return;
        }
        let mut before = shop.routing.before[job].iter();
        if before.all(|link| timelines.is_placed(link.job as usize)) && !shop.holds_up(job) {
            let slot = self.choose(job, wish(job));
            self.timelines.put(job, slot);
        } else {
            self.place_batch(job, wish);
        }
    }

    fn place_batch(&mut self, job: usize, wish: &impl Fn(usize) -> Wish) {
        let (batch, first) = (self.batch_of(job), self.timetable().order.len());
        let most = MOST_TRIES.0 + MOST_TRIES.1 * batch.len();
        let (mut tries, mut floor) = (0, 0);
        while let Some(&job) = batch.get(self.timetable().order.len() - first) {
            let (job, (machine, not_before)) = (job as usize, wish(job as usize));
            let slot = self.choose(job, (machine, not_before.max(floor)));
            let is_in_batch = std::mem::take(&mut self.is_in_batch);
            self.put(job, slot, |other| is_in_batch[other] && tries < most);
            self.is_in_batch = is_in_batch;
            tries += 1;
            if tries == most / 2 {
                (first..self.timetable().order.len()).for_each(|_| self.timelines.take_back());
                floor = self.timelines.last_end();
            }
        }
        batch.iter().for_each(|&job| self.is_in_batch[job as usize] = false);
        self.batch = batch;
    }

    /// Each after those that it waits for.
    fn batch_of(&mut self, job: usize) -> Vec<u32> {
        let (routing, mut batch) = (self.shop.routing, std::mem::take(&mut self.batch));
        batch.clear();
        batch.push(job as u32);
        self.is_in_batch[job] = true;
        let mut done = 0;
        while let Some(member) = batch.get(done).map(|&member| member as usize) {
            let tied = routing.after[member].iter().filter(|link| link.max_lag < NEVER);
            for link in routing.before[member].iter().chain(tied) {
                let other = link.job as usize;
                if !self.timelines.is_placed(other) && !self.is_in_batch[other] {
                    self.is_in_batch[other] = true;
                    batch.push(link.job);
                }
            }
            done += 1;
        }
        batch.sort_unstable_by_key(|&job| self.shop.ranks[job as usize]);
        batch
    }

    #[inline]
    fn ready(&self, job: usize, not_before: Time) -> Ready {
        let ready = self.timelines.ready(job);
        Ready { start: ready.start.max(not_before), ..ready }
    }

    /// On the machine that is wished for, unless the job finds no room there by its deadline.
    #[inline]
    fn choose(&mut self, job: usize, (machine, not_before): Wish) -> Slot {
        let (shop, ready) = (self.shop, self.ready(job, not_before));
        if machine != ANY_MACHINE {
            let slot = self.timelines.try_on(job, shop.choice(job, machine), ready);
            if slot.span.end <= shop.instance.jobs[job].deadline.min(NEVER - 1) {
                return slot;
            }
        }
        self.timelines.try_best(job, ready, self.machine_price)
    }

    /// Places `job`. If that makes it wait too long for a job that `may_delay`, that job is told to end
    /// later, taken back with all since, and returned.
    #[inline]
    fn put(&mut self, job: usize, slot: Slot, may_delay: impl Fn(usize) -> bool) -> Option<usize> {
        self.timelines.put(job, slot);
        let (shop, timetable) = (self.shop, &mut self.timelines.timetable);
        if !shop.has_max_lags || timetable.is_misfit(job) {
            return None;
        }
        let links = shop.routing.before[job].iter();
        let mut least_ends =
            links.map(|l| (l.job as usize, timetable.spans[job].start - l.max_lag));
        let (delayed, end) = least_ends.find(|&(other, end)| {
            timetable.spans[other].end < end
                && !timetable.is_misfit(other)
                && shop.instance.pinned_machine(other).is_none()
                && may_delay(other)
        })?;
        timetable.least_ends[delayed] = end;
        while self.timelines.is_placed(delayed) {
            self.timelines.take_back();
        }
        Some(delayed)
    }
}
