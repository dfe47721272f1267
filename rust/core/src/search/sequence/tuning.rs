//! The tuning values of the general engine. A *unit* is what it costs to make one mean job wait for
//! another, and a round's *effort* is its seconds for each job, over all threads of a chain.

// The first plans

/// The share of the slice that dispatching may take, and the share that it spends on its weights.
pub const DISPATCH_SHARE: f64 = 0.8;
pub const DISPATCH_TUNING_SHARE: f64 = 0.03;
/// The latter when there is too little time for annealing to gain much.
pub const HASTY_TUNING_SHARE: f64 = 0.25;
/// With identical machines, a job that the first plan leaves out is tried on this many.
pub const MACHINES_TRIED: usize = 8;
/// Seconds for each job in the first round that seeks a valid plan, and the longest as a share of the budget.
pub const FIRST_VALIDITY_ROUND: f64 = 2e-4;
pub const LONGEST_VALIDITY_ROUND: f64 = 0.5;
/// The temperatures of those rounds, in mean durations.
pub const VALIDITY_HOT: f64 = 0.1;
pub const VALIDITY_COLD: f64 = 0.01;
/// What they charge for machine time, where a missed deadline costs 1.
pub const VALIDITY_BUSY: f64 = 0.3;

// Rounds

/// Seconds for each job in the first round, up to this many jobs, and for each job of any number.
pub const FIRST_ROUND: f64 = 1.15e-4;
pub const FIRST_ROUND_JOBS: f64 = 3000.0;
pub const LEAST_FIRST_ROUND: f64 = 1e-5;
/// Each round is this many times as long as the last, up to so many seconds for each job.
pub const ROUND_GROWTH: f64 = 4.0;
pub const LONGEST_ROUND: f64 = 2e-2;
/// Where costs change smoothly, many short rounds do better: at most so many seconds for each pair of jobs.
pub const LONGEST_SMOOTH_ROUND: f64 = 8e-6;
/// A round takes all the time left if that is less than this many times its length.
pub const LAST_ROUND_STRETCH: f64 = 3.0;
/// After a round in vain, the next has this share of its heat. Below the least, it is full again.
pub const HEAT_AFTER_FAILURE: f64 = 0.25;
pub const LEAST_HEAT: f64 = 0.03;
/// The length of such a cooler round, as a share of a full one.
pub const COOL_ROUND: f64 = 0.2;
/// The share of the slice for annealing before any bound is priced, with changeovers on one machine.
pub const BEFORE_THE_PROVER: f64 = 0.02;
/// The share of a round in which one thread proves bounds. On one machine it is all of it.
pub const PROVER_SHARE: f64 = 0.5;
/// Its share while the gap is wider than this, as a better plan then gains more than a better bound.
pub const PROVER_SHARE_IF_WIDE: f64 = 0.2;
pub const WIDE_GAP: f64 = 0.3;
/// Where beams do better than annealing, they may have this many times a round's length after it.
pub const BEAMS_BETWEEN_ROUNDS: f64 = 6.0;
/// With a wider gap, the prices are too weak to guide them.
pub const WIDEST_GAP_FOR_BEAMS: f64 = 0.5;
/// Up to here, the best of several chains beats one that the threads share by machine.
pub const MOST_JOBS_FOR_RIVAL_CHAINS: usize = 300;
/// And one that they would have to share by time, for want of machines.
pub const MOST_JOBS_FOR_RIVALS_ON_FEW_MACHINES: usize = 4000;
/// Up to here, full rounds start from the earlier plan again, if changes count.
pub const MOST_JOBS_FOR_ANCHOR: usize = 300;

// Cooling

/// The first temperature in units, without changeovers and with them, and the last.
pub const HOT: f64 = 1.7;
pub const HOT_WITH_SETUPS: f64 = 4.0;
pub const COLD: f64 = 0.05;
/// The last for tardiness or late jobs with changeovers, whose runs of families set early.
pub const COLD_WITH_SETUPS: f64 = 0.18;
/// The first if changed jobs count. More heat would melt the earlier plan for good.
pub const HOT_WITH_CHANGES: f64 = 1.0;
/// Their factor where no machine ever waits or changes over, as costs then change smoothly.
pub const SMOOTH_HEAT: f64 = 0.25;
/// For Σ wT, `HOT` and the last are scaled by the root of the mean queue, or by this if that is less.
pub const LEAST_ROOT_OF_QUEUE: f64 = 0.1;
/// With less effort than this, heat would do harm, and the first temperature falls in proportion.
pub const EFFORT_FOR_FULL_HEAT: f64 = 1.5e-3;
/// From this progress on, the temperature falls quickly, to this share of the last.
pub const QUENCH_FROM: f64 = 0.9;
pub const QUENCH_DEPTH: f64 = 0.02;

