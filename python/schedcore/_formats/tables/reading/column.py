"""The columns of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...._base.errors import shown
from ..cells.grid import Cell, Grid, column_letters


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    cells: Sequence[Cell]
    told: str | None = None  # what --column says that it is
    unit: int | None = None  # seconds, where the title names one
    machine: str | None = None
    pieces: int = 0  # how many a time is for, if it is not for the whole job

    def name(self, grid: Grid) -> str:
        letters = "" if grid.is_frame else column_letters(self.index)
        return " ".join(filter(None, ["column", letters, self.title and shown(self.title)]))

    def option(self, meaning: str) -> str:
        return f'--column "{self.title}={meaning}"'

    def is_empty(self) -> bool:
        return self.cells.count("") == len(self.cells)


@dataclass
class Layout:
    known: dict[str, Column] = field(default_factory=dict)
    per_machine: list[Column] = field(default_factory=list)
    extra: list[Column] = field(default_factory=list)
    offered: dict[str, list[Column]] = field(default_factory=dict)  # for adoption, best first
