//! Σ wC: what releases and deadlines add to the cost of a window in Smith's order.

use super::{Bin, Packing, Space, WindowOrder};
use crate::model::{Cost, Instance, Time};

pub struct Surcharges<'a> {
    instance: &'a Instance,
    order: WindowOrder,
    /// An overrun costs as much as delaying every job by it, and by `least_delay` more.
    total_weight: Cost,
    least_delay: Time,
    /// Keeps the sum over all windows from overflowing.
    most: Cost,
}

impl<'a> Surcharges<'a> {
    /// `None` if the instance has neither releases nor deadlines.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let jobs = instance.job_count();
        let sample = (0..jobs).step_by(1 + jobs / 64).map(|job| instance.shortest_duration(job));
        instance.features.has_time_windows().then(|| Self {
            instance,
            order: WindowOrder::default(),
            total_weight: 1 + instance.jobs.iter().map(|job| job.weight).sum::<Cost>(),
            least_delay: sample.max().unwrap_or(0),
            most: (1 << 61) / (jobs as Cost + 1),
        })
    }

    /// Whether the job's release or deadline limits where in `space` it can run.
    #[inline]
    pub fn binds(&self, space: &Space, job: u32) -> bool {
        let data = &self.instance.jobs[job as usize];
        data.release > space.start || data.deadline < space.end()
    }

    pub fn update(&mut self, bin: &mut Bin) {
        let timing = self.order.arrange(self.instance, &bin.space, bin.jobs());
        let delay = timing.overrun.saturating_add(self.least_delay);
        let penalty = if timing.overrun > 0 { delay.saturating_mul(self.total_weight) } else { 0 };
        let reordering = timing.weighted_ends - (bin.cost() - bin.surcharge());
        bin.set_surcharge(reordering.saturating_add(penalty).clamp(0, self.most));
    }
}

impl Packing {
    /// Brings the cost up to date after bins were filled or changed.
    pub fn with_surcharges(mut self, instance: &Instance) -> Self {
        if let Some(mut surcharges) = Surcharges::new(instance) {
            self.bins.iter_mut().for_each(|bin| surcharges.update(bin));
        }
        self
    }
}
