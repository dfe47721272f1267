from types import SimpleNamespace

import pytest
import schedcore as sc
from schedcore._solving.reasons import explain
from support import document

SHIFTS = [{"periodic": [(9, 24, 15)]}]
CLOSING = [{"downtime": [[7, None]]}]
CASES = {
    "no machine": (document({"duration": [None]}), ["'A'", "any machine"]),
    "too long": (document(1, 14, machines=SHIFTS), ["'B'", "takes 14", "longest window is 9"]),
    "no uptime": (
        document({"duration": 8, "resumable": True}, machines=CLOSING),
        ["'A'", "uptime is 7"],
    ),
    "deadline": (
        document({"duration": 5, "release": 2, "deadline": 6}),
        ["'A'", "deadline at 6", "earliest end is 7"],
    ),
    "pin on a wrong machine": (
        document({"duration": [None, 1], "pinned": ("M1", 0)}, machines=[{}, {}]),
        ["'A'", "'M1'", "cannot run"],
    ),
    "pin before release": (
        document({"duration": 1, "release": 4, "pinned": ("M1", 3)}),
        ["'A'", "at 3", "release at 4"],
    ),
    "pin in downtime": (
        document({"duration": 2, "pinned": ("M1", 8)}, machines=SHIFTS),
        ["'A'", "at 8", "downtime"],
    ),
    "pins clash": (
        document({"duration": 5, "pinned": ("M1", 0)}, {"duration": 5, "pinned": ("M1", 3)}),
        ["'A' and 'B'", "'M1'", "ends at 5", "starts at 3"],
    ),
    "overload": (
        document(*[{"duration": 4, "deadline": 50}] * 20),
        ["'A'", "to 50", "50 of uptime"],
    ),
    "conflict": (
        document(4, 4, 4, machines=[{"downtime": [[7, 8], [15, None]]}]),
        ["'A', 'B' and 'C'", "'M1'"],
    ),
    "in users' units": (
        document({"duration": 1.5, "deadline": 1}, clock={"origin": "2027-01-08", "unit": "h"}),
        ["deadline at 1 (2027-01-08 01:00)", "1.5 (2027-01-08 01:30)"],
    ),
}


@pytest.mark.parametrize(("data", "phrases"), CASES.values(), ids=CASES)
def test_infeasible_names_what_conflicts(data, phrases):
    result = sc.solve(sc.Instance.from_dict(data))
    assert (result.status, result.objective, result.schedule) == ("infeasible", None, [])
    assert [phrase for phrase in phrases if phrase not in result.reason] == [], result.reason
    assert result.reason in str(result)


def test_unknown_names_the_first_jobs_left_over():
    reason = SimpleNamespace(kind="unplaced", jobs=list(range(12)), machines=[], times=[])
    text = explain(reason, sc.Instance.from_dict(document(*[1] * 12))._columns)
    assert "'I', 'J' and 2 more" in text
    assert "may still exist" in text


def test_unknown_names_the_jobs_that_miss_and_by_how_much():
    data = document({"duration": 1, "deadline": 4.5}, {"duration": 1, "pinned": ("M1", 2)}, 1)
    reason = SimpleNamespace(kind="unplaced", jobs=[0, 2, 1], machines=[], times=[15, -1, 30])
    assert explain(reason, sc.Instance.from_dict(data)._columns).startswith(
        "in the nearest plan found, job 'B' misses its pin by 3, job 'A' misses its deadline by "
        "1.5, no place was found for job 'C'; a schedule may still exist"
    )
