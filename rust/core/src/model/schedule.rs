//! A schedule is an order of jobs on each machine, every job as early as that order allows.

use super::{Cost, Instance, Job, Measures, NEVER, NO_JOB, Objective, Term, Time};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// One list of jobs for each machine. A job in none of them is unscheduled.
    pub sequences: Vec<Vec<u32>>,
    /// For each job, a time before which it does not start. Empty where the orders say it all.
    pub not_before: Vec<Time>,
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
    pub fn new(sequences: Vec<Vec<u32>>) -> Self {
        Self { sequences, not_before: Vec::new() }
    }

    pub fn empty(machines: usize) -> Self {
        Self::new(vec![Vec::new(); machines])
    }

    /// The timed jobs of one machine. From the first that does not fit, all end at `NEVER`.
    pub fn rows_on<'a>(
        &'a self,
        instance: &'a Instance,
        machine: usize,
    ) -> impl Iterator<Item = Row> + 'a {
        self.sequences[machine].iter().scan(
            (0, instance.starting_family(machine)),
            move |(free, family), &job| {
                if let Some(&start) = self.not_before.get(job as usize) {
                    let setup =
                        instance.setup(machine, *family, instance.jobs[job as usize].family);
                    *free = (*free).max(start - setup);
                }
                let row = instance.place(job as usize, machine, *free, *family);
                (*free, *family) = (row.end, instance.jobs[row.job].family);
                Some(row)
            },
        )
    }

    pub fn rows<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = Row> + 'a {
        (0..self.sequences.len()).flat_map(move |machine| self.rows_on(instance, machine))
    }

    /// The value of the instance's goal, evaluated from scratch; `None` if the plan breaks a
    /// constraint or a cap.
    pub fn cost(&self, instance: &Instance) -> Option<Cost> {
        let objective = instance.objective;
        if objective == Objective::Mixed {
            let measures = self.measures(instance)?;
            let keeps_caps = instance.caps.iter().all(|cap| cap.goal.value(&measures) <= cap.most);
            return keeps_caps.then(|| instance.goal.value(&measures));
        }
        // Some searches offer thousands of plans, and one term is much quicker than all.
        let mut cost = 0;
        let left_out = self.check(instance, |job, row| {
            cost = objective.combine(cost, objective.cost(job, row.end));
        })?;
        Some(cost + left_out)
    }

    /// Every term, evaluated from scratch; `None` if the plan breaks a constraint.
    pub fn measures(&self, instance: &Instance) -> Option<Measures> {
        let (mut measures, mut machine, mut last) = (Measures::default(), 0, NO_JOB);
        let left_out = self.check(instance, |job, row| {
            if std::mem::replace(&mut machine, row.machine) != row.machine {
                last = NO_JOB;
            }
            measures.add(job, row);
            measures[Term::ChangedJobs] +=
                Cost::from(instance.earlier.is_changed(row.job, machine, &mut last));
        })?;
        measures.include(Term::WeightedLate, left_out);
        Some(measures)
    }

    /// Shows `visit` each row. Returns the weight of the jobs that are left out, or `None` if the
    /// plan breaks a constraint.
    #[inline]
    fn check(&self, instance: &Instance, mut visit: impl FnMut(&Job, &Row)) -> Option<Cost> {
        let mut placed = vec![false; instance.job_count()];
        for machine in 0..self.sequences.len() {
            for row in self.rows_on(instance, machine) {
                let job = &instance.jobs[row.job];
                if row.end >= NEVER
                    || row.end > job.deadline
                    || std::mem::replace(&mut placed[row.job], true)
                {
                    return None;
                }
                visit(job, &row);
            }
        }
        let mut left_out: Cost = 0;
        for job in (0..placed.len()).filter(|&job| !placed[job]) {
            if !instance.is_optional(job) {
                return None;
            }
            left_out = left_out.saturating_add(instance.jobs[job].weight);
        }
        instance
            .routing()
            .is_none_or(|routing| routing.allows(self.rows(instance)))
            .then_some(left_out)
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
