//! The tuning values for the turns that a specialised engine takes with the general one.

/// The first round's seconds for each job.
pub const FIRST_TURN: f64 = 5e-5;
/// The general engine's share of a round: usually, and while it is useful.
pub const GENERAL_SHARES: (f64, f64) = (0.1, 0.5);
/// Its least share where only its bounds hold.
pub const SHARE_FOR_BOUNDS: f64 = 0.35;
/// It is useful if it gains this share of the gap that is left.
pub const USEFUL_GAIN: f64 = 0.1;
/// For Σ wC it also is while the gap is more than this share of the cost.
pub const WIDE_GAP: f64 = 0.02;
/// It takes over if it gains more in a round than the other engine did, and this share of the cost.
pub const DECISIVE_GAIN: f64 = 0.002;
