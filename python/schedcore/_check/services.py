"""The rules of maintenance on one machine. Each fault is a whole sentence."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from .._base.errors import counted, shown
from .._model.columns import Columns, MaintenanceRule
from .._model.downtime import FOREVER
from .._model.numbers import Exact
from .._model.plan import PlanService
from .people import Held, held_units
from .rules import MachineRules, Run


class ServiceRun(NamedTuple):
    rule: MaintenanceRule
    start: Exact
    end: Exact
    held: Held


def subject(columns: Columns, rule: MaintenanceRule) -> str:
    return f"maintenance {shown(rule.name)} on {shown(columns.machine_names[rule.machine])}"


def service_runs(
    columns: Columns, services: Sequence[PlanService], violations: list[str]
) -> dict[int, list[ServiceRun]]:
    """By machine, in order of start. What is wrong with each alone goes to `violations`."""
    by_machine: dict[int, list[ServiceRun]] = defaultdict(list)
    for name, machine, start, end, uses in sorted(services, key=lambda service: service.start):
        if (number := columns.maintenance_index.get((machine, name))) is None:
            violations.append(
                f"maintenance {shown(name)} is not a rule of machine {shown(machine)}"
            )
            continue
        rule = columns.maintenance[number]
        held, faults = held_units(columns, rule.needs, uses, "uses")
        if start < 0:
            faults.append(f"starts at {columns.time_text(start)}, before time 0")
        if end not in (None, start + rule.length):
            faults.append(
                f"starts at {columns.time_text(start)} and ends at {columns.time_text(end or 0)}, "
                f"but its length is {columns.length_text(rule.length)}"
            )
        violations += [f"{subject(columns, rule)} {fault}" for fault in faults]
        by_machine[rule.machine].append(ServiceRun(rule, start, start + rule.length, held))
    return by_machine


def maintenance_faults(
    columns: Columns,
    machine: MachineRules,
    rules: Sequence[MaintenanceRule],
    services: Sequence[ServiceRun],
    runs: Sequence[tuple[Exact, Run]],
) -> Iterator[str]:
    """`runs` are the machine's jobs in running order, each with when its changeover begins."""
    done: dict[str, list[ServiceRun]] = defaultdict(list)
    for before, service in zip([None, *services], services, strict=False):
        done[service.rule.name].append(service)
        if down := machine.stop_within(service.start, service.end, service.held):
            yield f"{subject(columns, service.rule)} is done while {down}"
        if before and service.start < before.end:
            yield (
                f"{subject(columns, service.rule)} starts at {columns.time_text(service.start)} "
                f"and overlaps {shown(before.rule.name)}, which ends at "
                f"{columns.time_text(before.end)}"
            )
    yield from _clashes(columns, services, runs)
    ends = [run.end for _, run in runs if run.end < FOREVER]
    for rule in rules:
        if rule.window:
            yield from _window_faults(columns, rule, done[rule.name], max(ends, default=0))
        else:
            yield from _wear_faults(columns, rule, done[rule.name], [run for _, run in runs])


def _ending_later(one: ServiceRun, other: ServiceRun) -> ServiceRun:
    return one if one.end > other.end else other


def _clashes(
    columns: Columns, services: Sequence[ServiceRun], runs: Sequence[tuple[Exact, Run]]
) -> Iterator[str]:
    starts = [service.start for service in services]
    latest = list(accumulate(services, _ending_later))
    for begin, run in runs:
        if (count := bisect_left(starts, run.end)) and begin < (service := latest[count - 1]).end:
            yield (
                f"{shown(columns.job_names[run.job])} "
                f"{'runs' if run.start < service.end else 'has its changeover'} during "
                f"{subject(columns, service.rule)}, from {columns.time_text(service.start)} "
                f"to {columns.time_text(service.end)}"
            )


def _window_faults(
    columns: Columns, rule: MaintenanceRule, services: Sequence[ServiceRun], last_end: Exact
) -> Iterator[str]:
    earliest, latest, every = rule.window or (0, 0, 0)
    at = columns.time_text
    if len(services) != (due := rule.windows_due(last_end)):
        why = f", as the machine's last job ends at {at(last_end)}" if every else ""
        yield (
            f"{subject(columns, rule)} is done {counted(len(services), 'time')}, "
            f"but is due {counted(due, 'time')}{why}"
        )
        return
    for turn, service in enumerate(services):
        opens, closes = earliest + turn * every, latest + turn * every
        if service.start < opens or service.end > closes:
            yield (
                f"{subject(columns, rule)} is done from {at(service.start)} to {at(service.end)}, "
                f"outside its window from {at(opens)} to {at(closes)}"
            )


def _wear_faults(
    columns: Columns, rule: MaintenanceRule, services: Sequence[ServiceRun], runs: Sequence[Run]
) -> Iterator[str]:
    """The first job to pass the limit between each two services."""
    limit, at_first = rule.wear or (0, 0)
    starts = [service.start for service in services]
    worked, overdue = [at_first] + [0] * len(services), set()
    for run in runs:
        stretch = bisect_left(starts, run.end)
        worked[stretch] += max(columns.duration(run.job, rule.machine), 0)
        if worked[stretch] > limit and stretch not in overdue:
            overdue.add(stretch)
            yield (
                f"{shown(columns.job_names[run.job])} makes "
                f"{columns.length_text(worked[stretch])} of work without {subject(columns, rule)}, "
                f"which is due after {columns.length_text(limit)}"
            )
