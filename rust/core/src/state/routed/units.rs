//! When the units of each resource come free, while jobs are placed one after the other.
//!
//! A job starts once the jobs placed before it leave it enough units *for good*. That is always
//! valid, and loses nothing: placed in the order of their starts, the jobs of any schedule end no
//! later than they did.

use std::collections::VecDeque;

use crate::model::{Demand, NO_JOB, Time};

#[derive(Clone, Copy, Debug)]
pub struct Holder {
    pub end: Time,
    pub job: u32,
    pub units: u32,
}

#[derive(Clone, Debug)]
struct Resource {
    count: i64,
    /// The holders that end last, by end: just enough of them to cover the count.
    holders: VecDeque<Holder>,
    held: i64,
}

#[derive(Clone, Debug)]
pub struct Units(Vec<Resource>);

impl Units {
    pub fn new(counts: &[i64]) -> Self {
        Self(
            counts
                .iter()
                .map(|&count| Resource { count, holders: VecDeque::new(), held: 0 })
                .collect(),
        )
    }

    /// The time from which `units` of `resource` are free, and the job that frees the last of them.
    #[inline]
    pub fn free_from(&self, resource: u32, units: i64) -> (Time, u32) {
        let resource = &self.0[resource as usize];
        let mut short = resource.held + units - resource.count;
        let mut free = (0, NO_JOB);
        for holder in &resource.holders {
            if short <= 0 {
                break;
            }
            short -= i64::from(holder.units);
            free = (holder.end, holder.job);
        }
        free
    }

    /// As `free_from`, for all that a job of `duration` needs.
    #[inline]
    pub fn all_free_from(&self, needs: &[Demand], duration: Time) -> (Time, u32) {
        let needs = needs.iter().filter(|_| duration > 0);
        needs
            .map(|need| self.free_from(need.resource, need.units.into()))
            .max()
            .unwrap_or((0, NO_JOB))
    }

    #[inline]
    pub fn hold(&mut self, needs: &[Demand], job: usize, start: Time, end: Time) {
        for need in needs.iter().filter(|_| start < end) {
            let Resource { count, holders, held } = &mut self.0[need.resource as usize];
            let rank = holders.partition_point(|holder| holder.end <= end);
            holders.insert(rank, Holder { end, job: job as u32, units: need.units });
            *held += i64::from(need.units);
            while *held - i64::from(holders[0].units) >= *count {
                *held -= i64::from(holders[0].units);
                holders.pop_front();
            }
        }
    }

    /// The jobs placed so far that can still delay another on `resource`.
    pub fn holders(&self, resource: usize) -> impl Iterator<Item = Holder> + '_ {
        self.0[resource].holders.iter().copied()
    }
}
