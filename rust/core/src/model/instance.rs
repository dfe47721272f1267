//! A checked instance, and the one rule that times a job.

use num_integer::Integer;

use super::admission::{self, InstanceData, Refusal};
use super::{Calendar, Cost, NEVER, Objective, Reason, ReasonKind, Row, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    pub weight: Cost,
    pub release: Time,
    pub due: Time,
    pub deadline: Time,
    pub family: u32,
    pub resumable: bool,
}

impl Default for Job {
    fn default() -> Self {
        Self { weight: 1, release: 0, due: NEVER, deadline: NEVER, family: 0, resumable: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pin {
    pub job: usize,
    pub machine: usize,
    pub start: Time,
}

/// Sorts by `duration / weight`, Smith's order.
#[inline]
pub fn ratio_key(duration: Time, weight: Cost) -> u64 {
    if duration == 0 { 0 } else { (duration as f64 / weight as f64).to_bits() }
}

const UNPINNED: u32 = u32::MAX;

#[derive(Debug)]
pub struct Instance {
    pub objective: Objective,
    /// A pin shows here as a release and a deadline that leave the job no choice.
    pub jobs: Vec<Job>,
    /// By machine, then start.
    pub pins: Vec<Pin>,
    /// Set if some pin cannot hold even alone.
    pub broken_pin: Option<Reason>,
    pub features: Features,
    /// Every schedule worth looking at costs a multiple of this.
    pub cost_step: Cost,
    /// Durations times ends add up without overflow if the ends are shifted right by this.
    pub time_shift: u32,
    durations: Vec<Time>,
    /// 1 if a job takes the same time everywhere, else the number of machines.
    columns: usize,
    /// Empty without pins.
    pinned_to: Vec<u32>,
    calendars: Vec<Calendar>,
    calendar_of: Vec<usize>,
    /// One row for each family, and a last row of zeros for "no job before".
    setups: Vec<Time>,
    families: usize,
}

/// Which constraints occur at all.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    pub releases: bool,
    /// Pins count as deadlines.
    pub deadlines: bool,
    pub resumable: bool,
    pub setups: bool,
}

impl Features {
    /// No deadlines, pins, pauses or changeovers.
    pub fn is_plain(&self) -> bool {
        !(self.deadlines || self.resumable || self.setups)
    }
}

impl Instance {
    pub fn new(data: InstanceData) -> Result<Self, Refusal> {
        admission::check_shape(&data)?;
        let (calendars, calendar_of) = admission::lay_out_calendars(&data)?;
        let time_shift = admission::check_overflow(&data, &calendars)?;
        let cost_step = cost_step(&data);
        let mut columns = data.columns();
        let InstanceData { objective, mut jobs, mut durations, mut setups, pins, .. } = data;
        if columns > 1 && durations.chunks(columns).all(|row| row.iter().all(|&p| p == row[0])) {
            durations = durations.into_iter().step_by(columns).collect();
            columns = 1;
        }
        let families = setups.len().isqrt();
        setups.resize((families + 1) * families, 0);
        if calendars.iter().all(Calendar::always_up) {
            jobs.iter_mut().for_each(|job| job.resumable = false);
        }
        let mut instance = Self {
            objective,
            jobs,
            pins: Vec::new(),
            broken_pin: None,
            features: Features::default(),
            cost_step,
            time_shift,
            durations,
            columns,
            pinned_to: Vec::new(),
            calendars,
            calendar_of,
            setups,
            families,
        };
        instance.apply(pins);
        let any = |has: fn(&Job) -> bool| instance.jobs.iter().any(has);
        instance.features = Features {
            releases: any(|job| job.release > 0),
            deadlines: any(|job| job.deadline < NEVER),
            resumable: any(|job| job.resumable),
            setups: instance.setups.iter().any(|&setup| setup > 0),
        };
        Ok(instance)
    }

    fn apply(&mut self, mut pins: Vec<Pin>) {
        if !pins.is_empty() {
            self.pinned_to = vec![UNPINNED; self.jobs.len()];
        }
        for &Pin { job, machine, start } in &pins {
            let Job { release, deadline, .. } = self.jobs[job];
            let row = self.place(job, machine, start, self.no_family());
            let fault = |kind, times: &[Time]| Some(Reason::new(kind, &[job], &[machine], times));
            let broken = if self.duration(job, machine) >= NEVER {
                fault(ReasonKind::PinMachine, &[])
            } else if start < release {
                fault(ReasonKind::PinRelease, &[start, release])
            } else if row.start > start || row.end >= NEVER {
                fault(ReasonKind::PinDowntime, &[start])
            } else if row.end > deadline {
                fault(ReasonKind::Deadline, &[row.end, deadline])
            } else {
                None
            };
            self.broken_pin = self.broken_pin.take().or(broken);
            self.pinned_to[job] = machine as u32;
            (self.jobs[job].release, self.jobs[job].deadline) = (start, row.end);
        }
        pins.sort_by_key(|pin| (pin.machine, pin.start, self.jobs[pin.job].deadline));
        self.pins = pins;
    }

    pub fn job_count(&self) -> usize {
        self.jobs.len()
    }

    pub fn machine_count(&self) -> usize {
        self.calendar_of.len()
    }

    /// True if each job takes the same time on every machine. Calendars may still differ.
    pub fn same_durations(&self) -> bool {
        self.columns == 1
    }

    /// `NEVER` where the job cannot run.
    #[inline]
    pub fn duration(&self, job: usize, machine: usize) -> Time {
        if self.pinned_machine(job).is_some_and(|only| only != machine) {
            return NEVER;
        }
        self.durations[if self.columns == 1 { job } else { job * self.columns + machine }]
    }

    pub fn shortest_duration(&self, job: usize) -> Time {
        match self.pinned_machine(job) {
            Some(machine) => self.duration(job, machine),
            None => self.durations[job * self.columns..][..self.columns]
                .iter()
                .fold(NEVER, |a, &b| a.min(b)),
        }
    }

    /// The `N` machines with the least keys among those that can run `job`, least first; `None`
    /// where there are fewer. Ties go to other machines for each job.
    pub fn best_machines<const N: usize, K: PartialOrd + Copy>(
        &self,
        job: usize,
        key: impl Fn(usize, Time) -> K,
    ) -> [Option<(usize, K)>; N] {
        let (mut best, first): ([Option<(usize, K)>; N], _) =
            ([None; N], job % self.machine_count());
        for machine in (first..self.machine_count()).chain(0..first) {
            let duration = self.duration(job, machine);
            let key = key(machine, duration);
            let beats = |other: &Option<(usize, K)>| other.is_none_or(|other| key < other.1);
            if duration < NEVER && beats(&best[N - 1]) {
                let rank = best.iter().position(beats).unwrap_or(N - 1);
                best.copy_within(rank..N - 1, rank + 1);
                best[rank] = Some((machine, key));
            }
        }
        best
    }

    #[inline]
    pub fn pinned_machine(&self, job: usize) -> Option<usize> {
        self.pinned_to
            .get(job)
            .filter(|&&machine| machine != UNPINNED)
            .map(|&machine| machine as usize)
    }

    /// Whether the job may stay unscheduled, at the cost of its weight.
    #[inline]
    pub fn is_optional(&self, job: usize) -> bool {
        self.objective == Objective::WeightedLate && self.jobs[job].deadline >= NEVER
    }

    #[inline]
    pub fn calendar(&self, machine: usize) -> &Calendar {
        &self.calendars[self.calendar_of[machine]]
    }

    /// Machines that can stand in for each other share a kind.
    pub fn machine_kind(&self, machine: usize) -> usize {
        if self.same_durations() && self.pins.is_empty() {
            self.calendar_of[machine]
        } else {
            machine
        }
    }

    /// One machine of each kind, and how many there are like it.
    pub fn machine_kinds(&self) -> Vec<(usize, usize)> {
        let mut kinds: Vec<(usize, usize)> = Vec::new();
        for machine in 0..self.machine_count() {
            // Kinds are numbered in order of first appearance.
            match kinds.get_mut(self.machine_kind(machine)) {
                Some((_, count)) => *count += 1,
                None => kinds.push((machine, 1)),
            }
        }
        kinds
    }

    /// The family "before" a machine's first job.
    #[inline]
    pub fn no_family(&self) -> u32 {
        self.families as u32
    }

    #[inline]
    pub fn setup(&self, from: u32, to: u32) -> Time {
        self.setups[from as usize * self.families + to as usize]
    }

    /// The earliest run of `job` on a machine that is free from `free`, after a job of `family`.
    /// It ends at `NEVER` if there is none. The deadline is not looked at.
    #[inline]
    pub fn place(&self, job: usize, machine: usize, free: Time, family: u32) -> Row {
        let (data, duration) = (&self.jobs[job], self.duration(job, machine));
        let calendar = self.calendar(machine);
        let setup = self.setup(family, data.family);
        let unbroken = if data.resumable { duration.min(1) } else { duration };
        let window = calendar.window_for(free.max(data.release - setup), setup + unbroken);
        let start = window.start + setup;
        let mut end = (start + duration).min(NEVER);
        if end > window.end {
            end = calendar.resumed_end(start, duration);
        }
        Row { job, machine, setup, start, end }
    }

    /// The earliest end of `job` on an otherwise empty machine.
    pub fn solo_end(&self, job: usize, machine: usize) -> Time {
        self.place(job, machine, 0, self.no_family()).end
    }
}

fn cost_step(data: &InstanceData) -> Cost {
    fn common(values: impl Iterator<Item = i64>) -> i64 {
        let mut finite = values.filter(|&value| value < NEVER);
        finite
            .try_fold(0, |gcd: i64, value| Some(gcd.gcd(&value)).filter(|&gcd| gcd != 1))
            .unwrap_or(1)
            .max(1)
    }
    let stops = data.downtime.iter().flat_map(|downtime| {
        let listed = downtime.stops.iter().flat_map(|&(start, end)| [start, end]);
        listed
            .chain(downtime.periodic.iter().flat_map(|rule| [rule.first, rule.every, rule.length]))
    });
    let moments = data
        .jobs
        .iter()
        .flat_map(|job| [job.release, job.due])
        .chain(data.pins.iter().map(|pin| pin.start));
    let time =
        common(data.durations.iter().chain(&data.setups).copied().chain(stops).chain(moments));
    let weight = common(data.jobs.iter().map(|job| job.weight));
    match data.objective {
        Objective::Makespan => time,
        Objective::WeightedLate => weight,
        _ => time.checked_mul(weight).unwrap_or(1),
    }
}
