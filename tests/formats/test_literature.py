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
