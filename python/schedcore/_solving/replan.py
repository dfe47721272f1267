"""Starting from an earlier plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .._model.bookings import Bookings
from .._model.columns import Columns
from .._model.findings import Findings
from .._model.initial import GONE, InitialPlan
from .._model.numbers import Exact, Ints
from .._model.plan import Plan, RowTable
from .freezing import Frozen, freeze
from .reported import as_reported

Hint: TypeAlias = tuple[Ints, Ints, Ints]


class Start(NamedTuple):
    """A problem for a method, and where to start. The default is a start from nothing."""

    columns: Columns
    hint: Hint | None = None
    initial: InitialPlan | None = None
    frozen: Frozen | None = None
    warnings: Sequence[str] = ()

    def restored(self, findings: Findings) -> Findings:
        """What a method found for `columns`, as findings for the instance."""
        if self.frozen:
            findings = replace(self.frozen.restored(findings), left_as=self.frozen.left_as)
        return findings if self.initial is None else replace(findings, initial=self.initial)


def start_from(columns: Columns, plan: Plan, until: Exact | None = None) -> Start:
    """With `until`, what began before it is frozen."""
    plan = replace(plan, rows=RowTable.of(plan.rows))
    initial, bookings = InitialPlan.of(plan.rows, columns), Bookings.of_plan(plan, columns)
    hint, frozen, warnings = as_hint(initial, columns), None, []
    reported, past = columns.reported, (plan, initial, bookings)
    if reported and reported.begun and until is None and reported.now is not None:
        until = columns.scaled_time(reported.now, "now")  # the plan tells where those jobs run
    if until is not None:
        if reported:
            columns, own = as_reported(columns, plan, reported, until)
            past = own, InitialPlan.of(own.rows, columns), Bookings.of_plan(own, columns)
        frozen = freeze(columns, *past, until)
        columns, bookings, warnings = frozen.columns, frozen.bookings, frozen.warnings
    if plan.rows and not (hint or (frozen and frozen.left_as)):
        warnings = [*warnings, "no row of the initial plan names a known job and machine"]
    if "changed_jobs" in columns.terms:
        columns = replace(columns, earlier=(initial.jobs, initial.machines))
    columns = with_bookings(columns, bookings)
    _ = columns.problem  # now, so that it counts against the time limit
    return Start(columns, hint, initial, frozen, warnings)


def as_hint(initial: InitialPlan, columns: Columns) -> Hint | None:
    """The core's `initial`. A job of no length runs before a longer one that starts with it."""
    known = initial.machines != GONE
    jobs, machines, starts = initial.jobs[known], initial.machines[known], initial.starts[known]
    has_length = columns.durations[jobs, machines % columns.durations.shape[1]] > 0
    order = np.lexsort((has_length, starts, machines))
    return (jobs[order], machines[order], starts[order]) if order.size else None


def with_bookings(columns: Columns, bookings: Bookings) -> Columns:
    """The people and services that go with a hint."""
    if not (columns.group_names or columns.maintenance):
        return columns
    return replace(columns, earlier_bookings=bookings[1:])
