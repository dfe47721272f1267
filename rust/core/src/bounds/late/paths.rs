//! The vectorised kernel for late jobs: the most profitable path of jobs through one machine's time.
//!
//! A path may repeat a job, but it keeps a rule that some optimal schedule keeps too: a job follows
//! directly on one that is due later only if it was not yet released when that one started. This
//! forbids most repeats. It also lets a whole vector of moments be swept in order of due date.

use pulp::{Arch, Simd, WithSimd};

use crate::bounds::common::Grid;
use crate::bounds::common::simd::{LANES, Real};
use crate::model::{Instance, NEVER};

/// Marks for good a moment at which a task may not start.
const NONE: f32 = f32::NEG_INFINITY;
const UNREACHED: f32 = -1e30;

/// A job on the grid. Its row of the table holds the best profit before each of its starts.
#[derive(Clone, Copy)]
struct OnTimeJob {
    job: u32,
    size: usize,
    release: usize,
    due: usize,
    /// Where the row holds the start at `release`.
    row: usize,
}

impl OnTimeJob {
    #[inline(always)]
    fn cell(&self, start: usize) -> usize {
        self.row + start - self.release
    }

    /// The cell of the start that ends at `end`, which may lie in the padding before the row.
    #[inline(always)]
    fn cell_ending(&self, end: usize) -> usize {
        self.row + end - self.release - self.size
    }
}

/// A stretch of time in which nothing is released and no window opens.
struct Stretch {
    from: usize,
    to: usize,
    opens: bool,
    /// Where the tasks that may run in it end in `alive`.
    alive_end: usize,
}

pub struct Paths {
    /// By due date.
    tasks: Vec<OnTimeJob>,
    stretches: Vec<Stretch>,
    alive: Vec<u32>,
    table: Vec<f32>,
    /// The best profit of a path that ends at each moment.
    endings: Vec<f32>,
    profits: Vec<f32>,
}

impl Paths {
    /// For `jobs` on `machine`, with all times rounded down to the grid, which relaxes them.
    /// Every job must have a due date and be at least one step long. If some jobs may pause,
    /// all may: the path then runs through the machine's uptime, which has no stops.
    pub fn new(instance: &Instance, machine: usize, jobs: &[u32], grid: Grid) -> Self {
        let origin = jobs.iter().map(|&job| instance.jobs[job as usize].release).min().unwrap_or(0);
        let (calendar, pauses) = (instance.calendar(machine), instance.features.resumable);
        let clock = |time| if pauses { calendar.uptime_until(time) } else { time };
        let step = |time| grid.down(clock(time) - clock(origin));
        let task = |&job: &u32| {
            let (data, duration) =
                (&instance.jobs[job as usize], instance.duration(job as usize, machine));
            (instance.solo_end(job as usize, machine) <= data.due.min(NEVER - 1)).then(|| {
                OnTimeJob {
                    job,
                    size: grid.down(duration),
                    release: step(data.release),
                    due: step(data.due),
                    row: 0,
                }
            })
        };
        let mut tasks: Vec<OnTimeJob> = jobs.iter().filter_map(task).collect();
        tasks.sort_by_key(|task| (task.due, task.release));
        let horizon = tasks.last().map_or(0, |task| task.due + 1);
        let last_due =
            tasks.iter().map(|task| instance.jobs[task.job as usize].due).max().unwrap_or(0);
        // A window shorter than a step holds no job, so the next one is at least a step further on.
        let windows = std::iter::successors(Some(calendar.window_for(origin, grid.step)), |last| {
            Some(calendar.window_for(last.end + 1, grid.step))
        });
        let windows = windows
            .take_while(|window| window.start <= last_due)
            .map(|window| (step(window.start), step(window.end.min(last_due))));
        let windows: Vec<(usize, usize)> =
            if pauses { vec![(0, horizon.saturating_sub(1))] } else { windows.collect() };

        let table = lay_out_table(&mut tasks, &windows);
        let (stretches, alive) = stretches(&tasks, &windows, horizon);
        Self {
            profits: vec![0.0; tasks.len()],
            tasks,
            stretches,
            alive,
            table,
            endings: vec![NONE; horizon + LANES],
        }
    }

