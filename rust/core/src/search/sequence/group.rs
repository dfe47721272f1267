//! Some lines that one thread anneals together, and where their jobs are.

use std::ops::Range;

use crate::control::Random;
use crate::model::{Instance, Term, Time};
use crate::state::{Line, STOP};

const ELSEWHERE: u32 = u32::MAX;

/// Consecutive positions of one line of a group. It may be empty.
#[derive(Clone, Debug)]
pub struct Block {
    pub line: usize,
    pub positions: Range<usize>,
}

impl Block {
    #[inline]
    pub fn new(line: usize, start: usize, length: usize) -> Self {
        Self { line, positions: start..start + length }
    }
}

/// Tables that a thread keeps from one group to the next, as they are as large as the instance.
#[derive(Clone, Default)]
pub struct Index {
    /// For each job, its line and position, if it is in the group. Empty if no move asks.
    places: Vec<(u32, u32)>,
    /// For each machine.
    lines: Vec<u32>,
    /// The jobs by family, and then by when they ended at first.
    by_family: Vec<(u32, Time, u32)>,
    family_starts: Vec<u32>,
}

pub struct Group<'a, 'b> {
    pub lines: Vec<Line<'a>>,
    index: &'b mut Index,
    buffers: [Vec<u32>; 2],
    /// Slots timed since the work was last reported.
    pub steps: usize,
}

impl<'a, 'b> Group<'a, 'b> {
    pub fn new(instance: &Instance, lines: Vec<Line<'a>>, index: &'b mut Index) -> Self {
        index.lines.clear();
        index.lines.resize(instance.machine_count(), ELSEWHERE);
        (0..).zip(&lines).for_each(|(number, line)| index.lines[line.machine()] = number);
        if instance.features.setups || instance.counts(Term::ChangedJobs) {
            index.places.resize(instance.job_count(), (ELSEWHERE, 0));
        }
        if instance.features.setups {
            index.sort_by_family(instance, &lines);
        }
        let mut group = Self { lines, index, buffers: Default::default(), steps: 0 };
        (0..group.lines.len()).for_each(|line| group.locate(line, 0..group.lines[line].len()));
        group
    }

    #[inline]
    pub fn line_of(&self, machine: usize) -> Option<usize> {
        Some(self.index.lines[machine]).filter(|&line| line != ELSEWHERE).map(|line| line as usize)
    }

    /// The line and position of a job, if it is in this group.
    #[inline]
    pub fn place_of(&self, job: u32) -> Option<(usize, usize)> {
        let &(line, position) = self.index.places.get(job as usize)?;
        let (line, position) = (line as usize, position as usize);
        // The entry may be left over from another group.
        let holder = self.lines.get(line)?;
        (position < holder.len() && holder.item(position) == job).then_some((line, position))
    }

    /// A job of `family` among the `reach` on each side of `time`.
    #[inline]
    pub fn job_near(
        &self,
        family: u32,
        time: Time,
        reach: usize,
        random: &mut Random,
    ) -> Option<u32> {
        let starts = &self.index.family_starts[family as usize..];
        let jobs = &self.index.by_family[starts[0] as usize..starts[1] as usize];
        if jobs.len() <= 1 {
            return jobs.first().map(|entry| entry.2);
        }
        let near = jobs.partition_point(|entry| entry.1 < time);
        let range = near.saturating_sub(reach)..(near + reach).min(jobs.len());
        Some(jobs[range.start + random.below(range.len())].2)
    }

    /// Exchanges the blocks, unless that costs more than `limit` or is no move.
    #[inline]
    pub fn exchange(&mut self, one: &Block, other: &Block, limit: f64) -> bool {
        let (line, steps) = (&self.lines[one.line], &mut self.steps);
        let (own, theirs) = (one.positions.clone(), other.positions.clone());
        if one.line != other.line {
            let price = line.price_between(own, &self.lines[other.line], theirs, limit, steps);
            return price.inspect(|&price| self.apply_between([one, other], price)).is_some();
        }
        let (first, second) = if own.end <= theirs.start { (own, theirs) } else { (theirs, own) };
        let is_move = first.end < second.start
            || (first.end == second.start && !first.is_empty() && !second.is_empty());
        let price = is_move.then(|| line.price_within(first.clone(), second.clone(), limit, steps));
        price
            .flatten()
            .inspect(|&price| self.apply_within(one.line, first, second, price))
            .is_some()
    }

