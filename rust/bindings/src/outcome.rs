use numpy::PyArray1;
use pyo3::prelude::*;
use schedcore_core::control::Run;
use schedcore_core::model::{Holder, Instance, Row, Service};

#[pyclass(frozen, get_all, module = "schedcore._core")]
pub struct Reason {
    kind: &'static str,
    jobs: Vec<usize>,
    machines: Vec<usize>,
    times: Vec<i64>,
}

type Column = Py<PyArray1<i64>>;
/// Job or service, group, resource and units.
type Uses = (Column, Column, Column, Column);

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
    setup_starts: Column,
    services: (Column, Column, Column),
    uses: Uses,
    setup_uses: Uses,
    service_uses: Uses,
    reason: Option<Py<Reason>>,
    iterations: u64,
    moves_evaluated: u64,
    stopped_by: &'static str,
    history: Vec<(f64, Option<i64>, i64)>,
}

impl Outcome {
    pub fn new(
        py: Python<'_>,
        instance: &Instance,
        found: schedcore_core::solve::Outcome,
        run: &Run,
        interrupted: bool,
    ) -> PyResult<Self> {
        let column =
            |field: fn(&Row) -> i64| PyArray1::from_iter(py, found.rows.iter().map(field)).unbind();
        let plan = &found.plan;
        let setup_starts = found.rows.iter().map(|row| plan.span(row).begin);
        let services = |field: fn(&Service) -> i64| {
            PyArray1::from_iter(py, plan.services.iter().map(field)).unbind()
        };
        let resources = instance.routing().map_or(0, |routing| routing.counts.len() as u32);
        let uses = |kind: fn(u32) -> Holder| -> Uses {
            let rows = plan.uses.iter().filter_map(|used| {
                let (Holder::Job(k) | Holder::Setup(k) | Holder::Service(k)) = used.holder;
                let row = [k, used.group - resources, used.resource, used.units];
                (used.holder == kind(k)).then_some(row)
            });
            let column = |k: usize| PyArray1::from_iter(py, rows.clone().map(|row| row[k].into()));
            [0, 1, 2, 3].map(|k| column(k).unbind()).into()
        };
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
            setup_starts: PyArray1::from_iter(py, setup_starts).unbind(),
            services: (services(|s| s.rule as i64), services(|s| s.start), services(|s| s.end)),
            uses: uses(Holder::Job),
            setup_uses: uses(Holder::Setup),
            service_uses: uses(Holder::Service),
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
