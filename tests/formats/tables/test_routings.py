"""Orders with steps, links, and resources."""

import random
import shlex

import pytest
import schedcore as sc
from support import ROOT
from table_support import FRIDAY, command, links, read_noting, values, workbook

pytestmark = pytest.mark.filterwarnings("default")


@pytest.mark.parametrize(
    "titles", ["order,step", "Work order,Operation", "job,Op no", "WO,Seq", "part,operation"]
)
def test_steps_run_in_the_order_of_their_numbers(tables, titles):
    instance = tables.noted(f"{titles},duration / A,100,1 / B,20,1 / A,20,1 / A,9,1 / C,,1")
    assert values(instance, "name") == ["A.100", "B.20", "A.20", "A.9", "C"]
    assert links(instance) == {"A.9 > A.20": 0, "A.20 > A.100": 0}
    assert values(instance, "weight") == [1, 1, 0, 0, 1]
    assert instance.jobs[0].extra == {"order": "A", "step": "100"}


@pytest.mark.parametrize(
    ("jobs", "link", "said"),
    [
        ("order,step,operation,p / A,Op 20,Saw,1 / A,Op 3,Mill,1", "A.Op 3 > A.Op 20", "as step"),
        ("order,step,p / A,20.0,1 / A,3.0,1", "A.3 > A.20", "as step"),
        ("job,after,p / 1,,1 / 2,1.0,1", "1 > 2", "as after"),
        ("order,step,p / A,10b,1 / A,10a,1", "A.10a > A.10b", "as step"),
        ("job,order,step,p / x,A,2,1 / y,A,1,1", "y > x", "'order' as order"),
        ("job,order,step,p / Cut,A,1,1 / Pack,A,2,1 / Cut,B,1,1", "A.1 > A.2", "as step"),
        ("job,order,step,p / x,A,1,1 / x,A,2,1 / y,A,1,1", "x.1 > x.2", "as step"),
        ("order,operation,p / A,Saw,1 / A,Mill,1", "A.Saw > A.Mill", "order of their rows"),
        ("order,step,p / A,1,1 / ,2,1 / B,1,1", "A.1 > A.2", "the order above it"),
        ("ID,Task name,Predecessors,p / 1,Cut,,1 / 2,Pack,1,1", "Cut > Pack", "as after"),
        ("order,op,seq,p / A,7,2,1 / A,9,1,1", "A.7 > A.9", "'seq' has no effect"),
        ("order,task,after,p / A,Cut,,1 / A,Pack,Cut,1", "Cut > Pack", "as after"),
    ],
)
def test_other_shapes_of_routings(tables, jobs, link, said):
    instance, notes = tables.noting(jobs)
    assert (links(instance), said in notes) == ({link: 0}, True)


@pytest.mark.parametrize(
    ("jobs", "warning"),
    [
        ("order,step,p / A,1,1 / B,1,1", "jobs.csv: 'step'"),
        ("job,part,operation,p / x,P,1,1 / y,P,2,1", "'part' and 'operation'"),
        ("job,step,p / x,1,1 / y,2,1", "no 'order' column"),
        ("job,order,operation,p / x,A,Saw,1 / y,A,Mill,1", "is not the number of a step"),
        ("order,task,p / A,x,1 / A,y,1", "may run in any order"),
    ],
)
def test_tables_that_are_no_routings(tables, jobs, warning):
    instance, warned = tables.noting(jobs)
    assert (links(instance), values(instance, "weight")) == ({}, [1, 1])
    assert warning in warned


