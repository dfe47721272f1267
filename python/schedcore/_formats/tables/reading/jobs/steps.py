"""Rows that share a step's number: one step, its alternatives, or operations side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from ...cells.grid import Cell, cell_text, folded
from ..column import Column
from ..table import Table, and_more
from .routings import Routings
from .status import State

Stage = list[int]  # rows that run side by side
_NOTES = {
    "same": "is on several rows that differ in nothing that counts, and is read as one step",
    "alternative": "has a row for each of several machines, which are read as alternatives",
    "side by side": "is the number of several operations, which are read as running side by side",
}
_FREE_TO_DIFFER = ("duration", "setup time", "machines", "machine group", "cavities", "batch size")


@dataclass
class Steps:
    stages: dict[str, list[Stage]] = field(default_factory=dict)  # by order, in running order
    merged: dict[int, int] = field(default_factory=dict)  # rows, and the row that stands for each
    alternatives: list[int] = field(default_factory=list)  # merged rows that add a machine
    taken: list[int] = field(default_factory=list)  # rows that run, unlike their alternatives


def arrange_steps(table: Table, routings: Routings, states: Sequence[State]) -> Steps:
    return _Arranger(table, routings, states).arrange()


class _Arranger:
    def __init__(self, table: Table, routings: Routings, states: Sequence[State]) -> None:
        self._table, self._routings, self._states = table, routings, states
        self._steps = Steps()
        self._found: dict[str, list[int]] = {kind: [] for kind in _NOTES}
        self._machines = table.columns.get("machines") or _first(table, "machine group")
        self._naming = self._naming_columns()
        offers = [c for name, own in table.offered.items() if name != "operation name" for c in own]
        known = (*table.columns.values(), *table.per_machine, *offers)
        self._counted = [column for column in known if column is not table.columns["job"]]
        self._own = [c for c in table.extra if c.key not in {other.key for other in known}]

    def _naming_columns(self) -> list[Column]:
        table, routings = self._table, self._routings
        taken = (routings.order_column.key, routings.step_column and routings.step_column.key)
        names = [*table.offered.get("operation name", ()), *table.offered.get("step", ())]
        jobs = [c for c in (table.columns["job"], *table.extra) if c.meaning.column == "job"]
        return [column for column in names if column.key not in taken] or [
            column for column in jobs if column.key not in taken
        ]

    def arrange(self) -> Steps:
        routings, steps = self._routings, self._steps
        keys: Sequence[object] = routings.ranks or [step.casefold() for step in routings.steps]
        for order, rows in routings.rows.items():
            if len(set(map(keys.__getitem__, rows))) == len(rows):
                steps.stages[order] = [[row] for row in rows]
                continue
            stages = steps.stages[order] = []
            for _, group in groupby(rows, keys.__getitem__):
                jobs = self._jobs_among(list(group))
                stages += [jobs] if routings.ranks else [[row] for row in jobs]
                if routings.ranks and jobs[1:]:
                    self._found["side by side"].append(jobs[1])
        self._tell()
        self._join_own_cells()
        self._number_repeated_names()
        return steps

    def _jobs_among(self, rows: list[int]) -> list[int]:
        """Of rows with one number, or with one name after each other."""
        table, routings = self._table, self._routings
        jobs: list[dict[str, int]] = []  # each one's rows, by machine
        by_name: dict[tuple[str, ...], dict[str, int]] = {}
        repeats: list[tuple[int, int]] = []
        for row in rows:
            name = tuple(folded(cell_text(column.cells[row])) for column in self._naming)
            machine = folded(cell_text(self._machines.cells[row])) if self._machines else ""
            job = by_name.get(name) if any(name) or not jobs else jobs[-1]
            twin = (job.get(machine) if machine else next(iter(job.values()))) if job else None
            if row != rows[0] and (not table.knows(3) or table.faulty.intersection((row, rows[0]))):
                self._refuse(row, rows[0])
            elif job and twin is None:
                job[machine] = row
            elif job and twin is not None and self._repeats(row, twin):
                repeats.append((row, twin))
            elif job and twin is not None and routings.ranks:
                self._refuse(row, twin)
            else:
                jobs.append({machine: row})
                by_name[name] = jobs[-1]
        chosen = [self._merge(list(job.values())) for job in jobs]
        for row, twin in repeats:
            self._steps.merged[row] = self._steps.merged.get(twin, twin)
            self._found["same"].append(row)
        return chosen

    def _refuse(self, row: int, other: int) -> None:
        table, self._steps.merged[row] = self._table, other
        if row not in table.faulty:
            column = self._routings.step_column or table.columns["job"]
            table.refuse(
                row, column, f"is already a step of this order, in {table.row_name(other)}"
            )

    def _repeats(self, row: int, other: int) -> bool:
        """Whether it says nothing new. Two coats of paint, with no numbers, are two steps."""
        if not all(column.cells[row] in ("", column.cells[other]) for column in self._counted):
            return False
        differs = any(column.cells[row] != column.cells[other] for column in self._own)
        return differs or bool(self._routings.ranks)

    def _merge(self, rows: list[int]) -> int:
        """Of alternatives, the one that has got furthest stands for all."""
        states, table = self._states, self._table
        chosen = max(rows, key=lambda row: (states[row] is not State.CANCELLED, states[row]))
        if rows[1:] and [row for row in rows if states[row] is State.RUNNING] == [chosen]:
            self._steps.taken.append(chosen)
        for row in (row for row in rows if row != chosen):
            self._steps.merged[row] = chosen
            self._found["alternative"].append(row)
            if states[row] is not State.CANCELLED:
                self._steps.alternatives.append(row)
            for column in self._counted:
                name = column.meaning.column
                is_work = name in _FREE_TO_DIFFER or table.kind.fields[name].stands_for
                if column.cells[row] not in ("", column.cells[chosen]) and not is_work:
                    text = f"has no effect; of alternatives, {table.row_name(chosen)} counts here"
                    table.warn(row, column, text)
        return chosen

    def _tell(self) -> None:
        table, step = self._table, self._routings.step_column
        for kind, rows in self._found.items():
            if rows and step:
                # Without a name, rows that differ in the user's columns may be other operations.
                is_doubted = (
                    kind == "alternative"
                    and not self._naming
                    and any(
                        column.cells[row] != column.cells[self._steps.merged[row]]
                        for row in rows
                        for column in self._own
                    )
                )
                advice = (
                    '; if they are not, name the operations with --column "TITLE=operation name"'
                )
                text = _NOTES[kind] + and_more(len(rows)) + advice * is_doubted
                (table.warn if is_doubted else table.note)(rows[0], step, text)
        for column in self._naming if any(self._found.values()) else ():
            if not column.is_used:
                column.use("operation name")

    def _join_own_cells(self) -> None:
        """So that the plan names every component."""
        for column in self._own if self._steps.merged else ():
            texts: dict[int, dict[Cell, None]] = {}
            for row, chosen in sorted(self._steps.merged.items()):
                texts.setdefault(chosen, {column.cells[chosen]: None})[column.cells[row]] = None
            cells = list(column.cells)
            for chosen, own in texts.items():
                cells[chosen] = ", ".join(cell_text(cell) for cell in own if cell != "")
            extra = self._table.extra
            extra[extra.index(column)] = replace(column, cells=cells)

    def _number_repeated_names(self) -> None:
        column = self._table.columns["job"]
        if not self._routings.names_jobs or len(column.distinct) == len(column.cells):
            return
        cells, seen = list(column.cells), Counter[Cell]()
        for stages in self._steps.stages.values():
            for row in (row for stage in stages for row in stage):
                seen[name := cells[row]] += 1
                cells[row] = name if seen[name] == 1 else f"{name} ({seen[name]})"
        self._table.columns["job"] = replace(column, cells=cells)


def _first(table: Table, name: str) -> Column | None:
    return next(iter(table.offered.get(name, ())), None)
