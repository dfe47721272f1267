//! What `schedcore.search` stands on: a solution to move through, orders to score, and a tabu list.

use std::time::{Duration, Instant};

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use schedcore_core::control::Random;
use schedcore_core::model::{Cost, Instance, Row};
use schedcore_core::search::published;
use schedcore_core::search::published::blocks::{
    self, Fault, ListSize, Listing, MoveCode, Moves, Solution,
};

use crate::problem::{Column, Problem};
use crate::refused;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// A neighbourhood's name, the longest block, k, and perhaps the only jobs that lead a move.
type Named = (String, usize, usize, Option<Vec<u32>>);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<State>()?;
    module.add_class::<TabuList>()?;
    module.add_function(wrap_pyfunction!(order_costs, module)?)?;
    module.add_function(wrap_pyfunction!(order_rows, module)?)?;
    module.add_function(wrap_pyfunction!(require_blocks, module)?)
}

#[pyfunction]
fn require_blocks(problem: &Problem) -> PyResult<()> {
    published::require_blocks(&problem.instance).map_err(|cause| refused(cause, None))
}

fn at_fault(fault: Fault) -> PyErr {
    refused(fault.text, fault.job)
}

/// Runs `work` with the GIL released. Its argument says false once a signal's handler has raised.
fn watched<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut dyn FnMut() -> bool) -> Result<T, Fault> + Send,
) -> PyResult<T> {
    py.detach(|| {
        let (mut raised, mut looked) = (None, Instant::now());
        let done = work(&mut || {
            if raised.is_none() && looked.elapsed() >= SIGNAL_INTERVAL {
                raised = Python::attach(|py| py.check_signals()).err();
                looked = Instant::now();
            }
            raised.is_none()
        });
        raised.map_or(done.map_err(at_fault), Err)
    })
}

fn copied(column: &Column) -> Vec<i64> {
    column.as_array().to_vec()
}

fn columns<'py>(py: Python<'py>, rows: &[Row]) -> Vec<Array<'py, i64>> {
    let fields: [fn(&Row) -> i64; 5] = [
        |row| row.job as i64,
        |row| row.machine as i64,
        |row| row.start,
        |row| row.end,
        |row| row.setup,
    ];
    fields.map(|field| PyArray1::from_iter(py, rows.iter().map(field))).into()
}

self_cell::self_cell!(
    /// A solution together with the problem that it borrows from.
    struct Held {
        owner: Py<Problem>,
        #[covariant]
        dependent: Solution,
    }
);

#[pyclass(module = "schedcore._core")]
struct State {
    held: Held,
    random: Random,
    /// Seeds the copies, each with a stream of its own, and leaves `random` alone.
    seeds: Random,
}

impl State {
    fn start(
        py: Python<'_>,
        problem: Py<Problem>,
        seed: u64,
        solution: impl for<'a> FnOnce(&'a Instance) -> Result<Solution<'a>, Fault> + Send,
    ) -> PyResult<Self> {
        let held = Held::try_new(problem, |problem| {
            let instance = &problem.get().instance;
            py.detach(|| solution(instance))
        });
        let mut seeds = Random::new(seed);
        Ok(Self { held: held.map_err(at_fault)?, random: Random::new(seeds.bits()), seeds })
    }
}

#[pymethods]
impl State {
    #[new]
    fn new(py: Python<'_>, problem: Py<Problem>, orders: Column, seed: u64) -> PyResult<Self> {
        let numbers = copied(&orders);
        Self::start(py, problem, seed, |instance| {
            Solution::new(instance, blocks::read_orders(instance, &numbers)?)
        })
    }

    #[getter]
    fn cost(&self) -> Cost {
        self.held.borrow_dependent().cost()
    }

    #[getter]
    fn hash(&self) -> u64 {
        self.held.borrow_dependent().hash()
    }

    #[getter]
    fn identity(&self) -> u64 {
        self.held.borrow_dependent().identity()
    }

    fn orders(&self) -> Vec<Vec<u32>> {
        self.held.borrow_dependent().plan().sequences
    }

