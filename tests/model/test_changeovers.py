"""A machine's own changeovers and starting family, and durations by a machine's name."""

import pickle
import random
import re

import pytest
import schedcore as sc
from support import document

RED, WHITE = {"duration": 1, "family": "red"}, {"duration": 1, "family": "white"}


def total_setup(*jobs, **parts):
    instance = sc.Instance.from_dict(document(*jobs, objective="total_setup", **parts))
    result = sc.solve(instance)
    assert sc.check(instance, result).violations == []
    return result.objective


def test_a_machines_pair_replaces_the_instances():
    setups = {"red": {"white": 5}, "white": {"red": 8}}
    for own, expected in [({}, 5), ({"red": {"white": 9}}, 8), ({"white": {"red": 0}}, 0)]:
        assert total_setup(RED, WHITE, machines=[{"setups": own}], setups=setups) == expected


def test_a_machine_may_start_as_a_family_that_no_job_has():
    machine = {"starts_as": "dirty", "setups": {"dirty": {"red": 2.5}}}
    assert total_setup(RED, machines=[machine]) == 2.5
    assert total_setup(RED, 1, machines=[machine]) == 0  # a job without a family has none
    assert total_setup(RED, machines=[{"starts_as": "red"}], setups={"red": {"red": 3}}) == 3


def test_they_survive_every_round_trip():
    machines = [sc.Machine("Saw", setups={"red": {"white": 0.5}}, starts_as="red"), "Mill"]
    jobs = [sc.Job("A", {"Mill": 2}, family="white"), sc.Job("B", 3), sc.Job("C", [1, 2])]
    instance = sc.Instance(jobs, machines)
    assert [job.duration for job in instance.jobs] == [{"Mill": 2}, 3, {"Saw": 1, "Mill": 2}]
    assert instance.machines[0] == machines[0]
    assert instance == sc.Instance.from_dict(instance.to_dict())
    assert instance == pickle.loads(pickle.dumps(instance))
    assert instance != sc.Instance(jobs, ["Saw", "Mill"])
    listed = [sc.Job("A", [None, 2], family="white"), *jobs[1:]]
    assert instance == sc.Instance(listed, machines)


@pytest.mark.parametrize(
    ("job", "machine", "message"),
    [
        ({"duration": {"M2": 1}}, {}, "job 'A': duration: unknown machine 'M2'; did you mean 'M1'"),
        ({"duration": {"M1": -1}}, {}, "job 'A': duration on 'M1' -1 is negative"),
        ({"duration": {"M1": "1"}}, {}, "job 'A': duration on 'M1' must be a number"),
        (1, {"starts_as": 3}, "machine 'M1': starts_as must be text, not 3"),
        (1, {"setups": [1]}, "machine 'M1': setups must be an object"),
        (1, {"setups": {"a": {"b": -2}}}, "machine 'M1': setups: 'a' to 'b': time -2 is negative"),
    ],
)
def test_bad_input(job, machine, message):
    with pytest.raises(sc.InputError, match=re.escape(message)):
        sc.Instance.from_dict(document(job, machines=[machine]))


def test_setups_as_a_matrix():
    arrays = {"durations": [1, 1, 1], "machines": 1, "objective": "total_setup"}
    by_job = sc.Instance.from_arrays(**arrays, setups=[[0, 9, 1], [9, 0, 9], [9, 0.5, 0]])
    assert [row.job for row in sc.solve(by_job).schedule] == ["J1", "J3", "J2"]
    by_family = sc.Instance.from_arrays(**arrays, families=[1, 0, 1], setups=[[0, 7], [4, 0]])
    assert (by_family.jobs[0].family, sc.solve(by_family).objective) == ("F2", 4)
    assert by_family == sc.Instance.from_dict(by_family.to_dict())
    for parts, message in [
        ({"setups": [[0]]}, "without families, setups must have shape (3, 3)"),
        ({"setups": [0, 1, 2]}, "setups must be a square matrix"),
        ({"setups": [[-1]], "families": [0, 0, 0]}, "setups[0, 0]: time -1 is negative"),
        ({"setups": [[0]], "families": [0, 1, 0]}, "families[1] 1 is not a whole number from 0"),
    ]:
        with pytest.raises(sc.InputError, match=re.escape(message)):
            sc.Instance.from_arrays(**arrays, **parts)


def many_tables(machines, families, tied):
    """Each machine has a table of its own, for families of its own."""
    rng, shop, jobs = random.Random(0), [], []
    for machine in range(machines):
        names = [f"{machine}.{family}" for family in range(families)]
        table = {a: {b: rng.randint(1, 9) for b in names} for a in ["idle", *names]}
        shop.append(sc.Machine(f"M{machine}", setups=table, starts_as="idle"))
        jobs += [sc.Job(name, {f"M{machine}": 5} if tied else 5, family=name) for name in names]
    return sc.Instance(jobs, shop, "total_setup")


def test_machines_with_no_family_in_common_need_no_matrix_each():
    instance = many_tables(200, 5, tied=True)
    result = sc.solve(instance, iterations=0, threads=1)
    assert result.objective >= 1000
    assert sc.check(instance, result).violations == []


def test_too_many_different_tables_are_refused():
    with pytest.raises(sc.InputError, match=r"too many setups \(machines with different tables"):
        many_tables(200, 5, tied=False)
