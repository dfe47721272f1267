"""What a program that embeds the solver relies on."""

import asyncio
import itertools
import pickle
import threading
import warnings
from datetime import datetime
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pytest
import schedcore as sc
from support import ROOT, document, random_document

ENDLESS = {"time_limit": 1000, "threads": 1}


@pytest.fixture(scope="module")
def hard():
    return sc.generate("shop", jobs=300, machines=4, families=5)


def test_an_instance_is_rebuilt_from_its_attributes():
    stored = sc.read(ROOT / "tests" / "data" / "stored" / "instance-1-routings.json")
    for instance in [stored, *(sc.Instance.from_dict(random_document(n)) for n in range(40))]:
        names = ("jobs", "machines", "objective", "setups", "clock", "resources")
        assert sc.Instance(**{name: getattr(instance, name) for name in names}) == instance
        assert instance.replace() == instance


def test_replace_changes_only_what_it_is_given(hard):
    changed = hard.replace(jobs=[*hard.jobs, sc.Job("Rush", 3)])
    assert (len(changed.jobs), changed.setups) == (301, hard.setups)
    assert hard.setups
    assert not hard.replace(setups=None).setups
    assert hard.replace(objective="makespan").objective == "makespan"
    with pytest.raises(sc.InputError, match="did you mean 'jobs'"):
        hard.replace(job=[])


def test_a_generated_instance_records_how_to_draw_it_again(hard, tmp_path):
    hard.save(tmp_path / "shop.json")
    arguments = sc.read(tmp_path / "shop.json").generated
    assert {"recipe": "shop", "seed": 0, "max_weight": 10}.items() <= arguments.items()
    assert sc.generate(**arguments) == hard
    assert hard.replace(jobs=hard.jobs[:5]).generated is None


def descend(instance, control):
    state = control.start()
    for _ in control:
        moves = state.moves(sample=20)
        state.apply(moves[moves.deltas.argmin()])
        control.offer(state)


@pytest.mark.parametrize(
    ("recipe", "objective", "method"),
    [
        ("shop", "weighted_tardiness", "auto"),
        ("shop", "weighted_late", "auto"),
        ("shop", "makespan, total_setup", "auto"),
        ("routings", "weighted_late", "auto"),
        ("parallel-completion", "weighted_completion", descend),
        ("unrelated-makespan", "makespan", "milp"),
    ],
)
def test_on_result_sees_valid_and_ever_better_schedules(recipe, objective, method):
    instance = sc.generate(recipe, jobs=300, machines=6).replace(objective=objective)
    seen, stop = [], threading.Event()

    def show(result):
        assert threading.current_thread() is threading.main_thread()
        seen.append(result)
        stop.set()

    final = sc.solve(instance, method=method, stop=stop, on_result=show, **ENDLESS)
    assert seen[-1] is final
    assert final.stopped_by in ("cancelled", "optimal")
    assert seen[0].stopped_by == "running" or final.stopped_by == "optimal"
    assert all(sc.check(instance, result) and not result.unscheduled for result in seen)
    assert all(a.objective >= b.objective for a, b in itertools.pairwise(seen))


def test_a_search_that_is_stopped_at_once_still_has_a_schedule(hard):
    stop = threading.Event()
    stop.set()
    assert sc.check(hard, sc.solve(hard, stop=stop, **ENDLESS))
    with pytest.raises(sc.InputError, match=r"stop must be a threading\.Event"):
        sc.solve(hard, stop=True)


@pytest.mark.parametrize("name", ["on_progress", "on_result"])
def test_a_coroutine_function_is_refused(hard, name):
    async def show(_):
        pass

    for callback in (show, lambda news: show(news)):
        with pytest.raises(sc.InputError, match=f"{name} is a coroutine function"):
            sc.solve(hard, **{name: callback}, **ENDLESS)


def test_only_a_boolean_ends_a_search_without_a_warning(hard):
    with pytest.warns(UserWarning, match="on_progress returned 1, which ended") as caught:
        sc.solve(hard, on_progress=lambda _: 1, **ENDLESS)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert sc.solve(hard, on_progress=lambda _: True, **ENDLESS).stopped_by == "cancelled"


def test_solve_async_gives_what_solve_gives(hard):
    options = {"iterations": 500, "threads": 1}
    result = asyncio.run(sc.solve_async(hard, **options))
    assert list(result.schedule) == list(sc.solve(hard, **options).schedule)
    ended = asyncio.run(sc.solve_async(hard, on_progress=lambda _: True, **ENDLESS))
    assert ended.stopped_by == "cancelled"
    with pytest.raises(sc.InputError, match="seed must be"):
        asyncio.run(sc.solve_async(hard, seed=-1))
    with pytest.raises(ZeroDivisionError):
        asyncio.run(sc.solve_async(hard, on_result=lambda _: 1 / 0, **ENDLESS))


