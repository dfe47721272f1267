//! Sums over the jobs, on one bottleneck. Each job works for one job that has a weight, itself or a
//! later one of its chain, and all that works for one such job is taken as a single fluid order.

use std::collections::BinaryHeap;

use super::bottlenecks::Bottleneck;
use crate::bounds::common::fluid::{Portion, pour_into};
use crate::bounds::common::safe_ceiling;
use crate::model::{Cost, NEVER, Term, Time, ratio_key};
use crate::state::routed::Shop;

/// For tardiness the orders are cut into so many parts by due date, and each beginning is tried.
const DUE_DATE_PARTS: usize = 4;
/// Looks at calendars that one bottleneck may cost for late jobs.
const MOST_LOOKS: usize = 1_000_000;

/// What a weighted job needs of the bottleneck.
#[derive(Clone, Copy)]
struct Order {
    job: usize,
    weight: Cost,
    work: Time,
    head: Time,
    /// The job costs something for each unit that its last work here ends after this.
    target: Time,
    /// What it costs if it has the plant to itself.
    alone: Cost,
}

/// `alone` is the term's value if each chain has the plant to itself.
pub fn bound<'a>(
    shop: &Shop,
    term: Term,
    alone: Cost,
    bottlenecks: impl Iterator<Item = &'a Bottleneck<'a>>,
) -> Cost {
    let owners = owners(shop, term);
    let extras = bottlenecks.map(|bottleneck| {
        let mut orders = orders(shop, term, bottleneck, &owners);
        orders.sort_by_key(|order| order.target);
        match term {
            Term::WeightedLate => extra_lateness(bottleneck, &orders),
            _ => {
                let parts = if term == Term::WeightedCompletion { 1 } else { DUE_DATE_PARTS };
                let portions = in_smiths_order(&orders);
                let beginnings = (1..=parts).map(|part| &orders[..orders.len() * part / parts]);
                beginnings
                    .map(|own| extra_completion(bottleneck, own, &portions))
                    .fold(0, Cost::max)
            }
        }
    });
    alone + extras.fold(0, Cost::max)
}

/// For each job, the target that it must end by for its owner to cost nothing, and that owner.
fn owners(shop: &Shop, term: Term) -> Vec<Option<(Time, usize)>> {
    let mut owners = vec![None; shop.job_count()];
    for job in shop.routing.order.iter().rev().map(|&job| job as usize) {
        let data = &shop.instance.jobs[job];
        let due = if term == Term::WeightedCompletion { 0 } else { data.due };
        let inherited = shop.routing.after[job].iter().filter_map(|link| {
            let (target, owner) = owners[link.job as usize]?;
            Some((target - shop.shortest(link.job as usize) - link.lag, owner))
        });
        owners[job] =
            if data.weight > 0 && due < NEVER { Some((due, job)) } else { inherited.min() };
    }
    owners
}

fn orders(
    shop: &Shop,
    term: Term,
    bottleneck: &Bottleneck,
    owners: &[Option<(Time, usize)>],
) -> Vec<Order> {
    let order_of = |&(member, work): &(usize, Time)| {
        let (target, job) = owners[member]?;
        let (data, end) = (&shop.instance.jobs[job], shop.earliest_ends[job]);
        let alone = match term {
            Term::WeightedCompletion => end,
            Term::WeightedLate => Cost::from(end > data.due),
            _ => (end - data.due).max(0),
        };
        let (weight, head) = (data.weight, shop.heads[member]);
        Some(Order { job, weight, work, head, target, alone: weight * alone })
    };
    let mut orders: Vec<Order> = bottleneck.members.iter().filter_map(order_of).collect();
    orders.sort_by_key(|order| order.job);
    orders.dedup_by(|part, whole| {
        let is_part = part.job == whole.job;
        if is_part {
            whole.work += part.work;
            (whole.head, whole.target) = (whole.head.min(part.head), whole.target.max(part.target));
        }
        is_part
    });
    orders
}

fn in_smiths_order(orders: &[Order]) -> Vec<Portion> {
    let portion =
        |(order, job): (&Order, u32)| Portion { job, release: order.head, work: order.work };
    let mut portions: Vec<_> = orders.iter().zip(0..).map(portion).collect();
    portions.sort_by_cached_key(|own| ratio_key(own.work, orders[own.job as usize].weight));
    portions
}

/// An order ends no sooner than its mean busy time plus half the least time that its work takes, and
/// pouring in Smith's order makes the weighted sum of mean busy times least.
/// `portions` may hold those of later orders too.
fn extra_completion(bottleneck: &Bottleneck, orders: &[Order], portions: &[Portion]) -> Cost {
    let portions =
        portions.iter().filter(|own| (own.job as usize) < orders.len()).copied().collect();
    let (mut sum, mut steps, rate) = (0.0, orders.len(), bottleneck.rate() as f64);
    pour_into(bottleneck.supply.clone(), portions, |piece| {
        let order = &orders[piece.job];
        sum += order.weight as f64
            * (piece.middle / order.work as f64 + 0.5 / rate)
            * piece.work as f64;
        steps += 1;
    });
    let counted = |order: &Order| {
        i128::from(order.weight) * i128::from(order.target) + i128::from(order.alone)
    };
    (i128::from(safe_ceiling(sum, sum, steps)) - orders.iter().map(counted).sum::<i128>()).max(0)
        as Cost
}

/// Moore and Hodgson's rule with divisible orders, over those that could be on time alone.
fn extra_lateness(bottleneck: &Bottleneck, orders: &[Order]) -> Cost {
    let hopeful: Vec<_> = orders.iter().filter(|order| order.alone == 0).collect();
    let unusable =
        bottleneck.supply_until(hopeful.iter().map(|order| order.head).min().unwrap_or(0));
    let (mut kept, mut load, mut lost) = (BinaryHeap::new(), 0, 0.0);
    for batch in hopeful.chunks(1 + hopeful.len() * bottleneck.supply.len() / MOST_LOOKS) {
        for order in batch {
            kept.push((ratio_key(order.work, order.weight), order.work));
            load += i128::from(order.work);
        }
        let room = bottleneck.supply_until(batch[batch.len() - 1].target) - unusable;
        while load > room {
            let Some((key, work)) = kept.pop() else { break };
            let dropped = (load - room).min(i128::from(work)) as Time;
            lost += dropped as f64 / f64::from_bits(key);
            load -= i128::from(dropped);
            kept.extend((dropped < work).then_some((key, work - dropped)));
        }
    }
    safe_ceiling(lost, lost, 2 * hopeful.len())
}
