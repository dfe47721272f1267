"""A method's fingerprint in folders of the first releases, by which their runs are still found.

It misses classes' values and other modules, so it must never change, and never name new runs.
"""

import dis
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from .._solving.own.function import Function, is_callers, name_of

_MOST_ITEMS = 100_000
_PLAIN = (bool, int, float, str, bytes, type(None))


def first_fingerprint(function: Function) -> str:
    text = "\n".join(_parts(function, set()))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _parts(value: Any, seen: set[int]) -> Iterator[str]:
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, frozenset | set):
        yield from sorted(part for member in value for part in _parts(member, seen))
    elif isinstance(value, tuple):
        for member in value:
            yield from _parts(member, seen)
    elif id(value) not in seen:
        seen.add(id(value))
        yield from _parts(_contents(value), seen)


def _contents(value: Any) -> tuple[Any, ...]:
    if isinstance(value, list | dict | range):
        return tuple(value.items() if isinstance(value, dict) else value[:_MOST_ITEMS])
    if isinstance(value, np.ndarray | np.generic):
        return (hashlib.sha256(value.tobytes()).digest(),) if value.dtype != object else ()
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_consts
    if isinstance(value, partial):
        return value.func, value.args, *value.keywords.items()
    if isinstance(value, MethodType):
        return value.__func__, getattr(value.__self__, "__dict__", None)
    if isinstance(value, FunctionType) and is_callers(value.__code__.co_filename):
        return value.__code__, *_inputs(value)
    if isinstance(value, FunctionType):
        return name_of(value), value.__code__, getattr(value, "__wrapped__", None)
    if isinstance(value, type):
        return tuple(part for part in vars(value).values() if isinstance(part, FunctionType))
    return (type(value), *getattr(value, "__dict__", {}).items()) if callable(value) else ()


def _inputs(function: FunctionType) -> Iterator[Any]:
    yield function.__defaults__
    yield from (function.__kwdefaults__ or {}).items()
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            yield cell.cell_contents
    yield from (function.__globals__.get(name) for name in _global_names(function.__code__))


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)
