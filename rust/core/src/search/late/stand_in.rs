//! Σ wU with deadlines, as instances without them.
//!
//! A job with a deadline must run even if it is late. If there is room for it after the last due
//! date, it is an ordinary job, and goes there if it is late. Any other becomes too heavy to leave
//! out, and is due when it would be on time or, failing that, at its deadline.

use super::tuning::{HEAVIER, HEAVY};
use crate::construct::with_late_jobs_last;
use crate::control::Translation;
use crate::model::{Cost, Instance, Job, NEVER, Plan, Time};
use crate::simplify::Derived;

/// The restriction that is searched.
pub struct StandIn<'a> {
    original: &'a Instance,
    derived: Derived<'a>,
    last_due: Time,
    /// The jobs that can wait until then, each with its machine, by deadline. In the derived numbers.
    tail: Vec<(u32, usize)>,
    /// For each of the original's jobs: 0 if it is ordinary, else one more than the rounds that left
    /// it out.
    urgencies: Vec<u8>,
}

impl<'a> StandIn<'a> {
    pub fn new(original: &'a Instance) -> Option<Self> {
        let free = (0..original.job_count()).filter(|&job| original.pinned_machine(job).is_none());
        let dues = free.map(|job| original.jobs[job].due).filter(|&due| due < NEVER);
        let last_due = dues.max().unwrap_or(0).max(0);
        let mut urgencies = vec![0; original.job_count()];
        let ordinary = derive(original, &urgencies, last_due)?;
        let deadline = |job: usize| original.jobs[ordinary.original_job(job)].deadline;
        let instance = &ordinary.instance;
        let mut required: Vec<usize> =
            (0..instance.job_count()).filter(|&job| deadline(job) < NEVER).collect();
        required.sort_by_key(|&job| deadline(job));
        let (mut free, mut tail) = (vec![last_due; instance.machine_count()], Vec::new());
        for job in required {
            let end_on = |machine: usize| {
                instance.place(job, machine, free[machine], instance.no_family()).end
            };
            let (end, machine) = (0..free.len()).map(|machine| (end_on(machine), machine)).min()?;
            if end <= deadline(job) {
                free[machine] = end;
                tail.push((job as u32, machine));
            } else {
                urgencies[ordinary.original_job(job)] = 1;
            }
        }
        let derived = derive(original, &urgencies, last_due)?;
        Some(Self { original, derived, last_due, tail, urgencies })
    }

    pub fn instance(&self) -> &Instance {
        &self.derived.instance
    }

    pub fn original_job(&self, job: usize) -> usize {
        self.derived.original_job(job)
    }

    /// The jobs of the original's `plan` that are on time here.
    pub fn counterpart(&self, plan: &Plan) -> Plan {
        let (instance, mut plan) = (self.instance(), self.derived.counterpart(plan));
        for (machine, sequence) in plan.sequences.iter_mut().enumerate() {
            let mut free = 0;
            sequence.retain(|&job| {
                let end = instance.place(job as usize, machine, free, instance.no_family()).end;
                let is_on_time = end <= instance.jobs[job as usize].due.min(NEVER - 1);
                free = if is_on_time { end } else { free };
                is_on_time
            });
        }
        plan
    }

    /// Makes the required jobs that `plan` leaves out heavier and gives them more time. False if
    /// nothing changed.
    pub fn insist(&mut self, plan: &Plan) -> bool {
        let placed = plan.placed(self.instance().job_count());
        let mut any = false;
        for job in (0..placed.len()).filter(|&job| !placed[job]) {
            let urgency = &mut self.urgencies[self.derived.original_job(job)];
            any |= *urgency > 0;
            *urgency = urgency.saturating_add(u8::from(*urgency > 0));
        }
        let derived = any.then(|| derive(self.original, &self.urgencies, self.last_due)).flatten();
        derived.map(|derived| self.derived = derived).is_some()
    }
}

impl Translation for StandIn<'_> {
    fn plan(&self, plan: &Plan) -> Plan {
        let instance = self.instance();
        let mut kept = Plan::empty(instance.machine_count());
        for row in plan.rows(instance) {
            let due = instance.jobs[row.job].due;
            let can_wait = due >= NEVER && instance.calendar(row.machine).closing_time() >= NEVER;
            if row.end <= due && !can_wait {
                kept.sequences[row.machine].push(row.job as u32);
            }
        }
        let placed = kept.placed(instance.job_count());
        for &(job, machine) in self.tail.iter().filter(|(job, _)| !placed[*job as usize]) {
            kept.sequences[machine].push(job);
        }
        let plan = self.derived.plan(&kept);
        let any_waits = instance.jobs.iter().any(|job| job.due >= NEVER);
        if any_waits && plan.cost(self.original).is_some() {
            with_late_jobs_last(self.original, plan)
        } else {
            plan
        }
    }

    fn bound(&self, _: Cost) -> Cost {
        0
    }
}

fn derive<'a>(original: &'a Instance, urgencies: &[u8], last_due: Time) -> Option<Derived<'a>> {
    let heavy = heavy_weight(original);
    Derived::restricted(original, |job, data| {
        let urgency = u32::from(urgencies[job]);
        if urgency > 0 {
            let ends = (0..original.machine_count()).map(|machine| original.solo_end(job, machine));
            let earliest = ends.min().unwrap_or(NEVER);
            // Later than the last due date, it would be in the way of the jobs that wait until then.
            let dues = [data.due, last_due].into_iter().skip(usize::from(urgency > 1));
            let due = dues.take(if urgency > 2 { 0 } else { 2 }).find(|&due| due >= earliest);
            data.due = due.unwrap_or(NEVER).min(data.deadline);
            data.weight = heavy.saturating_mul(HEAVIER.pow(urgency.min(3) - 1));
        }
        data.deadline = NEVER;
        data.resumable &= original.pins.is_empty();
    })
}

/// The relaxation that is bounded: a job whose deadline is no later than its due date is due then,
/// and heavy. `None` if there is no such job, and deadlines are simply ignored.
pub fn relaxation(original: &Instance) -> Option<Derived<'_>> {
    let is_never_late = |job: &Job| job.deadline < NEVER && job.deadline <= job.due;
    if !original.jobs.iter().any(is_never_late) {
        return None;
    }
    let heavy = heavy_weight(original);
    Derived::relaxed(original, |job| {
        if is_never_late(job) {
            (job.due, job.weight) = (job.deadline, heavy);
        }
        job.deadline = NEVER;
    })
}

fn heavy_weight(instance: &Instance) -> Cost {
    HEAVY * instance.jobs.iter().map(|job| job.weight).max().unwrap_or(0).max(1)
}
