"""Picks the reader of a plan, for `check` and `initial`."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from .._errors import located
from .._model.columns import Columns
from .._plan import Plan, plan_from_document
from .._result import Result
from .._tables import TABLE_EXTENSIONS, is_frame
from .files import as_path, extension
from .json_files import JSON_EXTENSIONS, read_json
from .read_options import TableSource

PlanSource: TypeAlias = Result | Mapping[str, Any] | Sequence[Any] | TableSource


def _read_json(path: Path, columns: Columns) -> Plan:
    with located(path):
        return plan_from_document(read_json(path), columns)


def _read_table(source: object, columns: Columns) -> Plan:
    from .._tables.read_plan import read_plan

    return read_plan(source, columns)


READERS: dict[str, Callable[[Path, Columns], Plan]] = dict.fromkeys(JSON_EXTENSIONS, _read_json)
READERS |= dict.fromkeys(TABLE_EXTENSIONS, _read_table)


def load_plan(source: PlanSource, columns: Columns) -> Plan:
    """The plan in a result, its dict, rows, a frame or a file, on the scale of `columns`."""
    if isinstance(source, Result):
        return source._as_plan(columns)
    if is_frame(source):
        return _read_table(source, columns)
    if not isinstance(source, str | os.PathLike):
        return plan_from_document(source, columns)
    path = as_path(source)
    with located(path):
        reader = READERS[extension(path, READERS)]
    return reader(path, columns)
