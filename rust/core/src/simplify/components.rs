//! Machines that share no job, link or resource are separate problems: the connected components of
//! the graph that those form, found by union-find.

use crate::model::{Instance, NEVER, Plan, Reason};

/// Jobs and machines, both in increasing order. In its own instance they are numbered from 0.
#[derive(Default)]
pub struct Component {
    pub jobs: Vec<u32>,
    pub machines: Vec<usize>,
}

/// The components that hold a job. A job that no machine can run goes with the first machine.
/// The instance must be plain: people and services are not looked at.
pub fn components(instance: &Instance) -> Vec<Component> {
    let machines = instance.machine_count();
    let mut parents: Vec<usize> = (0..machines).collect();
    let (mut homes, mut groups) = (Vec::new(), machines);
    for job in 0..instance.job_count() {
        let mut eligible = (0..machines).filter(|&machine| instance.duration(job, machine) < NEVER);
        let home = root(&mut parents, eligible.next().unwrap_or(0));
        for machine in eligible {
            let other = root(&mut parents, machine);
            groups -= usize::from(other != home);
            parents[other] = home;
        }
        if groups == 1 {
            let jobs = (0..instance.job_count() as u32).collect();
            return vec![Component { jobs, machines: (0..machines).collect() }];
        }
        homes.push(home);
    }
    if let Some(routing) = instance.routing() {
        let mut first_users = vec![None; routing.counts.len()];
        for job in 0..instance.job_count() {
            let linked = routing.before[job].iter().map(|link| link.job as usize);
            let needs = routing.needs[job].iter();
            let rivals = needs.map(|need| *first_users[need.resource as usize].get_or_insert(job));
            for other in linked.chain(rivals) {
                let home = root(&mut parents, homes[job]);
                let other = root(&mut parents, homes[other]);
                parents[other] = home;
            }
        }
    }
    let mut components: Vec<Component> = (0..machines).map(|_| Component::default()).collect();
    for machine in 0..machines {
        components[root(&mut parents, machine)].machines.push(machine);
    }
    for (job, home) in homes.into_iter().enumerate() {
        components[root(&mut parents, home)].jobs.push(job as u32);
    }
    components.retain(|component| !component.jobs.is_empty());
    components
}

/// The *find* of union-find, with path halving.
pub(crate) fn root(parents: &mut [usize], mut machine: usize) -> usize {
    while parents[machine] != machine {
        parents[machine] = parents[parents[machine]];
        machine = parents[machine];
    }
    machine
}

impl Component {
    /// This component's share of a plan of the whole.
    pub fn share_of(&self, whole: &Plan) -> Plan {
        let own = |job: &u32| self.jobs.binary_search(job).ok().map(|index| index as u32);
        let sequence = |&machine: &usize| whole.sequences[machine].iter().filter_map(own).collect();
        let spans = self.jobs.iter().filter_map(|&job| whole.spans.get(job as usize).copied());
        Plan { spans: spans.collect(), ..Plan::new(self.machines.iter().map(sequence).collect()) }
    }

    /// Replaces this component's share of `whole`, with the times if that has any.
    pub fn write(&self, plan: &Plan, whole: &mut Plan) {
        if !whole.spans.is_empty() {
            self.jobs
                .iter()
                .zip(&plan.spans)
                .for_each(|(&job, &span)| whole.spans[job as usize] = span);
        }
        for (&machine, sequence) in self.machines.iter().zip(&plan.sequences) {
            whole.sequences[machine] =
                sequence.iter().map(|&job| self.jobs[job as usize]).collect();
        }
    }

    /// A reason for this component, with the numbers of the whole.
    pub fn renumbered(&self, mut reason: Reason) -> Reason {
        reason.jobs.iter_mut().for_each(|job| *job = self.jobs[*job] as usize);
        reason.machines.iter_mut().for_each(|machine| *machine = self.machines[*machine]);
        reason
    }
}
