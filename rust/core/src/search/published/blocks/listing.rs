//! A solution's valid moves with their deltas and hashes: all of them, or a random sample.

use super::{Fault, Form, Solution, Step, step_of_exchange, step_of_move};
use crate::control::Random;
use crate::model::Cost;
use crate::search::published::late::Selection;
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
pub enum Moves {
    Reorder(Neighbourhood),
    /// N_k
    Exchange(usize),
}

impl Moves {
    pub fn named(name: &str, block_size: usize, k: usize) -> Result<Self, Fault> {
        if name == "exchange" {
            return Ok(Self::Exchange(k));
        }
        let kind = named("neighbourhood", name, &Kind::NAMED)?;
        Ok(Self::Reorder(Neighbourhood { kind, block_size: block_size.max(2) }))
    }
}

#[derive(Default)]
pub struct Listing {
    pub steps: Vec<Step>,
    pub deltas: Vec<Cost>,
    pub hashes: Vec<u64>,
    /// The moves that were priced, valid or not.
    pub evaluated: usize,
}

type Entry = (Step, Cost, u64);

/// Fills a listing. With a sample, it is a reservoir (Vitter's algorithm R).
struct Collector<'a> {
    listing: Listing,
    sample: Option<usize>,
    valid: usize,
    random: &'a mut Random,
    go_on: &'a mut dyn FnMut() -> bool,
    next_look: usize,
}

impl Solution<'_> {
    /// All valid moves, or `sample` different ones in random order. Ends early, with what it has,
    /// once `go_on` says so.
    pub fn list(
        &self,
        moves: Moves,
        sample: Option<usize>,
        random: &mut Random,
        go_on: &mut dyn FnMut() -> bool,
    ) -> Result<Listing, Fault> {
        let (listing, next_look) = (Listing::default(), MOVES_PER_LOOK);
        let mut collector = Collector { listing, sample, valid: 0, random, go_on, next_look };
        match (&self.form, moves) {
            (Form::Sequences(sequences), Moves::Reorder(neighbourhood)) => {
                collector.reorderings(sequences, neighbourhood)?;
            }
            (Form::Selection(selection), Moves::Exchange(k)) => {
                collector.exchanges(selection, k)?
            }
            _ => return Err(String::from("this neighbourhood is not for this objective").into()),
        }
        Ok(collector.listing)
    }

    /// Makes `count` random moves, or as many as it can. Returns how many moves it priced.
    pub fn shake(
        &mut self,
        moves: Moves,
        count: u64,
        random: &mut Random,
        go_on: &mut dyn FnMut() -> bool,
    ) -> Result<usize, Fault> {
        let (mut evaluated, mut work) = (0, 0);
        for _ in 0..count {
            let drawn = self.list(moves, Some(1), random, go_on)?;
            evaluated += drawn.evaluated;
            let Some(&step) = drawn.steps.first() else { break };
            self.apply(step)?;
            work += drawn.evaluated + self.instance.job_count();
            if work >= MOVES_PER_LOOK {
                work = 0;
                if !go_on() {
                    break;
                }
            }
        }
        Ok(evaluated)
    }
}

impl Collector<'_> {
    fn reorderings(&mut self, solution: &Sequences, moves: Neighbourhood) -> Result<(), Fault> {
        let size = moves.most_moves(solution);
        self.reserve(self.sample.map_or(size, |sample| sample.min(size)))?;
        let entry = |change, cost| entry_of(solution, change, cost);
        if let Some(sample) = self.sample.filter(|&sample| sample < size / SPARSE) {
            let mut seen = Seen::new(sample);
            for _ in 0..DRAWS.0 * sample + DRAWS.1 {
                if self.len() == sample {
                    return Ok(());
                }
                let Some(change) = moves.draw(solution, self.random) else { continue };
                let drawn = solution.price(change).map(|cost| entry(change, cost));
                if let Some(drawn) = drawn.filter(|drawn| seen.insert(drawn.2)) {
                    self.push(drawn);
                }
                if !self.count(1) {
                    return Ok(());
                }
            }
            if size > MOST_MOVES {
                return Ok(());
            }
            self.listing = Listing { evaluated: self.listing.evaluated, ..Listing::default() };
        }
        moves.for_each(solution, |change| {
            if let Some(cost) = solution.price(change) {
                self.offer(|| entry(change, cost));
            }
            self.count(1)
        });
        self.shuffle_sample();
        Ok(())
    }

    fn exchanges(&mut self, solution: &Selection, k: usize) -> Result<(), Fault> {
        for late in 0..solution.late().len() {
            let tried = solution.exchanges(late, k, |exchange| {
                if let Some(cost) = solution.price(exchange).filter(|_| self.len() <= MOST_MOVES) {
                    self.offer(|| {
                        let step = step_of_exchange(solution, exchange);
                        (step, cost - solution.cost(), solution.key_after(exchange, cost))
                    });
                }
            });
            if self.len() > MOST_MOVES {
                return Err(too_many());
            }
            if !self.count(tried) {
                break;
            }
        }
        self.shuffle_sample();
        Ok(())
    }

    fn len(&self) -> usize {
        self.listing.steps.len()
    }

    fn reserve(&mut self, count: usize) -> Result<(), Fault> {
        let Listing { steps, deltas, hashes, .. } = &mut self.listing;
        let fits = count <= MOST_MOVES
            && steps.try_reserve_exact(count).is_ok()
            && deltas.try_reserve_exact(count).is_ok()
            && hashes.try_reserve_exact(count).is_ok();
        if fits { Ok(()) } else { Err(too_many()) }
    }

    /// Notes moves that were priced; false if the listing must end.
    #[inline]
    fn count(&mut self, moves: usize) -> bool {
        self.listing.evaluated += moves;
        if self.listing.evaluated < self.next_look {
            return true;
        }
        self.next_look = self.listing.evaluated + MOVES_PER_LOOK;
        (self.go_on)()
    }

    #[inline(always)]
    fn push(&mut self, (step, delta, hash): Entry) {
        self.listing.steps.push(step);
        self.listing.deltas.push(delta);
        self.listing.hashes.push(hash);
    }

    /// `entry` is worked out only for a move that is kept.
    #[inline(always)]
    fn offer(&mut self, entry: impl FnOnce() -> Entry) {
        self.valid += 1;
        if self.sample.is_none_or(|sample| self.valid <= sample) {
            return self.push(entry());
        }
        let slot = self.random.below(self.valid);
        if slot < self.len() {
            let Listing { steps, deltas, hashes, .. } = &mut self.listing;
            (steps[slot], deltas[slot], hashes[slot]) = entry();
        }
    }

    fn shuffle_sample(&mut self) {
        if self.sample.is_some() {
            let Listing { steps, deltas, hashes, .. } = &mut self.listing;
            // The same draws put all three in the same order.
            self.random.clone().shuffle(steps);
            self.random.clone().shuffle(deltas);
            self.random.shuffle(hashes);
        }
    }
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

#[inline(always)]
fn entry_of(solution: &Sequences, change: Move, cost: Cost) -> Entry {
    (step_of_move(solution, change), cost - solution.cost(), solution.hash_after(change))
}

fn too_many() -> Fault {
    let most = MOST_MOVES / 1_000_000;
    format!(
        "too many moves to hold in memory (the limit is {most} million); ask for fewer with sample="
    )
    .into()
}
