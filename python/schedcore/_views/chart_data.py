"""What the report's Gantt chart needs, as columns for its script."""

from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from .._model.clock import UNIT_SECONDS, Clock
from .._model.columns import NEVER, NOT_PINNED
from .._model.numbers import Ints, unscaled_list
from .colours import COLOURS, GROUPS, UNGROUPED
from .timeline import Timeline

_MILLISECOND = timedelta(milliseconds=1)


def chart_data(timeline: Timeline) -> dict[str, Any]:
    """Times are in users' units. A column that says nothing is None."""
    columns, rows = timeline.columns, timeline.rows
    jobs = rows.jobs.tolist()

    def times(values: Ints) -> list[float]:
        return unscaled_list(values, columns.time_scale)

    def optional(values: Ints, absent: int) -> list[float | None] | None:
        given = values != absent
        if not given.any():
            return None
        return [time if has else None for time, has in zip(times(values), given, strict=True)]

    names = columns.job_names[:]
    texts = [[title, [cells[job] for job in jobs]] for title, cells in columns.extra.items()]
    if columns.family_names:
        families = [*columns.family_names, ""]  # NO_FAMILY picks the last
        texts.insert(0, ["Family", [families[family] for family in columns.families[rows.jobs]]])
    return {
        "machines": columns.machine_names,
        "laneStarts": timeline.lane_starts,
        "calendarOf": timeline.calendar_of,
        "stops": [[times(side) for side in outages.spans.T] for outages in timeline.outages],
        "horizon": timeline.in_units(timeline.horizon),
        "step": 1 / columns.time_scale,
        "frozenUntil": timeline.result.freeze_until,
        "clock": timeline.clock and _clock_data(timeline.clock),
        "names": [names[job] for job in jobs],
        "starts": times(rows.starts),
        "ends": times(rows.ends),
        "setups": optional(rows.setups, 0),
        "pauses": optional((rows.ends - rows.starts - timeline.work) * timeline.paused, 0),
        "releases": optional(columns.releases[rows.jobs], 0),
        "dues": optional(columns.dues[rows.jobs], NEVER),
        "deadlines": optional(columns.deadlines[rows.jobs], NEVER),
        "weights": unscaled_list(columns.weights[rows.jobs], columns.weight_scale),
        "pinned": np.flatnonzero(columns.pinned_machines[rows.jobs] != NOT_PINNED).tolist(),
        "unscheduled": timeline.result.unscheduled,
        "texts": texts,
        "groupings": [
            {"title": title, "names": groups, "ofRow": of_row.tolist()}
            for title, groups, of_row in timeline.groupings()
        ],
        "grouping": 0 if timeline.family else None,
        "colours": {**COLOURS, "groups": GROUPS, "ungrouped": UNGROUPED},
    }


def _clock_data(clock: Clock) -> dict[str, Any]:
    """In milliseconds. The chart shows the plant's wall clock, wherever it is opened."""
    offset = clock.origin.utcoffset() or timedelta()
    since_1970 = clock.origin.replace(tzinfo=UTC) - datetime(1970, 1, 1, tzinfo=UTC) - offset
    return {
        "origin": since_1970 / _MILLISECOND,
        "offset": offset / _MILLISECOND,
        "unit": UNIT_SECONDS[clock.unit] * 1000,
        "zone": clock.timezone,
    }
