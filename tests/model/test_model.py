import json
import pickle
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import schedcore as sc
from support import document, random_document

EVERYTHING = {
    "format": "schedcore/1",
    "objective": "weighted_tardiness",
    "clock": {"origin": "2027-01-08T08:00:00+01:00", "unit": "h", "timezone": "Europe/Berlin"},
    "machines": [
        {"name": "Lathe", "downtime": [[100, 120.5], [900, None]]},
        {"name": "Fräse", "periodic": [{"first": 480, "every": 540, "length": 60}]},
    ],
    "jobs": [
        {"name": "A", "duration": 1.25, "weight": 0.3, "due": -4, "extra": {"Client": "=ACME"}},
        {
            "name": "007",
            "duration": [36, None],
            "release": 20,
            "deadline": 90,
            "resumable": True,
            "family": "red",
            "pinned": {"machine": "Lathe", "start": 21},
            "extra": {"Client": ""},
        },
    ],
    "setups": {"red": {"white": 15}},
}


def test_every_feature_survives_the_json_form():
    assert sc.Instance.from_dict(EVERYTHING).to_dict() == EVERYTHING


@pytest.mark.parametrize("name", ["plant.json", "PLANT.JSON.GZ"])
def test_a_saved_instance_reads_back_equal(tmp_path, name):
    instance = sc.Instance.from_dict(EVERYTHING)
    instance.save(tmp_path / name)
    assert sc.read(tmp_path / name) == instance
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("seed", range(30))
def test_jobs_and_machines_rebuild_the_instance(seed):
    data = random_document(seed)
    old = sc.Instance.from_dict(data)
    assert sc.Instance(old.jobs, old.machines, old.objective, setups=data["setups"]) == old
    assert sc.Instance.from_dict(old.to_dict()) == old


def test_objects_and_json_describe_the_same_instance():
    made = sc.Instance(
        jobs=[sc.Job("A", 3, pinned=("M1", 4)), sc.Job("B", (2, None), weight=2)],
        machines=[sc.Machine("M1", downtime=[(1, 2)], periodic=[(9, 9, 1)]), "M2"],
    )
    data = document(
        {"duration": [3, 3], "pinned": {"machine": "M1", "start": 4}},
        {"duration": [2, None], "weight": 2},
        machines=[{"downtime": [[1, 2]], "periodic": [{"first": 9, "every": 9, "length": 1}]}, {}],
    )
    assert made == sc.Instance.from_dict(data)
    assert hash(made) == hash(sc.Instance.from_dict(data))
    assert made != sc.Instance.from_dict(data | {"objective": "makespan"})
    assert made.jobs[-1] == sc.Job("B", [2, None], weight=2)


def test_an_instance_pickles_and_still_solves():
    for instance in (
        sc.Instance.from_dict(EVERYTHING),
        sc.Instance.from_arrays([1, 2], machines=1, objective="makespan"),
    ):
        copy = pickle.loads(pickle.dumps(instance))
        assert copy == instance
        assert sc.check(instance, sc.solve(copy, iterations=10))


def test_arrays_are_copied_and_infinity_means_absent():
    durations = np.array([[1.5, np.inf], [2, 3]])
    instance = sc.Instance.from_arrays(
        durations,
        machines=2,
        objective="weighted_late",
        weights=np.array([0.1, 2], np.float32),
        releases=np.array([0, 200], np.uint8),
        dues=np.ma.masked_array([5, 7], [True, False]),
    )
    durations[0, 0] = 99
    assert list(instance.jobs) == [
        sc.Job("J1", [1.5, None], weight=0.1),
        sc.Job("J2", [2, 3], weight=2, release=200, due=7),
    ]
    assert instance == sc.Instance.from_dict(instance.to_dict())


def test_arrays_keep_no_object_per_job():
    instance = sc.Instance.from_arrays(np.ones(50_000, int), machines=3, objective="makespan")
    assert instance.jobs[-1].name == "J50000"
    assert b"J50000" not in pickle.dumps(instance)


@pytest.mark.parametrize("tenth", [0.1, Decimal("0.10"), Fraction(1, 10), np.float32(0.1)])
def test_decimals_add_up_exactly(tenth):
    jobs = [sc.Job(name, tenth, weight=0.5) for name in "ABC"]
    instance = sc.Instance(jobs, machines=1)
    result = sc.solve(instance, iterations=10)
    assert [row.end for row in result.schedule] == [0.1, 0.2, 0.3]
    assert result.objective == sc.check(instance, result).objective == 0.3


def test_whole_numbers_give_plain_ints():
    result = sc.solve(sc.Instance.from_dict(document(2.0, np.int32(3))), iterations=10)
    row = result.schedule[1]
    assert {type(x) for x in (result.objective, result.lower_bound, row.start, row.end)} == {int}
    assert result.starts.dtype == np.int64


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_reads_the_same(write, encoding):
    path = write(json.dumps(EVERYTHING, ensure_ascii=False).encode(encoding))
    assert sc.read(path).to_dict() == EVERYTHING


def test_brackets_and_quotes_in_names_are_not_structure(write):
    name = '\\"' + "[{" * 50 + "\\"
    assert sc.read(write(document({"name": name, "duration": 1}))).jobs[0].name == name


def test_a_clock_counts_the_hour_that_a_clock_change_removes():
    clock = sc.Clock("2027-03-27T22:00", "h", "Europe/Berlin")
    assert clock.to_time("2027-03-28T06:00") == 7
    assert clock.to_datetime(7).isoformat() == "2027-03-28T06:00:00+02:00"
    assert sc.Clock(datetime(2027, 3, 27, 22), "h").to_time("2027-03-28T06:20") == Fraction(25, 3)


@pytest.mark.parametrize("moment", ["2027-03-28T02:30", "2027-10-31T02:30"])
def test_a_skipped_or_repeated_time_needs_an_offset(moment):
    clock = sc.Clock("2027-01-01", timezone="Europe/Berlin")
    with pytest.raises(sc.InputError, match="clock change"):
        clock.to_time(moment)
    assert clock.to_time(f"{moment}+01:00") - clock.to_time(f"{moment}+02:00") == 60
