"""What the report's Gantt chart needs, as columns for its script."""

from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ..._model.clock import UNIT_SECONDS, Clock
from ..._model.columns import NEVER, NOT_PINNED
from ..._model.numbers import Ints, unscaled_list
from ..colours import COLOURS, GROUPS, UNGROUPED
from ..facts.changes import KINDS, SAME, Changes
from ..facts.loads import Load, resource_loads
from ..facts.order_times import order_times
from ..facts.prospects import Prospect, prospects
from ..facts.timeline import NO_GROUP, Grouping, Timeline
from ..facts.waits import ORIGINS, Waits, waits_of

_MILLISECOND = timedelta(milliseconds=1)


class Analysis(NamedTuple):
    """What both the chart and the tables show."""

    loads: list[Load]
    waits: Waits | None  # if a job is late
    prospects: dict[int, Prospect]


def analysis_of(timeline: Timeline) -> Analysis:
    loads = resource_loads(timeline)
    waits = waits_of(timeline, loads) if timeline.late.any() else None
    return Analysis(loads, waits, prospects(timeline))


def chart_data(timeline: Timeline, analysis: Analysis) -> dict[str, Any]:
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
    groupings = timeline.groupings()
    if timeline.result._initial is not None:
        groupings.append(_by_change(timeline))
    return {
        "machines": columns.machine_names,
        # In a frozen plan, a finished job that is no longer listed may have changed that.
        "startsAs": columns.starts_as if timeline.frozen_until is None else [],
        "use": [use.share or 0 for use in timeline.machine_use()],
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
        "setupPauses": optional(rows.starts - rows.setups - timeline.begins, 0),
        "pauses": optional((rows.ends - rows.starts - timeline.work) * timeline.paused, 0),
        "releases": optional(columns.releases[rows.jobs], 0),
        "dues": optional(columns.dues[rows.jobs], NEVER),
        "deadlines": optional(columns.deadlines[rows.jobs], NEVER),
        "weights": unscaled_list(columns.weights[rows.jobs], columns.weight_scale),
        "pinned": np.flatnonzero(columns.pinned_machines[rows.jobs] != NOT_PINNED).tolist(),
        "held": np.flatnonzero(timeline.held).tolist(),
        "faults": timeline.faults,
        "services": _services(timeline),
        "unscheduled": timeline.result.unscheduled,
        "texts": texts,
        "groupings": [
            {"title": title, "names": groups, "ofRow": of_row.tolist(), "rest": rest}
            for title, groups, of_row, rest in groupings
        ],
        "grouping": 0 if timeline.family else None,
        "orders": _orders(timeline),
        "resources": [_resource(timeline, *pair) for pair in enumerate(analysis.loads)],
        "waits": analysis.waits and _waits(timeline, analysis.waits),
        "prospects": {
            row: {"end": timeline.in_units(end), "outlook": outlook}
            for row, (end, outlook) in analysis.prospects.items()
        },
        "colours": {**COLOURS, "groups": GROUPS, "ungrouped": UNGROUPED},
    }


def _by_change(timeline: Timeline) -> Grouping:
    kinds = Changes(timeline).kinds[timeline.rows.jobs]
    present = np.unique(kinds[kinds != SAME])
    groups = np.where(kinds == SAME, NO_GROUP, np.searchsorted(present, kinds))
    return Grouping("Change", [KINDS[kind] for kind in present], groups, KINDS[SAME])


def _orders(timeline: Timeline) -> dict[str, Any] | None:
    if timeline.orders is None:
        return None
    times, names = order_times(timeline), timeline.orders.names
    before, after, lags = timeline.links
    return {
        "names": [names[order] for order in times.orders.tolist()],
        "deciding": times.rows.tolist(),
        "ofRow": np.searchsorted(times.orders, timeline.orders.of_job[timeline.rows.jobs]).tolist(),
        "before": before.tolist(),
        "after": after.tolist(),
        "lags": unscaled_list(lags, timeline.columns.time_scale),
    }


def _services(timeline: Timeline) -> list[dict[str, Any]]:
    rules, time = timeline.columns.maintenance, timeline.in_units
    return [
        {
            "name": rules[at].name,
            "machine": rules[at].machine,
            "start": time(start),
            "end": time(end),
        }
        for at, start, end in np.transpose(timeline.services).tolist()
    ]


def _resource(timeline: Timeline, resource: int, load: Load) -> dict[str, Any]:
    return {
        "name": load.name,
        "count": load.capacity,
        "calendar": timeline.resource_calendar_of[resource],
        "use": load.share(timeline.end),
        "kinds": load.held.kinds.tolist(),
        "owners": load.held.owners.tolist(),
        "units": load.held.units.tolist(),
        "times": unscaled_list(load.steps.times, timeline.columns.time_scale),
        "levels": load.steps.levels.tolist(),
    }


def _waits(timeline: Timeline, waits: Waits) -> dict[str, Any]:
    columns, indices = timeline.columns, ("rows", "origins", "before", "needs", "for_setup")
    return {
        "originNames": ORIGINS,
        "needNames": columns.need_names,
        "columns": {
            name: column.tolist() if name in indices else unscaled_list(column, columns.time_scale)
            for name, column in waits._asdict().items()
        },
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
