//! Ruin and recreate, with the string removal of Christiaens and Vanden Berghe.
//!
//! Short runs of jobs around one moment leave a few lines, and each job goes back where it costs
//! least. That regroups families, which exchanges of two blocks seldom can.

use super::group::Group;
use super::tuning;
use crate::control::Random;
use crate::model::{Instance, Time};

#[derive(Default)]
pub struct Rebuilder {
    /// All lines of the group, those in play first.
    order: Vec<usize>,
    /// Each job that was taken, with its line and position.
    taken: Vec<(u32, usize, usize)>,
    /// Those jobs with their priorities.
    waiting: Vec<(f64, u32)>,
    /// The line and position of each job that was put back.
    put: Vec<(usize, usize)>,
}

impl Rebuilder {
    /// Works around `moment`, and keeps the result if it is worse by at most `limit`.
    pub fn step(
        &mut self,
        instance: &Instance,
        group: &mut Group,
        random: &mut Random,
        moment: Time,
        limit: f64,
    ) {
        let lines = group.lines.len();
        self.order.extend(self.order.len()..lines);
        for k in 0..lines.min(tuning::REBUILT_LINES) {
            self.order.swap(k, k + random.below(lines - k));
        }
        let mut allowance = limit + self.ruin(group, random, moment);
        self.line_up(instance, random);
        self.put.clear();
        for &(_, job) in &self.waiting {
            let release = instance.jobs[job as usize].release;
            let Some((price, line, position)) =
                self.best_place(group, job, release, moment, allowance)
            else {
                return self.undo(group);
            };
            group.replace(line, position..position, &[job]);
            self.put.push((line, position));
            allowance -= price;
        }
        let touched =
            self.taken.iter().map(|taken| (taken.1, taken.2)).chain(self.put.iter().copied());
        touched.for_each(|(line, position)| group.locate_from(line, position));
    }

    /// Returns the value that this saves.
    fn ruin(&mut self, group: &mut Group, random: &mut Random, moment: Time) -> f64 {
        self.taken.clear();
        let mut saved = 0.0;
        for &number in self.order.iter().take(1 + random.below(tuning::RUINED_LINES)) {
            let (line, length) = (&group.lines[number], 1 + random.below(tuning::LONGEST_STRING));
            let latest = line.ended_by(moment) + tuning::LONGEST_STRING / 2;
            let first = latest.saturating_sub(random.below(length + tuning::LONGEST_STRING + 1));
            let Some(string) = (1..=length)
                .rev()
                .map(|length| first..first + length)
                .find(|string| line.holds_only_jobs(string))
            else {
                continue;
            };
            saved -= line.price_of_removal(string.clone(), &mut group.steps);
            self.taken
                .extend(line.items(string.clone()).zip(first..).map(|(job, at)| (job, number, at)));
            group.replace(number, string, &[]);
        }
        saved
    }

    /// Roughly by weight, roughly by length, or at random.
    fn line_up(&mut self, instance: &Instance, random: &mut Random) {
        let rule = random.below(4);
        self.waiting.clear();
        for &(job, ..) in &self.taken {
            let priority = match rule {
                0 => instance.jobs[job as usize].weight,
                1 => instance.shortest_duration(job as usize),
                _ => 1,
            };
            self.waiting.push((priority as f64 * (0.5 + random.unit()), job));
        }
        self.waiting.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
    }

    /// The least price of putting `job` back, with the line and position; `None` if it is above `limit`.
    fn best_place(
        &self,
        group: &mut Group,
        job: u32,
        release: Time,
        moment: Time,
        mut limit: f64,
    ) -> Option<(f64, usize, usize)> {
        let mut best = None;
        for &number in self.order.iter().take(tuning::REBUILT_LINES) {
            let line = &group.lines[number];
            let near = line.ended_by(moment);
            // A job that ends before the release need not make way.
            let first = (near.saturating_sub(tuning::REBUILD_REACH)..near)
                .find(|&position| line.free_at(position + 1) >= release);
            let positions =
                first.unwrap_or(near)..(near + tuning::REBUILD_REACH).min(line.len()) + 1;
            if let Some((price, position)) =
                line.best_insertion(job, positions, limit, &mut group.steps)
            {
                (limit, best) = (price, Some((price, number, position)));
            }
        }
        best
    }

    fn undo(&self, group: &mut Group) {
        for &(line, position) in self.put.iter().rev() {
            group.replace(line, position..position + 1, &[]);
        }
        for string in self.taken.chunk_by(|one, other| one.1 == other.1) {
            let ((_, line, first), mut jobs) = (string[0], [0; tuning::LONGEST_STRING]);
            jobs.iter_mut().zip(string).for_each(|(job, taken)| *job = taken.0);
            group.replace(line, first..first, &jobs[..string.len()]);
        }
    }
}
