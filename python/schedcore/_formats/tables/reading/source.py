"""The file or sheet that a column comes from, and the notation that its cells show."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from ...._base.errors import Fault, shown
from ...._model.numbers import Exact
from ..cells.catalogue import MOMENTS, TIMES, Kind, Type
from ..cells.dates import orders_shown
from ..cells.grid import Cell, Grid
from ..cells.numerals import marks_shown, number_in
from .account import Account
from .context import Context
from .problems import AmbiguousError

_NUMBERS = (*TIMES, Type.NUMBER, Type.SHARE, Type.RATE)
_DATES = (*MOMENTS, Type.DAY)


class Source:
    def __init__(self, grid: Grid, kind: Kind, context: Context) -> None:
        self.grid, self.kind, self.context = grid, kind, context
        self.account = Account(grid.name, kind.name, grid.sheet, carries=kind.carries)
        context.accounts.append(self.account)
        # Those of the columns that surely count, and of those that may.
        self.typed_cells: tuple[list[tuple[Type, Sequence[Cell]]], ...] = ([], [])
        self.carried: set[int] = set()  # columns that failed their trial
        self.refused: set[tuple[int, int]] = set()  # rows and columns of the grid

    def fault(self, message: str, row: int | None = None, column: str | None = None) -> Fault:
        number = None if row is None else self.grid.row_number(row)
        return Fault(message, self.grid.file, self.grid.sheet, number, column)

    def number(self, cell: Cell) -> Exact | None:
        return number_in(cell, self.decimal_mark)

    def decimal_mark(self, text: str) -> str:
        """For a number such as 1,200. The option decides, or else the table's other numbers."""
        if given := self.context.notation.decimal:
            return given
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if self.grid.separator == "," and not self._marks:
            if "," in text:
                self.context.problems.warn(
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
        if (given := self.context.notation.date_order) or not needed:
            return given
        if len(self._orders) == 1:
            return next(iter(self._orders))
        raise AmbiguousError(
            "may have the day or the month first; give --date-order dmy or --date-order mdy, "
            "or write dates like 2027-04-03"
        )

    def _texts(self, rank: int, types: Sequence[Type]) -> Iterator[str]:
        for type, cells in self.typed_cells[rank]:
            if type in types:
                yield from (cell for cell in dict.fromkeys(cells) if isinstance(cell, str))

    @cached_property
    def _marks(self) -> set[str]:
        return marks_shown(self._texts(0, _NUMBERS)) or marks_shown(self._texts(1, _NUMBERS))

    @cached_property
    def _with_comma(self) -> str:
        texts = (text for rank in (0, 1) for text in self._texts(rank, _NUMBERS))
        return shown(next((text for text in texts if "," in text), "1,200"))

    @cached_property
    def _orders(self) -> set[str]:
        return orders_shown(self._texts(0, _DATES)) or orders_shown(self._texts(1, _DATES))
