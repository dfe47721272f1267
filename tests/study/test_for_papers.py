"""Fair comparisons, intervals and rankings, and the files that a paper takes."""

import re

import numpy as np
import pandas as pd
import pytest
import schedcore as sc
from schedcore._study import contents, latex, ranking
from schedcore._study.scores import Study
from scipy import stats
from support import run

from study.test_batch_report import THREE, grid, made_up, rows_of, study_of


def values(row):
    return [cell.value for cell in row]


@pytest.mark.parametrize("others", [{}, {"tabu": [None]}])
def test_a_method_gains_nothing_from_an_instance_that_it_leaves_alone(tmp_path, others):
    instances = {name: (9, 1, 100, {"auto": [101], "tabu": [102]}) for name in "abcd"}
    instances["hard"] = (9, 1, 100, {"auto": [2000], **others})
    summary = sc.report(made_up(tmp_path / "batch", instances), tmp_path / "runs.csv")
    auto, tabu = (line.split() for line in summary.splitlines()[1:3])
    assert (auto[3], tabu[3], auto[6]) == ("1.000", "2.000", "5")
    assert "on the 4 instances that all of them solved, without 'hard'" in summary
    assert {
        row["instance"] for row in rows_of(tmp_path / "runs.csv") if row["compared"] == "0"
    } == {"hard"}


def test_the_anova_keeps_objectives_apart(tmp_path):
    instances = grid([(10, 2), (20, 2)] * 4)
    late = dict.fromkeys(list(instances)[4:], "weighted_late")
    study = Study(sc.Batch.read(made_up(tmp_path, instances, late)), {})
    listings = {
        part.name: part.table for part in contents.contents(study) if hasattr(part, "table")
    }
    errors = {name: table[-1][1] for name, table in listings.items() if name.startswith("anova-A")}
    assert errors == {"anova-A, makespan": "2", "anova-A, weighted_late": "2"}
    assert listings["methods-weighted_late"][1][:2] == ["A", "8"]


def test_rpd_from_the_batchs_own_best_values(tmp_path, write):
    folder, table = made_up(tmp_path / "batch", THREE), tmp_path / "runs.csv"
    known = write("instance,best\nknown,120\nopen,60", "best.csv")
    done = run("report", folder, "--reference", "best", "--best-known", known, "-o", table)
    assert "and the batch's best value for 1." in done.stdout
    references = [(row["reference"], row["reference_kind"]) for row in rows_of(table)[::4]]
    assert references == [("100", "optimum"), ("120", "best known"), ("55", "best found")]
    with pytest.raises(sc.InputError, match="did you mean 'best'"):
        sc.report(folder, reference="bests")


def test_intervals_and_ranks_have_their_known_values(tmp_path):
    rpds = np.array([[1, 2, 3], [1, 3, 2], [2, 4, 9], [1, 1, 5], [3, 6, 7], [2, 1, 8]])
    instances = {
        str(at): (5, 1, 100, {name: [100 + rpd] for name, rpd in zip("ABC", row, strict=True)})
        for at, row in enumerate(rpds.tolist())
    }
    study = study_of(tmp_path, instances)
    interval = stats.ttest_1samp(rpds[:, 0], 0).confidence_interval()
    assert values(ranking.intervals(study)[1][-2:]) == pytest.approx(list(interval))
    ranks = ranking.Ranks(study)
    assert ranks.means()[1:] == [["A", "1.250"], ["B", "1.917"], ["C", "2.833"]]
    # Demšar's table 5 gives 2.343 for three methods.
    expected = [6, 3, *stats.friedmanchisquare(*rpds.T), 2.343 * np.sqrt(3 * 4 / (6 * 6))]
    assert values(ranks.friedman()[1]) == pytest.approx(expected, abs=1e-3)
    assert [row[:2] for row in ranks.nemenyi()[1:] if row[3].value < 0.05] == [["A", "C"]]


@pytest.mark.filterwarnings("error")
def test_methods_that_always_tie_do_not_differ(tmp_path):
    instances = {name: (5, 1, 100, {method: [110] for method in "ABC"}) for name in "ab"}
    study = study_of(tmp_path, instances)
    assert ranking.Ranks(study).friedman()[1][2:4] == ["-", "1.0000"]
    assert values(ranking.intervals(study)[1][-2:]) == [10, 10]


def test_a_folder_gets_each_table_and_figure_and_names_stay_text(tmp_path):
    names = {"A": "=my_tabu & 5%", "B": "../my tabu 5"}
    instances = {
        name: (*sizes, {names[method]: runs for method, runs in methods.items()})
        for name, (*sizes, methods) in grid([(10, 2), (20, 2), (20, 2)]).items()
    }
    paper, tables = tmp_path / "paper", tmp_path / "tables.tex"
    sc.report(made_up(tmp_path / "batch", instances), paper, tables)
    stems = {
        suffix: {path.stem for path in paper.glob(f"*.{suffix}")}
        for suffix in ("csv", "tex", "pdf", "svg")
    }
    assert stems["csv"] - {"runs"} == stems["tex"] > {"methods", "ranks", "nemenyi", "intervals"}
    assert stems["pdf"] == stems["svg"] > {"methods", "effects-my-tabu-5", "effects-my-tabu-5+"}
    assert (paper / "methods.pdf").read_bytes().startswith(b"%PDF")
    methods, runs = pd.read_csv(paper / "methods.csv"), pd.read_csv(paper / "runs.csv")
    assert methods["Method"][0] == "'=my_tabu & 5%"
    assert methods["Mean RPD"].tolist() == pytest.approx(runs.groupby("method").rpd.mean().tolist())
    assert "\n=my\\_tabu \\& 5\\% & 6 & " in (paper / "methods.tex").read_text()
    assert len(re.findall(r"\\caption", tables.read_text())) == len(stems["tex"])


def test_latex_runs_no_command_of_a_name():
    row = latex.tabular([["Name"], ["[\\input{x}$\n^^5c"]]).splitlines()[5]
    circumflex = r"\textasciicircum{}"
    assert row == rf"{{[}}\textbackslash{{}}input\{{x\}}\$ {circumflex * 2}5c \\"
