//! Where nearly every job needs one unit of the same resource, the units are what machines are in the
//! papers' problems: each is down while pinned jobs hold it. The engines for independent jobs solve that
//! instance, and its order of starts is the list from which the real schedule is built.

use super::portfolio::Candidate;
use super::simplified::Inner;
use crate::construct::routed::{ANY_MACHINE, Builder};
use crate::construct::with_late_jobs_last;
use crate::control::{Engine, Translation, Worker};
use crate::model::{Cost, Downtime, Instance, Job, NEVER, Objective, Plan, Time};
use crate::state::routed::{Shop, Timetable};

/// The least share of the jobs that are not pinned that must need one unit and have no links.
const LEAST_SHARE: f64 = 0.8;
/// Seconds for each job and machine that building the real schedule may take.
const SECONDS_PER_CHOICE: f64 = 1e-7;

pub(super) struct Bottleneck<'a> {
    shop: &'a Shop<'a>,
    /// Its machines are the units, and its jobs are these.
    derived: Instance,
    users: Vec<u32>,
    inner: Inner<'a>,
}

/// Neither plans nor bounds carry over as they are.
struct Unrelated;

impl Translation for Unrelated {
    fn plan(&self, _: &Plan) -> Option<Plan> {
        None
    }

    fn bound(&self, _: Cost) -> Cost {
        0
    }
}

impl<'a> Bottleneck<'a> {
    pub fn new(
        worker: &mut Worker,
        shop: &'a Shop,
        (resource, users): (usize, Vec<u32>),
        list: impl FnOnce(&Worker) -> Vec<Candidate<'a>>,
    ) -> Option<Self> {
        let instance = shop.instance;
        let machine = shop.choices[users[0] as usize][0].machine as usize;
        let mut data = instance.data_of(&users, &[machine]);
        data.durations = users.iter().map(|&job| shop.shortest(job as usize)).collect();
        for (own, &job) in data.jobs.iter_mut().zip(&users) {
            *own = Job { release: shop.heads[job as usize], ..*own };
        }
        data.downtime = unit_downtime(shop, resource, &data.downtime[0]);
        (data.setups.table_of, data.setups.starts_as) = (Vec::new(), Vec::new());
        let derived = Instance::new(data).ok()?;
        let first = Plan::empty(derived.machine_count());
        let inner =
            worker.translated(&derived, &Unrelated, |worker| Inner::new(worker, first, list));
        Some(Self { shop, derived, users, inner })
    }
}

/// The resource with the most work for each unit, and its users; if nearly all jobs are.
pub(super) fn scarcest_resource(shop: &Shop) -> Option<(usize, Vec<u32>)> {
    let (instance, routing) = (shop.instance, shop.routing);
    let jobs = (0..shop.job_count()).filter(|&job| instance.pinned_machine(job).is_none());
    let mut users = vec![Vec::new(); routing.counts.len() + routing.groups.len()];
    for job in jobs.clone().filter(|&job| !routing.is_linked(job) && !shop.choices[job].is_empty())
    {
        let needs = routing.needs[job].iter().filter(|need| need.units == 1);
        needs.for_each(|need| users[need.resource as usize].push(job as u32));
    }
    let least = (LEAST_SHARE * jobs.count() as f64).max(1.0);
    let suits = |(resource, own): &(usize, Vec<u32>)| {
        let is_scarce = |&count: &i64| count <= instance.machine_count() as i64;
        own.len() as f64 >= least && routing.counts.get(*resource).is_some_and(is_scarce)
    };
    let load = |(resource, own): &(usize, Vec<u32>)| {
        own.iter().map(|&job| shop.shortest(job as usize)).sum::<Time>() / routing.counts[*resource]
    };
    let scarcest = users.into_iter().enumerate().filter(suits).max_by_key(load);
    scarcest.filter(|_| instance.objective != Objective::Mixed && !instance.features.setups)
}

/// For each unit, `shared` and the times at which pinned jobs hold it. They take the last units first.
fn unit_downtime(shop: &Shop, resource: usize, shared: &Downtime) -> Vec<Downtime> {
    let (instance, count) = (shop.instance, shop.routing.counts[resource]);
    let mut changes = Vec::new();
    for pin in &instance.pins {
        let (end, needs) =
            (shop.earliest_ends[pin.job].min(NEVER), shop.routing.needs[pin.job].iter());
        for units in needs
            .filter(|need| need.resource as usize == resource)
            .map(|need| i64::from(need.units))
        {
            changes.extend([(pin.start, units), (end, -units)]);
        }
    }
    changes.sort_unstable();
    let (mut units, mut held) = (vec![shared.clone(); count as usize], 0);
    for pair in changes.windows(2) {
        held += pair[0].1;
        let taken = units.iter_mut().rev().take(held.max(0) as usize);
        taken.for_each(|unit| unit.stops.push((pair[0].0, pair[1].0)));
    }
    units
}

impl Engine for Bottleneck<'_> {
    fn run(&mut self, worker: &mut Worker) {
        let (shop, seconds) = (self.shop, worker.remaining());
        let building = SECONDS_PER_CHOICE * shop.choices.items().len() as f64;
        worker.within((seconds - building).max(seconds / 2.0), |worker| {
            self.inner.run(worker, &self.derived, &Unrelated, None);
        });
        let Some(mut plan) = self.inner.best.clone().filter(|_| !worker.is_interrupted()) else {
            return;
        };
        if self.derived.objective == Objective::WeightedLate {
            plan = with_late_jobs_last(&self.derived, plan);
        }
        let mut starts = shop
            .latest_ends(|job| shop.instance.jobs[job].due.min(shop.instance.jobs[job].deadline));
        starts.iter_mut().enumerate().for_each(|(job, time)| *time -= shop.shortest(job));
        plan.rows(&self.derived).for_each(|row| starts[self.users[row.job] as usize] = row.start);
        let (order, mut builder) =
            (Timetable::order_by(shop, |job| starts[job]), Builder::new(shop));
        worker.offer(builder.generate(&order, |_| (ANY_MACHINE, 0)).plan(shop));
        worker.spend(builder.take_work());
    }

    fn is_done(&self) -> bool {
        self.inner.is_done()
    }
}
