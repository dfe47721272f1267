"""A schedule that someone hands in: by name, and not yet known to be valid."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from itertools import repeat
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._base.errors import InputError, as_list, as_object, located, require_format, shown, unknown
from .._base.lazy import LazySequence
from .._base.limits import MAX_JOBS, MAX_SERVICES, require_at_most
from .columns import Columns
from .numbers import Exact, Ints, exact
from .records import require_texts

RESULT_FORMAT = "schedcore-result/1"
STATUSES = ("optimal", "feasible", "infeasible", "unknown")
_MANY_ROWS = 5_000  # from here on, the quick reader saves more time than it takes to load

Members: TypeAlias = Mapping[str, Sequence[str]]
"""For each group that is needed, a member's name for each unit."""
NamedUnits: TypeAlias = tuple[Ints, list[str], list[str]]
"""For each such unit: the index of its row or service, its group and its member."""


class PlanRow(NamedTuple):
    """Times are on the instance's scale: see `Columns.scaled_time`."""

    job: str
    machine: str
    start: Exact
    end: Exact | None = None
    setup_start: Exact | None = None
    uses: Members | None = None
    setup_uses: Members | None = None


class RowTable(LazySequence[PlanRow]):
    """Rows by column, which is all that a warm start reads: whole rows are slow to make."""

    def __init__(
        self,
        cells: tuple[list[str], list[str], list[Exact], Sequence[Exact | None]],
        members: Callable[[str], NamedUnits],  # of "uses" or "setup_uses"
        rows: Callable[[], Sequence[PlanRow]],
    ) -> None:
        self.jobs, self.machines, self.starts, self.ends = cells
        self.members = members
        self._numbered: tuple[Columns, Ints] | None = None
        whole = cache(rows)
        super().__init__(len(self.jobs), lambda part: list(whole()[part]))

    @classmethod
    def of(cls, rows: Iterable[PlanRow]) -> "RowTable":
        if isinstance(rows, RowTable):
            return rows
        given = list(rows)
        jobs, machines, starts, ends = (list(map(itemgetter(at), given)) for at in range(4))
        return cls(
            (jobs, machines, starts, ends),
            lambda key: named_units(map(attrgetter(key), given)),
            lambda: given,
        )

    def job_numbers(self, columns: Columns) -> Ints:
        """With -1 for a job that is not in the instance."""
        if not self._numbered or self._numbered[0] is not columns:
            self._numbered = columns, numbered(self.jobs, columns.job_index)
        return self._numbered[1]

    def known(self, columns: Columns) -> tuple[Ints, Ints]:
        """The jobs that are in the instance, and the first row of each."""
        jobs = self.job_numbers(columns)
        rows = np.sort(np.unique(jobs, return_index=True)[1])
        rows = rows[jobs[rows] >= 0]
        return jobs[rows], rows


def named_units(members: Iterable[Members | None]) -> NamedUnits:
    owners: list[int] = []
    groups: list[str] = []
    resources: list[str] = []
    for owner, named in enumerate(members):
        for group, names in named.items() if named else ():
            owners += [owner] * len(names)
            groups += [group] * len(names)
            resources += names
    return np.array(owners, np.int64), groups, resources


def numbered(names: Iterable[str], index: Mapping[str, int]) -> Ints:
    """With -1 for an unknown name."""
    return np.fromiter(map(index.get, names, repeat(-1)), np.int64)


class PlanService(NamedTuple):
    name: str
    machine: str
    start: Exact
    end: Exact | None = None
    uses: Members | None = None


class LeftAs(NamedTuple):
    """Work that is no longer in the instance left a machine set up for `family`, at time `at`."""

    machine: str
    after: str | None  # the last job before that work which is still in the instance
    at: Exact
    family: str | None


@dataclass(frozen=True)
class Plan:
    rows: Sequence[PlanRow]
    unscheduled: Sequence[str] = ()
    # What a result says of itself, in users' units. A planner's plan says nothing.
    status: str | None = None
    objective: Exact | None = None
    lower_bound: Exact | None = None
    goals: Sequence[tuple[Exact, Exact]] | None = None  # (value, lower bound)
    # What a result remembers for later plans and checks.
    families: Mapping[str, str] | None = None  # by job; None if the plan does not tell
    left_as: Sequence[LeftAs] = ()
    initial: Sequence[PlanRow] | None = None  # in running order
    maintenance: Sequence[PlanService] = ()
    held: Sequence[str] | None = None  # the jobs moved by hand; None if the plan does not tell


