"""Before any plan: the work that each resource and group is needed for, against its uptime."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._base.text_table import text_table
from .._model.columns import CANNOT_RUN, NEVER, Columns
from .._model.numbers import Ints

_KEY = (
    "Own work names the resource. Shared work is for a group, split among its members by uptime.\n"
    "Both count own setups and maintenance, and each job on its fastest machine."
)


def resources_text(
    columns: Columns, until: int, machine_work: Ints, length: Callable[[int], str]
) -> str:
    """From time 0 to `until`, in units times time."""
    count, work = len(columns.resource_names), _work(columns, until, machine_work)
    each = [columns.problem.resource_uptime(one, min(until, NEVER - 1)) for one in range(count)]
    uptimes = np.array(each, np.float64) * columns.resource_counts
    shared, pools = np.zeros(count), []
    for group, members in enumerate(map(list, columns.group_members)):
        pooled = uptimes[members].sum()
        shared[members] += work[count + group] * uptimes[members] / max(pooled, 1)
        pools.append((f"{columns.group_names[group]} (group)", 0, work[count + group], pooled))
    rows = [["Resource", "Own work", "Shared work", "Uptime", "Load"]]
    for name, *times in [*zip(columns.resource_names, work, shared, uptimes, strict=False), *pools]:
        load = f"{(times[0] + times[1]) / times[2]:.0%}" if times[2] else "-"
        rows.append([str(name), *(length(round(time)) for time in times), load])
    return f"{text_table(rows, '<>>>>')}\n{_KEY}"


def _work(columns: Columns, until: int, machine_work: Ints) -> NDArray[np.float64]:
    """Beside `Columns.need_names`."""
    can_run = columns.durations != CANNOT_RUN
    shortest = columns.durations.min(axis=1, where=can_run, initial=NEVER) % NEVER
    work = np.zeros(len(columns.need_names))
    for needs, times in ((columns.needs, shortest), (columns.setup_needs, columns.own_setups)):
        work += np.bincount(needs.resources, times[needs.jobs] * 1.0 * needs.units, len(work))
    for rule in columns.maintenance:
        services = rule.windows_due(until)
        if rule.wear:
            services = max(machine_work.item(rule.machine) + rule.wear[1] - 1, 0) // rule.wear[0]
        for need, units in rule.needs:
            work[need] += services * rule.length * units
    return work
