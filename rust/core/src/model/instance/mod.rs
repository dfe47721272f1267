//! A checked instance, and the one rule that times a job.

mod mirrored;
mod relaxed;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::admission::{self, InstanceData, Refusal};
use super::setups::Setups;
use super::term_ranges::TermRanges;
use super::{
    Calendar, Cap, Cost, Downtime, EarlierPlan, Goal, NEVER, Objective, Reason, ReasonKind,
    Routing, Row, Term, Time,
};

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

impl Job {
    /// Its share of `weighted_earliness` if it ends at `end`.
    #[inline]
    pub fn earliness(&self, end: Time) -> Cost {
        if self.due < NEVER { self.weight.saturating_mul((self.due - end).max(0)) } else { 0 }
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

fn row_minima(durations: &Arc<Vec<Time>>, columns: usize) -> Arc<Vec<Time>> {
    if columns == 1 {
        return Arc::clone(durations);
    }
    Arc::new(
        durations.chunks(columns).map(|row| row.iter().copied().fold(NEVER, Time::min)).collect(),
    )
}

const UNPINNED: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Instance {
    /// The most important first.
    pub goals: Vec<Goal>,
    /// What a search minimises: the first goal, or that of a later `stage`.
    pub goal: Goal,
    /// A plan that breaks one of these is not valid.
    pub caps: Vec<Cap>,
    /// `goal` if that is a classic objective and has no caps, else `Mixed`.
    pub objective: Objective,
    pub earlier: Arc<EarlierPlan>,
    /// A pin shows here as a release and, unless people may make it pause, a deadline at its end.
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
    ranges: TermRanges,
    durations: Arc<Vec<Time>>,
    /// The least of each job's row.
    shortest: Arc<Vec<Time>>,
    /// 1 if a job takes the same time everywhere, else the number of machines.
    columns: usize,
    /// Empty without pins.
    pinned_to: Vec<u32>,
    calendars: Arc<[Calendar]>,
    /// What each calendar was laid out from.
    downtime: Arc<[Downtime]>,
    calendar_of: Vec<usize>,
    resource_calendars: Vec<usize>,
    kind_of: Vec<usize>,
    setups: Arc<Setups>,
    routing: Option<Arc<Routing>>,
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
    /// Releases, deadlines or pins.
    pub fn has_time_windows(&self) -> bool {
        self.releases || self.deadlines
    }
}

impl Instance {
    pub fn new(data: InstanceData) -> Result<Self, Refusal> {
        admission::check_shape(&data)?;
        let (calendars, downtime, mut calendar_of) = admission::lay_out_calendars(&data)?;
        let (ranges, time_shift) = admission::check_overflow(&data, &calendars)?;
        let (mut columns, machines) = (data.columns(), data.downtime.len());
        let (resource_calendars, is_regular) = (calendar_of.split_off(machines), data.is_regular());
        let InstanceData { goals, mut jobs, mut durations, setups, pins, routing, earlier, .. } =
            data;
        if columns > 1 && durations.chunks(columns).all(|row| row.iter().all(|&p| p == row[0])) {
            durations = durations.into_iter().step_by(columns).collect();
            columns = 1;
        }
        let durations = Arc::new(durations);
        // The resources' calendars are among these.
        if calendars.iter().all(Calendar::always_up) {
            jobs.iter_mut().for_each(|job| job.resumable = false);
        }
        let routing = (!routing.is_empty() || !is_regular)
            .then(|| Routing::new(routing, jobs.len(), machines))
            .transpose()?;
        let mut instance = Self {
            routing: routing.filter(|routing| !routing.is_void() || !is_regular).map(Arc::new),
            resource_calendars,
            goal: goals[0],
            goals,
            caps: Vec::new(),
            objective: Objective::Mixed,
            earlier: Arc::new(EarlierPlan::new(&earlier, jobs.len(), machines)),
            jobs,
            pins: Vec::new(),
            broken_pin: None,
            features: Features::default(),
            cost_step: 1,
            time_shift,
            ranges,
            shortest: row_minima(&durations, columns),
            durations,
            columns,
            pinned_to: Vec::new(),
            calendars: calendars.into(),
            downtime: downtime.into(),
            calendar_of,
            kind_of: Vec::new(),
            setups: Arc::new(Setups::new(setups, machines)),
        };
        instance.apply(pins);
        let own_setups = instance.routing().map_or(&[][..], |routing| &routing.own_setups);
        let any = |has: fn(&Job) -> bool| instance.jobs.iter().any(has);
        instance.features = Features {
            releases: any(|job| job.release > 0),
            deadlines: any(|job| job.deadline < NEVER) || !instance.pins.is_empty(),
            resumable: any(|job| job.resumable),
            setups: instance.setups.times.iter().chain(own_setups).any(|&setup| setup > 0),
        };
        Ok(instance.with_goal_applied())
    }

    /// The same plant with `goal` as its only goal, under `caps`. The goal must be one that it `admits`.
    pub fn stage(&self, goal: Goal, caps: Vec<Cap>) -> Self {
        Self { goals: vec![goal], goal, caps, ..self.clone() }.with_goal_applied()
    }

    /// False if the value of `goal` could overflow.
    pub fn admits(&self, goal: Goal) -> bool {
        self.ranges.admits(goal)
    }

    /// No schedule of a plain instance passes this without needless idling.
    pub fn horizon(&self) -> Time {
        self.ranges.horizon.ceil() as Time
    }

    /// Whether the goal or a cap counts `term`.
    pub fn counts(&self, term: Term) -> bool {
        self.goal.counts(term) || self.caps.iter().any(|cap| cap.goal.counts(term))
    }

    fn with_goal_applied(mut self) -> Self {
        self.objective = match Objective::of(self.goal) {
            _ if !self.caps.is_empty() => Objective::Mixed,
            // Only late jobs as the one goal may stay unscheduled, and that engine relies on it.
            Objective::WeightedLate if self.goals.len() > 1 => Objective::Mixed,
            objective => objective,
        };
        self.cost_step = self.ranges.step(self.goal);
        let alike = self.same_durations()
            && self.pins.is_empty()
            && !self.counts(Term::ChangedJobs)
            && self.routing().is_none_or(|routing| routing.is_plain);
        let mut kinds = FxHashMap::default();
        let kind = |machine: usize| {
            let setups = (self.setup_table(machine), self.starting_family(machine));
            let next = kinds.len();
            *kinds.entry((self.calendar_of[machine], setups)).or_insert(next)
        };
        let machines = 0..self.machine_count();
        self.kind_of = if alike { machines.map(kind).collect() } else { machines.collect() };
        self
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
            let may_pause_longer = self.jobs[job].resumable
                && self.routing().is_some_and(|r| !r.is_plain && !r.needs[job].is_empty());
            let end = if may_pause_longer { deadline } else { row.end };
            (self.jobs[job].release, self.jobs[job].deadline) = (start, end);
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

    #[inline]
    pub fn shortest_duration(&self, job: usize) -> Time {
        self.pinned_machine(job).map_or(self.shortest[job], |machine| self.duration(job, machine))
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
        self.objective == Objective::WeightedLate
            && self.jobs[job].deadline >= NEVER
            && self.pinned_machine(job).is_none()
            && self.routing().is_none_or(|routing| !routing.is_linked(job))
    }

    /// False if there are people, maintenance, timed links or terms that are not regular. What
    /// assumes that earlier is never worse, or that a job waits only for its machine, its links and
    /// counted units, must then use the instance `relaxed`.
    pub fn is_plain(&self) -> bool {
        self.routing().is_none_or(|routing| routing.is_plain) && self.is_regular()
    }

    /// Whether the goal and the caps are.
    pub fn is_regular(&self) -> bool {
        self.goal.is_regular() && self.caps.iter().all(|cap| cap.goal.is_regular())
    }

    /// `None` if jobs wait for nothing but their machine. Otherwise only the `routed` modules apply.
    #[inline]
    pub fn routing(&self) -> Option<&Routing> {
        self.routing.as_deref()
    }

    #[inline]
    pub fn calendar(&self, machine: usize) -> &Calendar {
        &self.calendars[self.calendar_of[machine]]
    }

    /// The number of the machine's calendar among the `JointCalendars`.
    #[inline]
    pub fn machine_calendar(&self, machine: usize) -> u32 {
        self.calendar_of[machine] as u32
    }

    #[inline]
    pub fn resource_calendar(&self, resource: usize) -> u32 {
        self.resource_calendars[resource] as u32
    }

    pub(super) fn distinct_calendars(&self) -> (&[Calendar], &[Downtime]) {
        (&self.calendars, &self.downtime)
    }

    pub(super) fn downtime(&self, machine: usize) -> &Downtime {
        &self.downtime[self.calendar_of[machine]]
    }

    /// Machines that can stand in for each other share a kind.
    pub fn machine_kind(&self, machine: usize) -> usize {
        self.kind_of[machine]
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

    pub fn family_count(&self) -> usize {
        self.setups.families
    }

    /// The family after which no job has a changeover.
    #[inline]
    pub fn no_family(&self) -> u32 {
        self.setups.families as u32
    }

    /// The family that `machine` is set up for at time 0; it may be `no_family`.
    #[inline]
    pub fn starting_family(&self, machine: usize) -> u32 {
        self.setups.starts_as[machine]
    }

    /// Machines with the same number here have the same changeover times.
    pub fn setup_table(&self, machine: usize) -> usize {
        self.setups.table_of[machine]
    }

    /// The changeovers of `machine`, row by row: one for each family, and one for `no_family`.
    pub fn setups_on(&self, machine: usize) -> &[Time] {
        self.setups.table(machine)
    }

    #[inline]
    pub fn setup(&self, machine: usize, from: u32, to: u32) -> Time {
        self.setups.time(machine, from, to)
    }

    /// The earliest run of `job` on a machine that is free from `free`, after a job of `family`.
    /// It ends at `NEVER` if there is none. The deadline is not looked at.
    #[inline]
    pub fn place(&self, job: usize, machine: usize, free: Time, family: u32) -> Row {
        let (data, duration) = (&self.jobs[job], self.duration(job, machine));
        let setup = self.setup(machine, family, data.family);
        let from = free.max(data.release - setup);
        let (start, end) = self.calendar(machine).fit(from, setup, duration, data.resumable);
        Row { job, machine, setup, start, end }
    }

    /// The earliest end of `job` on an otherwise empty machine, with no changeover.
    pub fn solo_end(&self, job: usize, machine: usize) -> Time {
        self.place(job, machine, 0, self.no_family()).end
    }
}
