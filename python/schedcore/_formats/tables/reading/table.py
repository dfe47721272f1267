"""A grid with a header: its columns by meaning, and its cells read with their place at hand."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import TypeVar

from ...._base.errors import InputError, counted, listed, shown
from ...._model.numbers import Exact
from ..cells.dates import orders_shown
from ..cells.grid import Cell, Grid, cell_text, quoted
from ..cells.headers import TIME_COLUMNS, best_header
from ..cells.numerals import marks_shown, number_in
from ..cells.vocabulary import Kind
from .account import Account
from .column import Column, Layout
from .context import Context
from .doubts import doubt_rows_above, no_header
from .layout import Arranger
from .problems import MOST_PROBLEMS, AmbiguousError

Value = TypeVar("Value")
BLANKS = ("", "-", "--", "\u2013", "\u2014")
_SHEET_ERRORS = (
    "#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC! #NV #WERT! #BEZUG! #ZAHL!"
)
BROKEN = dict.fromkeys(_SHEET_ERRORS.split(), "is a formula's error") | {
    "#UNCALCULATED!": "is a formula with no stored value; recalculate the workbook and save it"
}
_ADDED_NUMBERS = ("quantity", "time per piece", "setup time", "remaining", "lag")


class Table:
    """Rows count from 0, and leave out the header, what is above it, and empty rows."""

    def __init__(self, grid: Grid, kind: Kind, context: Context) -> None:
        self.grid, self.kind, self.problems = grid, kind, context.problems
        self._notation, self.format = context.notation, context.format
        self.adopted: dict[int, str] = {}  # meanings, by the index of an offered column
        self._account = Account(grid.name, kind.name)
        context.accounts.append(self._account)
        self.faulty: set[int] = set()
        top, score = best_header(grid.rows, kind, context.renames)
        if not score:
            raise no_header(grid, kind)
        header = grid.rows[top]
        self._indices = [
            index
            for index, row in enumerate(grid.rows[top + 1 :], top + 1)
            if row and (row[0] != "" or row.count("") < len(row)) and row != header
        ]
        body = [grid.rows[index] for index in self._indices]
        self._refuse_spilt_rows(header, body)
        layout = Arranger(grid, kind, context).arrange(
            [
                Column(index, cell_text(cells[0]), cells[1:])
                for index, cells in enumerate(_transposed([header, *body]))
                if any(cell != "" for cell in cells)
            ]
        )
        self.columns, self.per_machine, self.extra = layout.known, layout.per_machine, layout.extra
        self.offered = layout.offered
        self._account.rows = len(self)
        self.set_adopted({})
        present = {*self.columns, *(["duration"] if self.per_machine else [])}
        if missing := [name for name in kind.required if name not in present]:
            raise InputError(
                f"{grid.name}: {grid.row_name(top)}: the header has no {listed(missing)} column, "
                f"only {listed([cell_text(cell) for cell in header if cell != ''])}; "
                f'rename a column, or give --column "TITLE={missing[0]}"'
            )
        doubt_rows_above(top, grid, kind, layout, self.problems)
        self.doubt_labels(*map(self.columns.get, TIME_COLUMNS), *self.per_machine)

    def __len__(self) -> int:
        return len(self._indices)

    @property
    def durations(self) -> list[Column]:
        return self.per_machine or list(filter(None, [self.columns.get("duration")]))

    def keep_rows(self, rows: Sequence[int]) -> None:
        def shortened(columns: Iterable[Column]) -> list[Column]:
            return [replace(c, cells=list(map(c.cells.__getitem__, rows))) for c in columns]

        self._indices = list(map(self._indices.__getitem__, rows))
        self.faulty = {new for new, row in enumerate(rows) if row in self.faulty}
        self.columns = dict(zip(self.columns, shortened(self.columns.values()), strict=True))
        self.per_machine, self.extra = shortened(self.per_machine), shortened(self.extra)
        self.offered = {name: shortened(columns) for name, columns in self.offered.items()}

    def set_adopted(self, meanings: dict[int, str]) -> None:
        self.adopted = meanings
        vars(self).pop("_marks", None)
        layout = Layout(self.columns, self.per_machine, self.extra, self.offered)
        self._account.describe(self.grid, layout, meanings)

    def drop_extra(self, column: Column) -> None:
        """For an adopted column that the instance holds in full."""
        self.extra = [other for other in self.extra if other.index != column.index]

    def row_name(self, row: int) -> str:
        return self.grid.row_name(self._indices[row])

    def place(self, row: int, column: Column | None = None) -> str:
        parts = [self.row_name(row), *([column.name(self.grid)] if column else [])]
        jobs = self.columns.get("job")
        if jobs and jobs is not column and jobs.cells[row] != "":
            parts.append(f"job {quoted(jobs.cells[row])}")
        return f"{self.grid.name}: {', '.join(parts)}"

    def refuse(self, row: int, column: Column, cause: str) -> None:
        self.faulty.add(row)
        self.problems.add(self._about(row, column, cause))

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
        for cell in dict.fromkeys(column.cells):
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
        if self.grid.lost and not required and "" in column.cells:
            self.problems.warn(
                f"{self.grid.name}: this type of file gives an empty cell for {self.grid.lost}, "
                "and some cells are empty; save it as .xlsx to have them checked"
            )
        return list(map(values.get, column.cells))

    def _report(self, column: Column, faults: dict[Cell, InputError]) -> None:
        settled_together = False
        for row, cell in enumerate(column.cells):
            if error := faults.get(cell):
                if not (settled_together and isinstance(error, AmbiguousError)):
                    self.refuse(row, column, str(error))
                settled_together |= isinstance(error, AmbiguousError)

    def number(self, cell: Cell) -> Exact | None:
        return number_in(cell, self.decimal_mark)

    def decimal_mark(self, text: str) -> str:
        """For a number such as 1,200. The option decides, or else the table's other numbers."""
        if self._notation.decimal:
            return self._notation.decimal
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if self.grid.separator == "," and not self._marks:
            if "," in text:
                self.problems.warn(
                    f"{self.grid.name}: the comma in numbers such as {self._with_comma} is read as "
                    "setting thousands apart; settle it with --decimal point or --decimal comma"
                )
            return "."
        raise AmbiguousError(
            f"may have decimals or thousands after its {'comma' if ',' in text else 'point'}; "
            "name the decimal mark with --decimal point or --decimal comma"
        )

    def date_order(self, needed: bool) -> str | None:
        """For a date such as 03/04/2027. The option decides, or else the table's other dates."""
        if self._notation.date_order or not needed:
            return self._notation.date_order
        if len(self._orders) == 1:
            return next(iter(self._orders))
        raise AmbiguousError(
            "may have the day or the month first; give --date-order dmy or --date-order mdy, "
            "or write dates like 2027-04-03"
        )

    def _texts(self, *names: str) -> Iterator[str]:
        for column in filter(None, [*map(self.columns.get, names), *self.per_machine]):
            yield from (cell for cell in dict.fromkeys(column.cells) if isinstance(cell, str))

    @cached_property
    def _marks(self) -> set[str]:
        return marks_shown(self._texts("weight", *TIME_COLUMNS)) or marks_shown(
            cell
            for name in _ADDED_NUMBERS
            for column in self.offered.get(name, ())
            if column.index in self.adopted or any(c.pieces for c in self.durations)
            for cell in dict.fromkeys(column.cells)
            if isinstance(cell, str)
        )

    @cached_property
    def _with_comma(self) -> str:
        texts = self._texts("weight", *TIME_COLUMNS)
        return shown(next((text for text in texts if "," in text), "1,200"))

    @cached_property
    def _orders(self) -> set[str]:
        return orders_shown(self._texts("date", "to", *TIME_COLUMNS))

    def _refuse_spilt_rows(self, header: list[Cell], body: list[list[Cell]]) -> None:
        """A separator inside a cell that is not quoted moves the rest of its row along."""
        if self.grid.separator and max(map(len, body), default=0) > len(header):
            titled = max(index for index, title in enumerate(header, 1) if title != "")
            for row, cells in enumerate(body):
                if len(cells) > len(header) and any(cells[titled:]):
                    self.faulty.add(row)
                    self.problems.add(
                        f"{self.grid.name}: {self.row_name(row)}, which begins with "
                        f"{quoted(cells[0])}, has {counted(len(cells), 'cell')} under a header of "
                        f"{len(header)}; put quotes around text with a {self.grid.separator!r}"
                    )
                    body[row] = cells[: len(header)]

    def doubt_labels(self, *times: Column | None) -> None:
        for column in filter(None, times):
            if (label := self.grid.labels.get(column.index)) and not column.unit:
                self.problems.warn(
                    f"{self.grid.name}: {column.name(self.grid)} shows {shown(label)} beside its "
                    "numbers, which is no known unit and has no effect; add one, such as (h), "
                    "to the title"
                )


def _transposed(rows: list[list[Cell]]) -> Iterator[list[Cell]]:
    width = max(map(len, rows))
    if min(map(len, rows)) < width:
        rows = [[*row, *[""] * (width - len(row))] for row in rows]
    cells = list(chain.from_iterable(rows))
    return (cells[column::width] for column in range(width))
