"""Libraries that only some features need."""

from importlib import import_module
from types import ModuleType

from .errors import InputError


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say how to install it. `purpose` reads like "drawing a chart"."""
    try:
        return import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        raise InputError(
            f"{purpose} needs {library} ({error}): run `pip install {library}`, "
            f'or `pip install ".[{extra}]"` in the schedcore checkout'
        ) from None
