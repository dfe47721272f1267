use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use schedcore_core::model::{
    Downtime, Instance, InstanceData, Job, NEVER, Objective, Periodic, Pin, Refusal,
};

use crate::refused;

pub type Column<'py> = PyReadonlyArray1<'py, i64>;
type Stops = Vec<(i64, i64)>;
type Rules = Vec<(i64, i64, i64)>;

#[pyclass(frozen, module = "schedcore._core")]
pub struct Problem {
    pub instance: Instance,
}

#[pymethods]
impl Problem {
    #[new]
    #[pyo3(signature = (
        *, objective, calendars, durations, weights, releases, dues, deadlines, resumable, families,
        setups, pinned_machines, pinned_starts,
    ))]
    #[expect(clippy::too_many_arguments, reason = "one keyword for each column")]
    fn new(
        py: Python<'_>,
        objective: &str,
        calendars: Vec<(Stops, Rules)>,
        durations: PyReadonlyArray2<i64>,
        weights: Column,
        releases: Column,
        dues: Column,
        deadlines: Column,
        resumable: PyReadonlyArray1<bool>,
        families: Column,
        setups: PyReadonlyArray2<i64>,
        pinned_machines: Column,
        pinned_starts: Column,
    ) -> PyResult<Self> {
        let objective = (Objective::ALL.into_iter().find(|known| known.name() == objective))
            .ok_or_else(|| refused(format!("unknown objective {objective}"), None))?;
        let columns =
            [&weights, &releases, &dues, &deadlines, &families, &pinned_machines, &pinned_starts];
        let columns = columns.map(|column| column.as_array());
        let (durations, resumable) = (durations.as_array(), resumable.as_array());
        let count = durations.nrows();
        if resumable.len() != count || columns.iter().any(|column| column.len() != count) {
            return Err(refused("the columns differ in length", None));
        }
        let [weights, releases, dues, deadlines, families, pinned_machines, pinned_starts] =
            columns;
        let job = |job: usize| Job {
            weight: weights[job],
            release: releases[job],
            due: dues[job],
            deadline: deadlines[job],
            family: u32::try_from(families[job]).unwrap_or(u32::MAX),
            resumable: resumable[job],
        };
        let pin = |job: usize| {
            let machine = usize::try_from(pinned_machines[job]).ok()?;
            Some(Pin { job, machine, start: pinned_starts[job] })
        };
        let downtime = |(stops, rules): (Stops, Rules)| Downtime {
            stops,
            periodic: rules
                .into_iter()
                .map(|(first, every, length)| Periodic { first, every, length })
                .collect(),
        };
        let data = InstanceData {
            objective,
            downtime: calendars.into_iter().map(downtime).collect(),
            jobs: (0..count).map(job).collect(),
            durations: durations
                .iter()
                .map(|&duration| if duration == -1 { NEVER } else { duration })
                .collect(),
            setups: setups.as_array().iter().copied().collect(),
            pins: (0..count).filter_map(pin).collect(),
        };
        match py.detach(|| Instance::new(data)) {
            Ok(instance) => Ok(Self { instance }),
            Err(refusal @ Refusal::CalendarTooLarge { machine }) => {
                Err(refused(refusal, Some(machine)))
            }
            Err(refusal) => Err(refused(refusal, None)),
        }
    }
}
