"""From a batch folder to the files of its report."""

import csv
import io
from collections.abc import Callable, Sequence
from pathlib import Path

from .._base.errors import InputError, located
from .._base.extras import import_extra
from .._base.files import atomic_write, extension, require_writable
from .._base.text_table import text_table
from .._batch import Batch
from .._formats.tables.cells.grid import guarded
from . import tables
from .best_known import read_best_known
from .scores import Study


def _html(study: Study) -> bytes:
    from .page import page

    return page(study).encode(errors="replace")


def _csv(study: Study) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for index, row in enumerate(tables.tidy_rows(study)):
        if index == 0:
            writer.writerow(row)
        writer.writerow(guarded(cell) if isinstance(cell, str) else cell for cell in row.values())
    # Without the mark, Excel takes other letters for a code page's.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


_FORMATS = {".html": _html, ".csv": _csv}


def write_report(
    folder: Path, outputs: Sequence[Path], best_known: Path | None, warn: Callable[[str], None]
) -> str:
    """Returns the summary."""
    formats = {}
    for path in outputs:
        require_writable(path, [best_known] if best_known else [])
        with located(path):
            formats[path] = _FORMATS[extension(path, _FORMATS)]
            for library in ("matplotlib", "scipy", "statsmodels") if formats[path] is _html else ():
                import_extra(library, extra="stats", purpose="an HTML report of a batch")
    batch = Batch.read(folder)
    if not batch.runs:
        cause = f"; the first failure is {batch.failures[0]}" if batch.failures else ""
        raise InputError(f"{folder}: no run has finished{cause}")
    known = read_best_known(best_known, dict.fromkeys(batch.instances), warn) if best_known else {}
    study = Study(batch, known)
    for path, contents in formats.items():
        with atomic_write(path) as file:
            file.write(contents(study))
    table = text_table(tables.by_method(study), "<>>>>>>>>>")
    return "\n".join([table, "", study.basis(), *study.caveats()])
