//! A shop as stages that orders pass one after the other, each serving them as they arrive.
//!
//! This model knows durations on each machine, lags, changeovers, releases and due dates, and counts
//! time in uptime. It takes an order's steps as one chain, and leaves all else to the timetable that is
//! built from it.

use crate::model::{Job, Lists, Measures, NEVER, NO_JOB, Row, Term, Time};
use crate::state::routed::{Choice, Shop};

/// The most machines that a step chooses from.
const MOST_CHOICES: usize = 12;
/// Stages for each step of the longest order, beyond which the orders have no common way.
const MOST_STAGES: usize = 2;

#[derive(Clone, Copy, Default)]
struct Step {
    /// `NO_JOB` if the order skips the stage.
    job: u32,
    family: u32,
    /// Before it, and after it.
    lags: [Time; 2],
}

pub struct Stages<'a> {
    shop: &'a Shop<'a>,
    /// For each stage, a step for each order.
    steps: Vec<Vec<Step>>,
    choices: Lists<Choice>,
    /// For each order, its release; and its weight and due date.
    orders: Vec<Job>,
    /// Whether schedules are justified backwards, which only the makespan allows.
    is_justified: bool,
    /// Estimated nanoseconds for one schedule.
    pub work: usize,
}

/// Room to work in, and the last schedule.
#[derive(Clone, Default)]
pub struct Passage {
    /// For each job.
    pub starts: Vec<Time>,
    pub machines: Vec<u32>,
    /// For each order, when it leaves its last stage so far.
    times: Vec<Time>,
    /// For each stage, the orders with their ends.
    queues: Vec<Vec<(Time, u32)>>,
    /// For each machine, when it is free and its family.
    states: Vec<(Time, u32)>,
}

impl<'a> Stages<'a> {
    /// `None` unless most steps on a machine belong to one stage.
    pub fn new(shop: &'a Shop) -> Option<Self> {
        let (instance, orders) = (shop.instance, 0..shop.orders.count());
        let longest = orders.clone().map(|order| shop.orders[order].len()).max()?;
        let mut stages = Self {
            shop,
            steps: Vec::new(),
            choices: Lists::default(),
            orders: Vec::new(),
            is_justified: instance.goal.terms().all(|(term, _)| term == Term::Makespan),
            work: 0,
        };
        let usual = usual_stages(shop);
        let mut strays = 0;
        for order in orders.clone() {
            let (jobs, mut next) = (&shop.orders[order], 0);
            for job in jobs.iter().map(|&job| job as usize) {
                let own = usual[shop.choices[job].first()?.machine as usize];
                let stage = Some(own.max(next)).filter(|&stage| stage < MOST_STAGES * longest)?;
                (next, strays) = (stage + 1, strays + usize::from(stage > own));
                let skipped = Step { job: NO_JOB, ..Step::default() };
                stages
                    .steps
                    .resize_with(stages.steps.len().max(next), || vec![skipped; orders.len()]);
                let links = [&shop.routing.before[job], &shop.routing.after[job]];
                let lags = links.map(|links| links.first().map_or(0, |link| link.lag));
                stages.steps[stage][order] =
                    Step { job: job as u32, family: instance.jobs[job].family, lags };
            }
            let (first, last) = (jobs[0] as usize, jobs[jobs.len() - 1] as usize);
            let uptime = |job: usize, time: Time| match time {
                1..NEVER => {
                    instance.calendar(shop.choices[job][0].machine as usize).uptime_until(time)
                }
                _ => time,
            };
            let (release, due) =
                (uptime(first, shop.heads[first]), uptime(last, instance.jobs[last].due));
            stages.is_justified &= release == 0;
            stages.orders.push(Job { release, due, ..instance.jobs[last] });
        }
        for job in 0..shop.job_count() {
            let own = |&choice: &Choice| Choice {
                duration: choice.duration + shop.routing.own_setups[job],
                ..choice
            };
            stages.choices.push(shop.choices[job].iter().take(MOST_CHOICES).map(own));
        }
        let once = 4 * stages.steps.len() * orders.len() + stages.choices.items().len() / 2;
        stages.work = 50 + (once << usize::from(stages.is_justified));
        (10 * strays < shop.job_count()).then_some(stages)
    }

