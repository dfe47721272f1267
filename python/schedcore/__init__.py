"""Schedule jobs on machines that are not always available, with a certified gap."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import search as search
    from ._public import *  # noqa: F403
    from ._public import __version__ as __version__
else:
    # The names load on first use, so that the command can start with only what it needs.

    def __getattr__(name: str) -> object:
        if name == "search":
            return import_module(f"{__name__}.search")
        if name in ("__all__", "__version__") or not name.startswith("_"):
            from . import _public

            globals().update(
                {key: getattr(_public, key) for key in _public.__all__}, __all__=_public.__all__
            )
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __getattr__("__all__")
