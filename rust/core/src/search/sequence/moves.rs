//! Moves and exchanges of short blocks of jobs that are near in time, on one machine or between two.

use std::ops::Range;

use super::rebuild::Rebuilder;
use crate::control::{Random, Worker};
use crate::model::{Instance, NEVER, Objective, Time};
use crate::state::{Line, Rates};

/// The longest block.
const BLOCK: usize = 12;
/// The share of moves that keep a block on its machine.
const ON_ITS_MACHINE: f64 = 0.3;
/// The share of moves that look for a match, and the positions that each looks at. The other moves
/// may push jobs over stops.
const MATCHED: f64 = 0.85;
const SCANNED: usize = 8;
/// The share of moves that rebuild a stretch, under a sum objective with changeovers.
const REBUILT: f64 = 0.02;

pub struct Mover<'a> {
    instance: &'a Instance,
    rates: Rates,
    lines: &'a mut [Line],
    /// A line for every job that it had at the start, so that jobs are drawn evenly.
    draws: Vec<u32>,
    /// Lines and positions near which a deadline was missed at the start.
    faults: Vec<(usize, usize)>,
    blocks: [Vec<u32>; 2],
    /// Jobs timed since the work was last reported.
    steps: usize,
}

impl<'a> Mover<'a> {
    pub fn new(instance: &'a Instance, rates: Rates, lines: &'a mut [Line]) -> Self {
        let draws = lines
            .iter()
            .zip(0..)
            .flat_map(|(line, index)| std::iter::repeat_n(index, line.len().div_ceil(4)))
            .collect();
        let faulty = lines.iter().enumerate().filter(|(_, line)| line.total().overrun > 0);
        let faults = faulty
            .flat_map(|(index, line)| {
                (0..line.len())
                    .filter(|&position| line.tally(position).overrun > 0)
                    .map(move |position| (index, position))
            })
            .collect();
        Self { instance, rates, lines, draws, faults, blocks: Default::default(), steps: 0 }
    }

    /// Tries moves at one temperature until the worker's slice ends.
    pub fn anneal(&mut self, worker: &mut Worker, temperature: f64) {
        let instance = self.instance;
        let rebuilds = instance.features.setups && instance.objective != Objective::Makespan;
        let mut rebuilder = Rebuilder::new(instance, self.rates, self.lines.len());
        loop {
            let limit = temperature * worker.random.exponential();
            if rebuilds && worker.random.chance(REBUILT) {
                self.steps += rebuilder.step(self.lines, &mut worker.random, limit);
            } else {
                self.try_move(&mut worker.random, limit);
            }
            worker.count_moves(1);
            if !worker.spend(60 + 7 * std::mem::take(&mut self.steps)) {
                return;
            }
        }
    }

    #[inline]
    fn try_move(&mut self, random: &mut Random, limit: f64) -> Option<()> {
        let (from, position) = if !self.faults.is_empty() && random.chance(0.4) {
            let (line, position) = random.pick(&self.faults);
            (line, position.saturating_sub(self.distance(random) - 1))
        } else {
            let line = *self.draws.get(random.below(self.draws.len()))? as usize;
            (line, random.below(self.lines[line].len()))
        };
        if position >= self.lines[from].len() {
            return None;
        }
        let block = self.block_at(random, from, position);
        let job = self.lines[from].job(block.start) as usize;
        let to = if self.lines.len() == 1 || random.chance(ON_ITS_MACHINE) {
            from
        } else {
            let others =
                [0; 2].map(|_| (from + 1 + random.below(self.lines.len() - 1)) % self.lines.len());
            let sizes = others.map(|line| self.instance.duration(job, self.lines[line].machine));
            let quicker = usize::from(sizes[1] < sizes[0]);
            if sizes[quicker] < NEVER { others[quicker] } else { from }
        };
        let target = self.target(random, from, &block, to)?;
        if random.chance(MATCHED)
            && self.lines[from].total().overrun == 0
            && (from != to || !self.lines[from].in_one_window(block.start, target))
        {
            return self.exchange_with_a_match(random, [from, to], block, target, limit);
        }
        let other = if target == self.lines[to].len() || random.chance(0.3) {
            target..target
        } else {
            self.block_at(random, to, target)
        };
        if from == to {
            self.exchange_within(from, block, other, limit)
        } else {
            self.exchange_between([from, to], [block, other], limit)
        }
    }

    /// At least 1; mostly small, sometimes large.
    #[inline]
    fn distance(&self, random: &mut Random) -> usize {
        let reach =
            if random.chance(0.15) { 8 << (random.bits() | 1 << 12).trailing_zeros() } else { 4 };
        1 + random.below(reach)
    }

    /// Mostly one job; with changeovers, often the whole run of its family.
    #[inline]
    fn block_at(&self, random: &mut Random, line: usize, position: usize) -> Range<usize> {
        let line = &self.lines[line];
        if self.instance.features.setups && random.chance(0.3) {
            let family = |position: usize| self.instance.jobs[line.job(position) as usize].family;
            let alike = |other: &usize| family(*other) == family(position);
            let sides = random.below(4);
            let before = if sides == 0 {
                0
            } else {
                (0..position).rev().take(BLOCK).take_while(alike).count()
            };
            let after = if sides == 1 {
                0
            } else {
                (position + 1..line.len()).take(BLOCK).take_while(alike).count()
            };
            return position - before..position + after + 1;
        }
        let length = 1 + (random.bits() | 1 << 6).trailing_zeros() as usize / 2;
        position..(position + length).min(line.len())
    }

