//! The tuning values of the engines for links and resources. Times are in mean durations, and costs in
//! what it usually costs to delay a job that matters by one of those.

// Sharing the time

/// Tuning the dispatching rule ends after so many rules in a row that are no better.
pub const MOST_FAILED_RULES: usize = 30;
/// Seconds for each job that are kept back to time, check and hand over the last schedule.
pub const FINISHING: f64 = 4e-6;
/// No turn begins with less than this for each job before that.
pub const STARTING: f64 = 2e-6;

// Evolution

/// Members for each square root of the children that a job gets, and their most.
pub const BREEDING_POPULATION: f64 = 3.0;
pub const LARGEST_BREEDING_POPULATION: f64 = 300.0;
/// The distance that members keep at first, as a share of that between the first ones.
pub const BREEDING_DIVERSITY: f64 = 0.3;
/// The first members' orders are shifted by up to this share of the makespan.
pub const SCATTER: f64 = 1.0;
/// The mean shift of a job or an order in the list.
pub const LIST_SHIFT: f64 = 3.0;
/// An order changes places with the nearest of so many others.
pub const RIVALS: usize = 6;
/// How often an order goes anywhere instead, and as often to the beginning or the end.
pub const FAR_SHIFT: f64 = 0.2;
/// The mean uptime that a job may leave before a pin whose changeover it rules out.
pub const PIN_RESERVE: f64 = 2.0;
/// The mean price of a unit of machine time, against a unit of the job's end.
pub const MACHINE_PRICE: f64 = 1.0;
/// A child that is as good as its parent, but not the same, counts so much of a better one.
pub const TIE_REWARD: f64 = 0.3;
/// What an option's record keeps of its weight with each use, and its least odds against the best.
pub const MEMORY: f64 = 0.998;
pub const LEAST_ODDS: f64 = 0.1;

// Sequences of orders

/// The orders that are taken out at once, and the temperature.
pub const ORDERS_REMOVED: usize = 4;
pub const SEQUENCE_HEAT: f64 = 0.04;
/// The search ends after so many turns whose schedule costs this multiple of the best.
pub const MOST_DEFEATS: usize = 2;
pub const FAR_BEHIND: f64 = 1.05;

/// The first temperature in annealing the orders' entry, and the last as its share.
pub const ENTRY_HEAT: f64 = 0.8;
pub const ENTRY_COOLING: f64 = 0.2;

// Clause learning

/// The fewest conflicts between two restarts.
pub const RESTART_CONFLICTS: u32 = 50;
/// What a variable's activity keeps of its weight with each conflict.
pub const ACTIVITY_DECAY: f32 = 0.95;
/// The learnt clauses at which some are first forgotten, and how many more each time.
pub const FIRST_CLAUSES: usize = 2000;
pub const MORE_CLAUSES: usize = 200;

// Tabu search

/// The least steps for which two jobs keep their new order, and a job stays off its old machine. Each
/// is drawn up to twice as long.
pub const TENURE: f64 = 5.0;
pub const MACHINE_TENURE: f64 = 10.0;
/// Of a longer critical block, only about so many inner jobs are tried in one step.
pub const LONGEST_BLOCK: f64 = 16.0;
/// The share of the extra work on a slower machine that counts against moving there.
pub const WORKLOAD_PRICE: f64 = 0.5;

// Path relinking

/// What a step takes for each job, to plan the population by.
pub const SECONDS_PER_STEP_AND_JOB: f64 = 3e-8;
/// Members for each square root of the steps that a job gets, and their most.
pub const POPULATION: f64 = 0.1;
pub const LARGEST_POPULATION: f64 = 30.0;
/// A walk ends after so many steps without a record that each member gets about this many walks.
pub const WALKS_PER_MEMBER: f64 = 40.0;
/// The range of that number of steps.
pub const PATIENCE: (f64, f64) = (1e3, 1e6);
/// The distance that members keep at first, as a share of that between the first ones.
pub const DIVERSITY: f64 = 0.4;
/// A job on another machine is as distant as one that has moved by so many places.
pub const MACHINE_DISTANCE: u32 = 3;
/// Parents nearer than this for each job are shaken instead, which shifts chains by up to `SHAKE`.
pub const NEAR: f64 = 0.02;
pub const SHAKE: f64 = 8.0;
/// A child lies between this share of the way and halfway, and each chain up to the noise from there.
pub const CHILD_SHARE: f64 = 0.3;
pub const CHILD_NOISE: f64 = 0.2;

// Rounds and slices of annealing

