"""`schedcore template`"""

import os
from datetime import date
from pathlib import Path

import click

from ..._base.errors import InputError, located
from ..._base.files import extension
from ..console import answer
from ..reading import FILE


@click.command("template")
@click.argument("file", type=FILE)
def command(file: Path) -> None:
    """Write a filled-in workbook to start from.

    FILE ends in .xlsx, and must not exist yet.
    """
    from ..._formats.tables.writing.template import write_template

    with located(file):
        extension(file, [".xlsx"])
        if os.path.lexists(file):
            raise InputError("already exists; choose another name, so that nothing is lost")
    write_template(file, date.today())
    answer(f"Wrote {file}. Put in your own orders, then run: schedcore solve {file} -o plan.xlsx")
