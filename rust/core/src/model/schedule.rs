//! A schedule is an order of jobs on each machine, every job as early as that order allows.

use super::{Cost, Instance, NEVER, Time};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// One list of jobs for each machine. A job in none of them is unscheduled.
    pub sequences: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub job: usize,
    pub machine: usize,
    pub setup: Time,
    pub start: Time,
    pub end: Time,
}

impl Plan {
    pub fn empty(machines: usize) -> Self {
        Self { sequences: vec![Vec::new(); machines] }
    }

    /// The timed jobs of one machine. From the first that does not fit, all end at `NEVER`.
    pub fn rows_on<'a>(
        &'a self,
        instance: &'a Instance,
        machine: usize,
    ) -> impl Iterator<Item = Row> + 'a {
        self.sequences[machine].iter().scan(
            (0, instance.no_family()),
            move |(free, family), &job| {
                let row = instance.place(job as usize, machine, *free, *family);
                (*free, *family) = (row.end, instance.jobs[row.job].family);
                Some(row)
            },
        )
    }

    pub fn rows<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = Row> + 'a {
        (0..self.sequences.len()).flat_map(move |machine| self.rows_on(instance, machine))
    }

    /// The objective, evaluated from scratch; `None` if the plan breaks a constraint.
    pub fn cost(&self, instance: &Instance) -> Option<Cost> {
        let objective = instance.objective;
        let mut placed = vec![false; instance.job_count()];
        let mut cost = 0;
        for row in self.rows(instance) {
            let job = &instance.jobs[row.job];
            if row.end >= NEVER
                || row.end > job.deadline
                || std::mem::replace(&mut placed[row.job], true)
            {
                return None;
            }
            cost = objective.combine(cost, objective.cost(job, row.end));
        }
        for job in (0..placed.len()).filter(|&job| !placed[job]) {
            if !instance.is_optional(job) {
                return None;
            }
            cost += instance.jobs[job].weight;
        }
        Some(cost)
    }

    /// For each job, whether the plan holds it.
    pub fn placed(&self, jobs: usize) -> Vec<bool> {
        let mut placed = vec![false; jobs];
        for &job in self.sequences.iter().flatten() {
            placed[job as usize] = true;
        }
        placed
    }
}
