use std::cell::RefCell;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use schedcore_core::model::{Demand, Lists, Time};
use schedcore_core::replan::{Fault, Freeze, Kind, Past, Piece};

use crate::problem::Problem;

type Ints<'py> = Bound<'py, PyArray1<i64>>;

const KINDS: [Kind; 4] = [Kind::Started, Kind::Pinned, Kind::Service, Kind::Finished];

/// It keeps the GIL, for it calls back and takes a few milliseconds.
#[pyfunction]
pub fn freeze<'py>(
    problem: &Problem,
    until: Time,
    pieces: PyReadonlyArray2<'py, i64>,
    held: [PyReadonlyArray2<'py, i64>; 2],
    changeover_after: Bound<'py, PyAny>,
) -> PyResult<(Ints<'py>, Ints<'py>, Vec<Fault>, Vec<Time>)> {
    let (py, table, error) = (pieces.py(), pieces.as_array(), RefCell::new(None));
    let pieces = table.columns().into_iter().map(|cells| Piece {
        kind: KINDS[cells[0] as usize],
        index: cells[1] as usize,
        machine: cells[2] as usize,
        start: cells[3],
        end: cells[4],
    });
    let held = held.map(|needs| {
        let needs = needs.as_array();
        let need = |k: usize| {
            let demand = Demand { resource: needs[[1, k]] as u32, units: needs[[2, k]] as u32 };
            (needs[[0, k]] as usize, demand)
        };
        Lists::grouped(table.ncols(), (0..needs.ncols()).map(need))
    });
    let changeover_after = &|piece: usize, job: usize| {
        let time = changeover_after.call1((piece, job)).and_then(|time| time.extract());
        time.map_err(|cause| error.replace(Some(cause))).unwrap_or(0)
    };
    let past = Past { until, pieces: pieces.collect(), held, changeover_after };
    let Freeze { past, lines, faults, worked, .. } = Freeze::new(&problem.instance, past);
    let kept: Vec<i64> = lines.iter().flatten().map(|&piece| piece as i64).collect();
    let ends: Vec<i64> = past.pieces.iter().map(|piece| piece.end).collect();
    error.take().map_or(Ok((kept.into_pyarray(py), ends.into_pyarray(py), faults, worked)), Err)
}
