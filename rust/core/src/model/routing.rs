//! What ties jobs together across machines: links, the resources and people that they share, and the
//! services that machines need.

use super::{Downtime, Lists, NEVER, Refusal, Service, Time, Use};

/// The longest lag and the largest count that the core takes.
const LONGEST: Time = 1 << 53;
const LARGEST_COUNT: i64 = 1 << 31;

/// A part of a job's work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    pub numerator: u64,
    pub denominator: u64,
}

impl Share {
    pub const WHOLE: Self = Self { numerator: 1, denominator: 1 };

    #[inline]
    pub fn is_whole(self) -> bool {
        self.numerator == self.denominator
    }

    /// Rounded up.
    pub fn of(self, work: Time) -> Time {
        (work as u128 * u128::from(self.numerator)).div_ceil(self.denominator.into()) as Time
    }
}

impl Default for Share {
    fn default() -> Self {
        Self::WHOLE
    }
}

/// `after` starts no sooner than `lag` past the moment when `share` of `before` is done. It ends no
/// sooner than `lag` past the end of `before`, and starts no later than `max_lag` past that end.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub before: usize,
    pub after: usize,
    pub lag: Time,
    pub max_lag: Time,
    pub share: Share,
}

impl Link {
    pub fn new(before: usize, after: usize, lag: Time) -> Self {
        Self { before, after, lag, max_lag: NEVER, share: Share::WHOLE }
    }
}

/// The groups are numbered after the resources.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub job: usize,
    pub resource: usize,
    pub units: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ServiceDue {
    /// Once within the window. If `every` is above 0, in each repetition that opens before the
    /// machine's last job ends.
    Window { earliest: Time, latest: Time, every: Time },
    /// After at most `limit` of work, of which `worked` is used at time 0.
    Wear { limit: Time, worked: Time },
}

impl ServiceDue {
    /// True for a window that does not repeat.
    pub fn is_once(self) -> bool {
        matches!(self, Self::Window { every: 0, .. })
    }

