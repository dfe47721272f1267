"""`schedcore convert`"""

import shlex
from pathlib import Path

import click

from ..._base.errors import located
from ..._base.files import extension, require_writable
from ..._formats.instances import WRITERS
from ..._formats.tables import TEXT_SEPARATORS
from ..console import answer
from ..reading import FILE, Reading, reading_options


@click.command("convert")
@click.argument("file", type=FILE)
@click.argument("target", type=FILE, required=False)
@reading_options
@click.option("-o", "--output", type=FILE, metavar="FILE", help="Another way to give TARGET.")
def command(file: Path, target: Path | None, reading: Reading, output: Path | None) -> None:
    """Write an instance in another format.

    FILE is any instance. TARGET ends in .json, .json.gz, .xlsx, .csv or .tsv. With the last two,
    the other tables go to files beside it, and the command that reads them is printed.
    """
    path = target or output
    if path is None or (target and output):
        raise click.UsageError("Name one file to write: as TARGET, or with -o.")
    inputs = [file, *reading.files]
    with located(path):
        ending = extension(path, [*WRITERS, *TEXT_SEPARATORS])
    require_writable(path, inputs)
    instance = reading.read(file)
    if ending in WRITERS:
        instance.save(path)
        return
    from ..._formats.tables.writing.instance import write_text_tables

    options = write_text_tables(instance, path, inputs)
    answer(shlex.join(["schedcore", "solve", str(path), *options]))
