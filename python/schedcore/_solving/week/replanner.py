"""Solves changed instances within one budget, and makes results of the real one from them."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._check.scores import scaled_goal_values
from ..._check.verdict import traced
from ..._formats.plans import load_plan
from ..._model.bookings import Bookings
from ..._model.columns import NEVER, NOT_PINNED, Columns
from ..._model.findings import Findings
from ..._model.initial import InitialPlan
from ..._model.instance import Instance, columns_of
from ..._model.numbers import Flags
from ..._model.plan import Plan
from ..._model.result import Result
from ..options import settings_from
from ..restricting import in_turn, not_earlier, only
from ..solve import Search
from ..task import at_a_glance
from .series import Series

_PASSED_ON = ("seed", "threads", "freeze_until")


class Replanner(Series):
    """`columns` lack the jobs that `plan` leaves out, where the objective allows that."""

    def __init__(self, instance: Instance, options: Mapping[str, Any], seconds: float) -> None:
        """`seconds` is the time limit, unless the options give a limit."""
        super().__init__()
        self._began = time.perf_counter()
        columns_of(instance)
        if "objective" in options:
            instance = instance._with_objective(options["objective"])
        if "initial" not in options:
            raise InputError("the plan to go on from is missing: give initial too")
        if options.get("method", "auto") != "auto":
            raise InputError("method: only 'auto' can do this")
        self.instance, self._options = instance, options
        self.has_own_limit = "time_limit" in options or "iterations" in options
        self._settings = settings_from(
            options if self.has_own_limit else {"time_limit": seconds, **options}
        )
        self._iterations_left = self._settings.iterations
        self.plan = load_plan(options["initial"], instance._columns)
        reported, names = instance._columns.reported, instance._columns.job_names
        is_known = reported and (reported.now is not None or "freeze_until" in options)
        # The table's word on these wins over the plan's.
        self.under_way = {names[job] for job in reported.begun} if reported and is_known else set()
        self.columns = only(instance._columns, np.flatnonzero(~self._left_out()))

    def _left_out(self) -> Flags:
        columns = self.instance._columns
        left_out = np.zeros(len(columns.job_names), bool)
        if len(columns.goals) == 1 and columns.terms == {"weighted_late"}:
            left_out[self.numbers(self.plan.unscheduled, columns)] = True
            left_out &= (columns.deadlines == NEVER) & (columns.pinned_machines == NOT_PINNED)
            left_out[columns.links.before] = left_out[columns.links.after] = False
        return left_out

    @staticmethod
    def numbers(names: Iterable[str], columns: Columns) -> list[int]:
        """Of those jobs that the instance has."""
        return [columns.job_index[name] for name in names if name in columns.job_index]

    def begun(self, plan: Plan) -> list[str]:
        """The jobs that are under way, or start before the plan is frozen."""
        until = self.columns.scaled_time(self._options.get("freeze_until", 0), "freeze_until")
        return [*self.under_way, *(row.job for row in plan.rows if row.start < until)]

    def solve(
        self,
        columns: Columns,
        start: Plan,
        share: float,
        *,
        warns: bool = False,
        most_changes: int | None = None,
    ) -> Result:
        """With that share of what is left of the budget. With none, the start is only mended."""
        options = {key: self._options[key] for key in _PASSED_ON if key in self._options}
        if share and self._settings.time_limit is not None:
            options["time_limit"] = share * max(self._settings.time_limit - self.seconds(), 0)
        if not share:
            options["iterations"] = 0
        elif self._iterations_left is not None:
            options["iterations"] = int(share * self._iterations_left)
            self._iterations_left -= options["iterations"]
        if most_changes is not None:
            options["max_changes"] = most_changes
        options.setdefault("time_limit", np.inf)
        search = Search(Instance._of(columns), options | {"initial": start})
        if warns:
            self.warn(*search.warnings)
        return search.run(self.on_progress, self.ctrl_c)

    def pushed(self, columns: Columns, start: Plan, kept: Plan, share: float) -> Result:
        """The jobs of `kept` keep their machines and turns, and are delayed the least."""
        none = np.full(len(columns.job_names), NEVER)
        ones = np.ones_like(none)
        columns = replace(columns, objective="weighted_completion", weights=ones, dues=none)
        rows = [row for row in kept.rows if row.job not in self.under_way]
        held_back = not_earlier(in_turn(columns, rows), rows)
        found = self.solve(held_back, start, 0, warns=True)
        if share and (found.status == "unknown" or (self.has_own_limit and found.gap)):
            found = self.solve(held_back, start, share)
        return found

    def result(self, found: Result, **changes: Any) -> Result:
        """Scored by the real goals, with a bound that holds whatever the rules that were added."""
        columns, findings = self.instance._columns, replace(found._findings, **changes)
        initial = InitialPlan.of(self.plan.rows, columns)
        findings = replace(
            findings, initial=initial, history=(), starting_objective=None, lower_bound=None
        )
        if found.objective is not None:
            findings = self._scored(found, findings)
        if self.ctrl_c.presses:
            findings = replace(findings, stopped_by="interrupted")
        seconds = round(self.seconds(), 6)
        return replace(
            found, instance=self.instance, _findings=findings, seconds=seconds, max_changes=None
        )

    def _scored(self, found: Result, findings: Findings) -> Findings:
        columns, placed = self.instance._columns, findings.placements
        plan = found._as_plan(columns)
        numbers = np.array(self.numbers(found.instance._columns.job_names, columns), np.int64)
        placed = placed._replace(jobs=numbers[placed.jobs])
        _, timeline = traced(columns, plan)
        value, *later = map(int, scaled_goal_values(columns, timeline, findings.initial))
        # Finished work may have left a machine better set up than the instance says.
        bound = 0 if plan.left_as else min(at_a_glance(columns).lower_bound or 0, value)
        return replace(
            findings,
            status="optimal" if bound == value and not any(later) else "feasible",
            objective=value,
            lower_bound=bound,
            later_goals=[(goal, 0) for goal in later],
            placements=placed,
            bookings=Bookings.of_plan(plan, columns, placed),
            stopped_by="completed",
        )

    def seconds(self) -> float:
        return time.perf_counter() - self._began
