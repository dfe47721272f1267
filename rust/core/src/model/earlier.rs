//! The earlier plan that `changed_jobs` compares with.

/// Stands for the job before a machine's first.
pub const NO_JOB: u32 = u32::MAX;

/// The machine of a job that the earlier plan does not hold, and of one whose machine is gone.
const NEW: u32 = u32::MAX;
const GONE: u32 = u32::MAX - 1;

#[derive(Debug, Default)]
pub struct EarlierPlan {
    /// For each job, its machine and the job before it. Empty if there is no earlier plan.
    places: Vec<(u32, u32)>,
}

impl EarlierPlan {
    /// `rows` are jobs with their machines, in running order on each; `None` is a machine that is gone.
    pub(super) fn new(rows: &[(usize, Option<usize>)], jobs: usize, machines: usize) -> Self {
        let mut places = vec![(NEW, NO_JOB); if rows.is_empty() { 0 } else { jobs }];
        let mut last = vec![NO_JOB; machines];
        for &(job, machine) in rows {
            if places[job].0 == NEW {
                places[job] = machine.map_or((GONE, NO_JOB), |machine| {
                    (machine as u32, std::mem::replace(&mut last[machine], job as u32))
                });
            }
        }
        Self { places }
    }

    #[inline]
    pub fn holds(&self, job: usize) -> bool {
        self.places.get(job).is_some_and(|place| place.0 != NEW)
    }

    /// The job's earlier machine, if that is still there, and the job that ran before it.
    pub fn place(&self, job: usize) -> Option<(usize, u32)> {
        let &(machine, before) = self.places.get(job).filter(|place| place.0 < GONE)?;
        Some((machine as usize, before))
    }

    /// Whether `job` counts as changed if it runs next on `machine`. `last` is the latest job there
    /// that the earlier plan holds too, and is moved on.
    #[inline]
    pub fn is_changed(&self, job: usize, machine: usize, last: &mut u32) -> bool {
        self.holds(job) && self.places[job] != (machine as u32, std::mem::replace(last, job as u32))
    }
}
