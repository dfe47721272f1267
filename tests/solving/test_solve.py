import json
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime

import pytest
import schedcore as sc
from schedcore._base.extras import import_extra
from schedcore._solving import methods
from schedcore._solving.options import merged_options, settings_from
from support import OBJECTIVES, document

SHOP = document(
    {"duration": 2.5, "family": "red", "pinned": ("M1", 0)},
    {"duration": 6, "family": "white", "resumable": True},
    {"duration": 99, "weight": 7},
    machines=[{"downtime": [[5, 8], [20, None]]}],
    objective="weighted_late",
    setups={"red": {"white": 1}},
    clock={"origin": "2027-01-08T08:00", "unit": "h"},
)


@pytest.fixture(scope="module")
def shop_result():
    return sc.solve(sc.Instance.from_dict(SHOP), iterations=50)


def test_rows_show_changeovers_pauses_and_dates(shop_result):
    start_at, end_at = datetime(2027, 1, 8, 11, 30), datetime(2027, 1, 8, 20, 30)
    assert shop_result.schedule[1] == sc.Row("B", "M1", 3.5, 12.5, 1, ((5, 8),), start_at, end_at)
    assert (shop_result.objective, shop_result.unscheduled) == (7, ["C"])
    assert shop_result.starts.tolist() == [0, 3.5, -1]
    assert shop_result.ends.tolist() == [2.5, 12.5, -1]
    assert shop_result.machine_indices.tolist() == [0, 0, -1]
    assert "ending at 2027-01-08 20:30\n" in str(shop_result)


def test_a_result_is_stored_and_read_back(shop_result, tmp_path):
    stored = shop_result.to_dict()
    assert json.loads(json.dumps(stored)) == stored
    assert stored["schedule"][1]["end_at"] == "2027-01-08T20:30:00"
    shop_result.save(tmp_path / "plan.json.gz")
    assert sc.Result.read(tmp_path / "plan.json.gz", shop_result.instance).to_dict() == stored
    assert pickle.loads(pickle.dumps(shop_result)).to_dict() == stored
    assert sc.check(shop_result.instance, tmp_path / "plan.json.gz")


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_jobs_is_a_valid_instance(objective):
    instance = sc.Instance([], 2, objective)
    result = sc.solve(instance)
    assert (result.status, result.objective, result.gap, result.schedule) == ("optimal", 0, 0, [])
    assert sc.check(instance, result)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_same_seed_threads_and_iterations_give_the_same_schedule(plant, threads):
    def solve(_):
        return sc.solve(plant, iterations=50, seed=3, threads=threads)

    with ThreadPoolExecutor(2) as pool:
        first, *others = solve(0), *pool.map(solve, range(2))
    assert sc.check(plant, first)
    assert all(other.schedule == first.schedule for other in others)


def test_progress_can_cancel_and_history_ends_at_the_result(plant):
    seen = []

    def watch(progress):
        seen.append(progress)
        return progress.objective is not None

    result = sc.solve(plant, time_limit=60, on_progress=watch)
    assert result.stopped_by == "cancelled"
    assert seen[-1].lower_bound <= result.objective <= seen[-1].objective
    assert result.history[-1][1:] == (result.objective, result.lower_bound)
    assert result.starting_objective >= result.objective


def test_an_error_in_on_progress_is_raised(plant):
    with pytest.raises(ZeroDivisionError):
        sc.solve(plant, time_limit=60, on_progress=lambda _: 1 / 0)


def test_a_wide_gap_stops_the_search(plant):
    result = sc.solve(plant, time_limit=60, gap=0.9)
    assert (result.stopped_by, result.gap <= 0.9) == ("gap", True)


@pytest.mark.usefixtures("ctrl_c_enabled")
def test_ctrl_c_keeps_the_best_schedule(plant):
    pressed = []

    def press_once(progress):
        if progress.objective is not None and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    with pytest.raises(KeyboardInterrupt) as caught:
        sc.solve(plant, time_limit=60, on_progress=press_once)
    assert caught.value.result.stopped_by == "interrupted"
    assert sc.check(plant, caught.value.result)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.usefixtures("ctrl_c_enabled")
