"""How a table or sheet was understood, for `inspect`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...._base.errors import shown
from ..cells.durations import DAY, WEEK
from ..cells.grid import Grid
from ..cells.headers import ADDED_LENGTHS, TIME_COLUMNS
from ..cells.vocabulary import JOBS
from .column import Column, Layout

_UNITS = {1: "seconds", 60: "minutes", 3_600: "hours", DAY: "days", WEEK: "weeks"}


@dataclass
class Account:
    name: str
    kind: str | None = None  # None if it is not read
    rows: int | None = None
    columns: dict[str, str] = field(default_factory=dict)  # meanings, by letters and title
    offered: dict[str, str] = field(default_factory=dict)  # what those without one could be

    def describe(self, grid: Grid, layout: Layout, adopted: Mapping[int, str]) -> None:
        offers = [column for columns in layout.offered.values() for column in columns]
        known = {column.index: "duration" for column in layout.per_machine}
        known |= {column.index: name for name, column in layout.known.items()} | dict(adopted)
        columns = (*layout.extra, *offers, *layout.per_machine, *layout.known.values())
        own = "carried along" if self.kind == JOBS.name else "not read"
        self.columns = {
            column.name(grid): _meaning(column, known[index]) if index in known else own
            for index, column in sorted({column.index: column for column in columns}.items())
        }
        self.offered = {
            column.name(grid): name
            for name, columns in layout.offered.items()
            for column in columns
            if column.index not in known
        }


def _meaning(column: Column, name: str) -> str:
    """Such as "duration on 'Lathe', in hours"."""
    if name not in (*TIME_COLUMNS, *ADDED_LENGTHS):
        return name
    if column.pieces:
        name = "time per piece" if column.pieces == 1 else f"time per {column.pieces} pieces"
    machine = f" on {shown(column.machine)}" if column.machine else ""
    return name + machine + (f", in {_UNITS[column.unit]}" if column.unit else "")
