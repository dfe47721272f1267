"""The figures that a plan is judged by, whatever its objective."""

from typing import NamedTuple

import numpy as np

from .timeline import MachineUse, Timeline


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


def figures_of(timeline: Timeline) -> Figures:
    rows, orders, machines = timeline.rows, timeline.orders, timeline.machine_use()
    late = np.ones(len(timeline.columns.job_names), bool)
    late[rows.jobs] = timeline.late
    changeover_time = sum(machine.changeovers for machine in machines)
    busy = changeover_time + sum(machine.work for machine in machines)
    uptime = busy + sum(machine.idle for machine in machines)
    return Figures(
        noun="job" if orders is None else "order",
        total=len(late if orders is None else orders),
        late=int(np.count_nonzero(late if orders is None else np.bincount(orders.of_job[late]))),
        left_out=len(late) - len(rows.jobs),
        total_lateness=sum(timeline.lateness[timeline.late].tolist()),
        worst_lateness=int(timeline.lateness.max(initial=0)),
        changeovers=int(np.count_nonzero(rows.setups)),
        changeover_time=changeover_time,
        machines=machines,
        use=busy / uptime if uptime else None,
    )
