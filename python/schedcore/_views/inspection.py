"""How a file was read, and what the instance holds, as text."""

from collections.abc import Sequence
from functools import partial
from math import ceil

import numpy as np

from .._base.errors import counted
from .._base.text_table import text_table
from .._formats.tables.reading.account import Account
from .._model.clock import UNIT_SECONDS, datetime_at, datetime_text
from .._model.columns import CANNOT_RUN, NEVER, NOT_PINNED, Columns
from .._model.downtime import FOREVER, Downtime
from .._model.instance import Instance
from .._model.numbers import Ints, unscaled
from .._model.routes import NO_MAX_LAG
from .resource_loads import resources_text

_CELLS_AT_ONCE = 2**22  # of durations, to keep memory small


def tables_text(accounts: Sequence[Account], *, is_complete: bool) -> str:
    """Unless the reading `is_complete`, some columns have not had their turn."""
    blocks = []
    for account in sorted(accounts, key=lambda account: (not account.columns, not account.kind)):
        rows = "" if account.rows is None else f", {counted(account.rows, 'row')}"
        lines = [f"{account.name}: {account.kind or 'not read'}{rows}"]
        pending = {} if is_complete else account.offered
        cells = [
            [
                "",
                title.removeprefix("column "),
                f"perhaps {pending[title]}" if title in pending else meaning,
            ]
            for title, meaning in account.columns.items()
        ]
        blocks.append("\n".join([*lines, text_table(cells, "<<<")] if cells else lines))
    return "\n".join(blocks)


def instance_text(instance: Instance) -> str:
    columns = instance._columns
    own, shared = _work(columns)
    calendars = {calendar: Downtime(calendar) for calendar in columns.calendars}
    downtimes = [calendars[calendar] for calendar in columns.calendars]
    until, meaning = _span_end(columns, downtimes, own + shared)
    lines = _counts(columns) | {
        "Time span": f"{_moment(columns, 0)} to {_moment(columns, until)}, {meaning}"
    }
    uptimes = columns.problem.uptimes(min(until, NEVER - 1))
    rows = [["Machine", "Own work", "Shared work", "Uptime", "Load"]]
    for machine, name in enumerate(columns.machine_names):
        uptime, work = uptimes[machine], (own[machine], shared[machine])
        load = f"{sum(work) / uptime:.0%}" if uptime else "-"
        if columns.unlimited[machine]:
            load = "unlimited"
        rows.append([name, *(_length(columns, time) for time in (*work, uptime)), load])
    key = "Own work can run nowhere else. Shared work is split evenly, and changeovers are extra."
    blocks = [text_table(list(lines.items()), "<<"), text_table(rows, "<>>>>") + "\n" + key]
    if columns.resource_names:
        blocks.append(resources_text(columns, until, own + shared, partial(_length, columns)))
    return "\n\n".join(blocks)


def _counts(columns: Columns) -> dict[str, str]:
    features = {
        "with a release": columns.releases > 0,
        "with a due date": columns.dues != NEVER,
        "overdue at the start": columns.dues < 0,
        "with a deadline": columns.deadlines != NEVER,
        "resumable": columns.resumable,
        "with a setup of their own": columns.own_setups > 0,
        "pinned": columns.pinned_machines != NOT_PINNED,
    }
    jobs = [f"{flags.sum():,} {name}" for name, flags in features.items() if flags.any()]
    changeovers = len(columns.setups) + sum(map(len, columns.machine_setups))
    calendars = columns.calendars + columns.resource_calendars
    counts = {
        "Orders": len(set(columns.extra.get("order", ())) - {""}) if columns.links else 0,
        "Links": len(columns.links),
        "Maximum waits": int((columns.link_limits.max_lags != NO_MAX_LAG).sum()),
        "Overlaps": int((columns.link_limits.shares < 1).sum()),
        "Resources": len(columns.resource_names),
        "Groups": len(columns.group_names),
        "Maintenance rules": len(columns.maintenance),
        "Families": len(columns.family_names),
        "Changeovers": changeovers,
        "Listed stops": sum(len(calendar.stops) for calendar in calendars),
        "Repeating stops": sum(len(calendar.rules) for calendar in calendars),
    }
    lines = {
        "Objective": columns.objective,
        "Jobs": f"{len(columns.job_names):,}" + (f" ({', '.join(jobs)})" if jobs else ""),
        "Machines": f"{len(columns.machine_names):,}",
    } | {name: f"{count:,}" for name, count in counts.items() if count}
    if clock := columns.clock:
        lines["Unit"] = clock.unit + (f", in {clock.timezone}" if clock.timezone else "")
    return lines


def _work(columns: Columns) -> tuple[Ints, Ints]:
    """By machine: that of the jobs which can run only there, and its share of the others."""
    width = len(columns.machine_names)
    own, shared = np.zeros(width), np.zeros(width)
    step = max(_CELLS_AT_ONCE // columns.durations.shape[1], 1)
    for first in range(0, len(columns.job_names), step):
        durations = columns.durations[first : first + step]
        pins = columns.pinned_machines[first : first + step]
        pinned = np.flatnonzero(pins != NOT_PINNED)
        times = durations[pinned, pins[pinned] % durations.shape[1]].clip(0)
        own += np.bincount(pins[pinned], times, width)
        free = durations[pins == NOT_PINNED]
        choices = (free != CANNOT_RUN).sum(axis=1) * (width // durations.shape[1])
        own += free[choices == 1].clip(0).sum(axis=0)
        shared += (free[choices > 1].clip(0) / choices[choices > 1, None]).sum(axis=0)
    return own.round().astype(np.int64), shared.round().astype(np.int64)


def _span_end(columns: Columns, downtimes: list[Downtime], work: Ints) -> tuple[int, str]:
    dates = np.concatenate([columns.dues, columns.deadlines])
    if (last := int(dates[dates != NEVER].max(initial=0))) > 0:
        return last, "the last due date or deadline"
    loads = set(zip(downtimes, np.where(columns.unlimited, 0, work).tolist(), strict=True))
    ends = [downtime.finish(downtime.next_up(0), amount) for downtime, amount in loads if amount]
    end = max((end for end in ends if end < FOREVER), default=int(work.max()))
    return ceil(end), "when the busiest machine could be done"


def _moment(columns: Columns, time: int) -> str:
    number = unscaled(time, columns.time_scale)
    moment = datetime_at(columns.clock, number)
    return (
        f"{moment:%a} {datetime_text(moment.replace(microsecond=0))}" if moment else f"{number:,}"
    )


def _length(columns: Columns, time: int) -> str:
    """In hours where the unit is known."""
    number = unscaled(int(time), columns.time_scale)
    if columns.clock:
        return f"{number * UNIT_SECONDS[columns.clock.unit] / 3_600:,.1f} h"
    return f"{number:,}"