@pytest.mark.parametrize("rows", [(1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
def test_what_holds_for_an_order(tables, rows):
    cells = [
        f" / A,{step},1," + ("5,50,60,3" if filled else ",,,") for step, filled in enumerate(rows)
    ]
    instance = tables.noted("order,step,duration,release,due,deadline,weight" + "".join(cells))
    assert [(job.release, job.due, job.deadline, job.weight) for job in instance.jobs] == [
        (5, None, None, 0),
        (0, None, None, 0),
        (0, 50, 60, 3),
    ]


def test_steps_that_differ(tables):
    instance, warned = tables.noting(
        "order,step,p,release,due,deadline / A,1,1,5,70,20 / A,2,1,9,50,60"
    )
    assert [(job.release, job.due, job.deadline) for job in instance.jobs] == [
        (5, None, 20),
        (9, 50, 60),
    ]
    assert "differ in 'due'" in warned
    assert values(tables.noted("order,step,p,weight / A,1,1,0 / A,2,1,0"), "weight") == [0, 0]


def test_steps_that_are_done_leave_the_rest_of_the_order_whole(tables):
    instance = tables.noted(
        "order,step,duration,status,due,weight,after"
        " / A,1,1,done,50,3,gone / A,2,1,,,, / A,3,1,cancelled,,, / A,4,1,,,,"
        " / B,1,1,done,,, / B,2,1,,,,A.3 / C,1,1,,,,B.1"
    )
    assert links(instance) == {"A.2 > A.4": 0, "A.2 > B.2": 0}
    assert (values(instance, "due"), values(instance, "weight")) == (
        [None, 50, None, None],
        [0, 3, 1, 1],
    )


@pytest.mark.parametrize(
    ("cell", "lags"),
    [
        *(
            (cell, [9, 9])
            for cell in ("007, Box", "7;box", "007 and Box", "Box\n007", '""007"", Box')
        ),
        ("007 + 1 h, Box", [60, 9]),
        ("7FS+2, Box (+1:30)", [2, 90]),
    ],
)
def test_ways_to_list_predecessors(tables, cell, lags):
    jobs = f'job,Predecessors,lag,p / 007,none,,1 / Box,-,,1 / Pack,"{cell}",9,1'
    assert links(tables.noted(jobs)) == dict(zip(["007 > Pack", "Box > Pack"], lags, strict=True))


def test_an_assembly_waits_for_whole_orders(tables):
    instance = tables.noted("order,step,after,Lag (h),p / A,1,,,1 / A,2,,2,1 / Z,1,A,,1 / Z,2,1,,1")
    assert links(instance) == {"A.1 > A.2": 120, "A.2 > Z.1": 0, "Z.1 > Z.2": 0}


def test_faults_in_routings(tables):
    for jobs, cause in (
        (
            "order,step,p / A,1,1 / A,1,2",
            "row 3, column B 'step', job 'A.1': '1' is already a step",
        ),
        ("order,step,p / A,1,1 / A,,1", "is empty, but its order has several rows"),
        ("order,p / A,1 / A,1", "add a 'step' column"),
        ("job,after,p / A,B,1 / B,A,1", "jobs.csv: the links form a cycle"),
        (
            "job,needs,p / A,2 Fitter,1",
            "job 'A': '2 Fitter' needs 2 of 'Fitter', but the count is 1",
        ),
    ):
        assert cause in tables.error(jobs)
    typo = "job,after,p / Paint,,1 / B,Piant,1"
    assert "did you mean 'Paint'" in tables.error(typo, columns={"after": "after"})
    assert "no job waits" in tables.noting("job,lag,p / A,5,1")[1]
    assert "'5' has no effect" in tables.noting("job,after,lag,p / A,,5,1 / B,A,,1")[1]


@pytest.mark.parametrize(
    "cell",
    [
        "5 t crane, 2 Fitter",
        "2x fitter; 5 T Crane",
        "Fitter x2 + 5 t crane",
        "5 t crane, Fitter (2)",
        "2 Fitters, 5 t crane",
        "Fitter, Fitter, 5 t crane",
    ],
)
def test_ways_to_list_needs(tables, cell):
    resources = "Name,Capacity / 5 t crane, / Fitter,3"
    instance = tables.noted(f'job,p,needs / A,1,"{cell}"', resources=resources)
    assert instance.jobs[0].needs == {"5 t crane": 1, "Fitter": 2}
    assert list(instance.resources) == [sc.Resource("5 t crane", 1), sc.Resource("Fitter", 3)]


def test_needs_without_a_table_and_in_several_columns(tables):
    columns = {"Tool": "needs", "Operator": "needs"}
    instance = tables.read("job,p,Tool,Operator / A,1,Mould 7,Ann / B,1,mould 7,", columns=columns)
    assert values(instance, "needs") == [{"Mould 7": 1, "Ann": 1}, {"Mould 7": 1}]


def test_a_resource_beside_a_machine_is_a_need(tables):
    assert tables.noted("job,p,machine,resource / A,1,M1,Ann").jobs[0].needs == {"Ann": 1}


def test_faults_in_resources(tables):
    jobs = "job,p,needs / A,1,Fiter"
    assert "did you mean 'Fitter'" in tables.error(jobs, resources="resource / Fitter")
    assert "is a total" in tables.noting(jobs, resources="resource,count / Fiter,2 / Total,2")[1]
    assert "listed twice" in tables.error(jobs, resources="resource / Fiter / fiter")
    assert "is not a count" in tables.error(jobs, resources="resource,count / Fiter,1.5")
    assert "no 'needs' column" in tables.noting("job,p / A,1", resources="resource / Ann")[1]


def test_an_older_workbooks_sheet_of_resources_is_left_alone(tmp_path):
    path = workbook(tmp_path / "a.xlsx", jobs=[["job", "p"], ["A", 1]], Resources=[["See", "Bob"]])
    instance, warned = read_noting(path, machines=1)
    assert (len(instance.resources), "'Resources' is not read" in warned) == (0, True)


NAMES = [
    "A",
    "a",
    "B",
    "A, B",
    '"A"',
    "A + 5",
    "2 A",
    "A x2",
    "none",
    "0",
    "7",
    "007",
    "A and B",
    "7FS",
]
PLAIN = ["A", "B", "A B", "A x2", "no", "Mould 7", "x", "As"]


def awkward_instance(seed):
    rng = random.Random(seed)
    names = rng.sample(PLAIN if seed % 2 else NAMES, 7)
    tools = list({name.lower(): name for name in names[:4]}.values())
    pairs = [("r", "b"), ("b", "r"), ("r", "r"), ("old", "b")]

    def setups():
        return {a: {b: rng.randrange(9) / 2} for a, b in rng.sample(pairs, rng.randrange(3))}

    jobs = [
        {
            "name": name,
            "duration": rng.choice([3, [2, None, 2], [None, 1.5, None if seed % 3 else 4]]),
            "weight": rng.randrange(3),
            "due": rng.randrange(50),
            "family": rng.choice("rb"),
            "after": [
                {"job": other, "lag": rng.choice([0, 0, 5, 1.125])}
                for other in rng.sample(names[:at], min(at, rng.randrange(3)))
            ],
            "needs": {tool: rng.randint(1, 2) for tool in rng.sample(tools, rng.randrange(3))},
            "extra": {"order": "O", "step": str(-at), "status": "done", "Operation": str(at)},
        }
        for at, name in enumerate(names)
    ]
    machines = [
        {
            "name": name,
            "setups": setups(),
            "starts_as": rng.choice([None, "r", "old"]),
            "downtime": [[900, 959]],
        }
        for name in ("Saw", "all", "Mill, big" if seed % 5 == 0 else "Mill")
    ]
    resources = [{"name": tool, "count": 2} for tool in tools] + [{"name": "Spare", "count": 0}]
    return sc.Instance.from_dict(
        {"machines": machines, "jobs": jobs, "setups": setups(), "resources": resources}
        | {
            "objective": "weighted_tardiness + 0.5*total_setup, makespan",
            "clock": {"origin": FRIDAY},
        }
    )


@pytest.mark.parametrize("seed", range(40))
def test_convert_loses_nothing(tmp_path, seed):
    instance = awkward_instance(seed)
    instance.save(tmp_path / "a.json")
    table = tmp_path / ("b.xlsx" if seed < 4 else "b.tsv" if seed % 4 == 0 else "b.csv")
    options = shlex.split(command("convert", tmp_path / "a.json", table).stdout)[3:]
    done = command("convert", table, tmp_path / "c.json", *options)
    assert done.exit_code == 0, done.stderr
    assert sc.read(tmp_path / "c.json").to_dict() == instance.to_dict()


def test_the_example_with_routings(tmp_path):
    instance, warned = read_noting(ROOT / "examples" / "routings.xlsx")
    assert (len(instance.jobs), warned) == (69, "")
    instance.save(tmp_path / "again.xlsx")
    assert read_noting(tmp_path / "again.xlsx") == (instance, "")
    sc.solve(instance, iterations=100, threads=1).save(tmp_path / "plan.xlsx")
    assert sc.check(instance, tmp_path / "plan.xlsx").violations == []
