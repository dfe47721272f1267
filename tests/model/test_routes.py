"""Links and resources as input."""

import pickle
import re

import numpy as np
import pytest
import schedcore as sc
from support import document


def after(*names):
    return {"duration": 1, "after": list(names)}


def test_they_survive_every_round_trip():
    jobs = [
        sc.Job("Pack", 1, after=["Cut", ("Paint", 0.5), {"job": "Cut", "lag": 2}]),
        sc.Job("Paint", 1, after=[{"job": "Cut"}], needs={"Fitter": 2, "Booth": 0}),
        sc.Job("Cut", 1, needs={"Booth": 1}),
    ]
    instance = sc.Instance(jobs, 1, resources=["Booth", sc.Resource("Fitter", 3)])
    assert [(job.after, job.needs) for job in instance.jobs] == [
        ([{"job": "Paint", "lag": 0.5}, {"job": "Cut", "lag": 2}], None),
        (["Cut"], {"Fitter": 2}),
        (None, {"Booth": 1}),
    ]
    assert instance.jobs[::-2] == [instance.jobs[2], instance.jobs[0]]
    assert instance.resources == (sc.Resource("Booth"), sc.Resource("Fitter", 3))
    assert instance == sc.Instance.from_dict(instance.to_dict())
    assert instance == pickle.loads(pickle.dumps(instance))
    assert instance != sc.Instance([sc.Job("Pack", 1), *jobs[1:]], 1, resources=instance.resources)


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ([after("A")], "job 'A' comes after itself"),
        (
            [1, after("D", "A"), after("B"), after("C"), after("D")],
            "the links form a cycle: job 'B' comes after 'D', after 'C', after 'B'",
        ),
        ([after("Z")], "job 'A': after: unknown job 'Z'"),
        ([1, {"duration": 1, "after": "A"}], "job 'B': after must be a list, not 'A'"),
        ([1, after(7)], "job 'B': after: an entry that is not a job's name must be"),
        ([1, after({"job": "A", "lags": 1})], "after: unknown key 'lags'; did you mean 'lag'"),
        ([1, after({"lag": 1})], "job 'B': after: 'job' is missing"),
        ([1, after({"job": "A", "lag": -1})], "job 'B': after 'A': lag -1 is negative"),
        ([{"duration": 1, "needs": {"Crain": 1}}], "needs: unknown resource 'Crain'; did you mean"),
        ([{"duration": 1, "needs": {"Crane": 3}}], "job 'A' needs 3 of 'Crane', whose count is 2"),
        ([{"duration": 1, "needs": {"Crane": 0.5}}], "'Crane': units 0.5 is not a whole number"),
        ([{"duration": 1, "needs": ["Crane"]}], "job 'A': needs must be an object"),
    ],
)
def test_bad_jobs(jobs, message):
    with pytest.raises(sc.InputError, match=re.escape(message)):
        sc.Instance.from_dict(document(*jobs, resources=[{"name": "Crane", "count": 2}]))


@pytest.mark.parametrize(
    ("resources", "message"),
    [
        ({"Crane": 1}, "resources must be a list"),
        (["Crane", "Crane"], "resources[1]: duplicate name 'Crane'"),
        ([{"name": "Crane", "count": -1}], "resource 'Crane': count -1 is negative"),
        ([{"name": "Crane", "count": 10_001}], "the limit is 10,000"),
    ],
)
def test_bad_resources(resources, message):
    with pytest.raises(sc.InputError, match=re.escape(message)):
        sc.Instance.from_dict(document(1, resources=resources))


def test_links_as_an_array():
    arrays = {"durations": [1, 2, 3], "machines": 1, "objective": "makespan"}
    instance = sc.Instance.from_arrays(**arrays, links=[[2, 0, 0.5], [2, 1, 0]])
    assert [job.after for job in instance.jobs] == [[{"job": "J3", "lag": 0.5}], ["J3"], None]
    for links, message in [
        ([[0, 3]], "links[0, 1] 3 is not a whole number from 0 to 2"),
        ([[0, 1, -1]], "links[0, 2]: lag -1 is negative"),
        ([0, 1], "links must have shape (k, 2) or (k, 3), not (2,)"),
    ]:
        with pytest.raises(sc.InputError, match=re.escape(message)):
            sc.Instance.from_arrays(**arrays, links=links)


def test_a_million_links_in_a_row_and_a_long_ring():
    def linked(before, after):
        durations, links = np.ones(before.max() + 1, np.int64), np.stack([before, after], axis=1)
        return sc.Instance.from_arrays(durations, machines=1, objective="makespan", links=links)

    jobs = np.roll(np.arange(1_000_001), 9)  # so that the order of the jobs proves nothing
    assert linked(jobs[:-1], jobs[1:]).jobs[0].after == ["J1000001"]
    ring = np.arange(50_000)
    with pytest.raises(sc.InputError, match="after 49,988 more, after 'J1'"):
        linked(ring, np.roll(ring, 1))
