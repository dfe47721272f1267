"""Plants and plans for the tests of the planner's week."""

import schedcore as sc
from rule_support import random_plant
from support import random_document

QUICKLY = {"iterations": 2_000, "threads": 1}


def tiny_plant(seed):
    """Half of them have people, maintenance or timed links."""
    return random_plant(seed // 2) if seed % 2 else random_document(seed, most_jobs=5)


def solved(data, **options):
    return sc.solve(sc.Instance.from_dict(data), **QUICKLY | options)


def routed_plant(seed=0, jobs=60):
    options = {"operators": 2, "families": 3, "resumable": 0.3, "load": 1, "allowance": 2}
    return sc.generate("routings", jobs=jobs, machines=4, seed=seed, **options).to_dict()


def places(result):
    return {row.job: (row.machine, row.start) for row in result.schedule}


def sequences(result, without=()):
    lines = {}
    for row in result.schedule:
        if row.job not in without:
            lines.setdefault(row.machine, []).append(row.job)
    return lines


def changed_jobs(before, after):
    def neighbours(result):
        lines = sequences(result).items()
        return {
            (on, *pair) for on, jobs in lines for pair in zip(jobs, [None, *jobs], strict=False)
        }

    return len(neighbours(after) - neighbours(before))
