//! Late jobs still have to be made: they go after the work that is on time, where that costs nothing.

use super::follow;
use crate::model::NEVER;
use crate::state::routed::{Shop, Timetable};

/// Jobs that are timed in all while looking for gaps that hold unscheduled ones.
const GAP_TRIALS: usize = 2_000_000;

/// Completes a valid schedule for weighted late jobs, at no higher cost.
pub fn with_late_jobs_last(shop: &Shop, timetable: Timetable) -> Timetable {
    let mut is_pressing = vec![false; shop.job_count()];
    for job in timetable.order.iter().rev().map(|&job| job as usize) {
        let data = &shop.instance.jobs[job];
        let on_time = !timetable.misfits[job] && timetable.ends[job] <= data.due;
        let followers = &shop.routing.after[job];
        is_pressing[job] = data.deadline < NEVER
            || (on_time && (data.due < NEVER || followers.is_empty()))
            || followers.iter().any(|link| is_pressing[link.job as usize]);
    }
    let mut order = timetable.order.clone();
    order.sort_by_key(|&job| !is_pressing[job as usize]);
    let moved = follow(shop, &order, &timetable.machines);
    let is_better = rank(shop, &moved) <= rank(shop, &timetable);
    fill_gaps(shop, if is_better { moved } else { timetable })
}

fn rank(shop: &Shop, timetable: &Timetable) -> impl Ord + use<> {
    let left_out = (0..shop.job_count()).filter(|&job| timetable.is_left_out(shop, job));
    (timetable.score, left_out.count())
}

/// Tries each unscheduled job on each machine, at each place in the list from the last.
fn fill_gaps(shop: &Shop, mut timetable: Timetable) -> Timetable {
    let mut trials = GAP_TRIALS / shop.job_count();
    for job in timetable.order.clone() {
        if trials == 0 || !timetable.is_left_out(shop, job as usize) {
            continue;
        }
        let others: Vec<u32> = timetable.order.iter().copied().filter(|&j| j != job).collect();
        let places = (0..=others.len()).rev().flat_map(|position| {
            shop.choices[job as usize].iter().map(move |choice| (position, choice.machine))
        });
        let mut candidates = places.take(trials).map(|(position, machine)| {
            trials -= 1;
            let (mut order, mut machines) = (others.clone(), timetable.machines.clone());
            order.insert(position, job);
            machines[job as usize] = machine;
            Timetable::new(shop, order, machines)
        });
        if let Some(better) = candidates.find(|new| rank(shop, new) < rank(shop, &timetable)) {
            timetable = better;
        }
    }
    timetable
}
