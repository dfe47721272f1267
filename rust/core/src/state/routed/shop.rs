//! What holds for each job of a routed instance in any schedule: the machines that can take it, its
//! *head* (the earliest start that its chains allow) and its *tail* (the least time that they take
//! after its end).

use super::needs::Needs;
use crate::model::{
    Holder, Instance, Linked, Lists, NEVER, NO_JOB, Pin, Routing, ServiceDue, Term, Time, Use,
};

/// Pairs of job and machine that are kept in all, and the range of their number for one job.
const MOST_CHOICES: usize = 2_000_000;
const CHOICES_PER_JOB: (usize, usize) = (4, 64);

const DUE_TERMS: [Term; 3] = [Term::WeightedTardiness, Term::WeightedLate, Term::MaxTardiness];

#[derive(Clone, Copy, Debug, Default)]
pub struct Choice {
    pub machine: u32,
    pub duration: Time,
}

pub struct Shop<'a> {
    pub instance: &'a Instance,
    pub routing: &'a Routing,
    /// For each job, machines where it fits after its head and by its deadline, the fastest first.
    pub choices: Lists<Choice>,
    /// For each job, whether `choices` leaves out some machines for lack of room.
    pub has_more_choices: Vec<bool>,
    pub heads: Vec<Time>,
    /// No job ends sooner; `NEVER` for one that fits nowhere.
    pub earliest_ends: Vec<Time>,
    pub tails: Vec<Time>,
    /// The mean of the shortest durations, at least 1: the scale of the searches' parameters.
    pub mean_duration: f64,
    /// Each job's place in the routing's order.
    pub ranks: Vec<u32>,
    pub needs: Needs,
    /// For each machine, its maintenance rules, and those of them that count wear.
    pub rules: Lists<usize>,
    pub wear_rules: Lists<usize>,
    pub pins_by_start: Vec<Pin>,
    /// The people that the pinned jobs had in the earlier plan.
    pub pinned_uses: Vec<Use>,
    pub has_max_lags: bool,
    /// Whether the goal or a cap counts lateness.
    pub has_dues: bool,
    /// The sets of jobs that links connect, each in the routing's order; and each job's set.
    pub orders: Lists<u32>,
    pub order_of: Vec<u32>,
}

impl<'a> Shop<'a> {
    /// `None` unless it has a routing.
    pub fn of(instance: &'a Instance) -> Option<Self> {
        instance.routing().map(|routing| Self::new(instance, routing))
    }

    pub fn new(instance: &'a Instance, routing: &'a Routing) -> Self {
        let jobs = instance.job_count();
        let rules = routing.maintenance.iter().map(|rule| rule.machine).zip(0..);
        let counts_wear = |rule: &(usize, usize)| {
            matches!(routing.maintenance[rule.1].due, ServiceDue::Wear { .. })
        };
        let is_pinned = |hire: &Use| matches!(hire.holder, Holder::Job(job) | Holder::Setup(job) if instance.pinned_machine(job as usize).is_some());
        let mut shop = Self {
            instance,
            routing,
            choices: Lists::default(),
            has_more_choices: vec![false; jobs],
            heads: vec![0; jobs],
            earliest_ends: vec![NEVER; jobs],
            tails: vec![0; jobs],
            mean_duration: 1.0,
            ranks: vec![0; jobs],
            needs: Needs::new(instance, routing),
            rules: Lists::grouped(instance.machine_count(), rules.clone()),
            wear_rules: Lists::grouped(instance.machine_count(), rules.filter(counts_wear)),
            pins_by_start: instance.pins.clone(),
            pinned_uses: routing.earlier_uses.iter().copied().filter(is_pinned).collect(),
            has_max_lags: routing.before.items().iter().any(|link| link.max_lag < NEVER),
            has_dues: DUE_TERMS.into_iter().any(|term| instance.counts(term)),
            orders: Lists::default(),
            order_of: vec![NO_JOB; jobs],
        };
        let takes_time = |pin: &Pin| instance.duration(pin.job, pin.machine) > 0;
        shop.pins_by_start.sort_by_key(|pin| (pin.start, takes_time(pin)));
        routing.order.iter().zip(0..).for_each(|(&job, rank)| shop.ranks[job as usize] = rank);
        shop.find_heads_and_choices();
        shop.find_orders();
        for job in routing.order.iter().rev().map(|&job| job as usize) {
            let tails = routing.after[job]
                .iter()
                .map(|link| shop.end_to_end(link) + shop.tails[link.job as usize]);
            shop.tails[job] = tails.max().unwrap_or(0);
        }
        let work: f64 = (0..jobs).map(|job| shop.shortest(job) as f64).sum();
        shop.mean_duration = (work / jobs as f64).max(1.0);
        shop
    }

