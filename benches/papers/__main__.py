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
    parser.add_argument("--scale", type=float, default=1, help="multiplies every budget")
    parser.add_argument("--workers", type=int, help="local processes; by default one per core")
    parser.add_argument("--resume", action="store_true", help="keep the runs that are there")
    parser.add_argument("--redo", metavar="LABEL", action="append", help="keep all but its runs")
    arguments = parser.parse_args()
    for name in arguments.only or EXPERIMENTS:
        experiment = Experiment(name, arguments.scale, arguments.workers)
        if arguments.redo or not arguments.resume:
            experiment.forget(arguments.redo)
        EXPERIMENTS[name](experiment)
        print(f"{name}: {experiment.report()}", flush=True)


if __name__ == "__main__":
    main()
