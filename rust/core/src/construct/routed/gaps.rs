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
    let mut builder = Builder::new(shop);
    let copy = Some(builder.copy_plan(plan)).filter(|copy| copy.spans == plan.spans)?;
    let mut values = goal_values(goals, copy)?;
    builder.timelines.fill_gaps(usize::MAX);
    builder.timelines.fix_services();
    builder.machine_price = 0.0;
    // One late job of an order may gain even if moving all its steps would harm another.
    let is_late =
        |job: &&u32| plan.spans[**job as usize].end > shop.instance.jobs[**job as usize].due;
    let orders = (0..shop.orders.count()).map(|order| &shop.orders[order]);
    let mut groups: Vec<&[u32]> =
        orders.filter(|order| order.len() > 1 && order.iter().any(|job| is_late(&job))).collect();
    groups.extend(shop.routing.order.iter().filter(is_late).map(std::slice::from_ref));
    let (mut is_moved, mut unmoved) = (false, 0);
    for group in groups.iter().cycle() {
        unmoved += 1;
        if unmoved > groups.len() || !goes_on(builder.take_work()) {
            break;
        }
        if let Some(new) = move_sooner(&mut builder, group, goals, &values) {
            (values, is_moved, unmoved) = (new, true, 0);
        }
    }
    let timetable = is_moved.then(|| builder.timelines.finish())?;
    (goal_values(goals, timetable)? <= values).then(|| timetable.plan(shop))
}

/// Puts `jobs` into their first gaps if a late one then ends sooner, none ends later, and no goal rises
/// above its value in `values`. Returns the new values then.
fn move_sooner(
    builder: &mut Builder,
    jobs: &[u32],
    goals: &[Goal],
    values: &[Cost],
) -> Option<Vec<Cost>> {
    let (shop, spans) = (builder.timelines.shop, &builder.timetable().spans);
    let ends = jobs.iter().map(|&job| (job as usize, spans[job as usize].end));
    let late: Vec<_> = ends.filter(|&(job, end)| end > shop.instance.jobs[job].due).collect();
    let old = builder.timelines.take_out(jobs);
    jobs.iter().for_each(|&job| builder.place(job as usize, &|_| (ANY_MACHINE, 0)));
    let changes = late.iter().map(|&(job, end)| builder.timetable().spans[job].end - end);
    let is_sooner = changes.clone().any(|change| change < 0) && changes.max() <= Some(0);
    let new = is_sooner.then(|| goal_values(goals, builder.timelines.finish())).flatten();
    let new = new.filter(|new| new.iter().zip(values).all(|(new, old)| new <= old));
    if new.is_none() {
        builder.timelines.take_out(jobs);
        builder.timelines.put_back(old);
    }
    new
}

/// `None` unless it is valid.
fn goal_values(goals: &[Goal], timetable: &Timetable) -> Option<Vec<Cost>> {
    let values = goals.iter().map(|goal| goal.value(&timetable.measures));
    timetable.score.is_valid().then(|| values.collect())
}
