"""The moves by hand that a plan marks are pins for the searches that start from it."""

from typing import NamedTuple

from .._base.errors import shown
from .._model.columns import Columns
from .._model.plan import Plan
from .reasons import explain
from .restricting import pin_fault, pinned
from .task import at_a_glance


class Holds(NamedTuple):
    columns: Columns
    jobs: list[str]
    warnings: list[str]


def hold(columns: Columns, plan: Plan) -> Holds:
    """A move that provably no longer fits is let go."""
    if not plan.held:
        return Holds(columns, [], [])
    marked = set(plan.held) & columns.job_index.keys()
    rows = {row.job: row for row in reversed(plan.rows) if row.job in marked}
    faults = {job: f"it {why}" for job, row in rows.items() if (why := pin_fault(columns, row))}
    while True:
        kept = sorted(rows.keys() - faults.keys(), key=lambda job: (rows[job].start, job))
        held = pinned(columns, map(rows.__getitem__, kept)) if kept else columns
        outcome = at_a_glance(held) if kept else None
        reason = outcome.reason if outcome and outcome.status == "infeasible" else None
        named = {columns.job_names[job] for job in reason.jobs} if reason else set()
        if not (reason and (blamed := [job for job in kept if job in named])):
            break
        faults[blamed[-1]] = explain(reason, held)
    warning = "job {} was moved by hand, but is no longer held there: {}".format
    return Holds(held, kept, [warning(shown(job), fault) for job, fault in faults.items()])
