"""Opens files and frames."""

from collections.abc import Sequence
from dataclasses import replace

from ...._base.decoding import decode
from ...._base.errors import InputError, located
from ...._base.files import as_path, read_bytes
from ...._base.limits import MAX_TABLE_BYTES
from .. import is_frame
from ..cells.catalogue import Kind
from ..cells.delimited import text_grid
from ..cells.frames import frame_grid
from ..cells.grid import Grid
from ..cells.job_columns import JOBS
from ..cells.spelling import key
from ..cells.workbooks import Workbook, is_workbook
from .context import Context
from .sheets import BESIDE_JOBS, Sheets


def open_source(
    source: object, kind: Kind, context: Context, sheets: Sequence[str] = ()
) -> Grid | Workbook:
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
            return text_grid(str(path), text, kind, context.renames_for(kind))
    kinds = (kind, *BESIDE_JOBS) if kind.name == JOBS.name else (kind,)
    wanted = [*map(key, sheets), *(name for one in kinds for name in one.sheet_keys)]
    return Workbook(str(path), data, wanted)


def one_grid(source: object, kind: Kind, context: Context) -> Grid:
    opened = open_source(source, kind, context)
    if isinstance(opened, Grid):
        return opened
    return opened.grid(Sheets(opened, replace(context, sheets={})).main_sheet(kind))
