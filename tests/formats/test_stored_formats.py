"""Files in every released format still open. Never change them: add new ones beside them."""

import json
import shutil
from contextlib import suppress

import pytest
import schedcore as sc
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from model.test_bad_input import damaged
from schedcore._solving.options import read_config
from support import ROOT

STORED = ROOT / "tests" / "data" / "stored"


@pytest.fixture(scope="module")
def instance():
    return sc.read(STORED / "instance-1.json")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STORED / "batch-1", tmp_path / "batch")


def test_instance_1(instance):
    assert instance.to_dict() == json.loads((STORED / "instance-1.json").read_bytes())
    assert (instance.jobs[0].duration, instance.machines[1].name) == (1.25, "Fräse")


def test_a_generated_instance_1():
    instance = sc.read(STORED / "instance-1-generated.json")
    assert instance.to_dict() == json.loads((STORED / "instance-1-generated.json").read_bytes())
    assert sc.generate(**instance.generated) == instance


def test_result_1(instance):
    result = sc.Result.read(STORED / "result-1.json", instance)
    assert result.to_dict().items() >= json.loads((STORED / "result-1.json").read_bytes()).items()
    assert sc.check(instance, result).objective == 1.575


def test_goals_routings_and_what_a_replanned_result_remembers():
    paths = STORED / "instance-1-routings.json", STORED / "result-1-replanned.json"
    stored_instance, stored_result = (json.loads(path.read_bytes()) for path in paths)
    instance = sc.read(paths[0])
    assert instance.to_dict() == stored_instance
    assert sc.Result.read(paths[1], instance).to_dict().items() >= stored_result.items()
    verdict = sc.check(instance, paths[1])
    assert (verdict.violations, verdict.goals) == ([], [35.75, 0, 15])
    configured = sc.solve(instance, config=STORED / "config-1-goals.toml")
    assert configured.instance.objective == "weighted_tardiness + 0.5*total_setup, makespan"


def test_people_maintenance_and_timed_links():
    paths = STORED / "instance-1-people.json", STORED / "result-1-people.json"
    stored_instance, stored_result = (json.loads(path.read_bytes()) for path in paths)
    instance = sc.read(paths[0])
    assert instance.to_dict() == stored_instance
    assert sc.Result.read(paths[1], instance).to_dict().items() >= stored_result.items()
    verdict = sc.check(instance, paths[1])
    assert (verdict.violations, verdict.goals) == ([], [0.5, 0])


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.data())
def test_damaged_people_raise_nothing_but_input_error(data):
    instance, result = (
        json.loads((STORED / f"{kind}-1-people.json").read_bytes())
        for kind in ("instance", "result")
    )
    with suppress(sc.InputError):
        assert sc.check(sc.Instance.from_dict(damaged(instance, data)), result).valid in (
            True,
            False,
        )
    with suppress(sc.InputError):
        assert sc.Result.from_dict(damaged(result, data), sc.Instance.from_dict(instance)).to_dict()


def test_config_1():
    assert read_config(STORED / "config-1.toml") == {
        "method": "tabu",
        "parameters": {"list_size": 7},
        "time_limit": 30,
        "iterations": 100,
        "gap": 0.01,
        "seed": 3,
        "threads": 2,
        "initial": STORED / "result-1.json",
        "freeze_until": 10,
    }


def test_batch_1(instance):
    batch = sc.Batch.read(STORED / "batch-1")
    assert [(run.method, run.seed, run.objective) for run in batch.runs] == [
        ("auto", 0, 1.575),
        ("auto", 1, 1.575),
    ]
    assert (len(batch.failures), batch.missing) == (3, 0)
    assert sc.check(instance, batch.best("instance-1"))


@pytest.mark.filterwarnings("ignore:runs made by")
def test_batch_1_resumes_with_nothing_to_do(folder):
    """This breaks if the hash of an instance or the name of a run changes."""
    runs = sc.batch(STORED / "instance-1.json", folder, seeds=2, iterations=10).runs
    assert runs == sc.Batch.read(STORED / "batch-1").runs


@settings(
    max_examples=100, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(data=st.data())
def test_a_damaged_batch_raises_nothing_but_input_error(folder, data):
    path = data.draw(
        st.sampled_from(sorted(set(folder.rglob("*.json")) - set(folder.glob("best/*"))))
    )
    original = path.read_bytes()
    path.write_text(json.dumps(damaged(json.loads(original), data)))
    try:
        with suppress(sc.InputError):
            assert sc.report(folder).startswith("Method")
            assert sc.Batch.read(folder).best("instance-1").schedule
    finally:
        path.write_bytes(original)


def test_config_1_with_options_for_reading():
    instance = sc.read(STORED / "tables-3.xlsx", config=STORED / "config-1-reading.toml")
    assert (instance.jobs[2].release, instance.jobs[2].weight) == (60, 1)
    assert instance.resources[1].downtime == ((0, 240),)


def test_a_result_with_a_clock_a_move_by_hand_and_a_limit_on_changes():
    instance, path = sc.read(STORED / "instance-1-week.json"), STORED / "result-1-week.json"
    assert sc.Result.read(path, instance).to_dict().items() >= json.loads(path.read_bytes()).items()
    later = instance.replace(clock=sc.Clock("2027-01-08T09:00", timezone="Europe/Berlin"))
    assert {row.job: row.start for row in sc.solve(later, initial=path).schedule}["Boom"] == 10
