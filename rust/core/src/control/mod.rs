//! Stop conditions, progress, random streams and the shared best solution.

mod random;
mod run;
mod worker;

pub use random::Random;
pub use run::{Limits, Progress, Run, Stop};
pub use worker::Worker;