// Sweeps

/// A round has about this many, within these limits on the seconds for each job.
pub const SWEEPS: f64 = 300.0;
pub const SWEEP_EFFORT: (f64, f64) = (1e-6, 5e-6);
/// The least in a round that is too short for soft stops, and has no deadlines or caps to price.
pub const HASTY_SWEEP_EFFORT: f64 = 3e-6;
/// The shortest in seconds, on one thread and on several.
pub const SHORTEST_SWEEP: f64 = 5e-5;
pub const SHORTEST_SHARED_SWEEP: f64 = 1e-3;
/// The usual number of positions in a part of a line, the least, and the number in a group.
pub const PART_LENGTH: usize = 128;
pub const SHORTEST_PART: usize = 8;
pub const GROUP_SIZE: usize = 2000;
/// A cut moves by up to this many positions to reach a stop.
pub const CUT_REACH: usize = 32;
/// The chance that a sweep leaves long lines whole, over the root of their number of parts.
pub const UNCUT: f64 = 0.3;
/// With few lines, the parts are longer, so that a slice of time holds this many positions.
pub const SLICE_SIZE: usize = 4000;
/// Lines without markers stay whole up to this mean length.
pub const LONGEST_WHOLE_LINE: usize = 5000;

// Penalties on stops

/// With less effort than this, there is no time to pack loose windows, so stops are hard.
pub const EFFORT_FOR_SOFT_STOPS: f64 = 4e-4;
/// It takes this much more if all jobs may pause, as those fill hard windows too.
pub const ADDED_EFFORT_WITH_PAUSES: f64 = 2e-3;
/// The first penalty of a hard stop as a multiple of what time is worth there, and under caps.
pub const HARD_MARKUP: f64 = 50.0;
pub const CAPPED_MARKUP: f64 = 50.0;
/// The share of stops that are run into at the start of a soft round, and of a hard one.
pub const OVERFLOWING_IF_SOFT: f64 = 0.33;
pub const OVERFLOWING_IF_HARD: f64 = 0.02;
/// The share of its penalty that spare time before a stop earns at first, and the progress at which that ends.
pub const REWARD: f64 = 0.8;
pub const REWARD_UNTIL: f64 = 0.72;
/// The shares by which the penalty grows, and the reward shrinks, over one mean duration.
pub const PENALTY_GROWTH: f64 = 0.15;
pub const REWARD_DECAY: f64 = 0.08;
/// By the end of a round the former is larger by this, or all overflow would gather at the cheapest stop.
pub const ADDED_GROWTH: f64 = 3.0;
/// About the logarithm of the most that a penalty can rise in a round, and limits on the share for a sweep.
pub const RISE_IN_A_ROUND: f64 = 22.0;
pub const RISE_IN_A_SWEEP: (f64, f64) = (0.02, 0.4);
/// From this progress on, penalties only rise, by this power of the usual factor, up to a limit.
pub const CLOSING_FROM: f64 = 0.73;
pub const CLOSING_POWER: f64 = 4.0;
pub const STEEPEST_RISE: f64 = 3.0;
/// From this progress on, a window that is still overfull loses up to so many jobs, and the markers go.
pub const SOFT_UNTIL: f64 = 0.92;
pub const MOST_EVICTED: usize = 3;
/// By then, all penalties of a soft round have risen by this further factor.
pub const COMMON_RISE: f64 = 20.0;
/// What pushing a job over a stop without a marker is taken to cost, as a multiple of the least penalty.
pub const HARD_STOP: f64 = 20.0;
/// The factors for a stop that is run into, and one that is not, while no plan is valid.
pub const VALIDITY_RISE: f64 = 1.2;
pub const VALIDITY_FALL: f64 = 0.99;
/// The highest penalty in units, for each unit of time.
pub const HIGHEST_PENALTY: f64 = 1e6;

// Penalties on deadlines and caps

/// The first penalty for missing a deadline, as a multiple of the least.
pub const FIRST_OVERRUN: f64 = 100.0;
/// A cap's first multiplier and its limits. At 1 the cap weighs as much as the goal.
pub const FIRST_MULTIPLIER: f64 = 1e3;
pub const MULTIPLIERS: (f64, f64) = (1e-2, 1e5);
/// The factors after a sweep that breaks the constraint, and after one that keeps it.
pub const IF_BROKEN: f64 = 1.3;
pub const IF_KEPT: f64 = 0.95;
/// The factor while less than half of a cap is used.
pub const IF_AMPLE: f64 = 0.6;
/// Under caps, a chain goes back to its last valid plan after this many sweeps without one.
pub const MOST_INVALID_SWEEPS: usize = 6;