    /// Runs `task` on a plain shop that every schedule of this one fits, for bounds and proofs.
    pub fn with_relaxation<T>(&self, task: impl FnOnce(&Shop) -> T) -> T {
        let relaxed = (!self.instance.is_plain()).then(|| self.instance.relaxed(self.routing));
        task(relaxed.as_ref().and_then(Shop::of).as_ref().unwrap_or(self))
    }

    fn find_orders(&mut self) {
        let (routing, mut count, mut reached) = (self.routing, 0, Vec::new());
        for first in 0..self.job_count() {
            if self.order_of[first] == NO_JOB {
                reached.push(first);
                while let Some(job) = reached.pop() {
                    if std::mem::replace(&mut self.order_of[job], count) == NO_JOB {
                        let links = routing.before[job].iter().chain(&routing.after[job]);
                        reached.extend(links.map(|link| link.job as usize));
                    }
                }
                count += 1;
            }
        }
        let jobs = routing.order.iter().map(|&job| (self.order_of[job as usize] as usize, job));
        self.orders = Lists::grouped(count as usize, jobs);
    }

    fn find_heads_and_choices(&mut self) {
        let (instance, routing) = (self.instance, self.routing);
        let (jobs, machines) = (instance.job_count(), instance.machine_count());
        let most = (MOST_CHOICES / jobs.max(1)).clamp(CHOICES_PER_JOB.0, CHOICES_PER_JOB.1);
        let (mut all, mut fitting) = (Vec::new(), Vec::new());
        for job in routing.order.iter().map(|&job| job as usize) {
            let (head, least_end) = self.earliest_by_links(job);
            let deadline = instance.jobs[job].deadline.min(NEVER - 1);
            // Each job starts its round elsewhere, so that ties spread over the machines.
            let first = instance.pinned_machine(job).unwrap_or(job.wrapping_mul(7919) % machines);
            let count = if instance.pinned_machine(job).is_some() { 1 } else { machines };
            let mut earliest = NEVER;
            for turn in first..first + count {
                let machine = if turn < machines { turn } else { turn - machines };
                let duration = instance.duration(job, machine);
                if duration >= NEVER || self.wears_out(machine, duration, head) {
                    continue;
                }
                if instance.same_durations() && fitting.len() > most {
                    earliest = least_end.max(head + duration);
                    break;
                }
                let end = self.fit(job, machine, head, 0, duration).1.max(least_end);
                earliest = earliest.min(end);
                if end <= deadline {
                    fitting.push((duration, fitting.len() as u32, machine as u32));
                }
            }
            if fitting.len() > most {
                self.has_more_choices[job] = true;
                fitting.select_nth_unstable(most);
                fitting.truncate(most);
            }
            fitting.sort_unstable();
            let choices =
                fitting.drain(..).map(|(duration, _, machine)| Choice { machine, duration });
            all.extend(choices.map(|choice| (job as u32, choice)));
            (self.heads[job], self.earliest_ends[job]) = (head, earliest);
        }
        self.choices =
            Lists::grouped(jobs, all.iter().map(|&(job, choice)| (job as usize, choice)));
    }

    /// The job's head, and a time before which it does not end.
    fn earliest_by_links(&self, job: usize) -> (Time, Time) {
        let (mut head, mut least_end) = (self.instance.jobs[job].release, 0);
        for link in &self.routing.before[job] {
            let (other, end) = (link.job as usize, self.earliest_ends[link.job as usize]);
            let done = match link.share.is_whole() || end >= NEVER {
                true => end,
                false => self.heads[other] + link.share.of(self.instance.shortest_duration(other)),
            };
            (head, least_end) = (head.max(done + link.lag), least_end.max(end + link.lag));
        }
        (head.min(NEVER), least_end.min(NEVER))
    }

    /// Whether one job of `duration` is more than `machine` may work between two services.
    fn wears_out(&self, machine: usize, duration: Time, head: Time) -> bool {
        head >= self.routing.services_from
            && self.wear_rules[machine].iter().any(|&rule| {
                matches!(self.routing.maintenance[rule].due, ServiceDue::Wear { limit, .. } if duration > limit)
            })
    }

