"""The options of a search, and what the commands that search have in common."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, TypeVar

import click

from .._base.errors import InputError
from .._base.interrupts import CtrlC
from .._formats.read_options import flag_of
from .._solving.options import merged_options
from .._solving.week.series import Series
from .console import tell
from .progress import live_progress
from .reading import FILE, Reading

Command = TypeVar("Command", bound=Callable[..., Any])


def _number_or_text(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def _share(text: str) -> float:
    """Such as 0.01 or 1%."""
    number = text.strip().removesuffix("%")
    try:
        return float(number) / (1 if number == text.strip() else 100)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a share like 0.01 or 1%.") from None


# By the keyword argument of `solve` that each one sets.
_OPTIONS: dict[str, dict[str, Any]] = {
    "time_limit": {"type": float, "metavar": "S", "help": "Seconds. 10 if no limit is given."},
    "iterations": {"type": int, "metavar": "N", "help": "Stop after this much work, repeatably."},
    "gap": {"type": _share, "metavar": "G", "help": "Stop at this certified gap: 0.01 or 1%."},
    "seed": {"type": int, "metavar": "N", "help": "Default: 0."},
    "threads": {"type": int, "metavar": "N", "help": "Default: the cores available."},
    "initial": {"type": FILE, "metavar": "RESULT", "help": "Start from this plan."},
    "freeze_until": {
        "type": _number_or_text,
        "metavar": "T",
        "help": "Keep the work of --initial that started before T, and start nothing else before "
        'T. T is a number, or a date-time like "2027-01-08 09:30".',
    },
    "max_changes": {
        "metavar": "N",
        "help": "Give at most N jobs of --initial, or a share like 10%, another machine or turn.",
    },
    "config": {"type": FILE, "metavar": "FILE.toml", "help": "Read options from this file."},
}


def search_options(*, without: tuple[str, ...] = (), **helps: str) -> Callable[[Command], Command]:
    """Add the options to a command, some with a help of its own."""

    def decorate(command: Command) -> Command:
        for name, settings in reversed(_OPTIONS.items()):
            if name not in without:
                own: dict[str, Any] = settings | {"help": helps.get(name, settings["help"])}
                command = click.option(flag_of(name), name, **own)(command)
        return command

    return decorate


def options_and_reading(
    explicit: Mapping[str, Any], config: Path | None, reading: Reading
) -> tuple[dict[str, Any], Reading]:
    options = merged_options(explicit, config)
    if "objective" in options:  # the file's, which --objective wins over
        reading = Reading({"objective": options.pop("objective")} | reading.options)
    return options, reading


def input_files(options: Mapping[str, Any], reading: Reading, *others: Path | None) -> list[Path]:
    """Those which no output may replace."""
    return [path for path in (*others, options.get("initial"), *reading.files) if path]


@contextmanager
def errors_naming_flags(explicit: Mapping[str, Any]) -> Iterator[None]:
    """An error about time_limit speaks of --time-limit, if that is how it was given."""
    try:
        yield
    except InputError as error:
        text = str(error).replace("give initial", "give --initial")
        if explicit.get(key := re.split("[ :]", text)[0]) is not None:
            text = f"{flag_of(key)}{text.removeprefix(key)}"
        raise InputError(text) from None


@contextmanager
def watched(series: Series, ctrl_c: CtrlC) -> Iterator[None]:
    """Its progress shows on the terminal, Ctrl-C ends it, and then its warnings are told."""
    with live_progress() as show:
        series.on_progress, series.ctrl_c = show, ctrl_c
        yield
    for warning in series.warnings:
        tell(f"warning: {warning}")
