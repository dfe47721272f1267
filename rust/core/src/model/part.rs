//! Some of an instance's jobs and machines, as the data of an instance of their own.

use rustc_hash::FxHashMap;

use super::{Instance, InstanceData, Link, Need, Pin, SetupData};

impl Instance {
    /// Job `k` of the result is `jobs[k]`, and likewise the machines. Both must be in increasing
    /// order, with the machine of every pinned job. The current goal is the only one; caps and the
    /// earlier plan are left out. The instance must be plain, and no link may lead to another job.
    pub fn data_of(&self, jobs: &[u32], machines: &[usize]) -> InstanceData {
        let mut data =
            self.data_starting_as(jobs, machines, |machine| self.starting_family(machine));
        let Some(routing) = self.routing() else { return data };
        data.routing.counts.clone_from(&routing.counts);
        for (own, &job) in jobs.iter().enumerate() {
            let number = |job: u32| jobs.partition_point(|&other| other < job);
            let links = routing.before[job as usize].iter();
            data.routing.links.extend(links.map(|link| Link::new(number(link.job), own, link.lag)));
            data.routing.needs.extend(routing.needs[job as usize].iter().map(|need| Need {
                job: own,
                resource: need.resource as usize,
                units: need.units.into(),
            }));
        }
        data
    }

    /// The same without links and resources, and with each machine set up for the family `first(machine)` at time 0.
    pub fn data_starting_as(
        &self,
        jobs: &[u32],
        machines: &[usize],
        first: impl Fn(usize) -> u32,
    ) -> InstanceData {
        let jobs = || jobs.iter().map(|&job| job as usize);
        let columns = if self.same_durations() { &machines[..1] } else { machines };
        let duration = |job: usize, machine: usize| match self.pinned_machine(job) {
            Some(only) if self.same_durations() => self.duration(job, only),
            _ => self.duration(job, machine),
        };
        let pin = |(index, job): (usize, usize)| {
            let machine = machines.binary_search(&self.pinned_machine(job)?).ok()?;
            Some(Pin { job: index, machine, start: self.jobs[job].release })
        };
        let mut data = InstanceData {
            goals: vec![self.goal],
            downtime: machines.iter().map(|&machine| self.downtime(machine).clone()).collect(),
            jobs: jobs().map(|job| self.jobs[job]).collect(),
            durations: jobs()
                .flat_map(|job| columns.iter().map(move |&machine| duration(job, machine)))
                .collect(),
            pins: jobs().enumerate().filter_map(pin).collect(),
            ..InstanceData::default()
        };
        self.add_setups(&mut data, machines, first);
        data
    }

    /// Numbers the families of `data`'s jobs anew, and gives it their changeovers on `machines`.
    fn add_setups(
        &self,
        data: &mut InstanceData,
        machines: &[usize],
        first: impl Fn(usize) -> u32,
    ) {
        if !self.features.setups {
            return data.jobs.iter_mut().for_each(|job| job.family = 0);
        }
        let starts_as = |&machine: &usize| Some(first(machine)).filter(|&f| f != self.no_family());
        let mut families: Vec<u32> = data.jobs.iter().map(|job| job.family).collect();
        families.extend(machines.iter().filter_map(starts_as));
        families.sort_unstable();
        families.dedup();
        let number = |family: u32| families.partition_point(|&other| other < family) as u32;
        data.jobs.iter_mut().for_each(|job| job.family = number(job.family));
        let (mut tables, mut numbers) = (Vec::new(), FxHashMap::default());
        let table_of = |&machine: &usize| {
            let next = numbers.len();
            *numbers.entry(self.setup_table(machine)).or_insert_with(|| {
                for &from in &families {
                    tables.extend(families.iter().map(|&to| self.setup(machine, from, to)));
                }
                next
            })
        };
        let table_of = machines.iter().map(table_of).collect();
        let starts_as = machines.iter().map(|machine| starts_as(machine).map(number)).collect();
        data.setups = SetupData { families: families.len(), tables, table_of, starts_as };
    }
}
