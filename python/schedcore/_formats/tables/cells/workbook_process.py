"""Reads a workbook. Runs as a script in a process of its own, and imports nothing of the package.

calamine aborts its process where it cannot allocate, as for a sheet with a value in the last cell
or a damaged length. It also drops number formats, and takes a formula that was never calculated
for a value, so those are looked up in the file here.

Standard input holds a pickled request. Standard output gets the names of the sheets, then the rows,
number formats and merged ranges of each. A text in place of either is the reason for a refusal.
"""

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from html import unescape
from itertools import chain
from typing import Any
from xml.etree import ElementTree

UNCALCULATED = "#UNCALCULATED!"
_STRAY = "delete stray values far below or beside the table (Ctrl+End goes there)"
_TOO_LARGE = f"is too large to read; {_STRAY}"
_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>((?:<(?!/?(?:\w+:)?c[\s>/])[^<]*)*)")
_ROW_OR_CELL = re.compile(rb"(<(?:\w+:)?(row|c))((?:[\s/][^<>]*)?>)")
_WITHOUT_PLACE = re.compile(rb"[<:]c(?:>|\s(?![^<>]*?\br\s*=))")
_ATTRIBUTE = re.compile(rb"""\b([rst])\s*=\s*["']([^"']*)""")
_PLACE = re.compile(rb"([A-Z]{1,3})([1-9]\d*)")
_FAR_RIGHT = re.compile(rb"""r=["'][A-Z]{2,3}\d""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_FORMULA_TAGS = (b"<f", b":f>", b":f ", b":f/")
_ODS_MERGE = re.compile(rb'number-rows-spanned="(?!1")')
# Leading zeros, text, or a time of day.
_TELLING_FORMAT = re.compile(r'^00+(?:$|;)|["\\%]|\[\$[^-]|[hH]\]?:')
_BUILT_IN_TIMES = dict.fromkeys(("18", "19", "20", "21", "22", "45", "47"), "h:mm")
_BUILT_IN_SHARES = {"9": "0%", "10": "0.00%"}

Rows = list[list[Any]]
Formats = dict[str, list[tuple[int, int]]]  # by format code, the rows and columns of its numbers


class RefusedError(Exception):
    pass


class Xlsx:
    """What the cells of an .xlsx file show, where calamine tells something else."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self._last_read = archive, ("", b"")
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self._sheets = {
            sheet.get("name"): "xl/" + targets[value].removeprefix("/").removeprefix("xl/")
            for sheet in self._elements("xl/workbook.xml", "sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        systems = (part.get("date1904") for part in self._elements("xl/workbook.xml", "workbookPr"))
        self.counts_from_1904 = not {"1", "true"}.isdisjoint(systems)
        flags = (part.get("fullCalcOnLoad") for part in self._elements("xl/workbook.xml", "calcPr"))
        self._never_calculated = not {"1", "true"}.isdisjoint(flags)
        codes = _BUILT_IN_TIMES | _BUILT_IN_SHARES
        codes |= {
            code.get("numFmtId", ""): code.get("formatCode", "")
            for code in self._elements("xl/styles.xml", "numFmts/{*}numFmt")
        }
        self._formats = {
            str(number).encode(): code
            for number, style in enumerate(self._elements("xl/styles.xml", "cellXfs/{*}xf"))
            if _TELLING_FORMAT.search(code := codes.get(style.get("numFmtId", ""), ""))
        }

    def _read(self, part: str) -> bytes:
        name = self._parts.get(part.lower())
        return self._archive.read(name) if name else b""

    def _sheet_xml(self, sheet: str) -> bytes:
        if self._last_read[0] != sheet:
            self._last_read = sheet, self._read(self._sheets[sheet])
        return self._last_read[1]

    def _elements(self, part: str, tag: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(self._read(part) or b"<none/>").findall(f".//{{*}}{tag}")

    def require_extent(self, sheet: str, most_cells: int) -> None:
        """Before calamine makes room for every cell up to the last: not every system caps that."""
        xml = self._sheet_xml(sheet)
        if not _FAR_RIGHT.search(xml):  # the rows of 26 columns are within the limit
            return
        height = width = 0
        for cell in _CELL.finditer(xml):
            place = _PLACE.fullmatch(dict(_ATTRIBUTE.findall(cell[1])).get(b"r", b""))
            if place and cell[2]:
                height, width = max(height, int(place[2])), max(width, _column_index(place[1]) + 1)
        if height * width > most_cells:
            raise RefusedError(_TOO_LARGE)

    def _telling_cells(self, xml: bytes) -> re.Pattern[bytes] | None:
        """Finds at least those with an error, a formula or a format that counts, if any has."""
        if b"0" in self._formats or any(tag in xml for tag in _FORMULA_TAGS):
            return _CELL
        styles = b"|".join([b"e", *self._formats])
        marked = rb"""=\s*["'](?:%s)["']""" % styles
        if not re.search(marked, xml):
            return None
        return re.compile(_CELL.pattern.replace(rb"c\s", rb"c\s(?=[^<>]*?%s)" % marked, 1))

    def amend(self, sheet: str, rows: Rows, most_cells: int) -> Formats:
        xml = self._sheet_xml(sheet)
        formats: Formats = {}
        if (cells := self._telling_cells(xml)) is None:
            return formats
        xml = _with_places(xml)
        # Libraries that write formulas without calculating them store 0, or nothing.
        stored = re.findall(rb"</f><v>([^<]*)", xml) if self._never_calculated else [b"1"]
        no_values = (None, b"0") if set(stored) <= {b"0", b""} else (None,)
        for cell in cells.finditer(xml):
            attributes = dict(_ATTRIBUTE.findall(cell[1]))
            kind, code = attributes.get(b"t"), self._formats.get(attributes.get(b"s", b"0"))
            formula = _FORMULA.search(cell[2])
            if not (formula or code or kind == b"e"):
                continue
            value = found[1] if (found := _VALUE.search(cell[2])) else None
            shown = None
            if kind == b"e":
                shown = (value or b"#VALUE!").decode()
            elif formula and value in no_values and kind not in (b"str", b"inlineStr"):
                text = unescape(formula[1].decode())
                shown = f"={text}" if re.fullmatch(r"[^\W\d_]+", text) else UNCALCULATED
            elif code and value and kind in (None, b"n") and value.startswith(b"-"):
                shown = value.decode()  # calamine makes midnight of a negative time
            if place := _PLACE.fullmatch(attributes.get(b"r", b"")):
                row, column = int(place[2]) - 1, _column_index(place[1])
                if shown:
                    _reach(rows, row, column, most_cells)
                    rows[row][column] = shown
                elif code and row < len(rows) and column < len(rows[row]):
                    if type(rows[row][column]) in (int, float):
                        formats.setdefault(code, []).append((row, column))
                    elif re.search("[hH]\\]?:", code):
                        rows[row][column] = _with_time(rows[row][column])
            elif shown:
                raise RefusedError(f"a cell holds {shown}")
        return formats


def _with_places(xml: bytes) -> bytes:
    """A row or a cell that does not give its place follows the one before it."""
    row = column = 0

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = dict(_ATTRIBUTE.findall(tag[3])).get(b"r", b"")
        if tag[2] == b"row":
            row, column = int(given) if given.isdigit() else row + 1, 0
        elif place := _PLACE.fullmatch(given):
            column = _column_index(place[1]) + 1
        else:
            column += 1
            return b'%s r="%s%d"%s' % (tag[1], _column_letters(column), row, tag[3])
        return tag[0]

    return _ROW_OR_CELL.sub(placed, xml) if _WITHOUT_PLACE.search(xml) else xml


def _column_letters(number: int) -> bytes:
    before, last = divmod(number - 1, 26)
    return (_column_letters(before) if before else b"") + bytes([ord("A") + last])


def _with_time(value: Any) -> Any:
    """A date that shows 00:00 is not a whole day."""
    return datetime.combine(value, time()) if type(value) is date else value


def _column_index(letters: bytes) -> int:
    return sum(26**power * (letter - 64) for power, letter in enumerate(letters[::-1])) - 1


def _reach(rows: Rows, row: int, column: int, most_cells: int) -> None:
    """Grow the rows to hold a cell."""
    _require_cells(max(len(rows), row + 1), column + 1, most_cells)
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))


def _require_cells(height: int, width: int, most_cells: int) -> None:
    if height * width > most_cells:
        raise RefusedError(
            f"too many cells: {height:,} rows of {width:,}, and the limit is {most_cells:,}; "
            + _STRAY
        )


def _require_unpacked_size(archive: zipfile.ZipFile, limit: int) -> None:
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise RefusedError(f"unpacked, the file is larger than the limit of {limit / 2**20:g} MiB")
    for part in archive.infolist():  # a part that understates its size fails its checksum
        with archive.open(part) as file:
            while file.read(2**20):
                pass


def _whole_seconds(value: Any) -> Any:
    """Times are stored as fractions of a day, so 08:00 may come back as 07:59:59.971."""
    if type(value) is timedelta:
        return timedelta(seconds=round(value.total_seconds()))
    if type(value) is time and value.microsecond:
        return _whole_seconds(datetime.combine(date.min, value) - datetime.min)
    if type(value) is datetime and value.microsecond:
        return (value + timedelta(milliseconds=500)).replace(microsecond=0)
    return value


def _rows(sheet: Any, name: str, xlsx: Xlsx | None, most_cells: int) -> tuple[Rows, Formats]:
    from python_calamine import CellError

    last_row, last_column = sheet.end or (-1, -1)
    _require_cells(last_row + 1, last_column + 1, most_cells)
    # `Xlsx` finds the errors of its files without a look at every cell.
    rows: Rows = (
        sheet.to_python(skip_empty_area=False, preserve_errors=not xlsx) if sheet.end else []
    )
    formats = xlsx.amend(name, rows, most_cells) if xlsx else {}
    if not xlsx:
        rows = [[v.value if type(v) is CellError else v for v in row] for row in rows]
        # With no formats to go by, a date among date-times is their midnight.
        timed = {index for row in rows for index, v in enumerate(row) if type(v) is datetime}
        for row in rows:
            for index in timed:
                row[index] = _with_time(row[index])
    if {datetime, time, timedelta}.isdisjoint(map(type, chain.from_iterable(rows))):
        return rows, formats
    return [list(map(_whole_seconds, row)) for row in rows], formats


def _answers(data: bytes, first: str, most_bytes: int, most_cells: int) -> Iterator[Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    xlsx, is_ods, lost = None, False, ""
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        _require_unpacked_size(archive, most_bytes)
        is_ods = "content.xml" in archive.namelist()
        if is_ods and _ODS_MERGE.search(archive.read("content.xml")):
            lost = "the lower rows of a merged cell"
        if not is_ods and "xl/workbook.bin" not in archive.namelist():
            xlsx = Xlsx(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    wanted = [sheet.name for sheet in sheets if re.fullmatch(first, sheet.name, re.IGNORECASE)]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = list(dict.fromkeys(wanted + shown))
    yield names, lost, bool(xlsx and xlsx.counts_from_1904)
    for name in names:
        try:
            if xlsx:
                xlsx.require_extent(name, most_cells)
            sheet = book.get_sheet_by_name(name, load_merged_cells=not is_ods)
            yield *_rows(sheet, name, xlsx, most_cells), [] if is_ods else sheet.merged_cell_ranges
        except BaseException as error:
            yield _reason(error)


def _reason(error: BaseException) -> str:
    """Takes any exception: a panic in Rust arrives as a bare `BaseException`."""
    if isinstance(error, RefusedError):
        return str(error)
    if isinstance(error, MemoryError) or "limit exceeded" in str(error):
        return _TOO_LARGE
    if "password" in str(error).lower():
        return "is protected by a password; save a copy without one"
    return f"is damaged, or not a workbook ({str(error)[:100]!r})"


def _cap_memory(most_bytes: int) -> None:
    """Windows has no such limit, and macOS does not enforce it."""
    if sys.platform != "win32":
        import resource

        with suppress(OSError, ValueError):  # a lower cap stays
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            if not 0 <= resource.getrlimit(resource.RLIMIT_AS)[0] <= most_bytes:
                resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def main() -> None:
    memory, *request = pickle.load(sys.stdin.buffer)
    _cap_memory(memory)
    try:
        for answer in _answers(*request):
            pickle.dump(answer, sys.stdout.buffer)
            sys.stdout.buffer.flush()
    except BaseException as error:
        pickle.dump(_reason(error), sys.stdout.buffer)


if __name__ == "__main__":
    main()
