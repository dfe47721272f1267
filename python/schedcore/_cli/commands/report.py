"""`schedcore report`"""

from pathlib import Path

import click

from ..console import answer, tell
from ..reading import FILE


@click.command("report")
@click.argument("folder", type=FILE)
@click.option(
    "--best-known",
    type=FILE,
    metavar="FILE.csv",
    help="Values to measure from, in the columns instance and best.",
)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write .html with tables, plots and tests, or .csv with a row per run. Repeatable.",
)
def command(folder: Path, best_known: Path | None, outputs: tuple[Path, ...]) -> None:
    """Compare the methods of a batch.

    FOLDER is the output of `schedcore batch`, which may still be running.
    """
    from ..._study.writing import write_report

    answer(write_report(folder, outputs, best_known, lambda text: tell(f"warning: {text}")))
