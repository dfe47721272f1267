"""People, maintenance and timed links in the model: what is kept, scaled and refused."""

import json
import pickle
import re
from fractions import Fraction
from math import ceil

import pytest
import schedcore as sc
from rule_support import random_plant
from schedcore._model.shares import share_column, share_fraction
from support import document

CREW = [{"name": "Ann", "groups": ["Crew"]}, {"name": "Bo", "groups": ["Crew"]}]


@pytest.mark.parametrize("seed", range(40))
def test_nothing_is_lost_in_json_or_objects(seed):
    instance = sc.Instance.from_dict(random_plant(seed))
    assert sc.Instance.from_dict(json.loads(json.dumps(instance.to_dict()))) == instance
    assert instance.replace(jobs=instance.jobs) == instance
    assert pickle.loads(pickle.dumps(instance)) == instance


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data["jobs"][1].update(setup=0.125),
        lambda data: data["jobs"][1].update(after=[{"job": "A", "max_lag": 0.125}]),
        lambda data: data["resources"][0].update(downtime=[[0.125, 1]]),
        lambda data: data["machines"][0]["maintenance"][0].update(worked=0.125),
    ],
)
def test_each_new_time_is_scaled_exactly(change):
    machine = {"maintenance": [{"name": "Oil", "length": 1, "after_work": 9}]}
    data = document(1, 2, machines=[machine], resources=[{"name": "Ann", "count": 1}])
    change(data)
    instance = sc.Instance.from_dict(data)
    assert instance._columns.time_scale == 1_000
    assert instance.to_dict().items() >= data.items()


@pytest.mark.parametrize("given", [0, 0.1, 1 / 3, 5 / 6, 1 / 300, 1e-30, Fraction(5, 6)])
def test_a_share_rounds_up_as_what_was_given(given):
    share = share_fraction(share_column([given], str).item(0))
    assert share.denominator <= 2**40
    for work in (0, 1, 3, 6, 10, 300, 3_000_000, 6 * 10**11, 2**40):
        assert ceil(share * work) == ceil(Fraction(str(given)) * work)


def test_two_links_between_the_same_jobs_both_hold():
    links = [{"job": "A", "lag": 2}, {"job": "A", "max_lag": 9, "share": 0.5}]
    instance = sc.Instance.from_dict(document(1, {"duration": 1, "after": links}))
    assert instance.jobs[1].after == [{"job": "A", "lag": 2, "max_lag": 9}]


def refused(data, message):
    with pytest.raises(sc.InputError, match=re.escape(message)):
        sc.Instance.from_dict(data)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (
            {"after": [{"job": "A", "lag": 3, "max_lag": 2}]},
            "after 'A': max_lag 2 is below the lag",
        ),
        ({"after": [{"job": "A", "max_lag": -1}]}, "job 'B': after 'A': max_lag -1 is negative"),
        ({"after": [{"job": "A", "share": 25}]}, "after 'A': share must be from 0 to 1, not 25"),
        ({"after": [{"job": "A", "share": "half"}]}, "after 'A': share must be a number"),
        ({"after": ["A", {"job": "A", "lag": 1, "share": 0}]}, "after 'A' stands twice"),
        ({"setup": -1}, "job 'B': setup -1 is negative"),
        ({"setup_needs": {"Crw": 1}}, "setup_needs: unknown resource 'Crw'; did you mean 'Crew'"),
        ({"setup_needs": {"Ann": 2}}, "needs 2 of 'Ann' for its changeover, whose count is 1"),
        ({"needs": {"Crew": 3}}, "job 'B' needs 3 of 'Crew', whose members' counts add up to 2"),
    ],
)
def test_bad_jobs(job, message):
    refused(document(1, {"duration": 1, **job}, resources=CREW), message)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({}, "machine 'M1': maintenance 'Oil': say when it is due"),
        ({"latest": 9, "after_work": 5}, "'latest' and 'after_work' do not go together"),
        ({"earliest": 1, "every": 9}, "maintenance 'Oil': 'latest' is missing"),
        ({"worked": 1}, "maintenance 'Oil': 'after_work' is missing"),
        ({"earliest": 8, "latest": 9}, "length 2 does not fit between its earliest and its latest"),
        ({"latest": 9, "every": 0}, "maintenance 'Oil': every 0 must be above 0"),
        ({"after_work": 5, "length": 0}, "maintenance 'Oil': length 0 must be above 0"),
        ({"afterwork": 5}, "maintenance 'Oil': unknown key 'afterwork'; did you mean 'after_work'"),
        ({"latest": 9, "needs": {"Crew": 3}}, "machine 'M1': maintenance 'Oil' needs 3 of 'Crew'"),
    ],
)
def test_bad_maintenance(rule, message):
    machine = {"maintenance": [{"name": "Oil", "length": 2, **rule}]}
    refused(document(1, machines=[machine], resources=CREW), message)


def test_bad_machines_and_resources():
    rule = {"name": "Oil", "length": 2, "latest": 9}
    many = [rule | {"name": str(number)} for number in range(1_001)]
    for machine, message in [
        ({"unlimited": True, "maintenance": [rule]}, "'M1': it is unlimited, so it cannot have"),
        ({"maintenance": [rule, rule]}, "machine 'M1': maintenance[1]: duplicate name 'Oil'"),
        ({"maintenance": many}, "too many maintenance rules: 1,001, and the limit is 1,000"),
        ({"resumable_setups": "yes"}, "machine 'M1': resumable_setups must be true or false"),
    ]:
        refused(document(1, machines=[machine]), message)
    for resource, message in [
        ({"groups": ["Ann"]}, "resource 'Cy': the group 'Ann' has a resource's name"),
        ({"groups": "Crew"}, "resource 'Cy': groups must be a list"),
        ({"groups": list(map(str, range(10_000)))}, "too many groups of resources: 10,001"),
        ({"downtime": [[5, 1]]}, "resource 'Cy': downtime[0]: end 1 is before its start"),
    ]:
        refused(document(1, resources=[*CREW, {"name": "Cy", **resource}]), message)
