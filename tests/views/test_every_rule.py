"""Every view takes every rule, and a plan's tables read back as the plan."""

import random
from html import escape

import numpy as np
import pytest
import schedcore as sc
from rule_support import random_plant
from schedcore._formats.plans import load_plan
from schedcore._views.facts.checked_plan import checked_plan
from schedcore._views.facts.loads import load_table, resource_loads
from schedcore._views.facts.timeline import Timeline
from schedcore._views.facts.waits import waits_of

CLOCKS = [None, {"origin": "2027-03-27T20:00", "unit": "h", "timezone": "Europe/Berlin"}]


@pytest.mark.filterwarnings("ignore:jobs have due dates")
@pytest.mark.parametrize("seed", range(60))
def test_a_plan_is_shown_and_read_back(seed, tmp_path):
    instance = sc.Instance.from_dict(random_plant(seed) | {"clock": CLOCKS[seed % 3 % 2]})
    result = sc.solve(instance, iterations=1_000, threads=1)
    result.save(tmp_path / "plan.html")
    if result.objective is None:
        assert result.reason in str(result)
        return
    result.save(table := tmp_path / ("plan.csv" if seed % 5 else "plan.xlsx"))
    assert sc.check(instance, table) == sc.Verdict([], result.objective)

    timeline = Timeline(result)
    loads = resource_loads(timeline)
    waits = waits_of(timeline, loads)
    parts = np.array(waits[waits._fields.index("busy") :])
    assert (parts >= 0).all()
    assert (parts.sum(axis=0) == timeline.rows.starts[waits.rows] - waits.ready).all()
    if load := load_table(timeline, loads):
        assert not (load.shares > 1).any()
    for index, row in enumerate(result.schedule):
        pauses = timeline.pieces(index).ravel()[1:-1].reshape(-1, 2).tolist()
        assert pauses == [list(pause) for pause in row.pauses]


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_is_shown_as_it_stands(seed, tmp_path):
    rng, data = random.Random(seed), random_plant(seed) | {"clock": CLOCKS[seed % 3 % 2]}
    instance, machines = sc.Instance.from_dict(data), data["machines"]

    def row(**named):
        times = [*range(-2, 20), 0.5, 10**15 * (seed % 4 == 0), 1e30 * (seed % 8 == 0)]
        keys = ["start", *rng.sample(["end", "setup_start"], rng.randrange(3))]
        crew = {rng.choice(["uses", "setup_uses"]): {"Crew": ["Ann", "Nobody"]}}
        return {"machine": rng.choice(machines)["name"], **named, **crew} | {
            key: rng.choice(times) for key in keys
        }

    document = {
        "schedule": [row(job=rng.choice(data["jobs"])["name"]) for _ in range(4)],
        "maintenance": [row(name=name) for name in ("window", "repeating", "wear")],
    }
    verdict = sc.check(instance, document)
    shown = checked_plan(instance, load_plan(document, instance._columns), verdict, None)
    shown.save(tmp_path / "plan.xlsx" if seed % 5 == 0 else tmp_path / "plan.csv")
    shown.save(tmp_path / "plan.html")
    assert escape(verdict.violations[-1]) in (tmp_path / "plan.html").read_text(encoding="utf-8")
