"""Instances that take a known amount of work, and ways to watch a batch from outside."""

import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
import schedcore as sc
from support import COMMAND

PATIENCE = 60  # seconds; only a failing test waits this long


def hard(seed=0, jobs=150):
    """No search proves this optimal, so a run lasts until its limit."""
    return sc.generate("shop", jobs=jobs, machines=3, seed=seed, families=4, load=1.4)


def saved(folder, count=1):
    paths = [folder / f"shop{seed}.json" for seed in range(count)]
    for seed, path in enumerate(paths):
        hard(seed).save(path)
    return paths


def stamps(folder):
    """Identifies each finished run's file, so that a run done again shows."""
    records = (path for path in folder.glob("runs/*.json") if b'"figures"' in path.read_bytes())
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in records}


def schedules(batch):
    return {(r.instance, r.method, r.seed): list(batch.result(r).schedule) for r in batch.runs}


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(command, **options):
    """A process that does not outlive the block."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                process.kill()


def batch_command(*arguments):
    return [*COMMAND, "batch", *arguments]
