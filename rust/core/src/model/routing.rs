//! What ties jobs together across machines: links with lags, and resources that they share.

use super::{Lists, Refusal, Row, Time};

/// The longest lag and the largest count that the core takes.
const LONGEST_LAG: Time = 1 << 53;
const LARGEST_COUNT: i64 = 1 << 31;

/// `after` starts no sooner than `lag` past the end of `before`.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub before: usize,
    pub after: usize,
    pub lag: Time,
}

#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub job: usize,
    pub resource: usize,
    pub units: i64,
}

#[derive(Clone, Debug, Default)]
pub struct RoutingData {
    pub links: Vec<Link>,
    /// The units that there are of each resource.
    pub counts: Vec<i64>,
    pub needs: Vec<Need>,
}

impl RoutingData {
    pub fn is_empty(&self) -> bool {
        self.links.is_empty() && self.needs.is_empty()
    }

    pub(super) fn check(&self, jobs: usize) -> Result<(), Refusal> {
        let sound_link = |link: &Link| {
            link.before < jobs && link.after < jobs && (0..=LONGEST_LAG).contains(&link.lag)
        };
        let sound_need = |need: &Need| {
            let count = self.counts.get(need.resource).copied().unwrap_or(0);
            need.job < jobs && (1..=count.min(LARGEST_COUNT)).contains(&need.units)
        };
        let fault = if self.links.len().max(self.needs.len()) >= 1 << 31 {
            "there are too many links or needs"
        } else if !self.links.iter().all(sound_link) {
            "a link is out of range"
        } else if !self.needs.iter().all(sound_need) {
            "a need is out of range"
        } else {
            return Ok(());
        };
        Err(Refusal::Malformed(fault))
    }

    /// For each resource, whether the jobs on `machines` machines can ever want more than there is.
    fn scarce(&self, machines: usize) -> Vec<bool> {
        let mut wanted = vec![(0_i64, 0_i64); self.counts.len()];
        for need in &self.needs {
            let (total, largest) = &mut wanted[need.resource];
            (*total, *largest) = (*total + need.units, need.units.max(*largest));
        }
        let most = wanted.iter().map(|&(total, largest)| total.min(largest * machines as i64));
        most.zip(&self.counts).map(|(most, &count)| most > count).collect()
    }
}

/// The job at the other end of a link.
#[derive(Clone, Copy, Debug, Default)]
pub struct Linked {
    pub job: u32,
    pub lag: Time,
}

/// Units of one resource. A job of no length holds none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Demand {
    pub resource: u32,
    pub units: u32,
}

/// Only an instance with links or scarce resources has one.
#[derive(Debug)]
pub struct Routing {
    /// For each job, those that must end before it starts.
    pub before: Lists<Linked>,
    pub after: Lists<Linked>,
    /// For each job. Resources that cannot run short are left out.
    pub needs: Lists<Demand>,
    pub counts: Vec<i64>,
    /// Every job, each after all that it waits for.
    pub order: Vec<u32>,
}

impl Routing {
    /// `data` must have passed its check.
    pub(super) fn new(
        data: RoutingData,
        jobs: usize,
        machines: usize,
    ) -> Result<Option<Self>, Refusal> {
        let scarce = data.scarce(machines);
        let RoutingData { links, counts, mut needs } = data;
        needs.sort_unstable_by_key(|need| (need.job, need.resource));
        if needs
            .windows(2)
            .any(|two| (two[0].job, two[0].resource) == (two[1].job, two[1].resource))
        {
            return Err(Refusal::Malformed("a job needs the same resource twice"));
        }
        needs.retain(|need| scarce[need.resource]);
        if links.is_empty() && needs.is_empty() {
            return Ok(None);
        }
        let linked = |job: usize, link: &Link| Linked { job: job as u32, lag: link.lag };
        let before = Lists::grouped(jobs, links.iter().map(|l| (l.after, linked(l.before, l))));
        let after = Lists::grouped(jobs, links.iter().map(|l| (l.before, linked(l.after, l))));
        let demand =
            |need: &Need| Demand { resource: need.resource as u32, units: need.units as u32 };
        let needs = Lists::grouped(jobs, needs.iter().map(|need| (need.job, demand(need))));
        let order = topological_order(&before, &after, jobs)
            .ok_or(Refusal::Malformed("the links form a cycle"))?;
        Ok(Some(Self { before, after, needs, counts, order }))
    }

    pub fn is_linked(&self, job: usize) -> bool {
        !(self.before[job].is_empty() && self.after[job].is_empty())
    }

    /// Whether `rows`, which hold every linked job once, keep all links and counts.
    pub(super) fn allows(&self, rows: impl Iterator<Item = Row>) -> bool {
        let mut spans = vec![(0, 0); self.order.len()];
        let mut changes = Vec::new();
        for Row { job, start, end, .. } in rows {
            spans[job] = (start, end);
            for need in &self.needs[job] {
                let units = i64::from(need.units);
                changes.extend([(need.resource, start, units), (need.resource, end, -units)]);
            }
        }
        let waits = |job: usize| {
            self.before[job]
                .iter()
                .all(|link| spans[link.job as usize].1 + link.lag <= spans[job].0)
        };
        changes.sort_unstable();
        let mut in_use = 0;
        (0..spans.len()).all(waits)
            && changes.iter().all(|&(resource, _, units)| {
                in_use += units;
                in_use <= self.counts[resource as usize]
            })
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
