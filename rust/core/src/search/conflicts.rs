//! Makes a plan keep the links and resources that it was made without, at next to no cost.
//!
//! This is min-conflicts search (Minton and others, 1992). A job in conflict tries random moves and
//! swaps, and waiting. The price of a conflict starts low and rises with each sweep, so moves that cost
//! nothing are found first, and tightly packed windows stay as they are.

use crate::construct::EarlierRow;
use crate::control::{Random, Worker};
use crate::model::{Cost, Instance, Linked, Lists, NEVER, Objective, Routing, Row, Time};

/// The least and the most moves that a job in conflict tries in one sweep. Between these, the time
/// that is left is to last for so many sweeps, at so many seconds for a move.
const TRIES: (f64, f64) = (50.0, 4000.0);
const PLANNED_SWEEPS: f64 = 8.0;
const SECONDS_PER_TRY: f64 = 1e-6;
/// The first price of a conflict, in steps of cost plus a share of the bound.
const FIRST_PRICE: (f64, f64) = (0.25, 2e-6);
/// How many times higher it is in the next sweep.
const PRICE_GROWTH: f64 = 1.5;
/// The shares of the moves that swap with a job of about the same length, and with one near in time.
const LIKE_SWAPS: f64 = 0.4;
const NEAR_SWAPS: f64 = 0.4;
/// On another machine, the job takes the place of as many as take no longer, up to this many.
const LONGEST_RUN: usize = 6;
/// The most sweeps, after which a warm start has to settle the rest.
const MOST_SWEEPS: usize = 100;

/// The place of a job: a machine and a position there.
type Place = (usize, usize);

#[derive(Clone, Copy)]
enum Move {
    /// Two jobs of one machine.
    Swap(Place, usize),
    /// Two runs of so many jobs, on different machines.
    Trade((Place, usize), (Place, usize)),
    /// To another position on the same machine.
    Shift(Place, usize),
    Wait(Place, Time),
}

struct Conflicts<'a> {
    instance: &'a Instance,
    routing: &'a Routing,
    /// For each resource, the jobs that need it, with their units.
    users: Lists<(u32, u32)>,
    /// The jobs of the plan, the shortest first.
    by_length: Vec<usize>,
    sequences: Vec<Vec<u32>>,
    /// For each job. One that is left out ends at `NEVER`.
    rows: Vec<Row>,
    not_before: Vec<Time>,
    counts: Vec<u32>,
    /// Under makespan, an end up to this costs nothing.
    makespan: Time,
    /// The rows that the last move replaced.
    replaced: Vec<Row>,
    /// Nanoseconds that the worker has yet to hear of.
    work: usize,
}

/// The valid `rows` of the instance without its routing, with as few conflicts as the slice allows.
pub fn resolve_conflicts(
    worker: &mut Worker,
    routing: &Routing,
    rows: impl Iterator<Item = Row>,
) -> Vec<EarlierRow> {
    let instance = worker.instance;
    let mut state = Conflicts::new(instance, routing, rows);
    let mut tied: Vec<usize> =
        (0..instance.job_count()).filter(|&job| state.is_tied(job)).collect();
    let mut price =
        FIRST_PRICE.0 * instance.cost_step as f64 + FIRST_PRICE.1 * worker.bound() as f64;
    let mut is_open = state.recount(worker, &tied);
    for _ in 0..MOST_SWEEPS {
        let open = tied.iter().filter(|&&job| state.counts[job] > 0).count() as f64;
        let tries = worker.remaining() / (PLANNED_SWEEPS * SECONDS_PER_TRY * open);
        let tries = tries.clamp(TRIES.0, TRIES.1) as usize;
        worker.random.shuffle(&mut tied);
        for &job in &tied {
            if is_open
                && state.counts[job] > 0
                && let Some(best) = state.best_move(worker, job, price, tries)
            {
                state.apply(best);
                is_open = state.recount(worker, &tied);
            }
        }
        price *= PRICE_GROWTH;
        if !(is_open && worker.poll()) {
            break;
        }
    }
    let rows = state.sequences.iter().flatten().map(|&job| state.rows[job as usize]);
    rows.map(|row| EarlierRow { job: row.job, machine: row.machine, start: row.start }).collect()
}

