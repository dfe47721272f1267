//! What may come next in a list.
//!
//! Some best schedule has every activity as early as all others allow, unless it may do well to wait.
//! It is then at its earliest start after those before it in the list, with one exception: the
//! changeover of a job that starts later may hold what it needs. It then could not be moved one step
//! sooner even without that job, or begins or starts just when another activity starts or ends.

use super::Tree;
use crate::model::bit_set::members;
use crate::model::{NEVER, ServiceDue, Span, Time, Use};
use crate::state::routed::{Ready, Request};

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub request: Request,
    pub span: Span,
    /// Its range among the tree's crews, and the calendar of its work.
    pub crew: (usize, usize),
    pub calendar: u32,
    /// Its latest start and end.
    limits: (Time, Time),
    /// The same activity's start one step sooner, if that is the same span but for the step.
    is_shifted: bool,
    starts: Starts,
}

#[derive(Clone, Copy, PartialEq)]
enum Starts {
    Earliest,
    AtEvents,
    All,
}

impl Tree<'_, '_> {
    /// False if the search was cut short.
    pub(super) fn list_moves(&mut self, left: u64) -> bool {
        let (shop, first) = (self.shop, self.moves.len());
        for job in members(left) {
            if shop.routing.before[job].iter().any(|link| left >> link.job & 1 == 1) {
                continue;
            }
            let mut ready = Ready { start: shop.instance.jobs[job].release, end: 0 };
            for link in &shop.routing.before[job] {
                let (span, work, calendar) = &self.runs[link.job as usize];
                ready.wait_for(link, span, || (*work, &self.resources.calendars[*calendar]));
            }
            for (machine, duration) in self.choices[job].clone() {
                if self.twins[machine].is_some_and(|twin| !self.machines[twin].is_used) {
                    continue;
                }
                let (free, family) = (self.machines[machine].free, self.machines[machine].family);
                let setup = shop.changeover(machine, family, job);
                let (ready, least_end) = (ready.start, ready.end);
                let request =
                    Request { activity: job, machine, setup, duration, free, ready, least_end };
                let mut last_start = self.latest_start(job, left);
                if self.is_worn(machine, duration) {
                    last_start = last_start.min(shop.routing.services_from - 1);
                }
                if !self.add_crews(
                    request,
                    (last_start, shop.instance.jobs[job].deadline),
                    left,
                    &mut Vec::new(),
                ) {
                    return false;
                }
            }
        }
        if !(0..self.served.len()).all(|rule| self.add_service(rule, left)) {
            return false;
        }
        let ends = self.moves[first..].iter().map(|own| own.span.end.max(own.span.start + 1));
        let too_late = ends.min().filter(|_| self.active_only).unwrap_or(NEVER);
        self.moves[first..].sort_by_key(|own| (own.span.start, own.span.end));
        let in_time = self.moves[first..].partition_point(|own| own.span.start < too_late);
        self.moves.truncate(first + in_time);
        true
    }

    fn is_worn(&self, machine: usize, work: Time) -> bool {
        self.shop.wear_rules[machine].iter().any(|&rule| {
            let due = self.shop.routing.maintenance[rule].due;
            matches!(due, ServiceDue::Wear { limit, .. } if self.served[rule] + work > limit)
        })
    }

    /// Adds the rule's next service, if that may be needed.
    fn add_service(&mut self, rule: usize, left: u64) -> bool {
        let (shop, served) = (self.shop, self.served[rule]);
        let (data, from) = (&shop.routing.maintenance[rule], shop.routing.services_from);
        let (machine, duration) = (data.machine, data.length);
        let durations = members(left).map(|job| shop.instance.duration(job, machine));
        let to_come = durations.filter(|&duration| duration < NEVER).reduce(|a, b| a + b);
        let is_wanted = match data.due {
            ServiceDue::Wear { limit, .. } => {
                served > 0 && to_come.is_some_and(|work| served + work > limit)
            }
            due => {
                served < due.windows_before(self.machines[machine].worked_until)
                    || (!due.is_once() && to_come.is_some())
            }
        };
        if !is_wanted {
            return true;
        }
        let (ready, latest) = data.window(served, from);
        let (activity, free) = (shop.job_count() + rule, self.machines[machine].free);
        let request = Request { activity, machine, setup: 0, duration, free, ready, least_end: 0 };
        self.add_crews(request, (NEVER, latest), left, &mut Vec::new())
    }

