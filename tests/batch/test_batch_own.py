"""The caller's own methods, and several goals, in batches and their reports."""

import csv
import os
from functools import partial

import pytest
import schedcore as sc
from schedcore._batch.fingerprints import fingerprint
from schedcore._study import tables
from schedcore._study.scores import Study
from solving.test_own_method import INSTANCE, SOURCE, descend
from support import document, run


def defined(source):
    """As in a script or a notebook: no worker can import it."""
    names = {"__name__": "__main__"}
    exec(source, names)
    return names["method"]


def test_a_failing_method_costs_its_own_runs_alone(tmp_path):
    methods = {
        "raises": lambda *_: 1 / 0,
        "wrong": lambda *_: [[0], [], []],
        "dies": lambda *_: os._exit(3),
        "mine": descend,
        "paper": "tabu",
    }
    with pytest.warns(UserWarning, match="failed"):
        batch = sc.batch(INSTANCE, tmp_path, methods=methods, iterations=5, workers=1)
    assert [run.method for run in batch.runs] == ["mine", "paper"]
    causes = ["ZeroDivisionError", "is in no machine's order", "its worker died"]
    assert all(map(str.__contains__, batch.failures, causes))
    alone = sc.solve(INSTANCE, method=descend, iterations=5)
    assert batch.result(batch.runs[0]).schedule == alone.schedule
    assert [line.split()[0] for line in sc.report(tmp_path).splitlines()[1:3]] == ["mine", "paper"]


def test_changed_code_is_run_again_and_unchanged_code_is_not(tmp_path):
    source = "RULE = {!r}\ndef method(instance, control):\n    control.start(RULE)  # {}"

    def objective(rule, comment):
        method = defined(source.format(rule, comment))
        (only,) = sc.batch(INSTANCE, tmp_path, methods=method, iterations=1).runs
        assert only.method == "method"
        return only.objective, only.seconds

    first = objective("most-available", "a comment")
    assert objective("most-available", "another") == first
    with pytest.warns(UserWarning, match="the code or the options of 'method' changed"):
        assert objective("most-room", "")[0] == sc.solve(INSTANCE, method="most-room").objective


def test_the_fingerprint_follows_helpers_closures_and_bound_arguments():
    source = "def helper():\n    return {}\ndef method(*_):\n    return [helper() for _ in 'a']"

    def closure(size):
        return lambda *_: size

    functions = [
        *(defined(source.format(value)) for value in (1, 2)),
        *map(closure, (1, 2)),
        *(partial(descend, sample=sample) for sample in ([1], [2])),
    ]
    assert len({fingerprint(function).digest for function in functions}) == 6


def test_a_parameter_that_cannot_be_stored_is_refused(tmp_path):
    method = {"method": descend, "parameters": {"sample": [1]}}
    with pytest.raises(sc.InputError, match="sample must be a number, text, true or false"):
        sc.batch(INSTANCE, tmp_path, methods=[method])


def test_the_command_takes_code_and_the_stored_batch_imports_none(tmp_path, write):
    # A module may be called like a built-in method.
    write(SOURCE + "open('imported', 'w').close()", "tabu.py")
    INSTANCE.save(tmp_path / "jobs.json")
    common = ["batch", "jobs.json", "--iterations", 5, "-o", "runs"]
    methods = ["--method", "tabu:descend:sample=9", "--method", "tabu:list_size=3"]
    done = run(*common, *methods, "--method", "tabu:wrong", cwd=tmp_path)
    assert (done.returncode, "2 runs done, 0 already there, 1 failed" in done.stdout) == (1, True)
    (tmp_path / "imported").unlink()
    assert "1 run done" in run(*common, "--method", "anneal", cwd=tmp_path).stdout
    assert "tabu:descend:sample=9" in run("report", "runs", cwd=tmp_path).stdout
    assert not (tmp_path / "imported").exists()


def test_later_goals_decide_the_best_run_and_the_winner(tmp_path):
    jobs = [{"duration": 1, "family": family} for family in "xyx"]
    setups = {"x": {"y": 2}, "y": {"x": 1}}
    instances = {
        name: sc.Instance.from_dict(document(*jobs, objective=objective, setups=setups))
        for name, objective in [
            ("list", "weighted_late, 0.5*total_setup"),
            ("mix", "makespan + 0.5*total_setup"),
        ]
    }
    methods = {"poor": lambda *_: [[0, 1, 2]], "good": lambda *_: [[1, 0, 2]], "auto": "auto"}
    batch = sc.batch(instances, tmp_path / "runs", methods=methods, iterations=100, workers=1)
    assert [run.later_goals for run in batch.runs] == [(1.5,), (0.5,), (0.5,), (), (), ()]
    assert [run.objective for run in batch.runs[3:]] == [7.5, 4.5, 4.5]
    best = batch.best("list")  # the schedule of one run with the proof of another
    assert (best.status, best.goals[1].lower_bound) == ("optimal", 0.5)
    assert best.schedule == batch.result(batch.runs[1]).schedule
    assert sc.check(instances["list"], tmp_path / "runs" / "best" / "list.json")
    summary = sc.report(tmp_path / "runs", tmp_path / "runs.csv")
    assert "later goals decide ties" in summary
    with (tmp_path / "runs.csv").open() as file:
        cells = [(row["goal_2"], row["win"]) for row in csv.DictReader(file)]
    assert cells == [("1.5", "0"), ("0.5", "1"), ("0.5", "1"), ("", "0"), ("", "1"), ("", "1")]
    study = Study(batch, {})
    assert [row[-1] for row in tables.by_instance(study)] == ["Later goals", "0.5", "-"]
    assert tables.by_instance_and_method(study)[1][-1] == "1.500"
