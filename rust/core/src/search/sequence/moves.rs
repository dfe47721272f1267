//! Draws exchanges of two blocks of jobs, and accepts them by the Metropolis rule.

use std::ops::Range;

use super::affinity::Affinities;
use super::group::{Block, Group};
use super::rebuild::Rebuilder;
use super::tuning;
use crate::control::{Random, Worker};
use crate::model::{Instance, NO_JOB, Term, Time};
use crate::state::{Line, STOP};

/// Nanoseconds to draw a move, to find the floor of one exchange, and to time one slot.
const DRAWING: usize = 70;
const SKIMMING: usize = 30;
const TIMING: usize = 8;
/// The most times that a random length is doubled or extended.
const MOST_COIN_FLIPS: u32 = 12;

/// What holds for all moves of a sweep.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub affinities: &'a Affinities,
    pub temperature: f64,
    /// The share of moves that ruin and recreate, with changeovers.
    pub rebuilding: f64,
    /// At most 1: a factor for the moves that pay only in a long search.
    pub variety: f64,
    /// The share of moves that start near a broken constraint.
    pub at_faults: f64,
}

pub struct Mover<'a, 'b> {
    instance: &'a Instance,
    settings: Settings<'a>,
    pub group: Group<'a, 'b>,
    /// A line for every few jobs that it had at the start, so that jobs are drawn evenly.
    draws: Vec<u32>,
    /// Lines and positions at which a deadline was missed, or a stop run into, at the start.
    faults: Vec<(usize, usize)>,
    /// Those at which a job was changed then, if that counts. Cutting there changes no further one.
    changes: Vec<(usize, usize)>,
    counts_changes: bool,
    rebuilder: Rebuilder,
    /// Exchanges since the work was last reported.
    tried: usize,
}

impl<'a, 'b> Mover<'a, 'b> {
    pub fn new(instance: &'a Instance, group: Group<'a, 'b>, settings: Settings<'a>) -> Self {
        let lines = || group.lines.iter().enumerate();
        let draws = lines()
            .flat_map(|(number, line)| std::iter::repeat_n(number as u32, line.len().div_ceil(4)))
            .collect();
        let counts_changes = instance.counts(Term::ChangedJobs);
        let faults = places(&group.lines, Line::is_faulty);
        let changes =
            if counts_changes { places(&group.lines, Line::is_changed) } else { Vec::new() };
        let rebuilder = Rebuilder::default();
        Self {
            instance,
            settings,
            group,
            draws,
            faults,
            changes,
            counts_changes,
            rebuilder,
            tried: 0,
        }
    }

    /// Tries moves until the worker's slice ends.
    pub fn anneal(&mut self, worker: &mut Worker) {
        let (guided, rebuilding) = match (self.instance.features.setups, self.group.lines.len()) {
            (false, _) => (0.0, 0.0),
            (true, 1) => (tuning::GUIDED_ON_ONE_LINE, self.settings.rebuilding),
            (true, _) => (tuning::GUIDED * self.settings.variety, self.settings.rebuilding),
        };
        let restoring = if self.counts_changes { tuning::RESTORING } else { 0.0 };
        if self.draws.is_empty() {
            return;
        }
        loop {
            let random = &mut worker.random;
            let ((line, position), kind) = (self.draw_position(random), random.unit());
            if kind < guided {
                self.shorten_changeover(random, line, position);
            } else if kind < guided + restoring {
                self.restore(random, line, position);
            } else if kind < guided + restoring + rebuilding {
                let (moment, limit) = (
                    self.group.lines[line].free_at(position),
                    self.settings.temperature * random.exponential(),
                );
                self.rebuilder.step(self.instance, &mut self.group, random, moment, limit);
            } else {
                self.move_in_time(random, line, position);
            }
            let (tried, steps) =
                (std::mem::take(&mut self.tried), std::mem::take(&mut self.group.steps));
            worker.count_moves(tried);
            if !worker.spend(DRAWING + SKIMMING * tried + TIMING * steps) {
                return;
            }
        }
    }

    #[inline]
    fn draw_position(&self, random: &mut Random) -> (usize, usize) {
        if !self.faults.is_empty() && random.chance(self.settings.at_faults) {
            let (line, position) = random.pick(&self.faults);
            let position = position.saturating_sub(self.distance(random) - 1);
            return (line, position.min(self.group.lines[line].len()));
        }
        if !self.changes.is_empty() && random.chance(tuning::AT_CHANGES) {
            let (line, position) = random.pick(&self.changes);
            return (line, position.min(self.group.lines[line].len()));
        }
        let line = random.pick(&self.draws) as usize;
        (line, random.below(self.group.lines[line].len()))
    }

    /// At least 1; mostly small, sometimes large.
    #[inline]
    fn distance(&self, random: &mut Random) -> usize {
        let doublings =
            if random.chance(tuning::LONG_DISTANCE) { 1 + heads_in_a_row(random) } else { 0 };
        1 + random.below(tuning::SHORT_DISTANCE << doublings)
    }

