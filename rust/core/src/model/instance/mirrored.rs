//! An instance with time reversed, for scheduling backwards.

use std::sync::Arc;

use super::{Instance, Pin, Setups};
use crate::model::{Calendar, Downtime, Goal, Job, NEVER, Periodic, Routing, Term, Time};

/// Windows that a reversed calendar may take, and those that it lays out even if they repeat.
const MOST_WINDOWS: usize = 20_000;
const WINDOWS_AHEAD: usize = 256;

impl Instance {
    /// Time runs back from `horizon`, and links the other way. Its schedules only resemble this one's:
    /// there are no releases, deadlines or services, and changeovers lie on the other side of the
    /// jobs. `None` if a calendar is too large.
    pub fn mirrored(&self, routing: &Routing, horizon: Time) -> Option<Self> {
        let mut mirror = self.clone();
        mirror.downtime = self.downtime.iter().map(|own| own.mirrored(horizon)).collect();
        let whole = |downtime| Calendar::whole(downtime, WINDOWS_AHEAD, MOST_WINDOWS);
        mirror.calendars = mirror.downtime.iter().map(whole).collect::<Option<_>>()?;
        mirror.setups = Arc::new(self.setups.transposed());
        mirror.routing = Some(Arc::new(Routing {
            before: routing.after.clone(),
            after: routing.before.clone(),
            order: routing.order.iter().rev().copied().collect(),
            maintenance: Vec::new(),
            ..routing.clone()
        }));
        for job in &mut mirror.jobs {
            *job = Job { family: job.family, resumable: job.resumable, ..Job::default() };
        }
        for Pin { job, machine, start } in &mut mirror.pins {
            *start = (horizon - self.solo_end(*job, *machine)).max(0);
            mirror.jobs[*job].release = *start;
        }
        mirror.pins.reverse();
        mirror.pins.sort_by_key(|pin| pin.machine);
        mirror.earlier = Arc::default();
        Some(mirror.stage(Goal::of(Term::Makespan), Vec::new()))
    }
}

impl Downtime {
    fn mirrored(&self, horizon: Time) -> Self {
        let stop =
            |&(start, end): &(Time, Time)| ((horizon - end.min(NEVER)).max(0), horizon - start);
        let rule = |rule: &Periodic| Periodic {
            first: (horizon - rule.first - rule.length).rem_euclid(rule.every),
            ..*rule
        };
        let stops = self.stops.iter().map(stop).collect();
        Self { stops, periodic: self.periodic.iter().map(rule).collect() }.normalised()
    }
}

impl Setups {
    fn transposed(&self) -> Self {
        let (families, mut times) = (self.families, self.times.clone());
        for table in times.chunks_mut((families + 1) * families) {
            for (from, to) in (0..families).flat_map(|from| (0..from).map(move |to| (from, to))) {
                table.swap(from * families + to, to * families + from);
            }
        }
        let starts_as = vec![families as u32; self.starts_as.len()];
        Self { families, times, table_of: self.table_of.clone(), starts_as }
    }
}
