//! The gain that a planner would see by eye: a late order whose steps fit into idle gaps.

use super::{ANY_MACHINE, Builder};
use crate::model::{Cost, Goal, Plan};
use crate::state::routed::{Shop, Timetable};

/// The valid `plan` with late orders moved into gaps, one at a time with all other jobs staying where
/// they are, until none can end sooner without harm to the `goals`. `None` if none can. It ends early
/// unless `goes_on`, which is told the estimated nanoseconds of work.
pub fn with_late_orders_in_gaps(
    shop: &Shop,
    goals: &[Goal],
    plan: &Plan,
    mut goes_on: impl FnMut(usize) -> bool,
) -> Option<Plan> {
    let is_late = |timetable: &Timetable, job: u32| {
        timetable.spans[job as usize].end > shop.instance.jobs[job as usize].due
    };
    let mut builder = Builder::new(shop);
    let copy = Some(builder.copy_plan(plan)).filter(|copy| copy.spans == plan.spans)?;
    let mut values = goal_values(goals, copy)?;
    builder.timelines.fill_gaps(usize::MAX);
    builder.machine_price = 0.0;
    let (orders, mut is_moved, mut unmoved) = (shop.orders.count(), false, 0);
    for order in (0..orders).cycle().map(|order| &shop.orders[order]) {
        unmoved += 1;
        if unmoved > orders || !goes_on(builder.take_work()) {
            break;
        }
        let timetable = builder.timetable();
        let late = order
            .iter()
            .filter(|&&job| is_late(timetable, job) && !timetable.is_misfit(job as usize));
        let ends: Vec<_> =
            late.map(|&job| (job as usize, timetable.spans[job as usize].end)).collect();
        if ends.is_empty() {
            continue;
        }
        let old = builder.timelines.take_out(order);
        order.iter().for_each(|&job| builder.place(job as usize, &|_| (ANY_MACHINE, 0)));
        let timetable = builder.timetable();
        let changes = ends.iter().map(|&(job, end)| timetable.spans[job].end - end);
        let is_sooner = changes.clone().min() < Some(0) && changes.max() <= Some(0);
        let new = is_sooner.then(|| goal_values(goals, builder.timelines.finish())).flatten();
        if let Some(new) = new.filter(|new| new.iter().zip(&values).all(|(new, old)| new <= old)) {
            (values, is_moved, unmoved) = (new, true, 0);
        } else {
            builder.timelines.take_out(order);
            builder.timelines.put_back(old);
        }
    }
    let timetable = is_moved.then(|| builder.timelines.finish())?;
    (goal_values(goals, timetable)? <= values).then(|| timetable.plan(shop))
}

/// `None` unless it is valid.
fn goal_values(goals: &[Goal], timetable: &Timetable) -> Option<Vec<Cost>> {
    let values = goals.iter().map(|goal| goal.value(&timetable.measures));
    timetable.score.is_valid().then(|| values.collect())
}
