"""`schedcore.search` on instances with any feature that orders can describe."""

import itertools
import random

import numpy as np
import pytest
import schedcore as sc
from schedcore import search
from support import OBJECTIVES, document, random_machine

from solving.test_blocks import after, instance_of


def wide_document(seed, objective, most_jobs):
    """Each feature is in about half of the instances, so that it also comes alone."""
    rng = random.Random(seed)
    has = {name for name in "urdlpsxc" if rng.random() < 0.45}
    machines = [random_machine(rng) if "c" in has else {} for _ in range(rng.randint(1, 3))]
    count = rng.randint(2, most_jobs)
    span, jobs = 5 * count // len(machines) + 2, []
    for _ in range(count):
        job = {"duration": rng.randrange(7), "weight": rng.randrange(5)}
        for feature, key, chance, value in (
            ("u", "duration", 0.7, [rng.choice([None, *range(7)]) for _ in machines]),
            ("r", "release", 0.5, rng.randrange(span)),
            ("d", "deadline", 0.2, rng.randrange(span // 2, 2 * span)),
            ("p", "resumable", 0.5, True),
            ("s", "family", 0.9, rng.choice("xyz")),
            ("x", "pinned", 0.7 / count, {"machine": "M1", "start": rng.randrange(span)}),
            (None, "due", 0.85, rng.randrange(-2, span)),
        ):
            if feature in (None, *has) and rng.random() < chance:
                job[key] = value
        jobs.append(job)
    setups = {a: {b: rng.choice([0, 1, 2, 9]) for b in "xyz"} for a in "xyz" if "s" in has}
    if "l" in has:
        machines[0]["starts_as"] = "x"
    return document(*jobs, machines=machines, objective=objective, setups=setups)


def states(objective, seeds, most_jobs):
    for seed in range(seeds):
        instance = sc.Instance.from_dict(wide_document(seed, objective, most_jobs))
        if sc.solve(instance, iterations=0).objective is not None:
            yield instance, search.State(instance, seed=seed)


def assert_true_to_the_checker(instance, state):
    verdict = sc.check(instance, state.to_result())
    assert (verdict.violations, verdict.objective) == ([], state.cost)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("most_jobs", [6, 25])
def test_each_delta_and_hash_equals_a_full_evaluation(objective, most_jobs):
    tried = 0
    for instance, state in states(objective, 120, most_jobs):
        for _ in range(3):
            moves = state.moves(sample=40)
            trials = [after(state, move) for move in moves]
            costs = search.costs(instance, [trial.orders for trial in trials])
            assert (state.cost + moves.deltas).tolist() == costs.tolist()
            assert [trial.cost for trial in trials] == costs.tolist()
            assert [trial.copy().hash for trial in trials] == moves.hashes.tolist()
            tried += len(trials)
            state.shake(3)
            assert_true_to_the_checker(instance, state)
            assert search.State(instance, state.to_result()).cost <= state.cost
    assert tried > 10 * most_jobs


def placings(orders, job):
    for machine, order in enumerate(orders):
        for at in range(len(order) + 1):
            yield (
                machine,
                [*orders[:machine], [*order[:at], job, *order[at:]], *orders[machine + 1 :]],
            )


def without(orders, jobs):
    return [[job for job in order if job not in jobs] for order in orders]


@pytest.mark.parametrize("objective", ["weighted_completion", "makespan", "weighted_tardiness"])
def test_a_jobs_insertions_are_all_the_valid_ones(objective):
    for instance, state in states(objective, 60, 7):
        for job in range(len(instance.jobs)):
            others = [orders for _, orders in placings(without(state.orders, [job]), job)]
            others.remove(state.orders)
            valid = itertools.compress(others, np.isfinite(search.costs(instance, others)))
            moves = state.moves("insertion", jobs=[job])
            assert sorted(after(state, move).orders for move in moves) == sorted(valid)


def plainly_reinserted(instance, orders, jobs):
    """By full evaluations of the instance without the jobs that are still out."""
    orders = without(orders, jobs)

    def cost(orders):
        names = [[instance.jobs[job].name for job in order] for order in orders]
        part = instance.replace(jobs=[instance.jobs[job] for order in orders for job in order])
        return search.costs(part, [names])[0]

    def rank(placing):
        machine, orders = placing
        alone = [order if at == machine else [] for at, order in enumerate(orders)]
        return cost(orders), cost(alone) if instance.objective == "makespan" else 0

    for job in jobs:
        if cost(orders) == np.inf:
            return None
        orders = min(placings(orders, job), key=rank)[1]
    return None if cost(orders) == np.inf else orders


@pytest.mark.parametrize("objective", ["weighted_completion", "makespan", "weighted_tardiness"])
def test_reinsert_is_the_plain_greedy_insertion(objective):
    rng, moved = random.Random(0), 0
    for instance, state in states(objective, 45, 8):
        state.shake(2)
        before, jobs = state.orders, rng.sample(range(len(instance.jobs)), 2)
        expected = plainly_reinserted(instance, before, jobs)
        assert state.reinsert(jobs) == (expected is not None)
        assert state.orders == (expected or before)
        assert state.hash == search.State(instance, state.orders).hash
        assert_true_to_the_checker(instance, state)
        moved += state.orders != before
    assert moved > 12


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_reinsert_finds_the_cheapest_place_in_long_orders(objective):
    rng = random.Random(1)
    shops = [
        sc.generate(
            "shop",
            jobs=90,
            machines=2,
            objective=objective,
            families=3 * seed,
            seed=seed,
            releases=seed < 2,
        )
        for seed in range(3)
    ]
    for instance, state in [
        *states(objective, 80, 25),
        *((one, search.State(one)) for one in shops),
    ]:
        for _ in range(4):
            state.shake(2)
            job = rng.randrange(len(instance.jobs))
            rest = without(state.orders, [job])
            others = [orders for _, orders in placings(rest, job)]
            if not state.reinsert([job]):
                continue
            least = search.costs(instance, others).min()
            # Under weighted_late, the jobs that it turns late leave, which can only gain more.
            assert state.cost <= least if objective == "weighted_late" else state.cost == least
            assert_true_to_the_checker(instance, state)


def test_a_job_that_is_left_without_a_place_changes_nothing():
    jobs = [{"duration": 2, "deadline": 2}, {"duration": [2, None], "deadline": 2}]
    state = search.State(instance_of(*jobs, machines=[{}, {}]), [["B"], ["A"]])
    assert (state.reinsert(["A", "B"]), state.orders) == (False, [[1], [0]])
    assert state.reinsert(np.array([1, 0]))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_moves_of_some_jobs_are_a_part_of_the_whole(objective):
    for instance, state in states(objective, 40, 8):
        whole, everyone = state.moves(), range(len(instance.jobs))
        if objective != "weighted_late":
            assert len(set(whole.hashes.tolist())) == len(whole)
        assert sorted(state.moves(jobs=everyone).hashes) == sorted(whole.hashes)
        some = state.moves(jobs=["B"])
        assert set(some.jobs) <= {1}
        assert set(whole[whole.jobs == 1].hashes) <= set(some.hashes) <= set(whole.hashes)
        assert all(after(state, move).hash == move.hash for move in some)
        assert len(state.moves(jobs=["B"], sample=2)) == min(2, len(some))


def test_moves_are_selected_as_arrays_are():
    moves = search.State(instance_of(3, 2, 1), [[0, 1, 2]]).moves()
    records = list(moves)
    assert list(moves[moves.deltas < -1]) == [move for move in records if move.delta < -1]
    assert list(moves[moves.deltas.argsort()[:1]]) == [min(records, key=lambda move: move.delta)]
    assert (list(moves[1:3]), list(moves[[2, 0]])) == (records[1:3], [records[2], records[0]])
    for index in ([True], [99], 1.5, np.zeros((1, 1), int), "A", None):
        with pytest.raises(sc.InputError, match="moves are picked by"):
            moves[index]


def test_skip_late_scores_orders_as_an_offer_does():
    rng, gained = random.Random(2), 0
    for instance, _ in states("weighted_late", 80, 8):
        row = [*range(len(instance.jobs)), *[-1] * (len(instance.machines) - 1)]
        rng.shuffle(row)
        (plain,), (skipping,) = (search.costs(instance, [row], skip_late=s) for s in (False, True))
        assert skipping <= plain
        gained += skipping < plain
        if skipping < np.inf:
            assert sc.solve(instance, method=lambda *_, row=row: row).objective == skipping
    assert gained > 10
    jobs = [{"duration": 5, "due": 4}, {"duration": 2, "due": 3}, {"duration": 2, "due": 4}]
    instance = instance_of(*jobs, objective="weighted_late")
    assert search.costs(instance, [[0, 1, 2]], skip_late=True) == 1


def test_a_method_starts_from_the_initial_plan_however_poor():
    instance = sc.generate("shop", jobs=30, machines=1, families=3)
    orders = [list(range(30))]
    result = sc.solve(instance, method=lambda _, control: control.start(), initial=orders)
    assert result.objective == search.costs(instance, [orders]) > search.State(instance).cost


def test_the_start_keeps_deadlines_that_no_rule_keeps():
    instances = (sc.generate("shop", jobs=40, families=4, deadlines=0.1, seed=n) for n in range(99))
    instance = next(one for one in instances if sc.solve(one, iterations=0).status == "unknown")
    assert_true_to_the_checker(instance, search.State(instance))


PINNED = instance_of({"duration": 2, "pinned": {"machine": "M1", "start": 1}}, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: search.State(PINNED, [[1, 0]]), "job 'A' .* misses its deadline or its pinned"),
        (lambda: search.State(instance_of({"duration": 1, "setup": 2})), "cannot handle .*setup"),
        (lambda: search.State(PINNED, "h1"), "'h1' cannot handle pinned .* use 'auto'"),
        (lambda: search.State(PINNED).reinsert([0, "A"]), "job 'A' is listed twice"),
        (lambda: search.State(PINNED).reinsert("A"), "jobs must be a list"),
        (lambda: search.State(PINNED).moves(jobs=[2]), "there is no job 2"),
        (lambda: search.costs(PINNED, [], skip_late=True), "skip_late is for weighted_late"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(sc.InputError, match=message):
        call()


def test_a_pin_that_cannot_hold_makes_every_order_invalid():
    pinned = {"duration": 2, "pinned": {"machine": "M1", "start": 1}}
    assert search.costs(instance_of(pinned, machines=[{"downtime": [[0, 2]]}]), [[0]]) == np.inf
