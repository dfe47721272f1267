import json

import numpy as np
import pytest
import schedcore as sc
from schedcore._generate.recipes import RECIPES
from support import OBJECTIVES, run

EVERYTHING = {"families": 3, "resumable": 0.3, "deadlines": 1, "max_slack": 0}


def column(instance, key):
    return np.array([getattr(job, key) for job in instance.jobs], dtype=float)


@pytest.mark.parametrize("recipe", RECIPES)
@pytest.mark.parametrize("jobs", [0, 1, 40])
def test_a_recipe_is_seeded_storable_and_solvable(recipe, jobs):
    instance = sc.generate(recipe, jobs=jobs, seed=3)
    assert len(instance.jobs) == jobs
    assert instance == sc.generate(recipe, jobs=jobs, seed=3)
    assert jobs == 0 or instance != sc.generate(recipe, jobs=jobs, seed=4)
    assert instance == sc.Instance.from_dict(instance.to_dict())
    assert sc.check(instance, sc.solve(instance, iterations=10, threads=1))


def test_a_seed_keeps_its_instance():
    instance = sc.generate("single-machine", jobs=4, seed=1)
    assert [(job.duration, job.weight) for job in instance.jobs] == [
        (60, 10),
        (78, 1),
        (83, 9),
        (47, 6),
    ]
    assert instance.machines[0].downtime == ((113, 128), (188, 196))


@pytest.mark.parametrize(
    ("recipe", "objective", "durations", "max_weight", "stops"),
    [
        ("single-machine", "weighted_completion", (1, 99), 10, 2),
        ("parallel-completion", "weighted_completion", (1, 99), 10, 2),
        ("unrelated-makespan", "makespan", (1, 100), 1, 1),
        ("late-jobs", "weighted_late", (0, 100), 10, 0),
    ],
)
def test_the_papers_distributions(recipe, objective, durations, max_weight, stops):
    instance = sc.generate(recipe, jobs=2000)
    assert instance.objective == objective
    assert (column(instance, "duration").min(), column(instance, "duration").max()) == durations
    assert set(column(instance, "weight")) == set(range(1, max_weight + 1))
    assert {len(machine.downtime) for machine in instance.machines} == {stops}


def test_late_jobs_follow_the_load_formula():
    instance = sc.generate("late-jobs", jobs=4000, machines=2, load=2.2, max_margin=50)
    releases = column(instance, "release")
    margins = column(instance, "due") - releases - column(instance, "duration")
    assert (releases.min(), margins.min(), margins.max()) == (0, 1, 50)
    assert 4000 * 50 / (2 * (4 * releases.std() + 100 + 50)) == pytest.approx(2.2, rel=0.05)


@pytest.mark.parametrize(("kind", "axis"), [("job-correlated", 1), ("machine-correlated", 0)])
def test_correlated_durations_stay_near_their_base(kind, axis):
    instance = sc.generate("unrelated-makespan", jobs=60, machines=60, durations=kind)
    table = column(instance, "duration")
    assert np.ptp(table, axis=axis).max() == 19
    assert np.ptp(table, axis=1 - axis).min() > 60


def test_shifts_stop_together_and_maintenance_in_turn():
    def rules(recipe):
        machines = sc.generate(recipe, jobs=1, machines=2).machines
        return [tuple(machine.periodic[0].values()) for machine in machines]

    assert rules("shifts") == [(480, 540, 60)] * 2
    assert rules("periodic") == [(250, 275, 25), (125, 275, 25)]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_dates_come_with_the_objectives_that_need_them(objective):
    jobs = sc.generate("shifts", jobs=50, objective=objective).jobs
    dated = objective in ("weighted_late", "weighted_tardiness")
    assert {job.due is not None for job in jobs} == {dated}
    assert any(job.release for job in jobs) == dated


def test_routings_are_chains_through_work_centres():
    options = {"centre_size": 3, "min_steps": 4, "max_steps": 4, "operators": 2, "attended": 1}
    instance = sc.generate("routings", jobs=40, machines=9, **options)
    assert instance.resources == (sc.Resource("Operator", 2),)
    for index, job in enumerate(instance.jobs):
        order, step = index // 4 + 1, index % 4 + 1
        assert job.name == f"O{order}.{step}"
        assert job.after == ([f"O{order}.{step - 1}"] if step > 1 else None)
        assert (job.weight > 0, job.due is not None) == (step == 4, step == 4)
        assert (len(job.duration), len({name[:2] for name in job.duration})) == (3, 1)
        assert job.needs == {"Operator": 1}


@pytest.mark.parametrize("seed", range(12))
def test_tight_deadlines_can_be_met(seed):
    instance = sc.generate("shop", jobs=7, machines=2, seed=seed, up=150, load=3, **EVERYTHING)
    assert all(job.deadline is not None and job.family for job in instance.jobs)
    assert instance == sc.Instance.from_dict(instance.to_dict())
    assert sc.solve(instance).status == "optimal"


@pytest.mark.parametrize(
    ("recipe", "options", "message"),
    [
        ("shift", {}, "unknown recipe 'shift'; did you mean 'shifts'"),
        ("shifts", {"jobs": -1}, "jobs must be a whole number from 0 to 2,000,000, not -1"),
        ("shifts", {"machines": 1.5}, "machines must be a whole number"),
        ("shifts", {"lode": 1}, "recipe 'shifts': unknown parameter 'lode'; did you mean 'load'"),
        ("shifts", {"load": float("nan")}, "load must be a number from 0.01 to 100, not nan"),
        ("shifts", {"up": 50}, r"a job may take 99, which is more than up \(50\)"),
        ("shifts", {"min_duration": 100}, "must not be above max_duration"),
        ("shifts", {"releases": 1}, "releases must be true or false"),
        ("shop", {"jobs": 10**6, "machines": 10**4}, "too many durations"),
        ("single-machine", {"machines": 2}, "use 'parallel-completion'"),
    ],
)
def test_bad_options_are_named(recipe, options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.generate(recipe, **{"jobs": 5, **options})


def test_the_command_gives_the_same_instance(tmp_path):
    words = ["generate", "shop", "--jobs", 9, "--machines", 2, "--seed", 5, "--param", "families=2"]
    expected = sc.generate("shop", jobs=9, machines=2, seed=5, families=2)
    assert run(*words, "-o", tmp_path / "shop.json").returncode == 0
    assert sc.read(tmp_path / "shop.json") == expected
    assert json.loads(run(*words).stdout) == expected.to_dict()
    refused = run(*words, "--param", "jobs=3")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "jobs is an argument of its own" in refused.stderr