    /// About how many nanoseconds `best` takes.
    pub fn effort(&self) -> usize {
        self.table.len() / 3 + 3 * self.alive.len() + self.endings.len()
    }

    /// The profit of the best path, exact if all `prices` and their sums are whole numbers below
    /// 2²⁴. Calls `visit` with each of its jobs, last first.
    pub fn best(&mut self, prices: &[f32], mut visit: impl FnMut(usize)) -> f32 {
        self.profits
            .iter_mut()
            .zip(&self.tasks)
            .for_each(|(profit, task)| *profit = prices[task.job as usize]);
        let best = Arch::new().dispatch(ProfitKernel(self));
        let (mut value, mut time, mut follower) = (best, self.endings.len() - LANES, None::<usize>);
        let mut stretch = self.stretches.len();
        while value > 0.0 {
            let mut before =
                follower.and_then(|_| self.ending_at(&mut stretch, time, value, follower));
            if before.is_none() {
                let Some(end) = self.endings[..=time].iter().rposition(|&ending| ending == value)
                else {
                    break;
                };
                (time, before) = (end, self.ending_at(&mut stretch, end, value, None));
            }
            let Some(rank) = before else { break };
            let task = &self.tasks[rank];
            visit(task.job as usize);
            (value, time, follower) =
                (self.table[task.cell_ending(time)], time - task.size, Some(rank));
        }
        best
    }

    /// A task that ends at `time` with the profit `value`, and that `follower` may follow.
    fn ending_at(
        &self,
        stretch: &mut usize,
        time: usize,
        value: f32,
        follower: Option<usize>,
    ) -> Option<usize> {
        while self.stretches.get(*stretch).is_none_or(|stretch| stretch.from > time) {
            *stretch = stretch.checked_sub(1)?;
        }
        let first = stretch.checked_sub(1).map_or(0, |before| self.stretches[before].alive_end);
        self.alive[first..self.stretches[*stretch].alive_end]
            .iter()
            .map(|&rank| rank as usize)
            .find(|&rank| {
                let task = &self.tasks[rank];
                task.due >= time
                    && self.table[task.cell_ending(time)] + self.profits[rank] == value
                    && follower.is_none_or(|follower| {
                        rank < follower || time - task.size < self.tasks[follower].release
                    })
            })
    }
}

/// The stretches up to `horizon`, and for each in turn the ranks of the tasks that may run in it.
fn stretches(
    tasks: &[OnTimeJob],
    windows: &[(usize, usize)],
    horizon: usize,
) -> (Vec<Stretch>, Vec<u32>) {
    let mut arrivals: Vec<(usize, u32)> =
        tasks.iter().zip(0..).map(|(task, rank)| (task.release, rank)).collect();
    arrivals.extend(windows.iter().map(|window| (window.0, u32::MAX)));
    arrivals.sort_unstable();
    let (mut stretches, mut alive, mut present) = (Vec::<Stretch>::new(), Vec::new(), Vec::new());
    for group in arrivals.chunk_by(|a, b| a.0 == b.0).filter(|group| group[0].0 < horizon) {
        let from = group[0].0;
        present.extend(group.iter().map(|arrival| arrival.1).filter(|&rank| rank != u32::MAX));
        present.retain(|&rank| tasks[rank as usize].due >= from);
        present.sort();
        alive.extend(&present);
        stretches.last_mut().into_iter().for_each(|last| last.to = from);
        stretches.push(Stretch {
            from,
            to: horizon,
            opens: group[group.len() - 1].1 == u32::MAX,
            alive_end: alive.len(),
        });
    }
    (stretches, alive)
}

/// Gives each task its row, in which the starts that fit no window are marked.
fn lay_out_table(tasks: &mut [OnTimeJob], windows: &[(usize, usize)]) -> Vec<f32> {
    let mut table = Vec::new();
    for task in tasks {
        task.row = table.len() + task.size;
        table.resize(task.cell(task.due) + LANES, NONE);
        let first = windows.partition_point(|window| window.1 < task.release);
        for &(start, end) in windows[first..].iter().take_while(|window| window.0 < task.due) {
            let (start, end) = (start.max(task.release), end.min(task.due));
            if start + task.size <= end {
                table[task.cell(start)..=task.cell_ending(end)].fill(0.0);
            }
        }
    }
    table
}

