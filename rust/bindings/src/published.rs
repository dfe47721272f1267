//! What the Python side of the papers' methods needs beside `solve`.

use pyo3::prelude::*;
use schedcore_core::model::{NEVER, Time};
use schedcore_core::search::published;
use schedcore_core::state::spaces_until;

use crate::problem::Problem;
use crate::refused;

const MOST_WINDOWS: usize = 1_000_000;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(exercise, module)?)?;
    module.add_function(wrap_pyfunction!(makespan_bounds, module)?)?;
    module.add_function(wrap_pyfunction!(require_suitable, module)?)?;
    module.add_function(wrap_pyfunction!(windows_until, module)?)
}

#[pyfunction]
fn require_suitable(problem: &Problem, method: &str) -> PyResult<()> {
    published::require_suitable(method, &problem.instance).map_err(|cause| refused(cause, None))
}

#[pyfunction]
fn makespan_bounds(py: Python<'_>, problem: &Problem) -> (Time, Time) {
    py.detach(|| published::makespan_bounds(&problem.instance))
}

#[pyfunction]
fn windows_until(problem: &Problem, horizon: Time) -> Option<Vec<(usize, Time, Time)>> {
    let spaces = spaces_until(&problem.instance, horizon.min(NEVER / 4), MOST_WINDOWS)?;
    Some(spaces.iter().map(|space| (space.machine, space.start, space.capacity)).collect())
}

#[pyfunction]
#[pyo3(signature = (problem, part, *, rounds = 1, stride = 1, from_scratch = false))]
fn exercise(
    py: Python<'_>,
    problem: &Problem,
    part: &str,
    rounds: usize,
    stride: usize,
    from_scratch: bool,
) -> PyResult<(u64, u64, f64)> {
    py.detach(|| published::exercise(&problem.instance, part, rounds, stride, from_scratch))
        .map(|done| (done.count, done.checksum, done.seconds))
        .map_err(|cause| refused(cause, None))
}
