"""The text layouts of published benchmark sets."""

import pytest
import schedcore as sc


@pytest.mark.parametrize(
    ("layout", "text", "durations", "optimum"),
    [
        ("fanjul", "2 2 1\n2\n\t0 5\t1 6\n\t1 3\t0 7\n", [[5, 6], [7, 3]], 5),
        ("pcmax", "p p_cmax 3 2\n4 5 6 0\n", [4, 5, 6], 9),
        ("pcmax", "\ufeffc note\r\np p_cmax 3 2\r\n4 5 0", [4, 5, 0], 5),
        ("bpp", "3\n10\n6\n5\n4\n", [6, 5, 4], 16),
        ("prdw", "2\n4 0 4 2\n3 1 5 7\n", [4, 3], 2),
    ],
)
def test_layouts(write, layout, text, durations, optimum):
    instance = sc.read(write(text, "case.txt"), format=layout)
    assert [job.duration for job in instance.jobs] == durations
    assert sc.solve(instance).objective == optimum


def test_prdw_takes_machines_and_an_objective(write):
    instance = sc.read(write("1 4 1 9 2", "a"), format="prdw", machines=3, objective="makespan")
    assert instance == sc.Instance([sc.Job("J1", 4, release=1, due=9, weight=2)], 3, "makespan")


@pytest.mark.parametrize(
    ("layout", "text", "message"),
    [
        ("fanjul", "2 2 1\n2\n0 5 1 6\n0 7 0 3", "line 4: job 2 must list each machine"),
        ("fanjul", "1 2 1\n3\n0 5 1 6", "line 2: the heading"),
        ("pcmax", "3 2 4 5 6", "must begin with"),
        ("pcmax", "p p_cmax 3 2\n4 5", "ends after 2 of the 3 numbers"),
        ("pcmax", "p p_cmax 2 2\n4 5\n6", "line 3: 1 number too many"),
        ("bpp", "2\n10\n4.5\n3", "line 3: only whole numbers"),
        ("bpp", "999999999999 10", "too many items"),
        ("prdw", "1\n-4 0 4 2", "is negative"),
        ("prdw", "", "ends after 0"),
        ("fanjool", "", "did you mean 'fanjul'"),
        (None, "3\n10\n6\n5\n4\n", "give format="),
    ],
)
def test_faults(write, layout, text, message):
    with pytest.raises(sc.InputError, match=message):
        sc.read(write(text, "case.txt"), format=layout)


SHOP = [({"M1": 3}, None), ({"M2": 2}, ["O1.1"]), ({"M2": 4}, None)]


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ("jsp", "2 2\n0 3 1 2\n1 4\n"),
        ("jsp", "\ufeff# a note\r\n2\t2\r\n\r\n 0 3 1 2 -1 -1\r\n1 4 -1 -1"),
        ("fjsp", "2 2 1.15\n2 1 1 3 1 2 2\n1 1 2 4\n"),
        ("fjsp", "2 2\n2 1 0 3 1 1 2\n1 1 1 4\n"),
    ],
)
def test_job_shops(write, layout, text):
    instance = sc.read(write(text, "case.txt"), format=layout)
    assert [(job.duration, job.after) for job in instance.jobs] == SHOP
    assert [(job.name, job.weight) for job in instance.jobs] == [
        ("O1.1", 0),
        ("O1.2", 1),
        ("O2.1", 1),
    ]
    assert instance.objective == "makespan"


def test_a_flexible_step_has_a_duration_on_each_of_its_machines(write):
    instance = sc.read(write("1 3\n2 2 3 7 1 5 1 2 9", "case.txt"), format="fjsp")
    assert [job.duration for job in instance.jobs] == [{"M1": 5, "M3": 7}, {"M2": 9}]


@pytest.mark.parametrize(
    ("layout", "text", "message"),
    [
        ("jsp", " \n", "the file is empty"),
        ("jsp", "1 2 1.5\n0 3", "line 1: must hold the counts of orders and machines"),
        ("jsp", "2 2\n0 3", "promises 2 orders, one on each line, but it is followed by 1 line"),
        ("jsp", "1 2\n0 3 1", "line 2: 3 numbers do not make pairs"),
        ("jsp", "1 2\n1 3 2 4", "line 2: step 2: machine 2 is not from 0 to 1"),
        ("jsp", "1 2\n\n0 -3", "line 3: step 1: duration -3 is negative"),
        ("jsp", "1 2\n0 3.5", "line 2: only whole numbers"),
        ("fjsp", "1 2\n2 1 1 3", "line 2: ends within step 2 of 2"),
        ("fjsp", "1 2\n1 1 1 3 4", "line 2: 1 number too many"),
        ("fjsp", "1 2\n1 0", "line 2: step 1 has 0 machines"),
        ("fjsp", "1 2\n1 2 1 3 1 4", "line 2: step 1 lists a machine twice"),
    ],
)
def test_bad_job_shops(write, layout, text, message):
    with pytest.raises(sc.InputError, match=f"case.txt: .*{message}"):
        sc.read(write(text, "case.txt"), format=layout)


