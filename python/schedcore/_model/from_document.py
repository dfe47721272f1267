"""From the JSON form of an instance to columns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .._base.errors import as_list, as_object, located, require_format, require_keys, shown
from .clock import Clock
from .columns import OBJECTIVES, Columns
from .draft import Draft
from .job_records import JobRecords
from .machines import MachineDraft
from .numbers import exact
from .resources import ResourceDraft
from .setups import SetupDraft

FORMAT = "schedcore/1"
_KEYS = ("format", "objective", "clock", "machines", "jobs", "setups", "resources", "generated")


def columns_from_document(document: object) -> Columns:
    data = as_object(document, "an instance")
    require_format(data, FORMAT)
    require_keys(data, _KEYS, required=["machines", "jobs"])
    machines = MachineDraft(as_list(data["machines"], "machines"))
    jobs = JobRecords(as_list(data["jobs"], "jobs"), machines.names)
    pinned_machines, pinned_starts = jobs.pins()
    columns = Draft(
        objective=data.get("objective", OBJECTIVES[0]),
        machines=machines,
        job_names=jobs.names,
        durations=jobs.durations(),
        weights=jobs.numbers("weight"),
        releases=jobs.numbers("release"),
        dues=jobs.numbers("due"),
        deadlines=jobs.numbers("deadline"),
        resumable=jobs.resumable(),
        families=jobs.families(),
        setups=SetupDraft.of_rows(data.get("setups")),
        pinned_machines=pinned_machines,
        pinned_starts=pinned_starts,
        extra=jobs.extra(),
        clock=clock_from_document(data.get("clock")),
        links=jobs.links(),
        resources=ResourceDraft(data.get("resources")),
        needs=jobs.needs("needs"),
        setup_needs=jobs.needs("setup_needs"),
        own_setups=jobs.numbers("setup"),
        named_durations=jobs.named_durations,
    ).finish()
    if data.get("generated") is None:
        return columns
    return replace(columns, generated=_generated(data["generated"]))


def _generated(value: object) -> dict[str, Any]:
    arguments = dict(as_object(value, "generated"))
    for key, given in arguments.items():
        if not isinstance(given, str | None):
            with located("generated"):
                number = given if isinstance(given, bool) else exact(given, shown(key))
            arguments[key] = number if isinstance(number, int) else float(number)
    return arguments


def clock_from_document(value: object) -> Clock | None:
    if value is None or isinstance(value, Clock):
        return value
    record: Mapping[str, Any] = as_object(value, "clock")
    with located("clock"):
        require_keys(record, ("origin", "unit", "timezone"), required=["origin"])
        return Clock(**record)
