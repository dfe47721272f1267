//! Cuts the lines into groups that are small enough for the cache, and can be annealed at the same time.

use std::ops::Range;

use super::tuning;
use crate::control::Random;
use crate::model::Time;
use crate::state::{Line, STOP};

/// Lines by number, each with the positions that belong to the group.
pub type Members = Vec<(usize, Range<usize>)>;

/// Whether each thread can have whole lines, and enough of them to move jobs between.
pub fn can_share_by_machine(machines: usize, threads: usize) -> bool {
    threads == 1 || machines >= 2 * threads
}

/// Some machines over some stretch of time make a group. Both cuts differ from one call to the next.
pub fn partition(
    lines: &[Line],
    threads: usize,
    keeps_whole: bool,
    random: &mut Random,
) -> Vec<Members> {
    let longest = lines.iter().max_by_key(|line| line.len()).expect("there is a machine");
    let most_teams = (lines.len() / 2).max(1);
    let part_length = tuning::PART_LENGTH.max(tuning::SLICE_SIZE / lines.len());
    let mut slices = (longest.len() / part_length).max(threads.div_ceil(most_teams));
    if keeps_whole {
        slices = 1;
    } else if slices > 1 && random.chance(tuning::UNCUT / (slices as f64).sqrt()) {
        // Only in whole lines can a job move far.
        slices = 1;
    }
    slices = slices.min(longest.len() / tuning::SHORTEST_PART).max(1);
    let size = lines.iter().map(Line::len).sum::<usize>() / slices;
    let teams = (size / tuning::GROUP_SIZE).max(threads.div_ceil(slices));
    let teams = if slices == 1 { teams.next_multiple_of(threads) } else { teams };
    let teams = teams.clamp(1, most_teams);

    let offset = random.unit() - 0.5;
    let cut = |slice: usize| {
        longest.free_at(((slice as f64 + offset) * longest.len() as f64 / slices as f64) as usize)
    };
    let cuts: Vec<Time> = (1..slices).map(cut).collect();
    let mut order: Vec<usize> = (0..lines.len()).collect();
    random.shuffle(&mut order);
    let mut groups = vec![Members::new(); slices * teams];
    for (rank, number) in order.into_iter().enumerate() {
        let (line, mut start) = (&lines[number], 0);
        for slice in 0..slices {
            // The job at a cut stays where it is, and belongs to neither side.
            let at_cut = cuts.get(slice).map_or(line.len(), |&time| line.ended_by(time).max(start));
            // Within a window, both sides would spend the same spare time.
            let mut ahead = (at_cut..line.len()).take(tuning::CUT_REACH);
            let at_cut = ahead.find(|&at| line.absorbs_delay(at)).unwrap_or(at_cut);
            let end = (at_cut..line.len()).find(|&at| line.item(at) != STOP).unwrap_or(line.len());
            groups[slice * teams + rank % teams].push((number, start..end));
            if end == line.len() {
                break;
            }
            start = end + 1;
        }
    }
    groups
}
