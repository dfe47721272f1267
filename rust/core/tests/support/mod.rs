//! Small random instances, and their optimum by a brute force that knows nothing of the core's calendars.

#[allow(dead_code, reason = "each test file uses a part")]
pub mod routed;
#[allow(dead_code, reason = "one test file uses it")]
pub mod rules;

use schedcore_core::control::Random;
use schedcore_core::model::{
    Cost, Downtime, InstanceData, Job, NEVER, Objective, Periodic, Pin, SetupData, Time,
};

/// The `usual` number of seeds, or as many as the variable `CASES` asks for.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CASES").map_or(usual, |cases| cases.parse().expect("CASES is a number"))
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub objective: Objective,
    pub jobs: usize,
    pub releases: bool,
    /// Deadlines, pins, pauses and changeovers.
    pub shop: bool,
    /// Stretches all times, and then blurs them so that they share no factor.
    pub unit: Time,
}

pub fn instance(recipe: Recipe, seed: u64) -> InstanceData {
    let mut random = Random::new(seed);
    let mut blur = Random::new(!seed);
    let mut time = |steps: usize| {
        (steps as Time * recipe.unit - blur.below(1 + recipe.unit as usize / 12) as Time).max(0)
    };
    let machines = 1 + random.below(4);
    let horizon = 12 * recipe.jobs / machines;
    let mut downtime: Vec<Downtime> = (0..machines)
        .map(|_| {
            let mut downtime = Downtime::default();
            for _ in 0..random.below(3) {
                let start = random.below(horizon);
                let end = if random.chance(0.07) { NEVER } else { time(start + random.below(12)) };
                downtime.stops.push((time(start), end));
            }
            if random.chance(0.4) {
                let (first, every) = (time(random.below(30)), time(22 + random.below(20)));
                downtime.periodic.push(Periodic {
                    first,
                    every,
                    length: time(1 + random.below(6)),
                });
            }
            downtime
        })
        .collect();
    if random.chance(0.4) {
        downtime = vec![downtime[0].clone(); machines];
    }
    let mut on = |chance: f64| recipe.shop && random.chance(chance);
    let (deadlines, pauses, pinned, families) =
        (on(0.5), on(0.5), on(0.3), if on(0.5) { 3 } else { 1 });
    let margin = 5 + random.below(horizon);
    let jobs: Vec<Job> = (0..recipe.jobs)
        .map(|_| {
            let release = if recipe.releases { random.below(horizon * 3 / 4) } else { 0 };
            Job {
                weight: random.below(10) as Cost,
                release: time(release),
                due: if random.chance(0.1) {
                    NEVER
                } else {
                    time(release + random.below(margin + 15))
                },
                deadline: if deadlines && random.chance(0.4) {
                    time(release + 20 + random.below(horizon))
                } else {
                    NEVER
                },
                family: random.below(families) as u32,
                resumable: pauses && random.chance(0.5),
            }
        })
        .collect();
    let columns = if random.chance(0.5) { 1 } else { machines };
    let durations = (0..recipe.jobs * columns)
        .map(|_| if columns > 2 && random.chance(0.15) { NEVER } else { time(random.below(20)) })
        .collect();
    let setups = (0..families * families)
        .map(|_| if families > 1 { time(random.below(7)) } else { 0 })
        .collect();
    let pin = Pin {
        job: 0,
        machine: random.below(machines),
        start: jobs[0].release + time(random.below(10)),
    };
    InstanceData {
        goals: vec![recipe.objective.into()],
        downtime,
        jobs,
        durations,
        setups: SetupData::shared(setups),
        pins: pinned.then_some(pin).into_iter().collect(),
        ..InstanceData::default()
    }
}

/// Later than any schedule of a few jobs in unit 1 needs.
const HORIZON: Time = 1500;

/// Tries every order on every machine, a moment at a time. Only for unit 1.
pub fn brute_force(data: &InstanceData, objective: Objective) -> Option<Cost> {
    let is_up = |downtime: &Downtime, time: Time| {
        !downtime.stops.iter().any(|&(start, end)| (start..end).contains(&time))
            && !downtime
                .periodic
                .iter()
                .any(|rule| time >= rule.first && (time - rule.first) % rule.every < rule.length)
    };
    let up = data
        .downtime
        .iter()
        .map(|downtime| (0..2 * HORIZON).map(|time| is_up(downtime, time)).collect())
        .collect();
    BruteForce { data, objective, up }.best(0, 0, None, (1 << data.jobs.len()) - 1)
}

struct BruteForce<'a> {
    data: &'a InstanceData,
    objective: Objective,
    up: Vec<Vec<bool>>,
}

impl BruteForce<'_> {
    fn best(&self, machine: usize, free: Time, last: Option<usize>, left: u32) -> Option<Cost> {
        let (data, objective) = (self.data, self.objective);
        let jobs = (0..data.jobs.len()).filter(|job| left >> job & 1 == 1);
        if machine == self.up.len() {
            let optional = |job: usize| {
                objective == Objective::WeightedLate
                    && data.jobs[job].deadline == NEVER
                    && data.pins.iter().all(|pin| pin.job != job)
            };
            return jobs.map(|job| optional(job).then_some(data.jobs[job].weight)).sum();
        }
        let with = |job: usize| {
            let end =
                self.end(job, machine, free, last).filter(|&end| end <= data.jobs[job].deadline)?;
            let rest = self.best(machine, end, Some(job), left ^ 1 << job)?;
            Some(objective.combine(objective.cost(&data.jobs[job], end), rest))
        };
        jobs.filter_map(with).chain(self.best(machine + 1, 0, None, left)).min()
    }

    fn end(&self, job: usize, machine: usize, free: Time, last: Option<usize>) -> Option<Time> {
        let (data, up) = (self.data, &self.up[machine]);
        let columns = data.durations.len() / data.jobs.len();
        let duration = Some(data.durations[job * columns + machine % columns])
            .filter(|&duration| duration < NEVER)?;
        let family = |job: usize| data.jobs[job].family as usize;
        let setup = last.map_or(0, |last| {
            data.setups.tables[family(last) * data.setups.families + family(job)]
        });
        let unbroken = if data.jobs[job].resumable { duration.min(1) } else { duration };
        let pin = data.pins.iter().find(|pin| pin.job == job);
        let may_start = |&start: &Time| {
            let on_an_edge = start == 0 || up[start as usize - 1] || up[start as usize];
            pin.is_none_or(|pin| (pin.machine, pin.start) == (machine, start))
                && on_an_edge
                && (start - setup..start + unbroken).all(|time| up[time as usize])
        };
        let start = ((free + setup).max(data.jobs[job].release)..HORIZON).find(may_start)?;
        let mut working = (start..2 * HORIZON).filter(|&time| up[time as usize]);
        if duration == 0 {
            Some(start)
        } else {
            working.nth(duration as usize - 1).map(|time| time + 1)
        }
    }
}
