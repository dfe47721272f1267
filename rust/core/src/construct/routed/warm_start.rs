//! Warm starts: an earlier schedule in its order and on its machines, mended where it no longer fits.

use super::{ANY_MACHINE, Builder, first_schedule};
use crate::construct::EarlierRow;
use crate::model::{Goal, NEVER, NO_JOB, Plan, Span};
use crate::state::routed::{MOST_GAPS, Shop, Timetable};

/// In a larger plant that takes too long, and the search lets the jobs start sooner anyway.
const MOST_JOBS_TO_FOLLOW_TWICE: usize = 30_000;

/// The schedule of `rows`. If they are valid it is too, and no worse. Jobs without a row take gaps, or
/// join about when they would run in a fresh schedule.
pub fn follow_rows(shop: &Shop, rows: &[EarlierRow]) -> Timetable {
    let (mut given, mut builder) = (as_given(shop, rows), Builder::new(shop));
    let is_new = |job: usize| given.turns[job] == NO_JOB;
    let mut best = None;
    let mut keep = |timetable: &Timetable| {
        let best = best.get_or_insert_with(|| timetable.clone());
        if rank(shop, timetable) < rank(shop, best) {
            best.clone_from(timetable);
        }
        best.score
    };
    let by_start = |given: &Timetable, job: usize| {
        let takes_time = shop.instance.duration(job, given.machines[job] as usize) > 0;
        (given.spans[job].start, takes_time, given.turns[job])
    };
    let order = Timetable::order_by(shop, |job| (is_new(job), by_start(&given, job)));
    let (known, new) = order
        .split_at(order.iter().rposition(|&job| !is_new(job as usize)).map_or(0, |last| last + 1));
    let mut follow = |keeps_starts: bool, trusts_order: bool| {
        builder.timelines.clear_to_follow(&given, keeps_starts);
        builder.follow_order(known, &given, keeps_starts, trusts_order);
        builder.timelines.fill_gaps(MOST_GAPS);
        new.iter().for_each(|&job| builder.place(job as usize, &|_| (ANY_MACHINE, 0)));
        keep(builder.timelines.finish())
    };
    // Only in a plain instance is it never worse to start sooner.
    let is_plain = shop.routing.is_plain && shop.instance.goals.iter().all(Goal::is_regular);
    let mut score = follow(!is_plain, true);
    if !is_plain && (score.overrun > 0 || shop.job_count() <= MOST_JOBS_TO_FOLLOW_TWICE) {
        score = follow(false, true);
    }
    if score.overrun > 0 && shop.instance.features.setups {
        score = follow(false, false);
    }
    given.order.clone_from(&order);
    if order.iter().any(|&job| given.turns[job as usize] == NO_JOB) {
        let fresh = first_schedule(shop);
        for job in (0..shop.job_count()).filter(|&job| given.turns[job] == NO_JOB) {
            (given.machines[job], given.spans[job]) = (fresh.machines[job], fresh.spans[job]);
        }
        // What the earlier plan could leave out must not displace what it held.
        let is_last = |job: usize| given.turns[job] == NO_JOB && shop.instance.is_optional(job);
        given.order = Timetable::order_by(shop, |job| (is_last(job), by_start(&given, job)));
        score = keep(builder.follow(&given));
    }
    if score.overrun > 0 {
        keep(builder.generate(&given.order, |job| (given.machines[job], 0)));
    }
    best.expect("one schedule at least was built")
}

/// By validity, and then by each goal.
fn rank(shop: &Shop, Timetable { score, measures, .. }: &Timetable) -> impl Ord + use<> {
    let goals = shop.instance.goals.iter().map(|goal| goal.value(measures));
    (*score, goals.collect::<Vec<_>>())
}

/// A job has a turn if it has a row. Its machine is the row's, if it can still run there.
fn as_given(shop: &Shop, rows: &[EarlierRow]) -> Timetable {
    let (instance, mut given) = (shop.instance, Timetable::empty(shop));
    for (turn, row) in rows.iter().enumerate().rev() {
        let is_pinned = instance.pinned_machine(row.job).is_some();
        let start = if is_pinned { instance.jobs[row.job].release } else { row.start };
        given.spans[row.job] = Span { begin: start, start, end: start };
        if instance.duration(row.job, row.machine) < NEVER {
            (given.machines[row.job], given.turns[row.job]) = (row.machine as u32, turn as u32);
        }
    }
    let (uses, services) =
        (shop.routing.earlier_uses.clone(), shop.routing.earlier_services.clone());
    given.set_crews(shop, &uses);
    given.services = Plan { uses, services, ..Plan::default() }.services_with_crews();
    given
}
