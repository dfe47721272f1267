"""A batch's progress bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID


class Bar:
    """One stage at a time. Without a display it does nothing."""

    def __init__(self, display: "Progress | None") -> None:
        self._display = display
        self._task: TaskID | None = None
        self._left = 0

    def begin(self, stage: str, steps: int) -> None:
        if self._display:
            if self._task is not None:
                self._display.remove_task(self._task)
            self._left = steps
            self._task = self._display.add_task(stage, total=steps, left=steps, failed="")

    def advance(self, failed: int) -> None:
        if self._display and self._task is not None:
            self._left -= 1
            note = f"{failed:,} failed" if failed else ""
            self._display.update(self._task, advance=1, left=self._left, failed=note)


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Bar]:
    """It shows on a terminal only, so that logs stay clean."""
    if not (wanted and sys.stderr and sys.stderr.isatty()):
        yield Bar(None)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeRemainingColumn

    with Progress(
        "{task.description}",
        BarColumn(),
        "{task.fields[left]:,} of {task.total:,} left",
        TimeRemainingColumn(),
        "[red]{task.fields[failed]}",
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=3600,  # a single run may take many minutes
    ) as display:
        yield Bar(display)
