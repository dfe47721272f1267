"""Whatever the readers and the extension are given, they answer or refuse."""

import gzip
import json
from contextlib import suppress
from decimal import Decimal

import numpy as np
import pytest
import schedcore as sc
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schedcore import _core
from schedcore._base.json_files import parse_json
from schedcore._solving.methods import METHODS
from schedcore._solving.options import merged_options, settings_from
from support import OBJECTIVES, document

from model.test_model import EVERYTHING

seeded = settings(
    max_examples=200, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
CORE_METHODS = [name for name in METHODS if name != "milp"]
SNIPPETS = [
    *rb'[ ] { } " \ , : = . - # e999 1e-999 NaN -Infinity nan inf null true \u0000 \ud800'.split(),
    *(b"\n", b"\0", b"\xff", b"\xef\xbb\xbf", b"9" * 30, b"1979-05-27", b"[[a]]"),
]
CONFIG = b"""format = "schedcore-config/1"
method = "tabu"
time_limit = 1.5
iterations = 100
gap = 0.01
seed = 3
threads = 2
initial = "plan.json"
[parameters]
list_size = 7
phases = "7:3:2"
"""


@st.composite
def edited(draw, original):
    """With a few stretches replaced, in any encoding, and perhaps packed and cut short."""
    data = bytearray(original)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.sampled_from(range(len(data))))
        patch = draw(st.sampled_from(SNIPPETS) | st.binary(max_size=3))
        data[start : start + draw(st.integers(0, 6))] = patch
    form = draw(st.sampled_from(["plain"] * 5 + ["utf-16", "utf-32-be", "packed", "cut"]))
    if form.startswith("utf"):
        return data.decode(errors="replace").encode(form)
    if form == "plain":
        return bytes(data)
    return gzip.compress(data, mtime=0)[: draw(st.integers(2, 200)) if form == "cut" else None]


@seeded
@given(contents=edited(json.dumps(EVERYTHING).encode()) | st.binary(max_size=12))
def test_any_bytes_as_an_instance(write, contents):
    path = write(contents)
    try:
        instance = sc.read(path)
    except sc.InputError as error:
        message = str(error)
    else:
        assert sc.Instance.from_dict(instance.to_dict()) == instance
        return
    assert message.startswith(f"{path}: ")
    assert len(message.splitlines()) == 1


@seeded
@given(data=st.data())
def test_any_bytes_as_a_result(write, data):
    instance = sc.Instance.from_dict(EVERYTHING)
    stored = sc.solve(instance, iterations=1, threads=1).to_dict() | {"seconds": 0, "history": []}
    path = write(data.draw(edited(json.dumps(stored).encode())))
    with suppress(sc.InputError):
        assert sc.check(instance, path).valid in (True, False)
    with suppress(sc.InputError):
        assert sc.Result.read(path, instance).to_dict()["format"] == stored["format"]


TRICKY_TEXT = st.text('[]{}"\\a\u00e9', max_size=40)


@seeded
@given(
    st.recursive(
        TRICKY_TEXT | st.integers() | st.floats(allow_nan=False, allow_infinity=False),
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TRICKY_TEXT, inner, max_size=3),
        max_leaves=5,
    ),
    st.integers(24, 33),
)
def test_the_nesting_limit_counts_structure_and_never_text(value, wraps):
    def depth(part):
        if not isinstance(part, list | dict):
            return 0
        return 1 + max(map(depth, part.values() if isinstance(part, dict) else part), default=0)

    text = "[" * wraps + json.dumps(value) + "]" * wraps
    if wraps + depth(value) <= 32:
        assert parse_json(text.encode()) == json.loads(text, parse_float=Decimal)
    else:
        with pytest.raises(sc.InputError, match="nested more than 32"):
            parse_json(text.encode())


TOML_VALUES = [
    "-1",
    "0",
    "1e400",
    "nan",
    "true",
    '""',
    '"\\u0000"',
    "[]",
    "[[1]]",
    "{a=1}",
    "00:00:01",
]


@st.composite
def with_another_value(draw):
    lines = CONFIG.decode().splitlines()
    line = draw(st.sampled_from([index for index, text in enumerate(lines) if "=" in text]))
    lines[line] = f"{lines[line].split()[0]} = {draw(st.sampled_from(TOML_VALUES))}"
    return "\n".join(lines)


@seeded
@given(contents=edited(CONFIG) | with_another_value())
def test_any_bytes_as_options(write, contents):
    with suppress(sc.InputError):
        checked = settings_from(merged_options({}, write(contents, "options.toml")))
        assert checked.threads >= 1
        assert 0 <= checked.gap <= 1


def mostly(usual, rare, one_in=12):
    return st.sampled_from(range(one_in)).flatmap(lambda turn: rare if turn == 1 else usual)


EDGES = [
    -(2**63),
    -2,
    -1,
    0,
    2**31,
    2**32,
    2**53,
    2**53 + 1,
    _core.NEVER - 1,
    _core.NEVER,
    2**63 - 1,
]
RAW = mostly(st.integers(0, 30), st.sampled_from(EDGES), one_in=40)


CLASSIC_GOAL = st.sampled_from([[[(name, 1)]] for name in OBJECTIVES])
TERM = st.sampled_from([*OBJECTIVES, "total_setup", "max_tardiness", "changed_jobs"])
FACTOR = mostly(st.integers(0, 9), RAW)
ANY_GOALS = st.lists(
    st.lists(st.tuples(mostly(TERM, st.just("speed"), one_in=40), FACTOR), max_size=3), max_size=3
)


