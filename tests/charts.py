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


def routed_result():
    """Order B is late: it waits for Ann, whom order A holds after a stop of the lathe."""

    def step(name, machine, duration, after=None, lag=0, **rest):
        links = {"after": [{"job": after, "lag": lag}]} if after else {}
        return {"name": name, "duration": {machine: duration}, **links, **rest}

    ann = {"needs": {"Ann": 1}}
    data = document(
        step("A.1", "Saw", 30),
        step("A.2", "Paint", 20, "A.1", 15, family="blue"),
        step("A.3", "Lathe", 40, "A.2", due=200, **ann),
        step("B.1", "Saw", 40),
        step("B.2", "Paint", 140, "B.1", family="red", **ann),
        step("B.3", "Saw", 20, "B.2", 20, due=300),
        machines=[
            {"name": "Saw"},
            {"name": "Lathe", "downtime": [[100, 160]]},
            {"name": "Paint", "starts_as": "white", "setups": {"white": {"blue": 10}}},
        ],
        objective=["weighted_tardiness", {"makespan": 1, "total_setup": 0.5}],
        setups={"blue": {"red": 20}, "white": {"blue": 40}},
        resources=[{"name": "Ann"}],
        clock={"origin": "2027-01-08T08:00"},
    )
    places = [
        *[("A.1", "Saw", 0, 30), ("B.1", "Saw", 30, 70), ("B.3", "Saw", 360, 380)],
        *[("A.3", "Lathe", 160, 200), ("A.2", "Paint", 45, 65), ("B.2", "Paint", 200, 340)],
    ]
    goals = [{"value": 80, "lower_bound": 60}, {"value": 395, "lower_bound": 316}]
    return stated(data, places, 80, 60, setups=[0, 0, 0, 0, 10, 20], goals=goals)


def people_result():
    """B is late: its changeover waits for Ann, who sets up the mill and then goes home."""
    setter = {"setup": 60, "setup_needs": {"Setter": 1}}
    hale = {"Customer": "Hale"}
    data = document(
        {"name": "A.1", "duration": {"Mill": 120}, "extra": hale, **setter},
        {
            "name": "A.2",
            "duration": {"Oven": 1500},
            "after": ["A.1"],
            "due": 3000,
            "resumable": True,
        },
        {"name": "B.1", "duration": {"Lathe": 60}, "extra": {"Customer": "Roy"}, **setter},
        {"name": "B.2", "duration": {"Oven": 30}, "after": ["B.1"], "due": 400},
        machines=[
            {"name": "Mill", "resumable_setups": True, "downtime": [[30, 60]]},
            {
                "name": "Lathe",
                "maintenance": [
                    {"name": "Oil", "length": 40, "latest": 200, "needs": {"Fitter": 1}}
                ],
            },
            {"name": "Oven", "unlimited": True},
        ],
        resources=[
            {"name": "Ann", "groups": ["Setter"], "downtime": [[90, 600]]},
            {"name": "Bo", "groups": ["Fitter"]},
        ],
        objective="weighted_tardiness",
        clock={"origin": "2027-01-08T08:00"},
    )
    schedule = rows(
        *[("A.1", "Mill", 90, 210), ("B.1", "Lathe", 660, 720)],
        *[("A.2", "Oven", 210, 1710), ("B.2", "Oven", 720, 750)],
    )
    for row, begin in zip(schedule, (0, 600), strict=False):
        row |= {"setup": 60, "setup_start": begin, "setup_uses": {"Setter": ["Ann"]}}
    oil = {"name": "Oil", "machine": "Lathe", "start": 0, "end": 40, "uses": {"Fitter": ["Bo"]}}
    return stated(data, [], 350, 0, schedule=schedule, maintenance=[oil])


def replanned_result():
    """Against the earlier plan there is one job for each kind of change, and A is the same."""
    data = document(*[10] * 5, machines=[{}, {}], objective="makespan")
    places = [("A", "M1", 0, 10), ("B", "M1", 15, 25), ("D", "M1", 25, 35)]
    places += [("C", "M2", 0, 10), ("E", "M2", 10, 20)]
    earlier = [("A", "M1", 0), ("B", "M1", 10), ("C", "M1", 20), ("D", "M1", 30)]
    initial = [dict(zip(("job", "machine", "start"), place, strict=True)) for place in earlier]
    return stated(data, places, 35, 30, initial=initial)


def hostile_result():
    """Each name is that of a late job, its machine, its family and a cell of the user's own."""
    jobs = [
        {"name": name, "duration": 5, "due": 1, "family": name, "extra": {HOSTILE[0]: name}}
        for name in HOSTILE
    ]
    data = document(*jobs, machines=[{"name": name} for name in HOSTILE])
    return stated(data, [(name, name, 0, 5) for name in HOSTILE], 15, 15)