    #[inline]
    fn offer(&mut self, random: &mut Random, one: &Block, other: &Block) -> bool {
        self.tried += 1;
        self.group.exchange(one, other, self.settings.temperature * random.exponential())
    }

    /// Jobs from `position` on: mostly one; with changeovers, often the whole run of its family.
    /// If changes count, often many: a block changes no more jobs on its own line than one job does.
    #[inline]
    fn block_from(&self, random: &mut Random, number: usize, position: usize) -> Option<Block> {
        let line = &self.group.lines[number];
        let length = if self.counts_changes && random.chance(tuning::LONG_BLOCK) {
            1 + random.below(tuning::LONGEST_RUN)
        } else if self.counts_changes && random.chance(tuning::INTACT_RUN) {
            let is_intact = |&at: &usize| line.item(at) != STOP && !line.is_changed(at);
            1 + (position + 1..line.len()).take(tuning::LONGEST_RUN).take_while(is_intact).count()
        } else if self.instance.features.setups
            && position < line.len()
            && random.chance(tuning::FAMILY_RUN * self.settings.variety)
        {
            let family = line.family_at(position + 1);
            let is_alike = |&at: &usize| line.item(at) != STOP && line.family_at(at + 1) == family;
            (position..line.len()).take(tuning::LONGEST_RUN).take_while(is_alike).count().max(1)
        } else {
            1 + heads_in_a_row(random) / 2
        };
        Some(Block::new(number, position, length))
            .filter(|block| line.holds_only_jobs(&block.positions))
    }

    /// As `block_from`, but a run of one family is often taken from its beginning.
    #[inline]
    fn block_around(&self, random: &mut Random, number: usize, position: usize) -> Option<Block> {
        let (line, mut block) =
            (&self.group.lines[number], self.block_from(random, number, position)?);
        let family = line.family_at(position + 1);
        let is_alike = |&at: &usize| line.item(at) != STOP && line.family_at(at + 1) == family;
        let ends_run = block.positions.end == line.len() || !is_alike(&block.positions.end);
        if self.instance.features.setups && ends_run && random.chance(tuning::WHOLE_RUN) {
            block.positions.start -=
                (0..position).rev().take(tuning::LONGEST_RUN).take_while(is_alike).count();
        }
        Some(block)
    }

    /// A block to trade places with: none at all, or the jobs from `position` on.
    #[inline]
    fn counterpart(&self, random: &mut Random, line: usize, position: usize) -> Block {
        let block = if random.chance(tuning::NO_COUNTERPART) {
            None
        } else {
            self.block_from(random, line, position)
        };
        block.unwrap_or(Block::new(line, position, 0))
    }

    /// Offers a block to some neighbouring places: near in time, or near when its first job is wanted.
    #[inline]
    fn move_in_time(&mut self, random: &mut Random, from: usize, position: usize) -> Option<()> {
        let block = self.block_around(random, from, position)?;
        let position = block.positions.start;
        let job = self.group.lines[from].item(position);
        let to = self.other_line(random, from, job);
        let (source, line) = (&self.group.lines[from], &self.group.lines[to]);
        let near = if random.chance(tuning::FAR * self.settings.variety) {
            let data = &self.instance.jobs[job as usize];
            let (first, last) = (line.free_at(0).max(data.release), line.free_at(line.len()));
            let wanted = if random.bits() & 1 == 0 { data.due } else { last };
            let span = wanted.min(data.deadline).min(last) - first;
            line.ended_by(first + random.below(span.max(0) as usize + 1) as Time)
        } else if from == to {
            position
        } else {
            line.ended_by(source.free_at(position))
        };
        let (distance, width) = (self.distance(random), tuning::SCANNED);
        let centre = if random.bits() & 1 == 0 {
            near.saturating_sub(distance)
        } else {
            (near + distance).min(line.len())
        };
        if from == to && line.is_one_window(position, centre) {
            let other = self.counterpart(random, to, centre);
            self.offer(random, &block, &other);
            return None;
        }
        let mut targets =
            centre.saturating_sub(width / 2)..(centre + width / 2).min(line.len() + 1);
        if from == to {
            targets = if centre < position {
                targets.start..targets.end.min(position)
            } else {
                targets.start.max(block.positions.end + 1)..targets.end
            };
        }
        self.scan(random, &block, to, targets)
    }

    /// Exchanges `block` with the first block at `targets` that the temperature allows. They are
    /// tried from either end, or blocks would drift one way.
    #[inline]
    fn scan(
        &mut self,
        random: &mut Random,
        block: &Block,
        to: usize,
        mut targets: Range<usize>,
    ) -> Option<()> {
        let limit = self.settings.temperature * random.exponential();
        let is_backwards = random.bits() & 1 == 0;
        loop {
            let target = if is_backwards { targets.next_back() } else { targets.next() }?;
            if self.exchange_at(block, to, target, limit) {
                return Some(());
            }
        }
    }

