"""A live line on the terminal while a search runs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from .._solving.callbacks import Progress
from .._views.words import percent

if TYPE_CHECKING:
    from rich.console import RenderableType

_QUIET_SECONDS = 0.15  # a search that is over by then never loads rich


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """Gives the `on_progress` to search with: None unless standard error is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    live = None

    def show(progress: Progress) -> None:
        nonlocal live
        if progress.seconds < _QUIET_SECONDS:
            return
        if live is None:
            from rich.console import Console
            from rich.live import Live

            display = Live(
                console=Console(stderr=True, highlight=False), auto_refresh=False, transient=True
            )
            live = stack.enter_context(display)
        live.update(_line(progress), refresh=True)

    with ExitStack() as stack:
        yield show


def _line(progress: Progress) -> "RenderableType":
    from rich.console import Group
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    bound = f"bound {progress.lower_bound:,}"
    if progress.objective is None:
        figures = f"no schedule yet  {bound}"
    else:
        gap = percent(progress.gap or 0)
        figures = f"objective [bold]{progress.objective:,}[/]  {bound}  gap [bold]{gap}[/]"
    line = Table.grid(padding=(0, 2))
    line.add_row(ProgressBar(1, progress.budget_used, 14), f"{progress.seconds:.1f} s", figures)
    return Group(line, "[dim]Ctrl-C stops, and keeps the best schedule so far.[/]")
