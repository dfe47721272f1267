//! The tuning values of the search over patterns. They never decide whether a proof is valid.

/// With more jobs to a window on average, packing is easy and the linear program is slow.
pub const MOST_JOBS_IN_WINDOW: usize = 12;
/// The most sizes and capacities, and that times the steps in the longest window.
pub const MOST_ROWS: usize = 700;
pub const MOST_CELLS: usize = 3_000_000;
/// The patterns that are kept when a dive goes back.
pub const MOST_COLUMNS: usize = 5000;
/// The weight of the best prices so far in those at which a pattern is sought.
pub const SMOOTHING: f64 = 0.8;
/// A solution is good enough within this share of the windows that its bound leaves to spare.
pub const NEAR_ENOUGH: f64 = 0.1;
/// Patterns with this value are fixed together.
pub const WHOLE: f64 = 0.99;
/// After a dead end, the values count for up to this share more, at random.
pub const NOISE: f64 = 0.5;
/// A dead end frees at least so many patterns, each with this chance any one and not the latest.
pub const LEAST_FREED: f64 = 4.0;
pub const ANY_PATTERN: f64 = 0.3;
/// The dead ends after which a target is left, and their factor once all targets have been.
pub const FIRST_PATIENCE: usize = 100;
pub const PATIENCE_GROWTH: usize = 4;
