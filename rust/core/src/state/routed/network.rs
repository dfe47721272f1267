//! A routed instance as a flexible job shop: links, releases, due dates and a frozen past, and no stops,
//! changeovers, deadlines or resources. Where all machines share one calendar, its uptime is the clock.

use super::Shop;
use super::sink_tails::Sink;
use crate::model::{Calendar, Cost, Job, Linked, NEVER, Term, Time};

/// The most jobs that a sum may be over.
const MOST_SINKS: usize = 64;
/// The tail of a job whose end does not count.
pub(super) const NO_TAIL: Time = -NEVER;

/// A job's links on one side, laid out for the usual case of at most one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// The least head or tail.
    pub floor: Time,
    pub lag: Time,
    /// The number of jobs if there is no link.
    pub job: u32,
    pub has_more: bool,
}

impl Side {
    fn new(floor: Time, links: &[Linked], none: usize) -> Self {
        let first =
            links.first().copied().unwrap_or(Linked { job: none as u32, ..Linked::default() });
        Self { floor, lag: first.lag, job: first.job, has_more: links.len() > 1 }
    }
}

pub struct Network<'a> {
    pub shop: &'a Shop<'a>,
    /// True if a shorter graph always means a better schedule of the instance.
    pub is_faithful: bool,
    pub is_makespan: bool,
    /// For each job, whether it is pinned before any other can start; and false for the node "none".
    pub is_frozen: Vec<bool>,
    shared_calendar: Option<&'a Calendar>,
    pub(super) before: Vec<Side>,
    pub(super) after: Vec<Side>,
    /// The jobs whose end counts.
    pub(super) sinks: Vec<u32>,
    /// The same with their costs, if the goal is their sum; otherwise empty.
    pub summed: Vec<Sink>,
}

impl<'a> Network<'a> {
    /// `None` unless the goal is one maximum or a sum over few jobs, without changeovers or caps.
    pub fn new(shop: &'a Shop<'a>) -> Option<Self> {
        let (instance, routing, jobs) = (shop.instance, shop.routing, 0..shop.job_count());
        let terms: Vec<Term> = instance.goal.terms().map(|term| term.0).collect();
        let is_sum = terms.iter().all(|term| Sink::TERMS.contains(term));
        let is_modelled = !instance.features.setups
            && instance.caps.is_empty()
            && !shop.has_max_lags
            && !routing.is_unlimited.contains(&true);
        if !is_modelled || !(is_sum || matches!(terms[..], [term] if term.is_maximum())) {
            return None;
        }
        let (is_makespan, is_frozen) = (terms == [Term::Makespan], frozen(shop));
        let shared_calendar = Some(instance.calendar(0)).filter(|&first| {
            (1..instance.machine_count()).all(|on| std::ptr::eq(instance.calendar(on), first))
        });
        let clock = |time: Time| clock(shared_calendar, time);
        let sink = |job: usize| {
            let (Job { weight, due, .. }, goal) = (instance.jobs[job], instance.goal);
            let [per_time, per_tardiness] = Sink::TERMS.map(|term| goal.factor(term) * weight);
            let (due, per_tardiness) =
                if due < NEVER { (clock(due), per_tardiness) } else { (0, 0) };
            (per_time + per_tardiness > 0).then_some(Sink {
                job: job as u32,
                due,
                per_time,
                per_tardiness,
            })
        };
        let least_tail = |job: usize| match instance.jobs[job].due {
            _ if is_sum => sink(job).map_or(NO_TAIL, |sink| -sink.due),
            _ if is_makespan && routing.after[job].is_empty() => 0,
            due if !is_makespan && due < NEVER => -clock(due),
            _ => NO_TAIL,
        };
        let pauses = |job: usize| instance.jobs[job].resumable && shop.shortest(job) > 0;
        let stops_only_stretch = |calendar: &Calendar| {
            is_makespan
                && calendar.closing_time() == NEVER
                && jobs.clone().all(pauses)
                && routing.after.items().iter().all(|link| link.lag == 0)
        };
        let is_faithful = routing.is_plain
            && routing.needs.items().is_empty()
            && jobs.clone().all(|job| is_frozen[job] || instance.jobs[job].deadline >= NEVER)
            && shared_calendar
                .is_some_and(|shared| shared.always_up() || stops_only_stretch(shared));
        let before = |job: usize| {
            Side::new(clock(instance.jobs[job].release), &routing.before[job], jobs.len())
        };
        let after = |job: usize| Side::new(least_tail(job), &routing.after[job], jobs.len());
        Some(Self {
            shop,
            is_faithful,
            is_makespan,
            is_frozen,
            shared_calendar,
            before: jobs.clone().map(before).collect(),
            after: jobs.clone().map(after).collect(),
            summed: jobs.clone().filter_map(sink).collect(),
            sinks: jobs.filter(|&job| least_tail(job) > NO_TAIL).map(|job| job as u32).collect(),
        })
        .filter(|network| !network.sinks.is_empty() && network.summed.len() <= MOST_SINKS)
    }

    /// The length of a graph below which nothing is gained, if no schedule beats `cost`.
    pub fn least_length(&self, cost: Cost) -> Time {
        let goal = self.shop.instance.goal;
        let value = cost / goal.factor(Term::Makespan).max(goal.factor(Term::MaxTardiness)).max(1);
        match self.is_makespan {
            true => clock(self.shared_calendar, value),
            false if self.is_faithful => value,
            false => 0,
        }
    }
}

fn clock(calendar: Option<&Calendar>, time: Time) -> Time {
    calendar.filter(|_| time > 0).map_or(time, |calendar| calendar.uptime_until(time))
}

fn frozen(shop: &Shop) -> Vec<bool> {
    let is_pinned = |job: usize| shop.instance.pinned_machine(job).is_some();
    let free = (0..shop.job_count()).filter(|&job| !is_pinned(job));
    let first_start = free.map(|job| shop.heads[job]).min().unwrap_or(NEVER);
    let frozen = (0..shop.job_count()).map(|job| is_pinned(job) && shop.heads[job] < first_start);
    frozen.chain([false]).collect()
}
