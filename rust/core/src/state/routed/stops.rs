//! Maintenance as a slice sees it. Services with windows are stops that stay where they are, and one
//! for wear comes before each job that would exceed the limit.

use super::{Shop, Timetable};
use crate::model::{Service, ServiceDue, Time};

/// A machine's first rule on wear, which alone is followed.
#[derive(Clone, Copy)]
pub struct Wear {
    pub rule: usize,
    pub length: Time,
    pub limit: Time,
    pub worked: Time,
}

pub struct Stops {
    /// For each machine, by start.
    services: Vec<Vec<Service>>,
    pub wear: Vec<Option<Wear>>,
}

impl Stops {
    pub fn new(shop: &Shop, timetable: &Timetable) -> Self {
        let (machines, rules) = (shop.instance.machine_count(), &shop.routing.maintenance);
        let mut stops = Self { services: vec![Vec::new(); machines], wear: vec![None; machines] };
        for (service, _) in timetable.services.iter().filter(|own| shop.has_window(own.0.rule)) {
            stops.services[rules[service.rule].machine].push(*service);
        }
        stops.services.iter_mut().for_each(|own| own.sort_by_key(|service| service.start));
        for (rule, data) in rules.iter().enumerate().rev() {
            if let ServiceDue::Wear { limit, worked } = data.due {
                stops.wear[data.machine] = Some(Wear { rule, length: data.length, limit, worked });
            }
        }
        stops
    }

    /// Those that end after `time`.
    #[inline]
    pub fn after(&self, machine: usize, time: Time) -> &[Service] {
        let own = &self.services[machine];
        &own[own.partition_point(|stop| stop.end <= time)..]
    }

    /// The wear after `work` on a machine that was `worn`, and the service that has to come first.
    #[inline]
    pub fn worn(&self, machine: usize, worn: Time, work: Time) -> (Time, Option<Wear>) {
        match self.wear[machine] {
            Some(wear) if worn + work > wear.limit => (work, Some(wear)),
            Some(_) => (worn + work, None),
            None => (0, None),
        }
    }
}
