//! The neighbours of a sequence: all of them, or one at random.

use std::ops::RangeInclusive;

use super::{Move, Sequences, Spot};
use crate::control::Random;
use crate::search::published::parameters::Given;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Swap,
    Insertion,
    Block,
    All,
}

impl Kind {
    pub const NAMED: [(&str, Self); 4] = [
        ("swap", Self::Swap),
        ("insertion", Self::Insertion),
        ("block", Self::Block),
        ("all", Self::All),
    ];
}

#[derive(Clone, Copy, Debug)]
pub struct Neighbourhood {
    pub kind: Kind,
    /// The longest block; at least 2.
    pub block_size: usize,
}

impl Neighbourhood {
    pub fn of(kind: Kind) -> Self {
        Self { kind, block_size: 3 }
    }

    pub fn read(given: Given, default: Kind) -> Result<Self, String> {
        let own = Self::of(given.choice("neighbourhood", &Kind::NAMED)?.unwrap_or(default));
        Ok(Self { block_size: given.count("block_size", 2)?.unwrap_or(own.block_size), ..own })
    }

    /// Calls `visit` with each move until it returns false.
    #[inline]
    pub fn for_each(self, solution: &Sequences, mut visit: impl FnMut(Move) -> bool) {
        let spots = &solution.spots;
        if matches!(self.kind, Kind::Swap | Kind::All) {
            for (index, &first) in spots.iter().enumerate() {
                if !spots[index + 1..].iter().all(|&second| visit(Move::Swap(first, second))) {
                    return;
                }
            }
        }
        let targets = 0..spots.len() + solution.empty_machines.len();
        for length in self.lengths(spots.len()) {
            for first in (0..spots.len()).filter(|&first| solution.has_run(first, length)) {
                let mut moves = targets.clone().filter_map(|to| solution.shift(first, length, to));
                if !moves.all(&mut visit) {
                    return;
                }
            }
        }
    }

    fn lengths(self, jobs: usize) -> RangeInclusive<usize> {
        let (shortest, longest) = match self.kind {
            Kind::Swap => (1, 0),
            Kind::Insertion => (1, 1),
            Kind::Block => (2, self.block_size),
            Kind::All => (1, self.block_size),
        };
        shortest..=longest.min(jobs)
    }

    pub fn is_empty(self, solution: &Sequences) -> bool {
        let mut empty = true;
        self.for_each(solution, |_| {
            empty = false;
            false
        });
        empty
    }

    /// A uniform draw among the moves of one kind; `None` if it hit no move.
    #[inline]
    pub fn draw(self, solution: &Sequences, random: &mut Random) -> Option<Move> {
        let (spots, jobs) = (&solution.spots, solution.spots.len());
        let kind = match self.kind {
            Kind::All => random.pick(&[Kind::Swap, Kind::Insertion, Kind::Block]),
            kind => kind,
        };
        let first = random.below(jobs);
        let length = match kind {
            Kind::Swap => {
                let second = random.below(jobs.saturating_sub(1));
                let (low, high) =
                    if second < first { (second, first) } else { (first, second + 1) };
                return Some(Move::Swap(*spots.get(low)?, *spots.get(high)?));
            }
            Kind::Insertion => 1,
            _ => 2 + random.below(self.block_size.min(jobs).saturating_sub(1)),
        };
        let target = random.below(jobs + solution.empty_machines.len());
        solution.has_run(first, length).then(|| solution.shift(first, length, target))?
    }
}

impl Sequences<'_> {
    /// Whether `length` jobs from `first` on, counted over all machines, share one.
    #[inline]
    fn has_run(&self, first: usize, length: usize) -> bool {
        let last = self.spots.get(first + length - 1);
        last.is_some_and(|last| last.machine == self.spots[first].machine)
    }

    /// The run takes the place and the machine of the job at `target`. Targets past the last job
    /// stand for the empty machines, which no job could lead to.
    #[inline]
    fn shift(&self, first: usize, length: usize, target: usize) -> Option<Move> {
        // Two neighbours change places by one insertion, which is counted once.
        if (first..first + length).contains(&target) || (length == 1 && target + 1 == first) {
            return None;
        }
        let to = match self.spots.get(target) {
            Some(spot) => Spot { position: spot.position + usize::from(target > first), ..*spot },
            None => Spot { machine: self.empty_machines[target - self.spots.len()], position: 0 },
        };
        Some(Move::Shift { from: self.spots[first], length, to })
    }
}
