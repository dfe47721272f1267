"""Solutions that were made elsewhere: one order of jobs for each machine."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.errors import InputError, as_list, located, shown, unknown
from ..._base.limits import MAX_JOBS
from ..._model.columns import NEVER, NOT_PINNED, Columns
from ..._model.instance import Instance
from ..._model.numbers import Flags, Ints
from ..._model.plan import Plan, PlanRow
from ..._model.rows import Placements
from .arguments import counts_late_jobs, explained, supported_columns, unscaled_costs

Order: TypeAlias = Sequence[int] | Sequence[str] | NDArray[np.integer[Any]]
Orders: TypeAlias = Sequence[Order] | Order

NEXT_MACHINE = -1
_NO_SCHEDULE = -1


def costs(
    instance: Instance,
    solutions: Iterable[Orders] | NDArray[np.integer[Any]],
    *,
    skip_late: bool = False,
) -> NDArray[np.float64]:
    """The objective of each solution; infinite where a job finds no place or misses its deadline.

    A solution is a list of jobs for each machine, or one row of job numbers with -1 between the
    machines. A two-dimensional array of such rows is the fastest. With `skip_late`, which is for
    `weighted_late`, each job that would be late goes behind the others, as in `Control.offer`.
    """
    columns = supported_columns(instance)
    if not isinstance(skip_late, bool | np.bool_):
        raise InputError(f"skip_late must be true or false, not {shown(skip_late)}")
    if skip_late and not counts_late_jobs(columns):
        raise InputError(f"skip_late is for weighted_late, not for {columns.objective}")
    if isinstance(solutions, np.ndarray) and solutions.ndim == 2 and solutions.dtype.kind == "i":
        numbers = np.require(solutions, np.int64, ["C", "A"]).ravel()
        lengths = np.full(len(solutions), solutions.shape[1], np.int64)
    else:
        rows = []
        for index, orders in enumerate(as_list(solutions, "solutions")):
            with located(f"solution {index}"):
                rows.append(numbers_of_orders(orders, columns))
        numbers = np.concatenate([np.empty(0, np.int64), *rows])
        lengths = np.array([len(row) for row in rows], np.int64)
    try:
        scaled = _core.order_costs(columns.problem, numbers, lengths, bool(skip_late))
    except _core.RefusedError as refusal:
        raise explained(refusal, columns) from None
    return np.where(scaled == _NO_SCHEDULE, np.inf, unscaled_costs(scaled, columns))


def are_orders(given: object) -> bool:
    """As opposed to a plan, whose rows have times."""
    if not isinstance(given, list | tuple):
        return isinstance(given, np.ndarray | range)
    return bool(given) and not (isinstance(given[0], Mapping) or is_dataclass(given[0]))


def numbers_of_orders(orders: Any, columns: Columns) -> Ints:
    """The core's form: job numbers, with NEXT_MACHINE between the machines."""
    is_row = isinstance(orders, np.ndarray) and orders.ndim == 1 and orders.dtype != object
    entries = orders if is_row else as_list(orders, "the orders")
    if is_row or not entries or isinstance(entries[0], str | Integral):
        return _numbers(entries, columns, NEXT_MACHINE)
    return _joined([_numbers(order, columns, 0) for order in entries])


def numbers_of_jobs(jobs: object, columns: Columns) -> list[int]:
    """From different jobs, by name or number."""
    given = jobs.tolist() if isinstance(jobs, np.ndarray) else jobs
    numbers = [_number(job, columns, 0) for job in as_list(given, "jobs")]
    if max(numbers, default=-1) >= len(columns.job_names):
        raise InputError(f"there is no job {max(numbers)}: the jobs count from 0")
    if len(set(numbers)) < len(numbers):
        twice = Counter(numbers).most_common(1)[0][0]
        raise InputError(f"job {shown(columns.job_names[twice])} is listed twice")
    return numbers


def _numbers(order: Any, columns: Columns, lowest: int) -> Ints:
    is_row = isinstance(order, np.ndarray) and order.ndim == 1 and order.dtype.kind in "iu"
    if is_row and lowest <= order.min(initial=0) and order.max(initial=0) <= MAX_JOBS:
        return np.array(order, np.int64)
    jobs = as_list(order, "a machine's order")
    if set(map(type, jobs)) == {int} and min(jobs) >= lowest and max(jobs) <= MAX_JOBS:
        return np.array(jobs, np.int64)
    return np.array([_number(job, columns, lowest) for job in jobs], np.int64)


