//! The tuning values of the engine for makespan.

use crate::model::Time;

// Sharing the time

/// The share of the time for the machines' prices.
pub const PRICING_SHARE: f64 = 0.1;
/// The first round's seconds, and the longest round's share of the budget.
pub const ROUND: (f64, f64) = (0.01, 0.1);
/// Targets are refuted with up to this many pairs of a job and a window for each second of the
/// budget, of which at most this many count.
pub const BOUND_PAIRS: (f64, f64) = (2e6, 10.0);
/// The share of the budget after which a bound that does not rise is left.
pub const BOUND_PATIENCE: f64 = 0.25;
/// A new target lies this part of the way from the lowest open one to the best.
pub const GAP_DIVISOR: Time = 3;
/// With more jobs, even a packing that overflows may be the best plan.
pub const OFFER_ALWAYS_FROM: usize = 10_000;

// Destructive bound

/// The first leap is this part of the gap.
pub const FIRST_LEAP_DIVISOR: Time = 128;
/// A leap that fails is divided by this.
pub const LEAP_SHRINK: Time = 4;
/// Subgradient steps for one target; they double when even the least leap fails.
pub const FIRST_STEPS: usize = 50;
/// Branch and bound goes as deep as there are jobs.
pub const MOST_JOBS_TO_BRANCH: usize = 2000;
/// The seconds that it gets at least.
pub const LEAST_BRANCHING: f64 = 1e-4;
/// Steps that the packing of one machine's windows may take in it.
pub const PACKING_STEPS: usize = 20_000;

// Overflow search

/// The cheapest machines that are kept for each job.
pub const RANKS: usize = 8;
/// The temperature lets jobs waste this share of the priced uptime that is to spare.
pub const WASTED_SPARE: f64 = 0.5;
/// Jobs from which that temperature is estimated.
pub const TEMPERATURE_SAMPLE: usize = 300;
/// Penalties treat no machine as cheaper than this.
pub const LEAST_PRICE: f32 = 0.05;
/// The least and the greatest penalty, as multiples of the machine's price.
pub const PENALTY_RANGE: (f32, f32) = (0.02, 1e3);
/// On identical machines: how much an overfull space's penalty rises in a round, and about how many
/// are overfull at a time once the penalties settle.
pub const PENALTIES_IDENTICAL: (f32, f32) = (0.3, 8.0);
/// The same on unrelated machines.
pub const PENALTIES_UNRELATED: (f32, f32) = (0.1, 2.0);
/// A round has one move for this many jobs, and this many more.
pub const MOVES_IN_ROUND: (usize, usize) = (4, 16);
/// A target is left after about this many moves without progress, or this many rounds.
pub const PATIENCE: (usize, usize) = (250_000, 40);
/// Progress is a fall in the overflow by this part.
pub const PROGRESS_DIVISOR: Time = 16;
/// The share of exchanges among the moves, on unrelated machines with stops.
pub const EXCHANGE_SHARE: f64 = 0.05;
/// The share of chains that start in an overfull space.
pub const FROM_OVERFULL: f64 = 0.6;
/// The most jobs that a chain passes on.
pub const LINKS: usize = 4;
/// Jobs of a space that one link looks at.
pub const SCANNED: usize = 48;
/// A chain goes on while it is within this many temperatures of being accepted.
pub const ONWARD_SLACK: f32 = 2.0;
/// A job that its release or deadline drives out of a space looks at this many others.
pub const EVICTION_SAMPLE: usize = 32;