@st.composite
def raw_problems(draw):
    """Nearly right, so that many get past the first check."""
    jobs, machines = draw(st.sampled_from([30, 30, 3, 1, 0])), draw(st.integers(1, 3))

    def array(usual, *shape, dtype=np.int64):
        if draw(mostly(st.just(False), st.just(True), one_in=60)):
            shape = [draw(st.integers(0, 4)) for _ in shape]
        values = np.random.RandomState(draw(st.integers(0, 99))).choice(usual, shape).astype(dtype)
        if values.size and dtype is np.int64 and draw(mostly(st.just(False), st.just(True))):
            values.flat[0] = draw(st.sampled_from(EDGES))
        return values[::-1]  # not contiguous

    stops = st.lists(st.tuples(RAW, RAW), max_size=2)
    rules = st.lists(st.tuples(RAW, RAW, RAW), max_size=2)
    plain = draw(st.booleans())
    return {
        "goals": draw(mostly(CLASSIC_GOAL, ANY_GOALS, one_in=3)),
        "calendars": draw(st.lists(st.tuples(stops, rules), min_size=machines, max_size=machines)),
        "durations": array([*range(9), -1], jobs, draw(st.sampled_from([1, machines]))),
        "weights": array(range(5), jobs),
        "releases": array([0] if plain else [0, 9], jobs),
        "dues": array([-1, 5, 20, _core.NEVER], jobs),
        "deadlines": array([_core.NEVER] * 9 + [40] * (not plain), jobs),
        "resumable": array([False, not plain], jobs, dtype=np.bool_),
        "families": array([0, 1], jobs),
        "setups": array([0] if plain else [0, 3], 2, 2, 2),
        "setup_tables": array([0, 1], machines),
        "starts_as": array([-1, 0, 1], machines),
        "earlier": (array(range(max(jobs, 1)), jobs), array([-1, 0], jobs)),
        "pinned_machines": array([-1] * 19 + [0] * (not plain), jobs),
        "pinned_starts": array(range(30), jobs),
    }


ODD_FLOATS = st.sampled_from([float("nan"), float("inf"), -1.0, 1e300, 0.0])
RAW_PARAMETERS = st.dictionaries(
    st.sampled_from(
        sorted({key for m in METHODS.values() if m.parameters for key in vars(m.parameters())})
    ),
    RAW | ODD_FLOATS | st.booleans() | st.sampled_from(["", "all", "0:0", "swap"]),
    max_size=2,
)


@st.composite
def raw_options(draw):
    rows = draw(st.lists(st.tuples(st.integers(0, 2), mostly(st.just(0), RAW), RAW), max_size=4))
    initial = tuple(np.array(rows, np.int64).reshape(-1, 3).T)
    return {
        "method": draw(st.just("auto") | st.sampled_from([*CORE_METHODS, ""])),
        "parameters": draw(mostly(st.just({}), RAW_PARAMETERS, one_in=3)),
        "time_limit": draw(mostly(st.none(), ODD_FLOATS)),
        "iterations": draw(st.sampled_from([60, 0, 1])),
        "gap": draw(mostly(st.just(0.0), ODD_FLOATS)),
        "seed": draw(st.sampled_from([0, 2**64 - 1])),
        "threads": draw(st.integers(0, 3)),
        "initial": draw(st.sampled_from([None, None, initial])),
        "on_progress": None,
    }


@seeded
@given(raw_problems(), raw_options())
def test_any_arrays_and_options_in_the_extension(arrays, options):
    try:
        outcome = _core.solve(_core.Problem(**arrays), **options)
    except _core.RefusedError:
        return
    if outcome.objective is not None:
        assert 0 <= outcome.lower_bound <= outcome.objective
        assert len(set(outcome.jobs.tolist())) == len(outcome.jobs)


@st.composite
def extreme_documents(draw):
    """Too many jobs for exact search alone, with tiny and huge numbers side by side."""
    top = draw(st.sampled_from([2**40, 2**20, 90]))
    times = st.sampled_from([top // 3, 7, 0, 1, 2, top - 1, top])
    machine = st.fixed_dictionaries(
        {},
        optional={
            "downtime": st.lists(st.tuples(times, times).map(sorted), max_size=2),
            "periodic": st.lists(st.tuples(times, times.map(lambda t: t or 5), times), max_size=1),
        },
    )
    machines = draw(st.lists(machine, min_size=1, max_size=3))
    each = st.lists(times, min_size=len(machines), max_size=len(machines))
    features = {
        "weight": st.sampled_from([3, 0, 1, 2**40 // top]),
        "due": times,
        "release": times,
        "resumable": st.booleans(),
        "family": st.sampled_from("xy"),
    }
    chosen = {key: features[key] for key in features if draw(st.booleans())}
    job = st.fixed_dictionaries({"duration": draw(st.sampled_from([times, each])), **chosen})
    jobs = draw(st.lists(job, min_size=1, max_size=6)) * draw(st.sampled_from([20, 1]))
    data = document(machines=machines, objective=draw(st.sampled_from(OBJECTIVES)))
    random = np.random.RandomState(draw(st.integers(0, 99)))

    def varied(duration):
        """Copies that are all alike would be solved by the first rule."""
        return (np.array(duration) // random.randint(1, 9, np.shape(duration))).tolist()

    named = [
        job | {"name": str(index), "duration": varied(job["duration"])}
        for index, job in enumerate(jobs)
    ]
    return data | {"jobs": named, "setups": {"x": {"y": draw(times)}}}


@seeded
@given(extreme_documents(), st.just("auto") | st.sampled_from(CORE_METHODS), st.integers(1, 2))
def test_extreme_instances_get_a_valid_schedule_or_a_reason(data, method, threads):
    try:
        instance = sc.Instance.from_dict(data)
        result = sc.solve(instance, method=method, iterations=200, threads=threads)
    except sc.InputError:
        return
    assert result.reason if result.objective is None else sc.check(instance, result)
