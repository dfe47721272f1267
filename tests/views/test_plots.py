import re
import sys
from datetime import datetime
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import schedcore as sc
from charts import HOSTILE, hostile_result, shop_result, stated
from matplotlib import dates
from matplotlib.figure import Figure
from support import ROOT, document

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def ax():
    return Figure((12, 3)).add_subplot()


def bars(ax, kind, to_time=float):
    """(lane, start, end) of each shape."""
    [shapes] = [shapes for shapes in ax.collections if shapes.get_gid() == kind]
    boxes = [path.get_extents() for path in shapes.get_paths()]
    return [(round((box.y0 + box.y1) / 2), to_time(box.x0), to_time(box.x1)) for box in boxes]


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).findall(".//{*}text")]


def test_the_gantt_chart_has_each_kind_of_time_where_it_belongs(ax):
    result = shop_result()
    assert result.plot_gantt(ax=ax) is ax

    def minutes(x):
        return round(result.instance.clock.to_time(dates.num2date(x)))

    assert bars(ax, "jobs", minutes) == [(0, 0, 120), (0, 150, 240), (0, 360, 480), (1, 0, 120)]
    assert bars(ax, "late", minutes) == [(0, 150, 240), (0, 360, 480)]
    assert bars(ax, "changeovers", minutes) == [(0, 120, 150)]
    assert bars(ax, "downtime", minutes) == [(0, 240, 360)]
    assert bars(ax, "pauses", minutes) == [(0, 150, 480)]
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["brass", "steel", "Late", "Changeover", "Downtime", "Job paused"]
    ticks = [label.get_text().strip() for label in ax.get_xticklabels()]
    assert {"20:00\nSat 27 Mar", "00:00\nSun 28 Mar", "05:00"} <= set(ticks)


def test_zooming_in_brings_out_the_names(ax, tmp_path):
    data = document(*({"name": f"Order {i}", "duration": 1} for i in range(500)))
    data |= {"clock": {"origin": "2027-01-01", "unit": "d"}, "objective": "makespan"}
    stated(data, [(f"Order {i}", "M1", i, i + 1) for i in range(500)], 500, 500).plot_gantt(ax)

    def names():
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            ax.figure.savefig(tmp_path / "plan.svg")
        return {text for text in svg_texts(tmp_path / "plan.svg") if "Order" in (text or "")}

    assert names() == set()
    ax.set_xlim(datetime(2027, 1, 3), datetime(2027, 1, 5))
    assert names() == {"Order 2", "Order 3"}


def test_a_huge_plan_is_drawn_as_runs_of_jobs(ax):
    instance = sc.Instance.from_arrays(np.ones(30_000), machines=2, objective="makespan")
    sc.solve(instance, iterations=1).plot_gantt(ax)
    assert bars(ax, "jobs") == [(0, 0, 15_000), (1, 0, 15_000)]


def test_convergence_runs_to_the_end_of_the_search(ax):
    assert shop_result().plot_convergence(ax=ax) is ax
    assert {line.get_label(): line.get_xydata().tolist() for line in ax.lines} == {
        "Best plan": [[0.1, 300], [0.5, 300], [1, 180], [2, 180]],
        "Lower bound": [[0.5, 120], [1, 120], [2, 120]],
    }


def test_without_axes_each_plot_makes_a_figure():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    result = sc.solve(sc.Instance([], 1))
    figures = {result.plot_gantt().figure, result.plot_convergence().figure}
    assert len(figures) == 2
    for figure in figures:
        figure.canvas.draw()
        pyplot.close(figure)


@pytest.mark.parametrize(
    ("name", "mark"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_the_same_plan_gives_the_same_file(tmp_path, name, mark):
    paths = [tmp_path / name, tmp_path / f"again-{name}"]
    for path in paths:
        shop_result().save(path)
    assert paths[0].read_bytes().startswith(mark)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "reports.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert (tmp_path / "morning.pdf").read_bytes().startswith(b"%PDF")


def test_names_stay_text(tmp_path):
    hostile_result().save(tmp_path / "plan.svg")
    assert set(HOSTILE) <= set(svg_texts(tmp_path / "plan.svg"))
    sc.solve(sc.Instance([sc.Job("a\x01b", 1)], ["旋盤"])).save(tmp_path / "plan.svg")
    assert {"a b", "旋盤"} <= set(svg_texts(tmp_path / "plan.svg"))


def test_what_cannot_be_drawn_is_an_input_error(ax, monkeypatch, tmp_path):
    impossible = sc.Instance.from_dict(document(9, machines=[{"downtime": [[5, None]]}]))
    with pytest.raises(sc.InputError, match="no schedule to draw"):
        sc.solve(impossible).plot_gantt(ax)
    with pytest.raises(sc.InputError, match="ax must be one Matplotlib Axes"):
        shop_result().plot_gantt(ax=[ax, ax])
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(sc.InputError, match=r"needs matplotlib.*\[plot\]"):
        shop_result().plot_convergence()
