//! Runs the search on a thread of its own, while the caller's thread watches for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyString};
use schedcore_core::construct::EarlierRow;
use schedcore_core::control::{Limits, Run};
use schedcore_core::model::{Instance, NO_COST};
use schedcore_core::search::published::{Parameters, Published, Value};
use schedcore_core::solve::{Options, best_so_far};

use crate::outcome::Outcome;
use crate::problem::{Column, Problem};
use crate::refused;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
const SIGNALS_PER_REPORT: u32 = 5;
const MOST_THREADS: usize = 1024;

#[pyfunction]
#[pyo3(signature = (problem, *, method, parameters, time_limit, iterations, gap, seed, threads, initial, on_progress, on_better=None, most_changes=None))]
#[expect(clippy::too_many_arguments, reason = "one keyword for each option")]
pub fn solve(
    py: Python<'_>,
    problem: &Problem,
    method: &str,
    parameters: &Bound<'_, PyMapping>,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    gap: f64,
    seed: u64,
    threads: usize,
    initial: Option<(Column, Column, Column)>,
    on_progress: Option<Py<PyAny>>,
    on_better: Option<Py<PyAny>>,
    most_changes: Option<u32>,
) -> PyResult<Outcome> {
    let instance = &problem.instance;
    if time_limit.is_some_and(f64::is_nan) || (time_limit.is_none() && iterations.is_none()) {
        return Err(refused("a time limit or a number of iterations is needed", None));
    }
    let run = Run::new(Limits { seconds: time_limit, iterations, gap });
    let method = match method {
        "auto" => None,
        name => Some(
            Published::new(name, &read_parameters(parameters)?, instance)
                .map_err(|cause| refused(cause, None))?,
        ),
    };
    let initial = initial.map(|columns| read_rows(instance, &columns)).transpose()?;
    let most_changes = most_changes.filter(|_| method.is_none()).map(i64::from);
    let options =
        Options { method, seed, threads: threads.min(MOST_THREADS), initial, most_changes };

    let (mut failure, mut shown) = (None, None);
    let found = py.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let (run, options) = (&run, &options);
            let search = scope.spawn(move || {
                sender.send(schedcore_core::solve::solve(instance, options, run)).is_ok()
            });
            for tick in 0.. {
                let answer = receiver.recv_timeout(SIGNAL_INTERVAL);
                let ended = !matches!(answer, Err(RecvTimeoutError::Timeout));
                let is_due = tick % SIGNALS_PER_REPORT == 0;
                let callback = on_progress.as_ref().filter(|_| ended || is_due);
                let better = on_better
                    .as_ref()
                    .filter(|_| is_due && !ended && run.progress().objective != shown)
                    .and_then(|callback| Some((callback, best_so_far(instance, options, run)?)));
                if failure.is_none() {
                    let outcome = Python::attach(|py| {
                        if let Some((callback, found)) = better {
                            shown = found.objective;
                            let outcome = Outcome::new(py, instance, found, run, false)?;
                            callback.call1(py, (outcome,))?;
                        }
                        watch(py, run, callback)
                    });
                    failure = outcome.inspect_err(|_| run.cancel()).err();
                }
                if ended {
                    return search.join().ok().and(answer.ok());
                }
            }
            None
        })
    });
    let interrupted = match failure {
        Some(error) if !error.is_instance_of::<PyKeyboardInterrupt>(py) => return Err(error),
        failure => failure.is_some(),
    };
    let found = found
        .ok_or_else(|| PyRuntimeError::new_err("the search failed; this is a bug in schedcore"))?;
    Outcome::new(py, instance, found, &run, interrupted)
}

fn watch(py: Python<'_>, run: &Run, on_progress: Option<&Py<PyAny>>) -> PyResult<()> {
    py.check_signals()?;
    if let Some(callback) = on_progress {
        let now = run.progress();
        let bound = if now.bound < NO_COST { now.bound } else { 0 };
        let answer = callback
            .call1(py, (now.seconds, now.objective, bound, run.iterations(), run.share_used()))?;
        if answer.is_truthy(py)? {
            run.cancel();
        }
    }
    Ok(())
}

fn read_parameters(mapping: &Bound<'_, PyMapping>) -> PyResult<Parameters> {
    let entries = mapping.items()?.into_iter().map(|item| {
        let (name, value): (String, Bound<'_, PyAny>) = item.extract()?;
        let value = match value.extract() {
            Ok(flag) => Value::Flag(flag),
            Err(_) if value.is_instance_of::<PyString>() => Value::Text(value.extract()?),
            Err(_) => Value::Number(value.extract()?),
        };
        Ok((name, value))
    });
    entries.collect()
}

fn read_rows(
    instance: &Instance,
    (jobs, machines, starts): &(Column, Column, Column),
) -> PyResult<Vec<EarlierRow>> {
    let (jobs, machines, starts) = (jobs.as_array(), machines.as_array(), starts.as_array());
    let index =
        |value: Option<&i64>, count| usize::try_from(*value?).ok().filter(|&index| index < count);
    let rows = (0..jobs.len().max(machines.len()).max(starts.len())).map(|row| {
        Some(EarlierRow {
            job: index(jobs.get(row), instance.job_count())?,
            machine: index(machines.get(row), instance.machine_count())?,
            start: *starts.get(row)?,
        })
    });
    rows.collect::<Option<_>>()
        .ok_or_else(|| refused("a row of the initial schedule is out of range", None))
}
