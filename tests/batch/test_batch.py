import gzip
import hashlib
import json
import os
import signal
import subprocess
import sys

import psutil
import pytest
import schedcore as sc
from batch_support import (
    PATIENCE,
    batch_command,
    hard,
    is_gone,
    saved,
    stamps,
    started,
    wait_for,
)
from schedcore._batch import runner
from schedcore._batch.request import labelled_methods, named_instances
from support import document, run

QUICK = {"iterations": 200, "workers": 1}
posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "batch"


def test_each_run_is_the_solve_with_its_options_and_seed(folder):
    instances = {"a": hard(0), "b/../ü $": hard(1)}
    methods = {"short": {"iterations": 50}, "long": "auto"}
    batch = sc.batch(instances, folder, methods=methods, seeds=[7, 2**64 - 1], iterations=400)
    assert (len(batch.runs), batch.failures, batch.missing) == (8, [], 0)
    for done in batch.runs:
        instance, iterations = instances[done.instance], {"short": 50, "long": 400}[done.method]
        direct = sc.solve(instance, iterations=iterations, seed=done.seed, threads=1)
        assert batch.result(done).schedule == direct.schedule
        assert (done.objective, done.gap) == (direct.objective, direct.gap)
        assert (done.options["iterations"], done.version) == (iterations, sc.__version__)
        stored = folder / "instances" / f"{done.instance_hash[:32]}.json.gz"
        assert (
            hashlib.sha256(gzip.decompress(stored.read_bytes())).hexdigest() == done.instance_hash
        )
    assert sc.Batch.read(folder).runs == batch.runs
    assert len(list(folder.glob("best/*.json"))) == 2


def test_running_again_does_only_what_is_missing(tmp_path, folder):
    [path] = saved(tmp_path)
    sc.batch(path, folder, seeds=3, **QUICK)
    first, second, third = sorted(stamps(folder))
    (folder / "runs" / first).write_text("{")
    (folder / "results" / f"{second}.gz").unlink()
    before = stamps(folder)
    assert sc.Batch.read(folder).missing == 2
    path.write_text(json.dumps(json.loads(path.read_text())))  # another layout is no change
    assert len(sc.batch(path, folder, seeds=4, **QUICK).runs) == 4
    after = stamps(folder)
    assert after[third] == before[third]
    assert after[second] != before[second]
    assert len(sc.batch(path, folder, seeds=2, **QUICK).runs) == 4
    assert stamps(folder) == after


def test_a_change_is_noticed_and_the_old_runs_are_not_lost(folder):
    [old] = sc.batch({"a": hard(0)}, folder, **QUICK).runs
    with pytest.warns(UserWarning, match="the options of 'auto' changed"):
        [longer] = sc.batch({"a": hard(0)}, folder, iterations=300).runs
    assert longer.options["iterations"] == 300
    assert len(sc.batch({"a": hard(0)}, folder, methods={"other": "auto"}, **QUICK).runs) == 2
    with pytest.warns(UserWarning, match="the contents of 'a' changed"):
        [changed] = sc.batch({"a": hard(1)}, folder, iterations=300).runs
    assert changed.instance_hash != old.instance_hash
    assert sc.check(hard(1), folder / "best" / "a.json")
    before = stamps(folder)
    with pytest.warns(UserWarning, match="the contents of 'a' changed"):
        assert sc.batch({"a": hard(0)}, folder, **QUICK).runs == [old]
    assert stamps(folder) == before


def test_the_best_schedule_and_the_best_bound_may_come_from_different_runs(folder):
    instance = sc.Instance.from_dict(document(1.5, 2))
    sc.batch({"a": instance}, folder, seeds=2, **QUICK)

    def restate(seed, **figures):
        [path] = folder.glob(f"runs/a-auto-{seed}-*")
        record = json.loads(path.read_text())
        record["figures"] |= {"status": "feasible", **figures}
        path.write_text(json.dumps(record))

    restate(0, objective=5.5, scaled_objective=55, lower_bound=4.5, scaled_bound=45)
    restate(1, lower_bound=4, scaled_bound=40)
    best = sc.Batch.read(folder).best("a")
    assert (best.seed, best.objective, best.lower_bound, best.status) == (1, 5, 4.5, "feasible")
    restate(0, lower_bound=5, scaled_bound=50)
    best = sc.Batch.read(folder).best("a")
    assert (best.status, best.gap) == ("optimal", 0)
    assert sc.check(instance, best)


