"""The `milp` method. HiGHS proposes; the core times each schedule again in whole numbers."""

import math
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty
from typing import Any

from ... import _core
from ..._base.errors import InputError
from ..._base.extras import import_extra
from ..._base.files import atomic_write, require_writable
from ..._model.findings import Findings
from ..._model.numbers import Ints
from ..task import SECONDS_BETWEEN_REPORTS, Task, run_in_core
from . import highs
from .model import WindowModel
from .process import running_highs

_POLL_SECONDS = 0.05
_LARGEST_OPTION = 2**31 - 1
_CLOSING_ITERATIONS = 20_000  # of the core, to settle what the margin leaves open
_ENDINGS = {"kOptimal": "completed", "kSolutionLimit": "iterations"}


def run_milp(task: Task) -> Findings:
    try:
        _core.require_suitable(task.columns.problem, "milp")
    except _core.RefusedError as refusal:
        raise task.columns.refused(refusal) from None
    export = task.settings.parameters.get("export")
    if export:
        require_writable(Path(str(export)))
    import_extra("highspy", extra="milp", purpose="the method 'milp'")
    search = _Search(task)
    start = search.found
    if start.lower_bound is None:
        if export:
            raise InputError(f"{export}: there is no model to write, as {start.reason}")
        return start
    if export or not search.stop():
        model = WindowModel(task.columns, start.lower_bound, start.objective)
        if export:
            _export(model, Path(str(export)))
        if not search.stop():
            search.improve(model)
    return search.result()


def _export(model: WindowModel, path: Path) -> None:
    solver = highs.load(model.arrays(), model.names())
    with atomic_write(path) as file, tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "model." + path.name.lower().rpartition(".")[2])
        if solver.writeModel(str(draft)).name == "kError":
            raise InputError(f"{path}: HiGHS could not write the model to {folder}")
        file.write(draft.read_bytes())


class _Search:
    def __init__(self, task: Task) -> None:
        self._task, self._settings = task, task.settings
        self._began, self._next_shown = time.perf_counter(), 0.0
        self._ending: str | None = None
        self.found = self._timed(task.initial)
        self._history = list(self.found.history)
        self._shown: int | None = None
        self._report()

    def _timed(self, plan: tuple[Ints, Ints, Ints] | None) -> Findings:
        """The better of `plan` and LPT."""
        settings = self._settings._replace(method="lpt", parameters={})
        return run_in_core(Task(self._task.columns, settings, plan, lambda *_: False))

    def _seconds(self) -> float:
        return time.perf_counter() - self._began

    def stop(self) -> str | None:
        found, settings = self.found, self._settings
        if found.lower_bound is None:
            return "infeasible"
        if found.objective is not None:
            if found.objective == found.lower_bound:
                return "optimal"
            if found.objective - found.lower_bound <= settings.gap * found.objective:
                return "gap"
        if settings.time_limit is not None and self._seconds() >= settings.time_limit:
            return self._ending or "time_limit"
        return self._ending or ("iterations" if settings.iterations == 0 else None)

    def improve(self, model: WindowModel) -> None:
        nodes = self._settings.iterations
        options = {
            "threads": 1,
            "random_seed": self._settings.seed % _LARGEST_OPTION,
            "mip_rel_gap": self._settings.gap,
            "mip_max_nodes": _LARGEST_OPTION if nodes is None else min(nodes, _LARGEST_OPTION),
        }
        start = None if self.found.objective is None else model.values_of(self.found.placements)
        with running_highs((model.arrays(model.margin), options, start)) as messages:
            while not self.stop():
                with suppress(Empty):
                    self._hear(messages.get(timeout=_POLL_SECONDS), model)
                self._report()
        if model.margin and self.stop() == "completed":
            self._close()

    def _close(self) -> None:
        """HiGHS is done but for its margin. The core's search works in whole numbers."""
        limit, before = self._settings.time_limit, self.found
        settings = self._settings._replace(
            method="auto",
            parameters={},
            time_limit=None if limit is None else max(limit - self._seconds(), 0),
            iterations=_CLOSING_ITERATIONS,
            threads=1,
        )
        start = None if before.objective is None else before.placements[:3]
        closed = run_in_core(Task(self._task.columns, settings, start, lambda *_: self._report()))
        if closed.lower_bound is None:
            self.found = replace(before, lower_bound=None, reason=closed.reason)
            return
        best = min(before, closed, key=_cost)
        bound = max(before.lower_bound or 0, closed.lower_bound)
        self._adopt(
            replace(before, objective=best.objective, placements=best.placements, lower_bound=bound)
        )

    def _hear(self, message: dict[str, Any], model: WindowModel) -> None:
        before, status = self.found, message.get("status")
        if status == "exited":
            raise InputError("HiGHS ended without an answer; the model may be too large for memory")
        if status == "kInfeasible" and before.objective is None:
            reason = "the jobs do not all fit into the machines' windows"
            self.found = replace(before, lower_bound=None, reason=reason)
            return
        found = replace(before, iterations=max(message.get("nodes", 0), before.iterations))
        if "solution" in message:
            timed = self._timed(model.plan_of(message["solution"]))
            if _cost(timed) < _cost(found):
                found = replace(found, objective=timed.objective, placements=timed.placements)
        bound = message.get("bound", math.nan)
        # Under an iteration limit only the last bound counts: the others come by the clock.
        counts = status in _ENDINGS or (status is None and self._settings.iterations is None)
        if counts and math.isfinite(bound):
            bound = model.safe_bound(bound)
            if (found.lower_bound or 0) < bound <= _cost(found):
                found = replace(found, lower_bound=bound)
        if status:
            self._ending = _ENDINGS.get(status, "completed")
        self._adopt(found)

    def _adopt(self, found: Findings) -> None:
        before = self.found
        if (found.objective, found.lower_bound) != (before.objective, before.lower_bound):
            self._history.append((self._seconds(), found.objective, found.lower_bound or 0))
        self.found = found

    def _report(self) -> bool:
        """Whether the user has cancelled."""
        found, settings, seconds = self.found, self._settings, self._seconds()
        pairs = (seconds, settings.time_limit), (found.iterations, settings.iterations)
        used = max(min(done / limit, 1) if limit else 0 for done, limit in pairs)
        bound = found.lower_bound or 0
        if self._task.on_better and found.objective != self._shown and seconds >= self._next_shown:
            self._shown, self._next_shown = found.objective, seconds + SECONDS_BETWEEN_REPORTS
            self._task.on_better(self.result())
        if self._task.on_progress(seconds, found.objective, bound, found.iterations, used):
            self._ending = "cancelled"
        return self._ending == "cancelled"

    def result(self) -> Findings:
        found, stopped_by = self.found, self.stop() or "completed"
        status = "unknown" if found.objective is None else "feasible"
        return replace(
            found,
            status=stopped_by if stopped_by in ("optimal", "infeasible") else status,
            stopped_by=stopped_by,
            reason=found.reason if found.objective is None else None,
            history=self._history,
        )


def _cost(found: Findings) -> float:
    return math.inf if found.objective is None else found.objective