    /// The number of windows that need a service if the machine's last job ends at `last_end`.
    pub fn windows_before(self, last_end: Time) -> Time {
        match self {
            Self::Window { every: 0, .. } => 1,
            Self::Window { earliest, every, .. } => {
                (last_end - earliest + every - 1).max(0) / every
            }
            Self::Wear { .. } => 0,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Maintenance {
    pub machine: usize,
    pub length: Time,
    pub due: ServiceDue,
    pub needs: Vec<Demand>,
}

impl Maintenance {
    /// The earliest start and the latest end of its service with this number, if none is to start
    /// before `from` whose window still has room then.
    pub fn window(&self, number: Time, from: Time) -> (Time, Time) {
        let ServiceDue::Window { earliest, latest, every } = self.due else {
            return (from, NEVER - 1);
        };
        let (earliest, latest) = (earliest + number * every, latest + number * every);
        let is_open = every > 0 && from + self.length <= latest;
        (if is_open { earliest.max(from) } else { earliest }, latest)
    }
}

/// Each list may be empty.
#[derive(Clone, Debug, Default)]
pub struct RoutingData {
    pub links: Vec<Link>,
    /// The units that there are of each resource.
    pub counts: Vec<i64>,
    pub needs: Vec<Need>,
    /// For each resource.
    pub downtime: Vec<Downtime>,
    /// The resources in each group.
    pub groups: Vec<Vec<usize>>,
    pub setup_needs: Vec<Need>,
    /// For each job.
    pub own_setups: Vec<Time>,
    /// The machines whose changeovers may pause.
    pub resumable_setups: Vec<usize>,
    /// The machines that run any number of jobs at once.
    pub unlimited: Vec<usize>,
    pub maintenance: Vec<Maintenance>,
    /// Services for wear, and those of repeating windows that are still open, start from here on; and only jobs that
    /// start from here on wear a machine.
    pub services_from: Time,
    /// The people and services of the plan to start from. They need not fit any more.
    pub earlier_uses: Vec<Use>,
    pub earlier_services: Vec<Service>,
}

impl RoutingData {
    pub fn is_empty(&self) -> bool {
        self.links.is_empty() && self.needs.is_empty() && self.is_plain()
    }

    /// See `Routing::is_plain`.
    pub(super) fn is_plain(&self) -> bool {
        let is_plain_need = |need: &Need| {
            let always_up = |downtime: &Downtime| *downtime == Downtime::default();
            need.resource < self.counts.len()
                && self.downtime.get(need.resource).is_none_or(always_up)
        };
        self.links.iter().all(|link| link.max_lag >= NEVER && link.share.is_whole())
            && self.needs.iter().all(is_plain_need)
            && self.own_setups.iter().all(|&setup| setup == 0)
            && self.setup_needs.is_empty()
            && self.resumable_setups.is_empty()
            && self.unlimited.is_empty()
            && self.maintenance.is_empty()
    }

    pub(super) fn check(&self, jobs: usize, machines: usize) -> Result<(), Refusal> {
        let sound = |time: Time| (0..=LONGEST).contains(&time);
        let sound_link = |link: &Link| {
            let Share { numerator, denominator } = link.share;
            (link.before < jobs && link.after < jobs && sound(link.lag))
                && (sound(link.max_lag) || link.max_lag == NEVER)
                && (numerator <= denominator && denominator > 0)
        };
        let count = |resource: &usize| self.counts.get(*resource).copied();
        let pooled = |members: &Vec<usize>| {
            members.iter().try_fold(0_i64, |sum, member| Some(sum.saturating_add(count(member)?)))
        };
        let counts: Option<Vec<i64>> =
            self.counts.iter().map(|&n| Some(n)).chain(self.groups.iter().map(pooled)).collect();
        let sound_units = |resource: usize, units: i64| {
            let count = counts.as_ref().and_then(|counts| counts.get(resource));
            count.is_some_and(|&count| (1..=count.min(LARGEST_COUNT)).contains(&units))
        };
        let sound_need = |need: &Need| need.job < jobs && sound_units(need.resource, need.units);
        let sound_maintenance = |rule: &Maintenance| {
            let times = match rule.due {
                ServiceDue::Window { earliest, latest, every } => [earliest, latest, every],
                ServiceDue::Wear { limit, worked } => [limit, worked, 0],
            };
            (rule.machine < machines && !self.unlimited.contains(&rule.machine))
                && (sound(rule.length) && rule.length > 0 && times.into_iter().all(sound))
                && (rule.needs.iter()).all(|n| sound_units(n.resource as usize, n.units.into()))
        };
        let sizes = [self.links.len(), self.needs.len(), self.setup_needs.len()];
        let checks = [
            (sizes.iter().all(|&size| size < 1 << 31), "there are too many links or needs"),
            (self.links.iter().all(sound_link), "a link is out of range"),
            (
                counts.as_ref().is_some_and(|counts| counts.iter().all(|&count| count >= 0))
                    && [0, self.counts.len()].contains(&self.downtime.len()),
                "a resource or a group is out of range",
            ),
            (self.needs.iter().chain(&self.setup_needs).all(sound_need), "a need is out of range"),
            (
                [0, jobs].contains(&self.own_setups.len())
                    && self.own_setups.iter().copied().all(sound),
                "a setup is out of range",
            ),
            (
                self.resumable_setups.iter().chain(&self.unlimited).all(|&on| on < machines),
                "a machine is out of range",
            ),
            (
                self.maintenance.iter().all(sound_maintenance) && sound(self.services_from),
                "a maintenance is out of range",
            ),
            (
                (self.earlier_services.iter())
                    .all(|service| service.rule < self.maintenance.len() && sound(service.start)),
                "an earlier service is out of range",
            ),
        ];
        checks
            .iter()
            .find(|check| !check.0)
            .map_or(Ok(()), |fault| Err(Refusal::Malformed(fault.1)))
    }

    /// Drops the needs of resources that the jobs on `machines` machines can never use up. That is
    /// right only for plain data, where nothing but a running job holds a unit, and units never rest.
    fn drop_ample(&mut self, machines: usize) {
        let mut wanted = vec![(0_i64, 0_i64); self.counts.len()];
        for need in &self.needs {
            let (total, largest) = &mut wanted[need.resource];
            (*total, *largest) = (*total + need.units, need.units.max(*largest));
        }
        self.needs.retain(|need| {
            let (total, largest) = wanted[need.resource];
            total.min(largest * machines as i64) > self.counts[need.resource]
        });
    }
}

/// The job at the other end of a `Link`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Linked {
    pub job: u32,
    pub lag: Time,
    pub max_lag: Time,
    pub share: Share,
}

impl Linked {
    /// The least time from the end of the earlier job, which takes `duration` without a pause, to
    /// the start of the later.
    #[inline]
    pub fn lag_from_end(&self, duration: Time) -> Time {
        if self.share.is_whole() { self.lag } else { self.lag - duration + self.share.of(duration) }
    }
}

/// Units of one resource or group. What takes no time holds none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Demand {
    pub resource: u32,
    pub units: u32,
}

/// Only an instance has one whose jobs wait for more than their machine, or may want to wait.
#[derive(Clone, Debug)]
pub struct Routing {
    /// For each job, those that it waits for.
    pub before: Lists<Linked>,
    pub after: Lists<Linked>,
    /// For each job, by resource, and so its groups last.
    pub needs: Lists<Demand>,
    pub setup_needs: Lists<Demand>,
    pub counts: Vec<i64>,
    pub groups: Vec<Vec<usize>>,
    /// Every job, each after all that it waits for.
    pub order: Vec<u32>,
    /// For each job.
    pub own_setups: Vec<Time>,
    /// For each machine.
    pub pauses_setups: Vec<bool>,
    pub is_unlimited: Vec<bool>,
    pub maintenance: Vec<Maintenance>,
    pub services_from: Time,
    pub earlier_uses: Vec<Use>,
    pub earlier_services: Vec<Service>,
    /// True if there is nothing but lags, and needs of resources that are always up.
    pub is_plain: bool,
}

impl Routing {
    /// `data` must have passed its check.
    pub(super) fn new(
        mut data: RoutingData,
        jobs: usize,
        machines: usize,
    ) -> Result<Self, Refusal> {
        for needs in [&mut data.needs, &mut data.setup_needs] {
            let key = |need: &Need| (need.job, need.resource);
            needs.sort_unstable_by_key(key);
            if needs.windows(2).any(|two| key(&two[0]) == key(&two[1])) {
                return Err(Refusal::Malformed("a job needs the same resource twice"));
            }
        }
        data.maintenance.iter_mut().for_each(|rule| rule.needs.sort_by_key(|need| need.resource));
        let is_plain = data.is_plain();
        if is_plain {
            data.drop_ample(machines);
        }
        let linked = |job: usize, &Link { lag, max_lag, share, .. }: &Link| Linked {
            job: job as u32,
            lag,
            max_lag,
            share,
        };
        let links = data.links.iter();
        let before = Lists::grouped(jobs, links.clone().map(|l| (l.after, linked(l.before, l))));
        let after = Lists::grouped(jobs, links.map(|l| (l.before, linked(l.after, l))));
        let by_job = |needs: &[Need]| {
            let demand = |n: &Need| Demand { resource: n.resource as u32, units: n.units as u32 };
            Lists::grouped(jobs, needs.iter().map(|need| (need.job, demand(need))))
        };
        let flags = |listed: &[usize]| {
            let mut flags = vec![false; machines];
            listed.iter().for_each(|&machine| flags[machine] = true);
            flags
        };
        data.own_setups.resize(jobs, 0);
        Ok(Self {
            order: topological_order(&before, &after, jobs)
                .ok_or(Refusal::Malformed("the links form a cycle"))?,
            before,
            after,
            needs: by_job(&data.needs),
            setup_needs: by_job(&data.setup_needs),
            pauses_setups: flags(&data.resumable_setups),
            is_unlimited: flags(&data.unlimited),
            counts: data.counts,
            groups: data.groups,
            own_setups: data.own_setups,
            maintenance: data.maintenance,
            services_from: data.services_from,
            earlier_uses: data.earlier_uses,
            earlier_services: data.earlier_services,
            is_plain,
        })
    }

