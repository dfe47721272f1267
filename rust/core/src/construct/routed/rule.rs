//! Priority rules as operation due dates: each job that costs something gets a target for its end,
//! and hands it down its chains with an allowance for the work between (Baker, 1984).

use crate::control::Random;
use crate::model::{Job, NEVER, Term, Time};
use crate::state::routed::Shop;

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// If set, the jobs take the first gaps in the order of their priorities, and time does not run
    /// forward. Only the values that make up a priority count then, and `machine_price`.
    pub is_serial: bool,
    /// What a unit of machine time counts against a job's end, where a job chooses its machine.
    pub machine_price: f64,
    /// In mean durations: see `Timelines::pin_reserve`.
    pub pin_reserve: f64,
    /// The time allowed for a job, as a multiple of its duration.
    pub allowance: f64,
    /// How much a job's own duration counts against it; above 0 favours short jobs.
    pub brevity: f64,
    /// What a unit of machine time lost to waiting weighs against a unit of urgency.
    pub idle_price: f64,
    /// The same for a changeover.
    pub setup_price: f64,
    /// The same for the work that waits at the job's next step, up to `queue_reach` mean durations:
    /// jobs go first that feed a machine which is about to run dry.
    pub queue_price: f64,
    pub queue_reach: f64,
    /// Mean durations by which a due date counts as earlier, for each factor of e in the job's weight
    /// over the work that leads up to it: the apparent tardiness cost, in logarithms.
    pub weight_lead: f64,
    /// The power of that work.
    pub work_power: f64,
    /// The same for the extra time that a job takes on a slower machine.
    pub slowness_price: f64,
    /// No target comes before this share of the time at which Smith's order would reach the job.
    pub smith_share: f64,
    /// The share of the price on slowness that counts when a job picks its queues.
    pub queueing_share: f64,
    /// The share of the time up to a deadline that is kept as a margin.
    pub margin: f64,
}

impl Rule {
    /// Rules that differ widely; the first is the best guess for the goal.
    pub fn presets(shop: &Shop) -> Vec<Self> {
        let instance = shop.instance;
        let smith_share = if instance.counts(Term::WeightedCompletion) { 1.0 } else { 0.0 };
        let idle_price = if instance.counts(Term::TotalSetup) { 100.0 } else { 20.0 };
        let is_maximum = instance.goal.terms().all(|(term, _)| term.is_maximum());
        let (allowance, brevity) = if is_maximum { (2.0, 0.0) } else { (2.5, 1.0) };
        let usual = Self {
            is_serial: false,
            machine_price: 2.0,
            pin_reserve: f64::INFINITY,
            allowance,
            brevity,
            idle_price,
            setup_price: idle_price,
            queue_price: 1.0,
            queue_reach: 5.0,
            weight_lead: 5.0,
            work_power: 0.5,
            slowness_price: 20.0,
            smith_share,
            queueing_share: 0.2,
            margin: 0.2,
        };
        let plain =
            Self { allowance: 1.0, brevity: 0.0, queue_price: 0.1, weight_lead: 1.0, ..usual };
        let mut rules = vec![
            usual,
            // For an overloaded plant, where throughput is all.
            Self {
                idle_price: 50.0,
                setup_price: 3.0 * idle_price,
                slowness_price: 100.0,
                queueing_share: 0.05,
                weight_lead: 15.0,
                brevity: 4.0,
                ..usual
            },
            Self { idle_price: 2.0, setup_price: 2.0, slowness_price: 2.0, ..plain },
        ];
        rules.insert(2, Self { is_serial: true, ..usual });
        rules.push(Self { is_serial: true, brevity: 1.0, machine_price: 0.5, ..plain });
        if instance.counts(Term::WeightedTardiness) || instance.counts(Term::WeightedLate) {
            rules.push(Self { smith_share: 1.0, ..usual });
        }
        if instance.features.deadlines {
            // Whatever a deadline depends on comes first, by its latest start.
            rules.insert(1, Self { is_serial: true, margin: 1.0, machine_price: 0.5, ..plain });
            rules.push(Self {
                margin: 1.0,
                idle_price: 1.0,
                setup_price: 1.0,
                allowance: 2.0,
                ..plain
            });
            rules.push(Self { margin: 0.0, idle_price: 1.0, setup_price: 1.0, ..plain });
        }
        if instance.features.setups && !instance.pins.is_empty() {
            rules.extend([0, 1].map(|index| Self { pin_reserve: 2.0, ..rules[index] }));
        }
        rules
    }

    pub fn varied(mut self, random: &mut Random) -> Self {
        let mut step =
            |size: f64| if random.chance(0.5) { size * (2.0 * random.unit() - 1.0) } else { 0.0 };
        self.machine_price *= step(1.0).exp();
        self.pin_reserve *= step(0.6).exp();
        self.allowance *= step(0.6).exp();
        self.brevity += step(1.5);
        self.idle_price *= step(1.0).exp();
        self.setup_price *= step(1.0).exp();
        self.queue_price *= step(1.0).exp();
        self.queue_reach *= step(0.6).exp();
        self.weight_lead *= step(1.0).exp();
        self.work_power = (self.work_power + step(0.4)).clamp(0.0, 1.5);
        self.queueing_share *= step(1.0).exp();
        self.slowness_price *= step(1.0).exp();
        self.smith_share = (self.smith_share + step(0.4)).max(0.0);
        self.margin = (self.margin + step(0.3)).clamp(0.0, 1.0);
        self
    }

