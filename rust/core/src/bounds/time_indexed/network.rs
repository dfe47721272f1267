//! A timeline cut into blocks of one vector each, with the jobs that may start and end in each block.

use std::ops::Range;

use super::order::{Junctions, Urgency};
use super::timeline::{Changeover, Timeline};
use crate::bounds::common::simd::LANES;

/// The part of a timeline that paths may use.
#[derive(Default)]
pub struct Selection {
    /// For each task, the cells where it may start.
    pub starts: Vec<Range<usize>>,
    /// Out of each family.
    pub changeovers: Vec<Vec<Changeover>>,
}

impl Selection {
    pub fn whole(timeline: &Timeline) -> Self {
        Self {
            starts: timeline.tasks.iter().map(|task| task.release..task.last_start + 1).collect(),
            changeovers: timeline.families.iter().map(|from| from.changeovers.clone()).collect(),
        }
    }
}

/// A task that may end in a block, and how many of its group's `starting` may follow it there.
#[derive(Clone, Copy)]
pub struct Ending {
    pub task: u32,
    pub followers: u32,
}

/// The tasks of one family in one block, as ranges of the network's lists.
pub struct Group {
    pub family: usize,
    /// In `starting`, by least urgency.
    pub starting: Range<u32>,
    /// In `released`: the tasks that are released here, and can be waited for.
    pub released: Range<u32>,
    /// In `ending`, by most urgency.
    pub ending: Range<u32>,
    /// In `ending`: those that may both start and end here.
    pub short: Range<u32>,
}

pub struct Block {
    pub window: usize,
    /// The cell of lane 0. A window's last block ends with it; its first may begin before it.
    pub first: usize,
    pub groups: Range<usize>,
    /// The size of the shortest task that ends in it, or more than it has cells.
    pub shortest: usize,
}

#[derive(Default)]
pub struct Network {
    pub selection: Selection,
    /// In order of time.
    pub blocks: Vec<Block>,
    pub groups: Vec<Group>,
    /// For each task, the place in a table of profits of its first end. Rows are a vector apart.
    pub rows: Vec<u32>,
    /// The size of that table.
    pub cells: usize,
    /// Places in it, for a start at the block's first cell.
    pub starting: Vec<u32>,
    pub released: Vec<u32>,
    pub ending: Vec<Ending>,
}

#[inline(always)]
pub fn part<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

/// Tasks whose range of cells meets the current block, sorted by a key that seldom changes.
struct Present {
    /// The range of each task that is still to come, the next one last.
    coming: Vec<(usize, usize, u32)>,
    sorted: Vec<(Urgency, u32, usize)>,
    changed: Vec<(Urgency, u32, usize)>,
}

impl Present {
    fn new(tasks: Range<usize>, cells: impl Fn(usize) -> Range<usize>) -> Self {
        let ranges = tasks.map(|task| (cells(task).start, cells(task).end, task as u32));
        let mut coming: Vec<_> = ranges.filter(|range| range.0 < range.1).collect();
        coming.sort_unstable_by(|a, b| b.cmp(a));
        Self { coming, sorted: Vec::new(), changed: Vec::new() }
    }

    /// Tasks that end before `cells` are gone for good.
    fn advance(&mut self, cells: Range<usize>, key: impl Fn(usize) -> Urgency) {
        while let Some((_, end, task)) = self.coming.pop_if(|next| next.0 < cells.end) {
            self.changed.push((key(task as usize), task, end));
        }
        self.sorted.retain(|&(old, task, end)| {
            let new = key(task as usize);
            if new != old && end > cells.start {
                self.changed.push((new, task, end));
            }
            new == old && end > cells.start
        });
        if !self.changed.is_empty() {
            // The stable sort finds the long run, and merges the others into it.
            self.sorted.append(&mut self.changed);
            self.sorted.sort();
        }
    }
}

