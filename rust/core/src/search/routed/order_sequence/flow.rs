//! A shop as orders that pass the machines in one sequence. With each machine's earliest end before a
//! place and its longest path after it, all places of an order are judged in one pass (Taillard, 1990).
//!
//! This model knows durations, lags, maximum waits, changeovers, releases and due dates. It takes an
//! order's steps as one chain, and leaves stops and resources to the timetable that is built from it.

use crate::construct::routed::Builder;
use crate::model::{Lists, NEVER, Term, Time};
use crate::state::routed::{Shop, Timetable};

/// Estimated nanoseconds for ten steps, and for an insertion as such.
const WORK_PER_TEN_STEPS: usize = 18;
const WORK_PER_INSERTION: usize = 30;

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    machine: u32,
    family: u32,
    duration: Time,
    /// From the end of the step before it, in the direction of its list.
    lag: Time,
    max_lag: Time,
}

/// How a machine stands before or after a place.
#[derive(Clone, Copy, Debug, Default)]
struct Edge {
    time: Time,
    family: u32,
}

pub struct Flow {
    /// For each order, its steps forwards and backwards, each with the time before the first.
    steps: [Lists<Step>; 2],
    floors: [Vec<Time>; 2],
    jobs: Lists<u32>,
    /// For each machine, at the beginning and at the end.
    edges: [Vec<Edge>; 2],
    /// Empty if there are none; otherwise a square for each machine, with `no_family` last.
    setups: Vec<Vec<Time>>,
    tables: Vec<usize>,
    families: usize,
    has_max_lags: bool,
}

impl Flow {
    /// The jobs keep the machines that they have in `like`.
    pub fn new(shop: &Shop, like: &Timetable) -> Self {
        let (instance, routing) = (shop.instance, shop.routing);
        let (machines, none) = (0..instance.machine_count(), instance.no_family());
        let mut flow = Self {
            steps: Default::default(),
            floors: Default::default(),
            jobs: shop.orders.clone(),
            edges: [
                machines
                    .clone()
                    .map(|on| Edge { time: 0, family: instance.starting_family(on) })
                    .collect(),
                vec![Edge { time: -NEVER, family: none }; machines.len()],
            ],
            setups: Vec::new(),
            tables: machines.clone().map(|on| instance.setup_table(on)).collect(),
            families: none as usize + 1,
            has_max_lags: shop.has_max_lags,
        };
        for machine in machines.filter(|&on| instance.setups_on(on).iter().any(|&setup| setup > 0))
        {
            flow.setups.resize(flow.setups.len().max(flow.tables[machine] + 1), Vec::new());
            let rows = instance.setups_on(machine).chunks(none as usize);
            flow.setups[flow.tables[machine]] = rows.flat_map(|row| [row, &[0]].concat()).collect();
        }
        for order in 0..shop.orders.count() {
            let jobs = || shop.orders[order].iter().map(|&job| job as usize);
            let step = |job: usize| {
                let link = routing.before[job].first();
                Step {
                    machine: like.machines[job],
                    family: instance.jobs[job].family,
                    duration: like.durations[job] + routing.own_setups[job],
                    lag: link
                        .map_or(0, |link| link.lag_from_end(like.durations[link.job as usize])),
                    max_lag: link.map_or(NEVER, |link| link.max_lag),
                }
            };
            let steps: Vec<Step> = jobs().map(step).collect();
            let links = steps.iter().cycle().skip(1).take(steps.len());
            let mut reversed: Vec<Step> = (steps.iter().zip(links))
                .map(|(&own, next)| Step { lag: next.lag, max_lag: next.max_lag, ..own })
                .collect();
            reversed.reverse();
            flow.steps[0].push(steps);
            flow.steps[1].push(reversed);
            let due = jobs().map(|job| instance.jobs[job].due).min().unwrap_or(NEVER);
            flow.floors[0].push(jobs().map(|job| instance.jobs[job].release).next().unwrap_or(0));
            flow.floors[1].push(if instance.counts(Term::Makespan) { 0 } else { -due });
        }
        flow
    }

    /// The orders from the least work to the most.
    pub fn by_work(&self) -> Vec<u32> {
        let mut orders: Vec<u32> = (0..self.jobs.count() as u32).collect();
        let work =
            |&order: &u32| self.steps[0][order as usize].iter().map(|s| s.duration).sum::<Time>();
        orders.sort_by_cached_key(work);
        orders
    }

    #[inline]
    fn setup<const BACK: bool>(&self, step: &Step, edge: Edge) -> Time {
        let Some(table) = self.setups.get(self.tables[step.machine as usize]) else { return 0 };
        let (from, to) = if BACK { (step.family, edge.family) } else { (edge.family, step.family) };
        table.get(from as usize * self.families + to as usize).copied().unwrap_or(0)
    }

    /// Shows `visit` the end of each step of `order`, if it runs next to `edges`.
    #[inline]
    fn run<const BACK: bool>(
        &self,
        order: u32,
        edges: &[Edge],
        ends: &mut Vec<Time>,
        mut visit: impl FnMut(&Step, Time),
    ) {
        let steps = &self.steps[usize::from(BACK)][order as usize];
        let mut end = self.floors[usize::from(BACK)][order as usize];
        if self.setups.is_empty() && !self.has_max_lags {
            for step in steps {
                end = (end + step.lag).max(edges[step.machine as usize].time) + step.duration;
                visit(step, end);
            }
            return;
        }
        ends.clear();
        ends.extend(steps.iter().map(|step| {
            let edge = edges[step.machine as usize];
            end = (end + step.lag).max(edge.time + self.setup::<BACK>(step, edge)) + step.duration;
            end
        }));
        let mut least_end = -NEVER;
        for (step, &end) in steps.iter().zip(ends.iter()).rev() {
            let end = end.max(least_end);
            least_end = end - step.duration - step.max_lag;
            visit(step, end);
        }
    }

