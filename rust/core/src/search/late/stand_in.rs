//! Σ wU with deadlines, as instances without them.
//!
//! A job with a deadline must run even if it is late. If there is room for it after the last due
//! date, or in a gap before, it is an ordinary job, and goes there if it is late. Any other becomes too
//! heavy to leave out, and is due when it would be on time or, failing that, at its deadline.

use super::gaps::Gaps;
use super::tuning::{HEAVIER, HEAVY};
use crate::construct::with_late_jobs_last;
use crate::control::Translation;
use crate::model::{Cost, Instance, Job, NEVER, Plan, Time};
use crate::simplify::Derived;

/// How a job with a deadline is made to run. Each is a weaker demand than the one before, but heavier.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    None,
    OnTime,
    /// Later, it would be in the way of the jobs that wait until then.
    ByLastDue,
    ByDeadline,
}

/// The restriction that is searched. Jobs have their numbers in that, unless it says otherwise.
pub struct StandIn {
    original: Instance,
    derived: Derived,
    last_due: Time,
    /// The jobs that can wait until then, each with its machine, by deadline.
    tail: Vec<(u32, usize)>,
    /// The other jobs with deadlines, in that order.
    pressing: Vec<u32>,
    /// For each of the original's jobs.
    demands: Vec<Demand>,
}

impl StandIn {
    /// `start` is a plan of the original, which shows where there are gaps.
    pub fn new(original: &Instance, start: &Plan) -> Option<Self> {
        let free = (0..original.job_count()).filter(|&job| original.pinned_machine(job).is_none());
        let dues = free.map(|job| original.jobs[job].due).filter(|&due| due < NEVER);
        let last_due = dues.max().unwrap_or(0).max(0);
        let demands = vec![Demand::None; original.job_count()];
        let derived = derive(original, &demands, last_due)?;
        let mut own = Self {
            original: original.clone(),
            derived,
            last_due,
            tail: Vec::new(),
            pressing: Vec::new(),
            demands,
        };
        (own.tail, own.pressing) = own.tail_and_rest();
        for job in own.without_a_gap(&own.counterpart(start)) {
            own.demands[own.derived.original_job(job as usize)] = Demand::OnTime;
        }
        own.derived = derive(original, &own.demands, last_due)?;
        Some(own)
    }

    fn tail_and_rest(&self) -> (Vec<(u32, usize)>, Vec<u32>) {
        let instance = self.instance();
        let mut required: Vec<u32> =
            (0..instance.job_count() as u32).filter(|&job| !self.is_optional(job)).collect();
        required.sort_by_key(|&job| self.data(job).deadline);
        let (mut free, mut tail) = (vec![self.last_due; instance.machine_count()], Vec::new());
        required.retain(|&job| {
            let end_on = |machine: usize| {
                instance.place(job as usize, machine, free[machine], instance.no_family()).end
            };
            let first = (0..free.len()).map(|machine| (end_on(machine), machine)).min();
            let place = first.filter(|&(end, _)| end <= self.data(job).deadline);
            if let Some((end, machine)) = place {
                free[machine] = end;
                tail.push((job, machine));
            }
            place.is_none()
        });
        (tail, required)
    }

    /// The pressing jobs that would find no gap in `on_time` if they were all late.
    fn without_a_gap(&self, on_time: &Plan) -> Vec<u32> {
        let mut gaps = Gaps::new(self.instance(), on_time, self.pressing.len());
        let mut jobs = self.pressing.clone();
        jobs.retain(|&job| {
            let (data, latest) = (self.data(job), self.latest_end(job));
            let room = (data.due < latest).then(|| gaps.find(job, latest, |_| false)).flatten();
            room.map(|room| gaps.fill(room, job, latest)).is_none()
        });
        jobs
    }

    pub fn instance(&self) -> &Instance {
        &self.derived.instance
    }

    pub fn original_job(&self, job: usize) -> usize {
        self.derived.original_job(job)
    }

    /// As the original has it.
    fn data(&self, job: u32) -> &Job {
        &self.original.jobs[self.original_job(job as usize)]
    }

    fn is_optional(&self, job: u32) -> bool {
        self.data(job).deadline >= NEVER
    }

    /// Of a pressing job in a gap.
    fn latest_end(&self, job: u32) -> Time {
        self.data(job).deadline.min(self.last_due)
    }

    /// The jobs of the original's `plan` that are on time here.
    pub fn counterpart(&self, plan: &Plan) -> Plan {
        on_time_part(self.instance(), self.derived.counterpart(plan))
    }

