"""A column of cells. Each cell keeps its origin, however rows are joined, chosen or repeated."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from ...._base.errors import shown
from ..cells.catalogue import TIMES, Type
from ..cells.durations import DAY, WEEK
from ..cells.grid import Cell, column_letters
from ..cells.headers import Meaning
from .account import Use
from .source import Source

BLANKS = ("", "-", "--", "\u2013", "\u2014")
_UNITS = {1: "seconds", 60: "minutes", 3_600: "hours", DAY: "days", WEEK: "weeks"}


@dataclass(frozen=True, eq=False)
class Column:
    source: Source
    index: int  # in the source's grid
    title: str
    cells: Sequence[Cell]
    rows: Sequence[int]  # of each cell, in the source's grid
    told: str | None = None  # what --column says that it is
    meaning: Meaning = Meaning("")  # noqa: RUF009
    partner: int | None = None  # the index of a column that was merged into it

    @property
    def key(self) -> tuple[Source, int]:
        return self.source, self.index

    @property
    def label(self) -> str:
        """The title that gives its meaning."""
        return self.told or self.title

    @property
    def unit(self) -> int | None:
        """In seconds, where the title names one."""
        return self.meaning.unit

    @property
    def machine(self) -> str | None:
        return self.meaning.machine

    @property
    def name(self) -> str:
        letters = "" if self.source.grid.is_frame else column_letters(self.index)
        return " ".join(filter(None, ["column", letters, self.title and shown(self.title)]))

    @property
    def place(self) -> str:
        return f"{self.source.grid.name}: {self.name}"

    @property
    def is_meant(self) -> bool:
        """Whether its meaning is beyond doubt: by its age, by --column or by the format's mark."""
        return self.meaning.since == 1 or bool(self.told or self.source.context.format)

    @property
    def is_used(self) -> bool:
        return self.index in self.source.account.uses

    @cached_property
    def distinct(self) -> tuple[Cell, ...]:
        """In order. Many rules look at them, and each pass over all cells is slow."""
        return tuple(dict.fromkeys(self.cells))

    @cached_property
    def lines(self) -> str | None:
        """A line for each cell, if all are whole numbers or texts of one line."""
        try:
            lines = "\n".join(cast(Sequence[str], self.cells)) + "\n"
        except TypeError:  # not all are text
            if not set(map(type, self.cells)) <= {str, int}:
                return None
            lines = "\n".join(map(str, self.cells)) + "\n"
        return lines if lines.count("\n") == len(self.cells) else None

    def option(self, meaning: str) -> str:
        return f'--column "{self.title}={meaning}"'

    def is_empty(self) -> bool:
        return all(cell == "" for cell in self.cells)

    def overwritten(self, rows: Container[int], cell: Cell = "") -> "Column":
        if not rows:
            return self
        return replace(self, cells=[cell if r in rows else own for r, own in enumerate(self.cells)])

    def warn(self, text: str) -> None:
        self.source.context.problems.warn(f"{self.place} {text}")

    def use(self, name: str, *, may_be_told: bool = True) -> None:
        """Record that it counts, and as what."""
        field = self.source.kind.fields.get(name)
        words, pieces = name, self.meaning.pieces
        if pieces > 1:
            words = f"time per {pieces} pieces"
        if self.machine:
            words += f" on {shown(self.machine)}"
        if self.unit and field and field.type in TIMES:
            words += ", as m:ss" if self.meaning.has_seconds else f", in {_UNITS[self.unit]}"
        says_more = self.machine or pieces > 1 or (field and field.type is Type.RATE)
        spelling = self.told or ((self.title if says_more else name) if may_be_told else None)
        for index in (self.index, self.partner):
            if index is not None:
                self.source.account.uses[index] = Use(name, words, spelling, not self.is_meant)

    def disuse(self) -> None:
        self.source.account.uses.pop(self.index, None)
