//! The common uptime of a machine and the resources that work with it. There are too many such
//! teams to list, so each calendar is laid out when it is first asked for.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Calendar, Downtime, Instance};

/// Windows that one joint calendar may take, and those that it lays out even if they repeat.
const MOST_WINDOWS: usize = 20_000;
const WINDOWS_AHEAD: usize = 64;

/// Numbers the instance's own calendars as it does, and the joint ones after them.
#[derive(Clone)]
pub struct JointCalendars<'a> {
    own: &'a [Calendar],
    downtime: &'a [Downtime],
    joint: Vec<Arc<(Calendar, Downtime)>>,
    numbers: FxHashMap<(u32, u32), u32>,
    /// Set once a calendar was too long to lay out, and so closes sooner than it should.
    pub is_cut_short: bool,
}

impl<'a> JointCalendars<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (own, downtime) = instance.distinct_calendars();
        let numbers = FxHashMap::default();
        Self { own, downtime, joint: Vec::new(), numbers, is_cut_short: false }
    }

    /// The number of the calendar that is up when both of these are.
    #[inline]
    pub fn join(&mut self, one: u32, other: u32) -> u32 {
        if one == other || self[other].always_up() {
            return one;
        }
        self.numbers.get(&(one, other)).copied().unwrap_or_else(|| self.lay_out(one, other))
    }

    #[cold]
    fn lay_out(&mut self, one: u32, other: u32) -> u32 {
        let [first, second] = [one, other].map(|number| self.downtime(number));
        let both = Downtime {
            stops: [&first.stops[..], &second.stops].concat(),
            periodic: [&first.periodic[..], &second.periodic].concat(),
        }
        .normalised();
        let same = [one, other].into_iter().find(|&number| *self.downtime(number) == both);
        let number = same.unwrap_or_else(|| {
            let whole = Calendar::whole(&both, WINDOWS_AHEAD, MOST_WINDOWS);
            self.is_cut_short |= whole.is_none();
            let calendar = whole.unwrap_or_else(|| Calendar::beginning(&both, MOST_WINDOWS));
            self.joint.push(Arc::new((calendar, both)));
            (self.own.len() + self.joint.len() - 1) as u32
        });
        self.numbers.insert((one, other), number);
        number
    }

    fn downtime(&self, number: u32) -> &Downtime {
        let number = number as usize;
        self.downtime.get(number).unwrap_or_else(|| &self.joint[number - self.own.len()].1)
    }
}

impl Index<u32> for JointCalendars<'_> {
    type Output = Calendar;

    #[inline]
    fn index(&self, number: u32) -> &Calendar {
        let number = number as usize;
        self.own.get(number).unwrap_or_else(|| &self.joint[number - self.own.len()].0)
    }
}
