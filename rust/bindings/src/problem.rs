use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;
use schedcore_core::model::{
    Downtime, Goal, Instance, InstanceData, Job, Link, NEVER, Need, Periodic, Pin, Refusal,
    RoutingData, SetupData, Term,
};

use crate::refused;

pub type Column<'py> = PyReadonlyArray1<'py, i64>;
type Triples<'py> = (Column<'py>, Column<'py>, Column<'py>);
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
        *, goals, calendars, durations, weights, releases, dues, deadlines, resumable, families,
        setups, setup_tables, starts_as, pinned_machines, pinned_starts, earlier = None,
        links = None, resource_counts = None, needs = None,
    ))]
    #[expect(clippy::too_many_arguments, reason = "one keyword for each column")]
    fn new(
        py: Python<'_>,
        goals: Vec<Vec<(String, i64)>>,
        calendars: Vec<(Stops, Rules)>,
        durations: PyReadonlyArray2<i64>,
        weights: Column,
        releases: Column,
        dues: Column,
        deadlines: Column,
        resumable: PyReadonlyArray1<bool>,
        families: Column,
        setups: PyReadonlyArray3<i64>,
        setup_tables: Column,
        starts_as: Column,
        pinned_machines: Column,
        pinned_starts: Column,
        earlier: Option<(Column, Column)>,
        links: Option<Triples>,
        resource_counts: Option<Column>,
        needs: Option<Triples>,
    ) -> PyResult<Self> {
        let goals = goals.iter().map(|terms| read_goal(terms)).collect::<PyResult<_>>()?;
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
            goals,
            downtime: calendars.into_iter().map(downtime).collect(),
            jobs: (0..count).map(job).collect(),
            durations: durations
                .iter()
                .map(|&duration| if duration == -1 { NEVER } else { duration })
                .collect(),
            setups: read_setups(&setups, &setup_tables, &starts_as)?,
            pins: (0..count).filter_map(pin).collect(),
            routing: read_routing(links, resource_counts, needs)?,
            earlier: earlier.map(read_earlier).transpose()?.unwrap_or_default(),
        };
        match py.detach(|| Instance::new(data)) {
            Ok(instance) => Ok(Self { instance }),
            Err(refusal @ Refusal::CalendarTooLarge { machine }) => {
                Err(refused(refusal, Some(machine)))
            }
            Err(refusal) => Err(refused(refusal, None)),
        }
    }

    fn uptimes(&self, until: i64) -> Vec<i64> {
        let uptime = |machine| self.instance.calendar(machine).uptime_until(until);
        (0..self.instance.machine_count()).map(uptime).collect()
    }
}

fn read_goal(terms: &[(String, i64)]) -> PyResult<Goal> {
    terms.iter().try_fold(Goal::default(), |goal, (name, factor)| {
        let term = Term::ALL.into_iter().find(|term| term.name() == name);
        Ok(goal
            .plus(term.ok_or_else(|| refused(format!("unknown objective {name}"), None))?, *factor))
    })
}

/// Any negative number becomes an index that is out of range.
fn index(value: i64) -> usize {
    usize::try_from(value).unwrap_or(usize::MAX)
}

fn read_setups(
    tables: &PyReadonlyArray3<i64>,
    table_of: &Column,
    starts_as: &Column,
) -> PyResult<SetupData> {
    let tables = tables.as_array();
    let (_, families, columns) = tables.dim();
    if families != columns {
        return Err(refused("the setups are not a square", None));
    }
    let family = |&family: &i64| (family != -1).then(|| u32::try_from(family).unwrap_or(u32::MAX));
    Ok(SetupData {
        families,
        tables: tables.iter().copied().collect(),
        table_of: table_of.as_array().iter().copied().map(index).collect(),
        starts_as: starts_as.as_array().iter().map(family).collect(),
    })
}

fn read_routing(
    links: Option<Triples>,
    counts: Option<Column>,
    needs: Option<Triples>,
) -> PyResult<RoutingData> {
    Ok(RoutingData {
        links: read_triples(links, |before, after, lag| Link { before, after, lag })?,
        counts: counts.map_or(Vec::new(), |counts| counts.as_array().to_vec()),
        needs: read_triples(needs, |job, resource, units| Need { job, resource, units })?,
    })
}

/// Rows of two indices and a number.
fn read_triples<T>(columns: Option<Triples>, row: fn(usize, usize, i64) -> T) -> PyResult<Vec<T>> {
    let Some((first, second, third)) = columns else { return Ok(Vec::new()) };
    let (first, second, third) = (first.as_array(), second.as_array(), third.as_array());
    if first.len() != second.len() || first.len() != third.len() {
        return Err(refused("the columns of the links or needs differ in length", None));
    }
    Ok((0..first.len()).map(|k| row(index(first[k]), index(second[k]), third[k])).collect())
}

fn read_earlier((jobs, machines): (Column, Column)) -> PyResult<Vec<(usize, Option<usize>)>> {
    let (jobs, machines) = (jobs.as_array(), machines.as_array());
    if jobs.len() != machines.len() {
        return Err(refused("the columns of the earlier plan differ in length", None));
    }
    let row =
        |(&job, &machine): (&i64, &i64)| (index(job), (machine != -1).then(|| index(machine)));
    Ok(jobs.iter().zip(machines).map(row).collect())
}
