//! The constraints that are no clauses. Each says why it moves a bound.

use super::domains::{Cause, Conflict, Domains, Literal, Point, Value, Variable};
use crate::model::{Calendar, Cost, Time};

/// No time or value of the model is beyond this, so that a few add up without overflow.
pub const LARGEST: Value = 1 << 28;

/// While `condition` holds, `to` is at least `delay` above `from`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Arc {
    pub from: Variable,
    pub to: Variable,
    pub delay: Value,
    pub condition: Literal,
}

impl Arc {
    #[inline]
    pub fn propagate(&self, domains: &mut Domains) -> Result<(), Conflict> {
        let (Self { from, to, delay, condition }, least) =
            (*self, domains.least[self.from as usize]);
        let pushed = Literal { variable: to, value: least + delay };
        if domains.holds(pushed) {
            Ok(())
        } else if domains.holds(condition) {
            domains.set(pushed, Cause::Arc { from, delay, condition })
        } else if domains.holds(!pushed) {
            domains.set(!condition, Cause::Pair(Literal { variable: from, value: least }, !pushed))
        } else {
            Ok(())
        }
    }
}

/// While `condition` holds, a job keeps the calendar of a machine.
pub struct Uptime<'a> {
    pub condition: Literal,
    pub start: Point,
    pub end: Point,
    pub duration: Time,
    pub resumable: bool,
    pub calendar: &'a Calendar,
}

impl Uptime<'_> {
    pub fn propagate(&self, domains: &mut Domains) -> Result<(), Conflict> {
        let Self { condition, start, end, duration, resumable, calendar } = *self;
        let value = |time: Time| time.min(LARGEST.into()) as Value;
        let (earliest, latest) = (domains.lowest(start), domains.highest(end));
        let (first, done) = calendar.earliest_run(earliest.into(), duration, resumable);
        let (from, by) = (start.at_least(earliest), end.at_most(latest));
        if done > latest.into() {
            domains.set(!condition, Cause::Pair(from, by))
        } else if domains.holds(condition) {
            let last = calendar.latest_run(latest.into(), duration, resumable, first);
            domains.set(start.at_least(value(first)), Cause::Pair(from, condition))?;
            domains.set(end.at_least(value(done)), Cause::Pair(from, condition))?;
            domains.set(start.at_most(value(last)), Cause::Pair(by, condition))
        } else {
            Ok(())
        }
    }
}

/// A sum of variables with positive factors.
#[derive(Default)]
pub struct Sum(pub Vec<(Point, Cost)>);

impl Sum {
    pub fn lowest(&self, domains: &Domains) -> Cost {
        let terms = self
            .0
            .iter()
            .map(|&(point, factor)| factor.saturating_mul(domains.lowest(point).into()));
        terms.fold(0, Cost::saturating_add)
    }

