//! The instance as the bound sees it: trees of steps, each step with the stretches of time in which
//! it can start, on pools of machines.
//!
//! A job keeps only its most urgent follower, so an *order* is a tree that ends in one job. The other
//! links still count for the earliest and the latest ends. Changeovers are left out.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::bounds::common::JobCost;
use crate::model::{Calendar, Instance, Linked, Lists, NEVER, Time};

/// Machines that share their prices, or the units of a resource.
pub struct Pool {
    /// A machine for each distinct calendar, with the number that follow it. Empty for a resource.
    pub machines: Vec<(usize, Time)>,
    pub units: Time,
}

/// Starts from `first` to `last` on a pool of machines, each of which ends `span` later.
#[derive(Clone, Copy, Default)]
pub struct Stretch {
    pub pool: usize,
    pub first: Time,
    pub last: Time,
    pub span: Time,
}

pub struct Step {
    pub job: usize,
    pub cost: JobCost,
    pub head: Time,
    pub shortest: Time,
    /// Branching narrows these.
    pub earliest_end: Time,
    pub latest_end: Time,
    /// The pools that it can run on.
    pub places: usize,
    /// The stretches hold every start before this.
    pub listed_until: Time,
    /// The step that follows, and the lag before it.
    pub next: Option<(usize, Time)>,
}

pub struct Forest {
    /// Each comes before the one that follows it.
    pub steps: Vec<Step>,
    pub orders: Vec<Range<usize>>,
    /// For each step, by their first start.
    pub stretches: Lists<Stretch>,
    /// For each step, pools of resources with the units that it holds.
    pub needs: Lists<(usize, f64)>,
    pub pools: Vec<Pool>,
    /// Later time is free.
    pub horizon: Time,
    /// Of the steps' least durations, and at least 1.
    pub mean_duration: f64,
}

impl Forest {
    /// With about `most_stretches` at most. `None` if that is not even a few for each job and pool.
    pub fn new(instance: &Instance, horizon: Time, most_stretches: usize) -> Option<Self> {
        let (jobs, routing) = (instance.job_count(), instance.routing());
        let (mut pools, pool_of) = machine_pools(instance);
        let able = |job: usize| {
            pools.iter().filter(move |pool| instance.duration(job, pool.machines[0].0) < NEVER)
        };
        let pairs: usize = (0..jobs).flat_map(able).map(|pool| pool.machines.len()).sum();
        let most = Some(most_stretches / pairs.max(1)).filter(|&most| most > 1)?;
        let order = routing.map_or_else(|| (0..jobs as u32).collect(), |r| r.order.clone());
        let (mut steps, mut stretches) = (Vec::new(), vec![Vec::new(); jobs]);
        let mut ends = vec![0; jobs];
        for job in order.iter().map(|&job| job as usize) {
            let before = routing.map_or(&[][..], |routing| &routing.before[job]);
            let ready = before.iter().map(|link| ends[link.job as usize] + link.lag);
            let ready = ready.fold(instance.jobs[job].release, Time::max).min(NEVER);
            let pinned = instance.pinned_machine(job).map(|on| (pool_of[on], [(on, 1)]));
            let places: Vec<(usize, &[(usize, Time)])> = match &pinned {
                Some((pool, machine)) => vec![(*pool, machine)],
                None => pools.iter().map(|pool| &pool.machines[..]).enumerate().collect(),
            };
            let step = Step::new(instance, job, &places, ready..horizon, most, &mut stretches[job]);
            ends[job] = step.earliest_end;
            steps.push(step);
        }
        let steps = link_up(instance, steps);
        let first_resource = pools.len();
        let counts = routing.map_or(&[][..], |routing| &routing.counts);
        pools.extend(counts.iter().map(|&units| Pool { machines: Vec::new(), units }));
        let work: f64 = steps.iter().map(|step| step.shortest as f64).sum();
        let mut forest = Self {
            mean_duration: (work / steps.len() as f64).max(1.0),
            steps,
            orders: Vec::new(),
            stretches: Lists::default(),
            needs: Lists::default(),
            pools,
            horizon,
        };
        for (index, step) in forest.steps.iter().enumerate() {
            forest.stretches.push(std::mem::take(&mut stretches[step.job]));
            let needs = routing.map_or(&[][..], |routing| &routing.needs[step.job]).iter();
            forest
                .needs
                .push(needs.map(|n| (first_resource + n.resource as usize, n.units.into())));
            if step.next.is_none() {
                forest.orders.push(forest.orders.last().map_or(0, |order| order.end)..index + 1);
            }
        }
        (!forest.steps.is_empty()).then_some(forest)
    }

    /// The pools that a step holds on `stretch`, each with its units.
    #[inline(always)]
    pub fn held(&self, step: usize, stretch: Stretch) -> impl Iterator<Item = (usize, f64)> {
        std::iter::once((stretch.pool, 1.0)).chain(self.needs[step].iter().copied())
    }
}

