"""Orders in one table and their routings in another."""

import openpyxl
import pytest
import schedcore as sc
from table_support import UNUSED, command, links, read_noting, values, workbook

pytestmark = pytest.mark.filterwarnings("default")
ORDERS = "order,part,quantity,due,weight / W1,Pin,10,90,2 / W2,Cog,5,50,1"
ROUTINGS = (
    "part,step,machine,setup time,time per piece / Pin,20,Mill,0,3 / Pin,10,Saw,5,2"
    " / Cog,10,Mill,1,4"
)


@pytest.fixture
def joined(tables):
    return lambda orders=ORDERS, routings=ROUTINGS, **options: tables.noting(
        orders, routings=routings, machines=None, **options
    )


def test_by_part(joined):
    instance, said = joined()
    assert [(job.name, job.duration, job.due, job.weight) for job in instance.jobs] == [
        ("W1.20", {"Mill": 30}, 90, 2),
        ("W1.10", {"Saw": 25}, None, 0),
        ("W2.10", {"Mill": 21}, 50, 1),
    ]
    assert links(instance) == {"W1.10 > W1.20": 0}
    assert instance.jobs[2].extra.items() >= {"order": "W2", "step": "10", "part": "Cog"}.items()
    assert UNUSED not in said


@pytest.mark.parametrize(
    ("orders", "routings"),
    [
        (
            ORDERS.replace("order,part,quantity", "WO,Item No.,Order Qty"),
            ROUTINGS.replace("part,step", "Item,Op Seq"),
        ),
        (ORDERS.replace(",", ";"), "Routings of 1 March /  / " + ROUTINGS.replace(",", "\t")),
        (ORDERS.replace("Pin", "PIN"), ROUTINGS.replace("Pin,10", "pin,10")),
        (ORDERS.replace("Pin", "7"), ROUTINGS.replace("Pin", "007")),
        (ORDERS, ROUTINGS.replace("Pin,10", ",10")),
        (ORDERS + " / Total,,15,,", ROUTINGS + " / Bolt,10,Saw,1,x"),
        (ORDERS, ROUTINGS.replace("part", "order").replace("Pin", "W1").replace("Cog", "w2")),
        (
            ORDERS,
            "order,part,step,machine,p / ,Pin,20,Mill,30 / ,Pin,10,Saw,25 / ,Cog,1,Saw,9"
            " / W2,Cog,10,Mill,21",
        ),
    ],
)
def test_other_ways_to_write_the_same(joined, orders, routings):
    def plan(instance):
        return [(job.name, job.duration, job.due, job.weight, job.after) for job in instance.jobs]

    assert plan(joined(orders, routings)[0]) == plan(joined()[0])


def test_each_table_has_its_own_notation(joined):
    orders = "order;part;quantity;weight / W1;Pin;1.000;1,5"
    instance, _ = joined(orders, "part,machine,time per piece / Pin,Saw,1.250")
    assert (instance.jobs[0].name, instance.jobs[0].duration) == ("W1.1", 1250)


def test_what_an_order_says_of_its_steps(joined):
    instance, said = joined(
        "order,part,qty,after,lag,release,status,family,qty done,machine"
        " / W1,Pin,10,W2,7,3,in progress,red,4,Saw / W2,Cog,5,,,,,,, / W3,Gone,1,,,,done,,,",
        now=0,
    )
    assert links(instance) == {"W1.10 > W1.20": 0, "W2.10 > W1.10": 7}
    assert (values(instance, "release"), values(instance, "family")) == (
        [0, 3, 0],
        ["red", "red", None],
    )
    assert (values(instance, "pinned"), instance.jobs[1].duration) == (
        [None] * 3,
        {"Saw": 5 + 6 * 2},
    )
    assert "'machine' has no effect on the plan, as the routings give" in said
    assert "leaves out 1 job" in said


def test_a_fault_names_its_own_table_once(tables):
    orders = "order,part,quantity,due / W1,Pin,10, / W2,Pin,2,soon / W3,Pinn,1,"
    with pytest.raises(sc.InputError) as caught:
        tables.noting(orders, routings="part,step,time per piece / Pin,10,2 / Pin,20,-1")
    places = [
        (fault.file.rpartition("/")[2], fault.row, fault.column) for fault in caught.value.faults
    ]
    assert places == [
        ("jobs.csv", 4, "part"),
        ("routings.csv", 3, "time per piece"),
        ("jobs.csv", 3, "due"),
    ]
    assert "'Pinn' has no routing" in str(caught.value)
    assert "did you mean 'Pin'" in str(caught.value)


def test_nothing_is_left_out_in_silence(tables, joined):
    assert "is already the order in row 2" in tables.error(
        ORDERS + " / w1,Cog,1,,", routings=ROUTINGS
    )
    assert "add a 'part' column" in tables.error("order,Teil,qty / W1,Pin,1", routings=ROUTINGS)
    assert "'Pin' and 'Pin.', which" in joined(routings=ROUTINGS.replace("Pin,10", "Pin.,10"))[1]
    assert "no order is for 'Bolt'" in joined(routings=ROUTINGS.replace("Pin,10", "Bolt,10"))[1]
    run_times = "part,machine,run time / Pin,Saw,1 / Cog,Saw,1"
    assert "whatever its quantity" in joined(routings=run_times)[1]
    by_order = "order,step,machine,p / W1,1,Saw,5 / W2,1,Saw,5 / W-2,2,Saw,5"
    assert "does not have 'W-2'" in joined(routings=by_order)[1]
    assert (
        "the orders give the quantity"
        in joined(routings="part,machine,qty,min/pc / Pin,Saw,1,1 / Cog,Saw,1,1")[1]
    )


HEADS = [["Order", "Part", "Qty"], ["W1", "Pin", 10]]
STEPS = [["Part", "Op", "Machine", "Time per piece"], ["Pin", 1, "Saw", 2], ["Pin", 2, "Saw", 3]]


@pytest.mark.parametrize(
    "names", [("orders", "routings"), ("Open WOs", "Operations"), ("Orders", "BOO")]
)
def test_finding_the_two_sheets(tmp_path, names):
    path = workbook(
        tmp_path / "a.xlsx",
        Notes=[["Hello"]],
        **dict(zip(names[::-1], (STEPS, HEADS), strict=True)),
    )
    assert values(read_noting(path)[0], "duration") == [20, 30]


def test_a_sheet_of_operations_alone_holds_the_jobs(tmp_path):
    steps = [["Order", "Op", "p"], ["A", 1, 2], ["A", 2, 3]]
    path = workbook(tmp_path / "a.xlsx", Notes=[["Hello"]], Operations=steps)
    assert values(read_noting(path, machines=1)[0], "name") == ["A.1", "A.2"]
    path = workbook(tmp_path / "a.xlsx", Kopf=[["Order", "Due"], ["A", 9]], Positionen=steps)
    assert "if it has the orders" in read_noting(path, machines=1)[1]
    told = {"kopf": "orders", "Positionen": "routings"}
    assert values(read_noting(path, machines=1, sheets=told)[0], "due") == [None, 9]


def test_the_template_has_orders_and_routings(tmp_path):
    command("template", tmp_path / "a.xlsx")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames[:2] == ["orders", "routings"]
    instance, said = read_noting(tmp_path / "a.xlsx")
    assert (len(instance.jobs), links(instance)["W102.10 > W102.20"], said) == (8, 60, "")
