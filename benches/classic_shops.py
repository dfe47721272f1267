"""Random instances of the textbook problems with routings and resources, all for makespan."""

from typing import Any

import numpy as np
import schedcore as sc

_RESOURCES, _CAPACITY = 4, 20
_LINK_REACH = 20  # an activity waits only for those so few places before it


def job_shop(orders: int, machines: int, seed: int) -> sc.Instance:
    """Each order visits every machine once, in a random order, for 1 to 99."""
    random, jobs = np.random.RandomState(seed), []
    for order in range(orders):
        jobs += _chain(random, order, random.permutation(machines).tolist())
    return _instance(machines, jobs)


def flow_shop(orders: int, machines: int, seed: int) -> sc.Instance:
    """All visit the machines in the same order, and may overtake each other."""
    random, jobs = np.random.RandomState(seed), []
    for order in range(orders):
        jobs += _chain(random, order, list(range(machines)))
    return _instance(machines, jobs)


def open_shop(orders: int, machines: int, seed: int) -> sc.Instance:
    """The steps run in any order, one at a time. All machines and orders have equal work."""
    random = np.random.RandomState(seed)
    times = random.uniform(1, 99, (orders, machines))
    for axis in [0, 1] * 10:
        times *= 50 / times.mean(axis, keepdims=True)
    jobs = [
        {
            "name": f"{order}.{on}",
            "duration": {f"M{on}": max(round(float(time)), 1)},
            "needs": {f"Order {order}": 1},
        }
        for (order, on), time in np.ndenumerate(times)
    ]
    return _instance(machines, jobs, {f"Order {order}": 1 for order in range(orders)})


def project(activities: int, seed: int) -> sc.Instance:
    """Each has a machine of its own, takes 1 to 10, and needs up to half of three resources."""
    random, jobs = np.random.RandomState(seed), []
    for job in range(activities):
        earlier = {job - int(back) for back in random.randint(1, _LINK_REACH + 1, 2)}
        needed = sorted(random.permutation(_RESOURCES)[:3].tolist())
        jobs.append(
            {
                "name": str(job),
                "duration": {f"M{job}": int(random.randint(1, 11))},
                "after": [str(other) for other in sorted(earlier) if other >= 0],
                "needs": {f"R{own}": int(random.randint(1, _CAPACITY // 2 + 1)) for own in needed},
            }
        )
    return _instance(activities, jobs, {f"R{own}": _CAPACITY for own in range(_RESOURCES)})


def _chain(random: np.random.RandomState, order: int, machines: list[int]) -> list[dict[str, Any]]:
    return [
        {
            "name": f"{order}.{step}",
            "duration": {f"M{machine}": int(random.randint(1, 100))},
            "after": [f"{order}.{step - 1}"] if step else [],
        }
        for step, machine in enumerate(machines)
    ]


def _instance(
    machines: int, jobs: list[dict[str, Any]], counts: dict[str, int] | None = None
) -> sc.Instance:
    return sc.Instance.from_dict(
        {
            "format": "schedcore/1",
            "objective": "makespan",
            "machines": [{"name": f"M{machine}"} for machine in range(machines)],
            "resources": [{"name": name, "count": count} for name, count in (counts or {}).items()],
            "jobs": jobs,
        }
    )