    fn rows<'py>(&self, py: Python<'py>) -> Vec<Array<'py, i64>> {
        let solution = self.held.borrow_dependent();
        columns(py, &py.detach(|| solution.rows()))
    }

    fn copy(&mut self, py: Python<'_>) -> PyResult<Self> {
        let (problem, solution) = (self.held.borrow_owner(), self.held.borrow_dependent());
        Self::start(py, problem.clone_ref(py), self.seeds.bits(), |instance| {
            Ok(Solution::of(instance, &solution.plan()))
        })
    }

    fn room_for(&self, neighbourhood: Named, sample: Option<usize>) -> PyResult<usize> {
        self.held.borrow_dependent().room_for(read_moves(&neighbourhood)?, sample).map_err(at_fault)
    }

    fn list_moves(
        &mut self,
        py: Python<'_>,
        neighbourhood: Named,
        is_sample: bool,
        mut codes: PyReadwriteArray1<u32>,
        mut deltas: PyReadwriteArray1<Cost>,
        mut hashes: PyReadwriteArray1<u64>,
    ) -> PyResult<(usize, usize)> {
        let (solution, random) = (self.held.borrow_dependent(), &mut self.random);
        let moves = read_moves(&neighbourhood)?;
        let listing = Listing {
            codes: codes.as_slice_mut()?.as_chunks_mut().0,
            deltas: deltas.as_slice_mut()?,
            hashes: hashes.as_slice_mut()?,
        };
        let counts =
            watched(py, |go_on| Ok(solution.list(moves, is_sample, listing, random, go_on)))?;
        Ok((counts.listed, counts.evaluated))
    }

    fn apply(&mut self, code: MoveCode) -> PyResult<()> {
        self.held.with_dependent_mut(|_, solution| solution.apply(code)).map_err(at_fault)
    }

    fn reinsert(&mut self, py: Python<'_>, jobs: Vec<u32>) -> PyResult<Option<usize>> {
        self.held.with_dependent_mut(|_, solution| {
            watched(py, |go_on| Ok(solution.reinsert(&jobs, go_on)))
        })
    }

    fn shake(&mut self, py: Python<'_>, neighbourhood: Named, count: u64) -> PyResult<usize> {
        let (moves, random) = (read_moves(&neighbourhood)?, &mut self.random);
        self.held.with_dependent_mut(|_, solution| {
            watched(py, |go_on| solution.shake(moves, count, random, go_on))
        })
    }
}

fn read_moves((name, block_size, k, jobs): &Named) -> PyResult<Moves<'_>> {
    Moves::named(name, *block_size, *k, jobs.as_deref()).map_err(at_fault)
}

#[pyfunction]
fn order_costs<'py>(
    py: Python<'py>,
    problem: &Problem,
    orders: Column,
    lengths: Column,
    skip_late: bool,
) -> PyResult<Array<'py, Cost>> {
    let (numbers, lengths) = (copied(&orders), copied(&lengths));
    let costs = watched(py, |go_on| {
        let (mut rest, mut costs) = (&numbers[..], Vec::new());
        for (index, &length) in lengths.iter().enumerate().take_while(|_| go_on()) {
            let own = rest.split_off(..length as usize).unwrap_or_default();
            let cost =
                blocks::cost_of_orders(&problem.instance, own, skip_late).map_err(|fault| {
                    Fault { text: format!("solution {index}: {}", fault.text), ..fault }
                })?;
            costs.push(cost.unwrap_or(-1));
        }
        Ok(costs)
    })?;
    Ok(costs.into_pyarray(py))
}

#[pyfunction]
fn order_rows<'py>(
    py: Python<'py>,
    problem: &Problem,
    orders: Column,
) -> PyResult<Vec<Array<'py, i64>>> {
    let (instance, numbers) = (&problem.instance, copied(&orders));
    let rows = watched(py, |_| blocks::rows_of_orders(instance, &numbers))?;
    Ok(columns(py, &rows))
}

#[pyclass(module = "schedcore._core")]
struct TabuList(blocks::TabuList);

#[pymethods]
impl TabuList {
    #[new]
    fn new(size: usize) -> Self {
        Self(blocks::TabuList::new(ListSize::Fixed(size), 0))
    }

    fn add(&mut self, key: u64) {
        self.0.push(key);
    }

    fn contains<'py>(
        &self,
        py: Python<'py>,
        keys: PyReadonlyArray1<u64>,
    ) -> PyResult<Array<'py, bool>> {
        let keys = keys.as_slice()?;
        Ok(py.detach(|| self.0.contains_each(keys)).into_pyarray(py))
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}
