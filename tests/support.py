"""Small instances, and an exhaustive search that knows nothing of the package."""

import itertools
import random
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
PLANT = ROOT / "examples" / "plant.json"
COMMAND = [sys.executable, "-m", "schedcore"]
OBJECTIVES = ["weighted_completion", "makespan", "weighted_late", "weighted_tardiness"]
HORIZON = 400  # no tiny instance needs more
NO_END = float("inf")


def run(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)


def document(*jobs, machines=({},), objective="weighted_completion", **rest):
    """An instance's JSON form. Jobs are named A, B, ... and machines M1, M2, ..."""
    return {
        "objective": objective,
        "machines": [{"name": f"M{i + 1}", **machine} for i, machine in enumerate(machines)],
        "jobs": [
            {"name": chr(ord("A") + i), **(job if isinstance(job, dict) else {"duration": job})}
            for i, job in enumerate(jobs)
        ],
        **rest,
    }


def rows(*places):
    return [dict(zip(("job", "machine", "start", "end"), place, strict=False)) for place in places]


def random_machine(rng):
    starts = [rng.randrange(40) for _ in range(rng.randrange(3))]
    downtime = [[start, start + rng.randrange(7)] for start in starts]
    if rng.random() < 0.2:
        downtime.append([rng.randrange(10, 50), None])
    periodic = [
        {"first": rng.randrange(15), "every": rng.choice([6, 8, 12]), "length": rng.randrange(5)}
        for _ in range(rng.choice([0, 0, 1, 1, 2]))
    ]
    return {"downtime": downtime, "periodic": periodic}


def random_document(seed, most_jobs=4):
    """A tiny instance that may have any mix of features."""
    rng = random.Random(seed)
    machines = [random_machine(rng) for _ in range(rng.randint(1, 2))]
    jobs = []
    for _ in range(rng.randint(1, most_jobs)):
        job = {"duration": rng.randrange(8), "weight": rng.randrange(5)}
        for key, chance, value in (
            ("duration", 0.3, [rng.choice([None, *range(8)]) for _ in machines]),
            ("release", 0.4, rng.randrange(15)),
            ("due", 0.7, rng.randrange(-3, 25)),
            ("deadline", 0.15, rng.randrange(5, 40)),
            ("resumable", 0.3, True),
            ("family", 0.6, rng.choice("xy")),
            ("pinned", 0.1, {"machine": "M1", "start": rng.randrange(25)}),
        ):
            if rng.random() < chance:
                job[key] = value
        jobs.append(job)
    setups = {a: {b: rng.randrange(4) for b in "xy"} for a in "xy"} if rng.random() < 0.5 else {}
    return document(*jobs, machines=machines, objective=rng.choice(OBJECTIVES), setups=setups)


def uptime(machine, horizon=HORIZON):
    """Whether the machine is up, for each unit of time."""
    spans = [(a, horizon if b is None else b) for a, b in machine.get("downtime", [])]
    for rule in machine.get("periodic", []):
        spans += [(t, t + rule["length"]) for t in range(rule["first"], horizon, rule["every"])]
    down = {time for a, b in spans for time in range(a, b)}
    return [time not in down for time in range(horizon)]


def end_if_allowed(data, machine, up, job, start, before):
    """The job's end if it may start there after `before`, a (job, end) pair; otherwise None."""
    work = job["duration"][machine] if isinstance(job["duration"], list) else job["duration"]
    setup = 0
    if before:
        setup = data.get("setups", {}).get(before[0].get("family"), {}).get(job.get("family"), 0)
    place = {"machine": data["machines"][machine]["name"], "start": start}
    if work is None or start < job.get("release", 0) or job.get("pinned", place) != place:
        return None
    if start - setup < (before[1] if before else 0) or not all(up[start - setup : start]):
        return None
    if not (up[start] or (work == 0 and (start == 0 or up[start - 1]))):
        return None
    end = start
    while work:
        if end == len(up) or not (up[end] or job.get("resumable")):
            return None
        work, end = work - up[end], end + 1
    return end if end <= job.get("deadline", NO_END) else None


def cost(data, job, end):
    late = end - job["due"] if "due" in job else 0
    if data["objective"] == "makespan":
        return end
    share = {"weighted_completion": end, "weighted_late": late > 0}
    return job.get("weight", 1) * share.get(data["objective"], max(late, 0))


def brute_force(data):
    """The optimum, or None. Tries every split and order, each job as early as it can start."""
    jobs, ups = data["jobs"], [uptime(machine) for machine in data["machines"]]
    total = (lambda costs: max(costs, default=0)) if data["objective"] == "makespan" else sum

    def sequence_cost(machine, order):
        before, costs = None, []
        for job in order:
            starts = range(before[1] if before else 0, HORIZON)
            ends = (end_if_allowed(data, machine, ups[machine], job, t, before) for t in starts)
            if (end := next((end for end in ends if end is not None), None)) is None:
                return NO_END
            before = job, end
            costs.append(cost(data, job, end))
        return total(costs)

    def places(job):
        droppable = data["objective"] == "weighted_late" and not {"deadline", "pinned"} & set(job)
        return [*range(len(ups)), *[None] * droppable]

    best = NO_END
    for split in itertools.product(*map(places, jobs)):
        groups = {place: [] for place in [None, *range(len(ups))]}
        for job, place in zip(jobs, split, strict=True):
            groups[place].append(job)
        costs = [job.get("weight", 1) for job in groups.pop(None)]
        for machine, group in groups.items():
            costs.append(min(sequence_cost(machine, o) for o in itertools.permutations(group)))
        best = min(best, total(costs))
    return None if best == NO_END else best
