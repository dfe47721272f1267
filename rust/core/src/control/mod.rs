//! Stop conditions, progress, random streams, the shared best solution, and what an engine is.

mod engine;
mod incumbent;
mod random;
mod rounds;
mod run;
mod worker;

pub use engine::Engine;
pub use incumbent::Progress;
pub use random::Random;
pub use rounds::Rounds;
pub use run::{Limits, Run, Stop};
pub use worker::{PassOn, Translation, Worker};
