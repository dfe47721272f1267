"""Groups of machines, what they start as, and changeovers with * and by machine."""

import itertools
import random

import pytest
import schedcore as sc
from table_support import read_noting, workbook

PLANT = 'machine,group,starts as / L1,Turning,RED / L2,"Turning, New", / Mill,New,'
ABC = "job,duration,family / A,1,a / B,1,b / C,1,c"


def changeover(instance, machine, before, after):
    data = instance.to_dict()
    own = data["machines"][machine].get("setups", {}).get(before, {})
    return own.get(after, data.get("setups", {}).get(before, {}).get(after, 0))


def test_a_group_stands_for_its_machines_everywhere(tables):
    instance = tables.noted(
        "job,duration,work centre,family / A,5,turning,red / B,6,L1; Mill,blue / C,7,New,red",
        machines=PLANT,
        downtime="machine,start,end / Turning,1,2",
        setups="machine,from,to,duration / New,*,*,9 / Mill,*,*,4",
    )
    assert [job.duration for job in instance.jobs] == [[5, 5, None], [6, None, 6], [None, 7, 7]]
    assert [len(machine.downtime) for machine in instance.machines] == [1, 1, 0]
    assert [changeover(instance, m, "red", "blue") for m in range(3)] == [0, 9, 4]
    assert [machine.starts_as for machine in instance.machines] == ["red", None, None]


@pytest.mark.parametrize(
    ("jobs", "duration"),
    [
        ("job,duration Turning,duration L2,duration Mill / A,5,4,", [5, 4, None]),
        ("job,duration,machine group / A,5,Turning", [5, 5, None]),
        ("job,duration,work centre,machine / A,5,Turning, / B,5,Turning,L1", [5, 5, None]),
    ],
)
def test_groups_in_the_jobs_table(tables, jobs, duration):
    machines = "machine,work centre / L1,Turning / L2,Turning / Mill,Mill"
    assert tables.noted(jobs, machines=machines).jobs[0].duration == duration


def test_faults_with_groups(tables):
    pinned = "job,duration,pinned machine,pinned start / A,5,Turning,0"
    assert "is a group" in tables.error(pinned, machines=PLANT)
    assert "did you mean 'Turning'" in tables.error("job,p,machine / A,5,Turnin", machines=PLANT)
    slip = "machine,group / L1,Turning / L2,Turning."
    assert "are read as two groups" in tables.noting("job,p / A,5", machines=slip)[1]
    instance, warned = tables.noting("job,p,machine / A,5,L", machines="machine,group / L,L / K,L")
    assert (instance.jobs[0].duration, "is also a machine" in warned) == ([5, None], True)


def test_an_option_chooses_among_a_workbooks_machines(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        jobs=[["job", "duration", "machines", "family"], ["A", 5, "Saws", "a"]],
        machines=[["machine", "group", "starts as"], ["S1", "Saws"], ["S2", "Saws", "b"], ["D"]],
        setups=[["from", "to", "duration"], ["*", "a", 3]],
        settings=[["goals", "Makespan + 2 * Total setup, max tardiness"]],
    )
    instance, _ = read_noting(path, machines="S2,D")
    assert instance.objective == "makespan + 2*total_setup, max_tardiness"
    assert sc.solve(instance).objective == 8 + 2 * 3


@pytest.mark.parametrize("seed", range(30))
def test_the_most_specific_changeover_wins(tables, seed):
    rng = random.Random(seed)
    keys = rng.sample(list(itertools.product(["", "M1", "M2"], "*abc", "*abc")), 8)
    rows = {key: rng.randrange(50) for key in keys}
    text = "".join(f" / {m},{a},{b},{time}" for (m, a, b), time in rows.items())
    instance, _ = tables.noting(ABC, machines=2, setups=f"machine,from,to,time{text}")
    for machine, before, after in itertools.product(range(2), "abc", "abc"):
        fitting = [
            (bool(m) + (a != "*") + (b != "*"), bool(m), time)
            for (m, a, b), time in rows.items()
            if m in ("", f"M{machine + 1}") and a in ("*", before) and b in ("*", after)
            if before != after or "*" not in (a, b)
        ]
        assert changeover(instance, machine, before, after) == max(fitting, default=[0])[-1]


def test_rows_that_are_equally_specific_are_pointed_out(tables):
    rows = "from,to,time / a,*,5 / any,b,7"
    assert "row 3 and row 2 both fit 'a' to 'b'" in tables.noting(ABC, setups=rows)[1]
    assert changeover(tables.read(ABC, setups=rows + " / a,b,1"), 0, "a", "b") == 1
    assert "as one family" in tables.noting(ABC, setups='from,to,time / "a, b",*,1')[1]
    assert "jobs without one" in tables.noting(ABC + " / D,1,", setups="from,to,time / *,*,1")[1]


def test_a_matrix_for_each_machine(tables):
    matrix = "machine,from,a,b,* / ,a,,1,2 / ,b,3,,4 / Saw,a,,5, / Drill,b,6,,"
    instance = tables.read(ABC, machines=None, setups=matrix)
    assert [machine.name for machine in instance.machines] == ["Saw", "Drill"]
    times = [[changeover(instance, m, *pair) for pair in ("ab", "ac", "ba")] for m in range(2)]
    assert times == [[5, 2, 3], [1, 2, 6]]


def test_too_many_pairs_for_a_wildcard(tables):
    jobs = "job,duration,family" + "".join(f" / J{n},1,F{n}" for n in range(2_100))
    assert "too many pairs of families" in tables.error(jobs, setups="from,to,time / *,*,1")
