"""Batches on a real Dask scheduler and worker processes, all on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack
from itertools import count

import pytest
import schedcore as sc
from batch_support import (
    PATIENCE,
    batch_command,
    hard,
    saved,
    schedules,
    stamps,
    started,
    wait_for,
)
from distributed import Client
from schedcore._solving.options import usable_cores
from solving.test_own_method import INSTANCE, SOURCE, descend
from support import run

# Dask serves HTTP even without a dashboard, by default on every interface.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, home, stack):
        self.home, self.stack, self.numbers, self.workers = home, stack, count(), {}
        note = home / "scheduler.json"
        self.scheduler = self.start("scheduler", home, "--port", 0, "--scheduler-file", note)
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        self.address = json.loads(note.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def start(self, role, folder, *arguments):
        command = [sys.executable, "-m", "dask", role, *arguments, *LOOPBACK]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return self.stack.enter_context(started(command, cwd=folder, **quiet))

    def resize(self, size, threads=1):
        """Each worker has a folder of its own, where no relative path of the batch leads."""
        while len(self.workers) > size:
            self.kill(next(iter(self.workers)))
        while len(self.workers) < size:
            name = f"worker{next(self.numbers)}"
            (folder := self.home / name).mkdir()
            options = ["--no-nanny", "--nthreads", threads, "--local-directory", folder]
            self.workers[name] = self.start(
                "worker", folder, self.address, "--name", name, *options
            )
        wait_for(lambda: set(self.names().values()) == set(self.workers))

    def names(self):
        workers = self.client.scheduler_info(n_workers=-1)["workers"]
        return {address: about["name"] for address, about in workers.items()}

    def busy(self):
        counts = self.client.run(lambda dask_worker: dask_worker.state.executing_count)
        return [name for address, name in self.names().items() if counts.get(address)]

    def kill(self, name):
        self.workers.pop(name).kill()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


def test_a_cluster_gives_the_same_schedules_as_local_processes(cluster, tmp_path):
    cluster.resize(2)
    files = [path.name for path in saved(tmp_path, 3)]
    common = ["batch", *files, "--seeds", 3, "--iterations", 2000]
    remote = run(*common, "--scheduler", cluster.address, "-o", "remote", cwd=tmp_path)
    assert (remote.returncode, remote.stderr) == (0, "")
    assert run(*common, "-o", "local", cwd=tmp_path).returncode == 0
    there, here = (schedules(sc.Batch.read(tmp_path / name)) for name in ("remote", "local"))
    assert there == here
    assert len({str(rows) for rows in here.values()}) == 9
    executed = cluster.client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) == 9
    assert min(executed.values()) > 0


def test_an_own_method_reaches_workers_that_lack_its_file(cluster, tmp_path, write):
    cluster.resize(2)
    write(SOURCE, "mine.py")
    INSTANCE.save(tmp_path / "jobs.json")
    methods = ["--method", "mine:descend:sample=9", "--method", "mine:broken"]
    options = ["--iterations", 5, "--scheduler", cluster.address, "-o", "runs"]
    assert run("batch", "jobs.json", *methods, *options, cwd=tmp_path).returncode == 1
    batch = sc.Batch.read(tmp_path / "runs")
    here = sc.solve(INSTANCE, method=descend, parameters={"sample": 9}, iterations=5)
    assert [batch.result(run).schedule for run in batch.runs] == [here.schedule]
    assert "ZeroDivisionError" in batch.failures[0]


def test_workers_that_are_too_small_for_a_run_are_refused(cluster, tmp_path):
    cluster.resize(2)
    with pytest.raises(sc.InputError, match="--nthreads 2 or more"):
        sc.batch(hard(), tmp_path, threads=2, scheduler=cluster.address)


def test_killing_the_batch_frees_the_workers_and_loses_no_finished_run(cluster, tmp_path, write):
    cluster.resize(2)
    folder, quick = tmp_path / "batch", write("iterations = 100", "quick.toml")
    arguments = [*saved(tmp_path), "--seeds", 4, "--scheduler", cluster.address, "-o", folder]
    endless = write("time_limit = 1000", "endless.toml")
    with started(batch_command(*arguments, "--method", quick, "--method", endless)):
        wait_for(lambda: len(stamps(folder)) == 2 and len(cluster.busy()) == 2)
    wait_for(lambda: not cluster.busy())
    before = stamps(folder)
    again = run("batch", *arguments, "--method", quick)
    assert "2 runs done, 2 already there, 0 failed" in again.stdout
    assert before.items() < stamps(folder).items()


def test_killing_a_worker_loses_and_repeats_no_finished_run(cluster, tmp_path):
    cluster.resize(2)
    folder = tmp_path / "batch"
    arguments = [*saved(tmp_path), "--seeds", 8, "--time-limit", 0.4, "-o", folder]
    with started(batch_command(*arguments, "--scheduler", cluster.address)) as process:
        before = wait_for(lambda: stamps(folder))
        cluster.kill(wait_for(cluster.busy)[0])
        output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert "is gone" in errors
    assert "8 runs done, 0 already there, 0 failed" in output
    assert before.items() < stamps(folder).items()
    batch = sc.Batch.read(folder)
    assert [done.seed for done in batch.runs] == list(range(8))
    assert all(sc.check(hard(), batch.result(done)) for done in batch.runs)


def test_a_run_that_dask_gives_up_on_fails_alone(cluster, tmp_path, write):
    cluster.resize(2)
    cluster.client.run_on_scheduler(
        lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0)
    )
    folder = tmp_path / "batch"
    methods = [write("time_limit = 1000", "endless.toml"), write("iterations = 100", "quick.toml")]
    arguments = [*saved(tmp_path), *(f"--method={path}" for path in methods), "-o", folder]
    with started(batch_command(*arguments, "--scheduler", cluster.address)) as process:
        wait_for(lambda: stamps(folder))
        cluster.kill(wait_for(cluster.busy)[0])
        output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1
    assert "'endless', seed 0: every worker that took it died" in errors
    assert "1 run done, 0 already there, 1 failed" in output


@pytest.mark.skipif(usable_cores() < 2, reason="needs two cores")
def test_two_runs_of_two_threads_never_share_a_worker_of_two(cluster, tmp_path):
    cluster.resize(0)
    cluster.resize(1, threads=2)
    [path], folder = saved(tmp_path), tmp_path / "batch"

    def threads_in_use():
        from schedcore._batch.cluster import _CORES

        return _CORES._taken

    options = ["--threads", 2, "--time-limit", 1000, "--scheduler", cluster.address]
    with ExitStack() as stack:
        for name in "ab":
            stack.enter_context(started(batch_command(path, *options, "-o", folder / name)))
        executing = lambda dask_worker: dask_worker.state.executing_count  # noqa: E731
        wait_for(lambda: list(cluster.client.run(executing).values()) == [2])
        wait_for(lambda: any(cluster.client.run(threads_in_use).values()))
        assert list(cluster.client.run(threads_in_use).values()) == [2]
    wait_for(lambda: not cluster.busy())


def test_losing_the_scheduler_is_one_clear_message(cluster, tmp_path):
    """It ends the cluster, so it comes last."""
    cluster.resize(1)
    arguments = [*saved(tmp_path), "--time-limit", 1000, "-o", tmp_path / "batch"]
    with started(batch_command(*arguments, "--scheduler", cluster.address)) as process:
        wait_for(cluster.busy)
        cluster.client.close()
        cluster.scheduler.kill()
        _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 2
    assert errors.startswith("error: lost the scheduler")
    assert errors.count("\n") == 1
