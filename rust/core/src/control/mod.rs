//! Stop conditions, progress, random streams and the shared best solution.

mod incumbent;
mod random;
mod rounds;
mod run;
mod worker;

pub use incumbent::Progress;
pub use random::Random;
pub use rounds::Rounds;
pub use run::{Limits, Run, Stop};
pub use worker::{Translation, Worker};
