//! A solution's valid moves with their deltas and hashes: all of them, or a random sample.

use rustc_hash::FxHashSet;

use super::{Fault, Form, MoveCode, Solution, code_of_exchange, code_of_move};
use crate::control::Random;
use crate::model::Cost;
use crate::search::published::parameters::named;
use crate::search::published::sequence::{Kind, Move, Neighbourhood, Sequences};

/// The most moves in one listing. Each takes 32 bytes.
const MOST_MOVES: usize = 30_000_000;
/// Moves that are tried between two calls of `go_on`.
const MOVES_PER_LOOK: usize = 1 << 16;
/// A sample is drawn move by move from a neighbourhood that is this many times as large.
const SPARSE: usize = 4;
/// Draws for each move of a sample, and draws more, before most moves count as invalid.
const DRAWS: (usize, usize) = (16, 1000);

/// A neighbourhood of either kind of solution.
#[derive(Clone, Copy, Debug)]
pub struct Moves<'a> {
    family: Family,
    /// If given, only the moves that these lead. Each is listed once.
    jobs: Option<&'a [u32]>,
}

#[derive(Clone, Copy, Debug)]
enum Family {
    Reorder(Neighbourhood),
    /// N_k
    Exchange(usize),
}

impl<'a> Moves<'a> {
    pub fn named(
        name: &str,
        block_size: usize,
        k: usize,
        jobs: Option<&'a [u32]>,
    ) -> Result<Self, Fault> {
        if name == "exchange" {
            return Ok(Self { family: Family::Exchange(k), jobs });
        }
        let kind = named("neighbourhood", name, &Kind::NAMED)?;
        Ok(Self {
            family: Family::Reorder(Neighbourhood { kind, block_size: block_size.max(2) }),
            jobs,
        })
    }
}

/// The caller's memory for a listing. NumPy's is the quickest to fill, as it asks for huge pages.
pub struct Listing<'a> {
    pub codes: &'a mut [MoveCode],
    pub deltas: &'a mut [Cost],
    pub hashes: &'a mut [u64],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub listed: usize,
    /// The moves that were priced, valid or not.
    pub evaluated: usize,
}

type Entry = (MoveCode, Cost, u64);

/// Fills a listing, which is a reservoir (Vitter's algorithm R) once it is full.
struct Collector<'a> {
    listing: Listing<'a>,
    room: usize,
    valid: usize,
    evaluated: usize,
    next_look: usize,
    random: &'a mut Random,
    go_on: &'a mut dyn FnMut() -> bool,
}

impl Solution<'_> {
    /// The entries that a listing needs, unless that is too many.
    pub fn room_for(&self, moves: Moves, sample: Option<usize>) -> Result<usize, Fault> {
        let most = match (&self.form, moves.family) {
            (Form::Sequences(solution), Family::Reorder(reorderings)) => {
                reorderings.most_moves(solution, moves.jobs.map(<[u32]>::len))
            }
            (_, Family::Exchange(k)) => {
                let (enough, mut valid) = (sample.unwrap_or(MOST_MOVES).min(MOST_MOVES), 0);
                for late in self.late_among(moves.jobs) {
                    self.exchanges(late, k, |_| valid += 1);
                    if valid > enough {
                        break;
                    }
                }
                valid
            }
            _ => 0,
        };
        let room = sample.map_or(most, |sample| sample.min(most));
        if room > MOST_MOVES {
            let limit = MOST_MOVES / 1_000_000;
            let advice = "ask for fewer with sample=";
            return Err(format!("over {limit} million moves are too many to hold; {advice}").into());
        }
        Ok(room)
    }

    /// As many different valid moves as `listing` holds; for a sample, in random order. Ends early,
    /// with what it has, once `go_on` says so.
    pub fn list<'a>(
        &self,
        moves: Moves,
        is_sample: bool,
        listing: Listing<'a>,
        random: &'a mut Random,
        go_on: &'a mut dyn FnMut() -> bool,
    ) -> Counts {
        let room = listing.codes.len().min(listing.deltas.len()).min(listing.hashes.len());
        let next_look = MOVES_PER_LOOK;
        let mut collector =
            Collector { listing, room, valid: 0, evaluated: 0, next_look, random, go_on };
        match (&self.form, moves.family, moves.jobs) {
            (Form::Sequences(solution), Family::Reorder(moves), None) => {
                if is_sample && collector.draw(solution, moves) {
                    return collector.counts();
                }
                collector.scan_reorderings(solution, moves);
            }
            (Form::Sequences(solution), Family::Reorder(moves), Some(jobs)) => {
                collector.scan_reorderings_of(solution, moves, jobs);
            }
            (_, Family::Exchange(k), jobs) => {
                for late in self.late_among(jobs) {
                    let tried = self.exchanges(late, k, |entry| collector.offer(entry));
                    if !collector.count(tried) {
                        break;
                    }
                }
            }
            _ => {}
        }
        if is_sample {
            collector.shuffle();
        }
        collector.counts()
    }

    /// The jobs that are in no order, or those of `jobs` that are.
    fn late_among(&self, jobs: Option<&[u32]>) -> Vec<u32> {
        let late = match &self.form {
            Form::Sequences(solution) => solution.missing(),
            Form::Selection(solution) => solution.late().to_vec(),
        };
        let Some(jobs) = jobs else { return late };
        jobs.iter().copied().filter(|job| late.binary_search(job).is_ok()).collect()
    }

    /// Shows `visit` how to get the entry of each valid exchange of the late `job`. Returns how many
    /// it tried.
    #[inline(always)]
    fn exchanges(&self, job: u32, k: usize, mut visit: impl FnMut(&dyn Fn() -> Entry)) -> usize {
        let solution = match &self.form {
            Form::Sequences(solution) => solution,
            Form::Selection(solution) => {
                let late = solution.late().partition_point(|&other| other < job);
                return solution.exchanges(late, k, |exchange| {
                    if let Some(cost) = solution.price(exchange) {
                        let code = code_of_exchange(solution, exchange);
                        visit(&|| {
                            (code, cost - solution.cost(), solution.key_after(exchange, cost))
                        });
                    }
                });
            }
        };
        let mut tried = 0;
        for machine in 0..self.instance.machine_count() {
            let length = solution.jobs_on(machine).len();
            for first in 0..=length {
                for end in first..=length.min(first + k) {
                    tried += 1;
                    if let Some((cost, hash)) = solution.price_exchange(job, machine, first..end) {
                        let code = [job, machine as u32, first as u32, (end - first) as u32];
                        visit(&|| (code, cost - solution.cost(), hash));
                    }
                }
            }
        }
        tried
    }

    /// Makes `count` random moves, or as many as it can. Returns how many moves it priced.
    pub fn shake(
        &mut self,
        moves: Moves,
        count: u64,
        random: &mut Random,
        go_on: &mut dyn FnMut() -> bool,
    ) -> Result<usize, Fault> {
        let (mut evaluated, mut codes) = (0, [MoveCode::default()]);
        for _ in 0..count {
            let listing = Listing { codes: &mut codes, deltas: &mut [0], hashes: &mut [0] };
            let drawn = self.list(moves, true, listing, random, go_on);
            evaluated += drawn.evaluated;
            if drawn.listed == 0 || !go_on() {
                break;
            }
            self.apply(codes[0])?;
        }
        Ok(evaluated)
    }
}

