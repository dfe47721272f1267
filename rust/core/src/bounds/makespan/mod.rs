//! Bounds on the makespan: from prices on machines, from counting jobs, and from bin packing.

mod bin_packing;
mod cardinality;
mod machine_prices;

pub use bin_packing::PackingBound;
pub use cardinality::cardinality_bound;
pub use machine_prices::machine_prices;
