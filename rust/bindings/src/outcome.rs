use numpy::PyArray1;
use pyo3::prelude::*;
use schedcore_core::control::Run;
use schedcore_core::model::Row;

#[pyclass(frozen, get_all, module = "schedcore._core")]
pub struct Reason {
    kind: &'static str,
    jobs: Vec<usize>,
    machines: Vec<usize>,
    times: Vec<i64>,
}

type Column = Py<PyArray1<i64>>;

#[pyclass(frozen, get_all, module = "schedcore._core")]
pub struct Outcome {
    status: &'static str,
    objective: Option<i64>,
    lower_bound: Option<i64>,
    goals: Vec<(i64, i64)>,
    starting_objective: Option<i64>,
    jobs: Column,
    machines: Column,
    starts: Column,
    ends: Column,
    setups: Column,
    reason: Option<Py<Reason>>,
    iterations: u64,
    moves_evaluated: u64,
    stopped_by: &'static str,
    history: Vec<(f64, Option<i64>, i64)>,
}

impl Outcome {
    pub fn new(
        py: Python<'_>,
        found: schedcore_core::solve::Outcome,
        run: &Run,
        interrupted: bool,
    ) -> PyResult<Self> {
        let column =
            |field: fn(&Row) -> i64| PyArray1::from_iter(py, found.rows.iter().map(field)).unbind();
        let reason = found.reason.clone().map(|reason| Reason {
            kind: reason.kind.name(),
            jobs: reason.jobs,
            machines: reason.machines,
            times: reason.times,
        });
        Ok(Self {
            status: found.status(),
            objective: found.objective,
            lower_bound: found.lower_bound,
            goals: found.goals.iter().map(|goal| (goal.value, goal.bound)).collect(),
            starting_objective: found.starting_objective,
            jobs: column(|row| row.job as i64),
            machines: column(|row| row.machine as i64),
            starts: column(|row| row.start),
            ends: column(|row| row.end),
            setups: column(|row| row.setup),
            reason: reason.map(|reason| Py::new(py, reason)).transpose()?,
            iterations: run.iterations(),
            moves_evaluated: run.moves_evaluated(),
            stopped_by: if interrupted { "interrupted" } else { found.stopped_by.name() },
            history: run
                .history()
                .iter()
                .map(|point| (point.seconds, point.objective, point.bound))
                .collect(),
        })
    }
}
