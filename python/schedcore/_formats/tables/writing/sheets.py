"""Writes tables, as text or as a workbook. Text stays text in both."""

import csv
import io
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...._base.errors import InputError, located, shown
from ...._base.files import atomic_write, extension
from ...._base.limits import require_at_most
from ...._model.clock import datetime_at
from ...._model.columns import Columns
from ...._model.numbers import Ints, unscaled_list
from .. import TEXT_SEPARATORS
from ..cells.grid import Cell, cell_text, guarded
from ..cells.numerals import reads_either_way
from ..reading.timeline import FIRST_YEAR
from .awkward_text import AwkwardTexts

_XLSX_ROWS, _XLSX_COLUMNS, _XLSX_TEXT = 2**20 - 1, 2**14, 32_767
_XLSX_DIGITS = 15
_WIDEST = 70
_LINE_HEIGHT = 15  # points
_MOST_WRAPPED = 100  # characters of a cell that its row makes room for
_MOST_PAGE_BREAKS = 1_023


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: dict[str, Sequence[Cell]]  # by title
    alert: str | None = None  # the title of a column whose values above 0 stand out
    # How it looks in a workbook, and on paper:
    page_by: str | None = None  # the title of a column whose every value begins a page
    rule_by: str | None = None  # the same for a line across the page
    formats: Mapping[str, str] = field(default_factory=dict)  # of dates, by title; shorter ones
    wrap_at: int | None = None  # characters
    shaded: bool = False  # numbers are percentages, and darker as they rise

    def rows(self) -> Iterable[tuple[Cell, ...]]:
        return zip(*self.columns.values(), strict=True)


def moment_cells(columns: Columns, times: Ints, blank: int | None = None) -> list[Cell]:
    """Date-times if there is a clock, with an offset only where a clock change repeats them."""

    def cell(number: float) -> Cell:
        moment = datetime_at(columns.clock, number)
        if moment is None or not FIRST_YEAR <= moment.year < 9999 or moment.microsecond:
            return number
        if moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset():
            return cell_text(moment)
        return moment.replace(tzinfo=None)

    distinct = sorted(set(times.tolist()) - {blank})
    numbers = unscaled_list(np.array(distinct, np.int64), columns.time_scale)
    cells = dict(zip(distinct, map(cell, numbers) if columns.clock else numbers, strict=True))
    return [cells.get(time, "") for time in times.tolist()]


def with_extra(table: dict[str, Sequence[Cell]], extra: dict[str, Sequence[Cell]]) -> None:
    """Add the user's columns. One whose title is taken is marked as theirs."""
    for title, cells in extra.items():
        while title.strip().lower() in table or title in table or not title.strip():
            title = f"own {title}"
        table[title] = cells


def write_text(sheet: Sheet, path: Path, decimal: str | None = None) -> None:
    """In UTF-8 with the mark that Excel needs. A decimal comma brings semicolons with it."""
    separator = TEXT_SEPARATORS[extension(path, TEXT_SEPARATORS)]
    if separator == "," == decimal:
        separator = ";"

    def text(cell: Cell) -> str:
        if isinstance(cell, float):
            number = format(Decimal(repr(cell)), "f").replace(".", decimal or ".")
            return number + "0" * (separator != "," and reads_either_way(number))
        return guarded(cell) if isinstance(cell, str) else cell_text(cell)

    with atomic_write(path) as file:
        stream = io.TextIOWrapper(file, "utf-8-sig", newline="")
        writer = csv.writer(stream, delimiter=separator)
        writer.writerow(map(text, sheet.columns))
        writer.writerows(map(text, row) for row in sheet.rows())
        stream.detach()


def require_xlsx_size(rows: int, columns: int, texts: Iterable[str]) -> None:
    require_at_most(rows, _XLSX_ROWS, "rows for a workbook (use .csv)")
    require_at_most(columns, _XLSX_COLUMNS, "columns for a workbook")
    if len(longest := max(texts, key=len, default="")) > _XLSX_TEXT:
        raise InputError(f"{shown(longest)} is longer than the {_XLSX_TEXT:,} characters of a cell")


def write_xlsx(sheets: Sequence[Sheet], path: Path) -> None:
    import xlsxwriter  # type: ignore[import-untyped]

    for sheet in sheets:
        texts = (
            cell for cells in sheet.columns.values() for cell in cells if isinstance(cell, str)
        )
        with located(path):
            height = max(map(len, sheet.columns.values()))
            require_xlsx_size(height, len(sheet.columns), [*sheet.columns, *texts])
    contents, awkward = io.BytesIO(), AwkwardTexts()
    with xlsxwriter.Workbook(contents, {"in_memory": True, "use_zip64": True}) as book:
        for sheet in sheets:
            _add_sheet(book, sheet, awkward)
    with atomic_write(path) as file:
        file.write(awkward.restored(contents).getbuffer())


