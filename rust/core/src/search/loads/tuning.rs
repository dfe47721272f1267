//! The tuning values of the engine for makespan with changeovers. A *place* is what a job's place
//! usually costs: its mean changeover, plus the step from its cheapest machine to the next.

/// The cheapest machines that are kept for each job, and the jobs that show a machine's speed.
pub const RANKS: usize = 10;
pub const SPEED_SAMPLE: usize = 500;

/// The first and the last temperature, in places.
pub const COOLING: (f64, f64) = (0.4, 0.1);
/// Each cooling is this many times as long as the last.
pub const ROUND_GROWTH: f64 = 5.0;
/// The least moves between two changes of the penalties.
pub const MOVES_IN_SWEEP: usize = 200;
/// The factors on the penalty of a machine that is overfull, and of one that is not.
pub const PENALTY_CHANGE: (f64, f64) = (1.03, 0.998);
/// Any overflow counts as this share of a mean job more.
pub const LEAST_OVERFLOW: f64 = 0.04;
pub const FIRST_PENALTY: f64 = 3.0;
pub const LEAST_PENALTY: f64 = 0.3;
/// The highest is the first of these over the jobs for each machine, within the other two.
pub const MOST_PENALTY: (f64, f64, f64) = (200.0, 10.0, 60.0);

/// The shares of the moves that start on an overfull machine, and that shift a block along its machine.
pub const AT_OVERFULL: f64 = 0.5;
pub const SHIFTS: f64 = 0.4;
pub const LONGEST_BLOCK: usize = 12;
/// The most strings that a move removes, and the most jobs in one.
pub const RUINED_LINES: usize = 3;
pub const LONGEST_STRING: usize = 4;
/// The next string comes from one of so many cheapest machines of a removed job.
pub const NEAR_CHOICES: usize = 4;
/// The places by which a job is hoped to shorten the changeovers where it goes, on average.
pub const SAVING: f64 = 0.5;
