"""`schedcore solve`"""

import sys
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import click

from ..._errors import InputError
from ..._interrupts import held_interrupts
from ..._io.results import Writer, writer_for
from ..._methods import METHODS, parse_assignments
from ..._options import merged_options
from ..._result import Result
from ..._solve import Search
from ..._summary import first_rows
from ..console import BAD_INPUT, FAILED, INTERRUPTED, answer, answer_json, tell
from ..progress import live_progress
from ..reading import FILE, Reading, reading_options

_ROWS_SHOWN = 20


def _number_or_text(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


@click.command("solve")
@click.argument("file", type=FILE)
@reading_options
@click.option("--method", metavar="NAME", help=f"One of: {', '.join(METHODS)}. Default: auto.")
@click.option(
    "--param", multiple=True, metavar="KEY=VALUE", help="A method's parameter. Repeatable."
)
@click.option("--time-limit", type=float, metavar="S", help="Seconds. 10 if no limit is given.")
@click.option("--iterations", type=int, metavar="N", help="Stop after this much work, repeatably.")
@click.option("--gap", type=float, metavar="G", help="Stop at this certified gap; 0.01 is 1 %.")
@click.option("--seed", type=int, metavar="N", help="Default: 0.")
@click.option("--threads", type=int, metavar="N", help="Default: the cores available.")
@click.option("--initial", type=FILE, metavar="RESULT", help="Start from this plan.")
@click.option(
    "--freeze-until",
    type=_number_or_text,
    metavar="T",
    help="Keep the work of --initial that started before T, and start nothing else before T.",
)
@click.option("--config", type=FILE, metavar="FILE.toml", help="Read options from this file.")
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write the result, in the format of the extension. Repeatable.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the result alone, as JSON.")
def command(
    file: Path,
    reading: Reading,
    param: tuple[str, ...],
    config: Path | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    **explicit: Any,
) -> None:
    """Find a schedule, and a bound on the best one.

    FILE is the instance. Ctrl-C ends the search and keeps the best schedule so far.
    """
    options = merged_options(explicit | {"parameters": parse_assignments(param) or None}, config)
    instance = reading.read(file)
    inputs = [path for path in (file, config, options.get("initial"), *reading.files) if path]
    writers = {path: writer_for(path, instance, inputs) for path in outputs}
    search = Search(instance, options)
    for warning in search.warnings:
        tell(f"warning: {warning}")

    with held_interrupts() as ctrl_c:
        with live_progress() as show:
            result = search.run(show, ctrl_c)
        written = [_write(result, path, writer) for path, writer in writers.items()]
        if as_json:
            answer_json(result.to_dict())
        else:
            answer(
                str(result) if outputs or not result.schedule else f"{result}\n\n{_table(result)}"
            )
    if not all(written):
        sys.exit(BAD_INPUT)
    if ctrl_c.presses or result.stopped_by == "interrupted":
        sys.exit(INTERRUPTED)
    sys.exit(FAILED if result.objective is None else 0)


def _write(result: Result, path: Path, writer: Writer) -> bool:
    """A failure is reported and not raised, so that the other outputs are still written."""
    if writer.needs_schedule and result.objective is None:
        tell(f"warning: {path} is not written, as there is no schedule")
        return True
    try:
        writer.write(result, path)
    except InputError as error:
        tell(f"error: {error}")
        return False
    return True


def _table(result: Result) -> str:
    cells = first_rows(result, _ROWS_SHOWN)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    layout = "{{:<{}}}  {{:<{}}}  {{:>{}}}  {{:>{}}}".format(*widths)
    lines = [layout.format(*line) for line in cells]
    if (hidden := len(result.schedule) - _ROWS_SHOWN) > 0:
        lines.append(f"... and {hidden:,} more. Write them all with -o FILE or --json.")
    return "\n".join(lines)