/// Lifts the first `cells` to `values`, except those that are `NONE`.
#[inline(always)]
fn raise<S: Simd>(simd: S, cells: &mut [f32], values: S::f32s) {
    let old = f32::load::<S>(cells);
    let ceiling = simd.sub_f32s(old, simd.splat_f32s(2.0 * UNREACHED));
    f32::store::<S>(cells, simd.min_f32s(simd.max_f32s(old, values), ceiling));
}

struct ProfitKernel<'a>(&'a mut Paths);

impl WithSimd for ProfitKernel<'_> {
    type Output = f32;

    /// Lanes past the end of a stretch are computed too early, but only ever too low, and again later.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f32 {
        let Paths { tasks, stretches, alive, table, endings, profits } = self.0;
        let width = f32::width::<S>();
        let edge: [f32; 2 * LANES] =
            std::array::from_fn(|lane| if lane < LANES { 0.0 } else { NONE });
        let (mut best, mut first) = (0.0_f32, 0);
        for &Stretch { from, to, opens, alive_end } in stretches.iter() {
            let mut ranks = &alive[std::mem::replace(&mut first, alive_end)..alive_end];
            for task in
                ranks.iter().map(|&rank| &tasks[rank as usize]).filter(|task| task.release == from)
            {
                for vector in 0..=(task.due - task.size - from) / width {
                    let cells = &mut table[task.row + vector * width..];
                    f32::store::<S>(
                        cells,
                        simd.min_f32s(f32::load::<S>(cells), simd.splat_f32s(UNREACHED)),
                    );
                }
            }
            if opens {
                let endings = ranks.iter().map(|&rank| {
                    table[tasks[rank as usize].cell_ending(from)] + profits[rank as usize]
                });
                best = endings.fold(best, f32::max);
            }
            for (index, &rank) in ranks.iter().enumerate() {
                let task = tasks[rank as usize];
                if (opens || task.release == from) && table[task.cell(from)] != NONE {
                    table[task.cell(from)] = table[task.cell(from)].max(best);
                }
                if task.release != from || from == 0 {
                    continue;
                }
                // A job that is due later and under way at this release may come first.
                for &other in
                    ranks[index + 1..].iter().filter(|&&other| tasks[other as usize].release < from)
                {
                    let (running, profit) =
                        (tasks[other as usize], simd.splat_f32s(profits[other as usize]));
                    let length = running.size.min(task.due - task.size - from + 1);
                    for vector in 0..length.div_ceil(width) {
                        let (offset, cell) = (vector * width, task.row + vector * width);
                        let inside = f32::load::<S>(&edge[LANES - (length - offset).min(LANES)..]);
                        let ending = simd.add_f32s(
                            f32::load::<S>(&table[running.cell_ending(from + offset)..]),
                            profit,
                        );
                        raise(simd, &mut table[cell..], simd.add_f32s(ending, inside));
                    }
                }
            }
            for vector in 0..(to - from).div_ceil(width) {
                let time = from + vector * width;
                while ranks.first().is_some_and(|&rank| tasks[rank as usize].due < time) {
                    ranks = &ranks[1..];
                }
                let mut ending = simd.splat_f32s(NONE);
                for &rank in ranks {
                    let (task, profit) =
                        (&tasks[rank as usize], simd.splat_f32s(profits[rank as usize]));
                    let cell = task.cell(time);
                    raise(simd, &mut table[cell..], ending);
                    ending = simd.max_f32s(
                        ending,
                        simd.add_f32s(f32::load::<S>(&table[cell - task.size..]), profit),
                    );
                }
                f32::store::<S>(&mut endings[time..], ending);
            }
            best = endings[from..to]
                .iter()
                .fold(best, |best, &ending| if ending > best { ending } else { best });
        }
        best
    }
}
