"""`schedcore promise`"""

from pathlib import Path
from typing import Any

import click

from ..._base.interrupts import held_interrupts
from ..._solving.week.promise import ANSWERS, SECONDS, Promising
from ..._views.outputs import WRITERS, writer_for
from ..._views.summary import aligned
from ..console import answer, answer_json
from ..reading import FILE, Reading, reading_options
from ..searching import (
    errors_naming_flags,
    input_files,
    options_and_reading,
    search_options,
    watched,
)
from ..writing import finish, output_option, write_plans


@click.command("promise")
@click.argument("file", type=FILE)
@reading_options
@search_options(
    without=("gap",),
    max_changes="Give at most N jobs, or a share like 10%, another machine or turn.",
    initial="The plan that lacks the new orders.",
    time_limit=f"Seconds for all three answers. {SECONDS:g} if no limit is given.",
)
@click.option(
    "--answer",
    "kind",
    type=click.Choice(ANSWERS),
    default="harmless",
    help="Whose plan -o writes. Default: harmless.",
)
@output_option("the plan of --answer", WRITERS)
@click.option("--json", "as_json", is_flag=True, help="Print the three answers alone, as JSON.")
def command(
    file: Path,
    reading: Reading,
    kind: str,
    config: Path | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    **explicit: Any,
) -> None:
    """Say when new orders can end.

    FILE is the instance, with the orders that --initial lacks. There are three answers. gaps:
    nothing moves. harmless: no order slips past both its due date and its earlier end. first: the
    new orders come before all else.
    """
    options, reading = options_and_reading(explicit, config, reading)
    instance = reading.read(file)
    inputs = input_files(options, reading, file, config)
    writers = {path: writer_for(path, instance, inputs) for path in outputs}
    with held_interrupts() as ctrl_c:
        with errors_naming_flags(explicit), watched(task := Promising(instance, options), ctrl_c):
            found = task.run()
        chosen = getattr(found, kind).result
        written = write_plans(chosen, writers)
        if as_json:
            answer_json(found.to_dict())
        else:
            files = {label: f"{text} ({kind})" for label, text in written.lines().items()}
            answer(f"{found}\n\n{aligned(files)}".rstrip())
    finish(written, is_interrupted=ctrl_c.presses > 0, has_succeeded=chosen.objective is not None)
