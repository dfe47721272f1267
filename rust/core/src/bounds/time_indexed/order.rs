//! Which job may directly follow which within a family: the rule of adjacent pairwise interchange.
//!
//! Two neighbours should change places if the second gains at least what the first loses, so some
//! optimal schedule has no such pair. A job's gain or loss for each unit of both durations is its
//! urgency. Bounding that over all partners gives each job two keys, and the rule becomes a sort:
//! a follower is allowed if its least urgency is at most the most urgency of the job before it.
//! It keeps a path from repeating the best jobs of a family without paying for a changeover.

use super::timeline::{Task, Timeline};

/// Sorts as urgency does, and then against rank.
pub type Urgency = (u64, u32);

/// The moments, in one window, at which one job ends and the next starts.
pub struct Junctions {
    window: (usize, usize),
    cells: (usize, usize),
    times: (f64, f64),
    /// The longest job of the family, in cells.
    longest: usize,
    step: f64,
}

impl Junctions {
    pub fn new(timeline: &Timeline, family: usize, window: usize, cells: (usize, usize)) -> Self {
        let window = (timeline.edges[window], timeline.edges[window + 1]);
        let cells = (cells.0.max(window.0 + 1).min(cells.1), cells.1);
        Self {
            window,
            cells,
            times: (timeline.times[cells.0], timeline.times[cells.1]),
            longest: timeline.families[family].longest,
            step: timeline.step as f64,
        }
    }

    /// Of a task that starts here; the lowest of all if it might be unable to go first.
    #[inline]
    pub fn least_urgency(&self, task: &Task) -> Urgency {
        let unreleased =
            task.release > self.window.0.max(self.cells.0.saturating_sub(self.longest));
        if unreleased || (task.resumable && self.cells.1 + task.size > self.window.1) {
            return (0, 0);
        }
        self.urgency(task, self.times.0 + task.size as f64 * self.step)
    }

    /// Of a task that ends here; the highest of all if it might be unable to go second.
    #[inline]
    pub fn most_urgency(&self, task: &Task) -> Urgency {
        let delayed = self.times.1 + self.longest as f64 * self.step;
        let turns_late = task.cost.late > 0.0 && (self.times.0..delayed).contains(&task.cost.due);
        let has_paused = task.resumable && self.cells.0 <= self.window.0 + task.size;
        if turns_late || has_paused || task.deadline < self.cells.1 + self.longest {
            return (u64::MAX, u32::MAX);
        }
        self.urgency(task, delayed)
    }

    /// The mean slope of the task's cost over the longest job's time before `end`, for its size.
    #[inline]
    fn urgency(&self, task: &Task, end: f64) -> Urgency {
        let (overdue, span) = (end - task.cost.due, self.longest as f64 * self.step);
        let share = if overdue <= 0.0 { 0.0 } else { (overdue / span).min(1.0) };
        let slope = task.cost.completion + task.cost.tardiness * share;
        ((slope / task.size as f64).to_bits(), u32::MAX - 1 - task.rank)
    }
}
