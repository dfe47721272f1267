//! The neighbours of a sequence: all of them, or one at random.
//!
//! A swap exchanges any two jobs. An insertion takes one job, and a block move a run of them, to
//! any other place on any machine. Within each kind, every neighbour comes up once.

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

    pub(in crate::search::published) fn read(given: Given, default: Kind) -> Result<Self, String> {
        Self::sized(given, given.choice("neighbourhood", &Kind::NAMED)?.unwrap_or(default))
    }

    pub(in crate::search::published) fn sized(given: Given, kind: Kind) -> Result<Self, String> {
        let own = Self::of(kind);
        Ok(Self { block_size: given.count("block_size", 2)?.unwrap_or(own.block_size), ..own })
    }

    /// Calls `visit` with each move until it returns false.
    #[inline]
    pub fn for_each(self, solution: &Sequences, mut visit: impl FnMut(Move) -> bool) {
        let spots = &solution.spots;
        if self.has(Kind::Swap) {
            for (index, &first) in spots.iter().enumerate() {
                if !spots[index + 1..].iter().all(|&second| visit(Move::Swap(first, second))) {
                    return;
                }
            }
        }
        for kind in [Kind::Insertion, Kind::Block].into_iter().filter(|&kind| self.has(kind)) {
            let lengths = self.lengths(kind, spots.len());
            for length in lengths.clone() {
                for first in (0..spots.len()).filter(|&first| solution.has_run(first, length)) {
                    let shift = |gap| solution.shift(first, length, gap, &lengths);
                    if !(0..solution.gap_count()).filter_map(shift).all(&mut visit) {
                        return;
                    }
                }
            }
        }
    }

    fn has(self, kind: Kind) -> bool {
        self.kind == kind || self.kind == Kind::All
    }

    /// Of the runs that an insertion or a block move takes.
    fn lengths(self, kind: Kind, jobs: usize) -> RangeInclusive<usize> {
        if kind == Kind::Insertion { 1..=1 } else { 2..=self.block_size.min(jobs) }
    }

    /// At least the number of moves, and close to it unless the machines have few jobs each.
    pub fn most_moves(self, solution: &Sequences) -> usize {
        let jobs = solution.spots.len();
        let swaps = if self.has(Kind::Swap) { jobs * jobs.saturating_sub(1) / 2 } else { 0 };
        let shifts = [Kind::Insertion, Kind::Block].into_iter().filter(|&kind| self.has(kind));
        let lengths: usize = shifts.map(|kind| self.lengths(kind, jobs).count()).sum();
        (jobs * solution.gap_count()).saturating_mul(lengths).saturating_add(swaps)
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
        let (gap, lengths) = (random.below(solution.gap_count()), self.lengths(kind, jobs));
        solution.has_run(first, length).then(|| solution.shift(first, length, gap, &lengths))?
    }
}

impl Sequences<'_> {
    /// Whether `length` jobs from `first` on, counted over all machines, share one.
    #[inline]
    fn has_run(&self, first: usize, length: usize) -> bool {
        let last = self.spots.get(first + length - 1);
        last.is_some_and(|last| last.machine == self.spots[first].machine)
    }

    /// The places that a run can go to: in front of each job, and then at the end of each machine.
    #[inline]
    fn gap_count(&self) -> usize {
        self.spots.len() + self.chains.len()
    }

    /// The move of a run to `gap`, unless it changes nothing or repeats one of a run of `lengths`.
    #[inline]
    fn shift(
        &self,
        first: usize,
        length: usize,
        gap: usize,
        lengths: &RangeInclusive<usize>,
    ) -> Option<Move> {
        let from = self.spots[first];
        let to = self.spots.get(gap).copied().unwrap_or_else(|| {
            let machine = gap - self.spots.len();
            Spot { machine, position: self.chains[machine].jobs().len() }
        });
        if to.machine == from.machine && to.position <= from.position + length {
            // Going back over a few jobs is the same as their going forward over this run.
            let passed = from.position.saturating_sub(to.position);
            if passed == 0 || lengths.contains(&passed) {
                return None;
            }
        }
        Some(Move::Shift { from, length, to })
    }
}
