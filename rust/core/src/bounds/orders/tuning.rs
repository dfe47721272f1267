//! The tuning values of the prices on orders' paths. They never decide whether a bound is valid.

use crate::model::Time;

// Size. Amounts "for each second" are for the seconds that the bound expects to get.

/// The most seconds that count.
pub const MOST_SECONDS: f64 = 15.0;
/// For each second: pairs of a job and a machine, stretches, and slots on the first grid.
pub const MOST_PAIRS: f64 = 1e6;
pub const MOST_STRETCHES: f64 = 2e5;
pub const MOST_SLOTS: f64 = 4e5;
/// A grid is halved while one evaluation takes fewer nanoseconds than this, for each second.
pub const REFINED_EFFORT: f64 = 6e5;
/// For memory's sake.
pub const MOST_SLOTS_OF_AN_ORDER: usize = 4_000_000;
pub const MOST_PROOF_CELLS: f64 = 5e5;
pub const MOST_KEPT_PRICES: usize = 4_000_000;
/// Time has a price until this fraction of the best plan's length past its end.
pub const HORIZON_MARGIN: Time = 8;
/// An order's slots reach to where its end alone would cost this many times what it last paid.
pub const REACH: f64 = 1.1;

// Grids, in mean durations

/// The first one is at least the former, and of no use beyond the latter.
pub const FIRST_GRID: f64 = 0.5;
pub const COARSEST_GRID: f64 = 2.0;
/// No finer one is needed. Branching gains more from many nodes than from fine ones.
pub const FINEST_GRID: f64 = 0.025;
pub const FINEST_GRID_TO_BRANCH: f64 = 0.045;
/// A proof halves the cells so often, and this share of a turn is kept back for it.
pub const PROOF_HALVINGS: u32 = 3;
pub const PROOF_SHARE: f64 = 0.1;

// Ascent

/// The first step, from shares of an order's mean cost for each unit of delay, and of the highest
/// price nearby.
pub const FIRST_STEP: (f64, f64) = (0.35, 0.3);
/// For that, being late counts as this share of its cost for each mean duration.
pub const LATE_SLOPE: f64 = 0.2;
/// The steps of a round before any branching, and a factor on their size for each finer grid or repeat.
pub const ROOT_ROUND: (usize, f64) = (120, 0.65);
/// The steps at a later node, and the factor on their size.
pub const NODE_ROUND: (usize, f64) = (35, 0.6);
/// On the last grid, rounds go on while they close this share of the gap.
pub const LEAST_GAIN: f64 = 0.005;
/// The share of a cell's mean excess that stays from one step to the next.
pub const MOMENTUM: f64 = 0.88;
/// The weight of a cell's own excess in its step, beside that of its neighbourhood; and how far that
/// reaches, in mean durations.
pub const OWN_SHARE: f64 = 0.35;
pub const NEIGHBOURHOOD: f64 = 2.0;
/// Prices only fall over time if this share of the steps are whole orders without a release.
pub const AT_HAND: f64 = 0.9;
/// The factor on the step of a drop in price.
pub const DROP_STEP: f64 = 0.13;
/// The weight of the latest path in a step's mean times.
pub const MEAN_RATE: f64 = 0.06;
/// With more steps, one branch changes too little of the whole.
pub const MOST_STEPS_TO_BRANCH: usize = 400;
