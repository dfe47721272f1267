"""Picks the reader of a plan, for `check` and `initial`."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from .._base.errors import located
from .._base.files import PathLike, as_path, extension
from .._base.json_files import JSON_EXTENSIONS, read_json
from .._model.columns import Columns
from .._model.from_document import clock_from_document
from .._model.instance import Instance
from .._model.plan import Plan, plan_from_document
from .._model.reclocking import on_the_clock_of
from .._model.result import Result
from .read_options import TableSource
from .tables import TABLE_EXTENSIONS, is_frame

PlanSource: TypeAlias = Result | Plan | Mapping[str, Any] | Sequence[Any] | TableSource


def read_result(kind: type[Result], path: PathLike, instance: Instance) -> Result:
    with located(path):
        return kind.from_dict(read_json(as_path(path)), instance)


def _from_document(document: object, columns: Columns) -> Plan:
    stored = document.get("clock") if isinstance(document, Mapping) else None
    plan = plan_from_document(document, columns)
    return on_the_clock_of(columns, plan, clock_from_document(stored))


def _read_json(path: Path, columns: Columns) -> Plan:
    with located(path):
        return _from_document(read_json(path), columns)


def _read_table(source: object, columns: Columns) -> Plan:
    from .tables.reading.plan import read_plan

    return read_plan(source, columns)


READERS: dict[str, Callable[[Path, Columns], Plan]] = dict.fromkeys(JSON_EXTENSIONS, _read_json)
READERS |= dict.fromkeys(TABLE_EXTENSIONS, _read_table)


def load_plan(source: PlanSource, columns: Columns) -> Plan:
    """The plan in a result, its dict, rows, a frame or a file, on the scale of `columns`."""
    if isinstance(source, Plan):
        return source
    if isinstance(source, Result):
        return on_the_clock_of(columns, source._as_plan(columns), source.instance.clock)
    if is_frame(source):
        return _read_table(source, columns)
    if not isinstance(source, str | os.PathLike):
        return _from_document(source, columns)
    path = as_path(source)
    with located(path):
        reader = READERS[extension(path, READERS)]
    return reader(path, columns)
