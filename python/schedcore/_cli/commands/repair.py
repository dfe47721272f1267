"""`schedcore repair`"""

from pathlib import Path
from typing import Any

import click

from ..._base.interrupts import held_interrupts
from ..._solving.week.repair import SECONDS, Repair
from ..._views.outputs import WRITERS, writer_for
from ..console import tell
from ..reading import FILE, Reading, reading_options
from ..searching import (
    errors_naming_flags,
    input_files,
    options_and_reading,
    search_options,
    watched,
)
from ..writing import finish, output_option, show_result, write_plans


@click.command("repair")
@click.argument("file", type=FILE)
@click.argument("edited", type=FILE)
@reading_options
@search_options(
    without=("gap", "max_changes"),
    initial="The plan before it was edited.",
    time_limit="Seconds to search for less delay. Without a limit, there is a search, "
    f"of {SECONDS:g} s, only if the old order fails.",
)
@output_option("the new plan", WRITERS)
@click.option("--json", "as_json", is_flag=True, help="Print the result alone, as JSON.")
def command(
    file: Path,
    edited: Path,
    reading: Reading,
    config: Path | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    **explicit: Any,
) -> None:
    """Hold moves by hand, and make room for them.

    FILE is the instance. A row of EDITED whose machine or start differs from that in --initial is
    a move. Every other job keeps its machine and its turn, and starts as little later as it must.
    """
    options, reading = options_and_reading(explicit, config, reading)
    instance = reading.read(file)
    inputs = input_files(options, reading, file, edited, config)
    writers = {path: writer_for(path, instance, inputs) for path in outputs}
    with held_interrupts() as ctrl_c:
        with (
            errors_naming_flags(explicit),
            watched(task := Repair(instance, edited, options), ctrl_c),
        ):
            result = task.run()
        written = write_plans(result, writers)
        if as_json and result.reason:
            tell(f"error: {result.reason}")
        show_result(result, written, as_json)
    finish(written, is_interrupted=ctrl_c.presses > 0, has_succeeded=result.objective is not None)