@pytest.mark.parametrize("encoding", [None, "cp1252"])
def test_a_description_and_comments_in_a_code_page(tmp_path, encoding):
    rule = " +++++++++\n"
    text = f"# Dauzère\n instance la01\n{rule} Lawrence 1x2 (Table 3)\n1 2\n0 4 1 6\n{rule}"
    (tmp_path / "la01").write_bytes(text.encode("cp1252"))
    instance = sc.read(tmp_path / "la01", format="jsp", encoding=encoding)
    assert sc.solve(instance).objective == 10
    with pytest.raises(sc.InputError, match="line 1: not ASCII text"):
        sc.read(tmp_path / "la01", format="jsp", encoding="ascii")


TAILLARD = """number of jobs, number of machines, initial seed, upper bound and lower bound :
   3   2   12345   {}   9
processing times :
  3  1  {}
  2  4  1
"""


@pytest.mark.parametrize("text", [TAILLARD.format(9, 2), "3 2\r\n3 1 2\r\n\r\n2\t4\t1"])
def test_a_flow_shop_has_a_line_for_each_machine(write, text):
    as_job_shop = write("3 2\n0 3 1 2\n0 1 1 4\n0 2 1 1", "shop.txt")
    instance = sc.read(write(text, "case.txt"), format="taillard")
    assert instance == sc.read(as_job_shop, format="jsp")
    assert sc.solve(instance).objective == 8


def test_one_of_several_flow_shops_is_chosen(write):
    path = write(TAILLARD.format(9, 2) + TAILLARD.format(12, 7), "tai3_2.txt")
    with pytest.warns(UserWarning, match="has 2 flow shops, and the first is read"):
        assert sc.read(path, format="taillard").jobs[4].duration == {"M1": 2}
    assert sc.read(path, format="taillard", sheet=2).jobs[4].duration == {"M1": 7}
    with pytest.raises(sc.InputError, match="a number from 1 to 2, not '3'"):
        sc.read(path, format="taillard", sheet="3")


PROJECT = """************************************************************************
file with basedata            : small.bas
************************************************************************
projects                      :  1
jobs (incl. supersource/sink ):  5
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  0   N
************************************************************************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      3      0        9        1        7
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           5
   4        1          1           5
   5        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------------------------------------------------------------------
  1      1     0       0    0
  2      1     3       2    0
  3      1     5       2    1
  4      1     4       1    3
  5      1     0       0    0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1  R 2
    3    4
************************************************************************
"""


@pytest.mark.parametrize("text", [PROJECT, PROJECT.lower().replace("\n", "\r\n\r\n")])
def test_a_project(write, text):
    instance = sc.read(write(text, "case.sm"), format="psplib")
    assert [(job.name, job.after, job.needs) for job in instance.jobs] == [
        ("J2", None, {"R1": 2}),
        ("J3", None, {"R1": 2, "R2": 1}),
        ("J4", ["J2"], {"R1": 1, "R2": 3}),
    ]
    assert sc.solve(instance).objective == 8


@pytest.mark.parametrize(
    ("layout", "text", "message"),
    [
        ("taillard", "", "it has no numbers"),
        ("taillard", "3 2\n1 2 3\n4 5", "line 1: 2 lines of 3 durations must follow"),
        ("taillard", "3 2\n1 2\n3 4\n5 6", "line 1: 2 lines of 3 durations must follow"),
        ("taillard", "2 1\n1 -2", "line 2: the duration -2 is negative"),
        ("psplib", "3 2", "the section PRECEDENCE RELATIONS is missing"),
        ("psplib", PROJECT.replace("0   N", "2   N"), "it has nonrenewable resources"),
        ("psplib", PROJECT.replace("2        1   ", "2        3   "), "line 17: job 2 has 3 modes"),
        ("psplib", PROJECT.replace("2   3\n", "2   9\n"), "line 16: there is no job 9"),
        ("psplib", PROJECT.replace("2   3\n", "2\n"), "line 16: must hold job 1"),
        ("psplib", PROJECT.replace("1    3\n", "1\n"), "line 28: .* a duration and 2 requests"),
        ("psplib", PROJECT.replace("3    4\n", "3    x\n"), "line 33: only whole numbers"),
    ],
)
def test_bad_flow_shops_and_projects(write, layout, text, message):
    with pytest.raises(sc.InputError, match=f"case.txt: .*{message}"):
        sc.read(write(text, "case.txt"), format=layout)
