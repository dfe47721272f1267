"""`schedcore check`"""

import sys
from pathlib import Path

import click

from ..._base.errors import InputError
from ..._check import check
from ..console import FAILED, answer, answer_json
from ..reading import FILE, Reading, reading_options

_SCREENFUL = 20


@click.command("check")
@click.argument("file", type=FILE)
@click.argument("schedule", type=FILE)
@reading_options
@click.option("--initial", type=FILE, metavar="RESULT", help="What changed_jobs compares with.")
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as JSON.")
def command(
    file: Path, schedule: Path, reading: Reading, initial: Path | None, as_json: bool
) -> None:
    """List every rule that a schedule breaks, and score it.

    FILE is the instance. SCHEDULE is a result, or a plan with each job's machine and start.
    """
    instance = reading.read(file)
    try:
        verdict = check(instance, schedule, initial=initial)
    except InputError as error:
        raise InputError(str(error).replace("give initial", "give --initial")) from None
    if as_json:
        goals = {"goals": verdict.goals} if len(verdict.goals) > 1 else {}
        scores = {"objective": verdict.objective, **goals}
        answer_json({"valid": verdict.valid, "violations": verdict.violations, **scores})
    else:
        heading, *violations = str(verdict).split("\n")
        scrolled_away = [heading] if len(violations) > _SCREENFUL else []
        answer("\n".join([heading, *violations, *scrolled_away]))
    sys.exit(0 if verdict.valid else FAILED)
