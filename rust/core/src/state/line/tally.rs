//! What the jobs of a line add up to, and what that is worth to a search.

use std::ops::{Add, AddAssign, Sub};

use crate::model::{Cost, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The objective. For makespan, durations times ends, which is least when idle time comes last.
    pub cost: Cost,
    /// By how much hard constraints are missed.
    pub overrun: Time,
    /// Durations and changeovers.
    pub busy: Time,
}

impl Add for Tally {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            overrun: self.overrun.wrapping_add(other.overrun),
            busy: self.busy + other.busy,
        }
    }
}

impl Sub for Tally {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            cost: self.cost - other.cost,
            overrun: self.overrun.wrapping_sub(other.overrun),
            busy: self.busy - other.busy,
        }
    }
}

impl AddAssign for Tally {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Turns a tally and a machine's last end into one number to minimise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rates {
    pub cost: f64,
    pub overrun: f64,
    pub busy: f64,
    /// A machine that ends at `t` after `free_until` pays `lateness * (t - free_until)²`.
    pub lateness: f64,
    pub free_until: Time,
}

impl Rates {
    #[inline]
    pub fn value(&self, tally: Tally) -> f64 {
        self.cost * tally.cost as f64
            + self.overrun * tally.overrun as f64
            + self.busy * tally.busy as f64
    }

    #[inline]
    pub(super) fn of_end(&self, end: Time) -> f64 {
        self.lateness * ((end - self.free_until).max(0) as f64).powi(2)
    }
}
