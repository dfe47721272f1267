"""`schedcore solve`"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ..._base.errors import InputError
from ..._base.interrupts import held_interrupts
from ..._solving.methods import METHODS, parse_assignments
from ..._solving.own.function import described, names_code
from ..._solving.solve import Search, due_date_advice
from ..._views.outputs import WRITERS, writer_for
from ..._views.summary import advice
from ..console import tell
from ..progress import live_progress
from ..reading import FILE, Reading, reading_options
from ..searching import errors_naming_flags, input_files, options_and_reading, search_options
from ..writing import finish, output_option, show_result, write_plans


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
@search_options()
@output_option("the result", WRITERS)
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
    parameters = {"parameters": parse_assignments(param) or None}
    options, reading = options_and_reading(explicit | parameters, config, reading)
    instance = reading.read(file)
    inputs = input_files(options, reading, file, config)
    writers = {path: writer_for(path, instance, inputs) for path in outputs}
    with errors_naming_flags(explicit):
        search = Search(instance, options)
    for warning in (*search.warnings, *due_date_advice(instance)):
        tell(f"warning: {warning}")

    with held_interrupts() as ctrl_c:
        with _failures_in_words(options.get("method")), live_progress() as show:
            result = search.run(show, ctrl_c)
        for warning in search.warnings_about(result):
            tell(f"warning: {warning}")
        if as_json and (text := advice(result)):  # the summary would have said it
            tell(f"note: {text}")
        written = write_plans(result, writers)
        show_result(result, written, as_json)
    is_interrupted = bool(ctrl_c.presses) or result.stopped_by == "interrupted"
    finish(written, is_interrupted=is_interrupted, has_succeeded=result.objective is not None)


@contextmanager
def _failures_in_words(method: object) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if not names_code(method):
            raise
        raise InputError(f"method {method!r} failed: {described(error)}") from None
