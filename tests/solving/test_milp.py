"""The makespan model and its two bounds."""

import itertools
import math
import os
import pickle
import signal
import subprocess
import sys

import highspy
import numpy as np
import pytest
import schedcore as sc
from schedcore._solving.milp import highs
from support import brute_force, document

from solving.test_published import plain_document


def makespan_instance(*jobs, machines):
    return sc.Instance.from_dict(document(*jobs, machines=machines, objective="makespan"))


def optimum_of_file(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(path))
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(solver.getInfo().objective_function_value) if solved else None


def best_assignment(instance):
    """Tries every job before and after every machine's one stop."""
    stops = [machine.downtime[0] for machine in instance.machines]
    durations, best = [job.duration for job in instance.jobs], math.inf
    for places in itertools.product(range(2 * len(stops)), repeat=len(durations)):
        loads = [0] * 2 * len(stops)
        for row, place in zip(durations, places, strict=True):
            loads[place] += row[place // 2]
        windows = list(zip(loads[::2], loads[1::2], stops, strict=True))
        if all(early <= down for early, _, (down, _) in windows):
            best = min(best, max(up + late if late else early for early, late, (_, up) in windows))
    return best


@pytest.mark.parametrize("longest", [100, 1_000_000])
@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_brute_force(seed, longest):
    instance = sc.generate(
        "unrelated-makespan", jobs=7, machines=2, seed=seed, max_duration=longest
    )
    result = sc.solve(instance, method="milp", time_limit=60)
    assert (result.status, result.objective) == ("optimal", best_assignment(instance))
    assert result.history[-1][1:] == (result.objective, result.objective)
    assert result.starting_objective == sc.solve(instance, method="lpt").objective
    assert sc.check(instance, result)


NEAR_TIE = [
    [3600000, 2400007, 3600000],
    [1200007, 2400004, 3600002],
    [1200008, 2400005, 1200003],
    [3600005, 1200006, 1200009],
    [2400006, 2400004, 3600004],
    [2400002, 3600004, 3600005],
    [1200007, 1200007, 3600006],
    [1200009, 1200003, 1200003],
    [2400008, 2400003, 2400008],
]


def near_tie(seed):
    random = np.random.RandomState(seed)
    return random.randint(1, 4, (9, 3)) * 1_200_000 + random.randint(0, 10, (9, 3))


def least_makespan(durations):
    loads = np.zeros((1, 3), np.int64)
    for row in durations:
        loads = (loads[:, None] + np.diag(row)).reshape(-1, 3)
    return loads.max(axis=1).min()


@pytest.mark.parametrize("method", ["milp", "auto"])
def test_near_ties_are_settled_to_the_step(method):
    """HiGHS alone misses the first at its own tolerance, and the others at tighter ones."""
    assert least_makespan(NEAR_TIE) == 6_000_012
    seeds = [42, 76, 104, 146] if method == "milp" else range(150)
    for durations in [NEAR_TIE, *map(near_tie, seeds)]:
        instance = sc.Instance.from_arrays(durations, machines=3, objective="makespan")
        result, optimum = sc.solve(instance, method=method, threads=1), least_makespan(durations)
        assert (result.status, result.objective) == ("optimal", optimum)
        assert max(bound for _, _, bound in result.history) == optimum


def test_a_window_that_is_one_step_short_is_not_used():
    sizes = [2_000_001, 2_000_001, 1_000_000, 1_000_000, 1_000_000]
    for end, status in [(3_999_999, "infeasible"), (4_000_001, "optimal")]:
        machines = [{"downtime": [[3_000_000, None]]}, {"downtime": [[end + 1, None]]}]
        result = sc.solve(makespan_instance(*sizes, machines=machines), method="milp")
        assert result.status == status


def test_exported_models_have_the_optimum_on_any_calendar(tmp_path):
    compared = 0
    for seed in range(80):
        data, path = plain_document(seed, "makespan"), tmp_path / f"m.{['lp', 'MPS'][seed % 2]}"
        instance, optimum = sc.Instance.from_dict(data), brute_force(data)
        if sc.solve(instance, method="lpt").status != "infeasible":
            sc.solve(instance, parameters=sc.Milp(export=path), iterations=0)
            assert optimum_of_file(path.rename(str(path).lower())) == optimum, seed
            assert max(sc.makespan_bounds(instance)) <= (math.inf if optimum is None else optimum)
            compared += 1
    assert compared > 40


@pytest.mark.parametrize(("jobs", "objective"), [((3, 3, 2, 2, 2), 6), ((4, 4, 4), None)])
def test_it_settles_what_lpt_cannot_place(jobs, objective):
    instance = makespan_instance(*jobs, machines=[{"downtime": [[6, None]]}] * 2)
    assert sc.solve(instance, method="lpt").objective is None
    result = sc.solve(instance, method="milp", time_limit=60)
    assert (result.objective, result.status) == (
        objective,
        "optimal" if objective else "infeasible",
    )
    assert (result.reason is None) == bool(objective)


@pytest.fixture(scope="module")
def hard():
    return sc.generate("unrelated-makespan", jobs=400, machines=20, durations="job-correlated")


def test_it_keeps_a_schedule_and_a_bound_when_stopped(hard):
    for options, stopped_by in [
        ({"time_limit": 0.5}, "time_limit"),
        ({"gap": 0.9}, "gap"),
        ({"on_progress": lambda progress: progress.seconds > 0.2}, "cancelled"),
    ]:
        result = sc.solve(hard, method="milp", **options)
        assert (result.status, result.stopped_by) == ("feasible", stopped_by)
        assert max(sc.makespan_bounds(hard)) <= result.lower_bound < result.objective
        assert sc.check(hard, result)


def test_a_node_limit_is_repeatable():
    instance = sc.generate("unrelated-makespan", jobs=14, machines=3, durations="identical", seed=1)
    first, second = (sc.solve(instance, method="milp", iterations=1) for _ in range(2))
    assert (first.schedule, first.lower_bound) == (second.schedule, second.lower_bound)
    assert first.objective < first.starting_objective


@pytest.mark.usefixtures("ctrl_c_enabled")
def test_ctrl_c_keeps_the_best_schedule(hard):
    def press(progress):
        if progress.seconds > 0.2:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(sc.Interrupted) as stop:
        sc.solve(hard, method="milp", time_limit=60, on_progress=press)
    assert stop.value.result.stopped_by == "interrupted"
    assert sc.check(hard, stop.value.result)


def test_highspy_is_loaded_before_a_thread_waits_on_standard_input():
    watch = (
        "import runpy, sys, threading\n"
        "threading.Thread.start = lambda _: sys.exit(3 if 'highspy' in sys.modules else 4)\n"
        f"runpy.run_path({highs.__file__!r}, run_name='__main__')"
    )
    request = pickle.dumps(({}, {}, None))
    assert subprocess.run([sys.executable, "-c", watch], input=request, timeout=60).returncode == 3


def test_what_it_cannot_do_is_refused(hard, tmp_path, monkeypatch):
    with pytest.raises(sc.InputError, match="does not exist"):
        sc.solve(hard, parameters=sc.Milp(export=tmp_path / "missing" / "model.lp"))
    with pytest.raises(sc.InputError, match="exact up to 10,000,000 steps"):
        sc.solve(sc.generate("unrelated-makespan", jobs=20, max_duration=10**9), method="milp")
    with pytest.raises(sc.InputError, match="pairs of a job and a window"):
        sc.solve(sc.generate("shifts", jobs=9000, objective="makespan"), method="milp")
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(sc.InputError, match=r"needs highspy.*\[milp\]"):
        sc.solve(hard, method="milp")


def test_lb1_pools_the_uptime_and_lb2_waits_for_a_window():
    machines = [{"downtime": [[4, 10]]}, {"downtime": [[2, 5]]}]
    assert sc.makespan_bounds(makespan_instance([6, 7], [3, 2], machines=machines)) == (7, 12)
    assert sc.makespan_bounds(makespan_instance(1.5, 1.5, 1, machines=[{}, {}])) == (2, 1.5)
    assert sc.makespan_bounds(makespan_instance(machines=[{}])) == (0, 0)
    closing = [{"downtime": [[4, None]]}]
    assert sc.makespan_bounds(makespan_instance(3, 3, machines=closing)) == (np.inf, 3)
