//! Some moves for every job, at one temperature and fixed rates, on all of a worker's threads.

use std::cmp::Reverse;
use std::ops::Range;

use super::group::{Group, Index};
use super::moves::{Mover, Settings};
use super::partition::{Members, partition};
use crate::control::Worker;
use crate::state::{Layout, Line, Rates};

/// Nanoseconds to copy, time and index one position.
const SETTING_UP: usize = 40;

pub struct LineSweep<'a> {
    pub rates: Rates,
    pub settings: Settings<'a>,
    pub keeps_lines_whole: bool,
}

/// What one thread does in a sweep.
#[derive(Clone, Default)]
pub struct Share {
    groups: Vec<Members>,
    index: Index,
    /// A line's number, some of its positions, and their new items.
    results: Vec<(usize, Range<usize>, Vec<u32>)>,
}

impl LineSweep<'_> {
    /// Changes `layouts`, which `lines` were made of, until the worker's slice ends.
    pub fn run(
        &self,
        worker: &mut Worker,
        lines: &[Line],
        layouts: &mut [Layout],
        shares: &mut [Share],
    ) {
        let groups = partition(lines, shares.len(), self.keeps_lines_whole, &mut worker.random);
        let threads = shares.len().min(groups.len());
        for (turn, members) in groups.into_iter().enumerate() {
            shares[turn % threads].groups.push(members);
        }
        let work =
            |worker: &mut Worker, share: &mut Share| self.anneal(worker, lines, layouts, share);
        if threads == 1 {
            work(worker, &mut shares[0]);
        } else {
            worker.fork(&mut shares[..threads], work);
        }
        let mut results: Vec<_> =
            shares.iter_mut().flat_map(|share| share.results.drain(..)).collect();
        results.sort_unstable_by_key(|(line, positions, _)| (*line, Reverse(positions.start)));
        for (line, positions, items) in results {
            layouts[line].items.splice(positions, items);
        }
    }

    fn anneal(&self, worker: &mut Worker, lines: &[Line], layouts: &[Layout], share: &mut Share) {
        let size = |members: &Members| members.iter().map(|member| member.1.len()).sum::<usize>();
        let mut left: usize = share.groups.iter().map(size).sum();
        // If time runs short, it should not always be the same groups that miss their turn.
        worker.random.shuffle(&mut share.groups);
        for members in share.groups.drain(..) {
            if !worker.poll() {
                break;
            }
            let seconds = worker.remaining() * size(&members) as f64 / left.max(1) as f64;
            left -= size(&members);
            let part = |(line, positions): &(usize, Range<usize>)| {
                lines[*line].part(positions.clone(), self.rates, &layouts[*line])
            };
            let group =
                Group::new(worker.instance, members.iter().map(part).collect(), &mut share.index);
            let mut mover = Mover::new(worker.instance, group, self.settings);
            worker.within(seconds, |worker| {
                worker.spend(SETTING_UP * size(&members));
                mover.anneal(worker);
            });
            for ((line, positions), part) in members.into_iter().zip(&mover.group.lines) {
                share.results.push((line, positions, part.items(0..part.len()).collect()));
            }
        }
    }
}