impl<'a> Conflicts<'a> {
    fn new(
        instance: &'a Instance,
        routing: &'a Routing,
        placed: impl Iterator<Item = Row>,
    ) -> Self {
        let jobs = instance.job_count();
        let left_out = |job| Row { job, machine: 0, setup: 0, start: NEVER, end: NEVER };
        let mut rows: Vec<Row> = (0..jobs).map(left_out).collect();
        let (mut sequences, mut makespan) = (vec![Vec::new(); instance.machine_count()], 0);
        for row in placed {
            sequences[row.machine].push(row.job as u32);
            (rows[row.job], makespan) = (row, row.end.max(makespan));
        }
        let needs = (0..jobs).flat_map(|job| {
            routing.needs[job]
                .iter()
                .map(move |need| (need.resource as usize, (job as u32, need.units)))
        });
        let users = Lists::grouped(routing.counts.len(), needs);
        let mut by_length: Vec<usize> = (0..jobs).filter(|&job| rows[job].end < NEVER).collect();
        by_length.sort_by_cached_key(|&job| (instance.shortest_duration(job), job));
        let (not_before, counts, replaced) = (vec![0; jobs], vec![0; jobs], Vec::new());
        Self {
            instance,
            routing,
            users,
            by_length,
            sequences,
            rows,
            not_before,
            counts,
            makespan,
            replaced,
            work: 0,
        }
    }

    fn is_tied(&self, job: usize) -> bool {
        self.rows[job].end < NEVER
            && (self.routing.is_linked(job) || !self.routing.needs[job].is_empty())
    }

    /// The number of the job's links and needs that are broken, and the first moment that it could wait
    /// for. A need counts as broken if all that overlap the job cannot run at once.
    fn conflicts_of(&mut self, job: usize) -> (u32, Time) {
        let (Self { routing, rows, .. }, Row { start, end, .. }) = (&*self, self.rows[job]);
        let (mut count, mut until, mut work) = (0, NEVER, 5);
        for link in &routing.before[job] {
            let ready = rows[link.job as usize].end + link.lag;
            if start < ready {
                (count, until) = (count + 1, until.min(ready));
            }
        }
        let is_broken = |link: &&Linked| rows[link.job as usize].start < end + link.lag;
        count += routing.after[job].iter().filter(is_broken).count() as u32;
        for need in &routing.needs[job] {
            let (users, mut units, mut first_end) = (&self.users[need.resource as usize], 0, NEVER);
            for &(user, own) in users {
                let other = &rows[user as usize];
                if other.start.max(start) < other.end.min(end) {
                    units += i64::from(own);
                    first_end = first_end.min(if other.job == job { NEVER } else { other.end });
                }
            }
            if units > routing.counts[need.resource as usize] {
                (count, until) = (count + 1, until.min(first_end));
            }
            work += users.len();
        }
        self.work += work;
        (count, until)
    }

    /// False if no conflict or no time is left.
    fn recount(&mut self, worker: &mut Worker, tied: &[usize]) -> bool {
        let in_time = tied.iter().all(|&job| {
            self.counts[job] = self.conflicts_of(job).0;
            worker.spend(std::mem::take(&mut self.work))
        });
        in_time && tied.iter().any(|&job| self.counts[job] > 0)
    }

    /// The move of `job` that gains most, or else one that loses nothing.
    fn best_move(
        &mut self,
        worker: &mut Worker,
        job: usize,
        price: f64,
        tries: usize,
    ) -> Option<Move> {
        let (machine, (own, until)) = (self.rows[job].machine, self.conflicts_of(job));
        let place =
            (machine, self.sequences[machine].iter().position(|&other| other as usize == job)?);
        let length = |job: usize| (self.instance.shortest_duration(job), job);
        let rank = self.by_length.partition_point(|&other| length(other) < length(job));
        // A conflict counts for both of its jobs, and a move may end those of its partner too.
        let most_gain = price * f64::from(own + 1);
        let (mut best, mut least) = (None, 0.0);
        for attempt in 0..tries {
            let change = match attempt {
                0 if until < NEVER => Move::Wait(place, until),
                _ => self.random_move(&mut worker.random, place, rank),
            };
            let (back, cost) = self.apply(change);
            if let Some(cost) = cost.map(|cost| cost as f64).filter(|cost| cost - most_gain < least)
            {
                let score = cost + price * self.added_conflicts();
                if score < least || (score == least && best.is_none()) {
                    (best, least) = (Some(change), score);
                }
            }
            self.rearrange(back);
            self.replaced.iter().for_each(|row| self.rows[row.job] = *row);
            let is_enough = least <= -price * f64::from(own);
            if !worker.spend(30 + 4 * self.replaced.len() + std::mem::take(&mut self.work))
                || is_enough
            {
                break;
            }
        }
        best
    }

    fn added_conflicts(&mut self) -> f64 {
        let mut added = 0.0;
        for index in 0..self.replaced.len() {
            let job = self.replaced[index].job;
            if self.is_tied(job) {
                added += f64::from(self.conflicts_of(job).0) - f64::from(self.counts[job]);
            }
        }
        added
    }

