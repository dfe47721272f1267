"""Input at the limits is taken. Past them it is refused in words, within little memory."""

import gzip
import os
import re
import sys

import numpy as np
import pytest
import schedcore as sc
from schedcore._base import limits
from support import ROOT, document, run

MEMORY_CAP = 2**30
PRIMES = [1009, 1013, 1019, 1021, 1031]


def capped(*arguments):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    return run(*arguments, preexec_fn=cap, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})


def repeated(opening, piece, millions, closing):
    """A small gzip file of huge contents, as members may follow one another."""
    parts = [gzip.compress(text, 1) for text in (opening, piece * 10**6, closing)]
    return parts[0] + parts[1] * millions + parts[2]


def endless_calendar():
    rules = [{"first": 0, "every": every, "length": 1} for every in PRIMES]
    return document({"duration": 2**40, "resumable": True}, machines=[{"periodic": rules}])


def wide_table():
    jobs = [{"name": f"J{job}", "duration": 1} for job in range(10_001)]
    jobs[0]["duration"] = [1] * 10_000
    return document(machines=[{}] * 10_000) | {"jobs": jobs}


def many_families():
    jobs = [{"name": str(job), "duration": 1, "family": str(job)} for job in range(4_097)]
    return document(setups={job["family"]: {"0": 1} for job in jobs}) | {"jobs": jobs}


MACHINE = b'{"machines": [{"name": "M"'
PAST_A_LIMIT = {
    "unpacked, the file is larger": lambda: repeated(b"[", b" ", 2_000, b"]"),
    "nested more than 32 deep": lambda: repeated(b"", b"[", 20, b""),
    "too many lists and objects": lambda: repeated(b"[", b"[],", 13, b"[]]"),
    "too many jobs: 2,000,001": lambda: repeated(MACHINE + b'}], "jobs": [', b"{},", 2, b"{}]}"),
    "too many stops: 2,000,001": lambda: repeated(
        MACHINE + b', "downtime": [', b"[1,2],", 2, b'[1,2]]}], "jobs": []}'
    ),
    "too many periodic rules": lambda: document(machines=[{"periodic": [[0, 2, 1]] * 1_001}]),
    "machine 'M1': its calendar is too large": endless_calendar,
    "too many durations": wide_table,
    "too many families with setups: 4,097": many_families,
    "not enough memory": lambda: repeated(b"[", b"1.5,", 30, b"1]"),
}
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")


def assert_refused(done, path, message):
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
    assert done.stderr.startswith(f"error: {path}: ")
    assert message in done.stderr


@linux
@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_an_instance_past_a_limit(write, message):
    path = write(PAST_A_LIMIT[message]())
    assert_refused(capped("solve", path), path, message)


@linux
def test_a_huge_file_is_refused_unread(write):
    os.truncate(path := write(""), 2**36)
    assert_refused(capped("solve", path), path, "larger than the limit of 512 MiB")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * (2**20 + 1), "larger than the limit of 1 MiB"),
        ("\na" + ".a" * 400_000 + " = 1", "line 2: a key is nested more than 32 deep"),
        ("[a" + ' . \'b\'."\\""' * 50_000 + "]", "line 1: a key is nested"),
        ("a = " + "[" * 100_000, "nested too deep"),
        ("seed = " + "9" * 100_000, "malformed TOML"),
        ("seed = 0x" + "f" * 100_000, "seed must be a whole number"),
    ],
    ids=["size", "key", "table", "lists", "digits", "hexadecimal"],
)
def test_options_past_a_limit(plant, write, text, message):
    with pytest.raises(sc.InputError, match=message):
        sc.solve(plant, config=write(text, "options.toml"))


def test_padding_after_a_gzip_stream_is_passed_over(write):
    members = gzip.compress(b'{"jobs": [], "machines": [{"name": "M"}]}') + gzip.compress(b"")
    assert len(sc.read(write(members + bytes(50 * 2**20))).machines) == 1


def test_the_most_jobs_on_the_most_machines_are_taken():
    instance = sc.Instance.from_arrays(
        np.ones(2_000_000, int), machines=10_000, objective="makespan"
    )
    result = sc.solve(instance, iterations=0, threads=1)
    assert (result.status, result.objective) == ("optimal", 200)


def test_the_largest_times_are_exact():
    jobs = {"duration": 2**40, "release": 2**40}, 2**40 - 1
    instance = sc.Instance.from_dict(document(*jobs, machines=[{"downtime": [[0, 2**40]]}]))
    result = sc.solve(instance)
    assert (result.status, result.objective) == ("optimal", 5 * 2**40 - 2)


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = set(re.findall(r"2\^\d+|\d[\d,]*\d(?: [MG]iB)?|\d(?: [MG]iB)?", page))
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            forms = {f"{value:,}", f"{value / 2**20:g} MiB", f"{value / 2**30:g} GiB"}
            assert stated & {*forms, f"2^{np.log2(value):g}"}, name
