"""`promise` and `repair` as whole commands, with their default limits."""

import json
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import schedcore as sc

from .common import Table, checked

MOST_SECONDS = {"promise": 5.0, "repair": 1.0}
SIZES = [(200, 8), (2_000, 24)]  # steps and machines
_DAY = 1440


def _seconds(command: str, *documents: Any, initial: Any) -> tuple[float, Any]:
    """With what it prints."""
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.json") for number in range(len(documents) + 1)]
        for path, document in zip(paths, [*documents, initial], strict=True):
            path.write_text(json.dumps(document))
        words = [command, *paths[:-1], "--initial", paths[-1], "--json"]
        began = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "schedcore", *map(str, words)], capture_output=True, check=True
        )
        return time.perf_counter() - began, json.loads(done.stdout)


def _times(steps: int, machines: int) -> dict[str, float]:
    options = {"families": 6, "resumable": 0.3, "load": 0.7, "operators": machines // 3}
    plant = sc.generate("routings", jobs=steps, machines=machines, **options)
    without_one = plant.replace(jobs=[job for job in plant.jobs if not job.name.startswith("O1.")])
    plan = checked(without_one, time_limit=2).to_dict()
    promising, answers = _seconds("promise", plant.to_dict(), initial=plan)
    assert all(sc.check(plant, answer["result"]) for answer in answers.values())

    row = next(row for row in plan["schedule"] if row["job"].endswith(".1"))
    edited = [one | {"start": one["start"] + _DAY * (one is row)} for one in plan["schedule"]]
    repairing, result = _seconds("repair", without_one.to_dict(), edited, initial=plan)
    assert sc.check(without_one, result)
    return {"promise": promising, "repair": repairing}


def measure(missed: list[str]) -> Table:
    rows = []
    for steps, machines in SIZES:
        times = _times(steps, machines)
        rows.append([f"{steps:,}", str(machines), *(f"{time:.2f} s" for time in times.values())])
        missed += [f"{name}, {steps:,} steps" for name in times if times[name] > MOST_SECONDS[name]]
    return ["Steps", "Machines", "`promise`", "`repair`"], rows
