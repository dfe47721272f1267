"""Opens files and frames, and finds each table's grid in them."""

from contextlib import suppress

from ...._base.decoding import decode
from ...._base.errors import InputError, listed, located, shown, unknown
from ...._base.files import as_path, read_bytes
from ...._base.limits import MAX_TABLE_BYTES
from .. import is_frame
from ..cells.delimited import text_grid
from ..cells.frames import frame_grid
from ..cells.grid import Grid, folded
from ..cells.headers import HEADER_ROWS, has_header
from ..cells.spelling import is_slip, key
from ..cells.vocabulary import (
    DOWNTIME,
    JOBS,
    MACHINES,
    PLAN,
    RESOURCES,
    SETTINGS,
    SIDE_TABLES,
    Kind,
)
from ..cells.workbooks import Workbook, is_workbook
from .account import Account
from .context import Context

_BESIDE_JOBS = (*SIDE_TABLES, MACHINES, SETTINGS)


def open_source(source: object, kind: Kind, context: Context, sheet: str = "") -> Grid | Workbook:
    """By what the file holds, since exports often carry the wrong extension."""
    if is_frame(source):
        return frame_grid(f"the {kind.name} frame", source)
    path = as_path(source)
    with located(path):
        data = read_bytes(path, MAX_TABLE_BYTES)
        if not is_workbook(data):
            encoding, warn = context.notation.encoding, context.problems.warn
            text = decode(data, encoding, lambda message: warn(f"{path}: {message}"))
            del data
            if text[:200].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
                raise InputError("is a web page or XML; open it and save it as .xlsx or .csv")
            return text_grid(str(path), text, kind, context.renames)
    kinds = (kind, *_BESIDE_JOBS) if kind is JOBS else (kind,)
    return Workbook(str(path), data, [key(sheet), *(k for one in kinds for k in one.sheet_keys)])


def one_grid(source: object, kind: Kind, context: Context) -> Grid:
    opened = open_source(source, kind, context)
    return opened if isinstance(opened, Grid) else opened.grid(main_sheet(opened, kind, context))


def main_sheet(book: Workbook, kind: Kind, context: Context, wanted: str | None = None) -> str:
    """The one that is `wanted`, or named for the table, or alone in having its header."""
    if wanted is not None:
        for sheet in book.sheet_names:
            if folded(sheet) == folded(wanted):
                return sheet
        raise InputError(f"{book.name}: {unknown('sheet', wanted, book.sheet_names)}")
    if named := _named(book, kind):
        others = [sheet for sheet in book.sheet_names if sheet != named[0] and kind is JOBS]
        if rivals := [sheet for sheet in others if _looks_like(book, sheet, kind, context)]:
            context.problems.hint = (
                f"{book.name}: the jobs are read from {shown(named[0])}, and not from "
                f"{listed(rivals)}; choose with --sheet"
            )
            context.problems.warn(context.problems.hint)
        return named[0]
    sheets = [s for s in book.sheet_names if not any(s in _named(book, k) for k in _BESIDE_JOBS)]
    sheets = sheets or _named(book, RESOURCES)  # a name that any sheet was once free to have
    fitting = sheets if len(sheets) == 1 else [s for s in sheets if _fits(book, s, kind, context)]
    if len(fitting) != 1:
        cause = "each could be" if fitting else "none looks like"
        option = ", or choose it with --sheet" if kind is JOBS else ""
        raise InputError(
            f"{book.name}: of the sheets {listed(fitting or book.sheet_names)}, {cause} the "
            f"{kind.name} table, with {listed(kind.required)}; name one {kind.name!r}{option}"
        )
    return fitting[0]


def other_grids(book: Workbook, jobs_sheet: str, context: Context) -> dict[str, list[Grid]]:
    """By the kind's name. Warns of sheets that are not read, but look as if they should be."""
    sheets = {kind.name: _named(book, kind) for kind in _BESIDE_JOBS}
    taken = {jobs_sheet, *(sheet for names in sheets.values() for sheet in names)}
    for sheet in book.sheet_names:
        if sheet in taken:
            continue
        context.accounts.append(Account(f"{book.name}: sheet {shown(sheet)}"))
        if key(sheet) in JOBS.sheet_keys and key(jobs_sheet) not in JOBS.sheet_keys:
            context.problems.warn(
                f"{book.name}: the sheet {shown(sheet)} is not read; what it says of the jobs "
                f"must stand in {shown(jobs_sheet)}"
            )
        for kind in () if key(sheet) in PLAN.sheet_keys else reversed(_BESIDE_JOBS):
            alike = any(name in key(sheet) or is_slip(key(sheet), name) for name in kind.sheet_keys)
            if not sheets[kind.name] and (alike or _looks_like(book, sheet, kind, context)):
                context.problems.warn(
                    f"{book.name}: the sheet {shown(sheet)} is not read; if it is the "
                    f"{kind.name} table, name it {kind.name!r}"
                )
                break
    grids = {
        kind: [book.grid(sheet) for sheet in names if sheet != jobs_sheet]
        for kind, names in sheets.items()
    }
    return {kind: [grid for grid in found if grid.rows] for kind, found in grids.items()}


def _named(book: Workbook, kind: Kind) -> list[str]:
    return [sheet for name in kind.sheet_keys for sheet in book.sheet_names if key(sheet) == name]


def _fits(book: Workbook, sheet: str, kind: Kind, context: Context) -> bool:
    with suppress(InputError):
        return has_header(book.grid(sheet, HEADER_ROWS).rows, kind, context.renames)
    return False


def _looks_like(book: Workbook, sheet: str, kind: Kind, context: Context) -> bool:
    if len(kind.required) < 2 and kind is not DOWNTIME:
        return False
    return _fits(book, sheet, kind, context) and not _fits(book, sheet, PLAN, context)