def test_a_bad_instance_costs_only_its_own_runs(tmp_path, folder, write):
    impossible = write(document({"duration": 5, "deadline": 1}), "impossible.json")
    files = [write("{", "bad.json"), *saved(tmp_path), impossible]
    done = run("batch", *files, "--seeds", 2, "--iterations", 100, "-o", folder)
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    assert "bad.json: line 1" in done.stderr
    assert "4 runs done, 0 already there, 2 failed" in done.stdout
    batch = sc.Batch.read(folder)
    assert ["bad.json" in text for text in batch.failures] == [True]
    assert batch.best("impossible").status == "infeasible"
    write(document(1), "bad.json")
    again = run("batch", *files, "--seeds", 2, "--iterations", 100, "-o", folder)
    assert (again.returncode, again.stderr) == (0, "")
    assert "2 runs done, 4 already there, 0 failed" in again.stdout


def solving_children(process):
    """A worker has at least two more threads while it solves."""
    return [child for child in psutil.Process(process.pid).children() if child.num_threads() > 2]


@posix
def test_a_dead_worker_costs_one_run_which_is_reported_and_done_next_time(tmp_path, folder):
    arguments = [*saved(tmp_path), "--seeds", 4, "--time-limit", 0.4, "-o", folder]
    with started(batch_command(*arguments)) as process:
        wait_for(lambda: solving_children(process))[0].kill()
        _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1
    assert errors.count("its worker died") == 1
    batch, before = sc.Batch.read(folder), stamps(folder)
    assert (len(batch.runs), len(batch.failures), batch.missing) == (3, 1, 0)
    assert "1 run done, 3 already there, 0 failed" in run("batch", *arguments).stdout
    assert before.items() < stamps(folder).items()
    assert sc.Batch.read(folder).failures == []


@posix
@pytest.mark.usefixtures("ctrl_c_enabled")
@pytest.mark.parametrize(("name", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_stopped_batch_loses_and_repeats_no_finished_run(tmp_path, folder, name, status):
    endless = tmp_path / "endless.toml"
    endless.write_text("time_limit = 1000")
    quick = tmp_path / "quick.toml"
    quick.write_text("iterations = 100")
    arguments = [*saved(tmp_path), "--seeds", 3, "--method", quick, "-o", folder]
    with started(batch_command(*arguments, "--method", endless)) as process:
        wait_for(lambda: stamps(folder))
        workers = wait_for(lambda: solving_children(process))
        process.send_signal(getattr(signal, name))
        _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == status
    assert "Traceback" not in errors
    wait_for(lambda: all(map(is_gone, workers)))
    before = stamps(folder)
    assert {done.method for done in sc.Batch.read(folder).runs} == {"quick"}
    assert len(before) < 3 or len(workers) > 2
    again = run("batch", *arguments)
    assert f" done, {len(before)} already there, 0 failed" in again.stdout
    assert before.items() <= stamps(folder).items()
    assert len(stamps(folder)) == 3


@posix
def test_a_write_that_fails_halfway_leaves_the_old_files_whole(tmp_path, folder):
    import resource

    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000, 2_000))

    [path] = saved(tmp_path)
    sc.batch(path, folder, iterations=100)
    before = contents()
    done = run("batch", path, "--iterations", 100, "-o", folder, preexec_fn=little_room)
    assert done.returncode == 2
    assert "shop0.json: cannot be written: File too large" in done.stderr
    assert contents() == before


