"""Warnings that point at the user's line."""

import inspect
import warnings

from .flags import in_callers_words


def warn_caller(text: str) -> None:
    """However deep in the package the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("schedcore."):
        frame, level = frame.f_back, level + 1
    warnings.warn(in_callers_words(text), stacklevel=level)
