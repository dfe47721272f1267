//! What jobs compete for: single machines, the groups of machines that some jobs are confined to, and
//! resources. Each supplies time at some rate while its calendars are up.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::model::{Calendar, Lists, NEVER, Time};
use crate::simplify::root;
use crate::state::routed::Shop;

/// Groups are compared with each other for at most so many steps, and hold at most so many jobs
/// in all, beyond a few for each job.
const MOST_COMPARISONS: usize = 2_000_000;
const SPARE_MEMBERS: usize = 100_000;

static ALWAYS_UP: LazyLock<Calendar> = LazyLock::new(Calendar::default);

pub struct Bottleneck<'a> {
    /// Calendars, each with the number of machines or units that follow it.
    pub supply: Vec<(&'a Calendar, Time)>,
    /// Jobs with the least that they take of the supply, which is above 0.
    pub members: Vec<(usize, Time)>,
    /// Empty for a resource.
    pub machines: Vec<usize>,
}

impl Bottleneck<'_> {
    /// The most that is supplied in one unit of time.
    pub fn rate(&self) -> Time {
        self.supply.iter().map(|part| part.1).sum()
    }

    pub fn supply_until(&self, time: Time) -> i128 {
        let supplied = |&(calendar, count): &(&Calendar, Time)| {
            i128::from(calendar.uptime_until(time)) * i128::from(count)
        };
        self.supply.iter().map(supplied).sum()
    }
}

pub fn find<'a>(shop: &Shop<'a>) -> Vec<Bottleneck<'a>> {
    let mut all = machine_groups(shop);
    all.extend(resources(shop));
    all.retain(|bottleneck| bottleneck.members.len() > 1);
    all
}

/// Jobs that must run and that take time.
fn competing<'a>(shop: &'a Shop) -> impl Iterator<Item = usize> + Clone + 'a {
    (0..shop.job_count()).filter(|&job| shop.shortest(job) > 0 && !shop.instance.is_optional(job))
}

fn machine_groups<'a>(shop: &Shop<'a>) -> Vec<Bottleneck<'a>> {
    let instance = shop.instance;
    let mut numbers: FxHashMap<Vec<u32>, usize> = FxHashMap::default();
    // Each set of machines, with the jobs that can run on just those.
    let mut sets: Vec<(Vec<u32>, Vec<usize>)> = Vec::new();
    let mut set = Vec::new();
    for job in competing(shop).filter(|&job| !shop.has_more_choices[job]) {
        set.clear();
        set.extend(shop.choices[job].iter().map(|choice| choice.machine));
        set.sort_unstable();
        let number = numbers.get(&set).copied().unwrap_or_else(|| {
            numbers.insert(set.clone(), sets.len());
            sets.push((set.clone(), Vec::new()));
            sets.len() - 1
        });
        sets[number].1.push(job);
    }
    let group = |machines: Vec<usize>, jobs: &mut dyn Iterator<Item = usize>| Bottleneck {
        supply: supply_of(machines.iter().map(|&machine| instance.calendar(machine))),
        members: jobs.map(|job| (job, shop.shortest(job))).collect(),
        machines,
    };
    let mut groups = vec![group((0..instance.machine_count()).collect(), &mut competing(shop))];
    let centre_of = work_centres(instance.machine_count(), sets.iter().map(|set| &set.0[..]));
    let count = centre_of.len();
    let centres = Lists::grouped(count, centre_of.iter().copied().zip(0..count));
    let sets_in =
        Lists::grouped(count, (0..sets.len()).map(|k| (centre_of[sets[k].0[0] as usize], k)));
    for centre in (0..count).filter(|&centre| (2..count).contains(&centres[centre].len())) {
        let mut jobs = sets_in[centre].iter().flat_map(|&k| sets[k].1.iter().copied());
        groups.push(group(centres[centre].to_vec(), &mut jobs));
    }

    let mut by_size: Vec<_> = sets.iter().collect();
    by_size.sort_by_key(|set| set.0.len());
    let (mut comparisons, mut members) = (0, 0);
    for (machines, own) in by_size {
        let centre = centre_of[machines[0] as usize];
        let as_indices = machines.iter().map(|&machine| machine as usize).collect();
        if machines.len() == 1 {
            groups.push(group(as_indices, &mut own.iter().copied()));
        } else if comparisons > MOST_COMPARISONS || members > SPARE_MEMBERS {
            break;
        } else if machines.len() < centres[centre].len() {
            let near = sets_in[centre].iter().map(|&k| &sets[k]);
            let within =
                near.filter(|set| set.0.iter().all(|on| machines.binary_search(on).is_ok()));
            groups.push(group(as_indices, &mut within.flat_map(|set| set.1.iter().copied())));
            comparisons += sets_in[centre].len();
            members += groups[groups.len() - 1].members.len() + machines.len();
        }
    }
    groups
}

/// For each machine, one that stands for all those that it is tied to by overlapping `sets`.
fn work_centres<'a>(machines: usize, sets: impl Iterator<Item = &'a [u32]>) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..machines).collect();
    for pair in sets.flat_map(|set| set.windows(2)) {
        let (one, other) =
            (root(&mut parents, pair[0] as usize), root(&mut parents, pair[1] as usize));
        parents[other] = one;
    }
    (0..machines).map(|machine| root(&mut parents, machine)).collect()
}

fn supply_of<'a>(calendars: impl Iterator<Item = &'a Calendar>) -> Vec<(&'a Calendar, Time)> {
    let (mut supply, mut numbers) = (Vec::new(), FxHashMap::default());
    for calendar in calendars {
        let number = *numbers.entry(std::ptr::from_ref(calendar)).or_insert_with(|| {
            supply.push((calendar, 0));
            supply.len() - 1
        });
        supply[number].1 += 1;
    }
    supply
}

/// Each resource, and for one of several units also the jobs that need over half and so take turns.
fn resources<'a>(shop: &Shop<'a>) -> Vec<Bottleneck<'a>> {
    let (instance, routing) = (shop.instance, shop.routing);
    let needs = competing(shop).flat_map(|job| {
        routing.needs[job]
            .iter()
            .map(move |need| (need.resource as usize, (job, Time::from(need.units))))
    });
    let users = Lists::grouped(routing.counts.len(), needs);
    let mut all = Vec::new();
    for (resource, &count) in routing.counts.iter().enumerate() {
        let users = &users[resource];
        let Some(&(first, _)) = users.first() else { continue };
        let first = instance.calendar(shop.choices[first][0].machine as usize);
        let follows_first = |&(job, _): &(usize, Time)| {
            let mut machines = shop.choices[job].iter().map(|choice| choice.machine as usize);
            !shop.has_more_choices[job]
                && machines.all(|on| std::ptr::eq(instance.calendar(on), first))
        };
        let calendar = if users.iter().all(follows_first) { first } else { &*ALWAYS_UP };
        let mut add = |rate, members| {
            all.push(Bottleneck { supply: vec![(calendar, rate)], members, machines: Vec::new() });
        };
        let most = NEVER / users.len() as Time;
        let work = |&(job, units): &(usize, Time)| {
            (job, shop.shortest(job).saturating_mul(units).min(most))
        };
        add(count, users.iter().map(work).collect());
        if count > 1 {
            let large = users.iter().filter(|user| 2 * user.1 > count);
            add(1, large.map(|&(job, _)| (job, shop.shortest(job))).collect());
        }
    }
    all
}