    #[inline(never)]
    fn apply_within(
        &mut self,
        number: usize,
        first: Range<usize>,
        second: Range<usize>,
        price: f64,
    ) {
        let before = cfg!(debug_assertions).then(|| self.value());
        let (line, items) = (&mut self.lines[number], &mut self.buffers[0]);
        items.clear();
        for part in [second.clone(), first.end..second.start, first.clone()] {
            items.extend(line.items(part));
        }
        self.steps += 2 * line.splice(first.start..second.end, items);
        self.locate(number, first.start..second.end);
        self.check(before, price);
    }

    #[inline(never)]
    fn apply_between(&mut self, blocks: [&Block; 2], price: f64) {
        let before = cfg!(debug_assertions).then(|| self.value());
        for (block, items) in blocks.into_iter().zip(self.buffers.iter_mut().rev()) {
            items.clear();
            items.extend(self.lines[block.line].items(block.positions.clone()));
        }
        let shifts = blocks[0].positions.len() != blocks[1].positions.len();
        for (side, Block { line, positions }) in blocks.into_iter().enumerate() {
            self.steps += 2 * self.lines[*line].splice(positions.clone(), &self.buffers[side]);
            let end = if shifts { self.lines[*line].len() } else { positions.end };
            self.steps += (end - positions.start) / 2;
            self.locate(*line, positions.start..end);
        }
        self.check(before, price);
    }

    /// Puts `jobs` in the place of those at `positions`. Until `locate_from`, moved jobs may not be found.
    #[inline]
    pub fn replace(&mut self, line: usize, positions: Range<usize>, jobs: &[u32]) {
        self.steps += 2 * self.lines[line].splice(positions, jobs) + self.lines[line].len() / 8;
    }

    pub fn locate_from(&mut self, line: usize, position: usize) {
        let end = self.lines[line].len();
        self.steps += end.saturating_sub(position) / 4;
        self.locate(line, position.min(end)..end);
    }

    fn locate(&mut self, line: usize, positions: Range<usize>) {
        if self.index.places.is_empty() {
            return;
        }
        for (item, position) in self.lines[line].items(positions.clone()).zip(positions) {
            if item != STOP {
                self.index.places[item as usize] = (line as u32, position as u32);
            }
        }
    }

    /// The lines' value, and its size for judging rounding errors; `None` for parts, whose prices are estimates.
    fn value(&self) -> Option<(f64, f64)> {
        self.lines.iter().try_fold((0.0, 1.0), |(sum, size), line| {
            line.value().map(|value| (sum + value, size + value.abs()))
        })
    }

    fn check(&self, before: Option<Option<(f64, f64)>>, price: f64) {
        if let Some(before) = before.flatten()
            && let Some(after) = self.value()
        {
            let change = after.0 - before.0;
            assert!(
                (change - price).abs() <= 1e-9 * (before.1 + after.1),
                "priced at {price}, cost {change}"
            );
        }
    }
}

impl Index {
    fn sort_by_family(&mut self, instance: &Instance, lines: &[Line]) {
        self.by_family.clear();
        for line in lines {
            let jobs = line.items(0..line.len()).enumerate().filter(|&(_, item)| item != STOP);
            self.by_family.extend(jobs.map(|(position, job)| {
                (instance.jobs[job as usize].family, line.free_at(position), job)
            }));
        }
        self.by_family.sort_unstable();
        self.family_starts.clear();
        self.family_starts.extend(
            (0..=instance.family_count() as u32)
                .map(|family| self.by_family.partition_point(|entry| entry.0 < family) as u32),
        );
    }
}
