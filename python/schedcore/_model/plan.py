"""A schedule that someone hands in: by name, and not yet known to be valid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, NamedTuple

from .._base.errors import InputError, as_list, as_object, located, require_format, shown, unknown
from .._base.limits import MAX_JOBS, require_at_most
from .columns import Columns
from .numbers import Exact, exact
from .records import require_texts

RESULT_FORMAT = "schedcore-result/1"
STATUSES = ("optimal", "feasible", "infeasible", "unknown")


class PlanRow(NamedTuple):
    """Times are on the instance's scale: see `Columns.scaled_time`."""

    job: str
    machine: str
    start: Exact
    end: Exact | None = None


@dataclass(frozen=True)
class Plan:
    rows: Sequence[PlanRow]
    unscheduled: Sequence[str] = ()
    # What a result says of itself, in users' units. A planner's plan says nothing.
    status: str | None = None
    objective: Exact | None = None
    lower_bound: Exact | None = None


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
    status = data.get("status")
    if status is not None and status not in STATUSES:
        raise unknown("status", status, STATUSES)
    objective, bound = (
        None if data.get(key) is None else exact(data[key], key)
        for key in ("objective", "lower_bound")
    )
    rows = [_row(record, index, columns) for index, record in enumerate(records)]
    return Plan(rows, unscheduled, status, objective, bound)


def _row(value: Any, index: int, columns: Columns) -> PlanRow:
    if type(value) is not dict and is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    record: Mapping[str, Any] = as_object(value, f"schedule[{index}]")
    with located(f"schedule[{index}]"):
        for key in ("job", "machine", "start"):
            if record.get(key) is None:
                raise InputError(f"{key!r} is missing")
            if key != "start" and not isinstance(record[key], str):
                raise InputError(f"{key} must be text, not {shown(record[key])}")
        start = columns.scaled_time(record["start"], "start")
        end = None if record.get("end") is None else columns.scaled_time(record["end"], "end")
    return PlanRow(record["job"], record["machine"], start, end)
