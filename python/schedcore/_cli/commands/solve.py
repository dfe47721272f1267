"""`schedcore solve`"""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import click

from ..._base.errors import InputError
from ..._base.interrupts import held_interrupts
from ..._model.result import Result
from ..._solving.methods import METHODS, parse_assignments
from ..._solving.options import merged_options
from ..._solving.own.function import described, names_code
from ..._solving.solve import Search, due_date_advice
from ..._views.outputs import WRITERS, Writer, writer_for
from ..._views.summary import aligned, first_rows, summary_lines
from ..console import BAD_INPUT, FAILED, INTERRUPTED, answer, answer_json, tell, told_warnings
from ..progress import live_progress
from ..reading import FILE, Reading, reading_options

_ROWS_SHOWN = 20


def _number_or_text(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def _share(text: str) -> float:
    """Such as 0.01 or 1%."""
    number = text.strip().removesuffix("%")
    try:
        return float(number) / (1 if number == text.strip() else 100)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a share like 0.01 or 1%.") from None


@click.command("solve")
@click.argument("file", type=FILE)
@reading_options
@click.option(
    "--method",
    metavar="NAME",
    help=f"One of: {', '.join(METHODS)}; or your own package.module:function. Default: auto.",
)
@click.option(
    "--param", multiple=True, metavar="KEY=VALUE", help="A method's parameter. Repeatable."
)
@click.option("--time-limit", type=float, metavar="S", help="Seconds. 10 if no limit is given.")
@click.option("--iterations", type=int, metavar="N", help="Stop after this much work, repeatably.")
@click.option("--gap", type=_share, metavar="G", help="Stop at this certified gap: 0.01 or 1%.")
@click.option("--seed", type=int, metavar="N", help="Default: 0.")
@click.option("--threads", type=int, metavar="N", help="Default: the cores available.")
@click.option("--initial", type=FILE, metavar="RESULT", help="Start from this plan.")
@click.option(
    "--freeze-until",
    type=_number_or_text,
    metavar="T",
    help="Keep the work of --initial that started before T, and start nothing else before T. "
    'T is a number, or a date-time like "2027-01-08 09:30".',
)
@click.option("--config", type=FILE, metavar="FILE.toml", help="Read options from this file.")
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help=f"Write the result, in the format of the extension: {', '.join(WRITERS)}. Repeatable.",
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
    if "objective" in options:  # the file's, which --objective wins over
        reading = Reading({"objective": options.pop("objective")} | reading.options)
    instance = reading.read(file)
    inputs = [path for path in (file, config, options.get("initial"), *reading.files) if path]
    writers = {path: writer_for(path, instance, inputs) for path in outputs}
    with _errors_naming_flags(explicit):
        search = Search(instance, options)
    for warning in (*search.warnings, *due_date_advice(instance)):
        tell(f"warning: {warning}")

    with held_interrupts() as ctrl_c:
        with _failures_in_words(options.get("method")), live_progress() as show:
            result = search.run(show, ctrl_c)
        written, failed = _write_all(result, writers)
        if as_json:
            answer_json(result.to_dict())
        else:
            lines = summary_lines(result)
            if written:
                lines["Written"] = ", ".join(map(str, written))
            rows = f"\n\n{_table(result)}" if result.schedule and not written else ""
            answer(aligned(lines) + rows)
    if failed:
        sys.exit(BAD_INPUT)
    if ctrl_c.presses or result.stopped_by == "interrupted":
        sys.exit(INTERRUPTED)
    sys.exit(FAILED if result.objective is None else 0)


@contextmanager
def _errors_naming_flags(explicit: Mapping[str, Any]) -> Iterator[None]:
    """An error about time_limit speaks of --time-limit, if that is how it was given."""
    try:
        yield
    except InputError as error:
        text = str(error).replace("give initial", "give --initial")
        if explicit.get(key := re.split("[ :]", text)[0]) is not None:
            text = f"--{key.replace('_', '-')}{text.removeprefix(key)}"
        raise InputError(text) from None


@contextmanager
def _failures_in_words(method: object) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if not names_code(method):
            raise
        raise InputError(f"method {method!r} failed: {described(error)}") from None


def _write_all(result: Result, writers: Mapping[Path, Writer]) -> tuple[list[Path], bool]:
    """The files written, and whether any failed. A failure costs no other file, nor the result."""
    written, failed = [], False
    for path, writer in writers.items():
        if writer.needs_schedule and result.objective is None:
            older = "; the file of that name is an older one" if path.exists() else ""
            tell(f"warning: {path} is not written, as there is no schedule{older}")
            continue
        try:
            with told_warnings(path):
                writer.write(result, path)
            written.append(path)
        except InputError as error:
            tell(f"error: {error}")
            failed = True
    if failed and not written and result.objective is not None:
        _rescue(result)
    return written, failed


def _rescue(result: Result) -> None:
    import tempfile

    with suppress(InputError, OSError):
        path = Path(tempfile.mkdtemp(prefix="schedcore-")) / "plan.json"
        result.save(path)
        tell(f"The result is kept in {path}; go on from it with --initial.")


def _table(result: Result) -> str:
    cells = first_rows(result, _ROWS_SHOWN)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    layout = "{{:<{}}}  {{:<{}}}  {{:>{}}}  {{:>{}}}".format(*widths)
    lines = [layout.format(*line) for line in cells]
    if (hidden := len(result.schedule) - _ROWS_SHOWN) > 0:
        lines.append(f"... and {hidden:,} more. Write them all with -o FILE or --json.")
    return "\n".join(lines)
