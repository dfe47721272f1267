//! The tuning values of the bounds. They change how fast and how high a bound rises, never whether
//! it is valid.

use crate::model::Time;

// Subgradient ascent

/// A round's last step, as a share of its first.
pub const LAST_STEP: f64 = 0.02;
/// How far that share may shrink as the first steps grow.
pub const LEAST_LAST_STEP: f64 = 0.1;
/// The share of the last direction that stays in the next.
pub const MOMENTUM: f64 = 0.9;
/// By then the value shows what the steps' length costs.
pub const STEPS_TO_SETTLE: usize = 15;
/// Steps between two accurate evaluations.
pub const STEPS_BETWEEN_REFRESHES: usize = 40;
/// Until this share of a round, the value measures the dip that long steps cause.
pub const EARLY_PHASE: f64 = 0.25;
/// From this share of a round on, the prices are averaged.
pub const AVERAGING_FROM: f64 = 0.85;
/// Steps are sized so that their dip is this many times the round's gain.
pub const WANTED_DIP: f64 = 2.0;
/// The least and the greatest factor on the step sizes between rounds.
pub const STEP_CHANGE: (f64, f64) = (0.3, 2.0);

// Grids

/// Jobs whose durations a grid is fitted to.
pub const GRID_SAMPLE: usize = 256;
/// With no more durations than this, a fit could be chance.
pub const LEAST_GRID_SAMPLE: usize = 30;
/// The mean rounding error, in steps, up to which durations lie on a grid.
pub const GRID_MISFIT: f64 = 0.07;
/// A mean job spans at least this many steps of a coarse grid.
pub const LEAST_STEPS_IN_JOB: f64 = 8.0;
/// The most steps that are tried for a fit.
pub const GRIDS_TRIED: Time = 4000;

// Knapsacks of the windows

/// Table cells that one window may use, for memory's sake.
pub const MOST_CELLS: f64 = 4e6;
/// What one cell of an exact knapsack takes.
pub const CELL_SECONDS: f64 = 0.15e-9;
/// A window's shortlist: this many times the jobs that fill it, and this many more.
pub const SHORTLIST: (usize, usize) = (2, 300);
/// The same for a narrowed list.
pub const NARROWED: (f64, f64) = (1.5, 16.0);
/// Each job stays on the lists of this many windows.
pub const BEST_SPACES: usize = 3;

// Σ wC

/// Up to this many jobs, a price's first step is its whole share of the gap.
pub const FULL_STEP_JOBS: f64 = 60.0;
/// How often the first prices are poured again, as jobs with releases and deadlines push others aside.
pub const POURS_WITH_RULES: usize = 6;
/// Added to a job's relative size, so that the prices of tiny jobs still move.
pub const SIZE_OFFSET: f64 = 0.1;
/// How much longer the lists are for the search than for the ascent.
pub const SEARCH_BREADTH: f64 = 1.5;

// Makespan

/// The first step of each round, in the logarithm of a machine's price.
pub const MACHINE_STEP_SIZES: [f64; 4] = [0.3, 0.05, 0.01, 0.002];
/// The steps of the first round, and how many more each later one has.
pub const MACHINE_STEPS: (usize, usize) = (80, 40);
/// The logarithm of the lowest price of a machine, relative to the highest.
pub const LEAST_LOG_PRICE: f64 = -30.0;
/// Jobs from which a machine's first price is estimated.
pub const SPEED_SAMPLE: usize = 500;
/// Grid steps in a job of usual length.
pub const PACKING_RESOLUTION: f64 = 300.0;
/// On unrelated machines, a machine's windows of more steps than this count as one. They hold so
/// many jobs that little room is lost, and one knapsack cannot take a job twice.
pub const MERGED_FROM: usize = 2000;
/// If they come to more steps than this, they take jobs in part and need no knapsack.
pub const FLUID_FROM: usize = 10_000;
/// A price's first step, as a share of a usual price.
pub const PACKING_STEP: f64 = 0.03;
/// The share of all prices that must be left unpacked before a proof is tried.
pub const PACKING_MARGIN: f64 = 2e-6;
/// The share of the budget that one such proof may take.
pub const PACKING_PROOF_SHARE: f64 = 0.03;

// Σ wU

