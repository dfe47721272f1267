"""A long plan is read by a quicker way, which must not show."""

from decimal import Decimal

import pytest
import schedcore as sc
from schedcore._model import plan

JOBS = [sc.Job("Axle", 1.5), sc.Job("Boom", 2)]
PLANTS = {
    "plain": sc.Instance(JOBS, ["Lathe"]),
    "people": sc.Instance(JOBS, ["Lathe"], resources=[sc.Resource("Ann", groups=["Setter"])]),
}
ROW = {"job": "Axle", "machine": "Lathe", "start": 3, "end": 5}
ODD_TIMES = (0, -1, None, True, "3", 2.0, 2.5, Decimal("2.5"), Decimal("2.0"), 2**41, 10**50, [])
ODD_MEMBERS = (None, {}, [], {"Setter": "Ann"}, {"Setter": [1]}, {"Setter": ["\ud800"]})
CHANGES = [
    *({key: time} for key in ("start", "end", "setup_start") for time in ODD_TIMES),
    *({key: name} for key in ("job", "machine") for name in (None, 7, b"A", "\ud800")),
    *({key: members} for key in ("uses", "setup_uses") for members in ODD_MEMBERS),
    {"uses": {"Setter": ["Ann"]}, "setup_uses": {"Setter": ["Bo"]}, "setup_start": 1, "note": 1},
]


@pytest.mark.parametrize("plant", PLANTS)
def test_both_ways_give_the_same_rows_and_faults(plant, monkeypatch):
    def read(records, many):
        monkeypatch.setattr(plan, "_MANY_ROWS", many)
        try:
            return repr(plan.plan_from_document(records, PLANTS[plant]._columns).rows)
        except sc.InputError as error:
            return str(error)

    assert "start=30, end=50" in read([ROW], many=1)
    for change in CHANGES:
        records = [ROW, ROW | change]
        assert read(records, many=1) == read(records, many=3), change
