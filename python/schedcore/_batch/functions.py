"""The caller's own methods in a batch: told apart by their code, and packed for the workers."""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._solving.own.function import Function, is_callers, name_of

_MOST_ITEMS = 100_000
_PLAIN = (bool, int, float, str, bytes, type(None))


def fingerprint(function: Function) -> str:
    """Changes with the function's code, and with the caller's functions, classes and values
    that it names. Comments, layout and the rest of its file do not count.
    """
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


def packed_function(function: Function) -> bytes:
    """With the code of its package unless that is installed, as a worker may not have the files."""
    import cloudpickle  # type: ignore[import-untyped]

    package = sys.modules.get(name_of(function).partition(":")[0].partition(".")[0])
    location = getattr(package, "__file__", None) or next(
        iter(getattr(package, "__path__", ())), ""
    )
    is_registered = package and package.__name__ in cloudpickle.list_registry_pickle_by_value()
    if location and is_callers(location) and not is_registered:
        cloudpickle.register_pickle_by_value(package)
        try:
            # What cannot be copied, such as a lock, the workers may still be able to import.
            with suppress(Exception):
                return bytes(cloudpickle.dumps(function))
        finally:
            cloudpickle.unregister_pickle_by_value(package)
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise InputError(f"it cannot be sent to a worker: {error}") from None
