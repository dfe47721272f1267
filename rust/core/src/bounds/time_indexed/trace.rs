//! Reads the best path out of the tables that a sweep has filled.

use std::ops::Range;

use super::network::{Network, part};
use super::tables::Tables;
use super::timeline::{ORIGIN, Timeline};
use crate::bounds::common::simd::Real;

#[derive(Clone, Copy)]
pub struct Visit {
    pub task: usize,
    pub start: usize,
    /// In which it ends.
    pub block: usize,
}

/// The visits between two changeovers.
pub struct Batch {
    pub family: usize,
    pub visits: Range<usize>,
    /// The blocks in which the changeover before it ends, and the one after it begins.
    pub entered: usize,
    pub left: usize,
}

#[derive(Default)]
pub struct Path {
    pub visits: Vec<Visit>,
    pub batches: Vec<Batch>,
}

#[derive(Clone, Copy)]
enum Next {
    Finish,
    Window,
    /// The best job of a family, from a cell on.
    Family(usize, usize),
    /// A task and its start.
    Job(usize, usize),
}

struct Trace<'a, T> {
    timeline: &'a Timeline,
    network: &'a Network,
    tables: &'a Tables<T>,
    window: usize,
}

pub fn best_path<T: Real>(timeline: &Timeline, network: &Network, tables: &Tables<T>) -> Path {
    let mut trace = Trace { timeline, network, tables, window: 0 };
    let (mut path, mut family) = (Path::default(), timeline.families.len() - 1);
    let (mut cell, mut last) = (ORIGIN, None);
    loop {
        let mut next = trace.best_next(family, cell, last);
        if let Next::Family(family, start) = next {
            if let Some(batch) = path.batches.last_mut() {
                batch.left = trace.block(cell);
            }
            let (visits, entered) = (path.visits.len()..path.visits.len(), trace.block(start));
            path.batches.push(Batch { family, visits, entered, left: usize::MAX });
            next = trace.best_job(family, start, None).1;
        }
        match next {
            Next::Window => {
                trace.window += 1;
                (cell, last) = (timeline.edges[trace.window], None);
            }
            Next::Job(task, start) => {
                let own = &timeline.tasks[task];
                (family, cell, last) = (own.family, start + own.size, Some(task));
                trace.window = timeline.edges.partition_point(|&edge| edge < cell) - 1;
                path.visits.push(Visit { task, start, block: trace.block(cell) });
                path.batches.last_mut().into_iter().for_each(|batch| batch.visits.end += 1);
            }
            Next::Finish | Next::Family(..) => return path,
        }
    }
}

fn keep_better<T: Real>(best: &mut (T, Next), other: (T, Next)) {
    if other.0 > best.0 {
        *best = other;
    }
}

impl<T: Real> Trace<'_, T> {
    fn block(&self, cell: usize) -> usize {
        self.network.block_at(self.window, cell)
    }

    fn entry(&self, family: usize, cell: usize) -> T {
        let cell = cell.min(self.timeline.edges[self.window + 1] + 1);
        self.tables.entries[self.tables.entry_at(family, self.window, cell)]
    }

    /// What follows at `cell`, where `last` has just ended if it is given.
    fn best_next(&self, family: usize, cell: usize, last: Option<usize>) -> Next {
        let may_finish = cell >= self.timeline.first_finish;
        let mut best = (if may_finish { T::zero() } else { T::neg_infinity() }, Next::Finish);
        keep_better(&mut best, (self.tables.opening(self.window + 1, family), Next::Window));
        let (tolls, block) = (&self.tables.tolls, self.block(cell));
        let owed = tolls.paid_on_leaving(block, family);
        for changeover in &self.network.selection.changeovers[family] {
            let start = cell + changeover.size;
            let profit = self.entry(changeover.to, start) - T::nearest(changeover.cost) - owed;
            keep_better(&mut best, (profit, Next::Family(changeover.to, start)));
        }
        let staying = self.entry(family, cell) - tolls.earned_on_entry(block, family);
        if self.timeline.families[family].batches && staying > best.0 {
            keep_better(&mut best, self.best_job(family, cell, last));
        }
        best.1
    }

    /// The best job of `family` that starts at `cell` and may follow `last`, or is released later.
    fn best_job(&self, family: usize, cell: usize, last: Option<usize>) -> (T, Next) {
        let (timeline, network) = (self.timeline, self.network);
        let mut best = (T::neg_infinity(), Next::Finish);
        let job = |task: usize, start: usize| {
            let profit = self.tables.profits[self.tables.rows[task].starting_at(start)];
            (profit, Next::Job(task, start))
        };
        let number = self.block(cell);
        let block = &network.blocks[number];
        if let Some(group) = network.group_of(block, family) {
            let mut starting = part(&network.starting, &group.starting);
            let endings = part(&network.ending, &group.ending);
            if let Some(ending) = endings.iter().find(|ending| Some(ending.task as usize) == last) {
                starting = &starting[..ending.followers as usize];
            }
            let own = last.map(|task| self.tables.rows[task].starting_at(cell));
            let places = starting.iter().map(|&place| place as usize + cell - block.first);
            let mut found = (T::neg_infinity(), 0);
            for place in places.filter(|&place| Some(place) != own) {
                if self.tables.profits[place] > found.0 {
                    found = (self.tables.profits[place], place);
                }
            }
            if found.0 > best.0 {
                best = job(network.task_at(found.1), cell);
            }
        }
        if best.0 + self.tables.tolls.earned_on_entry(number, family) < self.entry(family, cell) {
            let own = timeline.families[family].tasks.clone();
            let released = timeline.tasks[own.clone()].partition_point(|task| task.release <= cell);
            let too_late = timeline.edges[self.window + 1] + usize::from(timeline.starts_at_edges);
            let later =
                (own.start + released..own.end).map(|task| (task, timeline.tasks[task].release));
            for (task, release) in later.take_while(|&(_, release)| release < too_late) {
                if network.selection.starts[task].contains(&release) {
                    keep_better(&mut best, job(task, release));
                }
            }
        }
        best
    }
}
