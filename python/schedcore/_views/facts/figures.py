"""The figures that a plan is judged by, whatever its objective."""

from typing import NamedTuple

import numpy as np

from .order_times import order_times
from .timeline import MachineUse, Timeline


class LeadTimes(NamedTuple):
    """From an order's first start to its last end."""

    mean: int
    mean_waiting: int  # between its steps
    longest: int


class Figures(NamedTuple):
    noun: str  # what `total` and `late` count: "order" where jobs have steps, or else "job"
    total: int
    late: int  # those that are left out too
    left_out: int
    total_lateness: int  # of the jobs, without weights
    worst_lateness: int
    changeovers: int
    changeover_time: int
    machines: list[MachineUse]
    use: float | None  # of all machines' uptime
    lead_times: LeadTimes | None  # where orders have steps


def figures_of(timeline: Timeline) -> Figures:
    rows, orders, machines = timeline.rows, timeline.orders, timeline.machine_use()
    late = np.ones(len(timeline.columns.job_names), bool)
    late[rows.jobs] = timeline.late
    busy = sum(machine.work + machine.changeovers for machine in machines)
    uptime = busy + sum(machine.idle for machine in machines)
    return Figures(
        noun="job" if orders is None else "order",
        total=len(late if orders is None else orders),
        late=int(np.count_nonzero(late if orders is None else np.bincount(orders.of_job[late]))),
        left_out=len(late) - len(rows.jobs),
        total_lateness=sum(timeline.lateness[timeline.late].tolist()),
        worst_lateness=int(timeline.lateness.max(initial=0)),
        changeovers=int(np.count_nonzero(rows.setups)),
        changeover_time=sum(rows.setups.tolist()),
        machines=machines,
        use=busy / uptime if uptime else None,
        lead_times=_lead_times(timeline) if orders is not None and len(rows.jobs) else None,
    )


def _lead_times(timeline: Timeline) -> LeadTimes:
    times = order_times(timeline)
    spans = times.ends - times.starts
    return LeadTimes(round(spans.mean()), round(times.waiting.mean()), int(spans.max()))