/// The first temperature of a round with `MOVES_FOR_FULL_HEAT` for each job, and the last as its share.
pub const HOT: f64 = 0.55;
pub const COOLING: f64 = 0.08;
pub const MOVES_FOR_FULL_HEAT: f64 = 20_000.0;
/// A shorter round is colder, by its share of those moves to this power.
pub const HEAT_EXPONENT: f64 = 0.3;
/// A congested plant is hotter, by its mean price of a delay, within this range, to this power.
pub const PRESSURES: (f64, f64) = (0.7, 20.0);
pub const PRESSURE_EXPONENT: f64 = 0.55;
/// Moves for each job in a sweep, times the number of slices to this power: what one slice changes
/// disturbs all later ones, which need the time to mend that.
pub const MOVES_PER_SWEEP: f64 = 10.0;
pub const SWEEP_EXPONENT: f64 = 0.8;
/// Seconds that a move usually takes, to plan by.
pub const SECONDS_PER_MOVE: f64 = 1.4e-6;
/// The share of a slice that the next one holds too.
pub const OVERLAP: f64 = 0.5;

/// Jobs in a slice for each machine, and the range of their number.
pub const JOBS_PER_MACHINE: usize = 8;
pub const SLICE_SIZES: (usize, usize) = (60, 2000);
/// The last slice may be this much larger than the others.
pub const LAST_SLICE: f64 = 1.5;
/// Threads share a sweep if each gets so many slices, and for this share of a round.
pub const SLICES_PER_LANE: f64 = 3.0;
pub const SHARED_SWEEPS: f64 = 0.6;

// Moves of annealing

/// How often the job to move is the dearer to delay of two.
pub const FOCUS: f64 = 0.3;
/// The shares of the moves that shift a chain and that exchange two jobs.
pub const SHIFT_SHARE: f64 = 0.08;
pub const EXCHANGE_SHARE: f64 = 0.25;
/// Where a job may do well to wait, the share of the other moves that change a wait.
pub const WAIT_SHARE: f64 = 0.3;
/// Of the other moves of a job that waits for resources, the share that only change its turn there.
pub const TURN_SHARE: f64 = 0.2;
/// The mean shift in time, and the most jobs of a chain that go along.
pub const SHIFT_SIZE: f64 = 3.0;
pub const LONGEST_SHIFTED_CHAIN: usize = 12;
/// The mean number of jobs that an insertion passes.
pub const MEAN_STEPS: f64 = 2.5;
/// A move may gain the job's price, and at least these shares of the usual and of the slice's mean.
pub const LEAST_GAIN: f64 = 0.3;
pub const MEAN_GAIN: f64 = 0.5;
/// The mean share of that gain that a move may waste in machine time and still be timed.
pub const HOPED_GAIN: f64 = 0.5;
/// Timing gives up once a move has cost this multiple of that gain.
pub const DESPAIR: f64 = 4.0;

// The cost that annealing sees

/// The usual cost of a delay under goals that have no weight for each unit of time.
pub const LATE_SCALE: f64 = 0.3;
pub const MAXIMUM_SCALE: f64 = 0.05;
pub const SETUP_SCALE: f64 = 0.2;
/// The width of the soft maximum in a start, and in a goal at a temperature of 1.
pub const EXIT_WIDTH: f64 = 0.5;
pub const PEAK_WIDTH: f64 = 1.0;
/// The price of machine time at a temperature of 1, and the share of its jobs' prices that is added.
pub const MACHINE_TIME_PRICE: f64 = 1.5;
pub const CONGESTION: f64 = 0.35;
/// Breakout adds so much to the tardiness of each late job.
pub const LATE_SURCHARGE: f64 = 0.5;
/// A job's weight is multiplied by these after a sweep that leaves it late or on time, up to a most.
pub const EMPHASIS_RISE: f64 = 1.1;
pub const EMPHASIS_FALL: f64 = 0.98;
pub const LARGEST_EMPHASIS: f64 = 30.0;

/// The penalty on deadlines and caps: at first, in a strict round, and its range.
pub const FIRST_PENALTY: f64 = 5.0;
pub const STRICT_PENALTY: f64 = 100.0;
/// At first, for a cap that no move may break.
pub const RATIONED_PENALTY: f64 = 1.5;
pub const LEAST_PENALTY: f64 = 0.2;
pub const LARGEST_PENALTY: f64 = 1e4;
/// Its factor after a sweep that breaks them, and after one that does not.
pub const PENALTY_RISE: f64 = 1.15;
pub const PENALTY_FALL: f64 = 0.9;