def _number(job: object, columns: Columns, lowest: int) -> int:
    if isinstance(job, str):
        if job not in columns.job_index:
            raise unknown("job", job, columns.job_index)
        return columns.job_index[job]
    if isinstance(job, Integral) and not isinstance(job, bool) and lowest <= int(job) <= MAX_JOBS:
        return int(job)
    raise InputError(f"a job is a name, or a number that counts from 0, not {shown(job)}")


def _joined(orders: list[Ints]) -> Ints:
    between = np.array([NEXT_MACHINE], np.int64)
    return np.concatenate([part for order in orders for part in (between, order)])[1:]


def plan_of_orders(orders: Any, columns: Columns) -> Plan:
    """As a start for a search: jobs may be missing, and need not fit where they are."""
    with located("initial"):
        numbers = numbers_of_orders(orders, columns)
        jobs, machines = numbers[numbers >= 0], np.cumsum(numbers < 0)[numbers >= 0]
        if (numbers < 0).sum() >= len(columns.machine_names):
            raise InputError(f"there are more orders than machines ({len(columns.machine_names)})")
        numbers_of_jobs(jobs, columns)
    names, free, rows = columns.job_names[:], [0] * len(columns.machine_names), []
    for job, machine in zip(jobs.tolist(), machines.tolist(), strict=True):
        # The core times them. These starts only tell the order, on a machine and between machines.
        start = max(free[machine], columns.releases.item(job))
        free[machine] = start + max(columns.duration(job, machine), 1)
        rows.append(PlanRow(names[job], columns.machine_names[machine], start))
    return Plan(rows)


def numbers_of_plan(plan: Plan, columns: Columns) -> Ints:
    """By start on each machine. Under `weighted_late`, without the late jobs at the end."""
    if plan.status in ("infeasible", "unknown"):
        raise InputError(f"there is no schedule: the status is {plan.status}")
    timed: list[list[tuple[Any, bool, int, Any]]] = [[] for _ in columns.machine_names]
    for row in plan.rows:
        if row.machine not in columns.machine_index:
            raise unknown("machine", row.machine, columns.machine_index)
        job, machine = _number(row.job, columns, 0), columns.machine_index[row.machine]
        duration = columns.duration(job, machine)
        end = max(row.start + duration, row.end or 0)
        timed[machine].append((row.start, duration != 0, job, end))
    orders = []
    for rows in timed:
        # The sort is stable, so jobs of no length at one instant stay in the order listed.
        rows.sort(key=lambda row: row[:2])
        jobs = np.array([row[2] for row in rows], np.int64)
        is_late = [NEVER != columns.dues.item(job) < end for _, _, job, end in rows]
        orders.append(_without_late(jobs, np.array(is_late, np.bool_), columns))
    return _joined(orders)


def numbers_of_placements(placements: Placements, columns: Columns) -> Ints:
    """The same, from a schedule of the core's."""
    is_late = placements.ends > columns.dues[placements.jobs]
    parts = (
        by_machine(column, placements.machines, columns) for column in (placements.jobs, is_late)
    )
    return _joined([_without_late(jobs, late, columns) for jobs, late in zip(*parts, strict=True)])


def _without_late(jobs: Ints, is_late: Flags, columns: Columns) -> Ints:
    if not counts_late_jobs(columns):
        return jobs
    goes = (
        is_late & (columns.deadlines[jobs] == NEVER) & (columns.pinned_machines[jobs] == NOT_PINNED)
    )
    if columns.has_setups:  # one between others may shorten a changeover, which the core decides
        goes = np.logical_and.accumulate(goes[::-1])[::-1]
    return jobs.compress(~goes)


def by_machine(values: NDArray[Any], machines: Ints, columns: Columns) -> list[NDArray[Any]]:
    """From rows that are sorted by machine."""
    return np.split(values, np.searchsorted(machines, range(1, len(columns.machine_names))))
