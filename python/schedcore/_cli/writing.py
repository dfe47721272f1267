"""Writing a command's outputs, showing its result and ending it."""

import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

import click

from .._base.errors import InputError
from .._model.result import Result
from .._views.outputs import Writer
from .._views.summary import aligned, first_rows, summary_lines
from .console import BAD_INPUT, FAILED, INTERRUPTED, answer, answer_json, tell, told_warnings
from .reading import FILE
from .searching import Command

_ROWS_SHOWN = 20


class Written(NamedTuple):
    paths: list[Path]
    any_failed: bool

    def lines(self) -> dict[str, str]:
        return {"Written": ", ".join(map(str, self.paths))} if self.paths else {}


def output_option(what: str, extensions: Iterable[str]) -> Callable[[Command], Command]:
    return click.option(
        "-o",
        "--output",
        "outputs",
        type=FILE,
        multiple=True,
        metavar="FILE",
        help=f"Write {what}, in the format of the extension: {', '.join(extensions)}. Repeatable.",
    )


def write_each(writers: Mapping[Path, Callable[[Path], None]]) -> Written:
    """A failure costs no other file."""
    written, failed = [], False
    for path, write in writers.items():
        try:
            with told_warnings(path):
                write(path)
            written.append(path)
        except InputError as error:
            tell(f"error: {error}")
            failed = True
    return Written(written, failed)


def write_plans(result: Result, writers: Mapping[Path, Writer]) -> Written:
    """If every one fails, the result is kept elsewhere."""
    possible: dict[Path, Callable[[Path], None]] = {}
    for path, writer in writers.items():
        if writer.needs_schedule and result.objective is None:
            older = "; the file of that name is an older one" if path.exists() else ""
            tell(f"warning: {path} is not written, as there is no schedule{older}")
        else:
            possible[path] = partial(writer.write, result)
    written = write_each(possible)
    if written.any_failed and not written.paths and result.objective is not None:
        _rescue(result)
    return written


def show_result(result: Result, written: Written, as_json: bool) -> None:
    if as_json:
        answer_json(result.to_dict())
    else:
        rows = f"\n\n{_table(result)}" if result.schedule and not written.paths else ""
        answer(aligned(summary_lines(result) | written.lines()) + rows)


def finish(written: Written, *, is_interrupted: bool, has_succeeded: bool) -> NoReturn:
    if written.any_failed:
        sys.exit(BAD_INPUT)
    sys.exit(INTERRUPTED if is_interrupted else 0 if has_succeeded else FAILED)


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
