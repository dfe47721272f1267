"""A method's side of a run: its budget, its start, and the best schedule that it has offered."""

import time
from collections.abc import Iterator

from ..._base.errors import InputError, located
from ..._formats.plans import PlanSource
from ..._model.findings import Findings
from ..._model.instance import Instance
from ..._model.numbers import unscaled
from ..blocks.arguments import supported_columns
from ..blocks.orders import Orders, by_machine
from ..blocks.starts import starting_numbers
from ..blocks.state import Lineage, State
from ..task import SECONDS_BETWEEN_REPORTS, Task
from .schedules import Checked, checked


class Control:
    """The second argument of your own method. `solve` makes it.

    `for step in control:` counts iterations, and ends at the time limit, the limit on iterations,
    the gap, a cancellation or Ctrl-C. Several such loops share one count.

    Attributes:
        seed, threads: As given to `solve`.
    """

    __module__ = "schedcore.search"

    def __init__(self, task: Task, instance: Instance, bound: Findings, began: float) -> None:
        self.seed = task.settings.seed
        self.threads = task.settings.threads
        self._task, self._instance, self._columns = task, instance, task.columns
        self._unsolved, self._bound = bound, bound.lower_bound or 0
        self._began, self._next_report = began, 0.0
        self._limit = task.settings.time_limit
        self._steps = 0
        self._is_looping = False
        self._ending: str | None = None
        self._values: tuple[int, ...] = ()
        self._shown: tuple[int, ...] = ()
        self._best: State | Checked | None = None
        self._history: list[tuple[float, int | None, int]] = []
        self._lineages: set[Lineage] = set()

    @property
    def best(self) -> float | None:
        """The objective of the best schedule that was offered."""
        return unscaled(self._values[0], self._columns.objective_scale) if self._values else None

    @property
    def progress(self) -> float:
        """The share of the budget that is used, from 0 to 1: of the iterations, if limited."""
        most = self._task.settings.iterations
        done, whole = (self._seconds(), self._limit) if most is None else (self._steps, most)
        return 0.0 if whole is None else done / whole if done < whole else 1.0

    @property
    def seconds_left(self) -> float | None:
        """None without a time limit."""
        return None if self._limit is None else max(self._limit - self._seconds(), 0.0)

    @property
    def initial(self) -> list[list[int]] | None:
        """Each machine's jobs in the `initial` plan, if there is one. Some may be missing."""
        if self._task.initial is None:
            return None
        jobs, machines, _ = self._task.initial
        return [order.tolist() for order in by_machine(jobs, machines, self._columns)]

    def start(self, rule: str | None = None) -> State:
        """A state with the run's seed, from the `initial` plan or else by `rule`. It is offered."""
        numbers = starting_numbers(supported_columns(self._instance), rule, self._task.initial)
        state = State(self._instance, numbers, self.seed)
        self.offer(state)
        return state

    def offer(self, schedule: State | PlanSource | Orders) -> bool:
        """Keep a state, a result, rows or orders if no better one was offered; true if so.

        Offering a state costs next to nothing. Anything else is checked in full.
        """
        if isinstance(schedule, State):
            if not schedule._is_of(self._columns):
                raise InputError("this state is of another instance")
            self._lineages.add(schedule._lineage)
            if not self._improves((schedule._core.cost,)):
                return False
            kept = schedule.copy()  # which times it again from scratch
            return self._keep((kept._core.cost,), kept)
        with located("the schedule is not valid"):
            found = checked(schedule, self._columns)
        if found is None:
            return False
        return self._improves(found.values) and self._keep(found.values, found)

    def __iter__(self) -> Iterator[int]:
        self._is_looping = True
        while True:
            if self._seconds() >= self._next_report:
                self._report()
            self._ending = self._ending or self._proof() or self._exhaustion()
            if self._ending:
                return
            self._steps += 1
            yield self._steps - 1

    def _seconds(self) -> float:
        return time.perf_counter() - self._began

    def _improves(self, values: tuple[int, ...]) -> bool:
        return self._best is None or values < self._values

    def _keep(self, values: tuple[int, ...], best: State | Checked) -> bool:
        if values[:1] != self._values[:1]:
            self._history.append((self._seconds(), values[0], self._bound))
        self._best, self._values = best, values
        return True

    def _proof(self) -> str | None:
        if not self._values or any(self._values[1:]):
            return None
        if (excess := self._values[0] - self._bound) == 0:
            return "optimal"
        return "gap" if excess <= self._task.settings.gap * self._values[0] else None

    def _exhaustion(self) -> str | None:
        if self.seconds_left == 0:
            return "time_limit"
        most = self._task.settings.iterations
        return "iterations" if most is not None and self._steps >= most else None

    def _report(self) -> None:
        seconds, best = self._seconds(), self._values[0] if self._values else None
        self._next_report = seconds + SECONDS_BETWEEN_REPORTS
        if self._task.on_better and self._values != self._shown and not self._ending:
            self._shown = self._values
            self._task.on_better(self._findings())
        if self._task.on_progress(seconds, best, self._bound, self._steps, self.progress):
            self._ending = self._ending or "cancelled"

    def _findings(self) -> Findings:
        best, ending = self._best, self._ending or "completed"
        if isinstance(best, State):
            best = Checked(self._values, best._placements())
        is_optimal = self._proof() == "optimal"
        return Findings(
            status="optimal" if is_optimal else "feasible" if best else "unknown",
            objective=best.values[0] if best else None,
            lower_bound=self._bound,
            placements=best.placements if best else self._unsolved.placements,
            stopped_by="optimal" if is_optimal and ending != "interrupted" else ending,
            reason=None if best else "the method neither offered nor returned a schedule",
            starting_objective=self._history[0][1] if self._history else None,
            iterations=self._steps,
            moves_evaluated=sum(lineage.evaluated for lineage in self._lineages),
            history=list(self._history),
            later_goals=[(value, 0) for value in best.values[1:]] if best else (),
        )
