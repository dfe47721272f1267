"""Several searches that count as one to whoever watches or interrupts them."""

from collections.abc import Callable

from ..._base.interrupts import CtrlC
from ..callbacks import Progress


class Series:
    def __init__(self) -> None:
        self.on_progress: Callable[[Progress], object] | None = None
        self.ctrl_c = CtrlC()
        self.warnings: list[str] = []

    def warn(self, *texts: str) -> None:
        self.warnings = list(dict.fromkeys([*self.warnings, *texts]))
