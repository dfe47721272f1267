//! Machines that share no job are separate problems: the connected components of the graph of jobs
//! and the machines that can run them, found by union-find.

use crate::model::{Instance, NEVER, Plan, Reason};

/// Jobs and machines, both in increasing order. In its own instance they are numbered from 0.
#[derive(Default)]
pub struct Component {
    pub jobs: Vec<u32>,
    pub machines: Vec<usize>,
}

/// The components that hold a job. A job that no machine can run goes with the first machine.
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

fn root(parents: &mut [usize], mut machine: usize) -> usize {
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
        Plan::new(self.machines.iter().map(sequence).collect())
    }

    /// Replaces this component's share of `whole`.
    pub fn write(&self, plan: &Plan, whole: &mut Plan) {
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
