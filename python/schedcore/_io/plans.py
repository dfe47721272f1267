"""Picks the reader of a plan, for `check` and `initial`."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from .._errors import located
from .._model.columns import Columns
from .._plan import Plan, plan_from_document
from .._result import Result
from .files import PathLike, as_path, extension
from .json_files import JSON_EXTENSIONS, read_json

PlanSource: TypeAlias = Result | Mapping[str, Any] | Sequence[Any] | PathLike


def _read_json(path: Path, columns: Columns) -> Plan:
    with located(path):
        return plan_from_document(read_json(path), columns)


READERS: dict[str, Callable[[Path, Columns], Plan]] = dict.fromkeys(JSON_EXTENSIONS, _read_json)


def load_plan(source: PlanSource, columns: Columns) -> Plan:
    """The plan in a result, its dict, a list of rows or a file, on the scale of `columns`."""
    if isinstance(source, Result):
        return source._as_plan(columns)
    if not isinstance(source, str | os.PathLike):
        return plan_from_document(source, columns)
    path = as_path(source)
    with located(path):
        reader = READERS[extension(path, READERS)]
    return reader(path, columns)
