//! The neighbours of a sequence: all of them, or one at random.
//!
//! A swap exchanges any two jobs. An insertion takes one job, and a block move a run of them, to
//! any other place on any machine. Every neighbour comes up once.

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
            for length in self.lengths(kind, spots.len()) {
                for first in (0..spots.len()).filter(|&first| solution.has_run(first, length)) {
                    let shift = |gap| solution.shift(first, length, gap, Some(self));
                    if !(0..solution.gap_count()).filter_map(shift).all(&mut visit) {
                        return;
                    }
                }
            }
        }
    }

    /// The same for the moves that `job` leads, some of which may give the same neighbour.
    pub fn for_each_of(self, solution: &Sequences, job: u32, mut visit: impl FnMut(Move)) {
        let spots = &solution.spots;
        let Some(first) = spots.iter().position(|&spot| solution.job(spot) == job) else { return };
        for other in (0..spots.len()).filter(|&other| other != first && self.has(Kind::Swap)) {
            visit(Move::Swap(spots[first.min(other)], spots[first.max(other)]));
        }
        let lengths = self.lengths(self.kind, spots.len());
        for length in lengths.filter(|&length| solution.has_run(first, length)) {
            let shift = |gap| solution.shift(first, length, gap, None);
            (0..solution.gap_count()).filter_map(shift).for_each(&mut visit);
        }
    }

    fn has(self, kind: Kind) -> bool {
        self.kind == kind || self.kind == Kind::All
    }

    /// Of the runs that the moves of `kind` take elsewhere.
    #[inline]
    fn lengths(self, kind: Kind, jobs: usize) -> RangeInclusive<usize> {
        let of = Self { kind, ..self };
        let longest = if of.has(Kind::Block) { self.block_size.min(jobs) } else { 1 };
        (if of.has(Kind::Insertion) { 1 } else { 2 })..=longest
    }

    /// At least the number of moves, and close to it unless the machines have few jobs each.
    /// With `leaders`, of those that so many jobs lead.
    pub fn most_moves(self, solution: &Sequences, leaders: Option<usize>) -> usize {
        let jobs = solution.spots.len();
        let pairs = leaders.map_or(jobs * jobs.saturating_sub(1) / 2, |count| count * jobs);
        let shifts = leaders.unwrap_or(jobs) * solution.gap_count();
        let swaps = if self.has(Kind::Swap) { pairs } else { 0 };
        shifts.saturating_mul(self.lengths(self.kind, jobs).count()).saturating_add(swaps)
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
        let gap = random.below(solution.gap_count());
        solution.has_run(first, length).then(|| solution.shift(first, length, gap, Some(self)))?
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

    /// The move of a run to `gap`, unless it changes nothing or repeats another of `among`.
    #[inline]
    fn shift(
        &self,
        first: usize,
        length: usize,
        gap: usize,
        among: Option<Neighbourhood>,
    ) -> Option<Move> {
        let from = self.spots[first];
        let to = self.spots.get(gap).copied().unwrap_or_else(|| {
            let machine = gap - self.spots.len();
            Spot { machine, position: self.chains[machine].jobs().len() }
        });
        if to.machine == from.machine && to.position <= from.position + length + 1 {
            if to.position > from.position + length {
                let is_swap = length == 1 && among.is_some_and(|moves| moves.has(Kind::Swap));
                return (!is_swap).then_some(Move::Shift { from, length, to });
            }
            // Going back over a few jobs is the same as their going forward over this run.
            let passed = from.position.saturating_sub(to.position);
            let is_listed =
                |moves: Neighbourhood| moves.lengths(moves.kind, passed).contains(&passed);
            if passed == 0 || among.is_some_and(is_listed) {
                return None;
            }
        }
        Some(Move::Shift { from, length, to })
    }
}
