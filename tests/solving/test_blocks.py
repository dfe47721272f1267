"""`schedcore.search`: states, moves, orders and the tabu list."""

import copy
import itertools
import pickle
import random
import threading

import numpy as np
import pytest
import schedcore as sc
from schedcore import search
from support import document, random_machine

from solving.test_published import plain_document

NEIGHBOURHOODS = {
    "weighted_completion": ["swap", "insertion", "block"],
    "makespan": ["swap", "insertion", "block"],
    "weighted_late": ["exchange"],
}


def instance_of(*jobs, **rest):
    return sc.Instance.from_dict(document(*jobs, **rest))


def late_document(seed):
    """Crowded enough for exchanges, with jobs that have no due date, length or weight."""
    rng = random.Random(seed)
    machines, jobs = [random_machine(rng) for _ in range(rng.randint(1, 2))], []
    for _ in range(6):
        release, duration = rng.randrange(6), rng.randrange(7)
        due = {"due": release + rng.randrange(12)} if rng.random() < 0.85 else {}
        jobs.append({"duration": duration, "release": release, "weight": rng.randrange(5), **due})
    return document(*jobs, machines=machines, objective="weighted_late")


def tiny_states(objective, count):
    for seed in range(count):
        late = objective == "weighted_late"
        data = late_document(seed) if late else plain_document(seed, objective)
        instance = sc.Instance.from_dict(data)
        if sc.solve(instance, iterations=0).objective is not None:
            yield instance, search.State(instance, seed=seed)


def after(state, move):
    trial = state.copy()
    trial.apply(move)
    return trial


@pytest.mark.parametrize("objective", NEIGHBOURHOODS)
def test_each_delta_and_hash_equals_a_full_evaluation(objective):
    tried = 0
    for instance, state in tiny_states(objective, 40):
        for name in NEIGHBOURHOODS[objective] * 2:
            moves = state.moves(name)
            for move, delta, key in zip(moves, moves.deltas, moves.hashes, strict=True):
                trial = after(state, move)
                result = trial.to_result()
                verdict, fresh = sc.check(instance, result), search.State(instance, result)
                assert verdict
                assert state.cost + delta == trial.cost == verdict.objective == fresh.cost
                assert key == move.hash == trial.hash == fresh.hash
                assert search.costs(instance, [trial.orders]) == trial.cost
                tried += 1
            state.shake(2)
    assert tried > 100


def shifted(orders, lengths):
    for (source, order), length in itertools.product(enumerate(orders), lengths):
        for first in range(len(order) - length + 1):
            rest = [
                *orders[:source],
                order[:first] + order[first + length :],
                *orders[source + 1 :],
            ]
            for target, own in enumerate(rest):
                for at in range(len(own) + 1):
                    joined = own[:at] + order[first : first + length] + own[at:]
                    yield [*rest[:target], joined, *rest[target + 1 :]]


@pytest.mark.parametrize(("name", "lengths"), [("insertion", [1]), ("block", [2, 3])])
def test_the_moves_are_the_valid_ones_of_a_plain_enumeration(name, lengths):
    for instance, state in tiny_states("makespan", 60):
        others = [orders for orders in shifted(state.orders, lengths) if orders != state.orders]
        valid = itertools.compress(others, np.isfinite(search.costs(instance, others)))
        listed = [str(after(state, move).orders) for move in state.moves(name)]
        assert sorted(listed) == sorted(set(map(str, valid)))


def test_a_move_reads_as_what_it_does():
    state = search.State(instance_of(1, 2, 3, 4, machines=[{}, {}]), [["A", "B", "C"], ["D"]])
    for move in state.moves("all"):
        orders = after(state, move).orders
        if move.kind == "swap":
            pair = ["ABCD".index(move.job), "ABCD".index(move.other)]
            assert [sum(orders, []).index(job) for job in pair] == pair[::-1]  # noqa: RUF017
        else:
            assert "ABCD"[orders[int(move.machine[1]) - 1][move.position]] == move.job
    assert repr(state.moves("swap")[0]).startswith("Move(kind='swap', job='A', other='B',")


@pytest.mark.parametrize("objective", ["weighted_completion", "3*makespan", "0.5*weighted_late"])
def test_decimals_and_factors_are_in_the_users_units(objective):
    jobs = [{"duration": n / 10, "weight": (7 - n) / 4, "due": 0.5} for n in (1, 2, 4, 5)]
    instance = instance_of(*jobs, machines=[{"downtime": [[0.55, 0.7]]}], objective=objective)
    state = search.State(instance)
    assert search.costs(instance, [state.orders]) == state.cost
    assert state.moves()
    for move in state.moves():
        trial = after(state, move)
        assert trial.cost - state.cost == move.delta
        assert trial.cost == sc.check(instance, trial.to_result()).objective


