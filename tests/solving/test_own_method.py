"""A function of the caller's as the method of `solve` and of the command."""

import json
import signal

import pytest
import schedcore as sc
from schedcore import search
from support import document, random_document, rows, run

INSTANCE = sc.generate("parallel-completion", jobs=20)
SOURCE = """
def descend(instance, control, sample=None):
    state = control.start()
    for _ in control:
        moves = state.moves("swap", sample=sample)
        state.apply(moves[moves.deltas.argmin()])
        control.offer(state)

def broken(instance, control):
    return 1 / 0

def wrong(instance, control):
    return [{"job": "J1", "machine": "M1", "start": 0}]
"""


def descend(instance, control, sample=None):
    state = control.start()
    for _ in control:
        moves = state.moves("swap", sample=sample)
        state.apply(moves[moves.deltas.argmin()])
        control.offer(state)


def test_it_gets_parameters_seed_and_iterations_and_gives_a_full_result():
    one, same, other = (
        sc.solve(INSTANCE, method=descend, parameters={"sample": 40}, iterations=30, seed=seed)
        for seed in (1, 1, 2)
    )
    assert one.schedule == same.schedule != other.schedule
    assert sc.check(INSTANCE, one)
    assert (one.method, one.seed) == (f"{__name__}:descend", 1)
    assert (one.iterations, one.stopped_by) == (30, "iterations")
    assert one.moves_evaluated >= 30 * 40
    assert one.lower_bound == sc.solve(INSTANCE, method="most-available").lower_bound
    assert [one.history[0][1], one.history[-1][1]] == [one.starting_objective, one.objective]
    resumed = sc.solve(INSTANCE, method=descend, initial=one, iterations=0)
    assert resumed.starting_objective == one.objective < one.starting_objective


@pytest.mark.parametrize(
    ("options", "stopped_by"),
    [
        ({"time_limit": 0.05}, "time_limit"),
        ({"gap": 0.5}, "gap"),
        ({"on_progress": lambda progress: progress.objective > 0}, "cancelled"),
    ],
)
def test_it_obeys_the_common_stops(options, stopped_by):
    assert sc.solve(INSTANCE, method=descend, **options).stopped_by == stopped_by


def test_it_stops_at_the_bound_and_is_not_called_without_a_schedule():
    easy = sc.Instance.from_dict(document(3, 3, 2, 2, 2, machines=[{}, {}], objective="makespan"))
    result = sc.solve(easy, method=descend)
    assert (result.status, result.stopped_by, result.objective) == ("optimal", "optimal", 6)
    hopeless = sc.Instance.from_dict(document({"duration": 5, "deadline": 1}))
    assert sc.solve(hopeless, method=lambda *_: 1 / 0).status == "infeasible"