impl Step {
    /// Lists at most `most` stretches on each of `places`, for the starts in `times`.
    fn new(
        instance: &Instance,
        job: usize,
        places: &[(usize, &[(usize, Time)])],
        times: Range<Time>,
        most: usize,
        stretches: &mut Vec<Stretch>,
    ) -> Self {
        let resumable = instance.jobs[job].resumable;
        let (mut head, mut earliest_end, mut shortest) = (NEVER, NEVER, NEVER);
        let (mut listed_until, mut able) = (times.end, 0);
        for &(pool, machines) in places {
            let duration = instance.duration(job, machines[0].0);
            if duration >= NEVER {
                continue;
            }
            (shortest, able) = (shortest.min(duration), able + 1);
            let mut from = times.start;
            for count in 1.. {
                let calendars = machines.iter().map(|machine| instance.calendar(machine.0));
                let next = calendars.map(|on| next_stretch(on, pool, from, duration, resumable));
                let next = next.flatten().min_by_key(|stretch| (stretch.first, -stretch.last));
                let Some(next) = next else { break };
                head = head.min(next.first);
                earliest_end = earliest_end.min(next.first + next.span);
                if next.first >= listed_until || count > most {
                    listed_until = listed_until.min(next.first);
                    break;
                }
                stretches.push(next);
                from = next.last + 1;
            }
        }
        stretches.sort_by_key(|stretch| stretch.first);
        Self {
            job,
            cost: JobCost::of(instance, job),
            head,
            earliest_end,
            shortest,
            latest_end: NEVER,
            places: able,
            listed_until,
            next: None,
        }
    }
}

/// The first starts from `from` on that all take the same time on the clock.
fn next_stretch(
    calendar: &Calendar,
    pool: usize,
    from: Time,
    duration: Time,
    resumable: bool,
) -> Option<Stretch> {
    let (first, end, window_end) = calendar.fit_with_window(from, 0, duration, resumable);
    let slack = if end <= window_end {
        window_end - end
    } else {
        (window_end - 1 - first).min(calendar.window_for(end, 0).end - end)
    };
    (end < NEVER).then_some(Stretch { pool, first, last: first + slack, span: end - first })
}

/// Machines are pooled if every job takes them the same time. Where a job may pause, what it holds
/// depends on the calendar, which must then be the same too. Returns each machine's pool as well.
fn machine_pools(instance: &Instance) -> (Vec<Pool>, Vec<usize>) {
    let (mut pools, mut numbers) = (Vec::<Pool>::new(), FxHashMap::default());
    let jobs = if instance.same_durations() { 0 } else { instance.job_count() };
    let pool_of = (0..instance.machine_count()).map(|machine| {
        let free = (0..jobs).filter(|&job| instance.pinned_machine(job).is_none());
        let durations = free.map(|job| (job, instance.duration(job, machine)));
        let durations: Vec<_> = durations.filter(|own| own.1 < NEVER).collect();
        let calendar = std::ptr::from_ref(instance.calendar(machine));
        let key = (durations, instance.features.resumable.then_some(calendar));
        let number = *numbers.entry(key).or_insert_with(|| {
            pools.push(Pool { machines: Vec::new(), units: 0 });
            pools.len() - 1
        });
        let pool = &mut pools[number];
        pool.units += 1;
        let mut known = pool.machines.iter_mut();
        match known.find(|other| std::ptr::eq(instance.calendar(other.0), calendar)) {
            Some((_, count)) => *count += 1,
            None => pool.machines.push((machine, 1)),
        }
        number
    });
    let pool_of = pool_of.collect();
    (pools, pool_of)
}

/// Gives `steps`, which are in the order of the links, their latest ends and followers, and sorts
/// them by order. Those that nothing hurries are left out, as are those that fit nowhere.
fn link_up(instance: &Instance, mut steps: Vec<Step>) -> Vec<Step> {
    // For each job that is kept: its place in `steps`, that of its order's last step, and the start
    // from which it is in a hurry.
    let mut kept: Vec<Option<(usize, usize, Time)>> = vec![None; steps.len()];
    for index in (0..steps.len()).rev() {
        let Step { job, cost, shortest, earliest_end, .. } = steps[index];
        let after = instance.routing().map_or(&[][..], |routing| &routing.after[job]);
        let follower = |link: &Linked| Some((kept[link.job as usize]?, link.lag));
        let followers = after.iter().filter_map(follower);
        let latest = followers
            .clone()
            .map(|((to, ..), lag)| steps[to].latest_end - steps[to].shortest - lag);
        let latest = latest.fold(instance.jobs[job].deadline, Time::min);
        let next = followers.min_by_key(|&((.., wanted), lag)| wanted - lag);
        let due = if cost.has_due() { instance.jobs[job].due } else { NEVER };
        let wanted = if cost.completion > 0.0 { earliest_end } else { due.min(latest) };
        let wanted = next.map_or(wanted, |((.., theirs), lag)| wanted.min(theirs - lag));
        if wanted < NEVER / 2 && earliest_end < NEVER {
            steps[index].latest_end = latest;
            steps[index].next = next.map(|((next, ..), lag)| (next, lag));
            kept[job] = Some((index, next.map_or(index, |next| next.0.1), wanted - shortest));
        }
    }
    let mut sorted: Vec<_> = steps.into_iter().filter_map(|s| Some((kept[s.job]?, s))).collect();
    sorted.sort_by_key(|&((index, last, _), _)| (last, index));
    let mut places = vec![0; kept.len()];
    sorted.iter().enumerate().for_each(|(place, ((index, ..), _))| places[*index] = place);
    let renumbered =
        |(_, step): (_, Step)| Step { next: step.next.map(|(to, lag)| (places[to], lag)), ..step };
    sorted.into_iter().map(renumbered).collect()
}
