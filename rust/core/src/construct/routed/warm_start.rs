//! Warm starts: an earlier schedule in its order and on its machines, mended where it no longer fits.

use super::builder::Builder;
use crate::construct::EarlierRow;
use crate::model::NEVER;
use crate::state::routed::{Choice, Shop, Timetable};

/// The schedule of `rows`. If they are valid it is too, and no worse. Jobs without a row join about
/// when they run in `fresh`.
pub fn follow_rows(
    shop: &Shop,
    rows: &[EarlierRow],
    fresh: impl FnOnce() -> Timetable,
) -> Timetable {
    let instance = shop.instance;
    let mut is_covered: Vec<bool> =
        (0..shop.job_count()).map(|job| shop.choices[job].is_empty()).collect();
    for row in rows {
        is_covered[row.job] = instance.duration(row.job, row.machine) < NEVER;
    }
    let Timetable { mut machines, starts, .. } = if is_covered.contains(&false) {
        fresh()
    } else {
        Timetable {
            machines: vec![0; shop.job_count()],
            starts: shop.heads.clone(),
            ..Timetable::default()
        }
    };
    let mut starts: Vec<_> = starts.into_iter().map(|start| (start, usize::MAX)).collect();
    for (rank, row) in rows.iter().enumerate().rev() {
        if instance.pinned_machine(row.job).is_none() {
            starts[row.job].0 = row.start;
        }
        starts[row.job].1 = rank;
        if instance.duration(row.job, row.machine) < NEVER {
            machines[row.job] = row.machine as u32;
        }
    }
    let is_new = |job: usize| starts[job].1 == usize::MAX;
    let order = Timetable::order_by(shop, |job| {
        let takes_time = instance.duration(job, machines[job] as usize) > 0;
        // What the earlier plan could leave out must not displace what it held.
        (is_new(job) && instance.is_optional(job), starts[job].0, takes_time, starts[job].1)
    });
    let as_given = Timetable::new(shop, order, machines);
    if as_given.score.overrun == 0 {
        return as_given;
    }
    let mended = follow(shop, &as_given.order, &as_given.machines);
    if mended.score < as_given.score { mended } else { as_given }
}

/// Places the jobs in `order` on their `machines`, except that they give way to pinned jobs, and go
/// elsewhere rather than miss a deadline or find no window.
pub fn follow(shop: &Shop, order: &[u32], machines: &[u32]) -> Timetable {
    let mut builder = Builder::new(shop);
    for job in order.iter().map(|&job| job as usize) {
        if builder.append_if_pinned(job) {
            continue;
        }
        let (machine, ready) = (machines[job], shop.ready(job, &builder.ends));
        let duration = shop.instance.duration(job, machine as usize);
        let mut slot = builder.try_on(job, Choice { machine, duration }, ready);
        if slot.end > shop.instance.jobs[job].deadline.min(NEVER - 1) {
            slot = builder.try_best(job, ready);
        }
        builder.append(job, slot);
    }
    builder.finish()
}
