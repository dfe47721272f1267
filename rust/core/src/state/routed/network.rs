//! A routed instance as a flexible job shop: links, releases and due dates, and no stops, changeovers,
//! deadlines or resources. Where all machines share one calendar, its uptime is the clock.

use super::Shop;
use crate::model::{Linked, NEVER, Term, Time};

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
        let first = links.first().copied().unwrap_or(Linked { job: none as u32, lag: 0 });
        Self { floor, lag: first.lag, job: first.job, has_more: links.len() > 1 }
    }
}

pub struct Network<'a> {
    pub shop: &'a Shop<'a>,
    /// True if a shorter longest path always means a better schedule of the instance.
    pub is_faithful: bool,
    pub is_makespan: bool,
    pub(super) before: Vec<Side>,
    pub(super) after: Vec<Side>,
    /// The jobs whose end counts.
    pub(super) sinks: Vec<u32>,
}

impl<'a> Network<'a> {
    /// `None` unless the goal is one maximum, and the job shop comes near the instance.
    pub fn new(shop: &'a Shop<'a>) -> Option<Self> {
        let (instance, routing, jobs) = (shop.instance, shop.routing, shop.job_count());
        let (term, _) =
            instance.goal.terms().next().filter(|_| instance.goal.terms().count() == 1)?;
        let (calendar, is_makespan) = (instance.calendar(0), term == Term::Makespan);
        let is_shared =
            (1..instance.machine_count()).all(|on| std::ptr::eq(instance.calendar(on), calendar));
        let features = instance.features;
        if !term.is_maximum()
            || !is_shared
            || features.setups
            || features.deadlines
            || !instance.caps.is_empty()
        {
            return None;
        }
        let clock = |time: Time| if time < 0 { time } else { calendar.uptime_until(time) };
        let least_tail = |job: usize| match instance.jobs[job].due {
            _ if is_makespan && routing.after[job].is_empty() => 0,
            due if !is_makespan && due < NEVER => -clock(due),
            _ => NO_TAIL,
        };
        let pauses = |job: usize| instance.jobs[job].resumable && shop.shortest(job) > 0;
        let stops_only_stretch = is_makespan
            && calendar.closing_time() == NEVER
            && (0..jobs).all(pauses)
            && routing.after.items().iter().all(|link| link.lag == 0);
        let release = |job: usize| clock(instance.jobs[job].release);
        Some(Self {
            shop,
            is_faithful: routing.needs.items().is_empty()
                && (calendar.always_up() || stops_only_stretch),
            is_makespan,
            before: (0..jobs)
                .map(|job| Side::new(release(job), &routing.before[job], jobs))
                .collect(),
            after: (0..jobs)
                .map(|job| Side::new(least_tail(job), &routing.after[job], jobs))
                .collect(),
            sinks: (0..jobs as u32).filter(|&job| least_tail(job as usize) > NO_TAIL).collect(),
        })
        .filter(|network| !network.sinks.is_empty())
    }
}
