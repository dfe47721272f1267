"""The caller's own method, packed for the workers."""

import io
import marshal
import sys
from contextlib import suppress
from types import CodeType
from typing import Any, NamedTuple, TypeVar

import cloudpickle  # type: ignore[import-untyped]

from .._base.errors import InputError
from .._solving.own.function import Function, is_callers, name_of

PYTHON = f"{sys.implementation.name} {sys.version_info.major}.{sys.version_info.minor}"


class Packed(NamedTuple):
    data: bytes
    python: str | None  # the only one that can run it, if it holds compiled code


class Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.has_code = False
        super().__init__(self.file)

    def reducer_override(self, value: object) -> Any:
        if not isinstance(value, CodeType):
            return super().reducer_override(value)
        self.has_code = True
        return marshal.loads, (marshal.dumps(value),)  # cloudpickle would drop the file's name


AnyPacker = TypeVar("AnyPacker", bound=Packer)


def packed_function(function: Function) -> Packed:
    packer = packed_by(Packer, function)
    return Packed(packer.file.getvalue(), PYTHON if packer.has_code else None)


def packed_by(kind: type[AnyPacker], function: Function) -> AnyPacker:
    """With the code of its package unless that is installed, as a worker may not have the files."""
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
                (packer := kind()).dump(function)
                return packer
        finally:
            cloudpickle.unregister_pickle_by_value(package)
    try:
        (packer := kind()).dump(function)
    except Exception as error:
        raise InputError(f"it cannot be sent to a worker: {error}") from None
    return packer