    /// True if it constrains nothing.
    pub(super) fn is_void(&self) -> bool {
        self.is_plain && self.before.items().is_empty() && self.needs.items().is_empty()
    }

    /// About how many plain jobs would take as long to place and to check.
    pub fn size(&self) -> usize {
        let needs = self.needs.items().len() + self.setup_needs.items().len();
        self.order.len() * if self.is_plain { 1 } else { 2 } + needs / 8
    }

    pub fn is_linked(&self, job: usize) -> bool {
        !(self.before[job].is_empty() && self.after[job].is_empty())
    }

    /// The members of the group that `need` names, if it names one.
    #[inline]
    pub fn group_of(&self, need: Demand) -> Option<&[usize]> {
        Some(&self.groups[(need.resource as usize).checked_sub(self.counts.len())?])
    }
}

/// Kahn's method, depth first so that a chain stays together. `None` if there is a cycle.
fn topological_order(
    before: &Lists<Linked>,
    after: &Lists<Linked>,
    jobs: usize,
) -> Option<Vec<u32>> {
    let mut waits: Vec<usize> = (0..jobs).map(|job| before[job].len()).collect();
    let mut ready: Vec<u32> = (0..jobs as u32).rev().filter(|&j| waits[j as usize] == 0).collect();
    let mut order = Vec::with_capacity(jobs);
    while let Some(job) = ready.pop() {
        order.push(job);
        for link in &after[job as usize] {
            waits[link.job as usize] -= 1;
            if waits[link.job as usize] == 0 {
                ready.push(link.job);
            }
        }
    }
    (order.len() == jobs).then_some(order)
}