    pub fn keep_within(&self, domains: &mut Domains, most: Cost) -> Result<(), Conflict> {
        let slack = most - self.lowest(domains);
        let explain = |domains: &mut Domains, except: Option<Variable>| {
            let first = domains.reasons.len();
            for &(point, _) in self.0.iter().filter(|term| Some(term.0.variable) != except) {
                let literal = point.at_least(domains.lowest(point));
                if domains.event_of(literal).is_some() {
                    domains.reasons.push(literal);
                }
            }
            first
        };
        if slack < 0 {
            let first = explain(domains, None);
            return domains.set_by_reasons(!Literal::TRUE, first);
        }
        for &(point, factor) in &self.0 {
            let limit = point
                .at_most(domains.lowest(point) + (slack / factor).min(LARGEST.into()) as Value);
            if !domains.holds(limit) {
                let first = explain(domains, Some(point.variable));
                domains.set_by_reasons(limit, first)?;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct User {
    pub start: Point,
    pub end: Point,
    /// The least.
    pub duration: Value,
    pub units: i64,
}

/// A resource, by the parts that its users surely run in, explained a moment at a time (Schutt, Feydy,
/// Stuckey and Wallace, 2011).
pub struct Cumulative {
    pub users: Vec<User>,
    pub count: i64,
}

/// Room for `Cumulative` to work in.
#[derive(Clone, Default)]
pub struct SureParts {
    /// For each user, its latest start and its earliest end.
    spans: Vec<(Value, Value)>,
    changes: Vec<(Value, i64)>,
    /// From, until, and the units that are surely in use.
    steps: Vec<(Value, Value, i64)>,
}

impl Cumulative {
    pub fn propagate(&self, domains: &mut Domains, parts: &mut SureParts) -> Result<(), Conflict> {
        parts.spans.clear();
        parts.changes.clear();
        for user in &self.users {
            let span = (domains.highest(user.start), domains.lowest(user.end));
            parts.spans.push(span);
            if span.0 < span.1 {
                parts.changes.extend([(span.0, user.units), (span.1, -user.units)]);
            }
        }
        parts.changes.sort_unstable_by_key(|change| change.0);
        parts.steps.clear();
        let (mut in_use, mut highest) = (0, 0);
        for pair in parts.changes.windows(2) {
            in_use += pair[0].1;
            if pair[0].0 < pair[1].0 && in_use > 0 {
                parts.steps.push((pair[0].0, pair[1].0, in_use));
                highest = highest.max(in_use);
            }
        }
        if let Some(&(from, until, _)) = parts.steps.iter().find(|step| step.2 > self.count) {
            let first =
                self.explain(domains, parts, from.midpoint(until - 1), self.count, usize::MAX);
            return domains.set_by_reasons(!Literal::TRUE, first);
        }
        for (index, user) in self.users.iter().enumerate() {
            if user.units + highest > self.count
                && domains.lowest(user.start) < parts.spans[index].0
            {
                self.push(domains, parts, index)?;
            }
        }
        Ok(())
    }

    /// Moves a user's start past the steps that have no room for it, and its end before them.
    fn push(&self, domains: &mut Domains, parts: &SureParts, index: usize) -> Result<(), Conflict> {
        let (User { start, end, duration, units }, own) = (self.users[index], parts.spans[index]);
        let room = self.count - units;
        let is_full =
            |step: &&(Value, Value, i64)| step.2 > room && !(own.0..own.1).contains(&step.0);
        let later =
            &parts.steps[parts.steps.partition_point(|step| step.1 <= domains.lowest(start))..];
        for &(from, until, _) in later.iter().filter(is_full) {
            if from >= domains.lowest(start) + duration {
                break;
            }
            while domains.lowest(start) < until {
                let moment = until.min(domains.lowest(start) + duration) - 1;
                let first = self.explain(domains, parts, moment, room, index);
                domains.reasons.push(start.at_least(moment + 1 - duration));
                domains.set_by_reasons(start.at_least(moment + 1), first)?;
            }
        }
        let earlier =
            &parts.steps[..parts.steps.partition_point(|step| step.0 < domains.highest(end))];
        for &(from, until, _) in earlier.iter().rev().filter(is_full) {
            if until <= domains.highest(end) - duration {
                break;
            }
            while domains.highest(end) > from {
                let moment = from.max(domains.highest(end) - duration);
                let first = self.explain(domains, parts, moment, room, index);
                domains.reasons.push(end.at_most(moment + duration));
                domains.set_by_reasons(end.at_most(moment), first)?;
            }
        }
        Ok(())
    }

    /// Adds the reasons why the users but one take more than `room` at `moment`; returns where they begin.
    fn explain(
        &self,
        domains: &mut Domains,
        parts: &SureParts,
        moment: Value,
        mut room: i64,
        except: usize,
    ) -> usize {
        let first = domains.reasons.len();
        for (index, (user, span)) in self.users.iter().zip(&parts.spans).enumerate() {
            if room >= 0 && index != except && (span.0..span.1).contains(&moment) {
                domains.reasons.extend([user.start.at_most(moment), user.end.at_least(moment + 1)]);
                room -= user.units;
            }
        }
        first
    }
}
