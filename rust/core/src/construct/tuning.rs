//! The tuning values of the constructive rules.

// List scheduling

/// With more identical machines than this, only those that are free first are tried.
pub const FEW_MACHINES: usize = 16;
/// Pairs of a job and a machine up to which the other styles are tried as well.
pub const MOST_PAIRS: usize = 20_000_000;
/// The share of the budget after which they are not.
pub const OTHER_STYLES_UNTIL: f64 = 0.4;
/// How much later a job may end, in that style, to save one unit of machine time.
pub const MACHINE_TIME_WEIGHT: f64 = 3.0;
/// The least of this many ends stands for the present.
pub const RECENT_ENDS: usize = 16;
/// How often jobs that miss their deadlines are brought forward.
pub const HURRYING_ATTEMPTS: u32 = 8;
/// The share of the budget after which they are not.
pub const HURRYING_UNTIL: f64 = 0.1;
/// Gaps that are tried in all for late jobs that fit at the end of no machine.
pub const GAP_TRIALS: usize = 20_000_000;

// Apparent tardiness cost

/// The most plans that each thread builds.
pub const ROUNDS: usize = 24;
/// The first plan's slack, in mean durations, that costs one unit of urgency.
pub const FIRST_LOOK_AHEAD: f64 = 1.2;
/// The first plan's urgency that one mean duration of wasted time costs.
pub const FIRST_WASTE: f64 = 9.0;
/// The most that the logarithm of a weight changes from one plan to the next.
pub const VARIATION: f64 = 0.8;
/// How much more urgent a deadline is than a due date.
pub const DEADLINE_URGENCY: f64 = 4.0;
/// How many mean durations before its release a job may be picked.
pub const AHEAD: f64 = 0.3;
/// How many mean durations a machine waits after its pick went to a better one.
pub const WAIT: f64 = 0.15;
/// Seconds that are set aside for each job that a machine looks at.
pub const CANDIDATE_COST: f64 = 5e-8;
/// The most urgent jobs that a pick looks at, for each machine of the plant.
pub const CANDIDATES_PER_MACHINE: usize = 8;
/// The least and the most that this comes to.
pub const CANDIDATES: (usize, usize) = (128, 512);
/// The least when time is short.
pub const CANDIDATES_IN_HASTE: usize = 32;
/// A plan is given up once its share of the time is this far ahead of its share of the jobs.
pub const TOLERATED_LAG: f64 = 0.15;

/// Dispatching by latest start looks at this many waiting jobs, or recent ones, for each machine.
pub const LOOKED_AT: usize = 8;
/// And at no more than this many in all.
pub const MOST_LOOKED_AT: usize = 500;

// Insertion on a rolling horizon

/// With fewer jobs, or fewer pairs of a job and a machine, the engine soon does better.
pub const ROLLING_FROM: (usize, usize) = (500, 20_000);
/// No plan is built if the first so many jobs, inserted once each, are late by this many mean durations.
pub const PROBED_JOBS: usize = 10_000;
pub const LONGEST_QUEUE: f64 = 1.2;
/// The most of the time left that the plan may take.
pub const ROLLING_SHARE: f64 = 0.7;
/// A job's turn comes when this share of its slack has passed.
pub const SLACK_WAITED: f64 = 0.7;
/// The last places of a machine that a job may take.
pub const INSERTION_DEPTH: usize = 14;
/// What a unit of machine time costs, in mean weights.
pub const MACHINE_TIME_PRICE: f64 = 0.75;
/// It costs this many times as much if all new jobs are late.
pub const PRICE_WHEN_LATE: f64 = 7.0;
/// It follows the last jobs, this many for each machine.
pub const PRICE_MEMORY: f64 = 4.0;
/// What the square of a machine's backlog costs, in mean weights for each mean duration.
pub const BACKLOG_PRICE: f64 = 0.05;
/// Backlog counts from this many mean durations before the turn of the newest job.
pub const BACKLOG_LEAD: f64 = 4.0;
/// The most jobs that are inserted again after each new one.
pub const MOST_REINSERTIONS: usize = 24;
/// They are drawn from this many of the newest, for each machine.
pub const RECENT_FOR_A_MACHINE: usize = 3;
/// Their number is paced so that the plan takes this share of its slice.
pub const PLANNED_SHARE: f64 = 0.85;
/// The plan is given up when this share of the jobs was due before any place that it could take.
pub const MOST_OUT_OF_REACH: f64 = 0.05;
