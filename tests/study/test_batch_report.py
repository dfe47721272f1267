"""Reports of folders whose figures are made up, so that the right answers are known."""

import base64
import csv
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import schedcore as sc
from schedcore._batch.folder import Folder
from schedcore._batch.records import Figures, Key, Options, Plan, Record, Subject
from schedcore._study import inference
from schedcore._study.best_known import read_best_known
from schedcore._study.scores import Study, size_classes
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm
from support import run

OPTIONS = Options("auto", {}, None, 10, 0.0, 1)


def made_up(path, instances, objectives=None):
    """`instances` maps a name to (jobs, machines, bound, {method: objective of each seed})."""
    folder = Folder.create(path)
    for name, (jobs, machines, bound, methods) in instances.items():
        subject = {name: Subject(name, (objectives or {}).get(name, "makespan"), jobs, machines)}
        for label, values in methods.items():
            folder.add_plan(Plan(subject, {}, {label: OPTIONS}, list(range(len(values)))))
            for seed, value in enumerate(values):
                status = {None: "unknown", bound: "optimal"}.get(value, "feasible")
                rest = 200, 1.0 + seed, 10, 10, "iterations", value, bound
                figures = Figures("0.1.0", status, value, bound, *rest)
                folder.add_record(Record(Key(name, name, label, OPTIONS, seed), figures), b"-")
    return path


def study_of(path, instances):
    return Study(sc.Batch.read(made_up(path, instances)), {})


def grid(sizes, seed=0):
    random = np.random.RandomState(seed)
    return {
        f"i{index}": (
            *size,
            1000,
            {
                "A": (1001 + size[0] + random.randint(40, size=2)).tolist(),
                "B": (1011 + size[0] + random.randint(40, size=2)).tolist(),
            },
        )
        for index, size in enumerate(sizes)
    }


def number(cell):
    return float(cell.replace(",", "").removeprefix("< "))


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


THREE = {
    "proven": (10, 2, 100, {"A": [100, 110], "B": [120, 130]}),
    "known": (20, 2, 100, {"A": [150, 150], "B": [125, 175]}),
    "open": (20, 3, 50, {"A": [80, 70], "B": [55, 65]}),
}


def test_rpd_is_from_the_optimum_then_the_best_known_value_then_the_bound(tmp_path, write):
    folder, table = made_up(tmp_path / "batch", THREE), tmp_path / "runs.csv"
    known = write("file,best,bound\nknown.json.gz,125,1\nproven,105,1\nopen.2,x,1\n", "best.csv")
    done = run("report", folder, "--best-known", known, "-o", table)
    assert (done.returncode, done.stderr) == (0, "")
    rows = rows_of(table)
    assert [float(row["rpd"]) for row in rows] == [0, 10, 20, 30, 20, 20, 0, 40, 60, 40, 10, 30]
    assert [row["reference_kind"] for row in rows[::4]] == ["optimum", "best known", "bound"]
    assert [row["win"] for row in rows[::2]] == ["1", "0", "1", "1", "0", "1"]
    assert (rows[0]["improvement"], rows[1]["seconds"]) == ("50.0", "2.0")
    assert "for 1 instance, the best known value for 1 and the best bound for 1." in done.stdout
    assert [line.split() for line in done.stdout.splitlines()[1:3]] == [
        ["A", "6", "0.000", "25.000", "60.000", "45.000", "2", "1", "1.500", "2.000"],
        ["B", "6", "0.000", "21.667", "40.000", "44.167", "2", "1", "1.500", "2.000"],
    ]


def test_what_cannot_be_measured_is_said_and_favours_no_method(tmp_path, write):
    instances = {
        "zero": (5, 1, 0, {"A": [0], "B": [3]}),
        "hard": (5, 1, 100, {"A": [110], "B": [None]}),
    }
    known = write("instance,best\nhard,90", "best.csv")
    summary = sc.report(made_up(tmp_path / "b", instances), tmp_path / "r.html", best_known=known)
    assert summary.splitlines()[1].split()[:5] == ["A", "2", "10.000", "10.000", "10.000"]
    assert "No RPD for 'zero'" in summary
    assert "1 run found no schedule" in summary
    assert "'hard' is below a proven bound" in summary


def test_the_tests_agree_with_scipy_on_the_means_of_instances(tmp_path):
    instances = grid([(n, 2) for n in range(10, 22)])
    a, b = ([np.mean(each[3][m]) / 10 - 100 for each in instances.values()] for m in "AB")
    study = study_of(tmp_path, instances)
    [_, wilcoxon], expected = inference.wilcoxon_tests(study), stats.wilcoxon(np.round(a, 6) - b)
    assert int(wilcoxon[2]) == sum(np.less(a, b))
    assert list(map(number, wilcoxon[-3:-1])) == pytest.approx(list(expected), abs=1e-4)
    welch, expected = inference.t_tests(study)[1], stats.ttest_ind(a, b, equal_var=False)
    assert welch[:4] == ["RPD", "A", "B", "12"]
    assert list(map(number, welch[-2:])) == pytest.approx(list(expected), abs=1e-3)


