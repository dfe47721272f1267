"""When new orders can end: in the gaps, without harm to the others, or before all else."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import ceil
from typing import Any, cast

import numpy as np

from ..._base.errors import InputError, counted
from ..._base.limits import MAX_NUMBER
from ..._check.verdict import traced
from ..._model import conveniences
from ..._model.clock import datetime_at
from ..._model.columns import NEVER, NOT_PINNED, Columns
from ..._model.initial import InitialPlan
from ..._model.instance import Instance
from ..._model.numbers import Ints, unscaled
from ..._model.orders import order_names_and_numbers
from ..._model.plan import Plan
from ..._model.result import Result
from ..options import most_changes
from ..restricting import in_turn, not_earlier, only, pin_fault, pinned, with_all_before
from .replanner import Replanner

ANSWERS = ("gaps", "harmless", "first")
SECONDS = 3.0
# The shares of what is left of the budget, in the order in which they are spent.
_MENDING, _GAPS, _HARMLESS, _ALONE, _FIRST, _REST = 0.2, 0.1, 0.5, 0.1, 0.65, 1.0
# Unless there is a limit, `first` may change this share of the jobs, or so many in a small plan.
_CHANGED_SHARE, _CHANGED_ANYWAY = 0.1, 40
_WORTH_MORE_CHANGES = 0.01  # the share of the time until its end that `harmless` must then gain
_URGENCY = 2  # a new order's delay weighs so many times that of all the others together
_SOONER_MAY_BE_WORSE = frozenset({"weighted_earliness", "total_wait"})


@dataclass(frozen=True)
class Slip:
    """The order now ends after both its due date and its earlier end."""

    order: str
    before: float
    after: float


@dataclass(frozen=True)
class Answer:
    """`end` is the latest of the new orders' `ends`. It is None if `result` has no schedule."""

    end: float | None
    ends: Mapping[str, float]
    slips: list[Slip]
    result: Result

    def to_dict(self) -> dict[str, Any]:
        at = None if self.end is None else datetime_at(self.result.instance.clock, self.end)
        return {
            "end": self.end,
            **({"end_at": at.isoformat()} if at else {}),
            "orders": [{"order": order, "end": end} for order, end in self.ends.items()],
            "slips": [vars(slip).copy() for slip in self.slips],
            "result": self.result.to_dict(),
        }


@dataclass(frozen=True)
class Promise:
    """What `promise` returns. `print` gives the three answers side by side."""

    gaps: Answer
    harmless: Answer
    first: Answer

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {kind: getattr(self, kind).to_dict() for kind in ANSWERS}

    def __str__(self) -> str:
        return cast(str, conveniences.promise_text(self))


