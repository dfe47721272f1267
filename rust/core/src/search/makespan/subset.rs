//! The best exchange between two spaces, as a subset sum.
//!
//! It meets in the middle (Horowitz and Sahni, 1974), so the unit of time does not matter.

use crate::model::Time;

/// The most changes to choose from.
pub const MOST: usize = 16;

/// A sum, and the changes that make it as bits.
type Sum = (Time, u32);

#[derive(Clone, Default)]
pub struct Subsets {
    halves: [Vec<Sum>; 2],
    spare: Vec<Sum>,
}

impl Subsets {
    /// Of the non-empty sets of `changes`, those whose sums lie nearest below and nearest above `wanted`.
    pub fn nearest(&mut self, changes: &[Time], wanted: Time) -> [Option<Sum>; 2] {
        for (half, sums) in self.halves.iter_mut().enumerate() {
            sums.clear();
            sums.push((0, 0));
            for (bit, &change) in changes.iter().enumerate().skip(half).step_by(2) {
                merge_with_shifted(sums, (change, 1 << bit), &mut self.spare);
                std::mem::swap(sums, &mut self.spare);
            }
        }
        let [first, second] = &self.halves;
        let (mut below, mut above) = ((Time::MIN, 0), (Time::MAX, 0));
        let (mut up, mut down) = (0, second.len());
        while up < first.len() && down > 0 {
            let sum = (first[up].0 + second[down - 1].0, first[up].1 | second[down - 1].1);
            let is_below = sum.0 <= wanted;
            if sum.1 != 0 {
                below = if is_below && sum.0 > below.0 { sum } else { below };
                above = if !is_below && sum.0 < above.0 { sum } else { above };
            }
            (up, down) = (up + usize::from(is_below), down - usize::from(!is_below));
        }
        [below, above].map(|sum| Some(sum).filter(|sum| sum.1 != 0))
    }
}

fn merge_with_shifted(sums: &[Sum], change: Sum, merged: &mut Vec<Sum>) {
    let (mut plain, mut shifted) = (0, 0);
    merged.clear();
    merged.extend((0..2 * sums.len()).map(|_| {
        let without = sums.get(plain).copied().unwrap_or((Time::MAX, 0));
        let with =
            sums.get(shifted).map_or((Time::MAX, 0), |sum| (sum.0 + change.0, sum.1 | change.1));
        let takes = with.0 < without.0;
        (plain, shifted) = (plain + usize::from(!takes), shifted + usize::from(takes));
        if takes { with } else { without }
    }));
}