@pytest.fixture
def _usual_ctrl_c():
    """A shell starts its background jobs with the signal ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("_usual_ctrl_c")
@pytest.mark.parametrize("loops", [True, False])
def test_ctrl_c_keeps_the_best_schedule(loops):
    def method(instance, control):
        state = control.start()
        for step in control if loops else [0]:
            if step == 0:
                signal.raise_signal(signal.SIGINT)
        assert loops
        return state

    with pytest.raises(sc.Interrupted) as caught:
        sc.solve(INSTANCE, method=method, time_limit=60)
    assert caught.value.result.stopped_by == "interrupted"
    assert sc.check(INSTANCE, caught.value.result)


def test_results_rows_and_orders_work_on_any_instance():
    solved = 0
    for seed in range(40):
        instance = sc.Instance.from_dict(random_document(seed))
        best = sc.solve(instance, iterations=0)
        if best.objective is None:
            continue
        names = [machine.name for machine in instance.machines]
        orders = [[row.job for row in best.schedule if row.machine == name] for name in names]
        for answer in (best, best.to_dict(), orders):
            result = sc.solve(instance, method=lambda *_, answer=answer: answer)
            assert sc.check(instance, result), seed
            assert result.lower_bound <= result.objective == best.objective
            solved += 1
    assert solved > 60


def test_later_goals_decide_between_offers_and_setups_are_filled_in():
    jobs = [{"duration": 1, "family": family} for family in "xyx"]
    data = document(*jobs, objective="weighted_late, total_setup", setups={"x": {"y": 2}})

    def method(instance, control):
        assert [control.offer([order]) for order in ([0, 1, 2], [1, 0, 2], [2, 1, 0])] == [1, 1, 0]

    result = sc.solve(sc.Instance.from_dict(data), method=method)
    assert ([goal.value for goal in result.goals], result.status) == ([0, 0], "optimal")
    given = rows(("A", "M1", 0), ("B", "M1", 5), ("C", "M1", 6))
    result = sc.solve(sc.Instance.from_dict(data), method=lambda *_: given)
    assert [(row.start, row.setup) for row in result.schedule] == [(0, 0), (5, 2), (6, 0)]
    assert result.status == "feasible"


def test_no_claim_is_believed():
    honest = sc.solve(INSTANCE, method="most-available")
    boast = honest.to_dict() | {"status": "optimal", "objective": 1, "lower_bound": 1}
    result = sc.solve(INSTANCE, method=lambda *_: boast)
    assert (result.status, result.objective) == ("feasible", honest.objective)
    assert sc.solve(INSTANCE, method=lambda *_: None).status == "unknown"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (rows(("A", "M1", 0), ("B", "M1", 1)), "not valid: 'B' starts on 'M1' at 1 and overlaps"),
        (rows(("A", "M1", 0)), "'B' is missing"),
        (rows(("A", "M1", 0), ("B", "M1", 2.5)), "more decimals"),
        ([[0, 0]], "job 'A' .* is listed twice"),
        ([[1, 0]], "'A' ends at 5, after its deadline"),
        (7, "what the method returned: .* must be an object, not 7"),
        (search.State(INSTANCE), "another instance"),
    ],
)
def test_a_wrong_schedule_is_refused(answer, message):
    instance = sc.Instance.from_dict(document({"duration": 2, "deadline": 2}, 3))
    with pytest.raises(sc.InputError, match=message):
        sc.solve(instance, method=lambda *_: answer)


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        (descend, {"sampel": 1}, "descend': unknown parameter 'sampel'; did you mean 'sample'"),
        (descend, {"control": 1}, "unknown parameter 'control'"),
        (descend, sc.Tabu(), "it takes a mapping"),
        (lambda instance: None, None, r"it must take \(instance, control\)"),
        (lambda instance, control, size: None, None, "missing a required argument: 'size'"),
        ("no_such_module:run", None, "there is no module 'no_such_module'"),
        ("json:lods", None, "unknown function 'lods'; did you mean 'loads'"),
        ("json:__name__", None, "not a function"),
    ],
)
def test_a_bad_method_or_parameter_is_named(method, parameters, message):
    with pytest.raises(sc.InputError, match=message):
        sc.solve(INSTANCE, method=method, parameters=parameters)


def test_the_command_runs_a_module_of_the_working_folder(tmp_path, write):
    write(SOURCE, "mine.py")
    INSTANCE.save(tmp_path / "jobs.json")

    def command(method, *more):
        return run("solve", "jobs.json", "--method", method, *more, cwd=tmp_path)

    done = command("mine:descend", "--param", "sample=40", "--iterations", 9, "--json")
    expected = sc.solve(INSTANCE, method=descend, parameters={"sample": 40}, iterations=9)
    assert json.loads(done.stdout)["schedule"] == expected.to_dict()["schedule"]
    failed = command("mine:broken")
    assert (failed.returncode, failed.stderr.count("\n")) == (2, 1)
    assert "ZeroDivisionError: division by zero" in failed.stderr
    assert "mine.py, line 10" in failed.stderr


def test_a_configuration_file_may_not_name_code(tmp_path, write, monkeypatch):
    write("open('imported', 'w').close()", "marker.py")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    config = write('method = "marker:run"', "options.toml")
    with pytest.raises(sc.InputError, match="a file may not name code"):
        sc.solve(INSTANCE, config=config)
    with pytest.raises(sc.InputError, match="a file may not name code"):
        sc.batch(INSTANCE, "runs", methods=config)
    assert not (tmp_path / "imported").exists()