    /// For each job, how much earlier its due date counts; 0 on average. Empty if weights do not count.
    fn leads(&self, shop: &Shop) -> Vec<f64> {
        let instance = shop.instance;
        if !instance.counts(Term::WeightedTardiness) && !instance.counts(Term::WeightedLate) {
            return Vec::new();
        }
        let worth = |(job, work): (&Job, f64)| {
            (job.weight > 0)
                .then(|| (job.weight as f64).ln() - self.work_power * work.max(1.0).ln())
        };
        let worths: Vec<_> = instance.jobs.iter().zip(order_work(shop)).map(worth).collect();
        let mean = worths.iter().flatten().sum::<f64>() / worths.iter().flatten().count() as f64;
        let scale = self.weight_lead * shop.mean_duration;
        worths.iter().map(|worth| worth.map_or(0.0, |worth| scale * (worth - mean))).collect()
    }

    /// For each job, a time; the earliest goes first.
    pub(super) fn priorities(&self, shop: &Shop) -> Vec<f64> {
        let (instance, routing) = (shop.instance, shop.routing);
        let counts_dues = shop.has_dues;
        let horizon = horizon(shop);
        let smith = if self.smith_share > 0.0 { smith_ends(shop, horizon) } else { Vec::new() };
        let leads = self.leads(shop);
        let dues =
            instance.jobs.iter().map(|job| job.due).filter(|&due| due < NEVER && counts_dues);
        let last = horizon.max(dues.max().unwrap_or(0) as f64);
        let mut targets = vec![0.0; shop.job_count()];
        for job in routing.order.iter().rev().map(|&job| job as usize) {
            let data = &instance.jobs[job];
            let by_ratio = smith.get(job).map(|end| self.smith_share * end);
            let matters = data.weight > 0 || instance.counts(Term::MaxTardiness);
            let hopeless = instance.goal.counts(Term::WeightedLate)
                && instance.goal.terms().count() == 1
                && shop.earliest_ends[job] > data.due;
            let mut target = if counts_dues && data.due < NEVER && matters && !hopeless {
                by_ratio.unwrap_or(f64::MIN).max(data.due as f64 - leads.get(job).unwrap_or(&0.0))
            } else if instance.counts(Term::WeightedCompletion) && data.weight > 0 {
                by_ratio.unwrap_or(last)
            } else {
                last
            };
            let is_pinned = instance.pinned_machine(job).is_some();
            let deadline = if is_pinned { shop.earliest_ends[job] } else { data.deadline };
            if deadline < NEVER {
                let room = (deadline - shop.earliest_ends[job]) as f64;
                let margin = if self.margin >= 1.0 { 2.0 * last } else { self.margin * room };
                target = target.min(deadline as f64 - margin);
            }
            let handed_down = routing.after[job].iter().map(|link| {
                let allowed = self.allowance * shop.shortest(link.job as usize) as f64;
                targets[link.job as usize] - allowed - link.lag as f64
            });
            targets[job] = handed_down.fold(target, f64::min);
        }
        let own_share = |job: usize| (self.brevity - 1.0) * shop.shortest(job) as f64;
        (0..targets.len()).map(|job| targets[job] + own_share(job)).collect()
    }
}

/// A rough guess at the makespan.
fn horizon(shop: &Shop) -> f64 {
    let instance = shop.instance;
    let mut loads = vec![0 as Time; instance.machine_count()];
    for job in 0..shop.job_count() {
        for choice in &shop.choices[job] {
            loads[choice.machine as usize] += shop.shortest(job) / shop.choices[job].len() as Time;
        }
    }
    let ends =
        loads.iter().enumerate().map(|(on, &load)| instance.calendar(on).time_of_uptime(load));
    let ends = ends.chain(shop.earliest_ends.iter().copied());
    ends.filter(|&end| end < NEVER).max().unwrap_or(0) as f64
}

/// When each job would end if the jobs, each with the work that leads up to it, ran in the order of
/// work over weight and filled the time up to `horizon`.
fn smith_ends(shop: &Shop, horizon: f64) -> Vec<f64> {
    let (jobs, work) = (&shop.instance.jobs, order_work(shop));
    let weighted = (0..jobs.len()).filter(|&job| jobs[job].weight > 0);
    let mut by_ratio: Vec<_> =
        weighted.map(|job| ((work[job] / jobs[job].weight as f64).to_bits(), job)).collect();
    by_ratio.sort_unstable();
    let total: f64 = by_ratio.iter().map(|&(_, job)| work[job]).sum();
    let (mut ends, mut done) = (vec![0.0; jobs.len()], 0.0);
    for (_, job) in by_ratio {
        done += work[job];
        ends[job] = horizon * done / total.max(1.0);
    }
    ends
}

/// For each job, its own work and that which leads up to it.
fn order_work(shop: &Shop) -> Vec<f64> {
    let (jobs, routing) = (&shop.instance.jobs, shop.routing);
    // A job of no weight passes its work on to those that wait for it.
    let mut work: Vec<f64> = (0..jobs.len()).map(|job| shop.shortest(job) as f64).collect();
    for job in routing.order.iter().map(|&job| job as usize).filter(|&job| jobs[job].weight == 0) {
        for link in &routing.after[job] {
            work[link.job as usize] += work[job] / routing.after[job].len() as f64;
        }
    }
    work
}