    /// The goal's value if the orders enter in `sequence`, with a small part for the other machines' ends.
    pub fn pass(&self, sequence: &[u32], passage: &mut Passage) -> f64 {
        let (instance, jobs) = (self.shop.instance, self.shop.job_count());
        passage.starts.resize(jobs, 0);
        passage.machines.resize(jobs, 0);
        passage.queues.resize(self.steps.len(), Vec::new());
        passage.states.clear();
        passage
            .states
            .extend((0..instance.machine_count()).map(|on| (0, instance.starting_family(on))));
        passage.times.clear();
        passage.times.extend(self.orders.iter().map(|order| order.release));
        let (mut queue, mut setups): (Vec<_>, _) =
            (sequence.iter().map(|&order| (0, order)).collect(), 0);
        for stage in 0..self.steps.len() {
            setups += self.serve::<false>(stage, &mut queue, passage);
            sort_nearly_sorted(&mut queue);
            passage.queues[stage].clone_from(&queue);
        }
        if !self.is_justified {
            let mut measures = Measures::default();
            for (order, &end) in self.orders.iter().zip(&passage.times) {
                measures.add(order, &Row { job: 0, machine: 0, setup: 0, start: end, end });
            }
            measures[Term::TotalSetup] = setups;
            return instance.goal.value(&measures) as f64;
        }
        passage.states.fill((0, instance.no_family()));
        passage.times.fill(0);
        for stage in (0..self.steps.len()).rev() {
            queue.clone_from(&passage.queues[stage]);
            queue.reverse();
            self.serve::<true>(stage, &mut queue, passage);
        }
        let ends = passage.states.iter().map(|state| state.0 as f64);
        let (last, mean) =
            (ends.clone().fold(0.0, f64::max), ends.sum::<f64>() / passage.states.len() as f64);
        instance.goal.factor(Term::Makespan) as f64 * (last + 0.1 * (mean - last))
    }

    /// Takes the orders of `queue` through one stage, each on the machine where it ends first, and gives
    /// them their ends. Returns the changeovers' time.
    #[inline]
    fn serve<const BACK: bool>(
        &self,
        stage: usize,
        queue: &mut [(Time, u32)],
        passage: &mut Passage,
    ) -> Time {
        let (instance, steps, mut setups) = (self.shop.instance, &self.steps[stage], 0);
        let has_setups = instance.features.setups;
        for (key, order) in queue {
            let (Step { job, family, lags }, time) =
                (steps[*order as usize], &mut passage.times[*order as usize]);
            if job == NO_JOB {
                *key = (*key).max(*time);
                continue;
            }
            let (ready, choices) = (*time + lags[usize::from(BACK)], &self.choices[job as usize]);
            let run = |Choice { machine, duration }: Choice| {
                let (free, last) = passage.states[machine as usize];
                let setup = match has_setups && last != instance.no_family() {
                    true if BACK => instance.setup(machine as usize, family, last),
                    true => instance.setup(machine as usize, last, family),
                    false => 0,
                };
                (ready.max(free + setup) + duration, (ready - free).max(0), setup)
            };
            // One number, so that choosing takes no branch: the end, the idle time, and the index.
            let ranks = choices.iter().zip(0..).map(|(&choice, index)| {
                let (end, idle, _) = run(choice);
                (end - ready).min(1 << 38) << 24 | idle.min((1 << 20) - 1) << 4 | index
            });
            let best @ Choice { machine, duration } =
                choices[ranks.fold(Time::MAX, Time::min) as usize % 16];
            let (end, _, setup) = run(best);
            (*time, *key, passage.states[machine as usize]) = (end, end, (end, family));
            (passage.starts[job as usize], passage.machines[job as usize]) =
                (if BACK { -end } else { end - duration }, machine);
            setups += setup;
        }
        setups
    }
}

/// For each machine, the latest place that its jobs have in their orders, but for a few.
fn usual_stages(shop: &Shop) -> Vec<usize> {
    let mut places = vec![Vec::new(); shop.instance.machine_count()];
    for order in 0..shop.orders.count() {
        for (place, &job) in shop.orders[order].iter().enumerate() {
            shop.choices[job as usize]
                .iter()
                .for_each(|own| places[own.machine as usize].push(place));
        }
    }
    let usual = |mut places: Vec<usize>| {
        places.sort_unstable();
        places.get(places.len() * 9 / 10).copied().unwrap_or(0)
    };
    places.into_iter().map(usual).collect()
}

/// Orders overtake only a few others in one stage, so insertion beats the library's sorts.
#[inline]
fn sort_nearly_sorted(queue: &mut [(Time, u32)]) {
    for mut index in 1..queue.len() {
        let own = queue[index];
        while index > 0 && queue[index - 1].0 > own.0 {
            queue[index] = queue[index - 1];
            index -= 1;
        }
        queue[index] = own;
    }
}
