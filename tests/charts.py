"""Results with known schedules, for the tests of reports and plots."""

import schedcore as sc
from support import document, rows

HOSTILE = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(1)>",
    "<!-- $\\oops$ &amp;",
]


def stated(data, places, objective, bound, setups=(), **rest):
    schedule = rows(*places)
    for row, setup in zip(schedule, setups, strict=False):
        row["setup"] = setup
    status = "optimal" if objective == bound else "feasible"
    stored = {"status": status, "objective": objective, "lower_bound": bound, "schedule": schedule}
    result = sc.Result.from_dict(stored | rest, sc.Instance.from_dict(data))
    assert sc.check(result.instance, result)
    return result


def shop_result():
    """A changeover, a pause and a late job, in the night in which the clocks go forward."""
    hale, mueller = {"Customer": "Hale"}, {"Customer": "Müller"}
    boom = {"duration": 210, "due": 390, "weight": 2, "resumable": True}
    data = document(
        {"name": "Axle", "duration": 120, "family": "steel", "due": 200, "extra": hale},
        {"name": "Boom", "family": "brass", "extra": mueller, **boom},
        {"name": "Cam", "duration": 120, "family": "steel", "extra": hale},
        machines=[{"name": "Lathe", "downtime": [[240, 360]]}, {"name": "Mill"}],
        objective="weighted_tardiness",
        setups={"steel": {"brass": 30}},
        clock={"origin": "2027-03-27T20:00", "timezone": "Europe/Berlin"},
    )
    places = [("Axle", "Lathe", 0, 120), ("Boom", "Lathe", 150, 480), ("Cam", "Mill", 0, 120)]
    history = [[0.1, 300, 0], [0.5, 300, 120], [1.0, 180, 120]]
    return stated(data, places, 180, 120, setups=[0, 30, 0], history=history, seconds=2)


def hostile_result():
    """Each name is that of a late job, its machine, its family and a cell of the user's own."""
    jobs = [
        {"name": name, "duration": 5, "due": 1, "family": name, "extra": {HOSTILE[0]: name}}
        for name in HOSTILE
    ]
    data = document(*jobs, machines=[{"name": name} for name in HOSTILE])
    return stated(data, [(name, name, 0, 5) for name in HOSTILE], 15, 15)
