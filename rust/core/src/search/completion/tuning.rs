//! The tuning values of the engine for Σ wC. Temperatures are in what a mean job pays for waiting
//! on another.

use crate::model::Time;

// Choice of method

/// Grid steps in a job of mean length.
pub const RESOLUTION: f64 = 200.0;
/// Seconds for each pair of a job and a window that one round of pricing takes at least.
pub const PRICING_COST: f64 = 1.2e-7;
/// Prices are used if a round takes at most this share of the time, of which at most this many
/// seconds count.
pub const PRICING_SHARE: (f64, f64) = (0.03, 200.0);
/// Annealing before the first prices: seconds for each job, and its most of the time.
pub const FIRST_ANNEALING: (f64, f64) = (2e-5, 0.1);
/// Without prices, the first round of annealing takes this many seconds for each job.
pub const SHORTEST_ANNEALING: f64 = 1e-4;

// First packing

/// The knapsack sees the first waiting jobs of each of this many size classes.
pub const SIZE_CLASSES: usize = 128;
/// How many of each.
pub const SEEN_IN_CLASS: usize = 2;
/// Breaks ties between equal ratios in favour of Smith's order.
pub const EARLIER_FIRST: f64 = 1e-4;
/// The most room that the knapsack fills, in longest jobs.
pub const LONGEST_FILL: Time = 8;
/// The most jobs that a window passes over because they are not yet released.
pub const MOST_PASSED_OVER: usize = 1000;

// Annealing

/// Where a full run starts.
pub const FIRST_TEMPERATURE: f64 = 0.3;
/// Where every run ends.
pub const LAST_TEMPERATURE: f64 = 0.005;
/// With less time for each job, a run starts cooler in proportion.
pub const SECONDS_FOR_FULL_HEAT: f64 = 5e-5;
/// Machines that a job may be sent to.
pub const QUICKEST_MACHINES: usize = 6;
/// Exchanges that are tried for each re-split.
pub const EXCHANGES: usize = 24;
/// Re-splits between two changes of temperature.
pub const RESPLITS: usize = 8;
/// Jobs near in Smith's order that one may be exchanged for, on identical and on unrelated
/// machines.
pub const PARTNERS: (usize, usize) = (12, 40);
/// How many times warmer a re-split is judged, as it moves many jobs.
pub const RESPLIT_HEAT: f64 = 4.0;
/// Jobs that a re-split takes from each window, next to each other in Smith's order.
pub const FROM_EACH: usize = 14;
/// Loads in a re-split's knapsack.
pub const MOST_LOADS: f64 = 2000.0;
/// Of the changes that only a lower surcharge could pay for, and that move no job with a release or
/// deadline in its window, one in this many is tried.
pub const SURCHARGE_TRIALS: usize = 8;
/// How often the windows are shared out among the threads anew.
pub const SWEEPS: f64 = 200.0;
/// Seconds for each job that offering a plan takes.
pub const OFFER_COST: f64 = 1.5e-7;
/// Jobs in a packing that is copied whenever it is the best.
pub const CHEAP_TO_COPY: usize = 300;
/// A larger one is copied only after this share of the run.
pub const COOLED: f64 = 0.98;
/// With this many windows it never is.
pub const MOST_BINS_TO_COPY: usize = 1000;

// Primal-dual rounds

/// The first round's seconds for each job, and at least.
pub const FIRST_ROUND: (f64, f64) = (3e-5, 2e-3);
/// The longest round, as a share of the budget.
pub const LONGEST_ROUND: f64 = 0.1;
/// With fewer jobs, many short tries do better than one long one.
pub const MANY_JOBS: usize = 300;
/// The share of the budget in which prices must beat the first annealing.
pub const TRIAL_SHARE: f64 = 0.07;
/// One try in this many anneals the best packing instead of starting from prices.
pub const PLAIN_EVERY: usize = 4;
/// Prices move in this many first rounds, and later at least once in as many.
pub const ASCENT_EVERY: usize = 3;
/// They also move while a round closes this share of the gap.
pub const LEAST_GAIN: f64 = 0.03;
/// The share of a round of pricing that goes to the ascent.
pub const ASCENT_SHARE: f64 = 0.9;
/// The share that goes to proving its bound.
pub const PROOF_SHARE: f64 = 0.1;
/// The shares of the final annealing with rounds of pricing beside them.
pub const LATE_PRICING: [f64; 2] = [0.15, 0.3];
/// The share of a try that the augmented Lagrangian may take.
pub const HEURISTIC_SHARE: f64 = 0.85;
/// Where annealing starts after it.
pub const POLISH_TEMPERATURE: f64 = 0.05;
/// Where annealing starts from the best packing.
pub const RESTART_TEMPERATURE: f64 = 0.1;
/// Pairs of an uncovered job and a window that a repair may try.
pub const MOST_REPAIR_TRIALS: usize = 1_000_000;

// Augmented Lagrangian

/// A job's first penalty, as a share of the gap for each job.
pub const FIRST_PENALTY: f64 = 0.3;
/// In steps of cost: with next to no gap left, penalties must still break ties.
pub const LEAST_GAP: f64 = 40.0;
/// The logarithm of how much a penalty grows if its job is never covered exactly once.
pub const PENALTY_GROWTH: f64 = 12.0;
/// The most that it grows in one pass.
pub const MOST_GROWTH: f64 = 0.3;
/// How far a price moves in one pass, as a share of the job's penalty.
pub const PRICE_STEP: f64 = 0.5;

// Branch and bound

/// The most jobs that it is tried with.
pub const MOST_TREE_JOBS: usize = 120;
/// It starts after this many of the shortest rounds, as one node takes as long as several.
pub const BEFORE_THE_TREE: f64 = 150.0;
/// The most jobs times loads, over all windows.
pub const MOST_TREE_CELLS: f64 = 2e6;
/// For memory's sake.
pub const MOST_NODES: usize = 100_000;
/// Subgradient steps at each node.
pub const NODE_STEPS: usize = 160;
/// The first step's length, as a multiple of the one that would reach the best cost.
pub const NODE_STEP: f64 = 2.2;
/// What is left of that length after each step.
pub const STEP_DECAY: f64 = 0.973;
/// The share of the last direction in the next.
pub const DEFLECTION: f64 = 0.88;
/// The most labels at one node for each second of the budget, and in all.
pub const MOST_LABELS: (f64, f64) = (1e6, 2e6);
/// The most loads in the labels after one job, for memory's sake.
pub const MOST_LABEL_LOADS: usize = 4_000_000;
/// What the gap up to which labelling is tried is multiplied by after a success and a failure.
pub const LABELLING_GAP: (f64, f64) = (1.03, 0.85);
