import copy
import gzip
from contextlib import suppress

import numpy as np
import pytest
import schedcore as sc
from hypothesis import given, settings
from hypothesis import strategies as st
from schedcore._base.files import atomic_write, read_bytes
from support import document

from model.test_model import EVERYTHING


def job(**keys):
    return document({"duration": 1, **keys})


def machine(**keys):
    return document(1, machines=[keys])


BAD_FILES = [
    ("", "the file is empty"),
    ('{"jobs": [\n  1,,]}', "line 2, column 5: malformed JSON"),
    ("[1]", "an instance must be an object"),
    ("[" * 100_000, "nested more than 32 deep"),
    (
        '{"jobs": [{"name": "A", "due": 1, "due": 2}]}',
        "'due' appears twice in the object named 'A'",
    ),
    ('{"jobs":\n' + "9" * 5000 + "}", "line 2: a number has too many digits"),
    ('{"jobs": 1e99999999999999999999}', "line 1: a number has too many digits"),
    (b'{"jobs":\n"Fr\xe4se"}', "line 2: not UTF-8 text"),
    (gzip.compress(b'{"jobs": []}', mtime=0)[:-6], "damaged gzip file"),
    (document(format="schedcore/2"), "a later release"),
    ({"format": "schedcore-result/1"}, "'schedcore/1' is needed here"),
    ({"machines": [{"name": "M"}]}, "'jobs' is missing"),
    (document(machines=[]), "at least one"),
    (document(setup={}), "unknown key 'setup'; did you mean 'setups'?"),
    (document(objective="make span"), "did you mean 'makespan'?"),
    (document(setups={"a": {"b": -1}}), "setups: 'a' to 'b': time -1 is negative"),
    (document(clock={"origin": "soon"}), "clock: 'soon' is not a date-time"),
    (document(clock={"origin": "2027-01-01", "timezone": "Europe/Berln"}), "'Europe/Berlin'?"),
    (document(1, {"name": "A", "duration": 1}), "jobs[1]: duplicate name 'A'"),
    (document({}), "job 'A': duration is missing"),
    (job(name=7), "jobs[0]: name must be text, not 7"),
    (job(name="\ud800"), "not valid Unicode"),
    (job(wieght=2), "job 'A': unknown key 'wieght'; did you mean 'weight'?"),
    (job(duration=-1), "job 'A': duration -1 is negative"),
    (job(duration=float("nan")), "job 'A': duration nan is not a finite number"),
    (job(duration=True), "job 'A': duration must be a number, not true"),
    (job(duration="5"), "must be a number, not '5'"),
    (job(duration=[1, 2]), "job 'A': duration lists 2 values for 1 machine"),
    (job(duration=[-2]), "job 'A': duration on 'M1' -2 is negative"),
    (job(duration=2**40 + 1), "is too large"),
    (job(due=-(2**63)), "is too large"),
    (job(weight=10**30), "is too large"),
    (job(duration=0.1 + 0.2), "0.30000000000000004 has more than 9 decimal places"),
    (job(duration=0.001, due=2**40), "too large beside the decimals of job 'A': duration 0.001"),
    (job(resumable=1), "must be true or false"),
    (job(family=3), "job 'A': family must be text"),
    (job(extra={"Lot": 3}), "job 'A': extra 'Lot' must be text"),
    (job(pinned={"machine": "M7", "start": 0}), "job 'A': pinned: unknown machine 'M7'"),
    (job(pinned={"machine": "M1"}), "job 'A': pinned: 'start' is missing"),
    (job(duration=2**40, weight=2**40), "overflow"),
    (machine(downtime=[3, 4]), "machine 'M1': downtime[0] must be [start, end]"),
    (machine(downtime=[[1, 2], [5, 4]]), "downtime[1]: end 4 is before its start"),
    (machine(periodic=[{"first": 0, "every": 0, "length": 1}]), "every 0 must be above 0"),
    (document(machines=[{}] * 10_001), "too many machines: 10,001"),
]


@pytest.mark.parametrize(("contents", "message"), BAD_FILES, ids=[text for _, text in BAD_FILES])
def test_the_error_names_file_place_and_cause(write, contents, message):
    path = write(contents)
    with pytest.raises(sc.InputError) as caught:
        sc.read(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("durations", "options", "message"),
    [
        ([1, np.nan], {}, r"durations\[1\] \(job 'J2'\): duration nan"),
        ([1, np.inf], {}, "not a finite number"),
        ([[1, 2], [3, -4]], {}, r"durations\[1, 1\].* is negative"),
        ([[1, 2, 3]], {}, r"shape \(n,\) or \(n, 2\)"),
        ([[1, 2], [3]], {}, "rows of one length"),
        ([True], {}, "must hold numbers"),
        ([1 / 3], {}, "decimal places"),
        (np.array([2**64 - 1], np.uint64), {}, "too large"),
        ([1, 2], {"weights": [1]}, r"weights must have shape \(2,\)"),
        (np.broadcast_to(1, 2_000_001), {}, "too many jobs"),
        (np.broadcast_to(1, (10**6, 101)), {"machines": 101}, "too many durations"),
        ([1], {"machines": 10**12}, "too many machines"),
    ],
)
def test_bad_arrays(durations, options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.Instance.from_arrays(durations, **{"machines": 2, "objective": "makespan", **options})


def test_sizes_are_limited_before_and_after_unpacking(write):
    with pytest.raises(sc.InputError, match=r"^the file is larger"):
        read_bytes(write(b" " * 1001), limit=1000)
    with pytest.raises(sc.InputError, match=r"^unpacked, the file is larger"):
        read_bytes(write(gzip.compress(b" " * 1001)), limit=1000)
    assert len(read_bytes(write(gzip.compress(b" " * 1000)), limit=1000)) == 1000


def test_a_failed_write_leaves_the_old_file_whole(write):
    path = write("old")

    def fill_the_disk():
        with atomic_write(path) as file:
            file.write(b"half")
            raise OSError(28, "No space left on device")

    with pytest.raises(sc.InputError, match="No space left"):
        fill_the_disk()
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def damaged(original, data):
    """A copy with one value, at any depth, replaced by anything."""
    parent = whole = copy.deepcopy(original)
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if type(parent) is dict else range(len(parent)))
        )
        if not (parent[key] and type(parent[key]) in (dict, list)) or data.draw(st.booleans()):
            parent[key] = data.draw(ANY_JSON)
            return whole
        parent = parent[key]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.data())
def test_a_damaged_instance_is_refused_or_kept_exactly(data):
    try:
        instance = sc.Instance.from_dict(damaged(EVERYTHING, data))
    except sc.InputError:
        return
    assert sc.Instance.from_dict(instance.to_dict()) == instance


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.data())
def test_a_damaged_result_raises_nothing_but_input_error(data):
    instance = sc.Instance.from_dict(EVERYTHING)
    stored = sc.solve(instance, iterations=1, threads=1).to_dict()
    plan = damaged(stored | {"seconds": 0, "history": [[0, 1, 1]]}, data)
    with suppress(sc.InputError):
        assert isinstance(sc.check(instance, plan), sc.Verdict)
    with suppress(sc.InputError):
        assert str(sc.Result.from_dict(plan, instance))
    with suppress(sc.InputError):
        assert sc.check(instance, sc.solve(instance, iterations=1, threads=1, initial=plan))