@pytest.mark.filterwarnings("ignore:there is room")
@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, 8), ({"threads": 3}, 2), ({"workers": 5}, 5), ({"workers": 5, "threads": 4}, 2)],
)
def test_workers_times_threads_stay_within_the_cores(folder, monkeypatch, options, expected):
    asked = []
    monkeypatch.setattr(runner, "usable_cores", lambda: 8)
    monkeypatch.setattr(runner, "run_locally", lambda _, n: asked.append(n) or (a for a in ()))
    sc.batch(hard(), folder, **options)
    assert asked == [expected]


def test_a_script_needs_no_main_guard(tmp_path, write):
    script = write(
        "import schedcore as sc\n"
        "print(sc.batch(sc.generate('shifts', jobs=5), 'out', seeds=2, iterations=1))",
        "script.py",
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("<Batch: 2 runs finished, 0 failed, 0 missing>\n", "")


@posix
def test_a_terminal_shows_what_is_left(tmp_path, folder):
    import pty

    reader, writer = pty.openpty()
    command = batch_command(*saved(tmp_path), "--seeds", 3, "--time-limit", 0.3, "-o", folder)
    with started(command, stderr=writer, env=os.environ | {"TERM": "xterm"}):
        os.close(writer)
        shown = b""
        while b"3 of 3 left" not in shown:
            shown += os.read(reader, 4096)
    os.close(reader)
    assert b"Solving" in shown


def test_namesakes_are_told_apart_by_their_paths():
    files = ["a/x.json", "b/x.json.gz", "y.v2.json.gz", "./a/x.json", "z.csv", "z.json"]
    assert list(named_instances(files)) == ["a/x.json", "b/x.json.gz", "y.v2", "z.csv", "z.json"]


def test_parameter_sets_come_as_words_objects_and_files(write):
    config = write('method = "tabu"\n[parameters]\nlist_size = 5', "five.toml")
    given = ["tabu:list-size=7,aspiration=false", sc.Tabu(list_size=9), config, "auto"]
    methods = labelled_methods(given, {"time_limit": 2})
    assert list(methods) == [
        "tabu:list-size=7,aspiration=false",
        "tabu:list_size=9",
        "five",
        "auto",
    ]
    options = [entry.options for entry in methods.values()]
    assert [each.parameters.get("list_size") for each in options] == [7, 9, 5, None]
    assert {(each.time_limit, each.threads) for each in options} == {(2, 1)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": ["atuo"]}, "did you mean 'auto'"),
        ({"methods": ["auto:speed"]}, "KEY=VALUE"),
        ({"methods": [{"seed": 1}]}, "unknown key 'seed'"),
        ({"methods": [{"gap": 0.1}, {"gap": 0.2}]}, "both called 'auto'"),
        ({"methods": []}, "at least one method"),
        ({"methods": [3]}, "a method is a name"),
        ({"seeds": 0}, "at least one seed"),
        ({"seeds": [-1]}, "seed must be"),
        ({"seeds": 10**12}, "too many seeds"),
        ({"seeds": range(10**30)}, "too many seeds"),
        ({"time_limit": float("inf")}, "needs a time limit"),
        ({"workers": 0}, "workers must be"),
        ({"workers": 1, "scheduler": "tcp://127.0.0.1:1"}, "either workers or a scheduler"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(folder, options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.batch(hard(), folder, **options)
    assert not folder.exists()


def test_only_a_batch_folder_is_used(tmp_path, write):
    notes = write("mine", "notes.txt")
    with pytest.raises(sc.InputError, match="holds other files"):
        sc.batch(hard(), tmp_path)
    with pytest.raises(sc.InputError, match="cannot be used as a folder"):
        sc.batch(hard(), notes)
    with pytest.raises(sc.InputError, match="not a batch"):
        sc.Batch.read(tmp_path)
    write({"format": "schedcore-batch/2"}, "batch.json")
    with pytest.raises(sc.InputError, match="a later release"):
        sc.batch(hard(), tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["batch.json", "notes.txt"]
