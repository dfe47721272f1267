"""The rules that reach across machines. Each fault is a whole sentence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from heapq import heappop, heappush
from math import ceil
from typing import NamedTuple

from .._base.errors import listed, shown
from .._model.columns import Columns, MaintenanceRule
from .._model.downtime import FOREVER, JointDowntimes
from .._model.numbers import Exact
from .._model.routes import NO_MAX_LAG
from .rules import Run
from .scores import Timeline
from .services import ServiceRun, subject

_HOLDERS_NAMED = 4


class _Claim(NamedTuple):
    start: Exact
    end: Exact
    units: int
    owner: int | MaintenanceRule
    is_changeover: bool = False


def link_faults(columns: Columns, timeline: Timeline, downtimes: JointDowntimes) -> Iterator[str]:
    """A job without a row is reported elsewhere."""
    at, limits = columns.time_text, columns.link_limits
    machine_of = dict(zip(timeline.jobs, timeline.machines, strict=True)) if limits else {}
    for link, (before, job, lag) in enumerate(columns.links.rows()):
        earlier, run = timeline.runs[before], timeline.runs[job]
        if not earlier or not run:
            continue
        most, share = NO_MAX_LAG, 1.0
        if limits:
            most, share = limits.max_lags.item(link), limits.shares.item(link)
        faults = []
        if share < 1:
            machine = machine_of[before]
            work = ceil(Fraction(repr(share)) * max(columns.duration(before, machine), 0))
            done = earlier.start + work
            if columns.resumable.item(before):
                downtime = downtimes.of(machine, (resource for resource, _ in earlier.held))
                done = downtime.finish(earlier.start, work)
            if run.start < done + lag and done < FOREVER:
                faults.append(
                    f"starts at {at(run.start)}, but must come {_wait(columns, lag)}after "
                    f"{share} of {shown(columns.job_names[before])} is done, at {at(done)}"
                )
            elif run.end < earlier.end + lag:
                faults.append(
                    f"ends at {at(run.end)}, but must end {_after(columns, earlier, lag)}"
                )
        elif run.start < earlier.end + lag:
            faults.append(
                f"starts at {at(run.start)}, but must come {_after(columns, earlier, lag)}"
            )
        if most != NO_MAX_LAG and run.start > earlier.end + most:
            faults.append(
                f"starts at {at(run.start)}, but may wait at most {columns.length_text(most)} "
                f"{_after(columns, earlier, 0)}"
            )
        for fault in faults:
            yield f"{shown(columns.job_names[job])} {fault}"


def _after(columns: Columns, earlier: Run, lag: int) -> str:
    ends = "never ends" if earlier.end == FOREVER else f"ends at {columns.time_text(earlier.end)}"
    return f"{_wait(columns, lag)}after {shown(columns.job_names[earlier.job])}, which {ends}"


def _wait(columns: Columns, lag: int) -> str:
    return f"{columns.length_text(lag)} " if lag else ""


def resource_faults(
    columns: Columns, timeline: Timeline, services: Iterable[ServiceRun]
) -> Iterator[str]:
    for resource, claims in sorted(_claims(timeline, services).items()):
        count, in_use = columns.resource_counts.item(resource), 0
        claims.sort(key=lambda claim: claim.start)
        holders: list[tuple[Exact, int]] = []  # a heap of (end, index into claims)
        for index, (start, end, units, owner, is_changeover) in enumerate(claims):
            while holders and holders[0][0] <= start:
                in_use -= claims[heappop(holders)[1]].units
            if in_use + units > count:
                owners = [claims[other].owner for _, other in holders[:_HOLDERS_NAMED]]
                names = [columns.job_names[o] if isinstance(o, int) else o.name for o in owners]
                more = " and others" if len(holders) > _HOLDERS_NAMED else ""
                users = f" by {listed(names)}{more}" if names else ""
                yield (
                    f"{_subject(columns, owner)} needs {units} of "
                    f"{shown(columns.resource_names[resource])} "
                    f"{'for its changeover ' * is_changeover}at {columns.time_text(start)}, "
                    f"with {in_use} of {count} in use{users}"
                )
            in_use += units
            heappush(holders, (end, index))


def _subject(columns: Columns, owner: int | MaintenanceRule) -> str:
    return shown(columns.job_names[owner]) if isinstance(owner, int) else subject(columns, owner)


def _claims(timeline: Timeline, services: Iterable[ServiceRun]) -> dict[int, list[_Claim]]:
    """By resource. What has no length holds nothing."""
    claims: dict[int, list[_Claim]] = defaultdict(list)
    for job, begin in sorted(zip(timeline.jobs, timeline.begins, strict=True)):
        if (run := timeline.runs[job]) and (run.held or run.setup_held):
            for resource, units in run.setup_held if begin < run.start else ():
                claims[resource].append(_Claim(begin, run.start, units, job, True))
            for resource, units in run.held if run.start < run.end else ():
                claims[resource].append(_Claim(run.start, run.end, units, job))
    for rule, start, end, held in services:
        for resource, units in held:
            claims[resource].append(_Claim(start, end, units, rule))
    return claims
