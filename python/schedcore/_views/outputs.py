"""Picks the writer of a result, and checks an output before the search starts."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from .._base.errors import InputError, located
from .._base.files import PathLike, as_path, extension, require_writable
from .._base.json_files import JSON_EXTENSIONS, write_json
from .._model.instance import Instance
from .._model.result import Result


class Writer(NamedTuple):
    """`write` imports its libraries when called, and writes through `atomic_write`."""

    write: Callable[[Result, Path], None]
    require: Callable[[Instance], object] | None = None  # refuses, say, a missing extra
    needs_schedule: bool = True


def _write_json(result: Result, path: Path) -> None:
    write_json(result.to_dict(), path)


def _write_report(result: Result, path: Path) -> None:
    from .report.page import write_report

    write_report(result, path)


def _write_picture(result: Result, path: Path) -> None:
    from .plots.drawing import write_picture

    write_picture(result, path)


def _require_matplotlib(_: Instance) -> None:
    from .plots.drawing import require_matplotlib

    require_matplotlib()


def _write_table(result: Result, path: Path) -> None:
    from .sheets.workbook import write_plan

    write_plan(result, path)


def _require_xlsx_size(instance: Instance) -> None:
    from .sheets.workbook import require_xlsx_plan

    require_xlsx_plan(instance)


WRITERS = dict.fromkeys(JSON_EXTENSIONS, Writer(_write_json, needs_schedule=False))
WRITERS |= dict.fromkeys((".csv", ".tsv"), Writer(_write_table))
WRITERS[".xlsx"] = Writer(_write_table, _require_xlsx_size)
WRITERS |= dict.fromkeys((".html", ".htm"), Writer(_write_report, needs_schedule=False))
WRITERS |= dict.fromkeys((".png", ".svg", ".pdf"), Writer(_write_picture, _require_matplotlib))


def writer_for(path: Path, instance: Instance, inputs: Iterable[Path] = ()) -> Writer:
    """The writer of `path`, once all that can be known before the search says it will work."""
    require_writable(path, inputs)
    with located(path):
        writer = WRITERS[extension(path, WRITERS)]
        if writer.require:
            writer.require(instance)
    return writer


def write_result(result: Result, target: PathLike) -> None:
    path = as_path(target)
    writer = writer_for(path, result.instance)
    if writer.needs_schedule and result.objective is None:
        raise InputError(f"{path}: there is no schedule to write, as the status is {result.status}")
    writer.write(result, path)