@pytest.mark.parametrize(
    ("recipe", "method"),
    [("single-machine", "tabu"), ("parallel-completion", "tabu"), ("late-jobs", "vns")],
)
def test_the_default_start_is_that_of_the_papers_search(recipe, method):
    instance = sc.generate(recipe, jobs=60)
    built_in = sc.solve(instance, method=method, iterations=0)
    assert search.State(instance).cost == built_in.starting_objective


def test_a_step_is_the_built_in_searchs_step():
    instance = sc.generate("parallel-completion", jobs=30)
    state, built_in = search.State(instance), sc.solve(instance, method="tabu", iterations=1)
    moves = state.moves("insertion")
    state.apply(moves[moves.deltas.argmin()])
    assert state.to_result().schedule == built_in.schedule
    assert len(moves) == state.to_result().moves_evaluated == built_in.moves_evaluated


@pytest.mark.parametrize("recipe", ["unrelated-makespan", "late-jobs"])
@pytest.mark.parametrize("sample", [1, 20, 10**12])
def test_a_sample_is_distinct_moves_of_the_whole_and_follows_the_seed(recipe, sample):
    instance = sc.generate(recipe, jobs=40)
    name = None if recipe == "late-jobs" else "insertion"
    one, same, other = (
        list(search.State(instance, seed=seed).moves(name, sample=sample)) for seed in (1, 1, 2)
    )
    whole = set(search.State(instance).moves(name))
    assert one == same != other
    assert set(one) <= whole
    assert len(set(one)) == len(one) == min(sample, len(whole))


def test_copies_shake_apart_but_repeatably_and_leave_the_original():
    instance = sc.generate("single-machine", jobs=30)

    def shaken():
        state = search.State(instance, seed=3)
        copies = [state.copy(), copy.copy(state), copy.deepcopy(state)]
        for twin in copies:
            twin.shake(3)
        return [one.hash for one in (state, *copies, pickle.loads(pickle.dumps(state)))]

    hashes = shaken()
    assert hashes == shaken()
    assert (len(set(hashes)), hashes[0]) == (4, hashes[-1])


@pytest.mark.parametrize("recipe", ["single-machine", "late-jobs"])
def test_a_move_of_another_state_is_refused(recipe):
    state = search.State(sc.generate(recipe, jobs=20))
    moves = state.moves()
    state.apply(moves[0])
    with pytest.raises(sc.InputError, match="listed for another state"):
        state.apply(moves[1])


def test_a_move_of_another_instance_is_refused():
    one, other = (search.State(instance_of(1, last), [[0, 1]]) for last in (2, 3))
    with pytest.raises(sc.InputError, match="listed for another state"):
        one.apply(other.moves()[0])


def test_the_contracts_example_runs_as_written():
    instance = sc.generate("single-machine", jobs=25, seed=2)
    state = search.State(instance, start="h1", seed=0)
    tabu, best = search.TabuList(size=30), state.copy()
    for step in range(1000):
        moves = state.moves("insertion", sample=5000)
        allowed = ~tabu.contains(moves.hashes) | (state.cost + moves.deltas < best.cost)
        tabu.add(state.hash)
        state.apply(moves[allowed.nonzero()[0][moves.deltas[allowed].argmin()]])
        if state.cost < best.cost:
            best = state.copy()
        if step % 100 == 99:
            state.shake(3)
    result = best.to_result()
    assert sc.check(instance, result)
    assert result.objective < result.starting_objective == sc.solve(instance, method="h1").objective


def test_orders_may_be_names_lists_rows_or_arrays():
    instance = instance_of([1, 2], [3, None], [5, 4], machines=[{}, {}], objective="makespan")
    forms = [[["A", "B"], ["C"]], [np.array([0, 1]), (2,)], [0, 1, -1, 2], np.int8([0, 1, -1, 2])]
    assert [search.State(instance, form).orders for form in forms] == [[[0, 1], [2]]] * 4
    assert search.costs(instance, forms).tolist() == [4] * 4
    population = np.array([[0, 1, 2, -1], [0, -1, 1, 2]])
    assert search.costs(instance, np.asfortranarray(population)).tolist() == [9, np.inf]
    assert search.costs(instance, []).shape == (0,)


def test_late_jobs_may_be_left_out_or_fit_nowhere():
    jobs = [{"duration": 4, "due": 5, "weight": 2}, {"duration": 50, "due": 99}]
    instance = instance_of(*jobs, machines=[{"downtime": [[9, None]]}], objective="weighted_late")
    assert search.costs(instance, [[[0]], [[1, 0]], [[]]]).tolist() == [1, 1, 3]
    assert search.State(instance, [[1, 0]]).to_result().unscheduled == ["B"]


