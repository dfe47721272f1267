//! Random instances with people, maintenance and timed links on top of links and resources.

use schedcore_core::control::Random;
use schedcore_core::model::{
    Demand, Downtime, Goal, InstanceData, Maintenance, Need, Periodic, ServiceDue, Share, Time,
};

use super::routed::routed_instance;

/// Each kind of rule occurs in about a third of the instances.
pub fn instance_with_rules(goals: Vec<Goal>, jobs: usize, seed: u64) -> InstanceData {
    let mut data = routed_instance(goals, jobs, seed);
    let mut random = Random::new(seed ^ 0x7e57);
    let [timed, shared, staffed, own, pausing, unlimited, windows, wear] =
        [(); 8].map(|()| random.chance(0.35));
    let (machines, routing) = (data.downtime.len(), &mut data.routing);
    for link in &mut routing.links {
        if timed && random.chance(0.4) {
            link.max_lag = link.lag + random.pick(&[0, 3, 20]);
        }
        if shared && random.chance(0.5) {
            link.share = Share { numerator: random.below(4) as u64, denominator: 3 };
        }
    }
    let first = routing.counts.len();
    routing.counts.extend([1, 1, 2]);
    routing.downtime = vec![Downtime::default(); first + 3];
    for person in &mut routing.downtime[first..first + 2] {
        let (first, length) = (random.below(60) as Time, random.below(15) as Time);
        person.periodic.push(Periodic { first, every: 60, length });
    }
    routing.groups = vec![vec![first, first + 1], vec![first + 1, first + 2]];
    for job in (0..jobs).filter(|_| staffed) {
        for needs in [&mut routing.needs, &mut routing.setup_needs] {
            let resource = first + random.pick(&[0, 3, 3, 4]);
            let units = if resource == first + 4 { 1 + random.below(2) as i64 } else { 1 };
            needs.extend(random.chance(0.4).then_some(Need { job, resource, units }));
        }
    }
    routing.own_setups = (0..jobs).map(|_| if own { random.below(5) as Time } else { 0 }).collect();
    routing.resumable_setups = (0..machines).filter(|_| pausing && random.chance(0.6)).collect();
    routing.unlimited = (1..machines).filter(|_| unlimited).take(1).collect();
    let (earliest, every) = (random.below(30) as Time, random.pick(&[0, 70]));
    let dues = [
        windows.then_some(ServiceDue::Window { earliest, latest: earliest + 50, every }),
        wear.then_some(ServiceDue::Wear { limit: 30, worked: random.below(35) as Time }),
    ];
    for due in dues.into_iter().flatten() {
        let fitter = random.chance(0.5).then_some(Demand { resource: first as u32 + 3, units: 1 });
        let (length, needs) = (1 + random.below(4) as Time, fitter.into_iter().collect());
        routing.maintenance.push(Maintenance { machine: 0, length, due, needs });
    }
    data
}
