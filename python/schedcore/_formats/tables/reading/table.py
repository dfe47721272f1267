"""Columns of one length, by meaning. Their cells are read with their place at hand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ...._base.errors import InputError
from ..cells.catalogue import Kind
from ..cells.grid import Cell, Grid, quoted
from .column import BLANKS, Column
from .problems import MOST_PROBLEMS, AmbiguousError, Problems
from .source import Source

Value = TypeVar("Value")
_SHEET_ERRORS = (
    "#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC! #NV #WERT! #BEZUG! #ZAHL!"
)
BROKEN = dict.fromkeys(_SHEET_ERRORS.split(), "is a formula's error") | {
    "#UNCALCULATED!": "is a formula with no stored value; recalculate the workbook and save it"
}


@dataclass(eq=False)
class Table:
    """Rows count from 0, and leave out the header, what is above it, and empty rows."""

    source: Source  # of most of its columns
    kind: Kind
    rows: Sequence[int]  # in the source's grid
    columns: dict[str, Column] = field(default_factory=dict)  # those that surely count
    per_machine: list[Column] = field(default_factory=list)  # durations
    offered: dict[str, list[Column]] = field(default_factory=dict)  # see `adoption.py`; best first
    extra: list[Column] = field(default_factory=list)  # those that are carried along
    blank: set[str] = field(default_factory=set)  # meanings offered by a column with no cells
    faulty: set[int] = field(default_factory=set)  # rows that lack a value
    refused: set[int] = field(default_factory=set)  # rows whose fault has been noted

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def grid(self) -> Grid:
        return self.source.grid

    @property
    def problems(self) -> Problems:
        return self.source.context.problems

    @property
    def durations(self) -> list[Column]:
        return [*self.per_machine, *filter(None, [self.columns.get("duration")])]

    def knows(self, format: int) -> bool:
        return self.source.context.knows(format)

    def select(self, rows: Sequence[int]) -> "Table":
        """Those rows, in that order, and as often as they are listed."""
        chosen: dict[int, list[Any]] = {}

        def of(items: Sequence[Any]) -> list[Any]:
            if id(items) not in chosen:
                chosen[id(items)] = list(map(items.__getitem__, rows))
            return chosen[id(items)]

        def each(columns: Sequence[Column]) -> list[Column]:
            return [replace(c, cells=of(c.cells), rows=of(c.rows)) for c in columns]

        return Table(
            self.source,
            self.kind,
            of(self.rows),
            dict(zip(self.columns, each(list(self.columns.values())), strict=True)),
            each(self.per_machine),
            {name: each(columns) for name, columns in self.offered.items()},
            each(self.extra),
            self.blank,
            {new for new, row in enumerate(rows if self.faulty else ()) if row in self.faulty},
        )

    def drop_extra(self, column: Column) -> None:
        """For an adopted column that the instance holds in full."""
        self.extra = [other for other in self.extra if other.key != column.key]

    def carry(self, column: Column) -> None:
        column.disuse()
        self.drop_extra(column)
        self.extra = sorted([*self.extra, column], key=lambda other: other.index)

    def row_name(self, row: int) -> str:
        return self.grid.row_name(self.rows[row])

    def place(self, row: int, column: Column | None = None) -> str:
        grid = column.source.grid if column else self.grid
        parts = [grid.row_name(column.rows[row]), column.name] if column else [self.row_name(row)]
        jobs = self.columns.get("job")
        if jobs and jobs is not column and jobs.cells[row] != "":
            parts.append(f"job {quoted(jobs.cells[row])}")
        return f"{grid.name}: {', '.join(parts)}"

    def refuse(self, row: int, column: Column, cause: str) -> None:
        """Once for a cell, though many orders may share it."""
        self.faulty.add(row)
        self.refused.add(row)
        source, origin = column.source, (column.rows[row], column.index)
        if origin not in source.refused:
            source.refused.add(origin)
            message = self._about(row, column, cause)
            self.problems.add(source.fault(message, column.rows[row], column.title))

    def refuse_row(self, row: int, cause: str) -> None:
        self.faulty.add(row)
        self.problems.add(self.source.fault(f"{self.place(row)}: {cause}", self.rows[row]))

    def warn(self, row: int, column: Column, text: str) -> None:
        self.problems.warn(self._about(row, column, text))

    def note(self, row: int, column: Column, text: str) -> None:
        self.problems.note(self._about(row, column, text))

    def _about(self, row: int, column: Column, text: str) -> str:
        cell = column.cells[row]
        return f"{self.place(row, column)}: {'the cell' if cell == '' else quoted(cell)} {text}"

    def read(
        self, column: Column | None, parse: Callable[[Cell], Value], *, required: bool = False
    ) -> list[Value | None]:
        """None for a cell that is blank, or faulty: then the fault is noted and the row marked."""
        if column is None:
            return [None] * len(self)
        values: dict[Cell, Value] = {}
        faults: dict[Cell, InputError] = {}
        for cell in column.distinct:
            try:
                if cell in BROKEN:
                    raise InputError(BROKEN[str(cell)])
                if cell == "" and required:
                    raise InputError("is empty")
                if cell not in BLANKS or required:
                    values[cell] = parse(cell)
            except InputError as error:
                faults[cell] = error.with_traceback(None)
                if len(faults) > MOST_PROBLEMS:
                    break
        if faults:
            self._report(column, faults)
            self.faulty.update(row for row, cell in enumerate(column.cells) if cell not in values)
        grid = column.source.grid
        if grid.lost and not required and "" in column.cells:
            self.problems.warn(
                f"{grid.name}: this type of file gives an empty cell for {grid.lost}, "
                "and some cells are empty; save it as .xlsx to have them checked"
            )
        return list(map(values.get, column.cells))

    def _report(self, column: Column, faults: dict[Cell, InputError]) -> None:
        settled_together = False
        for row, cell in enumerate(column.cells):
            if error := faults.get(cell):
                if not (settled_together and isinstance(error, AmbiguousError)):
                    self.refuse(row, column, *error.args)
                settled_together |= isinstance(error, AmbiguousError)


def and_more(count: int) -> str:
    """To follow a message about the first of so many rows."""
    return f" (likewise {count - 1:,} more)" if count > 1 else ""
