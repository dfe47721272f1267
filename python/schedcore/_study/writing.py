"""From a batch folder to the files of its report."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from .._base.errors import InputError, located, unknown
from .._base.extras import import_extra
from .._base.files import atomic_write, extension, require_writable
from .._base.text_table import text_table
from .._batch import Batch
from .._formats.tables.cells.grid import guarded
from . import latex, tables
from .best_known import read_best_known
from .scores import Study

REFERENCES = ("bound", "best")
_FIGURE_FORMATS = ("pdf", "svg")
_LONGEST_NAME = 80


def _html(study: Study) -> bytes:
    from .page import page

    return page(study).encode(errors="replace")


def _tex(study: Study) -> bytes:
    from .contents import Listing, contents

    listings = (part for part in contents(study) if isinstance(part, Listing))
    text = latex.floats((part.caption, part.table) for part in listings if len(part.table) > 1)
    return text.encode(errors="replace")


def _runs(study: Study) -> bytes:
    rows = tables.tidy_rows(study)
    first = next(rows)
    return _csv(chain([first.keys()], (row.values() for row in chain([first], rows))))


def _csv(rows: Iterable[Iterable[object]]) -> bytes:
    def written(cell: object) -> object:
        if isinstance(cell, tables.Figure):
            return cell.value
        return guarded(cell) if isinstance(cell, str) else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(written, row) for row in rows)
    # Without the mark, Excel takes other letters for a code page's.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace")


def _separate_files(study: Study) -> Iterator[tuple[str, bytes]]:
    from .charts import rendered
    from .contents import Chart, Listing, contents

    taken: set[str] = set()

    def named(stem: str, suffix: str) -> str:
        stem = re.sub(r"[^a-z0-9]+", "-", stem.lower())[:_LONGEST_NAME].strip("-")
        while f"{stem}.{suffix}" in taken:
            stem += "+"
        taken.add(f"{stem}.{suffix}")
        return f"{stem}.{suffix}"

    yield "runs.csv", _runs(study)
    for part in contents(study):
        if isinstance(part, Listing) and len(part.table) > 1:
            yield named(part.name, "csv"), _csv(part.table)
            yield named(part.name, "tex"), latex.tabular(part.table).encode(errors="replace")
        elif isinstance(part, Chart):
            for suffix, data in rendered(part.draw, _FIGURE_FORMATS).items():
                yield named(part.name, suffix), data


_FORMATS = {".html": _html, ".csv": _runs, ".tex": _tex}


def write_report(
    folder: Path,
    outputs: Sequence[Path],
    best_known: Path | None,
    reference: str,
    warn: Callable[[str], None],
) -> str:
    """Returns the summary. An output that is a folder, or has no extension, gets separate files."""
    if not isinstance(reference, str) or reference not in REFERENCES:
        raise unknown("reference", reference, REFERENCES)
    inputs, formats = [best_known] if best_known else [], {}
    for path in outputs:
        if not path.is_dir():
            require_writable(path, inputs)
        with located(path):
            if path.suffix and not path.is_dir():
                formats[path] = _FORMATS[extension(path, _FORMATS)]
            for library in ("matplotlib", "scipy", "statsmodels") * (
                formats.get(path) is not _runs
            ):
                import_extra(library, extra="stats", purpose="a full report of a batch")
    batch = Batch.read(folder)
    if not batch.runs:
        cause = f"; the first failure is {batch.failures[0]}" if batch.failures else ""
        raise InputError(f"{folder}: no run has finished{cause}")
    known = read_best_known(best_known, dict.fromkeys(batch.instances), warn) if best_known else {}
    study = Study(batch, known, from_best=reference == "best")
    for path in outputs:
        files = {path: formats[path](study)} if path in formats else _in_folder(path, study, inputs)
        for target, data in files.items():
            with atomic_write(target) as file:
                file.write(data)
    table = text_table(tables.by_method(study), "<>>>>>>>>>")
    return "\n".join([table, "", study.basis(), *study.caveats()])


def _in_folder(folder: Path, study: Study, inputs: Sequence[Path]) -> dict[Path, bytes]:
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a folder: {error.strerror}") from None
    files = {folder / name: data for name, data in _separate_files(study)}
    for path in files:
        require_writable(path, inputs)
    return files
