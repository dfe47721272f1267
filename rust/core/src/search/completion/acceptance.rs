//! Applies a change to two windows if annealing accepts it.
//!
//! Prefix sums price it in Smith's order. With releases or deadlines that is only a first test: a
//! change that passes is tried on copies, whose jobs are put in an order that keeps those rules.

use super::tuning::SURCHARGE_TRIALS;
use crate::model::{Cost, Instance};
use crate::state::{Bin, Item, Surcharges};

/// The positions that leave a bin, in increasing order, and the items that arrive.
pub type Change<'a> = (&'a [usize], &'a [Item]);

pub struct Acceptance<'a> {
    /// `None` without releases and deadlines.
    trial: Option<(Surcharges<'a>, [Bin; 2])>,
    tested: usize,
    /// Nanoseconds of trials since this was last taken.
    pub work: usize,
}

impl<'a> Acceptance<'a> {
    pub fn new(instance: &'a Instance, any: &Bin) -> Self {
        let copies = || [Bin::new(any.space), Bin::new(any.space)];
        Self { trial: Surcharges::new(instance).map(|own| (own, copies())), tested: 0, work: 0 }
    }

    /// Returns the change in cost: 0 if it would have been above `threshold`.
    #[inline]
    pub fn apply(
        &mut self,
        bins: &mut [Bin],
        pair: [usize; 2],
        changes: [Change; 2],
        threshold: f64,
    ) -> Cost {
        let delta = bins[pair[0]].delta(changes[0].0, changes[0].1)
            + bins[pair[1]].delta(changes[1].0, changes[1].1);
        if self.trial.is_some() {
            return self.apply_after_trial(bins, pair, changes, delta, threshold).unwrap_or(0);
        }
        if delta as f64 > threshold {
            return 0;
        }
        for (bin, (leaving, arriving)) in pair.into_iter().zip(changes) {
            bins[bin].exchange(leaving, arriving);
        }
        delta
    }

    fn apply_after_trial(
        &mut self,
        bins: &mut [Bin],
        pair: [usize; 2],
        changes: [Change; 2],
        smith_delta: Cost,
        threshold: f64,
    ) -> Option<Cost> {
        let (surcharges, copies) = self.trial.as_mut()?;
        let mut delta = smith_delta - bins[pair[0]].surcharge() - bins[pair[1]].surcharge();
        if delta as f64 > threshold {
            return None;
        }
        if smith_delta as f64 > threshold {
            // Only a lower surcharge can pay for it, which mostly takes a job with a rule leaving.
            self.tested += 1;
            let relieves = |side: usize| {
                let bin = &bins[pair[side]];
                let is_bound = |&at: &usize| surcharges.binds(&bin.space, bin.items()[at].job);
                bin.surcharge() > 0 && changes[side].0.iter().any(is_bound)
            };
            if !(relieves(0) || relieves(1) || self.tested.is_multiple_of(SURCHARGE_TRIALS)) {
                return None;
            }
        }
        for ((copy, bin), (leaving, arriving)) in copies.iter_mut().zip(pair).zip(changes) {
            copy.clone_from(&bins[bin]);
            copy.exchange(leaving, arriving);
            surcharges.update(copy);
            self.work += 30 + 4 * copy.items().len();
            delta += copy.surcharge();
            if delta as f64 > threshold {
                return None;
            }
        }
        copies.iter_mut().zip(pair).for_each(|(copy, bin)| std::mem::swap(copy, &mut bins[bin]));
        Some(delta)
    }
}
