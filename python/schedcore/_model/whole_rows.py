"""A plan's rows in the form that most results have, which is checked many times faster."""

from collections.abc import Sequence
from typing import Annotated, Any, TypeAlias

import msgspec

from .._base.limits import MAX_NUMBER

_Time: TypeAlias = Annotated[int, msgspec.Meta(ge=-MAX_NUMBER, le=MAX_NUMBER)]


class WholeRow(msgspec.Struct, gc=False):
    job: str
    machine: str
    start: _Time
    end: _Time
    setup_start: _Time | None = None
    uses: dict[str, list[str]] | None = None
    setup_uses: dict[str, list[str]] | None = None


def whole_rows(records: Sequence[Any]) -> list[WholeRow] | None:
    """None unless every record is faultless, and its times are whole numbers."""
    try:
        rows = msgspec.convert(records, list[WholeRow])
        msgspec.json.encode(rows)  # which refuses half characters
    except (msgspec.ValidationError, UnicodeError):
        return None
    return rows