    /// Adds a move for each crew that begins with `crew`.
    fn add_crews(
        &mut self,
        mut request: Request,
        limits: (Time, Time),
        left: u64,
        crew: &mut Vec<Use>,
    ) -> bool {
        let (shop, activity) = (self.shop, request.activity);
        if let Some((vacancy, open)) = request.first_vacancy(shop, crew) {
            let (holder, group) = (vacancy.holder(activity), vacancy.need.resource);
            let last = crew
                .last()
                .filter(|hire| (hire.holder, hire.group) == (holder, group))
                .map(|hire| hire.resource);
            let members = shop.needs.members(vacancy).iter();
            return members.filter(|&&member| Some(member as u32) > last).all(|&member| {
                (1..=shop.routing.counts[member].min(open.into()) as u32).all(|units| {
                    crew.push(Use { holder, group, resource: member as u32, units });
                    let is_complete = self.spend(10) && self.add_crews(request, limits, left, crew);
                    crew.pop();
                    is_complete
                })
            });
        }
        let own = if activity < shop.job_count() { 1 << activity } else { 0 };
        let starts = match () {
            _ if self.waiting & own != 0 => Starts::All,
            _ if self.staffed & left & !own != 0 && shop.needs.any[activity] => Starts::AtEvents,
            _ => Starts::Earliest,
        };
        if starts != Starts::Earliest {
            request.ready = request.ready.max(self.now());
        }
        let range = (self.crews.len(), self.crews.len() + crew.len());
        self.crews.extend_from_slice(crew);
        let span = Span::default();
        let first =
            Move { request, span, crew: range, calendar: 0, limits, is_shifted: false, starts };
        let first = self.timed(first);
        self.moves.extend(first);
        true
    }

    fn timed(&mut self, own: Move) -> Option<Move> {
        let span = self.resources.fit(&own.request, &self.crews[own.crew.0..own.crew.1]);
        let is_in_time = span.end < NEVER && span.start <= own.limits.0 && span.end <= own.limits.1;
        is_in_time.then_some(Move { span, calendar: self.resources.calendar, ..own })
    }

    /// The same activity at its next start, if later ones count.
    pub(super) fn later(&mut self, own: Move) -> Option<Move> {
        let request = Request { ready: own.span.start + 1, ..own.request };
        let next =
            self.timed(Some(Move { request, ..own }).filter(|_| own.starts != Starts::Earliest)?)?;
        let Span { begin, start, end } = own.span;
        let is_shifted = next.span == Span { begin: begin + 1, start: start + 1, end: end + 1 };
        Some(Move { is_shifted, ..next })
    }

    pub(super) fn is_worth_trying(&self, own: &Move) -> bool {
        let is_event = |time: Time| {
            self.path.iter().any(|other| time == other.span.start || time == other.span.end)
        };
        // Among equal starts, jobs of no length come first in any order, and the others by rank. With
        // people for changeovers, any may be the one that another has to follow.
        let rank = |own: &Move| {
            let (activity, Span { start, end, .. }) = (own.request.activity, own.span);
            let rank = self.shop.ranks.get(activity).map_or(activity, |&rank| rank as usize);
            (start, if end > start && self.staffed == 0 { rank + 1 } else { 0 })
        };
        self.path.last().is_none_or(|last| rank(last) <= rank(own))
            && (own.starts == Starts::All
                || !own.is_shifted
                || is_event(own.span.begin)
                || is_event(own.span.start))
    }
}