// Goals

/// The unit of late jobs in mean weights, and of changed jobs in jobs.
pub const LATE_UNIT: f64 = 0.15;
pub const CHANGED_UNIT: f64 = 0.2;
/// The unit of changeover time in mean durations, and of a largest value in those over the machines.
pub const SETUP_UNIT: f64 = 0.05;
pub const MAXIMUM_UNIT: f64 = 0.1;
/// Jobs within so many mean durations of a largest value share its factor, at the start and the end of a round.
pub const FIRST_REACH: f64 = 2.0;
pub const LAST_REACH: f64 = 0.3;
/// What the makespan charges for machine time and for late work, as shares of its factor for each machine.
pub const MAKESPAN_BUSY: f64 = 0.5;
pub const MAKESPAN_MOMENT: f64 = 0.5;
/// What the largest tardiness charges for machine time at first, likewise.
pub const LATENESS_BUSY: f64 = 0.2;
/// Machine time is priced as if it delayed this many jobs, times the root of the mean queue, but at
/// most this share of a machine's jobs.
pub const JOBS_DELAYED: f64 = 6.0;
pub const MOST_DELAYED: f64 = 0.08;
/// A stop's first price counts at most this many times the root of the queue, or times the queue.
pub const HIGHEST_PRICE: (f64, f64) = (20.0, 4.0);
/// How many jobs a mean duration of machine time is taken to make late.
pub const JOBS_MADE_LATE: f64 = 0.2;
/// How many late jobs an earlier start is hoped to save.
pub const JOBS_SAVED: f64 = 2.0;

// Moves

/// The share of moves that start near a broken constraint, usually and when it is urgent.
pub const AT_FAULTS: f64 = 0.15;
pub const AT_URGENT_FAULTS: f64 = 0.4;
/// With less effort than for full heat, far, guided and family moves become rarer, down to this factor.
pub const LEAST_VARIETY: f64 = 0.4;
/// The share of moves that follow cheap changeovers, on one line and among several.
pub const GUIDED_ON_ONE_LINE: f64 = 0.6;
pub const GUIDED: f64 = 0.2;
/// The share of those on a job's own line that look for a second cheap changeover.
pub const THREE_CHANGEOVERS: f64 = 0.8;
/// They choose among this many jobs of a family on each side, times a random distance.
pub const FAMILY_REACH: usize = 4;
/// The share of moves that put jobs back where the earlier plan had them, if changes count.
pub const RESTORING: f64 = 0.1;
/// The share that start at a changed job then.
pub const AT_CHANGES: f64 = 0.3;
/// The chances that a block then has any length up to `LONGEST_RUN`, or reaches to the next changed job.
pub const LONG_BLOCK: f64 = 0.25;
pub const INTACT_RUN: f64 = 0.25;
/// The share of moves that ruin and recreate, with changeovers. They gain little while stops are soft.
pub const REBUILDING: f64 = 0.04;
pub const REBUILDING_IF_SOFT: f64 = 0.01;
/// The shares of the other moves that keep a block on its line, and that aim anywhere in its job's time.
pub const ON_ITS_LINE: f64 = 0.4;
pub const FAR: f64 = 0.3;
/// The usual greatest distance in positions, and the chance of a longer one.
pub const SHORT_DISTANCE: usize = 4;
pub const LONG_DISTANCE: f64 = 0.15;
/// The positions that a block is offered to at once.
pub const SCANNED: usize = 8;
/// The chance that a block trades places with nothing.
pub const NO_COUNTERPART: f64 = 0.3;
/// The chance that a block is a run of one family, and that this is extended backwards too.
pub const FAMILY_RUN: f64 = 0.5;
pub const WHOLE_RUN: f64 = 0.6;
pub const LONGEST_RUN: usize = 12;
/// Draws among a job's quick machines for one on another line of its group.
pub const QUICK_MACHINE_DRAWS: usize = 6;
/// How many quick machines are listed for each job, and cheap successors for each family.
pub const LISTED_MACHINES: usize = 8;
pub const LISTED_SUCCESSORS: usize = 32;
/// The lines that a rebuild may fill, the most of them that lose jobs, and the most jobs that each loses.
pub const REBUILT_LINES: usize = 5;
pub const RUINED_LINES: usize = 3;
pub const LONGEST_STRING: usize = 4;
/// Positions on each side of its moment where a job may be put back.
pub const REBUILD_REACH: usize = 7;
