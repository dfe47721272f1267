//! Late jobs still have to be made: they go after the work that is on time, where that costs nothing.

use super::{ANY_MACHINE, Builder};
use crate::model::{NEVER, Plan};
use crate::state::routed::{Shop, Timetable};

/// Jobs that are timed in all while looking for gaps that hold unscheduled ones.
const GAP_TRIALS: usize = 2_000_000;

/// Completes a valid plan for weighted late jobs, usually at no higher cost.
pub fn with_late_jobs_last(shop: &Shop, plan: &Plan) -> Timetable {
    let mut builder = Builder::new(shop);
    let timetable = builder.follow_plan(plan).clone();
    let mut is_pressing = vec![false; shop.job_count()];
    for job in timetable.order.iter().rev().map(|&job| job as usize) {
        let data = &shop.instance.jobs[job];
        let on_time = !timetable.is_misfit(job) && timetable.spans[job].end <= data.due;
        let followers = &shop.routing.after[job];
        is_pressing[job] = data.deadline < NEVER
            || shop.instance.pinned_machine(job).is_some()
            || (on_time && (data.due < NEVER || followers.is_empty()))
            || followers.iter().any(|link| is_pressing[link.job as usize]);
    }
    let (pressing, late): (Vec<u32>, _) =
        timetable.order.iter().partition(|&&job| is_pressing[job as usize]);
    builder.timelines.clear_to_follow(&timetable, false);
    builder.follow_order(&pressing, &timetable, shop.has_max_lags, true);
    for job in late {
        let machine =
            |job: usize| Some(timetable.machines[job]).filter(|_| !timetable.is_misfit(job));
        builder.place(job as usize, &|job| (machine(job).unwrap_or(ANY_MACHINE), 0));
    }
    let moved = builder.timelines.finish().clone();
    let is_better = rank(&moved) <= rank(&timetable);
    fill_gaps(&mut builder, if is_better { moved } else { timetable })
}

fn rank(timetable: &Timetable) -> impl Ord + use<> {
    let left_out = (0..timetable.turns.len()).filter(|&job| timetable.is_misfit(job));
    (timetable.score, left_out.count())
}

/// Tries each unscheduled job on each machine, at each place in the list from the last.
fn fill_gaps(builder: &mut Builder, mut timetable: Timetable) -> Timetable {
    let shop = builder.timelines.shop;
    let mut trials = GAP_TRIALS / shop.job_count();
    for job in timetable.order.clone() {
        if trials == 0 || !timetable.is_misfit(job as usize) || shop.routing.is_linked(job as usize)
        {
            continue;
        }
        let (mut given, to_beat) = (timetable.clone(), rank(&timetable));
        let others: Vec<u32> = timetable.order.iter().copied().filter(|&j| j != job).collect();
        let places = (0..=others.len()).rev().flat_map(|position| {
            shop.choices[job as usize].iter().map(move |choice| (position, choice.machine))
        });
        let is_placed = places.take(trials).any(|(position, machine)| {
            trials -= 1;
            given.order.clone_from(&others);
            given.order.insert(position, job);
            given.machines[job as usize] = machine;
            rank(builder.follow(&given)) < to_beat
        });
        if is_placed {
            timetable.clone_from(builder.timetable());
        }
    }
    timetable
}
