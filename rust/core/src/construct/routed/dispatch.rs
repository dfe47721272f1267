//! Dispatching in about n log n: time runs forward, a job that becomes ready joins the queues of a few
//! machines, and a machine that comes free takes the job whose priority, plus a price on the machine
//! time that it would waste, is least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{ANY_MACHINE, Builder, Rule};
use crate::model::{NEVER, Time};
use crate::state::routed::{Choice, Ready, Shop, Slot, Timetable};

/// The most queues that one job joins.
const QUEUES_PER_JOB: usize = 4;
/// A machine queues jobs of different families or resources apart, in at most so many classes.
const CLASSES: usize = 16;
/// A machine looks at so many jobs at the top of each queue's heap.
const LOOKS: usize = 7;
/// It stops looking once the jobs had so many claims on resources, beyond a few each.
const MOST_CLAIMS: usize = 30;
const FEW_CLAIMS: usize = 3;
/// With more resources than this, a machine chooses its job before it looks who is free.
const FEW_PEOPLE: usize = 20;
/// How often in a row a machine may wait rather than commit to a job that cannot start yet.
const MOST_WAITS: u8 = 2;

/// Priority, job and duration.
type Queue = BinaryHeap<Reverse<(i64, u32, Time)>>;

#[derive(Clone, Default)]
struct Station {
    queues: Vec<Queue>,
    /// The work of the jobs for which this machine was the first choice.
    backlog: Time,
    /// The end of the last job that it took from its queues.
    free: Time,
    wakes_at: Option<Time>,
    waits: u8,
}

/// At one moment, jobs arrive before machines choose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Ready(u32),
    Wake(u32),
}

struct Dispatcher<'a, 's> {
    shop: &'a Shop<'a>,
    rule: &'a Rule,
    builder: &'a mut Builder<'s>,
    priorities: Vec<f64>,
    stations: Vec<Station>,
    events: BinaryHeap<Reverse<(Time, Event)>>,
    /// For each job, the number of links that it still waits for, and its first choice of machine.
    waits_for: Vec<u32>,
    first_choices: Vec<Choice>,
    ranked: Vec<(f64, Choice)>,
}

pub fn first_schedule(shop: &Shop) -> Timetable {
    let mut builder = Builder::new(shop);
    dispatch(&mut builder, &Rule::presets(shop)[0]);
    builder.timelines.timetable
}

pub fn dispatch<'b>(builder: &'b mut Builder, rule: &Rule) -> &'b Timetable {
    let shop = builder.timelines.shop;
    let (jobs, priorities) = (0..shop.job_count(), rule.priorities(shop));
    builder.machine_price = rule.machine_price;
    builder.timelines.pin_reserve = (rule.pin_reserve * shop.mean_duration) as Time;
    if rule.is_serial {
        let order = Timetable::order_by(shop, |job| priorities[job] as i64);
        return builder.generate(&order, |_| (ANY_MACHINE, 0));
    }
    builder.timelines.clear();
    let mut dispatcher = Dispatcher {
        shop,
        rule,
        builder,
        priorities,
        stations: vec![Station::default(); shop.instance.machine_count()],
        events: BinaryHeap::new(),
        waits_for: jobs.clone().map(|job| shop.routing.before[job].len() as u32).collect(),
        first_choices: vec![Choice::default(); jobs.len()],
        ranked: Vec::new(),
    };
    let first = jobs.filter(|&job| dispatcher.waits_for[job] == 0 && !shop.choices[job].is_empty());
    // The first steps wait in a list of their own, which keeps the heap small.
    let mut first: Vec<_> =
        first.map(|job| Reverse((shop.heads[job], Event::Ready(job as u32)))).collect();
    first.sort_unstable();
    loop {
        let next = dispatcher.events.peek().copied();
        let due = first.pop_if(|own| Some(*own) > next);
        let Some(Reverse((now, event))) = due.or_else(|| dispatcher.events.pop()) else { break };
        match event {
            Event::Ready(job) => dispatcher.arrive(job as usize, now),
            Event::Wake(machine) => dispatcher.choose(machine as usize, now),
        }
    }
    builder.timelines.finish()
}

impl Dispatcher<'_, '_> {
    fn arrive(&mut self, job: usize, now: Time) {
        if self.is_placed(job) || self.shop.instance.pinned_machine(job).is_some() {
            return self.place(job, ANY_MACHINE, now);
        }
        let (shop, price) = (self.shop, self.rule.slowness_price);
        let slowness = |choice: Choice| (choice.duration - shop.shortest(job)) as f64;
        let mut ranked = std::mem::take(&mut self.ranked);
        for &choice in &shop.choices[job] {
            let machine = choice.machine as usize;
            let free = self.stations[machine].free.max(now);
            let end = shop.fit(job, machine, free, 0, choice.duration).1;
            let expected = (end + self.stations[machine].backlog) as f64;
            ranked.push((expected + self.rule.queueing_share * price * slowness(choice), choice));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, first) = ranked[0];
        self.first_choices[job] = first;
        self.stations[first.machine as usize].backlog += first.duration;
        let class = self.class(job);
        for (_, choice) in ranked.drain(..).take(QUEUES_PER_JOB) {
            // A slower machine is worth having only if it may save more waiting than it costs.
            let lost = self.rule.queueing_share * price * (choice.duration - first.duration) as f64;
            if choice.machine == first.machine || lost <= least - (now + first.duration) as f64 {
                let machine = choice.machine as usize;
                let queues = &mut self.stations[machine].queues;
                queues.resize(queues.len().max(class + 1), Queue::new());
                let priority = (self.priorities[job] + price * slowness(choice)) as i64;
                queues[class].push(Reverse((priority, job as u32, choice.duration)));
                self.wake(machine, now);
            }
        }
        self.ranked = ranked;
    }