    /// The least time from the end of a job to that of one that comes `after` it.
    #[inline]
    fn end_to_end(&self, after: &Linked) -> Time {
        after.lag + if after.share.is_whole() { self.shortest(after.job as usize) } else { 0 }
    }

    #[inline]
    pub fn choice(&self, job: usize, machine: u32) -> Choice {
        // The job's first choices are more likely to be in the cache than its row of durations.
        let listed =
            self.choices[job].iter().take(CHOICES_PER_JOB.0).find(|own| own.machine == machine);
        let unlisted =
            || Choice { machine, duration: self.instance.duration(job, machine as usize) };
        listed.copied().unwrap_or_else(unlisted)
    }

    /// The changeover before `job` after a job of `family`, with its own setup.
    #[inline]
    pub fn changeover(&self, machine: usize, family: u32, job: usize) -> Time {
        let between = self.instance.setup(machine, family, self.instance.jobs[job].family);
        between + self.routing.own_setups[job]
    }

    /// Whether the maintenance rule has one, and does not count wear.
    pub fn has_window(&self, rule: usize) -> bool {
        matches!(self.routing.maintenance[rule].due, ServiceDue::Window { .. })
    }

    /// The work of `job` that counts towards wear, if it takes `duration`.
    #[inline]
    pub fn wearing(&self, job: usize, duration: Time) -> Time {
        if self.heads[job] < self.routing.services_from { 0 } else { duration }
    }

    /// A service never is.
    #[inline]
    pub fn is_resumable(&self, activity: usize) -> bool {
        self.instance.jobs.get(activity).is_some_and(|job| job.resumable)
    }

    /// Whether a job that follows `job` may wait for it only so long.
    #[inline]
    pub fn holds_up(&self, job: usize) -> bool {
        self.has_max_lags && self.routing.after[job].iter().any(|link| link.max_lag < NEVER)
    }

    /// The latest end at which `job` costs no more than at `end`, apart from the makespan.
    pub fn free_until(&self, job: usize, end: Time) -> Time {
        let (instance, data) = (self.instance, &self.instance.jobs[job]);
        match () {
            _ if data.weight > 0 && instance.counts(Term::WeightedCompletion) => end,
            _ if self.has_dues && (data.weight > 0 || instance.counts(Term::MaxTardiness)) => {
                data.due.max(end)
            }
            _ => NEVER,
        }
    }

    /// Whether it can pay to start `job` later than it could, even if no other job needs the time.
    pub fn may_wait(&self, job: usize) -> bool {
        let (instance, data) = (self.instance, &self.instance.jobs[job]);
        self.holds_up(job)
            || (instance.counts(Term::TotalWait) && !self.routing.after[job].is_empty())
            || (instance.counts(Term::WeightedEarliness) && data.earliness(0) > 0)
    }

    pub fn job_count(&self) -> usize {
        self.heads.len()
    }

    /// The job's least duration; 0 if it fits nowhere.
    #[inline]
    pub fn shortest(&self, job: usize) -> Time {
        self.choices[job].first().map_or(0, |choice| choice.duration)
    }

    /// The first moment at which its release and its links let `job` start, given the jobs' `ends`.
    /// The instance must be plain.
    #[inline]
    pub fn ready(&self, job: usize, ends: &[Time]) -> Time {
        let links = self.routing.before[job].iter();
        links.fold(self.instance.jobs[job].release, |ready, link| {
            ready.max(ends[link.job as usize] + link.lag)
        })
    }

    /// The start and the end of `job` if its changeover begins at `from` or as soon after as it can.
    #[inline]
    pub fn fit(
        &self,
        job: usize,
        machine: usize,
        from: Time,
        setup: Time,
        duration: Time,
    ) -> (Time, Time) {
        let resumable = self.instance.jobs[job].resumable;
        self.instance.calendar(machine).fit(from, setup, duration, resumable)
    }

    /// For each job, the latest end that leaves its chains the time to end by their `limit`s.
    pub fn latest_ends(&self, limit: impl Fn(usize) -> Time) -> Vec<Time> {
        let mut latest = vec![NEVER; self.job_count()];
        for job in self.routing.order.iter().rev().map(|&job| job as usize) {
            let followers = self.routing.after[job].iter();
            latest[job] = followers
                .filter(|link| latest[link.job as usize] < NEVER)
                .map(|link| latest[link.job as usize] - self.end_to_end(link))
                .fold(limit(job).min(NEVER), Time::min);
        }
        latest
    }
}
