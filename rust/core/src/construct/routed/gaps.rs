//! The gain that a planner would see by eye: a late order whose steps fit into idle gaps.

use super::{ANY_MACHINE, Builder};
use crate::model::{Cost, Goal, Plan, Time};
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
    let mut builder = taken_up(shop, plan)?;
    let mut values = goal_values(goals, builder.timetable())?;
    // One late job of an order may gain even if moving all its steps would harm another.
    let is_late =
        |job: &&u32| plan.spans[**job as usize].end > shop.instance.jobs[**job as usize].due;
    let orders = (0..shop.orders.count()).map(|order| &shop.orders[order]);
    let mut groups: Vec<&[u32]> =
        orders.filter(|order| order.len() > 1 && order.iter().any(|job| is_late(&job))).collect();
    groups.extend(shop.routing.order.iter().filter(is_late).map(std::slice::from_ref));
    let (mut best, mut unmoved) = (None::<Timetable>, 0);
    for group in groups.iter().cycle() {
        unmoved += 1;
        if unmoved > groups.len() || !goes_on(builder.take_work()) {
            break;
        }
        let ends =
            group.iter().map(|&job| (job as usize, builder.timetable().spans[job as usize].end));
        let late: Vec<_> = ends.filter(|&(job, end)| end > shop.instance.jobs[job].due).collect();
        let old = builder.timelines.take_out(group);
        if let Some(new) = place_sooner(&mut builder, group, &late, goals, &values) {
            (values, best, unmoved) = (new, Some(builder.timetable().clone()), 0);
            continue;
        }
        builder.timelines.take_out(group);
        if !builder.timelines.put_back(old) {
            let latest = best.as_ref().map(|best| best.plan(shop));
            let Some(fresh) = taken_up(shop, latest.as_ref().unwrap_or(plan)) else { break };
            builder = fresh;
        }
    }
    best.map(|best| best.plan(shop))
}

/// A builder that holds `plan`, and puts a job where it ends first. `None` if it cannot follow that.
fn taken_up<'a>(shop: &'a Shop, plan: &Plan) -> Option<Builder<'a>> {
    let mut builder = Builder::new(shop);
    let is_same = builder.copy_plan(plan).spans == plan.spans;
    builder.timelines.fill_gaps(usize::MAX);
    builder.timelines.fix_services();
    builder.machine_price = 0.0;
    is_same.then_some(builder)
}

/// Puts `jobs` into their first gaps. Returns the goals' new values if one of the `late` jobs ends
/// sooner than is listed with it, none ends later, and no goal rises above its value in `values`.
fn place_sooner(
    builder: &mut Builder,
    jobs: &[u32],
    late: &[(usize, Time)],
    goals: &[Goal],
    values: &[Cost],
) -> Option<Vec<Cost>> {
    jobs.iter().for_each(|&job| builder.place(job as usize, &|_| (ANY_MACHINE, 0)));
    let changes = late.iter().map(|&(job, end)| builder.timetable().spans[job].end - end);
    let is_sooner = changes.clone().any(|change| change < 0) && changes.max() <= Some(0);
    let new = is_sooner.then(|| goal_values(goals, builder.timelines.finish())).flatten();
    new.filter(|new| new.iter().zip(values).all(|(new, old)| new <= old))
}

/// `None` unless it is valid.
fn goal_values(goals: &[Goal], timetable: &Timetable) -> Option<Vec<Cost>> {
    let values = goals.iter().map(|goal| goal.value(&timetable.measures));
    timetable.score.is_valid().then(|| values.collect())
}