def plan_from_document(document: object, columns: Columns) -> Plan:
    """From the JSON form of a result, or just its rows. Keys that are not needed are ignored."""
    if isinstance(document, Sequence) and not isinstance(document, str):
        document = {"schedule": document}
    data = as_object(document, "a plan")
    require_format(data, RESULT_FORMAT)
    if "schedule" not in data:
        raise InputError("'schedule' is missing")
    records = as_list(data["schedule"], "schedule")
    require_at_most(len(records), MAX_JOBS, "rows")
    unscheduled = as_list(data.get("unscheduled") or (), "unscheduled")
    require_texts(unscheduled, lambda index: f"unscheduled[{index}]")
    held = None if data.get("held") is None else as_list(data["held"], "held")
    require_texts(held or (), lambda index: f"held[{index}]")
    status = data.get("status")
    if status is not None and status not in STATUSES:
        raise unknown("status", status, STATUSES)
    objective, bound = (
        None if data.get(key) is None else exact(data[key], key)
        for key in ("objective", "lower_bound")
    )
    return Plan(
        _rows(records, columns),
        unscheduled,
        status,
        objective,
        bound,
        goals=None if data.get("goals") is None else _goals(data["goals"]),
        families=_families(data.get("families"), records),
        left_as=_left_as(data.get("left_as") or (), columns),
        initial=None if data.get("initial") is None else _initial(data["initial"], columns),
        maintenance=_services(data.get("maintenance") or (), columns),
        held=held,
    )


def _rows(records: Sequence[Any], columns: Columns) -> list[PlanRow]:
    if len(records) >= _MANY_ROWS and (rows := _whole_rows(records, columns)):
        return rows
    return [_row(record, f"schedule[{index}]", columns) for index, record in enumerate(records)]


def _whole_rows(records: Sequence[Any], columns: Columns) -> list[PlanRow]:
    from .whole_rows import whole_rows

    rows, scale = whole_rows(records) or [], columns.time_scale
    if not columns.special_rules:
        return [PlanRow(row.job, row.machine, row.start * scale, row.end * scale) for row in rows]
    return [
        PlanRow(
            row.job,
            row.machine,
            row.start * scale,
            row.end * scale,
            None if row.setup_start is None else row.setup_start * scale,
            row.uses,
            row.setup_uses,
        )
        for row in rows
    ]


def _goals(records: object) -> list[tuple[Exact, Exact]]:
    goals = []
    for index, given in enumerate(as_list(records, "goals")):
        record = as_object(given, f"goals[{index}]")
        value, bound = (
            exact(record.get(key), f"goals[{index}]: {key}") for key in ("value", "lower_bound")
        )
        goals.append((value, bound))
    return goals


def _families(table: object, records: Sequence[Any]) -> Mapping[str, str] | None:
    """A result has them under a key of their own. A planner's rows may each have one."""
    if table is None:
        rows = (row for row in records if isinstance(row, dict))
        return {row["job"]: row["family"] for row in rows if type(row.get("family")) is str} or None
    families = as_object(table, "families")
    require_texts(list(families.values()), lambda _: "families: a family")
    return families


def _left_as(records: object, columns: Columns) -> list[LeftAs]:
    found = []
    for index, given in enumerate(as_list(records, "left_as")):
        place = f"left_as[{index}]"
        machine, after, at, family = map(as_object(given, place).get, LeftAs._fields)
        names = [machine, *(name for name in (after, family) if name is not None)]
        with located(place):
            require_texts(names, lambda _: "a machine, job or family")
            found.append(LeftAs(str(machine), after, columns.scaled_time(at, "at"), family))
    return found


def _initial(value: object, columns: Columns) -> Sequence[PlanRow]:
    """Read only when needed, which a warm start does not."""
    records = as_list(value, "initial")
    indices = range(len(records))
    return LazySequence(
        len(records),
        lambda part: [_row(records[at], f"initial[{at}]", columns) for at in indices[part]],
    )


def _services(value: object, columns: Columns) -> list[PlanService]:
    records = as_list(value, "maintenance")
    require_at_most(len(records), MAX_SERVICES, "services")
    rows = (_row(one, f"maintenance[{at}]", columns, "name") for at, one in enumerate(records))
    return [PlanService(row.job, row.machine, row.start, row.end, row.uses) for row in rows]


def _row(value: Any, place: str, columns: Columns, subject: str = "job") -> PlanRow:
    if type(value) is not dict and is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    record: Mapping[str, Any] = as_object(value, place)
    with located(place):
        for key in (subject, "machine", "start"):
            if record.get(key) is None:
                raise InputError(f"{key!r} is missing")
            if key != "start" and not isinstance(record[key], str):
                raise InputError(f"{key} must be text, not {shown(record[key])}")
        start = columns.scaled_time(record["start"], "start")
        end = None if record.get("end") is None else columns.scaled_time(record["end"], "end")
        if not columns.special_rules:
            return PlanRow(record[subject], record["machine"], start, end)
        if (begin := record.get("setup_start")) is not None:
            begin = columns.scaled_time(begin, "setup_start")
        members = _members(record, "uses"), _members(record, "setup_uses")
    return PlanRow(record[subject], record["machine"], start, end, begin, *members)


def _members(record: Mapping[str, Any], key: str) -> Members | None:
    if record.get(key) is None:
        return None
    members = {
        group: as_list(names, f"{key}: {shown(group)}")
        for group, names in as_object(record[key], key).items()
    }
    require_texts(
        [name for names in members.values() for name in names], lambda _: f"{key}: a name"
    )
    return members
