"""Holding a planner's moves by hand, and making room for them."""

import os
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.errors import InputError, listed, located, shown, unknown
from ..._formats.plans import PlanSource, load_plan
from ..._model.bookings import Placements
from ..._model.findings import Findings
from ..._model.instance import Instance
from ..._model.plan import Plan, PlanRow
from ..._model.result import Result
from ..restricting import only, pin_fault, pinned
from .replanner import Replanner

SECONDS = 2.0  # for a search, which is needed only if making room in the old order fails


class Repair(Replanner):
    def __init__(self, instance: Instance, edited: PlanSource, options: Mapping[str, Any]) -> None:
        super().__init__(instance, options, SECONDS)
        columns, changed = self.instance._columns, load_plan(edited, self.instance._columns)
        self._before = {row.job: row for row in reversed(self.plan.rows)}
        with located(edited if isinstance(edited, str | os.PathLike) else "edited"):
            self.moves = sorted(self._moves(changed), key=lambda row: row.start)
        moved = {row.job for row in self.moves}
        marks = self._marks(changed) - moved
        self._kept = [self._before[job] for job in sorted(marks) if job in self._before]
        if back := moved - self.columns.job_index.keys():
            jobs = self.numbers([*self.columns.job_names, *back], columns)
            self.columns = only(columns, np.array(sorted(jobs)))
        if not self.moves:
            self.warn("no row has another machine or start than in the initial plan")

    def _moves(self, edited: Plan) -> list[PlanRow]:
        columns, moves, seen = self.instance._columns, [], set()
        for job, machine, start, *_ in edited.rows:
            if job in seen:
                raise InputError(f"{shown(job)} is listed twice")
            seen.add(job)
            if job in self._before and self._before[job][1:3] == (machine, start):
                continue
            if job not in columns.job_index:
                raise unknown("job", job, columns.job_index)
            if machine not in columns.machine_index:
                cause = unknown("machine", machine, columns.machine_index)
                raise InputError(f"job {shown(job)}: {cause}")
            moves.append(PlanRow(job, machine, start))
        if emptied := [job for job in edited.unscheduled if job in self._before]:
            raise InputError(
                f"there is no machine and no start for {listed(emptied)}; "
                "to leave a job out, take it out of the instance"
            )
        return moves

    def _marks(self, edited: Plan) -> set[str]:
        """Where the edited plan has marks, they decide for the rows that it has."""
        listed = set() if edited.held is None else {row.job for row in edited.rows}
        marks = (set(self.plan.held or ()) - listed) | set(edited.held or ())
        return marks & self.columns.job_index.keys()

    def run(self) -> Result:
        for move in self.moves:
            if fault := pin_fault(self.columns, move):
                return self._refusal(move, f"it {fault}")
        found = self._with_moves(len(self.moves), 1)
        if found.objective is not None:
            held = [*found._findings.held, *(move.job for move in self.moves)]
            return self.result(found, held=held)
        if not self.moves or (alone := self._with_moves(0, 0)).status == "infeasible":
            reason = (alone if self.moves else found).reason
            return self.result(found, reason=f"the plan cannot keep its sequences: {reason}")

        def fails(count: int) -> bool:
            return self._with_moves(count, 0).objective is None

        count = bisect_left(range(len(self.moves)), True, 1, key=fails)
        reason = (found if count == len(self.moves) else self._with_moves(count, 0)).reason
        return self.result(found, reason=self._named(self.moves[count - 1], reason))

    def _with_moves(self, count: int, share: float) -> Result:
        """The other moves' jobs are free to go anywhere."""
        moved = {row.job for row in (*self.moves, *self._kept)}
        others = [row for row in self.plan.rows if row.job not in moved]
        rows = [*others, *self._kept, *self.moves]
        start = replace(self.plan, rows=rows, held=[row.job for row in self._kept])
        return self.pushed(pinned(self.columns, self.moves[:count]), start, Plan(others), share)

    def _named(self, move: PlanRow, reason: str | None) -> str:
        place = f"{shown(move.machine)} at {self.columns.time_text(move.start)}"
        return f"the move of {shown(move.job)} to {place} cannot be held: {reason}"

    def _refusal(self, move: PlanRow, reason: str) -> Result:
        nothing = Placements(*np.zeros((len(Placements._fields), 0), np.int64))
        findings = Findings("infeasible", None, None, nothing, "infeasible")
        found = Result(self.instance, findings, method="auto", seed=0, seconds=0)
        return self.result(found, reason=self._named(move, reason))
