//! A plain instance that every schedule of a richer one fits, for bounds and proofs.

use std::sync::Arc;

use super::{Instance, Setups};
use crate::model::{Goal, Link, NEVER, Need, Routing, RoutingData, Time};

impl Instance {
    /// A plain instance with a routing, and the same jobs, machines and resources, whose goal is
    /// never above this one's. The groups follow the resources, each as a pool of its members' units.
    /// There are no caps, and the goal may have no term.
    pub fn relaxed(&self, routing: &Routing) -> Self {
        let (jobs, machines) = (self.job_count(), self.machine_count());
        let mut relaxed = self.clone();
        let plain = Routing::new(self.plain_routing(routing), jobs, machines);
        relaxed.routing = Some(Arc::new(plain.expect("fewer links form no cycle")));
        relaxed.resource_calendars.clear();
        if routing.is_unlimited.contains(&true) {
            // Jobs of no length never clash.
            let is_free = |cell: usize| self.columns == 1 || routing.is_unlimited[cell % machines];
            let cells = self.durations.iter().enumerate();
            let durations = cells.map(|(cell, &p)| if p < NEVER && is_free(cell) { 0 } else { p });
            relaxed.durations = Arc::new(durations.collect());
            relaxed.shortest = super::row_minima(&relaxed.durations, self.columns);
        }
        let is_waived = |on: usize| routing.is_unlimited[on] || routing.pauses_setups[on];
        if (0..machines).any(is_waived) {
            relaxed.setups = Arc::new(self.setups.without(is_waived));
        }
        relaxed.features.setups = relaxed.setups.times.iter().any(|&setup| setup > 0);
        for pin in &self.pins {
            let end = relaxed.solo_end(pin.job, pin.machine);
            relaxed.jobs[pin.job].deadline = end.min(self.jobs[pin.job].deadline);
        }
        relaxed.pins.sort_by_key(|pin| (pin.machine, pin.start, relaxed.jobs[pin.job].deadline));
        let regular = self.goal.terms().filter(|term| term.0.is_regular());
        relaxed
            .stage(regular.fold(Goal::default(), |goal, (t, factor)| goal.plus(t, factor)), vec![])
    }

    fn plain_routing(&self, routing: &Routing) -> RoutingData {
        let mut data = RoutingData { counts: routing.counts.clone(), ..RoutingData::default() };
        let pooled = |members: &Vec<usize>| {
            members.iter().map(|&member| routing.counts[member]).fold(0, Time::saturating_add)
        };
        data.counts.extend(routing.groups.iter().map(pooled));
        for job in 0..self.job_count() {
            let links = routing.before[job].iter().filter(|link| link.share.is_whole());
            data.links.extend(links.map(|link| Link::new(link.job as usize, job, link.lag)));
            data.needs.extend(routing.needs[job].iter().map(|need| Need {
                job,
                resource: need.resource as usize,
                units: need.units.into(),
            }));
        }
        data
    }
}

impl Setups {
    /// The same, but with no changeover on the machines that are `waived`.
    fn without(&self, is_waived: impl Fn(usize) -> bool) -> Self {
        let cells = self.table(0).len();
        let zeros = self.times.len() / cells;
        let tables = self.table_of.iter().enumerate();
        Self {
            families: self.families,
            times: self.times.iter().copied().chain(std::iter::repeat_n(0, cells)).collect(),
            table_of: tables.map(|(on, &own)| if is_waived(on) { zeros } else { own }).collect(),
            starts_as: self.starts_as.clone(),
        }
    }
}
