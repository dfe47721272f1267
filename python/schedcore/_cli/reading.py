"""The options that say how to read an instance, for every command that reads one."""

import inspect
import warnings
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

import click

from .._formats.config import with_config
from .._formats.instances import FORMATS, read
from .._formats.read_options import TABLE_OPTIONS, flag_of
from .._formats.tables import Note, names_a_table
from .._model.goals import TERMS
from .._model.instance import Instance
from .console import tell

FILE = click.Path(path_type=Path, readable=False)  # the readers and writers word the errors


def _meanings(
    _: click.Context, __: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str] | None:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter('write it like "Termin=due"')
    return {title: name.strip() for title, name in (pair.rsplit("=", 1) for pair in pairs)} or None


# By the keyword argument of `read` that each one sets.
_OPTIONS: dict[str, dict[str, Any]] = {
    "objective": {
        "metavar": "GOALS",
        "help": f"Replace the file's objective: {', '.join(TERMS)}; or several, the most "
        'important first, like "weighted_tardiness + 5*total_setup, makespan".',
    },
    "format": {
        "metavar": "NAME",
        "help": f"The instance's format, if its extension does not tell: {', '.join(FORMATS)}.",
    },
    "machines": {
        "metavar": "N|NAMES|FILE",
        "callback": lambda _, __, value: Path(value) if names_a_table(value) else value,
        "help": "For tables: a count, names with commas, or the table of machines.",
    },
    **{
        table: {"type": FILE, "metavar": "FILE", "help": f"The table of {table}."}
        for table in TABLE_OPTIONS
    },
    "origin": {"metavar": "DATE", "help": "When the plan begins, like 2027-01-08T08:00."},
    "now": {
        "metavar": "T",
        "help": "Plan from T, a date-time or a number. Work that has begun goes on first.",
    },
    "unit": {"metavar": "UNIT", "help": "Of bare numbers in tables: s, min (default), h or d."},
    "timezone": {"metavar": "ZONE", "help": "Like Europe/Berlin. Makes clock changes count."},
    "due_time": {"metavar": "HH:MM", "help": "For due dates with no time. Default: 24:00."},
    "date_order": {"metavar": "ORDER", "help": "For dates like 03/04/2027: dmy, mdy or ymd."},
    "decimal": {"metavar": "MARK", "help": "For numbers like 1,200: point or comma."},
    "encoding": {"metavar": "NAME", "help": "Of text tables that are not Unicode, like cp1250."},
    "columns": {
        "metavar": "TITLE=NAME",
        "multiple": True,
        "callback": _meanings,
        "help": "Read a column as a known one, or as extra. Repeatable.",
    },
    "sheet": {"metavar": "NAME", "help": "The workbook's sheet of jobs."},
    "sheets": {
        "metavar": "SHEET=TABLE",
        "multiple": True,
        "callback": _meanings,
        "help": "Read a sheet as a known table, or as extra. Repeatable.",
    },
}


class Reading(NamedTuple):
    options: dict[str, Any]

    def read(self, path: Path) -> Instance:
        return read(path, **self.options)

    @property
    def files(self) -> list[Path]:
        """The inputs that options name, which no output may replace."""
        return [value for value in self.options.values() if isinstance(value, Path)]


def tell_warning(message: object, category: type[Warning]) -> None:
    tell(f"{'note' if category is Note else 'warning'}: {message}")


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command, which gets them as one argument, `reading`.

    Those in the `--config` file are among them. A command that has no such option is given one.
    """
    takes_config = "config" in inspect.signature(command).parameters

    @wraps(command)
    def with_reading(**arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in _OPTIONS}
        given = {name: value for name, value in options.items() if value is not None}
        if config := arguments.get("config") if takes_config else arguments.pop("config"):
            given = with_config(given, config, with_objective=not takes_config)
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, category, *_, **__: tell_warning(
                message, category
            )
            command(reading=Reading(given), **arguments)

    decorated: Callable[..., None] = with_reading
    if not takes_config:
        text = "Read these options from a file, as inspect --save writes it."
        decorated = click.option("--config", type=FILE, metavar="FILE.toml", help=text)(decorated)
    for name, settings in reversed(_OPTIONS.items()):
        decorated = click.option(flag_of(name), name, **settings)(decorated)
    return decorated
