"""`schedcore batch`"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..._base.errors import counted
from ..._base.text_table import text_table
from ..._model.result import relative_gap
from ..._views.words import percent
from ..console import FAILED, INTERRUPTED, answer, tell
from ..reading import FILE, Reading, reading_options

if TYPE_CHECKING:
    from ..._batch import Batch

_INSTANCES_SHOWN = 40


@click.command("batch")
@click.argument("files", type=FILE, nargs=-1, required=True)
@reading_options
@click.option(
    "--method",
    "methods",
    multiple=True,
    metavar="NAME",
    help="A name or your own package.module:function, either with :KEY=VALUE,KEY=VALUE after it, "
    "or a FILE.toml of options. Repeatable. Default: auto.",
)
@click.option("--seeds", type=int, default=1, metavar="N", help="Seeds 0 to N - 1. Default: 1.")
@click.option("--time-limit", type=float, metavar="S", help="For each run. 10 with no limit given.")
@click.option("--iterations", type=int, metavar="N", help="Stop after this much work, repeatably.")
@click.option("--gap", type=float, metavar="G", help="Stop at this certified gap; 0.01 is 1 %.")
@click.option("--threads", type=int, metavar="N", help="For each run. Default: 1.")
@click.option("--workers", type=int, metavar="N", help="Default: as many as the cores allow.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option(
    "-o", "--output", type=FILE, required=True, metavar="FOLDER", help="Where the runs are kept."
)
def command(
    files: tuple[Path, ...],
    reading: Reading,
    methods: tuple[str, ...],
    seeds: int,
    workers: int | None,
    scheduler: str | None,
    output: Path,
    **options: Any,
) -> None:
    """Solve many instances with many methods and seeds.

    Each run is stored as it finishes, and the same command again does only what is missing.
    The exit status is 1 if a run failed or a file could not be read.
    """
    from ..._batch.runner import Runner

    runner = Runner(
        files,
        output,
        methods=methods or "auto",
        seeds=seeds,
        options=options,
        workers=workers,
        scheduler=scheduler,
        read=reading.read,
        warn=_warn,
    )
    try:
        batch = runner.run(show_progress=True)
    except KeyboardInterrupt:
        kept = counted(runner.found + runner.finished, "finished run")
        tell(f"interrupted with {kept} kept; the same command does the rest")
        sys.exit(INTERRUPTED)
    answer(
        f"{_table(batch, runner.names)}\n\n"
        f"{counted(runner.finished, 'run')} done, {runner.found:,} already there, "
        f"{runner.failed:,} failed. The best schedules are in {output / 'best'}."
    )
    sys.exit(FAILED if runner.failed else 0)


def _warn(text: str) -> None:
    # While the bar shows, sys.stderr is a stand-in that prints above it; click would bypass that.
    if hasattr(sys.stderr, "rich_proxied_file"):
        print(f"warning: {text}", file=sys.stderr)
    else:
        tell(f"warning: {text}")


def _table(batch: "Batch", names: list[str]) -> str:
    cells = [["Instance", "Status", "Best", "Bound", "Gap", "Found by"]]
    for name in names[:_INSTANCES_SHOWN]:
        row = [name, "failed", "", "", "", ""]
        if best := batch._best(name):
            key, figures = best
            row[1] = figures.status
            if (gap := relative_gap(figures.scaled_objective, figures.scaled_bound)) is not None:
                row[2:5] = f"{figures.objective:,}", f"{figures.lower_bound:,}", percent(gap)
                row[2] += "".join(f"; {goal.value:,}" for goal in figures.later_goals)
                row[5] = f"{key.label}, seed {key.seed}"
        cells.append(row)
    lines = [text_table(cells, "<<>>><")]
    if (hidden := len(names) - _INSTANCES_SHOWN) > 0:
        lines.append(f"... and {hidden:,} more. `schedcore report` lists them all.")
    return "\n".join(lines)