    fn left_out(&self, plan: &Plan) -> Vec<u32> {
        let placed = plan.placed(self.instance().job_count());
        self.pressing.iter().copied().filter(|&job| !placed[job as usize]).collect()
    }

    /// Demands the pressing jobs that `on_time` has no gap for, and gives more weight and time to
    /// those that it leaves out although they were demanded. False if nothing changed.
    pub fn insist(&mut self, on_time: &Plan) -> bool {
        let (left_out, mut demands) = (self.left_out(on_time), self.demands.clone());
        let mut gaps = Gaps::new(self.instance(), on_time, left_out.len());
        for job in left_out {
            let demand = &mut demands[self.original_job(job as usize)];
            *demand = match *demand {
                Demand::None => self.first_demand(&mut gaps, job),
                Demand::OnTime => Demand::ByLastDue,
                Demand::ByLastDue | Demand::ByDeadline => Demand::ByDeadline,
            };
        }
        let derived =
            (demands != self.demands).then(|| derive(&self.original, &demands, self.last_due));
        derived.flatten().map(|derived| (self.derived, self.demands) = (derived, demands)).is_some()
    }

    /// None if the job takes a gap. Else it is on time or late, whichever displaces less weight.
    fn first_demand(&self, gaps: &mut Gaps, job: u32) -> Demand {
        let (data, latest) = (self.data(job), self.latest_end(job));
        let find = |due| gaps.find(job, due, |other| self.is_optional(other));
        match (find(latest), find(data.due.min(latest))) {
            (Some(late), _) if late.cost == 0 => {
                gaps.fill(late, job, latest);
                Demand::None
            }
            (Some(late), Some(on_time)) if late.cost + data.weight < on_time.cost => {
                Demand::ByLastDue
            }
            _ => Demand::OnTime,
        }
    }

    /// Adds the pressing jobs that `on_time` leaves out, at the expense of others if need be.
    fn with_pressing_jobs(&self, on_time: Plan) -> Plan {
        let left_out = self.left_out(&on_time);
        if left_out.is_empty() {
            return on_time;
        }
        let mut gaps = Gaps::new(self.instance(), &on_time, left_out.len());
        for job in left_out {
            let latest = self.latest_end(job);
            let Some(room) = gaps.find(job, latest, |other| self.is_optional(other)) else { break };
            gaps.fill(room, job, latest);
        }
        gaps.plan()
    }
}

impl Translation for StandIn {
    fn plan(&self, plan: &Plan) -> Option<Plan> {
        let instance = self.instance();
        let mut kept = Plan::empty(instance.machine_count());
        for row in plan.rows(instance) {
            let due = instance.jobs[row.job].due;
            let can_wait = due >= NEVER && instance.calendar(row.machine).closing_time() >= NEVER;
            if row.end <= due && !can_wait {
                kept.sequences[row.machine].push(row.job as u32);
            }
        }
        let mut kept = self.with_pressing_jobs(kept);
        let placed = kept.placed(instance.job_count());
        for &(job, machine) in self.tail.iter().filter(|(job, _)| !placed[*job as usize]) {
            kept.sequences[machine].push(job);
        }
        let plan = self.derived.plan(&kept)?;
        let any_waits = instance.jobs.iter().any(|job| job.due >= NEVER);
        let can_complete = any_waits && plan.cost(&self.original).is_some();
        Some(if can_complete { with_late_jobs_last(&self.original, plan) } else { plan })
    }

    fn bound(&self, _: Cost) -> Cost {
        0
    }
}

/// Drops each job that would be late after those that are kept.
pub fn on_time_part(instance: &Instance, mut plan: Plan) -> Plan {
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

fn derive(original: &Instance, demands: &[Demand], last_due: Time) -> Option<Derived> {
    let heavy = heavy_weight(original);
    Derived::restricted(original, |job, data| {
        if demands[job] != Demand::None {
            let ends = (0..original.machine_count()).map(|machine| original.solo_end(job, machine));
            let earliest = ends.min().unwrap_or(NEVER);
            let failures = demands[job] as usize - Demand::OnTime as usize;
            let due = [data.due, last_due].into_iter().skip(failures).find(|&due| due >= earliest);
            data.due = due.unwrap_or(NEVER).min(data.deadline);
            data.weight = heavy.saturating_mul(HEAVIER.pow(failures as u32));
        }
        data.deadline = NEVER;
        data.resumable &= original.pins.is_empty();
    })
}

/// The relaxation that is bounded: a job whose deadline is no later than its due date is due then,
/// and heavy. `None` if there is no such job, and deadlines are simply ignored.
pub fn relaxation(original: &Instance) -> Option<Derived> {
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
