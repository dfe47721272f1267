//! The tuning values of the prover. They change how soon it finds and proves, never what is valid.

/// The share of the budget that the prices of machines may take.
pub const MACHINE_PRICES_SHARE: f64 = 0.02;
/// The share that the prices of time can expect, with whole jobs.
pub const WHOLE_JOBS_SHARE: f64 = 0.2;
/// The steps of the first round of ascent on the jobs' prices, and of the longest.
pub const ROUND_STEPS: (usize, usize) = (120, 1000);
/// A round that closes less of the gap is in vain.
pub const LEAST_GAIN: f64 = 0.02;
/// After this many of those, the prices stay as they are.
pub const ROUNDS_IN_VAIN: usize = 2;
/// The time for beams, as a share of that for ascent while it still gains. Without changeovers the
/// prices are good much sooner.
pub const BEAM_SHARE: f64 = 4.0;
pub const BEAM_SHARE_WITH_SETUPS: f64 = 0.5;
/// Up to this many jobs with changeovers, beams and ascent get a thread each, in turns of so many seconds.
pub const MOST_JOBS_FOR_TWO_THREADS: usize = 200;
pub const SHARED_TURN: f64 = 0.05;
/// The width of the first beam.
pub const FIRST_WIDTH: usize = 64;
/// Each beam is this many times as wide as the last.
pub const WIDENING: f64 = 2.0;
/// The last is meant to take this share of the time left.
pub const LAST_BEAM_SHARE: f64 = 0.75;
/// The most partial schedules that a beam remembers over all its levels, for memory's sake.
pub const MOST_STATES: usize = 12_000_000;
/// The jobs before a child that may be put in another order with it.
pub const REORDERED: usize = 4;
/// Children are thinned out when they are this many times the width.
pub const OVERFLOW: usize = 3;
/// Regrets are tabled at this many moments in a mean job's time.
pub const REGRETS_IN_A_JOB: i64 = 16;
/// The most entries of that table.
pub const MOST_REGRETS: usize = 1_000_000;
