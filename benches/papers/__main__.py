"""Reruns the papers' experiments and rewrites their tables in docs/methods-*.md."""

import argparse

from . import completion, late_jobs, makespan
from .experiment import Experiment

EXPERIMENTS = {
    "single-machine": completion.single_machine,
    "parallel-completion": completion.parallel,
    "unrelated-makespan": makespan.run,
    "late-jobs": late_jobs.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m papers", description=__doc__)
    parser.add_argument("--only", choices=EXPERIMENTS, action="append", help="repeatable")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every time limit")
    parser.add_argument("--workers", type=int, help="local processes; by default one per core")
    arguments = parser.parse_args()
    for name in arguments.only or EXPERIMENTS:
        experiment = Experiment(name, arguments.scale, arguments.workers)
        EXPERIMENTS[name](experiment)
        print(f"{name}: {experiment.report()}", flush=True)


if __name__ == "__main__":
    main()
