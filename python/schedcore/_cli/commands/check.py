"""`schedcore check`"""

from functools import partial
from pathlib import Path

import click

from ..._base.errors import located
from ..._base.files import extension
from ..._check import check
from ..._formats.plans import load_plan
from ..._views.facts.checked_plan import checked_plan
from ..._views.outputs import writer_for
from ..console import answer, answer_json
from ..reading import FILE, Reading, reading_options
from ..searching import errors_naming_flags, input_files
from ..writing import Written, finish, output_option, write_each

_SCREENFUL = 20
_EXTENSIONS = (".html", ".htm", ".xlsx", ".csv", ".tsv")


@click.command("check")
@click.argument("file", type=FILE)
@click.argument("schedule", type=FILE)
@reading_options
@click.option("--initial", type=FILE, metavar="RESULT", help="What changed_jobs compares with.")
@output_option("the plan as it stands, with its violations marked", _EXTENSIONS)
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as JSON.")
def command(
    file: Path,
    schedule: Path,
    reading: Reading,
    initial: Path | None,
    outputs: tuple[Path, ...],
    as_json: bool,
) -> None:
    """List every rule that a schedule breaks, and score it.

    FILE is the instance. SCHEDULE is a result, or a plan with each job's machine and start.
    """
    instance = reading.read(file)
    inputs = input_files({}, reading, file, schedule, initial)
    for path in outputs:
        with located(path):
            extension(path, _EXTENSIONS)
    writers = {path: writer_for(path, instance, inputs) for path in outputs}
    with errors_naming_flags({}):
        plan = load_plan(schedule, instance._columns)
        earlier = None if initial is None else load_plan(initial, instance._columns)
        verdict = check(instance, plan, initial=earlier)
    written = Written([], False)
    if writers:
        as_it_stands = checked_plan(instance, plan, verdict, earlier)
        written = write_each(
            {path: partial(own.write, as_it_stands) for path, own in writers.items()}
        )
    if as_json:
        goals = {"goals": verdict.goals} if len(verdict.goals) > 1 else {}
        scores = {"objective": verdict.objective, **goals}
        answer_json({"valid": verdict.valid, "violations": verdict.violations, **scores})
    else:
        heading, *violations = str(verdict).split("\n")
        scrolled_away = [heading] if len(violations) > _SCREENFUL else []
        answer("\n".join([heading, *violations, *scrolled_away]))
    finish(written, is_interrupted=False, has_succeeded=verdict.valid)
