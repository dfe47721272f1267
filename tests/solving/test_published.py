"""The papers' rules and searches, through the public interface."""

import json
import random
from dataclasses import fields
from functools import partial

import pytest
import schedcore as sc
from support import ROOT, brute_force, document, random_document, run
from test_docs import blocks

METHODS = {
    "weighted_completion": ["most-available", "most-room", "tabu", "anneal"],
    "makespan": ["lpt", "tabu", "anneal"],
    "weighted_late": ["greedy-late", "vns"],
}
SEARCHES = [
    ("single-machine", "tabu", "h1", 30),
    ("parallel-completion", "tabu", "most-available", 30),
    ("parallel-completion", "anneal", "most-available", 150_000),
    ("unrelated-makespan", "tabu", "lpt", 500),
    ("unrelated-makespan", "anneal", "lpt", 100_000),
    ("late-jobs", "vns", "greedy-late", 500),
]


def instance_of(*jobs, **rest):
    return sc.Instance.from_dict(document(*jobs, **rest))


def weighted(*pairs):
    return [{"duration": duration, "weight": weight} for duration, weight in pairs]


def orders(result):
    names = [machine.name for machine in result.instance.machines]
    return ["".join(row.job for row in result.schedule if row.machine == name) for name in names]


def plain_document(seed, objective):
    """A tiny instance with only what the papers' methods take."""
    data, late = random_document(seed), objective == "weighted_late"
    kept = {"name", "duration", "weight", *(["release", "due"] if late else [])}
    jobs = [{key: job[key] for key in job.keys() & kept} for job in data["jobs"]]
    for job in jobs:
        if objective == "weighted_completion" and isinstance(job["duration"], list):
            job["duration"] = job["duration"][0] or 0
    return {"objective": objective, "machines": data["machines"], "jobs": jobs}


@pytest.mark.parametrize("method", ["h1", "h2", "most-available", "tabu", "anneal"])
def test_the_papers_six_jobs_cost_2846(method):
    jobs = weighted((11, 3), (36, 6), (88, 8), (10, 7), (91, 4), (31, 1))
    assert sc.solve(instance_of(*jobs), method=method, iterations=10).objective == 2846


@pytest.mark.parametrize(
    ("method", "order"),
    [("h1", "ACBDE"), ("h1-strict", "ABCDE"), ("h2", "ADBCE"), ("most-available", "AEBCD")],
)
def test_the_rules_differ_in_what_tops_up_a_window(method, order):
    jobs = weighted((5, 50), (8, 40), (4, 8), (5, 5), (3, 1))
    instance = instance_of(*jobs, machines=[{"downtime": [[10, 12]]}])
    result = sc.solve(instance, method=method)
    assert orders(result) == [order]
    assert (result.starting_objective, result.stopped_by) == (result.objective, "completed")


def test_most_available_serves_the_machine_that_is_free_first():
    instance = instance_of(1, 2, 3, 4, 5, machines=[{"downtime": [[0, 2], [6, 20]]}, {}])
    assert orders(sc.solve(instance, method="most-available")) == ["C", "ABDE"]


def test_most_room_serves_the_machine_with_the_most_room_left_in_its_window():
    machines = [{"downtime": [[6, 8]]}, {"downtime": [[12, 14]]}]
    instance = instance_of(1, 2, 3, 4, 5, 6, machines=machines)
    assert orders(sc.solve(instance, method="most-room")) == ["BE", "ACDF"]
    assert orders(sc.solve(instance, method="most-available")) == ["ACF", "BDE"]


def test_most_room_does_not_give_everything_to_a_machine_that_never_stops():
    instance = instance_of(*[2] * 8, machines=[{}, {"downtime": [[4, 6]]}])
    assert [len(order) for order in orders(sc.solve(instance, method="most-room"))] == [5, 3]