    /// A position on the line `to` for `block`: near in time, or near when its job is wanted.
    #[inline]
    fn target(
        &self,
        random: &mut Random,
        from: usize,
        block: &Range<usize>,
        to: usize,
    ) -> Option<usize> {
        let (source, line) = (&self.lines[from], &self.lines[to]);
        let bits = random.bits();
        let distance = self.distance(random);
        let near = if bits & 0b11110 == 0 {
            let job = &self.instance.jobs[source.job(block.start) as usize];
            let wanted: Time =
                job.due.min(job.deadline).min(line.free_at(line.len())).max(job.release);
            line.ended_by(job.release + random.below((wanted - job.release) as usize + 1) as Time)
        } else if from == to {
            return if bits & 1 == 0 {
                block.start.checked_sub(distance)
            } else {
                Some(block.end - 1 + distance).filter(|&target| target <= line.len())
            };
        } else {
            line.ended_by(source.free_at(block.start))
        };
        Some(if bits & 1 == 0 {
            near.saturating_sub(distance - 1)
        } else {
            (near + distance - 1).min(line.len())
        })
    }

    /// Looks near `target` for jobs that can trade places with `block` without pushing any job over
    /// a stop or deadline, and that promise a gain. Full windows refuse nearly all others.
    #[inline]
    fn exchange_with_a_match(
        &mut self,
        random: &mut Random,
        pair: [usize; 2],
        block: Range<usize>,
        target: usize,
        limit: f64,
    ) -> Option<()> {
        let (instance, [source, line]) = (self.instance, pair.map(|line| &self.lines[line]));
        let (vacated, leaving) = (
            source.opening(instance, block.clone()),
            source.parcel(instance, block.clone(), line.machine)?,
        );
        let backwards = random.bits() & 1 == 0;
        self.blocks[1].clear();
        self.blocks[1].extend(source.jobs(block.clone()));
        for step in 0..SCANNED {
            let position = if backwards { target.checked_sub(step)? } else { target + step };
            for other in (position..=line.len().min(position + 2)).map(|end| position..end) {
                self.steps += 1;
                if !line.opening(instance, other.clone()).takes(instance, &leaving) {
                    continue;
                }
                if !line
                    .parcel(instance, other.clone(), source.machine)
                    .is_some_and(|arriving| vacated.takes(instance, &arriving))
                {
                    continue;
                }
                if pair[0] == pair[1] && other.start <= block.end && block.start <= other.end {
                    continue;
                }
                self.blocks[0].clear();
                self.blocks[0].extend(line.jobs(other.clone()));
                self.steps += 8;
                let estimate =
                    source.estimate(instance, &self.rates, block.clone(), &self.blocks[0])
                        + line.estimate(instance, &self.rates, other.clone(), &self.blocks[1]);
                if estimate <= limit {
                    return if pair[0] == pair[1] {
                        self.exchange_within(pair[0], block, other, limit)
                    } else {
                        self.exchange_between(pair, [block, other], limit)
                    };
                }
            }
        }
        None
    }

    #[inline]
    fn exchange_within(
        &mut self,
        line: usize,
        one: Range<usize>,
        other: Range<usize>,
        limit: f64,
    ) -> Option<()> {
        let (first, second) = if one.start < other.start { (one, other) } else { (other, one) };
        if first.end > second.start {
            return None;
        }
        let jobs = &mut self.blocks[0];
        jobs.clear();
        for part in [second.clone(), first.end..second.start, first.clone()] {
            jobs.extend(self.lines[line].jobs(part));
        }
        let span = first.start..second.end;
        let delta = self.lines[line].price(
            self.instance,
            &self.rates,
            span.clone(),
            jobs,
            limit,
            &mut self.steps,
        );
        (delta <= limit).then(|| self.apply([(line, span)], delta))
    }

    #[inline]
    fn exchange_between(
        &mut self,
        pair: [usize; 2],
        spans: [Range<usize>; 2],
        limit: f64,
    ) -> Option<()> {
        let mut growth = [0; 2];
        for side in 0..2 {
            let (line, machine) = (&self.lines[pair[side]], self.lines[pair[1 - side]].machine);
            self.blocks[1 - side].clear();
            for job in line.jobs(spans[side].clone()) {
                growth[1 - side] += Some(self.instance.duration(job as usize, machine))
                    .filter(|&duration| duration < NEVER)?;
                growth[side] -= self.instance.duration(job as usize, line.machine);
                self.blocks[1 - side].push(job);
            }
        }
        // The side that shrinks goes first: what it gains is the other's allowance.
        let first = usize::from(growth[1] < growth[0]);
        let mut delta = 0.0;
        for (side, allowance) in [(first, f64::INFINITY), (1 - first, limit)] {
            let line = &self.lines[pair[side]];
            delta += line.price(
                self.instance,
                &self.rates,
                spans[side].clone(),
                &self.blocks[side],
                allowance - delta,
                &mut self.steps,
            );
        }
        let [one, other] = spans;
        (delta <= limit).then(|| self.apply([(pair[0], one), (pair[1], other)], delta))
    }

    /// Puts the blocks, in order, into these spans of these lines.
    fn apply<const LINES: usize>(
        &mut self,
        changes: [(usize, Range<usize>); LINES],
        expected: f64,
    ) {
        let (mut delta, mut magnitude) = (0.0, 1.0);
        for ((line, span), jobs) in changes.into_iter().zip(&self.blocks) {
            let line = &mut self.lines[line];
            let before = line.value(&self.rates);
            line.splice(self.instance, span, jobs);
            delta += line.value(&self.rates) - before;
            magnitude += before.abs() + line.value(&self.rates).abs();
            self.steps += 20 + line.len() / 8;
        }
        debug_assert!(
            (delta - expected).abs() <= 1e-9 * magnitude,
            "priced at {expected}, cost {delta}"
        );
    }
}
