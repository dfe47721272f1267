"""`schedcore inspect`"""

from copy import copy
from pathlib import Path
from typing import Any

import click

from ..._base.errors import InputError, located
from ..._base.files import extension, require_writable
from ..._formats.config import with_config
from ..._formats.instances import format_of
from ..._formats.read_options import ReadOptions
from ..._model.instance import Instance
from ..._solving.options import read_config
from ..._solving.solve import due_date_advice
from ..console import answer, tell
from ..reading import FILE, Reading, reading_options, tell_warning
from .solve import command as solve


@click.command("inspect")
@click.argument("file", type=FILE)
@reading_options
@click.option("--config", type=FILE, metavar="FILE.toml", help="Read options from this file.")
@click.option(
    "--save",
    type=FILE,
    metavar="FILE.toml",
    help="Write the options for reading there, with a line for every column, for --config.",
)
def command(file: Path, reading: Reading, config: Path | None, save: Path | None, **_: Any) -> None:
    """Show how an instance is read, without solving it.

    FILE is the instance. All the options of solve are accepted, and only --save writes anything.
    """
    from ..._views.inspection import instance_text  # only now, as `--help` loads every command

    if config and (objective := read_config(config).get("objective")):
        reading = Reading({"objective": objective} | reading.options)
    if save:
        with located(save):
            extension(save, [".toml"])
        require_writable(save, [file, *reading.files])
        if save.exists():  # it is added to, so what it says must hold
            reading = Reading(with_config(reading.options, save, with_objective=False))
    if format_of(file, reading.options.get("format")) == "table":
        instance = _read_tables(file, reading, save)
    elif save:
        raise InputError(f"{file}: is not a table, so there is nothing for --save to explain")
    else:
        instance = reading.read(file)
    answer(instance_text(instance))
    for warning in due_date_advice(instance):
        tell(f"warning: {warning}")


def _read_tables(file: Path, reading: Reading, save: Path | None) -> Instance:
    """Shows what was understood, even before an error."""
    from ..._formats.tables.reading.context import Context
    from ..._formats.tables.reading.instance import read_tables
    from ..._formats.tables.reading.problems import Problems
    from ..._views.inspection import tables_text

    options = {name: value for name, value in reading.options.items() if name != "format"}
    context = Context(Problems())
    try:
        instance = read_tables(file, ReadOptions(**options), context)
    except InputError:
        if context.accounts:
            answer(tables_text(context.accounts, is_complete=False))
        for message, category in context.problems.warnings.items():
            tell_warning(message, category)
        raise
    finally:
        if save and context.accounts:
            from ..._formats.tables.writing.config import save_config

            save_config(save, file, options, context.accounts)
            tell(f"Wrote {save}. Say there what each title means, and give it as --config.")
    answer(tables_text(context.accounts, is_complete=True) + "\n")
    return instance


def _hidden(option: click.Option) -> click.Option:
    hidden = copy(option)
    hidden.hidden = True
    return hidden


_OWN = {parameter.name for parameter in command.params}
command.params += [
    _hidden(option)
    for option in solve.params
    if isinstance(option, click.Option) and option.name not in _OWN
]
