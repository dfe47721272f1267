//! The tuning values of the engine for Σ wU. Temperatures are in mean weights of a late job.

use crate::model::Cost;

// Sharing the time

/// From this many identical machines on, the first plan follows the fluid relaxation.
pub const POOLED_FROM: usize = 4;
/// The share of the time that this plan may take.
pub const DISPATCH_SHARE: f64 = 0.3;
/// The first round's seconds for each job.
pub const FIRST_ROUND: f64 = 5e-5;
/// The share of a round for exact search on one machine.
pub const EXACT_SHARE: f64 = 0.3;
/// Its labels, for memory's sake.
pub const MOST_LABELS: usize = 2_000_000;
/// The share of a round that pricing takes, on one thread.
pub const PRICING_SHARE: f64 = 0.5;
/// The share for prices on time, where those on jobs cannot be afforded.
pub const TIME_PRICING: f64 = 0.2;
/// Annealing's time as a share of beam search's, and its least seconds.
pub const ANNEALING: (f64, f64) = (0.4, 2e-4);
/// The share of the time until the round ends that threads stay with their slices. With single passes they mostly
/// wait.
pub const VISIT: f64 = 0.003;
/// The most passes of beam search in one visit.
pub const MOST_PASSES: u32 = 16;

// Deadlines

/// The weight of a job that must not be left out, in the greatest weights.
pub const HEAVY: Cost = 5;
/// What that is multiplied by, twice at most, if it is left out all the same.
pub const HEAVIER: Cost = 6;
/// The positions that are tried for the late jobs with deadlines together, and limits for each job.
pub const GAP_TRIALS: usize = 200_000;
pub const GAP_TRIALS_PER_JOB: (usize, usize) = (8, 1000);
/// The most jobs in a row that give way to one of them.
pub const MOST_EJECTED: usize = 3;

// Slices

/// A slice is at least this many times as long as a job's time window.
pub const WINDOWS_IN_SLICE: f64 = 4.0;
/// It has at least this many jobs on the busiest machine.
pub const JOBS_IN_SLICE: usize = 24;
/// Jobs in a slice for beam search.
pub const BEAM_SLICE: usize = 1000;
/// Kinds of identical machines that are asked whether a job can be on time.
pub const KINDS_TRIED: usize = 64;

// Beam search

/// The most machines that are planned together.
pub const MACHINES: usize = 5;
/// The fewest, if there are as many.
pub const FEWEST_MACHINES: usize = 3;
/// The beam's width for each second that a job has had when the round ends.
pub const WIDTH_PER_SECOND: f64 = 6e3;
/// Its least and greatest width.
pub const WIDTHS: (f64, f64) = (8.0, 100.0);
/// Its width on one machine, where the cost to go is all but exact.
pub const ONE_MACHINE_WIDTH: usize = 4;
/// Late jobs that take part, at most.
pub const MOST_LATE: usize = 3000;
/// Noise on a state's score, in mean weights.
pub const SCORE_NOISE: f32 = 0.02;
/// How far the order of the jobs leans from when they run towards when they are due.
pub const TOWARDS_DUE: f64 = 0.35;
/// Noise on that order, in mean durations.
pub const ORDER_NOISE: f64 = 0.6;
/// How far before its release and after its latest start the pool may still start a job, in spreads
/// of the machines.
pub const START_MARGINS: (f64, f64) = (0.4, 1.4);
/// Loads on each side of the known schedule's whose cost to go is tabled.
pub const REACH: usize = 128;
/// The mean durations that those cover.
pub const REACH_IN_JOBS: f64 = 5.0;
/// How unsure the pooled load leaves a start, in mean durations for each further machine.
pub const LOAD_SPREAD: f64 = 0.7;
/// What load beyond the table costs, in mean weights for each unit of work.
pub const OVERLOAD_COST: f64 = 4.0;

// Ruin and recreate

/// The first and the last.
pub const TEMPERATURES: (f64, f64) = (0.25, 0.02);
/// With less time for each job, a run starts cooler.
pub const SECONDS_FOR_FULL_HEAT: f64 = 3e-3;
/// The most machines that lose jobs in one step.
pub const RUINED: usize = 3;
/// The most jobs that each loses.
pub const STRING: usize = 3;
/// The share of steps in which two ruined machines exchange their later jobs.
pub const TAIL_SWAPS: f64 = 0.5;
/// Machines that one step may change.
pub const CHANGED_MACHINES: usize = 6;
/// Late jobs that one step looks at.
pub const SCANNED: usize = 64;
/// The share of steps that insert mainly by weight, and not by Smith's ratio.
pub const BY_WEIGHT: f64 = 0.9;
/// Noise on that order.
pub const PRIORITY_NOISE: f32 = 0.5;
/// Noise on how snugly a job fits, in its own durations.
pub const PLACE_NOISE: f32 = 0.3;