def test_anova_agrees_with_statsmodels_on_an_unbalanced_design(tmp_path):
    sizes = [(n, m) for n in (10, 20, 30) for m in (2, 5)] * 2 + [(10, 2), (30, 5), (30, 5)]
    design = inference.design(study_of(tmp_path, grid(sizes)), "A")
    assert (len(design.observations), design.by_seed) == (15, False)
    model = ols("rpd ~ C(jobs) * C(machines)", pd.DataFrame(design.observations)).fit()
    expected = anova_lm(model, typ=2)[["df", "sum_sq", "F", "PR(>F)"]].to_numpy()
    table = inference.anova(design)[1:]
    found = [[number(row[column]) for column in (1, 2, 4, 5)] for row in table[:3]]
    assert found == pytest.approx(expected[:3], abs=1e-3)
    assert number(table[3][2]) == pytest.approx(expected[3, 1], abs=1e-3)


@pytest.mark.parametrize(
    ("sizes", "freedom"),
    [
        ([(10, 2), (20, 2)], {"n": "1", "Error": "2"}),
        ([(10, 2), (20, 2), (20, 3)] * 2, {"n": "1", "m": "1", "Error": "3"}),
        ([(10, 2), (20, 3)] * 2, {"Error": "2"}),
        ([(10, 2)] * 2, {}),
    ],
)
def test_anova_tests_only_what_the_sizes_can_tell_apart(tmp_path, sizes, freedom):
    table = inference.anova(inference.design(study_of(tmp_path, grid(sizes)), "A"))
    assert {row[0]: row[1] for row in table[1:]} == freedom


def test_many_sizes_are_gathered_into_ranges():
    assert list(dict.fromkeys(size_classes(range(1, 6), most=2).values())) == ["1 to 3", "4 to 5"]


@pytest.mark.filterwarnings("error")
def test_the_page_is_self_contained_and_names_stay_text(tmp_path):
    names = ["<script>alert(1)</script>", "=1+1 $\\x$ \x01 機"]
    instances = {
        f"<b>{index}": (n, m, 100, {name: [100, 100] for name in names})
        for index, (n, m) in enumerate([(10, 2), (10, 3), (20, 2), (20, 3)])
    }
    sc.report(made_up(tmp_path / "batch", instances), tmp_path / "r.html", tmp_path / "r.csv")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert not re.search(r"<script|<b>|https?:|>nan<", page)
    assert "&lt;script&gt;alert(1)" in page
    plots = [base64.b64decode(data) for data in re.findall(r'base64,([^"]+)', page)]
    texts = ["".join(ElementTree.fromstring(plot).itertext()) for plot in plots]
    assert [names[0] in text for text in texts] == [True, True, True, True, False, False]
    assert all("Interaction" in text for text in texts[4:])
    assert {row["method"] for row in rows_of(tmp_path / "r.csv")} == {names[0], f"'{names[1]}"}


@pytest.mark.parametrize(
    "contents",
    [
        "instance,best\na,1234.5\n",
        "Best values\r\n\r\n Name ; Optimum \r\na.json;1.234,5\r\n;\r\n".encode("utf-16"),
        '\ufeffbest known\tFILE\n"1,234.5"\ta\n',
    ],
)
def test_best_known_values_as_people_save_them(write, contents):
    assert read_best_known(write(contents, "best.csv"), ["a"], print) == {"a": 1234.5}


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("a,1", "no header"),
        ("instance,best\nb,1", "no value for any instance of the batch, such as 'a'"),
        ("instance,best\na,soon", "line 2: the best value must be a number"),
        ("instance,best\na,1\na.json,2", "line 3: 'a' already has the value 1"),
        ("instance,best\na,1,5", "line 2: it has more cells"),
        ("instance;best\na;1,234", "line 2: '1,234' reads two ways"),
    ],
)
def test_bad_best_known_values(write, contents, message):
    with pytest.raises(sc.InputError, match=f"best.csv: .*{message}"):
        read_best_known(write(contents, "best.csv"), ["a"], print)


def test_a_report_that_cannot_be_made_is_refused(tmp_path, write):
    folder, known = made_up(tmp_path / "batch", THREE), write("instance,best\nopen,60", "b.csv")
    for source, output, message in (
        (folder, tmp_path / "r.pdf", "unknown extension"),
        (folder, known, "is also an input"),
        (tmp_path / "nowhere", tmp_path / "r.csv", "no such folder"),
        (made_up(tmp_path / "empty", {}), tmp_path / "r.csv", "no run has finished"),
    ):
        with pytest.raises(sc.InputError, match=message):
            sc.report(source, output, best_known=known)