    /// Writes the edges after `order` to `after`.
    #[inline]
    fn pass<const BACK: bool>(
        &self,
        order: u32,
        before: &[Edge],
        after: &mut [Edge],
        ends: &mut Vec<Time>,
    ) {
        after.copy_from_slice(before);
        self.run::<BACK>(order, before, ends, |step, end| {
            let edge = &mut after[step.machine as usize];
            *edge = Edge { time: end.max(edge.time), family: step.family };
        });
    }

    pub fn timetable<'b>(&self, builder: &'b mut Builder, orders: &[u32]) -> &'b Timetable {
        let (mut edges, mut ends) = (self.edges[0].clone(), Vec::new());
        let (mut wishes, mut list) = (vec![(0, 0); self.jobs.items().len()], Vec::new());
        for &order in orders {
            let (before, jobs) = (edges.clone(), &self.jobs[order as usize]);
            self.pass::<false>(order, &before, &mut edges, &mut ends);
            for (&job, step) in jobs.iter().zip(&self.steps[0][order as usize]) {
                // Otherwise it does no harm to take an earlier gap.
                let keeps_turn = self.has_max_lags || !self.setups.is_empty();
                let start = if keeps_turn { before[step.machine as usize].time } else { 0 };
                wishes[job as usize] = (step.machine, start);
            }
            let choices = &builder.timelines.shop.choices;
            list.extend(jobs.iter().filter(|&&job| !choices[job as usize].is_empty()));
        }
        builder.generate(&list, |job| wishes[job])
    }
}

/// Some of the orders, with the edges at each place.
#[derive(Clone, Default)]
pub struct Sequence {
    pub orders: Vec<u32>,
    /// As of the last insertion.
    pub length: Time,
    /// A row for each number of orders from the beginning, and from the end.
    edges: [Vec<Edge>; 2],
    /// How many orders from each side those rows are right for.
    known: [usize; 2],
    ends: Vec<Time>,
    work: usize,
}

impl Sequence {
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn reset(&mut self, orders: Vec<u32>) {
        (self.orders, self.known) = (orders, [0, 0]);
    }

    pub fn remove(&mut self, order: u32) {
        let place =
            self.orders.iter().position(|&own| own == order).expect("it is in the sequence");
        self.orders.remove(place);
        self.forget(place, self.orders.len() - place);
    }

    fn forget(&mut self, before: usize, after: usize) {
        self.known = [self.known[0].min(before), self.known[1].min(after)];
    }

    fn update<const BACK: bool>(&mut self, flow: &Flow) {
        let (side, count) = (usize::from(BACK), self.orders.len());
        let (edges, width) = (&mut self.edges[side], flow.edges[side].len());
        edges.resize(edges.len().max((count + 1) * width), Edge::default());
        edges[..width].copy_from_slice(&flow.edges[side]);
        for row in self.known[side]..count {
            let (before, after) = edges[row * width..][..2 * width].split_at_mut(width);
            let order = self.orders[if BACK { count - 1 - row } else { row }];
            flow.pass::<BACK>(order, before, after, &mut self.ends);
        }
        self.work += WORK_PER_TEN_STEPS * (count - self.known[side]) * width / 7;
        self.known[side] = count;
    }

    /// Where the longest path is shortest; of those places, where the order's own paths are in sum.
    pub fn insert(&mut self, flow: &Flow, order: u32) {
        self.update::<false>(flow);
        self.update::<true>(flow);
        let (count, width) = (self.orders.len(), flow.edges[0].len());
        let row = |side: usize, row: usize| &self.edges[side][row * width..][..width];
        // Paths that do not meet the order.
        let (mut heads, mut tails) = (-NEVER, vec![-NEVER; count + 1]);
        let path_to_end = |order: u32, edges: &[Edge], side: usize| {
            let last = flow.steps[side][order as usize].last().map_or(0, |step| step.machine);
            edges[last as usize].time + flow.floors[1 - side][order as usize]
        };
        for place in (0..count).rev() {
            tails[place] =
                tails[place + 1].max(path_to_end(self.orders[place], row(1, count - place), 1));
        }
        let (mut best, steps) = (((NEVER, 0), 0), &flow.steps[0][order as usize]);
        let is_everywhere = steps.len() >= width;
        for (place, &tail) in tails.iter().enumerate() {
            let (before, after) = (row(0, place), row(1, count - place));
            if place > 0 {
                heads = heads.max(path_to_end(self.orders[place - 1], before, 0));
            }
            let (mut longest, mut sum, mut last) = (heads.max(tail), 0 as Time, -NEVER);
            flow.run::<false>(order, before, &mut self.ends, |step, end| {
                let edge = after[step.machine as usize];
                let setup = if flow.setups.is_empty() { 0 } else { flow.setup::<true>(step, edge) };
                let path = end + setup + edge.time;
                (longest, last) = (longest.max(path), last.max(end));
                sum = sum.wrapping_add(path.max(end + flow.floors[1][order as usize]));
            });
            longest = longest.max(last + flow.floors[1][order as usize]);
            if !is_everywhere {
                longest =
                    before.iter().zip(after).map(|(a, b)| a.time + b.time).fold(longest, Time::max);
            }
            best = best.min(((longest, sum), place));
        }
        self.work +=
            WORK_PER_INSERTION + WORK_PER_TEN_STEPS * (count + 1) * width.max(steps.len()) / 10;
        self.length = best.0.0;
        self.orders.insert(best.1, order);
        self.forget(best.1, count - best.1);
    }
}