def _add_sheet(book: Any, sheet: Sheet, awkward: AwkwardTexts) -> None:
    page = book.add_worksheet(sheet.name)
    wrapped = {"text_wrap": True} if sheet.wrap_at else {}
    as_text = book.add_format({"num_format": "@", "indent": 1} | wrapped)  # text when edited too
    heading = {"bold": True, "bg_color": "#DDE5EE", "bottom": 1} | wrapped
    over_text = book.add_format(heading | {"indent": 1})
    over_numbers = book.add_format(heading | {"align": "right"})
    formats = {
        (kind, has_seconds): book.add_format({"num_format": code + ":ss" * has_seconds})
        for kind, code in ((datetime, "yyyy-mm-dd hh:mm"), (time, "hh:mm"))
        for has_seconds in (False, True)
    }
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    for column, (title, cells) in enumerate(sheet.columns.items()):
        page.set_column(column, column, _width(sheet, title))
        short = title in sheet.formats and book.add_format({"num_format": sheet.formats[title]})
        is_text = isinstance(next((cell for cell in cells if cell != ""), ""), str)
        page.write_string(
            0, column, awkward.stand_in(title), over_text if is_text else over_numbers
        )
        for row, cell in enumerate(cells, 1):
            if short and isinstance(cell, date):
                page.write_datetime(row, column, cell, short)
            elif isinstance(cell, datetime | time):
                page.write_datetime(row, column, cell, formats[type(cell), cell.second > 0])
            elif isinstance(cell, date):
                page.write_datetime(row, column, cell, day)
            elif isinstance(cell, int | float) and float(f"{cell:.{_XLSX_DIGITS}g}") == cell:
                page.write_number(row, column, cell)
            elif cell != "":
                page.write_string(row, column, awkward.stand_in(cell_text(cell)), as_text)
        if title == sheet.alert and cells:
            red = book.add_format({"font_color": "#9C0006", "bg_color": "#FFC7CE"})
            rule = {"type": "cell", "criteria": ">", "value": 0, "format": red}
            rule = {"type": "no_blanks", "format": red} if sheet.wrap_at and is_text else rule
            page.conditional_format(1, column, len(cells), column, rule)
            page.autofilter(0, 0, len(cells), len(sheet.columns) - 1)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    _lay_out(book, page, sheet)


def _width(sheet: Sheet, title: str) -> int:
    code = sheet.formats.get(title)
    cells = islice(sheet.columns[title], 1_000)
    widths = [len(code if code and isinstance(cell, date) else cell_text(cell)) for cell in cells]
    if sheet.wrap_at:
        return min(max(*map(len, title.split()), *widths, 4), sheet.wrap_at) + 2
    return min(max(len(title) + 2, *widths, 6) + 3, _WIDEST)


def _lay_out(book: Any, page: Any, sheet: Sheet) -> None:
    from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

    titles, height = list(sheet.columns), max(map(len, sheet.columns.values()))
    body = 1, 0, height, len(titles) - 1
    if sheet.page_by:
        cells = sheet.columns[sheet.page_by]
        breaks = [row + 1 for row in range(1, height) if cells[row] != cells[row - 1]]
        page.set_h_pagebreaks(breaks[:_MOST_PAGE_BREAKS])
    if sheet.rule_by and height:
        letter, line = xl_col_to_name(titles.index(sheet.rule_by)), book.add_format({"top": 1})
        differs = f"=${letter}2<>${letter}1"
        page.conditional_format(*body, {"type": "formula", "criteria": differs, "format": line})
    if sheet.shaded and height:
        ends = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": 100}
        colours = {"min_color": "#FFFFFF", "max_color": "#5FB8A0"}
        page.conditional_format(*body, {"type": "2_color_scale", **ends, **colours})
    if width := sheet.wrap_at:  # not every program fits the rows to their texts
        for row, record in enumerate(sheet.rows(), 1):
            texts = [cell for cell in record if isinstance(cell, str) and len(cell) > width]
            if texts:
                lines = max(len(textwrap.wrap(text[:_MOST_WRAPPED], width)) for text in texts)
                page.set_row(row, _LINE_HEIGHT * max(lines, 1))
        page.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
    page.set_footer("&R&P / &N")
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    page.set_landscape()
    page.fit_to_pages(1, 0)
