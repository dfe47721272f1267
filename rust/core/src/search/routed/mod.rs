//! The engines for jobs that are linked or share resources.

pub mod exact;
mod rules;

use crate::control::Worker;
use crate::state::routed::{Shop, Timetable};

/// Improves on `start`, which need not be valid, until the worker's slice ends.
pub fn improve(worker: &mut Worker, shop: &Shop, start: Timetable) {
    rules::tune(worker, shop, start, usize::MAX);
}