impl Collector<'_> {
    /// Draws move by move. False if a scan would do better: valid moves are too few, or too rare.
    fn draw(&mut self, solution: &Sequences, moves: Neighbourhood) -> bool {
        let size = moves.most_moves(solution, None);
        if !(1..size / SPARSE).contains(&self.room) {
            return false;
        }
        let mut seen = Seen::new(self.room);
        for _ in 0..DRAWS.0 * self.room + DRAWS.1 {
            let Some(change) = moves.draw(solution, self.random) else { continue };
            if let Some(cost) = solution.price(change) {
                let entry = entry_of(solution, change, cost);
                if seen.insert(entry.2) {
                    self.offer(|| entry);
                }
            }
            if !self.count(1) || self.valid == self.room {
                return true;
            }
        }
        if size <= MOST_MOVES {
            self.valid = 0;
        }
        size > MOST_MOVES
    }

    fn scan_reorderings(&mut self, solution: &Sequences, moves: Neighbourhood) {
        moves.for_each(
            solution,
            #[inline(always)]
            |change| {
                if let Some(cost) = solution.price(change) {
                    self.offer(
                        #[inline(always)]
                        || entry_of(solution, change, cost),
                    );
                }
                self.count(1)
            },
        );
    }

    fn scan_reorderings_of(&mut self, solution: &Sequences, moves: Neighbourhood, jobs: &[u32]) {
        let mut seen = FxHashSet::default();
        for &job in jobs {
            let mut tried = 0;
            moves.for_each_of(solution, job, |change| {
                tried += 1;
                let Some(cost) = solution.price(change) else { return };
                let mut entry = entry_of(solution, change, cost);
                if entry.0[0] != job {
                    entry.0.swap(0, 1);
                }
                if seen.insert(entry.2) {
                    self.offer(|| entry);
                }
            });
            if !self.count(tried) {
                break;
            }
        }
    }

    fn counts(&self) -> Counts {
        Counts { listed: self.valid.min(self.room), evaluated: self.evaluated }
    }

    /// Notes moves that were priced; false if the listing must end.
    #[inline(always)]
    fn count(&mut self, moves: usize) -> bool {
        self.evaluated += moves;
        if self.evaluated < self.next_look {
            return true;
        }
        self.next_look = self.evaluated + MOVES_PER_LOOK;
        (self.go_on)()
    }

    /// `entry` is worked out only for a move that is kept.
    #[inline(always)]
    fn offer(&mut self, entry: impl FnOnce() -> Entry) {
        let is_full = self.valid >= self.room;
        let slot = if is_full { self.random.below(self.valid + 1) } else { self.valid };
        self.valid += 1;
        if slot < self.room {
            let Listing { codes, deltas, hashes } = &mut self.listing;
            (codes[slot], deltas[slot], hashes[slot]) = entry();
        }
    }

    fn shuffle(&mut self) {
        let listed = self.counts().listed;
        let Listing { codes, deltas, hashes } = &mut self.listing;
        // The same draws put all three in the same order.
        self.random.clone().shuffle(&mut codes[..listed]);
        self.random.clone().shuffle(&mut deltas[..listed]);
        self.random.shuffle(&mut hashes[..listed]);
    }
}

#[inline(always)]
fn entry_of(solution: &Sequences, change: Move, cost: Cost) -> Entry {
    (code_of_move(solution, change), cost - solution.cost(), solution.hash_after(change))
}

/// The hashes in a sample, as one bit each. It may take a new one for old, which only costs a draw.
struct Seen(Vec<u64>);

impl Seen {
    fn new(sample: usize) -> Self {
        Self(vec![0; sample.div_ceil(2).next_power_of_two()])
    }

    /// False if it seems to be there already.
    #[inline]
    fn insert(&mut self, hash: u64) -> bool {
        let (word, bit) = ((hash >> 6) as usize & (self.0.len() - 1), 1 << (hash & 63));
        let is_new = self.0[word] & bit == 0;
        self.0[word] |= bit;
        is_new
    }
}
