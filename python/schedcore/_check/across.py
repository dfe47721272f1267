"""The rules that reach across machines. A fault is a job, and words that read on from its name."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from .._base.errors import listed, shown
from .._model.columns import Columns
from .._model.downtime import FOREVER
from .._model.numbers import Exact
from .rules import Run

_HOLDERS_NAMED = 4


def link_faults(columns: Columns, runs: Sequence[Run | None]) -> Iterator[tuple[int, str]]:
    """`runs` has each job's. A job without one is reported elsewhere."""
    for before, job, lag in columns.links.rows():
        earlier, run = runs[before], runs[job]
        if earlier and run and run.start < earlier.end + lag:
            yield (
                job,
                f"starts at {columns.time_text(run.start)}, but {too_soon(columns, earlier, lag)}",
            )


def too_soon(columns: Columns, earlier: Run, lag: int) -> str:
    ends = "never ends" if earlier.end == FOREVER else f"ends at {columns.time_text(earlier.end)}"
    wait = f"{columns.length_text(lag)} " if lag else ""
    return f"must come {wait}after {shown(columns.job_names[earlier.job])}, which {ends}"


def resource_faults(columns: Columns, runs: Sequence[Run | None]) -> Iterator[tuple[int, str]]:
    for resource, users in resource_users(columns, runs).items():
        count, in_use = columns.resource_counts.item(resource), 0
        holders: list[tuple[Exact, int, int]] = []  # a heap of (end, job, units)
        for run, units in users:
            while holders and holders[0][0] <= run.start:
                in_use -= heappop(holders)[2]
            if in_use + units > count:
                names = [columns.job_names[job] for _, job, _ in holders[:_HOLDERS_NAMED]]
                more = " and others" if len(holders) > _HOLDERS_NAMED else ""
                yield (
                    run.job,
                    f"needs {units} of {shown(columns.resource_names[resource])} at "
                    f"{columns.time_text(run.start)}, with {in_use} of {count} in use by "
                    f"{listed(names)}{more}",
                )
            in_use += units
            heappush(holders, (run.end, run.job, units))


def resource_users(
    columns: Columns, runs: Sequence[Run | None]
) -> dict[int, list[tuple[Run, int]]]:
    """For each resource, (run, units) in order of start. A job of no length holds nothing."""
    users: dict[int, list[tuple[Run, int]]] = defaultdict(list)
    for job, resource, units in columns.needs.rows():
        if (run := runs[job]) and run.start < run.end:
            users[resource].append((run, units))
    return {key: sorted(users[key], key=lambda user: user[0].start) for key in sorted(users)}