class Promising(Replanner):
    """An order is new if the plan lacks any of its jobs."""

    def __init__(self, instance: Instance, options: Mapping[str, Any]) -> None:
        super().__init__(instance, options, SECONDS)
        columns = self.columns
        self._names, self._order_of = order_names_and_numbers(columns)
        self._is_planned = np.zeros(len(columns.job_names), bool)
        self._is_planned[self.numbers((row.job for row in self.plan.rows), columns)] = True
        if self._is_planned.all():
            raise InputError("there is nothing to promise: the initial plan has every order")
        if self.plan.rows and not self._is_planned.any():
            self.warn("no row of the initial plan names a known job")
        self._most_changes = None
        self._few_changes = max(int(self._is_planned.sum() * _CHANGED_SHARE), _CHANGED_ANYWAY)
        if "max_changes" in options:
            self._most_changes = most_changes(options["max_changes"], int(self._is_planned.sum()))
            self._few_changes = self._most_changes
        self._new_orders = np.unique(self._order_of[~self._is_planned])
        self._is_new = np.isin(self._order_of, self._new_orders)
        needed = with_all_before(columns, np.flatnonzero(self._is_new)).tolist()
        self._needed = {columns.job_names[job] for job in needed}  # for the new orders to end
        links = columns.links
        self._is_last = np.ones(len(columns.job_names), bool)  # of its order
        self._is_last[links.before[self._order_of[links.before] == self._order_of[links.after]]] = 0

    def run(self) -> Promise:
        plan, ends = self._valid_plan()
        before, dues = self._by_order(ends), self._by_order(self.columns.dues, NEVER)
        latest = np.maximum(before, dues)[self._order_of]  # for each job, without a slip
        has_due = self.columns.dues != NEVER
        latest[has_due] = np.minimum(latest, np.maximum(ends, self.columns.dues))[has_due]
        latest[self._is_new] = NEVER
        movable = self.columns
        if movable.terms & _SOONER_MAY_BE_WORSE:
            movable = not_earlier(
                movable, [row for row in plan.rows if row.job not in self._needed]
            )

        gaps = self._gaps(plan, ends)
        safe = replace(movable, deadlines=np.minimum(movable.deadlines, latest))
        safe, start = self._soonest(safe, gaps), self._plan_of(gaps, plan)
        harmless = self._sooner(gaps, self._steadily(safe, start, _HARMLESS, self._most_changes))
        if gaps.objective is not None and not self._is_worthwhile(harmless, gaps, plan):
            harmless = gaps
        first = self._sooner(harmless, self._first(movable, latest, harmless, plan))
        if self._meets(first, latest):
            harmless = first
        return Promise(*(self._answer(found, before, dues) for found in (gaps, harmless, first)))

    def _valid_plan(self) -> tuple[Plan, Ints]:
        """The plan, mended if the instance has changed under it, and each job's end there."""
        old = only(self.columns, np.flatnonzero(self._is_planned))
        rows = [row._replace(end=None) for row in self.plan.rows if row.job in old.job_index]
        violations, timeline = traced(old, replace(self.plan, rows=rows, unscheduled=()))
        ends = np.zeros(len(self._is_planned), np.int64)
        if not violations:
            ends[self._is_planned] = [ceil(run.end) for run in timeline.runs if run]
            return self.plan, ends
        mended = self.pushed(old, self.plan, self.plan, _MENDING)
        if mended.objective is None:
            raise InputError(
                f"the initial plan no longer fits ({violations[0]}), and cannot be mended in its "
                "old order; solve from it first"
            )
        self.warn(
            f"the initial plan no longer fits ({counted(len(violations), 'violation')}, such as: "
            f"{violations[0]}); its jobs start later where they must, "
            "and the answers count from that"
        )
        ends[self._is_planned] = self._ends(mended)
        return mended._as_plan(self.columns), ends

    def _gaps(self, plan: Plan, ends: Ints) -> Result:
        columns = self.columns
        known = (row for row in plan.rows if row.job in columns.job_index)
        rows = [row for row in known if not pin_fault(columns, row)]
        found = self.solve(self._soonest(pinned(columns, rows), None), plan, _GAPS, warns=True)
        if found.status != "unknown":
            return found
        # Pins get their people one by one, which can fail. Jobs with no slack follow the plan.
        latest = np.where(self._is_planned, np.minimum(columns.deadlines, ends), columns.deadlines)
        stuck = replace(not_earlier(in_turn(columns, rows), rows), deadlines=latest)
        other = self.solve(self._soonest(stuck, None), plan, _GAPS)
        places = {row[:3] for row in self._plan_of(other, Plan([])).rows}
        return other if rows and places.issuperset(row[:3] for row in rows) else found

    def _soonest(self, columns: Columns, known: Result | None) -> Columns:
        """The goal is the new orders' ends, and none is later than in `known`."""
        deadlines = columns.deadlines
        if known and known.objective is not None:
            ends = self._by_order(self._ends(known))[self._order_of]
            deadlines = np.where(self._is_new, np.minimum(deadlines, ends), deadlines)
        weights = columns.weights.clip(1) * (self._is_new & self._is_last)
        return replace(
            columns, objective="weighted_completion", weights=weights, deadlines=deadlines
        )

    def _steadily(self, columns: Columns, start: Plan, share: float, most: int | None) -> Result:
        """With at most so many changes to `start`, and else as few as its goal allows."""
        steady = replace(columns, objective=f"{columns.objective}, changed_jobs")
        return self.solve(steady, start, share, most_changes=most)

    def _first(self, columns: Columns, latest: Ints, known: Result, plan: Plan) -> Result:
        """The new orders aim at the ends that they reach alone, and the others slip the least.

        Pins would not do: one that leaves no room for a changeover displaces all before it.
        """
        soonest, most = self._soonest(columns, known), self._few_changes
        is_fixed = columns.pinned_machines != NOT_PINNED
        fixed = [*self._needed, *(plan.held or ()), *self.begun(plan)]
        is_fixed[self.numbers(fixed, columns)] = True
        alone = self.solve(only(soonest, np.flatnonzero(is_fixed)), plan, _ALONE)
        if alone.objective is None:
            return self._steadily(soonest, self._plan_of(known, plan), _REST, self._most_changes)
        aims = np.zeros_like(latest)
        aims[is_fixed] = self._ends(alone)
        aims = np.where(self._is_new, self._by_order(aims)[self._order_of], NEVER)
        if self._meets(known, aims):
            return known
        counts = (self._is_last | (columns.dues != NEVER)) & ~self._is_new
        weights = columns.weights.clip(1) * counts
        urgency = min(_URGENCY * sum(weights.tolist()) + 1, MAX_NUMBER)
        slipping = replace(
            soonest,
            objective="weighted_tardiness",
            weights=np.where(soonest.weights > 0, urgency, weights),
            dues=np.where(counts, latest, np.where(soonest.weights > 0, aims, NEVER)),
        )
        own = [row for row in alone._as_plan(columns).rows if row.job in self._needed]
        start = replace(
            plan, rows=[*own, *(row for row in plan.rows if row.job not in self._needed)]
        )
        found = self._steadily(slipping, start, _FIRST, most)
        if self._meets(found, aims):
            return found
        left = max(most - self._changes(found, plan), 0)
        strict = replace(slipping, deadlines=np.minimum(slipping.deadlines, aims))
        last = self._steadily(strict, self._plan_of(found, start), _FIRST, left)
        if last.objective is not None and (found.objective is None or last.max_changes == left):
            return last
        any_way = self._soonest(self.columns, found if found.objective is not None else known)
        return self._sooner(
            found, self._steadily(any_way, self._plan_of(found, start), _REST, left)
        )

    def _is_worthwhile(self, found: Result, gaps: Result, plan: Plan) -> bool:
        now, then = (self._ends(one)[self._is_new & self._is_last] for one in (found, gaps))
        gains = bool((now <= (1 - _WORTH_MORE_CHANGES) * then).any())
        return gains or self._changes(found, plan) <= self._few_changes

    def _plan_of(self, found: Result, otherwise: Plan) -> Plan:
        return otherwise if found.objective is None else found._as_plan(self.columns)

    def _meets(self, found: Result, latest: Ints) -> bool:
        return found.objective is not None and bool((self._ends(found) <= latest).all())

    def _changes(self, found: Result, plan: Plan) -> int:
        jobs, machines, *_ = found._findings.placements
        changed = InitialPlan.of(plan.rows, self.columns).changed(jobs, machines, len(self._is_new))
        return int(changed.sum()) if len(jobs) else 0

    def _sooner(self, known: Result, found: Result) -> Result:
        """`found`, if it gains anything on the answer before it."""
        if known.objective is None:
            return found
        if found.objective is None:
            return known
        then, now = (self._by_order(self._ends(one))[self._new_orders] for one in (known, found))
        return found if (now <= then).all() and (now < then).any() else known

    @staticmethod
    def _ends(found: Result) -> Ints:
        placed = found._findings.placements
        return placed.ends[np.argsort(placed.jobs)]

    def _by_order(self, times: Ints, absent: int | None = None) -> Ints:
        """The latest of each order's."""
        latest = np.zeros(len(self._names), np.int64)
        np.maximum.at(latest, self._order_of, np.where(times == absent, 0, times))
        return latest

    def _answer(self, found: Result, before: Ints, dues: Ints) -> Answer:
        if found.objective is None:
            return Answer(None, {}, [], self.result(found))
        after, names, scale = (
            self._by_order(self._ends(found)),
            self._names,
            self.columns.time_scale,
        )
        excess = after - np.maximum(before, dues)
        excess[self._new_orders] = 0
        slipped = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess > 0)].tolist()
        slips = [
            Slip(
                names[order],
                unscaled(before.item(order), scale),
                unscaled(after.item(order), scale),
            )
            for order in slipped
        ]
        ends = {
            names[order]: unscaled(after.item(order), scale) for order in self._new_orders.tolist()
        }
        return Answer(max(ends.values()), ends, slips, self.result(found))