/// The share of the worker's slice that the fluid bound may take.
pub const FLUID_SHARE: f64 = 0.15;
/// With less time than this it is of no use.
pub const FLUID_SECONDS_PER_JOB: f64 = 2e-6;
/// Pairs of a job and a kind of machine for each second of the budget, and the most seconds that
/// count.
pub const PATH_PAIRS: (f64, f64) = (2e4, 100.0);
/// Table cells for each second of the budget, and at most.
pub const PATH_CELLS: (f64, f64) = (1e6, 8e6);
/// The most grid steps in a mean job.
pub const PATH_RESOLUTION: f64 = 400.0;
/// A price's first step, as a share of a mean price and the gap for each job.
pub const LATE_STEP: f64 = 0.1;
/// Steps grow with a job's size up to this many mean sizes.
pub const LATE_STEP_SIZE_CAP: f64 = 4.0;

// Prices on time

/// The moments at which a machine's time has a price of its own.
pub const KNOTS: usize = 64;
/// The share of a knot's subgradient that carries over to the next.
pub const SMOOTHING: f64 = 0.8;
/// The weights of a knot's own subgradient and of the smoothed one in its step.
pub const STEP_MIX: (f64, f64) = (0.1, 0.04);
/// The root mean square of a direction is cut to this.
pub const LONGEST_DIRECTION: f64 = 0.3;
/// The first step, as a multiple of the gap for each unit of work.
pub const TIME_STEP: f64 = 4.0;
/// This many steps must fit in the budget, of which at most this many seconds count.
pub const AFFORDABLE_STEPS: (f64, f64) = (500.0, 30.0);
/// The steps of one round.
pub const STEPS_IN_ROUND: usize = 100;
/// A round that closes less of the gap is in vain.
pub const LEAST_GAIN: f64 = 0.01;
/// After this many of those, the ascent ends.
pub const ROUNDS_IN_VAIN: usize = 3;
/// Windows between two knots that are integrated one by one.
pub const WINDOWS_PER_KNOT: usize = 500;

// Best paths through time

/// The horizon lies this fraction of the best plan's length, and one job, past its end.
pub const HORIZON_MARGIN: Time = 16;
/// Pairs of a job and an end on all machines: for each second of the budget, and at most.
pub const NETWORK_CELLS: (f64, f64) = (2e7, 8e7);
/// The most on one machine, for memory's sake.
pub const CELLS_OF_A_MACHINE: f64 = 6e6;
/// A family's own tables count as this many jobs.
pub const CELLS_OF_A_FAMILY: f64 = 3.0;
/// This many changeovers take as long as one job.
pub const CHANGEOVERS_IN_A_CELL: f64 = 6.0;
/// The fewest steps of a coarse grid in a mean job, and the most of any grid.
pub const NETWORK_RESOLUTION: (f64, f64) = (12.0, 500.0);
/// Shortlists first keep this many starts for each job, but at least this many in all.
pub const SHORTLISTED_STARTS: (f64, f64) = (1500.0, 6e5);
/// And this many of the shortest changeovers out of each family, besides those that paths used.
pub const SHORTLISTED_CHANGEOVERS: f64 = 14.0;
/// They hold this many of the latest best paths through the whole network.
pub const SHORTLISTED_PATHS: usize = 4;
/// They widen if they overstate the bound by more than this share of its gap.
pub const WANTED_DRIFT: f64 = 0.3;
/// By this factor.
pub const BREADTH_CHANGE: f64 = 1.3;
/// A price's first step, as a share of the gap for each job.
pub const PATH_STEP: f64 = 0.5;
/// Steps between two sweeps of the whole network.
pub const PATH_REFRESH: usize = 40;
/// With more jobs than this, shortlists hold only a part of the starts, and soon mislead an ascent
/// that moves fast. The first step then shrinks by this power of the excess.
pub const CAUTIOUS_FROM: (f64, f64) = (200.0, 1.5);
/// The steps between two sweeps of such an ascent, and its momentum.
pub const CAUTIOUS_PACE: (usize, f64) = (20, 0.6);
/// A job or cut then counts as repeated at most this often on the machines of one kind.
pub const CAUTIOUS_REPEATS: f64 = 2.0;
/// The most cuts, for each job.
pub const CUTS_OF_A_JOB: usize = 30;
/// The first step of a cut's price, as a share of a job's.
pub const CUT_STEP: f64 = 0.4;
/// Blocks by which a new cut reaches past the repeats that it rules out, on each side.
pub const CUT_MARGIN: usize = 1;
/// Within a round, a bound is proven only if it closes this share of the gap.
pub const CERTIFIED_GAIN: f64 = 0.01;
/// In times that a proof takes: the interval between two, and what a slice keeps back for its last.
pub const PROOF_SPACING: (f64, f64) = (12.0, 2.5);
/// The least seconds between two proofs within a round.
pub const LEAST_PROOF_INTERVAL: f64 = 0.05;
/// How many makespans one set of prices is tried on.
pub const MAKESPAN_TRIALS: usize = 3;