    /// For the job at `place`, which has this `rank` by length.
    fn random_move(&self, random: &mut Random, place: Place, rank: usize) -> Move {
        // Each order of magnitude of the distance is as likely as any other.
        let near = |random: &mut Random, position: usize, length: usize| {
            let distance = (length as f64 + 1.0).powf(random.unit()) as usize - random.below(2);
            if random.chance(0.5) {
                position.saturating_sub(distance)
            } else {
                (position + distance).min(length - 1)
            }
        };
        let beside = |machine: usize, job: usize| {
            let is_earlier = |&other: &u32| self.rows[other as usize].start < self.rows[job].start;
            self.sequences[machine].partition_point(is_earlier)
        };
        let other = if random.chance(0.5) { place.0 } else { random.below(self.sequences.len()) };
        let (draw, length) = (random.unit(), self.sequences[other].len());
        let (target, count) = if draw < LIKE_SWAPS {
            let like = self.rows[self.by_length[near(random, rank, self.by_length.len())]];
            ((like.machine, beside(like.machine, like.job)), 1)
        } else if draw < LIKE_SWAPS + NEAR_SWAPS && length > 0 {
            let job = self.by_length[rank];
            let position = near(random, beside(other, job).min(length - 1), length);
            let mut room = self.instance.duration(job, other);
            let fits = |&&next: &&u32| {
                room -= self.instance.duration(next as usize, other);
                room >= 0
            };
            let run = self.sequences[other][position..].iter().take(LONGEST_RUN).take_while(fits);
            ((other, position), run.count().max(1))
        } else {
            return Move::Shift(place, near(random, place.1, self.sequences[place.0].len()));
        };
        if target.0 == place.0 {
            Move::Swap(place, target.1)
        } else {
            Move::Trade((place, 1), (target, count))
        }
    }

    /// Changes the orders but not the times. Returns the move that undoes that.
    fn rearrange(&mut self, change: Move) -> Move {
        match change {
            Move::Swap((machine, from), to) => {
                self.sequences[machine].swap(from, to);
                change
            }
            Move::Trade((one, given), (other, taken)) => {
                let mut own = std::mem::take(&mut self.sequences[one.0]);
                let leaving = own[one.1..][..given].to_vec();
                let coming = self.sequences[other.0].splice(other.1..other.1 + taken, leaving);
                own.splice(one.1..one.1 + given, coming);
                self.sequences[one.0] = own;
                Move::Trade((one, taken), (other, given))
            }
            Move::Shift((machine, from), to) => {
                let job = self.sequences[machine].remove(from);
                self.sequences[machine].insert(to, job);
                Move::Shift((machine, to), from)
            }
            Move::Wait(place, until) => {
                let job = self.sequences[place.0][place.1] as usize;
                Move::Wait(place, std::mem::replace(&mut self.not_before[job], until))
            }
        }
    }

    /// Returns the move that undoes it, and what it costs; `None` if a job no longer fits.
    fn apply(&mut self, change: Move) -> (Move, Option<Cost>) {
        let back = self.rearrange(change);
        self.replaced.clear();
        let cost = match change {
            Move::Trade((one, given), (other, taken)) => self
                .retime(one, one.1 + taken - 1)
                .and_then(|cost| Some(cost + self.retime(other, other.1 + given - 1)?)),
            Move::Swap((machine, from), to) | Move::Shift((machine, from), to) => {
                self.retime((machine, from.min(to)), from.max(to))
            }
            Move::Wait(place, _) => self.retime(place, place.1),
        };
        (back, cost)
    }

    /// Times the jobs from `first` on, until the change has died out past the position `last`.
    fn retime(&mut self, (machine, first): Place, last: usize) -> Option<Cost> {
        let (instance, jobs) = (self.instance, &self.sequences[machine]);
        let before = first.checked_sub(1).map(|position| jobs[position] as usize);
        let mut free = before.map_or(0, |job| self.rows[job].end);
        let mut family =
            before.map_or(instance.starting_family(machine), |job| instance.jobs[job].family);
        let mut added: Cost = 0;
        for (position, &job) in jobs.iter().enumerate().skip(first) {
            let (job, data) = (job as usize, &instance.jobs[job as usize]);
            let from =
                free.max(self.not_before[job] - instance.setup(machine, family, data.family));
            let row = instance.place(job, machine, from, family);
            if row.end >= NEVER || row.end > data.deadline {
                return None;
            }
            if position > last && row == self.rows[job] {
                break;
            }
            let cost = |end: Time| match instance.objective {
                Objective::Makespan => end.max(self.makespan),
                objective => objective.cost(data, end),
            };
            added += cost(row.end) - cost(self.rows[job].end);
            self.replaced.push(std::mem::replace(&mut self.rows[job], row));
            (free, family) = (row.end, data.family);
        }
        Some(added)
    }
}
