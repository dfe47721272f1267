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
    "--reference",
    type=click.Choice(["bound", "best"]),
    default="bound",
    help="Where no optimum is proven or known, measure from the best bound (the default) or from "
    "the batch's own best value.",
)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write .html with tables, plots and tests, .csv with a row per run, .tex with the tables, "
    "or a folder with a file for each table and figure. Repeatable.",
)
def command(
    folder: Path, best_known: Path | None, reference: str, outputs: tuple[Path, ...]
) -> None:
    """Compare the methods of a batch.

    FOLDER is the output of `schedcore batch`, which may still be running.
    """
    from ..._study.writing import write_report

    answer(
        write_report(folder, outputs, best_known, reference, lambda text: tell(f"warning: {text}"))
    )