    fn class(&self, job: usize) -> usize {
        let instance = self.shop.instance;
        let family = if instance.features.setups { instance.jobs[job].family as usize } else { 0 };
        match self.shop.routing.needs[job].first() {
            None => family % CLASSES,
            Some(need) => CLASSES + (family + 7 * need.resource as usize) % CLASSES,
        }
    }

    fn wake(&mut self, machine: usize, time: Time) {
        let time = time.max(self.stations[machine].free);
        let station = &mut self.stations[machine];
        if station.wakes_at.is_none_or(|planned| time < planned) {
            station.wakes_at = Some(time);
            self.events.push(Reverse((time, Event::Wake(machine as u32))));
        }
    }

    fn choose(&mut self, machine: usize, now: Time) {
        if self.stations[machine].wakes_at.take_if(|planned| *planned == now).is_none() {
            return;
        }
        self.builder.timelines.resources.hires = self.shop.routing.counts.len() <= FEW_PEOPLE;
        let found = self.most_urgent(machine, now);
        self.builder.timelines.resources.hires = true;
        let Some((job, slot)) = found else { return };
        let station = &mut self.stations[machine];
        let may_wait =
            station.waits < MOST_WAITS && self.shop.needs.claims(job, false).len() <= MOST_CLAIMS;
        if slot.span.end < NEVER && slot.span.begin > now && may_wait {
            station.waits += 1;
            return self.wake(machine, slot.span.begin);
        }
        station.waits = 0;
        self.place(job, machine as u32, now);
        let timetable = self.builder.timetable();
        let on = timetable.machines[job] as usize;
        if !timetable.is_misfit(job) && !self.shop.routing.is_unlimited[on] {
            self.stations[on].free = self.stations[on].free.max(timetable.spans[job].end);
        }
        self.wake(machine, now);
    }

    fn is_placed(&self, job: usize) -> bool {
        self.builder.timelines.is_placed(job)
    }

    /// Places `job` with all that it is tied to, and lets their followers arrive.
    fn place(&mut self, job: usize, machine: u32, now: Time) {
        let known = self.builder.timetable().order.len();
        self.builder
            .place(job, &|other| if other == job { (machine, now) } else { (ANY_MACHINE, 0) });
        let timelines = &self.builder.timelines;
        for job in timelines.timetable.order[known..].iter().map(|&job| job as usize) {
            let first = self.first_choices[job];
            self.stations[first.machine as usize].backlog -= first.duration;
            for next in self.shop.routing.after[job].iter().map(|link| link.job as usize) {
                self.waits_for[next] -= 1;
                if self.waits_for[next] == 0 {
                    let ready = timelines.ready(next).start;
                    self.events.push(Reverse((ready, Event::Ready(next as u32))));
                }
            }
        }
    }

    /// The best of the jobs at or near the heads of the machine's queues.
    fn most_urgent(&mut self, machine: usize, now: Time) -> Option<(usize, Slot)> {
        for queue in &mut self.stations[machine].queues {
            while queue
                .peek()
                .is_some_and(|head| self.builder.timelines.is_placed(head.0.1 as usize))
            {
                queue.pop();
            }
        }
        let (rule, calendar) = (self.rule, self.shop.instance.calendar(machine));
        let uptime = calendar.uptime_until(now);
        let mut best: Option<(f64, usize, Slot)> = None;
        let (queues, mut claims) = (self.stations[machine].queues.iter(), 0);
        for &Reverse((priority, job, duration)) in queues.flat_map(|queue| queue.iter().take(LOOKS))
        {
            let (job, least) = (job as usize, best.map_or(f64::INFINITY, |best| best.0));
            if least <= priority as f64 || self.builder.timelines.is_placed(job) {
                continue;
            }
            let urgency = priority as f64 + rule.queue_price * self.work_in_next_queue(job, now);
            if least <= urgency {
                continue;
            }
            claims += self.shop.needs.claims(job, false).len().saturating_sub(FEW_CLAIMS);
            if claims > MOST_CLAIMS && best.is_some() {
                break;
            }
            let choice = Choice { machine: machine as u32, duration };
            let ready = self.builder.timelines.ready(job);
            let slot = self.builder.timelines.try_on(
                job,
                choice,
                Ready { start: ready.start.max(now), ..ready },
            );
            let idle = (calendar.uptime_until(slot.span.start) - uptime - slot.setup).max(0);
            let value = urgency
                + rule.idle_price * idle as f64
                + rule.setup_price * slot.added_setup as f64;
            if value < least {
                best = Some((value, job, slot));
            }
        }
        best.map(|(_, job, slot)| (job, slot))
    }

    /// The least work that the job's next step would find before it on one of its fastest machines.
    fn work_in_next_queue(&self, job: usize, now: Time) -> f64 {
        let reach = self.rule.queue_reach * self.shop.mean_duration;
        let Some(next) = self.shop.routing.after[job].first() else { return reach };
        let choices = self.shop.choices[next.job as usize].iter().take(QUEUES_PER_JOB);
        let machines = choices.map(|choice| choice.machine as usize);
        let work =
            machines.map(|on| (self.stations[on].free - now).max(0) + self.stations[on].backlog);
        reach.min(work.min().unwrap_or(0) as f64)
    }
}
