"""Runs one peer on one instance, in the peers' environment: `python -m peers.worker ORDER LOG`.

It prints its library's version once that is loaded, which starts the clock. Each schedule goes to
the log at once, as a line of JSON, so that being stopped at the limit loses none.
"""

import json
import sys
import time
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from .problem import Budget, Problem, Schedule


def main(order_path: str, log_path: str) -> None:
    order = json.loads(Path(order_path).read_text())
    peer = import_module(f"{__package__}.{order['module']}")
    with open(log_path, "w") as log:
        print(version(order["package"]), flush=True)
        began = time.perf_counter()

        def record(**event: object) -> None:
            print(
                json.dumps({"seconds": time.perf_counter() - began, **event}), file=log, flush=True
            )

        def report(schedule: Schedule) -> None:
            record(rows=[[job, *place] for job, place in schedule.items()])

        def seconds_left() -> float:
            return max(float(order["seconds"]) - (time.perf_counter() - began), 0.001)

        problem = Problem(order["instance"], order["greedy"])
        budget = Budget(order["threads"], order["seed"], seconds_left, report)
        record(proven=peer.solve(problem, budget))


if __name__ == "__main__":
    main(*sys.argv[1:])
