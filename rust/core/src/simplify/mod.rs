//! Instances that are easier to search than the given one, and the way back from their results.

mod components;
mod derived;
mod pins;

pub(crate) use components::root;
pub use components::{Component, components};
pub use derived::Derived;
