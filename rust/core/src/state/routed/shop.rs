//! What holds for each job of a routed instance in any schedule: the machines that can take it, its
//! *head* (the earliest start that its chains allow) and its *tail* (the least time that they take
//! after its end).

use crate::model::{Instance, Lists, NEVER, Routing, Time};

/// Pairs of job and machine that are kept in all, and the range of their number for one job.
const MOST_CHOICES: usize = 2_000_000;
const CHOICES_PER_JOB: (usize, usize) = (4, 64);

#[derive(Clone, Copy, Debug, Default)]
pub struct Choice {
    pub machine: u32,
    pub duration: Time,
}

pub struct Shop<'a> {
    pub instance: &'a Instance,
    pub routing: &'a Routing,
    /// For each job, machines where it fits after its head and by its deadline, the fastest first.
    pub choices: Lists<Choice>,
    /// For each job, whether `choices` leaves out some machines for lack of room.
    pub has_more_choices: Vec<bool>,
    pub heads: Vec<Time>,
    /// No job ends sooner; `NEVER` for one that fits nowhere.
    pub earliest_ends: Vec<Time>,
    pub tails: Vec<Time>,
    /// The mean of the shortest durations, at least 1: the scale of the searches' parameters.
    pub mean_duration: f64,
}

impl<'a> Shop<'a> {
    pub fn new(instance: &'a Instance, routing: &'a Routing) -> Self {
        let jobs = instance.job_count();
        let mut shop = Self {
            instance,
            routing,
            choices: Lists::default(),
            has_more_choices: vec![false; jobs],
            heads: vec![0; jobs],
            earliest_ends: vec![NEVER; jobs],
            tails: vec![0; jobs],
            mean_duration: 1.0,
        };
        shop.find_heads_and_choices();
        for job in routing.order.iter().rev().map(|&job| job as usize) {
            let tails = routing.after[job].iter().map(|link| {
                link.lag + shop.shortest(link.job as usize) + shop.tails[link.job as usize]
            });
            shop.tails[job] = tails.max().unwrap_or(0);
        }
        let work: f64 = (0..jobs).map(|job| shop.shortest(job) as f64).sum();
        shop.mean_duration = (work / jobs as f64).max(1.0);
        shop
    }

    fn find_heads_and_choices(&mut self) {
        let (instance, routing) = (self.instance, self.routing);
        let (jobs, machines) = (instance.job_count(), instance.machine_count());
        let most = (MOST_CHOICES / jobs.max(1)).clamp(CHOICES_PER_JOB.0, CHOICES_PER_JOB.1);
        let (mut all, mut fitting) = (Vec::new(), Vec::new());
        for job in routing.order.iter().map(|&job| job as usize) {
            let head = self.ready(job, &self.earliest_ends).min(NEVER);
            let deadline = instance.jobs[job].deadline.min(NEVER - 1);
            // Each job starts its round elsewhere, so that ties spread over the machines.
            let first = instance.pinned_machine(job).unwrap_or(job.wrapping_mul(7919) % machines);
            let count = if instance.pinned_machine(job).is_some() { 1 } else { machines };
            let mut earliest = NEVER;
            for machine in (first..machines).chain(0..first).take(count) {
                let duration = instance.duration(job, machine);
                if duration >= NEVER {
                    continue;
                }
                if instance.same_durations() && fitting.len() > most {
                    earliest = head + duration;
                    break;
                }
                let end = self.fit(job, machine, head, 0, duration).1;
                earliest = earliest.min(end);
                if end <= deadline {
                    fitting.push((duration, fitting.len() as u32, machine as u32));
                }
            }
            if fitting.len() > most {
                self.has_more_choices[job] = true;
                fitting.select_nth_unstable(most);
                fitting.truncate(most);
            }
            fitting.sort_unstable();
            let choices =
                fitting.drain(..).map(|(duration, _, machine)| Choice { machine, duration });
            all.extend(choices.map(|choice| (job as u32, choice)));
            (self.heads[job], self.earliest_ends[job]) = (head, earliest);
        }
        self.choices =
            Lists::grouped(jobs, all.iter().map(|&(job, choice)| (job as usize, choice)));
    }

    pub fn job_count(&self) -> usize {
        self.heads.len()
    }

    /// The job's least duration; 0 if it fits nowhere.
    #[inline]
    pub fn shortest(&self, job: usize) -> Time {
        self.choices[job].first().map_or(0, |choice| choice.duration)
    }

    /// The first moment at which its release and its links let `job` start, given the jobs' `ends`.
    #[inline]
    pub fn ready(&self, job: usize, ends: &[Time]) -> Time {
        let links = self.routing.before[job].iter();
        links.fold(self.instance.jobs[job].release, |ready, link| {
            ready.max(ends[link.job as usize] + link.lag)
        })
    }

    /// The start and the end of `job` if its changeover begins at `from` or as soon after as it can.
    #[inline]
    pub fn fit(
        &self,
        job: usize,
        machine: usize,
        from: Time,
        setup: Time,
        duration: Time,
    ) -> (Time, Time) {
        let resumable = self.instance.jobs[job].resumable;
        self.instance.calendar(machine).fit(from, setup, duration, resumable)
    }

    /// For each job, the latest end that leaves its chains the time to end by their `limit`s.
    pub fn latest_ends(&self, limit: impl Fn(usize) -> Time) -> Vec<Time> {
        let mut latest = vec![NEVER; self.job_count()];
        for job in self.routing.order.iter().rev().map(|&job| job as usize) {
            let followers =
                self.routing.after[job].iter().map(|link| (link.job as usize, link.lag));
            latest[job] = followers
                .filter(|&(next, _)| latest[next] < NEVER)
                .map(|(next, lag)| latest[next] - self.shortest(next) - lag)
                .fold(limit(job).min(NEVER), Time::min);
        }
        latest
    }
}
