"""Why there is no schedule, in words."""

import numpy as np

from .. import _core
from .._base.errors import listed, shown
from .._model.columns import CANNOT_RUN, NEVER, NOT_PINNED, Columns

_CHAIN_ENDS = 5  # of a long chain, the jobs that are named at each end
_MISSES_NAMED = 5
_NO_PLACE = -1


def explain(reason: _core.Reason, columns: Columns) -> str:
    if reason.kind != "unplaced" and (outlasting := _outlasting(reason.jobs, columns)):
        return outlasting
    jobs = _named("job", [columns.job_names[job] for job in reason.jobs])
    machines = _named("machine", [columns.machine_names[index] for index in reason.machines])
    at, length = columns.time_text, columns.length_text
    release = columns.releases.item(reason.jobs[0]) if reason.jobs else 0
    released = f" from {at(release)} on, when it may start," if release else ""
    closest = "; no other machine comes closer" if len(columns.machine_names) > 1 else ""
    match reason.kind, reason.times:
        case "no_machine", _:
            return f"{jobs} cannot run on any machine"
        case "too_long", [duration, window]:
            return (
                f"{jobs} fits no window: it takes {length(duration)} on {machines}, whose "
                f"longest window{released} is {length(window)}{closest}"
                "; if it may pause over stops, make it resumable"
            )
        case "no_uptime", [duration, uptime]:
            return (
                f"{jobs} can never finish: it takes {length(duration)} on {machines}, whose "
                f"uptime{released} is {length(uptime)} in all{closest}"
            )
        case "deadline", [end, deadline]:
            return (
                f"{jobs} cannot meet its deadline at {at(deadline)}: "
                f"its earliest end is {at(end)}, on {machines}"
            )
        case "pin_machine", _:
            return f"{jobs} is pinned to {machines}, where it cannot run"
        case "pin_release", [start, earliest]:
            return (
                f"{jobs} is pinned to {machines} at {at(start)}, "
                f"before its release at {at(earliest)}"
            )
        case "pin_downtime", [start]:
            return f"{jobs} is pinned to {machines} at {at(start)}, where it runs into downtime"
        case "pin_clash", [end, start]:
            changeover = ", with no room for the changeover" if end <= start else ""
            return (
                f"the pins of {jobs} clash on {machines}: the first ends at {at(end)} "
                f"and the second starts at {at(start)}{changeover}"
            )
        case "overload", [first, last, work, uptime]:
            period = f"from {at(first)} " + ("on" if last == NEVER else f"to {at(last)}")
            return (
                f"there is more work than uptime {period}: {length(work)} of work for {jobs}, "
                f"and {length(uptime)} of uptime on {machines}"
            )
        case "conflict", _:
            rules = ["deadline", "pin"] + ["link"] * bool(columns.links)
            rules += ["resource count"] * bool(columns.needs or columns.setup_needs)
            rules += ["maintenance rule"] * bool(columns.maintenance)
            return f"no order of {jobs} on {machines} keeps every {', '.join(rules)} and stop"
        case "chain" | "chain_pin" | "chain_window", _:
            return _late_chain(reason, columns)
        case "resource", [moment, need, units]:
            return (
                f"{jobs} must all be running at {at(moment)}, and need {units} of "
                f"{'resource' if need < len(columns.resource_names) else 'group'} "
                f"{shown(columns.need_names[need])}, whose count is {columns.need_counts[need]}"
            )
        case "unplaced", _:
            return _misses(reason, columns)
    raise AssertionError(f"no words for the reason {reason.kind} {reason.times}")


def _misses(reason: _core.Reason, columns: Columns) -> str:
    """The largest first."""
    amounts = reason.times or [_NO_PLACE] * len(reason.jobs)
    misses = sorted(zip(reason.jobs, amounts, strict=True), key=lambda miss: -miss[1])
    late = [(job, amount) for job, amount in misses if amount != _NO_PLACE]
    parts = [
        f"job {shown(columns.job_names[job])} misses {_limit(job, columns)} "
        f"by {columns.length_text(amount)}"
        for job, amount in late[:_MISSES_NAMED]
    ]
    if len(late) > _MISSES_NAMED:
        parts.append(f"{len(late) - _MISSES_NAMED:,} more miss by no more than that")
    if lost := [columns.job_names[job] for job, _ in misses[len(late) :]]:
        parts.append(f"no place was found for {_named('job', lost)}")
    if not parts:
        parts.append("no place was found for " + ("a service" if columns.maintenance else "a job"))
    nearest = "in the nearest plan found, " if late else ""
    return (
        f"{nearest}{', '.join(parts)}; a schedule may still exist, "
        "so allow more time or relax those limits"
    )


def _limit(job: int, columns: Columns) -> str:
    if columns.pinned_machines[job] != NOT_PINNED:
        return "its pin"
    limits = ["its deadline"] * bool(columns.deadlines[job] != NEVER)
    limits += ["a maximum wait"] * ("maximum waits" in columns.special_rules)
    return " or ".join(limits) or "its limit"


def _outlasting(jobs: list[int], columns: Columns) -> str | None:
    """For the first of these jobs that is longer than `after_work` wherever it may run."""
    wearing = [(rule.wear[0], rule) for rule in columns.maintenance if rule.wear]
    wearing.sort(key=lambda pair: -pair[0])
    strictest = {rule.machine: (limit, rule.name) for limit, rule in wearing}
    limits = np.full(len(columns.machine_names), NEVER)
    limits[list(strictest)] = [limit for limit, _ in strictest.values()]
    for job in jobs if strictest else ():
        durations = np.broadcast_to(columns.durations[job], limits.shape)
        able = np.flatnonzero(durations != CANNOT_RUN)
        if (pin := columns.pinned_machines.item(job)) != NOT_PINNED:
            able = able[able == pin]
        if able.size and (excess := (durations - limits)[able]).min() > 0:
            machine = able.item(excess.argmin())
            limit, name = strictest[machine]
            return (
                f"job {shown(columns.job_names[job])} takes "
                f"{columns.length_text(durations.item(machine))} on machine "
                f"{shown(columns.machine_names[machine])}, whose maintenance {shown(name)} is due "
                f"after {columns.length_text(limit)} of work"
                f"{'; no other machine comes closer' * (able.size > 1)}; split the job"
            )
    return None


def _late_chain(reason: _core.Reason, columns: Columns) -> str:
    jobs, times, at = reason.jobs, reason.times, columns.time_text
    ends = jobs if len(jobs) <= 2 * _CHAIN_ENDS + 1 else jobs[:_CHAIN_ENDS] + jobs[-_CHAIN_ENDS:]
    steps = [shown(columns.job_names[job]) for job in ends]
    if len(ends) < len(jobs):
        steps.insert(_CHAIN_ENDS, f"{len(jobs) - len(ends):,} more")
    job, chain = f"job {steps[-1]}", f"the chain {' -> '.join(steps)}"
    if release := columns.releases.item(jobs[0]):
        chain += f", which may start at {at(release)},"
    if reason.kind == "chain":
        return (
            f"{job} cannot meet its deadline at {at(times[1])}: "
            f"{chain} ends at {at(times[0])} at the earliest"
        )
    held_up = f"{chain} holds it up until {at(times[0])}"
    if reason.kind == "chain_pin":
        return f"{job} is pinned to start at {at(times[1])}, but {held_up}"
    return f"{job} can never finish: {held_up}, and from then on it fits no window"


def _named(kind: str, names: list[str]) -> str:
    if not names:
        return f"the {kind}s"
    return f"{kind}{'s' if len(names) > 1 else ''} {listed(names)}"