def test_a_cancelled_task_keeps_its_best_plan(hard):
    seen = []

    async def main():
        has_plan = asyncio.Event()

        async def show(result):
            seen.append(result)
            has_plan.set()

        task = asyncio.create_task(sc.solve_async(hard, on_result=show, **ENDLESS))
        await has_plan.wait()
        task.cancel()
        await task

    with pytest.raises(asyncio.CancelledError):
        asyncio.run(main())
    assert seen[-1].stopped_by == "cancelled"
    assert sc.check(hard, seen[-1])


def test_initial_takes_orders():
    instance = sc.generate("parallel-completion", jobs=60, machines=2)
    orders = [list(range(0, 60, 2)), list(range(1, 60, 2))]
    cost = sc.search.costs(instance, [orders])[0]
    names = [[instance.jobs[job].name for job in order] for order in orders]
    for given in (orders, names, [*orders[0], -1, *orders[1]]):
        assert sc.solve(instance, initial=given, iterations=1).starting_objective == cost
    for given, cause in (([[0], [0]], "twice"), ([[60]], "no job 60"), ([[0], [1], [2]], "more")):
        with pytest.raises(sc.InputError, match=f"initial: .*{cause}"):
            sc.solve(instance, initial=given)


def test_data_frames_show_the_time_on_the_wall():
    clock = sc.Clock("2027-10-31T01:00", "h", "Europe/Berlin")  # 02:00 comes twice that night
    jobs = [sc.Job("A", 1, weight=9, due=0.5), sc.Job("B", 1, weight=5, due=1), sc.Job("C", 4)]
    result = sc.solve(sc.Instance(jobs, 1, "weighted_tardiness", clock=clock))
    table = result.to_table()
    assert table["end"][2] == datetime(2027, 10, 31, 6, tzinfo=ZoneInfo("Europe/Berlin"))
    assert (table["due"][2], table["lateness (h)"][:2]) == (None, [0.5, 1.0])
    expected = [row.end_at.isoformat() for row in result.schedule]
    by_row = pl.DataFrame(list(result.schedule))["end_at"]
    for ends in (pd.DataFrame(table)["end"], pl.DataFrame(table)["end"], by_row):
        assert [end.isoformat() for end in ends] == expected
    assert sc.check(result.instance, pl.DataFrame(table))


def test_a_job_without_a_place_has_blanks():
    data = document(1, 9, machines=[{"downtime": [[5, None]]}], objective="weighted_late")
    data["jobs"][0]["due"] = 0
    table = sc.solve(sc.Instance.from_dict(data)).to_table()
    assert (table["machine"], table["end"], table["lateness"]) == (["M1", None], *[[1, None]] * 2)


def test_ignored_due_dates_are_named():
    instance = sc.Instance([sc.Job("A", 1, due=3)], 1)
    with pytest.warns(UserWarning, match='ignores them.* objective="weighted_tardiness"'):
        sc.solve(instance)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("job,Zeitbedarf x\nA,5\n", 'columns={"'),
        ("job,duration\nA,5\n", "machines=3"),
        ("job;duration\nA;1.200\n", 'decimal="comma"'),
    ],
)
def test_advice_names_arguments_and_not_flags(write, text, advice):
    with pytest.raises(sc.InputError) as caught:
        sc.read(write(text, "jobs.csv"), machines=None if "machines" in advice else 1)
    assert advice in str(caught.value)
    assert "--" not in str(caught.value).replace(str(write(text, "jobs.csv")), "")


def test_advice_about_a_sheet_names_the_argument():
    assert str(sc.InputError('give --sheets "Notes=extra"')) == 'give sheets={"Notes": "extra"}'


def test_a_users_own_text_is_not_reworded():
    with pytest.raises(sc.InputError, match="'a --unit b'"):
        sc.Instance([sc.Job("a --unit b", -1)], 1)


@pytest.mark.parametrize(
    ("contents", "place"),
    [
        (document(1, -1), ("jobs", None, "duration", "B")),
        (document({"name": "it's", "duration": 1, "due": "x"}), ("jobs", None, "due", "it's")),
        (document({"duration": 1, "colour": 1}), ("jobs", None, None, "A")),
        (document(1, {"name": "", "duration": 1}), ("jobs", 1, "name", None)),
        (document(1, machines=[{"downtime": [[3]]}]), ("machines", None, "downtime", "M1")),
        ('{\n"jobs": ]', (None, 2, None, None)),
        (document(1, {"name": "A", "duration": 1}), ("jobs", 1, None, None)),
        ({"jobs": []}, (None, None, None, None)),
    ],
)
def test_an_error_has_its_place_as_data(write, contents, place):
    path = write(contents)
    with pytest.raises(sc.InputError) as caught:
        sc.read(path)
    (fault,) = pickle.loads(pickle.dumps(caught.value)).faults
    assert fault == sc.Fault(str(caught.value), str(path), *place)
