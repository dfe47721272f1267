"""What a method found, in whole numbers, and its way back from a stored result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, as_list, as_object, shown, unknown
from .bookings import NO_BOOKINGS, Bookings, Placements
from .columns import Columns
from .initial import InitialPlan
from .numbers import Exact, exact
from .plan import LeftAs, Plan, plan_from_document

_LARGEST = 2**63 - 1


@dataclass(frozen=True)
class Findings:
    """Objectives and bounds are users' values x `Columns.objective_scale`."""

    status: str
    objective: int | None
    lower_bound: int | None
    placements: Placements
    stopped_by: str
    reason: str | None = None
    starting_objective: int | None = None
    iterations: int = 0
    moves_evaluated: int = 0
    history: Sequence[tuple[float, int | None, int]] = ()
    # (value, bound) of the goals after the first, each on its own scale.
    later_goals: Sequence[tuple[int, int]] = ()
    initial: InitialPlan | None = None
    left_as: Sequence[LeftAs] = ()
    bookings: Bookings = NO_BOOKINGS
    held: Sequence[str] = ()  # the jobs that were moved by hand


def findings_from_document(document: object, columns: Columns) -> Findings:
    data = as_object(document, "a result")
    plan = plan_from_document(data, columns)
    if plan.status is None:
        raise InputError("'status' is missing")
    if plan.status in ("optimal", "feasible") and None in (plan.objective, plan.lower_bound):
        raise InputError(f"a result that is {plan.status} needs an objective and a lower bound")

    def cost(value: object, what: str) -> int | None:
        return None if value is None else round(exact(value, what) * columns.objective_scale)

    history = []
    for index, point in enumerate(as_list(data.get("history", ()), "history")):
        what = f"history[{index}]"
        if len(point := as_list(point, what)) != 3:
            raise InputError(f"{what} must be [seconds, objective, lower bound]")
        history.append(
            (float(exact(point[0], what)), cost(point[1], what), cost(point[2], what) or 0)
        )
    placements = _placements(plan, data["schedule"], columns)
    return Findings(
        status=plan.status,
        objective=cost(plan.objective, "objective"),
        lower_bound=cost(plan.lower_bound, "lower_bound"),
        placements=placements,
        stopped_by=stored_text(data, "stopped_by") or "completed",
        reason=stored_text(data, "reason"),
        starting_objective=cost(data.get("starting_objective"), "starting_objective"),
        iterations=int(stored_number(data, "iterations")),
        moves_evaluated=int(stored_number(data, "moves_evaluated")),
        history=history,
        later_goals=_later_goals(plan, columns),
        initial=None if plan.initial is None else InitialPlan.as_listed(plan.initial, columns),
        left_as=plan.left_as,
        bookings=_bookings(plan, placements, columns),
        held=plan.held or (),
    )


def _bookings(plan: Plan, placements: Placements, columns: Columns) -> Bookings:
    """Refuses what the columns could not hold, so that nothing is lost."""
    bookings = Bookings.of_plan(plan, columns, placements)
    if len(bookings.services.rules) < len(plan.maintenance):
        raise InputError("maintenance: these are not services of a result for this instance")
    for key, named, uses in (
        ("schedule: uses", (row.uses for row in plan.rows), bookings.uses),
        ("schedule: setup_uses", (row.setup_uses for row in plan.rows), bookings.setup_uses),
        ("maintenance: uses", (one.uses for one in plan.maintenance), bookings.service_uses),
    ):
        if uses.units.sum() < sum(sum(map(len, one.values())) for one in named if one):
            raise InputError(f"{key}: these are not groups and resources of this instance")
    return bookings


def _later_goals(plan: Plan, columns: Columns) -> list[tuple[int, int]]:
    """A result may be opened with an instance of another objective, which has other goals."""
    pairs = zip((plan.goals or ())[1:], columns.goal_scales[1:], strict=False)
    return [(round(value * scale), round(bound * scale)) for (value, bound), scale in pairs]


def stored_number(data: Mapping[str, Any], key: str) -> Exact:
    return 0 if data.get(key) is None else exact(data[key], key)


def stored_text(data: Mapping[str, Any], key: str) -> str | None:
    value = data.get(key)
    if not isinstance(value, str | None):
        raise InputError(f"{key} must be text, not {shown(value)}")
    return value


def _placements(plan: Plan, records: Sequence[Any], columns: Columns) -> Placements:
    table: NDArray[Any] = np.empty((len(plan.rows), len(Placements._fields)), np.int64)
    for index, (row, record) in enumerate(zip(plan.rows, records, strict=True)):
        place = f"schedule[{index}]"
        if row.job not in columns.job_index:
            raise InputError(f"{place}: {unknown('job', row.job, columns.job_index)}")
        if row.machine not in columns.machine_index:
            raise InputError(f"{place}: {unknown('machine', row.machine, columns.machine_index)}")
        setup = columns.scaled_time(as_object(record, place).get("setup", 0), f"{place}: setup")
        times = (row.start, row.end, setup)
        if not all(isinstance(time, int) and 0 <= time <= _LARGEST for time in times):
            raise InputError(f"{place}: these are not times of a result for this instance")
        table[index] = (columns.job_index[row.job], columns.machine_index[row.machine], *times)
    return Placements(*table[np.argsort(table[:, 1], kind="stable")].T)
