//! Swaps, insertions and block moves, and what each does to the machines' lists.

use std::ops::Range;

use crate::model::Plan;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub machine: usize,
    pub position: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// On one machine, the earlier spot comes first.
    Swap(Spot, Spot),
    /// `length` jobs go in front of the one that is at `to` now, or to the end.
    Shift { from: Spot, length: usize, to: Spot },
}

/// Consecutive jobs as they are before the move. May be empty.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub machine: usize,
    pub positions: Range<usize>,
}

impl Move {
    /// Where the job that leads the move is, and where it goes.
    #[inline]
    pub fn ends(self) -> (Spot, Spot) {
        let (Self::Swap(from, to) | Self::Shift { from, to, .. }) = self;
        (from, to)
    }

    /// Calls `rewrite` for each machine that changes, with the positions replaced and the pieces
    /// that take their place.
    #[inline(always)]
    pub(super) fn rewrites(self, mut rewrite: impl FnMut(usize, Range<usize>, &[Piece])) {
        let (from, to) = self.ends();
        let (a, b) = (from.position, to.position);
        let own = |positions| Piece { machine: from.machine, positions };
        match (self, from.machine == to.machine) {
            (Self::Swap(..), true) => {
                rewrite(from.machine, a..b + 1, &[own(b..b + 1), own(a + 1..b), own(a..a + 1)]);
            }
            (Self::Swap(..), false) => {
                let other = Piece { machine: to.machine, positions: b..b + 1 };
                rewrite(from.machine, a..a + 1, &[other]);
                rewrite(to.machine, b..b + 1, &[own(a..a + 1)]);
            }
            (Self::Shift { length, .. }, true) => {
                let (first, middle, last) =
                    if b < a { (b, a, a + length) } else { (a, a + length, b) };
                rewrite(from.machine, first..last, &[own(middle..last), own(first..middle)]);
            }
            (Self::Shift { length, .. }, false) => {
                rewrite(from.machine, a..a + length, &[]);
                rewrite(to.machine, b..b, &[own(a..a + length)]);
            }
        }
    }

    /// The plain way, which the evaluator is tested and timed against.
    pub fn apply_to(self, plan: &mut Plan) {
        let lists = &mut plan.sequences;
        match self {
            Self::Swap(a, b) => {
                let first = lists[a.machine][a.position];
                lists[a.machine][a.position] = lists[b.machine][b.position];
                lists[b.machine][b.position] = first;
            }
            Self::Shift { from, length, to } => {
                let block: Vec<u32> =
                    lists[from.machine].drain(from.position..from.position + length).collect();
                let passed = from.machine == to.machine && from.position < to.position;
                let gap = to.position - if passed { length } else { 0 };
                lists[to.machine].splice(gap..gap, block);
            }
        }
    }
}
