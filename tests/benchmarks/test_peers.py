"""The comparison's linear models have the right optimum. Only HiGHS is at hand to show it."""

import sys
from pathlib import Path

import pytest
import schedcore as sc
from support import ROOT

SMALL = {"jobs": 7, "machines": 2, "min_duration": 1, "max_duration": 12}


@pytest.fixture(autouse=True)
def benches(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benches")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("recipe", "options", "formulation"),
    [
        ("parallel-completion", {}, "window_completion"),
        ("parallel-completion", {}, "arc_flow_completion"),
        ("unrelated-makespan", {}, "window_makespan"),
        ("late-jobs", {"max_margin": 6}, "time_indexed_late"),
        ("shop", {"max_margin": 6, "load": 2, "up": 30, "down": 4}, "time_indexed_tardiness"),
    ],
)
def test_each_model_finds_the_optimum_from_a_poor_start(
    recipe, options, formulation, seed, monkeypatch
):
    from peers import formulations, with_highs
    from peers.problem import Budget, Problem

    monkeypatch.setattr(formulations, "_LONGEST_SUM", 3)
    monkeypatch.setattr(with_highs, "_formulation", getattr(formulations, formulation))
    instance = sc.generate(recipe, seed=seed, **SMALL, **options)
    # The best schedule for other weights and another objective.
    other = instance.to_dict() | {"objective": "weighted_completion"}
    other["jobs"] = [job | {"weight": 1 + 9 * index} for index, job in enumerate(other["jobs"])]
    poor = sc.solve(sc.Instance.from_dict(other))
    start = zip(range(7), poor.machine_indices.tolist(), poor.starts.tolist(), strict=True)

    found = []
    problem = Problem(instance.to_dict(), start)
    assert with_highs.solve(problem, Budget(0, seed, lambda: 60.0, found.append))
    rows = [
        {"job": instance.jobs[job].name, "machine": instance.machines[on].name, "start": start}
        for job, (on, start) in found[-1].items()
    ]
    late = [job.name for index, job in enumerate(instance.jobs) if index not in found[-1]]
    verdict = sc.check(instance, {"schedule": rows, "unscheduled": late})
    assert verdict == sc.Verdict([], sc.solve(instance).objective)


def test_a_peer_that_reports_an_invalid_schedule_ends_the_run(monkeypatch):
    from peers import runs

    all_at_once = {"seconds": 0.1, "rows": [[job, 0, 0] for job in range(7)]}
    monkeypatch.setattr(runs, "_work", lambda *_: ("1.0", [all_at_once]))
    settings = runs.Settings(Path(sys.executable), 1, 1, threads=1, seed=0)
    with pytest.raises(SystemExit, match="a schedule of CP-SAT is invalid"):
        runs.contest("Small", sc.generate("unrelated-makespan", **SMALL), settings)
