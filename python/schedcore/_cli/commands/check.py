"""`schedcore check`"""

import sys
from pathlib import Path

import click

from ..._check import check
from ..console import FAILED, answer, answer_json
from ..reading import FILE, Reading, reading_options

_SCREENFUL = 20


@click.command("check")
@click.argument("file", type=FILE)
@click.argument("schedule", type=FILE)
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as JSON.")
def command(file: Path, schedule: Path, reading: Reading, as_json: bool) -> None:
    """List every rule that a schedule breaks, and score it.

    FILE is the instance. SCHEDULE is a result, or a plan with each job's machine and start.
    """
    verdict = check(reading.read(file), schedule)
    if as_json:
        answer_json({"valid": verdict.valid, **vars(verdict)})
    else:
        heading, *violations = str(verdict).split("\n")
        scrolled_away = [heading] if len(violations) > _SCREENFUL else []
        answer("\n".join([heading, *violations, *scrolled_away]))
    sys.exit(0 if verdict.valid else FAILED)