@pytest.mark.parametrize("method", ["h1", "h2", "most-available"])
def test_each_window_is_in_smiths_order_and_has_no_room_for_a_later_job(method):
    instance = sc.generate("shifts", jobs=300, machines=3 if method == "most-available" else 1)
    jobs, windows = {job.name: job for job in instance.jobs}, {}
    for row in sc.solve(instance, method=method).schedule:
        windows.setdefault((row.start // 540, row.machine), []).append(jobs[row.job])
    for (shift, _), own in windows.items():
        ratios = [job.duration / job.weight for job in own]
        later = [job.duration for key, rest in windows.items() if key[0] > shift for job in rest]
        assert ratios == sorted(ratios)
        assert 480 - sum(job.duration for job in own) < min(later, default=481)


def test_lpt_puts_the_longest_job_where_it_ends_first():
    machines = [{"downtime": [[7, 9]]}, {}]
    instance = instance_of(
        [2, 9], [6, 7], [5, 4], [3, None], machines=machines, objective="makespan"
    )
    assert orders(sc.solve(instance, method="lpt")) == ["BD", "CA"]


def test_greedy_late_takes_decreasing_weight_over_duration_and_machines_in_order():
    jobs = [{**job, "due": 5} for job in weighted((5, 1), (5, 9), (4, 4))]
    instance = instance_of(*jobs, machines=[{}, {}], objective="weighted_late")
    result = sc.solve(instance, method="greedy-late")
    assert (result.objective, [order[0] for order in orders(result)]) == (1, ["B", "C"])


@pytest.mark.parametrize("objective", METHODS)
def test_tiny_instances_get_valid_schedules_and_bounds(objective):
    hits = solvable = 0
    for seed in range(60):
        data = plain_document(seed, objective)
        instance, optimum = sc.Instance.from_dict(data), brute_force(data)
        best = []
        for method in METHODS[objective]:
            parameters = {"neighbourhood": "all"} if method in ("tabu", "anneal") else None
            result = sc.solve(instance, method=method, parameters=parameters, iterations=300)
            if result.objective is None:
                assert result.status == "unknown" or optimum is None
                continue
            assert sc.check(instance, result), (seed, method)
            assert result.lower_bound <= optimum <= result.objective <= result.starting_objective
            best.append(result.objective)
        solvable += optimum is not None
        hits += optimum in best
    assert hits >= 0.95 * solvable > 20


@pytest.mark.parametrize(("recipe", "method", "rule", "iterations"), SEARCHES)
def test_a_search_improves_its_rule_repeatably_and_keeps_a_start(recipe, method, rule, iterations):
    instance = sc.generate(recipe, jobs=40, seed=2, stops=3)
    options = {"method": method, "iterations": iterations, "seed": 7}
    result = sc.solve(instance, threads=1, **options)
    assert sc.check(instance, result)
    assert result.objective < result.starting_objective == sc.solve(instance, method=rule).objective
    assert (result.iterations, result.stopped_by) == (iterations, "iterations")
    assert result.moves_evaluated >= iterations
    assert result.schedule == sc.solve(instance, threads=2, **options).schedule
    resumed = sc.solve(instance, method=method, iterations=5, initial=result)
    assert resumed.objective <= resumed.starting_objective == result.objective


@pytest.mark.parametrize(("recipe", "method"), [search[:2] for search in SEARCHES])
def test_a_search_obeys_the_common_stops(recipe, method):
    instance = sc.generate(recipe, jobs=3000)
    for options, stopped_by in [
        ({"time_limit": 0.05}, "time_limit"),
        ({"iterations": 0}, "iterations"),
        ({"gap": 1}, "gap"),
        ({"time_limit": 60, "on_progress": lambda progress: True}, "cancelled"),
    ]:
        result = sc.solve(instance, method=method, **options)
        assert result.stopped_by == stopped_by
        assert result.objective <= result.starting_objective


@pytest.mark.parametrize(
    ("parameters", "moves"),
    [
        (sc.Tabu(neighbourhood="swap"), 30 * 29 // 2),
        (sc.Tabu(preset="unrelated-makespan"), 50),
        (sc.Tabu(neighbourhood="swap", candidates=7), 7),
    ],
)
@pytest.mark.parametrize("machines", [1, 3])
def test_an_iteration_evaluates_the_papers_number_of_moves(parameters, moves, machines):
    instance = sc.generate("parallel-completion", jobs=30, machines=machines)
    assert sc.solve(instance, parameters=parameters, iterations=1).moves_evaluated == moves


@pytest.mark.parametrize(("machines", "moves"), [(1, 29**2), (3, 29**2 + 2 * 31)])
def test_insertion_tries_every_place_on_every_machine(machines, moves):
    instance = sc.generate("parallel-completion", jobs=30, machines=machines)
    insertion = sc.Tabu(neighbourhood="insertion")
    assert sc.solve(instance, parameters=insertion, iterations=1).moves_evaluated == moves


@pytest.mark.parametrize(("alone", "shared"), [("M1", "M2"), ("M2", "M1")])
def test_one_insertion_does_not_depend_on_the_numbers_of_the_machines(alone, shared):
    instance = instance_of(*weighted((1, 10), (5, 1), (5, 1)), machines=[{}, {}])
    rows = [("A", alone, 0), ("B", shared, 0), ("C", shared, 5)]
    initial = [dict(zip(("job", "machine", "start"), row, strict=True)) for row in rows]
    result = sc.solve(instance, method="tabu", initial=initial, iterations=1)
    assert (result.starting_objective, result.objective) == (25, 21)


def test_best_of_three_runs_a_search_with_each_neighbourhood():
    instance = sc.generate("single-machine", jobs=40, seed=2, stops=3)

    def search(neighbourhood, iterations):
        parameters = sc.Tabu(neighbourhood=neighbourhood, phases="1")
        return sc.solve(instance, parameters=parameters, iterations=iterations)

    each = [search(kind, 8) for kind in ("swap", "insertion", "block")]
    best = search("best-of-three", 24)
    assert len({result.objective for result in each}) > 1
    assert best.objective == min(result.objective for result in each)
    assert best.moves_evaluated == sum(result.moves_evaluated for result in each)


def test_searches_stop_at_the_lower_bound():
    instance = instance_of(3, 3, 2, 2, 2, machines=[{}, {}], objective="makespan")
    for method in ("tabu", "anneal"):
        result = sc.solve(instance, method=method)
        assert (result.starting_objective, result.objective, result.stopped_by) == (7, 6, "optimal")


def test_vns_stops_when_nothing_is_late():
    instance = sc.generate("late-jobs", jobs=30, load=0.7, max_margin=350, seed=3)
    result = sc.solve(instance, method="vns")
    assert (result.objective, result.stopped_by) == (0, "optimal")
    assert result.starting_objective > 0


def test_rs_starts_from_the_best_of_its_shuffles():
    instance = sc.generate("late-jobs", jobs=60)
    one, ten = (
        sc.solve(instance, parameters=sc.Vns(start="rs", shuffles=count), iterations=0)
        for count in (1, 10)
    )
    assert one.objective > ten.objective == ten.starting_objective
    searched = sc.solve(instance, parameters=sc.Vns(start="rs"), iterations=200)
    assert (searched.iterations, searched.objective < ten.objective) == (200, True)


@pytest.mark.parametrize("kind", [sc.Tabu, sc.Anneal, sc.Vns])
def test_any_parameters_in_range_run(kind):
    rng = random.Random(0)
    instance = sc.generate("late-jobs" if kind is sc.Vns else "single-machine", jobs=8)
    ran = 0
    for _ in range(60):
        given = {
            part.name: rng.choice(
                [*part.metadata.get("range", ()), *part.metadata.get("choices", ())]
            )
            for part in rng.sample([p for p in fields(kind) if len(p.metadata) > 1], 3)
        }
        try:
            result = sc.solve(instance, parameters=kind(**given), iterations=20, time_limit=0.02)
        except sc.InputError as error:
            given["error"] = str(error)
            assert "must not be above" in given["error"] or "start 'lpt'" in given["error"]
            continue
        assert sc.check(instance, result), given
        ran += 1
    assert ran > 30


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        (
            "tabu",
            {"list_size": -1},
            "list_size must be a whole number from 0 to 1,000,000 or 'sqrt'",
        ),
        ("tabu", {"neighbourhood": "swop"}, "unknown neighbourhood 'swop'; did you mean 'swap'"),
        ("tabu", {"neighborhood": "swap"}, "did you mean 'neighbourhood'"),
        ("tabu", {"phases": "7:0"}, "phases must be a ratio"),
        ("tabu", {"aspiration": "no"}, "aspiration must be true or false"),
        ("tabu", {"start": "lpt"}, "start 'lpt' minimises makespan, .*; use 'most-available'$"),
        ("anneal", {"cooling": 1}, "cooling must be a number from 0.01 to 0.999999, not 1"),
        ("anneal", {"temperature": 1e-5}, "final_temperature .* must not be above temperature"),
        ("anneal", sc.Tabu(), "it takes a mapping or an instance of Anneal"),
        ("vns", {"k_max": 1.5}, "method 'vns': k_max must be a whole number"),
        ("milp", {"export": "model.txt"}, "export: unknown extension '.txt'"),
        ("lpt", {"depth": 1}, "unknown parameter 'depth'"),
    ],
)
def test_a_bad_parameter_is_named(method, parameters, message):
    with pytest.raises(sc.InputError, match=message):
        sc.solve(sc.generate("parallel-completion", jobs=5), method=method, parameters=parameters)


@pytest.mark.parametrize(
    ("method", "objective", "job", "message"),
    [
        ("h1", "weighted_completion", {}, "several machines; use 'most-available', 'tabu', 'a"),
        ("tabu", "weighted_late", {}, "not weighted_late; use 'greedy-late', 'vns' or 'auto'"),
        ("vns", "makespan", {}, "use 'lpt', 'tabu', 'anneal', 'milp' or 'auto'"),
        ("anneal", "weighted_tardiness", {}, "not weighted_tardiness; use 'auto'"),
        ("tabu", "weighted_completion", {"duration": [1, 2]}, "durations that differ by machine"),
        ("milp", "makespan", {"release": 1}, "method 'milp' cannot handle releases; use 'auto'"),
        ("lpt", "makespan", {"deadline": 9}, "cannot handle deadlines"),
        ("lpt", "makespan", {"resumable": True}, "cannot handle resumable jobs"),
        ("lpt", "makespan", {"family": "x"}, "cannot handle setups"),
        ("vns", "weighted_late", {"pinned": ["M1", 0]}, "cannot handle pinned or frozen jobs"),
    ],
)
def test_an_unsuitable_method_names_those_that_suit(method, objective, job, message):
    shop = {"machines": [{"downtime": [[5, 6]]}, {}], "setups": {"x": {"x": 1}}}
    instance = instance_of({"duration": 1, **job}, objective=objective, **shop)
    with pytest.raises(sc.InputError, match=message):
        sc.solve(instance, method=method)


@pytest.mark.parametrize("method", [*METHODS["makespan"], "milp", "search"])
@pytest.mark.parametrize(
    ("job", "rest", "message"),
    [
        ({}, {"objective": "makespan, weighted_completion"}, "cannot handle several goals"),
        ({}, {"objective": "makespan + 2*total_setup"}, "minimises .*makespan.*, not "),
        ({}, {"objective": "max_tardiness"}, "minimises .*makespan.*, not max_tardiness"),
        ({"after": ["A"]}, {}, "cannot handle links"),
        ({"needs": {"Crane": 1}}, {"resources": [{"name": "Crane", "count": 1}]}, "resources"),
    ],
)
def test_goals_links_and_resources_are_refused(method, job, rest, message):
    first = {"duration": 1, **({} if "after" in job else job)}
    shop = {"objective": "makespan", "machines": [{}, {}], **rest}
    instance = instance_of(first, {"duration": 2, **job}, **shop)
    call = sc.search.State if method == "search" else partial(sc.solve, method=method)
    with pytest.raises(sc.InputError, match=message):
        call(instance)


def test_parameters_mean_the_same_as_object_file_and_words(tmp_path, write):
    instance = sc.generate("parallel-completion", jobs=20)
    instance.save(tmp_path / "jobs.json")
    parameters = sc.Tabu(neighbourhood="swap", candidates=9, phases="2:1", aspiration=False)
    expected = sc.solve(instance, parameters=parameters, iterations=50).to_dict()
    config = write(
        'method = "tabu"\n[parameters]\nneighbourhood = "swap"\ncandidates = 3', "a.toml"
    )
    words = ["--param", "candidates=9", "--param", "phases=2:1", "--param", "aspiration=false"]
    done = run(
        "solve", tmp_path / "jobs.json", "--config", config, "--iterations", 50, "--json", *words
    )
    for key in ("method", "schedule", "starting_objective", "moves_evaluated"):
        assert json.loads(done.stdout)[key] == expected[key]


@pytest.mark.parametrize(
    ("kind", "page"),
    [
        (sc.Tabu, "completion"),
        (sc.Anneal, "makespan"),
        (sc.Milp, "makespan"),
        (sc.Vns, "late-jobs"),
    ],
)
def test_the_manual_lists_every_parameter(kind, page):
    text = (ROOT / "docs" / f"methods-{page}.md").read_text(encoding="utf-8")
    assert [part.name for part in fields(kind) if f"`{part.name}`" not in text] == []


@pytest.mark.parametrize("page", ["generators.md", "methods.md", "methods-makespan.md"])
def test_the_manuals_examples_print_what_it_shows(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out == "".join(blocks(page, "text"))
