"""Solutions that were made elsewhere: one order of jobs for each machine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.errors import InputError, as_list, located, shown, unknown
from ..._base.limits import MAX_JOBS
from ..._model.columns import NEVER, Columns
from ..._model.instance import Instance
from ..._model.numbers import Ints
from ..._model.plan import Plan, PlanRow
from ..._model.rows import Placements
from .arguments import counts_late_jobs, explained, supported_columns, unscaled_costs

Order: TypeAlias = Sequence[int] | Sequence[str] | NDArray[np.integer[Any]]
Orders: TypeAlias = Sequence[Order] | Order

NEXT_MACHINE = -1
_NO_SCHEDULE = -1


def costs(
    instance: Instance, solutions: Iterable[Orders] | NDArray[np.integer[Any]]
) -> NDArray[np.float64]:
    """The objective of each solution; infinite where a job finds no place.

    A solution is a list of jobs for each machine, or one row of job numbers with -1 between the
    machines. A two-dimensional array of such rows is the fastest.
    """
    columns = supported_columns(instance)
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
        scaled = _core.order_costs(columns.problem, numbers, lengths)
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
        if jobs.max(initial=-1) >= len(columns.job_names):
            raise InputError(f"there is no job {jobs.max()}: the jobs count from 0")
        if (twice := np.flatnonzero(np.bincount(jobs) > 1)).size:
            raise InputError(f"job {shown(columns.job_names[twice.item(0)])} is listed twice")
    names, free, rows = columns.job_names[:], [0] * len(columns.machine_names), []
    for job, machine in zip(jobs.tolist(), machines.tolist(), strict=True):
        # The core times them. These starts only tell the order, on a machine and between machines.
        start = max(free[machine], columns.releases.item(job))
        free[machine] = start + max(columns.duration(job, machine), 1)
        rows.append(PlanRow(names[job], columns.machine_names[machine], start))
    return Plan(rows)


def numbers_of_plan(plan: Plan, columns: Columns) -> Ints:
    """By start on each machine. Under `weighted_late`, without the jobs that end late."""
    if plan.status in ("infeasible", "unknown"):
        raise InputError(f"there is no schedule: the status is {plan.status}")
    drops_late = counts_late_jobs(columns)
    timed: list[list[tuple[Any, bool, int]]] = [[] for _ in columns.machine_names]
    for row in plan.rows:
        if row.machine not in columns.machine_index:
            raise unknown("machine", row.machine, columns.machine_index)
        job, machine = _number(row.job, columns, 0), columns.machine_index[row.machine]
        duration = columns.duration(job, machine)
        if not (drops_late and NEVER != columns.dues.item(job) < row.start + duration):
            timed[machine].append((row.start, duration != 0, job))
    # The sort is stable, so jobs of no length at one instant stay in the order listed.
    orders = ([row[2] for row in sorted(rows, key=lambda row: row[:2])] for rows in timed)
    return _joined([np.array(order, np.int64) for order in orders])


def numbers_of_placements(placements: Placements, columns: Columns) -> Ints:
    """The same, from a schedule of the core's."""
    jobs, machines = placements.jobs, placements.machines
    if counts_late_jobs(columns):
        on_time = placements.ends <= columns.dues[jobs]
        jobs, machines = jobs[on_time], machines[on_time]
    return _joined(by_machine(jobs, machines, columns))


def by_machine(jobs: Ints, machines: Ints, columns: Columns) -> list[Ints]:
    """From rows that are sorted by machine."""
    return np.split(jobs, np.searchsorted(machines, range(1, len(columns.machine_names))))
