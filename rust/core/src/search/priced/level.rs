//! The partial schedules of one length in a beam, and the choice among their children.

use crate::model::{Instance, Job, Time, bit_set};

use super::tuning::OVERFLOW;

/// What choosing takes for each child, in a worker's nanoseconds.
const THINNING_EFFORT: usize = 25;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct State {
    pub cost: f64,
    /// Of the jobs that it lacks.
    pub open_prices: f64,
    pub end: Time,
    pub family: u32,
    /// Of its set of jobs.
    hash: u64,
}

#[derive(Clone, Copy)]
pub struct Child {
    pub rank: f64,
    /// No schedule that begins so costs less.
    pub bound: f64,
    pub cost: f64,
    pub end: Time,
    pub parent: u32,
    pub job: u32,
}

pub struct Level {
    /// By rank.
    pub states: Vec<State>,
    /// For each state, a bit for each job that it lacks.
    open: Vec<u64>,
    words: usize,
}

/// SplitMix64's output function.
fn scrambled(number: u64) -> u64 {
    let mix = |bits: u64, shift: u32, factor: u64| (bits ^ bits >> shift).wrapping_mul(factor);
    let bits = number.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mix(mix(mix(bits, 30, 0xBF58_476D_1CE4_E5B9), 27, 0x94D0_49BB_1331_11EB), 31, 1)
}

impl Level {
    pub fn root(instance: &Instance, open_prices: f64) -> Self {
        let (jobs, family) = (instance.job_count(), instance.starting_family(0));
        let words = jobs.div_ceil(64);
        let open =
            (0..words).map(|word| u64::MAX >> (64 * (word + 1)).saturating_sub(jobs)).collect();
        Self {
            states: vec![State { cost: 0.0, open_prices, end: 0, family, hash: 0 }],
            open,
            words,
        }
    }

    pub fn next(&self, instance: &Instance, prices: &[f64], children: &[Child]) -> Self {
        let state = |child: &Child| {
            let (parent, job) = (&self.states[child.parent as usize], child.job as usize);
            State {
                cost: child.cost,
                open_prices: parent.open_prices - prices[job],
                end: child.end,
                family: instance.jobs[job].family,
                hash: parent.hash ^ scrambled(job as u64),
            }
        };
        Self {
            states: children.iter().map(state).collect(),
            open: children.iter().flat_map(|child| self.open_after(child)).collect(),
            words: self.words,
        }
    }

    #[inline]
    pub fn open_jobs(&self, state: usize) -> impl Iterator<Item = usize> + '_ {
        let words = self.open[state * self.words..][..self.words].iter().enumerate();
        words.flat_map(|(word, &set)| bit_set::members(set).map(move |bit| 64 * word + bit))
    }

    fn open_after(&self, child: &Child) -> impl Iterator<Item = u64> + '_ {
        let (words, job) =
            (&self.open[child.parent as usize * self.words..][..self.words], child.job);
        words
            .iter()
            .zip(0..)
            .map(move |(bits, word)| bits ^ u64::from(word == job / 64) << (job % 64))
    }
}

/// Keeps the best children of a level that no other dominates.
pub struct Selector {
    width: usize,
    children: Vec<Child>,
    /// A child of this rank or more has no chance.
    threshold: f64,
    /// The least bound of all that were dropped for lack of room, on any level.
    pub least_lost: f64,
    /// Each job's family, or 0 for all if there are no changeovers.
    families: Vec<u32>,
    /// An open-addressed table of the children kept, with a part of their hash.
    table: Vec<(u32, u32)>,
}

impl Selector {
    pub fn new(instance: &Instance, width: usize) -> Self {
        let family = |job: &Job| if instance.features.setups { job.family } else { 0 };
        Self {
            width,
            children: Vec::new(),
            threshold: f64::INFINITY,
            least_lost: f64::INFINITY,
            families: instance.jobs.iter().map(family).collect(),
            table: Vec::new(),
        }
    }

    #[inline]
    pub fn has_chance(&self, rank: f64) -> bool {
        rank < self.threshold
    }

    #[inline]
    pub fn add(&mut self, child: Child) {
        if self.has_chance(child.rank) {
            self.children.push(child);
        } else if child.bound < self.least_lost {
            self.least_lost = child.bound;
        }
    }

    /// Returns its effort.
    #[inline]
    pub fn thin_if_full(&mut self, level: &Level) -> usize {
        if self.children.len() >= OVERFLOW * self.width { self.thin(level) } else { 0 }
    }

    /// The chosen children, by rank, and the effort.
    pub fn finish(&mut self, level: &Level) -> (Vec<Child>, usize) {
        let effort = self.thin(level);
        self.threshold = f64::INFINITY;
        (std::mem::take(&mut self.children), effort)
    }

    fn thin(&mut self, level: &Level) -> usize {
        let count = self.children.len();
        self.children.sort_unstable_by(|a, b| a.rank.total_cmp(&b.rank).then(a.end.cmp(&b.end)));
        self.table.clear();
        self.table.resize((2 * count.min(self.width + 1)).next_power_of_two(), (NONE, 0));
        let mut kept = 0;
        for index in 0..count {
            let child = self.children[index];
            let Some((slot, tag)) = self.slot_unless_dominated(level, &child) else { continue };
            if kept == self.width {
                self.threshold = child.rank;
                let lost = self.children[index..].iter().map(|child| child.bound);
                self.least_lost = lost.fold(self.least_lost, f64::min);
                break;
            }
            (self.table[slot], self.children[kept]) = ((kept as u32, tag), child);
            kept += 1;
        }
        self.children.truncate(kept);
        THINNING_EFFORT * count
    }

    fn slot_unless_dominated(&self, level: &Level, child: &Child) -> Option<(usize, u32)> {
        let family = self.families[child.job as usize];
        let hash = level.states[child.parent as usize].hash
            ^ scrambled(child.job.into())
            ^ scrambled(u64::from(family) << 32 | u64::from(NONE));
        let (mut slot, tag) = (hash as usize, (hash >> 32) as u32);
        loop {
            slot = (slot + 1) & (self.table.len() - 1);
            let (index, other_tag) = self.table[slot];
            if index == NONE {
                return Some((slot, tag));
            }
            let dominates = |other: &Child| {
                other.end <= child.end
                    && other.cost <= child.cost
                    && self.families[other.job as usize] == family
                    && level.open_after(other).eq(level.open_after(child))
            };
            if other_tag == tag && dominates(&self.children[index as usize]) {
                return None;
            }
        }
    }
}
