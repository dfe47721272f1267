//! The tuning values of the searches for one machine.

// Dynasearch

/// A step takes time by the square of the jobs, so with more than this annealing does better.
pub const MOST_JOBS_FOR_DYNASEARCH: usize = 800;
/// The random swaps after a local optimum, and how many such kicks lead back to the best order.
pub const KICK_SWAPS: usize = 6;
pub const KICKS_BEFORE_RETURN: usize = 5;

// The memetic search

/// With more jobs than this, annealing does better.
pub const MOST_JOBS_FOR_MEMETIC: usize = 400;
/// The size of the first population. Each later one is larger by this, up to the last.
pub const POPULATION_STEP: usize = 10;
pub const LARGEST_POPULATION: usize = 50;
/// A population is given up after this many children for each member without a new best.
pub const CHILDREN_IN_VAIN: usize = 100;
/// Two orders are alike if fewer than this share of their jobs follow different ones.
pub const ALIKE: f64 = 0.13;
/// How many cheap successors are listed for each job.
pub const LISTED_SUCCESSORS: usize = 8;
/// The first changeovers of a move may take longer than those they replace by this share of a mean one.
pub const TOLERATED_LOSS: f64 = 0.2;
