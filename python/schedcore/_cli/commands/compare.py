"""`schedcore compare`"""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ..._base.interrupts import held_interrupts
from ..._solving.week.compare import Comparing
from ..._views.comparison.outputs import WRITERS, writer_for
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
from ..writing import finish, output_option, write_each


@click.command("compare")
@click.argument("base", type=FILE)
@click.argument("variants", type=FILE, nargs=-1, required=True, metavar="VARIANT...")
@reading_options
@search_options(
    initial="Start BASE from this plan.",
    time_limit="Seconds for each solve. 10 if no limit is given.",
    max_changes="Each solve gives at most N jobs of the plan that it starts from, or a share like "
    "10%, another machine or turn.",
)
@output_option("the comparison", WRITERS)
@click.option("--json", "as_json", is_flag=True, help="Print the comparison alone, as JSON.")
def command(
    base: Path,
    variants: tuple[Path, ...],
    reading: Reading,
    config: Path | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    **explicit: Any,
) -> None:
    """Show what variants of an instance would change.

    It solves BASE, and then each VARIANT from that plan, so that the differences are the variant's
    and not chance's. BASE runs once more, to show what more search alone would gain.
    """
    options, reading = options_and_reading(explicit, config, reading)
    files = [base, *variants]
    instances = list(map(reading.read, files))
    inputs = input_files(options, reading, *files, config)
    writers = {path: writer_for(path, inputs) for path in outputs}
    is_clear = len({path.name for path in files}) == len(set(files))
    names = [path.name if is_clear else str(path) for path in files]
    with held_interrupts() as ctrl_c:
        with (
            errors_naming_flags(explicit),
            watched(task := Comparing(names, instances, options), ctrl_c),
        ):
            found = task.run()
        written = write_each({path: partial(write, found) for path, write in writers.items()})
        if as_json:
            answer_json(found.to_dict())
        else:
            answer(f"{found}\n\n{aligned(written.lines())}".rstrip())
    has_plans = all(result.objective is not None for result in found.results)
    finish(written, is_interrupted=ctrl_c.presses > 0, has_succeeded=has_plans)
