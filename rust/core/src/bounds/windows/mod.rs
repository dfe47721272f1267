//! The relaxation of "each job runs once" without releases, for Σ wC and makespan alike: at given
//! prices on the jobs, each window solves a knapsack of its own.

mod fractional;
mod knapsack;
mod shortlists;
mod subproblems;
mod symmetry;
mod valuation;

pub use knapsack::{Entry, Knapsack};
pub use shortlists::shortlists;
pub use subproblems::{Subproblems, Workspace};
pub use symmetry::{count_copies, distinct_spaces, signature};
pub use valuation::{fluid_profit, most_profit};
