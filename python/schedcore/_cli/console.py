"""Standard output for answers, standard error for the rest, and the exit statuses."""

import errno
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import click

from .._base.errors import InputError

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def answer(text: str) -> None:
    with _standard_output():
        click.echo(text)


def answer_json(document: Mapping[str, Any]) -> None:
    from .._base.json_files import json_chunks

    with _standard_output():
        for chunk in json_chunks(document):
            click.echo(chunk, nl=False)


def tell(text: str) -> None:
    with suppress(OSError):  # there is nowhere left to report that
        click.echo(text, err=True)


@contextmanager
def told_warnings(place: object) -> Iterator[None]:
    """Python's warnings as one line each, without their source code."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        tell(f"warning: {place}: {text}")


@contextmanager
def _standard_output() -> Iterator[None]:
    """A reader that has had enough, like `head`, is no error and leaves the exit status alone."""
    try:
        yield
    except OSError as error:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not _is_closed_pipe(error):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32"
    return isinstance(error, BrokenPipeError) or (on_windows and error.errno == errno.EINVAL)
