"""A schedule's rows and services in users' terms."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.limits import MAX_LISTED_PAUSES
from .bookings import JOB, NO_BOOKINGS, Bookings, holdings
from .bookings import Placements as Placements
from .clock import datetime_at
from .columns import Columns
from .downtime import JointDowntimes
from .numbers import unscaled, unscaled_list

Record = dict[str, Any]

# Polars takes a field that is declared a datetime for one without a zone, and would show UTC.
if TYPE_CHECKING:
    _Moment = datetime | None
else:
    _Moment = Any


@dataclass(frozen=True, slots=True)
class Row:
    """Where and when one job runs.

    The changeover takes `setup` within `[setup_start, start)`; all of that, unless it may pause.
    `pauses` are the stops that a resumable job waits through. `start_at` and `end_at` are set when
    the instance has a clock. For each group that the job or its changeover needs, `uses` and
    `setup_uses` have a member's name for each unit; they are None if it needs no group.
    """

    job: str
    machine: str
    start: float
    end: float
    setup: float = 0
    pauses: tuple[tuple[float, float], ...] = ()
    start_at: _Moment = None
    end_at: _Moment = None
    # None without a changeover. Not compared, so that a row equals one that is built without it.
    setup_start: float | None = field(default=None, compare=False)
    uses: Mapping[str, tuple[str, ...]] | None = field(default=None, hash=False)
    setup_uses: Mapping[str, tuple[str, ...]] | None = field(default=None, hash=False)


@dataclass(frozen=True, slots=True)
class Service:
    """One piece of maintenance, by the `name` of its rule. The rest is as in a `Row`."""

    name: str
    machine: str
    start: float
    end: float
    uses: Mapping[str, tuple[str, ...]] | None = field(default=None, hash=False)
    start_at: _Moment = None
    end_at: _Moment = None


class RowMaker:
    def __init__(
        self, columns: Columns, placements: Placements, bookings: Bookings = NO_BOOKINGS
    ) -> None:
        self._columns = columns
        self._placements = placements
        self._bookings = bookings
        self._begins = bookings.begins(placements)
        self._downtimes = JointDowntimes(columns)

    def rows(self, part: slice) -> list[Row]:
        return [Row(**record) for record in self._records(part, every_setup_start=True)]

    def documents(self) -> list[Record]:
        """The JSON form. It has the optional keys only where the instance gives rise to them."""
        columns, records = self._columns, self._records(slice(None), every_setup_start=False)
        is_plain = not (columns.clock or columns.resumable.any() or columns.group_names)
        return records if is_plain else list(map(_as_document, records))

    def services(self) -> list[Service]:
        return [Service(**record) for record in self._service_records()]

    def service_documents(self) -> list[Record]:
        return list(map(_as_document, self._service_records()))

    def _service_records(self) -> list[Record]:
        columns, bookings = self._columns, self._bookings
        uses, records = bookings.service_uses.names(columns), []
        for service, (rule, start, end) in enumerate(np.transpose(bookings.services).tolist()):
            records.append(
                {
                    "name": columns.maintenance[rule].name,
                    "machine": columns.machine_names[columns.maintenance[rule].machine],
                    "start": unscaled(start, columns.time_scale),
                    "end": unscaled(end, columns.time_scale),
                    "uses": uses.get(service),
                }
            )
        return self._dated(records)

    def _records(self, part: slice, *, every_setup_start: bool) -> list[Record]:
        columns, scale = self._columns, self._columns.time_scale
        jobs, machines, starts, ends, setups = (column[part] for column in self._placements)
        names = columns.job_names
        if len(jobs) > len(names) // 8:
            names = names[:]  # numbered names are made faster all at once
        records: list[dict[str, Any]] = [
            {"job": names[job], "machine": columns.machine_names[on], "start": start, "end": end}
            for job, on, start, end in zip(
                jobs.tolist(),
                machines.tolist(),
                unscaled_list(starts, scale),
                unscaled_list(ends, scale),
                strict=True,
            )
        ]
        if columns.has_setups:
            for record, setup in zip(records, unscaled_list(setups, scale), strict=True):
                record["setup"] = setup
            stated = every_setup_start | np.array(columns.resumable_setups)[machines]
            rows = np.flatnonzero(stated & (setups > 0))
            begins = unscaled_list(self._begins[part][rows], scale)
            for row, begin in zip(rows.tolist(), begins, strict=True):
                records[row]["setup_start"] = begin
        for key, members in self._members.items():
            for record, job in zip(records, jobs.tolist(), strict=True):
                if job in members:
                    record[key] = dict(members[job])
        for row in np.flatnonzero(columns.resumable[jobs]).tolist():
            held = self._held.get(jobs.item(row), ())
            stops = self._downtimes.of(machines.item(row), held).stops(
                starts.item(row), ends.item(row)
            )
            records[row]["pauses"] = tuple(
                (unscaled(down, scale), unscaled(up, scale))
                for down, up in islice(stops, MAX_LISTED_PAUSES)
            )
        return self._dated(records)

    def _dated(self, records: list[Record]) -> list[Record]:
        if clock := self._columns.clock:
            for record in records:
                record["start_at"] = datetime_at(clock, record["start"])
                record["end_at"] = datetime_at(clock, record["end"])
        return records

    @cached_property
    def _members(self) -> dict[str, Mapping[int, dict[str, tuple[str, ...]]]]:
        both = {"uses": self._bookings.uses, "setup_uses": self._bookings.setup_uses}
        return {key: uses.names(self._columns) for key, uses in both.items() if uses.owners.size}

    @cached_property
    def _held(self) -> Mapping[int, list[int]]:
        """The resources that may make each job pause."""
        by_job = defaultdict(list)
        if any(map(any, self._columns.resource_calendars)):
            held = holdings(self._columns, self._placements, self._bookings)
            for job, resource in np.transpose(held[1:3])[held.kinds == JOB].tolist():
                by_job[job].append(resource)
        return by_job


def _as_document(record: Record) -> Record:
    if "pauses" in record:
        record["pauses"] = [list(pause) for pause in record["pauses"]]
    for key in ("start_at", "end_at"):
        if record.get(key):
            record[key] = record[key].isoformat()
    for key in ("uses", "setup_uses"):
        if key in record:
            record[key] = {group: list(names) for group, names in (record[key] or {}).items()}
    return record
