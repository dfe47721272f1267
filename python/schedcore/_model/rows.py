"""A schedule as columns of whole numbers, and its rows in users' terms."""

from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base.limits import MAX_LISTED_PAUSES
from .clock import datetime_at
from .columns import Columns
from .downtime import Downtime
from .numbers import Ints, unscaled, unscaled_list

# Polars takes a field that is declared a datetime for one without a zone, and would show UTC.
if TYPE_CHECKING:
    _Moment = datetime | None
else:
    _Moment = Any


@dataclass(frozen=True, slots=True)
class Row:
    """Where and when one job runs.

    The changeover takes `[start - setup, start)`. `pauses` are the stops that a resumable job
    waits through. `start_at` and `end_at` are set when the instance has a clock.
    """

    job: str
    machine: str
    start: float
    end: float
    setup: float = 0
    pauses: tuple[tuple[float, float], ...] = ()
    start_at: _Moment = None
    end_at: _Moment = None


class Placements(NamedTuple):
    """Indices and scaled times, by machine in running order. A job without a row is left out."""

    jobs: Ints
    machines: Ints
    starts: Ints
    ends: Ints
    setups: Ints


class RowMaker:
    def __init__(self, columns: Columns, placements: Placements) -> None:
        self._columns = columns
        self._placements = placements
        self._downtimes: dict[int, Downtime] = {}

    def rows(self, part: slice) -> list[Row]:
        return [Row(**record) for record in self._records(part)]

    def documents(self) -> list[dict[str, Any]]:
        """The JSON form. It has the optional keys only where the instance gives rise to them."""
        records = self._records(slice(None))
        if self._columns.clock or self._columns.resumable.any():
            for record in records:
                if "pauses" in record:
                    record["pauses"] = [list(pause) for pause in record["pauses"]]
                for key in ("start_at", "end_at"):
                    if record.get(key):
                        record[key] = record[key].isoformat()
        return records

    def _records(self, part: slice) -> list[dict[str, Any]]:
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
        for row in np.flatnonzero(columns.resumable[jobs]).tolist():
            records[row]["pauses"] = self._pauses(
                machines.item(row), starts.item(row), ends.item(row)
            )
        if columns.clock:
            for record in records:
                record["start_at"] = datetime_at(columns.clock, record["start"])
                record["end_at"] = datetime_at(columns.clock, record["end"])
        return records

    def _pauses(self, machine: int, start: int, end: int) -> tuple[tuple[float, float], ...]:
        if machine not in self._downtimes:
            self._downtimes[machine] = Downtime(self._columns.calendars[machine])
        stops = islice(self._downtimes[machine].stops(start, end), MAX_LISTED_PAUSES)
        scale = self._columns.time_scale
        return tuple((unscaled(down, scale), unscaled(up, scale)) for down, up in stops)
