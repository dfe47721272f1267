"""The options that say how to read an instance, for every command that reads one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from .._io.instances import READERS, read
from .._model.columns import OBJECTIVES
from .._model.instance import Instance

FILE = click.Path(path_type=Path, readable=False)  # the readers and writers word the errors

# By the keyword argument of `read` that each one sets.
_OPTIONS: dict[str, dict[str, Any]] = {
    "objective": {
        "metavar": "NAME",
        "help": f"Replace the file's objective: {', '.join(OBJECTIVES)}.",
    },
    "format": {
        "metavar": "NAME",
        "help": f"The instance's format, if its extension does not tell: {', '.join(READERS)}.",
    },
}


@dataclass(frozen=True)
class Reading:
    options: dict[str, Any]

    def read(self, path: Path) -> Instance:
        return read(path, **self.options)

    @property
    def files(self) -> list[Path]:
        """The inputs that options name, which no output may replace."""
        return [value for value in self.options.values() if isinstance(value, Path)]


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command, which gets them as one argument, `reading`."""

    @wraps(command)
    def with_reading(**arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in _OPTIONS}
        given = {name: value for name, value in options.items() if value is not None}
        command(reading=Reading(given), **arguments)

    decorated: Callable[..., None] = with_reading
    for name, settings in reversed(_OPTIONS.items()):
        decorated = click.option(f"--{name.replace('_', '-')}", **settings)(decorated)
    return decorated
