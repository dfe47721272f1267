//! Quick proofs that chains or resources leave no schedule.

use super::maxima::least_lateness;
use super::{bottlenecks, with_time_windows};
use crate::bounds::{self, earliest_ends};
use crate::model::{NEVER, Reason, ReasonKind, Time};
use crate::state::routed::Shop;

pub fn find_conflict(shop: &Shop) -> Option<Reason> {
    let instance = shop.instance;
    let mut machines = 0..instance.machine_count();
    let is_limited = instance.features.deadlines
        || machines.any(|on| instance.calendar(on).closing_time() < NEVER);
    let late_chain = late_chain(shop);
    if late_chain.is_none() && !is_limited {
        return None;
    }
    // What fails even without links is explained more simply.
    let unlinked = bounds::find_conflict(instance, &earliest_ends(instance));
    unlinked.or(late_chain).or_else(|| {
        let latest_ends = shop.latest_ends(|job| instance.jobs[job].deadline);
        overused_resource(shop, &latest_ends)
            .or_else(|| bounds::find_conflict(&with_time_windows(shop), &shop.earliest_ends))
            .or_else(|| overloaded_bottleneck(shop, &latest_ends))
    })
}

/// The first job that its chain pushes past its deadline, its pin or its last window.
fn late_chain(shop: &Shop) -> Option<Reason> {
    let (instance, routing) = (shop.instance, shop.routing);
    let mut jobs = routing.order.iter().map(|&job| job as usize);
    let last = jobs.find(|&job| shop.choices[job].is_empty() && !instance.is_optional(job))?;
    let holds_up = |&job: &usize| {
        let mut links = routing.before[job].iter().map(|link| (link.job as usize, link.lag));
        let link = links.find(|&(before, lag)| shop.earliest_ends[before] + lag == shop.heads[job]);
        link.map(|link| link.0)
    };
    let mut chain: Vec<usize> = std::iter::successors(Some(last), holds_up).collect();
    chain.reverse();
    let (data, head, end) = (&instance.jobs[last], shop.heads[last], shop.earliest_ends[last]);
    Some(match instance.pinned_machine(last) {
        Some(machine) => {
            Reason::new(ReasonKind::ChainPin, &chain, &[machine], &[head, data.release])
        }
        None if end >= NEVER => Reason::new(ReasonKind::ChainWindow, &chain, &[], &[head]),
        None => Reason::new(ReasonKind::Chain, &chain, &[], &[end, data.deadline]),
    })
}

/// A job surely runs from its latest start to its earliest end.
fn overused_resource(shop: &Shop, latest_ends: &[Time]) -> Option<Reason> {
    let (instance, routing) = (shop.instance, shop.routing);
    let sure_span = |job: usize| {
        let is_pinned = instance.pinned_machine(job).is_some();
        let start = if is_pinned { shop.heads[job] } else { latest_ends[job] - shop.shortest(job) };
        start..if latest_ends[job] < NEVER && shop.shortest(job) > 0 {
            shop.earliest_ends[job]
        } else {
            0
        }
    };
    let mut changes = Vec::new();
    for job in (0..shop.job_count()).filter(|&job| !sure_span(job).is_empty()) {
        for need in &routing.needs[job] {
            let (span, units) = (sure_span(job), i64::from(need.units));
            changes.extend([(need.resource, span.start, units), (need.resource, span.end, -units)]);
        }
    }
    changes.sort_unstable();
    let mut in_use = 0;
    let &(resource, moment, _) = changes.iter().find(|&&(resource, _, units)| {
        in_use += units;
        in_use > routing.counts[resource as usize]
    })?;
    let units_of = |job: usize| routing.needs[job].iter().find(|need| need.resource == resource);
    let running = (0..shop.job_count()).filter(|&job| sure_span(job).contains(&moment));
    let jobs: Vec<usize> = running.filter(|&job| units_of(job).is_some()).collect();
    let units =
        jobs.iter().filter_map(|&job| units_of(job)).map(|need| i64::from(need.units)).sum();
    Some(Reason::new(ReasonKind::Resource, &jobs, &[], &[moment, resource.into(), units]))
}

fn overloaded_bottleneck(shop: &Shop, latest_ends: &[Time]) -> Option<Reason> {
    let mut bottlenecks = bottlenecks::find(shop).into_iter();
    let overloaded =
        bottlenecks.find(|bottleneck| least_lateness(shop, bottleneck, latest_ends) > 0)?;
    let members = overloaded.members.iter().map(|member| member.0);
    let mut jobs: Vec<usize> = members.filter(|&job| latest_ends[job] < NEVER).collect();
    jobs.sort_unstable();
    Some(Reason::new(ReasonKind::Conflict, &jobs, &overloaded.machines, &[]))
}
