"""What a table says of work in progress, as far as only an earlier plan can settle it."""

from collections.abc import Mapping
from typing import NamedTuple

from .numbers import Exact


class Begun(NamedTuple):
    """Times are in users' units."""

    machine: int | None
    start: Exact | None
    is_rest: bool  # whether the job's duration is only what remains of it


class Reported(NamedTuple):
    now: Exact | None  # if the instance already plans from then
    begun: Mapping[int, Begun]  # by job
    waiting: frozenset[int]  # jobs that have not begun
    going_on: Mapping[int, int]  # by machine, the job that the instance already pins there
