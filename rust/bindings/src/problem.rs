use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;
use schedcore_core::model::{
    Demand, Downtime, Goal, Holder, Instance, InstanceData, Job, Link, Maintenance, NEVER, Need,
    Periodic, Pin, Refusal, RoutingData, Service, ServiceDue, SetupData, Share, Term, Use,
};

use crate::refused;

pub type Column<'py> = PyReadonlyArray1<'py, i64>;
type Triples<'py> = (Column<'py>, Column<'py>, Column<'py>);
type Uses<'py> = (Column<'py>, Column<'py>, Column<'py>, Column<'py>);
type Stops = Vec<(i64, i64)>;
type Rules = Vec<(i64, i64, i64)>;
/// Machine, length, window, wear and needs.
type MaintenanceRule = (usize, i64, Option<(i64, i64, i64)>, Option<(i64, i64)>, Vec<(u32, u32)>);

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
        links = None, resource_counts = None, needs = None, link_limits = None,
        resource_calendars = vec![], groups = vec![], setup_needs = None, own_setups = None,
        resumable_setups = vec![], unlimited = vec![], maintenance = vec![], services_from = 0,
        earlier_bookings = None,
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
        link_limits: Option<Triples>,
        resource_calendars: Vec<(Stops, Rules)>,
        groups: Vec<Vec<usize>>,
        setup_needs: Option<Triples>,
        own_setups: Option<Column>,
        resumable_setups: Vec<usize>,
        unlimited: Vec<usize>,
        maintenance: Vec<MaintenanceRule>,
        services_from: i64,
        earlier_bookings: Option<(Uses, Uses, Triples, Uses)>,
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
        let listed = |column: Option<Column>| column.map_or(Vec::new(), |c| c.as_array().to_vec());
        let need =
            |job, resource, units| Need { job: index(job), resource: index(resource), units };
        let counts = listed(resource_counts);
        let (mut earlier_uses, mut earlier_services) = (Vec::new(), Vec::new());
        if let Some((of_jobs, of_setups, services, of_services)) = earlier_bookings {
            let kinds = [Holder::Job, Holder::Setup, Holder::Service];
            for (uses, kind) in [of_jobs, of_setups, of_services].into_iter().zip(kinds) {
                earlier_uses.extend(read_uses(uses, kind, counts.len())?);
            }
            let service = |rule, start, end| Service { rule: index(rule), start, end };
            earlier_services = read_triples(Some(services), service)?;
        }
        // A slice spares the strides that an array of any layout needs for each cell.
        let durations = durations.as_standard_layout();
        let durations = durations.as_slice().expect("the layout is standard");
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
            routing: RoutingData {
                links: read_links(links, link_limits)?,
                counts,
                services_from,
                earlier_uses,
                earlier_services,
                needs: read_triples(needs, need)?,
                downtime: resource_calendars.into_iter().map(downtime).collect(),
                groups,
                setup_needs: read_triples(setup_needs, need)?,
                own_setups: listed(own_setups),
                resumable_setups,
                unlimited,
                maintenance: maintenance
                    .into_iter()
                    .map(read_maintenance)
                    .collect::<PyResult<_>>()?,
            },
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

    fn resource_uptime(&self, resource: usize, until: i64) -> i64 {
        let calendars = schedcore_core::model::JointCalendars::new(&self.instance);
        calendars[self.instance.resource_calendar(resource)].uptime_until(until)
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

fn read_links(links: Option<Triples>, limits: Option<Triples>) -> PyResult<Vec<Link>> {
    let mut links =
        read_triples(links, |before, after, lag| Link::new(index(before), index(after), lag))?;
    let limits = read_triples(limits, |max_lag, numerator, denominator| {
        let [numerator, denominator] = [numerator, denominator].map(|n| index(n) as u64);
        (if max_lag == -1 { NEVER } else { max_lag }, Share { numerator, denominator })
    })?;
    if ![0, links.len()].contains(&limits.len()) {
        return Err(refused("the links and their limits differ in length", None));
    }
    links.iter_mut().zip(limits).for_each(|(link, limits)| (link.max_lag, link.share) = limits);
    Ok(links)
}

fn read_uses(uses: Uses, kind: fn(u32) -> Holder, resources: usize) -> PyResult<Vec<Use>> {
    let (holders, groups, members, units) = uses;
    let rows = read_triples(Some((groups, members, units)), |group, resource, units| {
        [group.saturating_add(resources as i64), resource, units].map(|number| number as u32)
    })?;
    let used = |(&holder, [group, resource, units]): (&i64, [u32; 3])| Use {
        holder: kind(holder as u32),
        group,
        resource,
        units,
    };
    Ok(holders.as_array().iter().zip(rows).map(used).collect())
}

fn read_maintenance(rule: MaintenanceRule) -> PyResult<Maintenance> {
    let (machine, length, window, wear, needs) = rule;
    let due = match (window, wear) {
        (Some((earliest, latest, every)), None) => ServiceDue::Window { earliest, latest, every },
        (None, Some((limit, worked))) => ServiceDue::Wear { limit, worked },
        _ => return Err(refused("a maintenance has either a window or a limit on work", None)),
    };
    let needs = needs.into_iter().map(|(resource, units)| Demand { resource, units }).collect();
    Ok(Maintenance { machine, length, due, needs })
}

fn read_triples<T>(columns: Option<Triples>, row: impl Fn(i64, i64, i64) -> T) -> PyResult<Vec<T>> {
    let Some((first, second, third)) = columns else { return Ok(Vec::new()) };
    let (first, second, third) = (first.as_array(), second.as_array(), third.as_array());
    if first.len() != second.len() || first.len() != third.len() {
        return Err(refused("the columns of the links or needs differ in length", None));
    }
    Ok((0..first.len()).map(|k| row(first[k], second[k], third[k])).collect())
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