    /// Exchanges `block` with the shortest block from `target` on whose price is within `limit`.
    #[inline(always)]
    fn exchange_at(&mut self, block: &Block, to: usize, target: usize, limit: f64) -> bool {
        let (mut shortest, longest) = (0, block.positions.len() + 1);
        while shortest <= longest {
            let (source, line) = (&self.group.lines[block.line], &self.group.lines[to]);
            let found = source.find_counterpart(
                block.positions.clone(),
                line,
                target,
                (shortest, longest),
                limit,
            );
            self.tried += longest / 2 + usize::from(found.is_some());
            let Some(positions) = found else { break };
            shortest = positions.len() + 1;
            if self.group.exchange(block, &Block { line: to, positions }, limit) {
                return true;
            }
        }
        false
    }

    #[inline]
    fn other_line(&self, random: &mut Random, from: usize, job: u32) -> usize {
        let lines = self.group.lines.len();
        if lines == 1 || random.chance(tuning::ON_ITS_LINE) {
            return from;
        }
        // The job's own line is the last resort, or small groups would trade fewer jobs between lines.
        let mut drew_own = false;
        for _ in 0..tuning::QUICK_MACHINE_DRAWS {
            let Some(machine) = self.settings.affinities.machine(job, random) else { break };
            match self.group.line_of(machine) {
                Some(line) if line != from => return line,
                line => drew_own |= line.is_some(),
            }
        }
        if drew_own { from } else { (from + 1 + random.below(lines - 1)) % lines }
    }

    /// The place of a job, near in time, that would follow cheaply on what comes before `position`.
    #[inline]
    fn cheap_successor(
        &self,
        random: &mut Random,
        number: usize,
        position: usize,
    ) -> Option<(usize, usize)> {
        let line = &self.group.lines[number];
        let table = self.instance.setup_table(line.machine());
        let family = self.settings.affinities.successor(table, line.family_at(position), random);
        let reach = tuning::FAMILY_REACH * self.distance(random);
        self.group.place_of(self.group.job_near(family, line.free_at(position), reach, random)?)
    }

    /// Brings a cheap successor to `position`. On its own line, a second cheap changeover closes the
    /// gap that this opens, which is Or's move without a limit on the blocks' length.
    #[inline]
    fn shorten_changeover(
        &mut self,
        random: &mut Random,
        line: usize,
        position: usize,
    ) -> Option<()> {
        let (from, start) = self.cheap_successor(random, line, position)?;
        if from == line && random.chance(tuning::THREE_CHANGEOVERS) {
            let (third_line, third) = self.cheap_successor(random, line, start)?;
            let rotations =
                [[position, start, third], [start, third, position], [third, position, start]];
            let [a, b, c] =
                rotations.into_iter().find(|[a, b, c]| a < b && b < c && third_line == line)?;
            let holder = &self.group.lines[line];
            // One of the two may hold markers, if it stays in place while the other passes it.
            let (block, gap) = if holder.holds_only_jobs(&(a..b))
                && (b - a <= c - b || !holder.holds_only_jobs(&(b..c)))
            {
                (a..b, c)
            } else {
                (b..c, a)
            };
            let block = Some(Block { line, positions: block })
                .filter(|block| holder.holds_only_jobs(&block.positions))?;
            self.offer(random, &block, &Block::new(line, gap, 0));
        } else {
            let block = self.block_around(random, from, start)?;
            if from != line {
                return self.scan(random, &block, line, position..position + 1);
            }
            let other = self.counterpart(random, line, position);
            self.offer(random, &block, &other);
        }
        None
    }

    /// Puts a block back behind the job that its first followed in the earlier plan.
    fn restore(&mut self, random: &mut Random, from: usize, position: usize) -> Option<()> {
        let block = self.block_from(random, from, position)?;
        let (machine, before) =
            self.instance.earlier.place(self.group.lines[from].item(position) as usize)?;
        let (line, target) = if before == NO_JOB {
            (self.group.line_of(machine)?, 0)
        } else {
            self.group.place_of(before).map(|(line, at)| (line, at + 1))?
        };
        let holder = &self.group.lines[line];
        let passes_stop =
            target < holder.len() && holder.item(target) == STOP && random.bits() & 1 == 0;
        let other = self.counterpart(random, line, target + usize::from(passes_stop));
        self.offer(random, &block, &other);
        None
    }
}

/// The lines and positions that pass `test`.
fn places<'a>(lines: &[Line<'a>], test: impl Fn(&Line<'a>, usize) -> bool) -> Vec<(usize, usize)> {
    let all = lines
        .iter()
        .enumerate()
        .flat_map(|(number, line)| (0..line.len()).map(move |at| (number, at)));
    all.filter(|&(number, at)| test(&lines[number], at)).collect()
}

#[inline]
fn heads_in_a_row(random: &mut Random) -> usize {
    (random.bits() | 1 << MOST_COIN_FLIPS).trailing_zeros() as usize
}
