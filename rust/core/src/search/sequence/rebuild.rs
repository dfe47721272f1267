//! Takes short runs of jobs around one moment off a few lines, and puts each back where it costs least.
//! That regroups families, which single moves seldom can.

use crate::control::Random;
use crate::model::{Instance, NEVER, Time};
use crate::state::{Line, Rates};

/// The lines in play, the most of them that lose jobs, and the most jobs that each loses.
const LINES: usize = 5;
const RUINED: usize = 3;
const STRING: usize = 4;
/// Positions on each side of the moment where a job may go.
const REACH: usize = 6;

pub struct Rebuilder<'a> {
    instance: &'a Instance,
    rates: Rates,
    /// All lines, those in play first.
    order: Vec<usize>,
    /// Each job that was taken, with its line and position.
    taken: Vec<(u32, usize, usize)>,
    /// Those jobs with their priorities.
    waiting: Vec<(f64, u32)>,
    /// The line and position of each job that was put back.
    put: Vec<(usize, usize)>,
}

impl<'a> Rebuilder<'a> {
    pub fn new(instance: &'a Instance, rates: Rates, lines: usize) -> Self {
        let order = (0..lines).collect();
        Self { instance, rates, order, taken: Vec::new(), waiting: Vec::new(), put: Vec::new() }
    }

    /// Keeps the result if it is worse by at most `limit`. Returns about how many jobs it timed.
    pub fn step(&mut self, lines: &mut [Line], random: &mut Random, limit: f64) -> usize {
        for k in 0..lines.len().min(LINES) {
            self.order.swap(k, k + random.below(lines.len() - k));
        }
        let lead = &lines[self.order[0]];
        let moment = lead.free_at(random.below(lead.len() + 1));
        let mut allowance = limit + self.take(lines, random, moment);
        self.line_up(random);
        self.put.clear();
        let mut steps = 40 * self.taken.len();
        for &(_, job) in &self.waiting {
            let Some((delta, line, position)) =
                self.best_place(lines, job, moment, allowance, &mut steps)
            else {
                self.undo(lines);
                break;
            };
            lines[line].splice(self.instance, position..position, &[job]);
            self.put.push((line, position));
            allowance -= delta;
        }
        steps
    }

    /// Returns the value that this saves.
    fn take(&mut self, lines: &mut [Line], random: &mut Random, moment: Time) -> f64 {
        self.taken.clear();
        let mut saved = 0.0;
        for &index in self.order.iter().take(1 + random.below(RUINED)) {
            let line = &mut lines[index];
            let length = (1 + random.below(STRING)).min(line.len());
            let first = (line.ended_by(moment) + 2)
                .saturating_sub(random.below(length + 5))
                .min(line.len() - length);
            let jobs = line.jobs(first..first + length).zip(first..);
            self.taken.extend(jobs.map(|(job, position)| (job, index, position)));
            saved += line.value(&self.rates);
            line.splice(self.instance, first..first + length, &[]);
            saved -= line.value(&self.rates);
        }
        saved
    }

    /// Roughly by weight, roughly by length, or at random.
    fn line_up(&mut self, random: &mut Random) {
        let rule = random.below(4);
        self.waiting.clear();
        for &(job, ..) in &self.taken {
            let priority = match rule {
                0 => self.instance.jobs[job as usize].weight,
                1 => self.instance.shortest_duration(job as usize),
                _ => 1,
            };
            self.waiting.push((priority as f64 * (0.5 + random.unit()), job));
        }
        self.waiting.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    }

    /// The least cost of putting `job` back, with the line and position; `None` if it is above `limit`.
    fn best_place(
        &self,
        lines: &[Line],
        job: u32,
        moment: Time,
        mut limit: f64,
        steps: &mut usize,
    ) -> Option<(f64, usize, usize)> {
        let mut best = None;
        for &index in self.order.iter().take(LINES) {
            let line = &lines[index];
            if self.instance.duration(job as usize, line.machine) >= NEVER {
                continue;
            }
            let near = line.ended_by(moment);
            for at in near.saturating_sub(REACH)..=(near + REACH).min(line.len()) {
                let delta = line.price(self.instance, &self.rates, at..at, &[job], limit, steps);
                if delta <= limit {
                    (limit, best) = (delta, Some((delta, index, at)));
                }
            }
        }
        best
    }

    fn undo(&self, lines: &mut [Line]) {
        for &(line, position) in self.put.iter().rev() {
            lines[line].splice(self.instance, position..position + 1, &[]);
        }
        for run in self.taken.chunk_by(|a, b| a.1 == b.1) {
            let ((_, line, first), mut jobs) = (run[0], [0; STRING]);
            jobs.iter_mut().zip(run).for_each(|(job, taken)| *job = taken.0);
            lines[line].splice(self.instance, first..first, &jobs[..run.len()]);
        }
    }
}
