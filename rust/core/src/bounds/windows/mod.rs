//! The relaxation of "each job runs once" without releases, for Σ wC and makespan alike: at given
//! prices on the jobs, each window solves a knapsack of its own.

mod fractional;
mod knapsack;
mod subproblems;
mod valuation;

pub use knapsack::{Entry, Knapsack};
pub use subproblems::{
    Subproblems, Workspace, count_copies, distinct_spaces, shortlists, signature,
};
pub use valuation::{fluid_profit, most_profit};
