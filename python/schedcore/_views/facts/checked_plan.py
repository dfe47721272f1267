"""A plan as it stands, valid or not, in the form that the views take."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import ceil

import numpy as np

from ..._base.errors import shown
from ..._check.verdict import Verdict, traced
from ..._model.bookings import Bookings, Placements
from ..._model.findings import Findings
from ..._model.initial import InitialPlan
from ..._model.instance import Instance
from ..._model.plan import Plan
from ..._model.result import Result

_LATEST = 2**60
_QUOTED_NAME = re.compile(r"""(['"])(?:\\.|(?!\1).)*(?:\1|$)""")


@dataclass(frozen=True, eq=False, repr=False)
class CheckedPlan(Result):
    """Its objective and bound are placeholders: `scores` has the checker's."""

    violations: Sequence[str] = ()
    faults: Mapping[int, list[str]] = field(default_factory=dict)  # the violations, by job
    scores: Sequence[float] = ()  # of each goal; none if a job that they need has no end


def checked_plan(
    instance: Instance, plan: Plan, verdict: Verdict, earlier: Plan | None
) -> CheckedPlan:
    """Times are rounded up to the instance's steps. A job that never ends gets no length."""
    columns = instance._columns
    drawn = [row if (row.end or 0) >= row.start else row._replace(end=None) for row in plan.rows]
    _, timeline = traced(columns, replace(plan, rows=drawn))
    rows = {}
    for job, machine, setup in zip(timeline.jobs, timeline.machines, timeline.setups, strict=True):
        if job not in rows and (run := timeline.runs[job]):
            start = min(max(ceil(run.start), 0), _LATEST)
            end = ceil(run.end) if start <= run.end <= _LATEST else start
            rows[job] = machine, start, end, job, min(setup, start)
    machines, starts, ends, jobs, setups = (
        np.array(sorted(rows.values()), np.int64).reshape(-1, 5).T
    )
    placements = Placements(jobs, machines, starts, ends, setups)
    bookings = Bookings.of_plan(plan, columns, placements)
    initial = None if earlier is None else InitialPlan.of(earlier.rows, columns)
    findings = Findings(
        "feasible",
        0,
        0,
        placements,
        "completed",
        initial=initial,
        bookings=bookings,
        held=plan.held or (),
    )
    return CheckedPlan(
        instance,
        findings,
        method="check",
        seed=0,
        seconds=0,
        violations=verdict.violations,
        faults=_by_job(verdict.violations, columns.job_names),
        scores=verdict.goals,
    )


def _by_job(violations: Sequence[str], names: Sequence[str]) -> dict[int, list[str]]:
    """A violation of a job begins with its name."""
    found: dict[int, list[str]] = {}
    jobs = {_first_name(shown(name)): job for job, name in enumerate(names if violations else ())}
    for text in violations:
        if (job := jobs.get(_first_name(text))) is not None:
            found.setdefault(job, []).append(text)
    return found


def _first_name(text: str) -> str:
    """As far as `shown` gives a long name in full."""
    found = _QUOTED_NAME.match(text[:80])
    return found[0] if found else ""