impl Network {
    pub fn new(timeline: &Timeline, selection: Selection) -> Self {
        let ends = |task: usize| {
            let (starts, size) = (&selection.starts[task], timeline.tasks[task].size);
            starts.start + size..starts.end + size
        };
        let present = |tasks: Range<usize>| {
            [
                Present::new(tasks.clone(), |task| selection.starts[task].clone()),
                Present::new(tasks, ends),
            ]
        };
        let mut families: Vec<[Present; 2]> =
            timeline.families.iter().map(|family| present(family.tasks.clone())).collect();
        let mut cells = LANES;
        let row = |starts: &Range<usize>| {
            let length = if starts.is_empty() { 0 } else { starts.len() + LANES };
            cells += length;
            (cells - length) as u32
        };
        let rows = selection.starts.iter().map(row).collect();
        let mut network = Self { selection, rows, cells, ..Self::default() };
        for (window, edges) in timeline.edges.windows(2).enumerate() {
            for from_end in (1..=(edges[1] - edges[0] + 1).div_ceil(LANES)).rev() {
                let (first, groups) = (edges[1] + 1 - from_end * LANES, network.groups.len());
                let mut block = Block { window, first, groups: groups..groups, shortest: LANES };
                for (family, present) in families.iter_mut().enumerate() {
                    network.add_group(timeline, &mut block, family, present);
                }
                network.blocks.push(block);
            }
        }
        network
    }

    fn add_group(
        &mut self,
        timeline: &Timeline,
        block: &mut Block,
        family: usize,
        [starting, ending]: &mut [Present; 2],
    ) {
        let (opens, closes) = (timeline.edges[block.window], timeline.edges[block.window + 1]);
        let cells = block.first.max(opens)..block.first + LANES;
        let junctions =
            Junctions::new(timeline, family, block.window, (cells.start, cells.end - 1));
        let (tasks, batches) = (&timeline.tasks, timeline.families[family].batches);
        let ordered = |key: fn(&Junctions, &_) -> Urgency, task: usize| {
            if batches { key(&junctions, &tasks[task]) } else { (0, 0) }
        };
        starting.advance(cells.clone(), |task| ordered(Junctions::least_urgency, task));
        ending.advance(cells.clone(), |task| ordered(Junctions::most_urgency, task));
        if starting.sorted.is_empty() && ending.sorted.is_empty() {
            return;
        }
        let starters = starting.sorted.iter().map(|entry| entry.1);
        let last_release = closes - usize::from(!timeline.starts_at_edges && closes > opens);
        let is_released = |&task: &u32| {
            let release = self.selection.starts[task as usize].start;
            (cells.start.max(opens + 1)..=last_release).contains(&release)
                && release == tasks[task as usize].release
        };
        let place = |task: u32| {
            let (row, first) =
                (self.rows[task as usize], self.selection.starts[task as usize].start);
            (row as usize + block.first - first) as u32
        };
        let mut followers = 0;
        let enders = ending.sorted.iter().map(|&(urgency, task, _)| {
            while batches && starting.sorted.get(followers).is_some_and(|next| next.0 <= urgency) {
                followers += 1;
            }
            Ending { task, followers: followers as u32 }
        });
        let mut group = Group {
            family,
            starting: appended(&mut self.starting, starters.clone().map(place)),
            released: appended(&mut self.released, starters.filter(is_released)),
            ending: appended(&mut self.ending, enders),
            short: 0..0,
        };
        for index in group.ending.clone() {
            let ending = self.ending[index as usize];
            let size = tasks[ending.task as usize].size;
            if size < LANES {
                block.shortest = block.shortest.min(size);
                self.ending.push(ending);
            }
        }
        group.short = group.ending.end..self.ending.len() as u32;
        self.groups.push(group);
        block.groups.end += 1;
    }

    /// About how many nanoseconds a sweep takes in single precision, in a worker's measure.
    pub fn effort(&self) -> usize {
        let changeovers = |group: &Group| {
            self.selection.changeovers[group.family].len()
                * (1 + usize::from(!group.short.is_empty()))
        };
        let changeovers: usize = self.groups.iter().map(changeovers).sum();
        let families = self.blocks.len() * self.selection.changeovers.len();
        2 * self.starting.len()
            + 5 * self.ending.len()
            + changeovers
            + 3 * families
            + 20 * self.groups.len()
    }

    /// The task whose row holds `place`.
    pub fn task_at(&self, place: usize) -> usize {
        self.rows.partition_point(|&row| row as usize <= place) - 1
    }

    /// The number of the block that holds `cell` of `window`. It is the same under any selection.
    pub fn block_at(&self, window: usize, cell: usize) -> usize {
        let before = |block: &Block| (block.window, block.first + LANES) <= (window, cell);
        self.blocks.partition_point(before)
    }

    pub fn group_of(&self, block: &Block, family: usize) -> Option<&Group> {
        let groups = &self.groups[block.groups.clone()];
        groups.binary_search_by_key(&family, |group| group.family).ok().map(|index| &groups[index])
    }
}

fn appended<T>(list: &mut Vec<T>, items: impl Iterator<Item = T>) -> Range<u32> {
    let start = list.len() as u32;
    list.extend(items);
    start..list.len() as u32
}