def test_ctrl_c_just_after_the_search_keeps_it_too(monkeypatch):
    def search_then_press(task):
        findings = methods.run_in_core(task)
        signal.raise_signal(signal.SIGINT)
        return findings

    monkeypatch.setitem(methods.METHODS, "auto", methods.Method(run=search_then_press))
    with pytest.raises(sc.Interrupted) as caught:
        sc.solve(sc.Instance.from_dict(document(4)), iterations=5)
    assert caught.value.result.objective == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"iterations": 1.5}, "iterations must be"),
        ({"gap": 5}, "0.01 is 1 %"),
        ({"seed": 2**64}, "seed must be"),
        ({"threads": 0}, "threads must be"),
        ({"threads": True}, "threads must be"),
        ({"method": "atuo"}, "did you mean 'auto'"),
        ({"parameters": {"tenure": 3}}, "unknown parameter 'tenure'"),
        ({"freeze_until": 5}, "give initial too"),
        ({"initial": "missing.json"}, "missing.json: cannot be read"),
    ],
)
def test_bad_options(plant, options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.solve(plant, **options)


def test_ten_seconds_apply_only_without_any_limit():
    assert settings_from({}).time_limit == 10
    assert settings_from({"iterations": 5}).time_limit is None


def test_arguments_win_over_the_config_file(write, shop_result):
    config = write('seed = 7\niterations = 5\ninitial = "plan.json"', "options.toml")
    shop_result.save(config.with_name("plan.json"))
    assert sc.solve(shop_result.instance, config=config).seed == 7
    assert sc.solve(shop_result.instance, config=config, seed=0).seed == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time-limit = 1", "unknown key 'time-limit'; did you mean 'time_limit'"),
        ("seed = ", "malformed TOML"),
        ('seed = "one"', "seed must be"),
        ('format = "schedcore-config/2"', "format is"),
    ],
)
def test_bad_config_files(plant, write, text, message):
    with pytest.raises(sc.InputError, match=f"options.toml: {message}"):
        sc.solve(plant, config=write(text, "options.toml"))


def test_parameters_come_from_an_object_a_table_or_words(monkeypatch, write):
    @dataclass
    class Knobs:
        depth: int = 1
        wide: bool = False
        heat: float | None = None

    def parameters(given, config=None):
        settings = settings_from(merged_options({"parameters": given}, config))
        assert settings.method == "knobs"
        return settings.parameters

    monkeypatch.setitem(methods.METHODS, "knobs", methods.Method(Knobs))
    config = write('method = "knobs"\n[parameters]\ndepth = 4\nheat = 1.0', "options.toml")
    words = methods.parse_assignments(["wide=true", "heat=0.5"])
    assert parameters(Knobs(depth=2)) == {"depth": 2, "wide": False}
    assert parameters(words, config) == {"depth": 4, "wide": True, "heat": 0.5}


def test_a_missing_extra_says_how_to_install_it():
    with pytest.raises(sc.InputError, match=r'pip install "\.\[plot\]"'):
        import_extra("not_installed.charts", extra="plot", purpose="drawing a chart")


def test_importing_loads_no_heavy_library():
    def loaded_by(code):
        code += "; import sys; print(*{'click', 'msgspec', 'numpy', 'rich'} & set(sys.modules))"
        return subprocess.check_output([sys.executable, "-c", code], text=True).split()

    assert loaded_by("from schedcore import *") == ["numpy"]
    assert loaded_by("import schedcore._cli") == ["click"]


def test_the_package_lists_its_names_and_no_others():
    assert {"solve", "__version__"} < set(dir(sc)) == set(sc.__all__)
    with pytest.raises(AttributeError, match="no attribute 'slove'"):
        _ = sc.slove


@pytest.mark.parametrize("recipe", ["shop", "shifts"])
def test_a_long_busy_plan_does_not_fall_behind(recipe):
    options = {"families": 8} if recipe == "shop" else {"load": 1.0}
    instance = sc.generate(
        recipe, jobs=5000, machines=20, objective="weighted_tardiness", **options
    )
    result = sc.solve(instance, iterations=30_000, threads=1)
    assert sc.check(instance, result).valid
    assert result.objective < result.starting_objective / 2
