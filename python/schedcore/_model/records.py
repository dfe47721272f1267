"""Checks that lists of jobs, machines and resources share."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.errors import InputError, as_list, as_object, located, require_keys, shown


def require_texts(cells: Sequence[Any], place: Callable[[int], str]) -> None:
    """Refuse what is not text, and half characters, which no file could hold."""
    try:
        "".join(cells).encode()
    except (TypeError, UnicodeEncodeError):
        for index, cell in enumerate(cells):
            if not isinstance(cell, str):
                raise InputError(f"{place(index)} must be text, not {shown(cell)}") from None
            if any("\ud800" <= letter <= "\udfff" for letter in cell):
                raise InputError(f"{place(index)} {shown(cell)} is not valid Unicode") from None


def read_names(
    records: Sequence[Any], kind: str, keys: Collection[str], *, plural: str | None = None
) -> tuple[str, ...]:
    """The names of `records`, once each is an object with known keys and a name of its own."""
    known, kinds = frozenset(keys), plural or f"{kind}s"
    for index, record in enumerate(records):
        if type(record) is not dict or not known.issuperset(record) or "name" not in record:
            name = as_object(record, f"{kinds}[{index}]").get("name")
            with located(f"{kind} {shown(name)}" if isinstance(name, str) else f"{kinds}[{index}]"):
                require_keys(record, keys, required=["name"])
    names = tuple(record["name"] for record in records)
    require_texts(names, lambda index: f"{kinds}[{index}]: name")
    if "" in names:
        raise InputError(f"{kinds}[{names.index('')}]: name is empty")
    if len(set(names)) < len(names):
        first: dict[str, int] = {}
        for index, name in enumerate(names):
            if first.setdefault(name, index) != index:
                raise InputError(
                    f"{kinds}[{index}]: duplicate name {shown(name)}, "
                    f"already used by {kinds}[{first[name]}]"
                )
    return names


def read_parts(value: object, keys: Sequence[str], what: str) -> Sequence[Any]:
    """The values of `keys`, from an object that has just those or from a list in that order."""
    if isinstance(value, Mapping):
        with located(what):
            require_keys(value, keys, required=keys)
        return [value[key] for key in keys]
    if not isinstance(value, list | tuple) or len(value) != len(keys):
        form = ", ".join(f'"{key}": ...' for key in keys)
        raise InputError(f"{what} must be {{{form}}}, not {shown(value)}")
    return value


def optional_list(record: Mapping[str, Any], key: str, place: str) -> Sequence[Any]:
    return () if record.get(key) is None else as_list(record[key], f"{place}: {key}")


def read_flag(value: object, what: str) -> bool:
    if not isinstance(value, bool | np.bool_ | None):
        raise InputError(f"{what} must be true or false, not {shown(value)}")
    return bool(value)
