//! The Python extension: arrays in, arrays out, and the GIL released. `_core.pyi` documents it.

mod blocks;
mod outcome;
mod problem;
mod published;
mod replan;
mod solve;

use pyo3::prelude::*;

pyo3::create_exception!(schedcore._core, RefusedError, pyo3::exceptions::PyValueError);

/// Input that the core cannot take, and the machine at fault if there is one.
fn refused(cause: impl ToString, machine: Option<usize>) -> PyErr {
    RefusedError::new_err((cause.to_string(), machine))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("NEVER", schedcore_core::model::NEVER)?;
    module.add("RefusedError", module.py().get_type::<RefusedError>())?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<outcome::Outcome>()?;
    module.add_class::<outcome::Reason>()?;
    blocks::register(module)?;
    published::register(module)?;
    module.add_function(wrap_pyfunction!(replan::freeze, module)?)?;
    module.add_function(wrap_pyfunction!(solve::solve, module)?)
}
