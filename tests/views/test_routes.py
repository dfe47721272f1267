"""Orders, loads and waits, against counting each unit of time in random routed plans."""

import random

import pytest
import schedcore as sc
from schedcore._model.orders import Orders
from schedcore._views.facts.loads import resource_loads
from schedcore._views.facts.timeline import Timeline
from schedcore._views.facts.waits import bottlenecks, waits_of
from support import document

CREW = 3


def order_names(*jobs):
    data = document(*({"duration": 1, **job} for job in jobs))
    orders = Orders(sc.Instance.from_dict(data)._columns)
    return [orders.names[order] for order in orders.of_job]


def test_linked_jobs_are_one_order():
    steps = [{"name": "P.2", "after": ["P.1"]}, {"name": "P.1"}]
    assembly = [{"name": "Leg"}, {"name": "Table", "after": ["Leg", "Top"]}, {"name": "Top"}]
    apart = [{"name": "Q.1"}, {"name": "Q.2"}]
    assert order_names(*steps, *assembly, *apart) == ["P", "P", *["Table"] * 3, "Q.1", "Q.2"]


def test_the_order_column_wins_over_links():
    jobs = [{"extra": {"order": "7"}}, {"extra": {"order": "8"}, "after": ["A"]}, {"after": ["B"]}]
    assert order_names(*jobs, {"after": ["C"]}, {"extra": {"order": "7"}}) == list("78DD7")


def test_a_long_shuffled_chain_is_one_order():
    numbers = random.Random(1).sample(range(3000), 3000)
    jobs = [{"name": f"J{n}", "after": [f"J{n - 1}"] * (n > 0)} for n in numbers]
    assert set(order_names(*jobs)) == {"J2999"}


def random_plan(seed):
    """Each job in turn takes the first time that its links, machine and crew allow."""
    rng, jobs, rows, free, used = random.Random(seed), [], {}, {"M1": 0, "M2": 0, "M3": 0}, []
    for name in "ABCDEFGHIJ":
        length, units, machine = rng.randint(0, 5), rng.randint(0, CREW), rng.choice(list(free))
        after = [{"job": job, "lag": rng.randint(0, 3)} for job in rows if rng.random() < 0.15]
        release = rng.choice([0, rng.randint(0, 15)])
        start = max(release, free[machine], *(rows[on["job"]]["end"] + on["lag"] for on in after))
        used += [0] * 30
        while any(level + units > CREW for level in used[start : start + length]):
            start += 1
        used[start : start + length] = [level + units for level in used[start : start + length]]
        free[machine] = start + length
        needs = {"Crew": units} if units else {}
        jobs.append({"duration": length, "release": release, "after": after, "needs": needs})
        jobs[-1]["due"] = -1
        rows[name] = {"job": name, "machine": machine, "start": start, "end": start + length}
    data = document(*jobs, machines=[{}] * 3, resources=[{"name": "Crew", "count": CREW}])
    stored = {"status": "feasible", "objective": 1, "lower_bound": 0, "schedule": [*rows.values()]}
    return Timeline(sc.Result.from_dict(stored, sc.Instance.from_dict(data))), jobs, used


@pytest.mark.parametrize("seed", range(40))
def test_every_start_is_explained(seed):
    timeline, jobs, used = random_plan(seed)
    [load] = resource_loads(timeline)
    assert (load.peak, load.time_full) == (max(used), used.count(CREW))
    assert load.share(timeline.end) == pytest.approx(sum(used) / (CREW * timeline.end))
    schedule = timeline.result.schedule
    ends, waits = {row.job: row.end for row in schedule}, waits_of(timeline, [load])
    for at, (row, job) in enumerate(zip(schedule, timeline.rows.jobs, strict=True)):
        linked = (ends[on["job"]] + on["lag"] for on in jobs[job]["after"])
        ready = max([jobs[job]["release"], *linked])
        others = [other for other in schedule if other.machine == row.machine]
        taken = {time for other in others for time in range(other.start, other.end)}
        busy = len(taken.intersection(range(ready, row.start)))
        assert (waits.ready[at], waits.busy[at]) == (ready, busy)
        assert waits.short[at] + waits.idle[at] == row.start - ready - busy
        units = jobs[job]["needs"].get("Crew", 0)
        short = [t for t in range(ready, row.start) if t not in taken and used[t] + units > CREW]
        assert len(short) <= waits.short[at] <= bool(units) * row.start
    found = bottlenecks(timeline, waits)
    starts = sum(row.start for row in schedule)
    assert sum(one.taken + one.down for one in found) == starts - waits.ready.sum()
    assert sum(one.taken for one in found if one.name == "Crew") == waits.short.sum()