def test_the_tabu_list_forgets_its_oldest_key():
    tabu = search.TabuList(2)
    for key in (5, -1, np.uint64(2**63)):
        tabu.add(key)
    assert tabu.contains([5, -1, 2**63]).tolist() == [False, True, True]
    assert tabu.contains(np.array([[5, -1]])).tolist() == [[False, True]]
    assert tabu.contains(np.arange(-9000, 9000)).nonzero()[0].tolist() == [8999]
    assert (len(tabu), 5 in tabu, tabu.contains(-1)) == (2, False, True)
    tabu.clear()
    assert -1 not in tabu


TWO = instance_of([1, 2], [3, None], machines=[{}, {}], objective="makespan")
LATE = instance_of({"duration": 1, "due": 0}, objective="weighted_late")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: search.State(instance_of(1, {"duration": 1, "after": ["A"]})), "cannot handle"),
        (lambda: search.State(instance_of(1, objective="total_setup")), "minimises weighted_comp"),
        (lambda: search.costs(instance_of(1, objective="makespan, total_setup"), []), "several g"),
        (lambda: search.State(TWO, "h1"), "start 'h1' minimises weighted_completion, .* 'lpt'"),
        (lambda: search.State(LATE, "lpt"), "use 'greedy-late'"),
        (lambda: search.State(TWO, "ltp"), "unknown start 'ltp'; did you mean 'lpt'"),
        (lambda: search.State(TWO, [[0, 1]]), "one order for each machine: 2, not 1"),
        (lambda: search.State(TWO, [[0], []]), r"job 'B' \(number 1\) is in no machine's order"),
        (lambda: search.State(TWO, [[0], [1]]), "job 'B' .* cannot run on its machine"),
        (lambda: search.State(TWO, [[0, 1.5], []]), "a job is a name, or a number"),
        (lambda: search.costs(TWO, [[[0, 1], []], [[0, 1], [0]]]), "solution 1: job 'A' .* twice"),
        (lambda: search.costs(TWO, np.array([[0, 7, -1]])), "solution 0: there is no job 7"),
        (lambda: search.State(TWO).moves("exchange"), "not for makespan; use 'swap' or"),
        (lambda: search.State(LATE).moves("swap"), "not for weighted_late; use 'exchange'"),
        (lambda: search.State(TWO).moves("swop"), "did you mean 'swap'"),
        (lambda: search.State(TWO).moves(sample=0), "sample must be a whole number from 1"),
        (lambda: search.State(TWO).apply(0), "apply takes one move"),
        (lambda: search.State(sc.generate("single-machine", jobs=9000)).moves(), "sample="),
        (lambda: search.TabuList(3).add("A"), "a key is a whole number"),
    ],
)
def test_what_is_not_supported_is_refused_in_words(call, message):
    with pytest.raises(sc.InputError, match=message):
        call()


def test_no_argument_raises_anything_but_input_error():
    odd = [None, True, -1, 0, 3, 2**64, -(2**70), 1.5, float("nan"), "", "all", b"x", [], [[]], {}]
    odd += [[[2**70], []], [None], np.zeros((2, 2)), np.uint64([2**64 - 1]), np.array(1), object()]
    odd += [np.zeros((0, 3), int), np.zeros((2, 2, 2), int), np.array(["A", "B"]), range(2)]
    for instance, value in itertools.product((TWO, LATE), odd):
        state = search.State(instance)
        calls = [
            (search.State, value),
            (search.State, instance, value),
            (search.State, instance, None, value),
            (search.costs, instance, value),
            (search.costs, instance, [value]),
            (search.TabuList, value),
            (search.TabuList(1).contains, value),
            (state.shake, 1, value),
            (state.shake, value),
            (state.apply, value),
            *((lambda key, s=state, v=value: s.moves(**{key: v}), key) for key in ("sample", "k")),
        ]
        for function, *arguments in calls:
            try:
                function(*arguments)
            except sc.InputError:
                assert sc.check(instance, state.to_result())


@pytest.mark.parametrize("recipe", ["unrelated-makespan", "late-jobs"])
def test_the_core_takes_no_made_up_step_that_is_not_valid(recipe):
    instance, rng, taken = sc.generate(recipe, jobs=6, machines=2), random.Random(0), 0
    state = search.State(instance, [[], []] if recipe == "late-jobs" else None)
    for _ in range(3000):
        try:
            state._core.apply([rng.choice([*range(7), 2**32 - 1]) for _ in range(4)])
        except ValueError:
            continue
        taken += 1
        assert search.costs(instance, [state.orders]) == state.cost
    assert taken > 3


def test_other_threads_run_during_a_long_listing():
    state = search.State(sc.generate("single-machine", jobs=1200))
    listing = threading.Thread(target=state.moves, args=["swap"])
    listing.start()
    seen_at_work = False
    while listing.is_alive() and not seen_at_work:
        try:
            _ = state.cost
        except RuntimeError:  # the listing holds the state, and yet this thread runs
            seen_at_work = True
    listing.join()
    assert seen_at_work
