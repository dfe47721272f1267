"""How long each job takes on each machine."""

import math
import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ....._base.errors import InputError, located
from ....._base.limits import MAX_CELLS, MAX_NUMBER, require_at_most
from ....._model.numbers import Exact, Flags
from ...cells.durations import DAY
from ..adoption import set_aside
from ..bulk import Floats, as_floats, plain_numbers
from ..column import Column
from ..shop import Shop
from ..table import Table, and_more
from ..timeline import Timeline
from ..values import read_values
from .pieces import BY_QUANTITY, Pieces, counts_pieces
from .progress import Progress
from .setup_times import SetupTimes
from .ticks import TICKS, TICKS_IN_LAST_DECIMAL, Times, in_ticks

_MOST_TICKS = MAX_NUMBER * TICKS
_IN_DAYS = re.compile(r"\d ?(?:d|days?|w|weeks?)$", re.IGNORECASE)


class _Speed(NamedTuple):
    """What decides the durations on some machines. Of several columns, the first that is filled."""

    work: tuple[Column, ...]
    setups: tuple[Column, ...]
    efficiency: Exact


@dataclass
class Work:
    durations: Floats  # by row: one for all machines, or one for each. NaN where it cannot run
    own_setups: Floats
    spared: dict[int, float] = field(default_factory=dict)  # setup times that are left out
    shares: dict[int, Exact] = field(default_factory=dict)  # after which the next step may start
    begun: set[int] = field(default_factory=set)  # rows with less remaining than in all


class WorkReader:
    """Rows that are `set_up` need no setup. `passed_on` has the share of a transfer batch.

    Times are in ticks until they are stored.
    """

    def __init__(
        self,
        table: Table,
        shop: Shop,
        timeline: Timeline,
        progress: Progress,
        set_up: Container[int],
        passed_on: Mapping[int, Exact],
    ) -> None:
        self._table, self._shop, self._timeline, self._progress = table, shop, timeline, progress
        self._set_up, self._passed_on = set_up, passed_on
        self._by_quantity = self._columns_by_quantity()
        self._setups = SetupTimes(table, shop, timeline, by_quantity=bool(self._by_quantity))
        self._cleanups = in_ticks(read_values(table, "cleanup time", timeline))
        self._remaining = in_ticks(progress.remaining)
        self._pieces = Pieces(table, timeline, progress.pieces_left)
        self._run_times: dict[Column, Times] = {}
        self._is_doubted = self._is_rounded = False
        self._untouched: set[int] = set()
        self._work = Work(np.empty(0), np.empty(0))

    def read(self, allowed: Flags | None, efficiencies: Sequence[Exact]) -> Work:
        table, work = self._table, self._work
        speeds = self._speeds(efficiencies)
        machines: dict[_Speed, list[int]] = {}
        for machine, speed in enumerate(speeds):
            machines.setdefault(speed, []).append(machine)
        width = len(speeds) if len(machines) > 1 or allowed is not None else 1
        with located(table.grid.name):
            require_at_most(len(table) * width, MAX_CELLS, "durations (jobs x machines)")
        work.durations = np.empty((len(table), width))
        for speed, own in machines.items():
            rows = None if allowed is None else np.flatnonzero(allowed[:, own].any(axis=1)).tolist()
            times = self._durations(speed, range(len(table)) if rows is None else rows)
            work.durations[:, own if width > 1 else [0]] = times[:, None]
        if allowed is not None:
            work.durations[~allowed] = math.nan
        if any(column.machine for speed in machines for column in speed.work):
            self._doubt_machines(work.durations)
        work.begun -= self._untouched
        work.shares = {**self._passed_on, **work.shares}
        work.own_setups = self._all_stored(in_ticks(self._setups.own))
        return work

    def _columns_by_quantity(self) -> list[Column]:
        table = self._table
        columns = [column for name in BY_QUANTITY for column in table.offered.get(name, ())]
        if not counts_pieces(table):
            for column in columns:
                set_aside(column, f"{table.durations[0].title!r} gives the duration")
            return []
        for column in () if table.durations else columns:
            table.drop_extra(column)
        return columns

    def _speeds(self, efficiencies: Sequence[Exact]) -> list[_Speed]:
        table = self._table
        kinds = [table.durations] + [
            [column for column in self._by_quantity if column.meaning.column == name]
            for name in BY_QUANTITY
        ]
        work = [sum(own, ()) for own in zip(*map(self._by_machine, kinds), strict=True)]
        for name, own in zip(self._shop.names, work, strict=True):
            if not own:
                title = f"{(table.durations or self._by_quantity)[0].meaning.column} {name}"
                raise InputError(f"{table.grid.name}: there is no column {title!r}")
        return list(map(_Speed, work, self._by_machine(list(self._setups.added)), efficiencies))

    def _by_machine(self, columns: Sequence[Column]) -> list[tuple[Column, ...]]:
        """Its own column or else its group's, and then the one for all."""
        shop, general = self._shop, tuple(column for column in columns if not column.machine)
        if general[1:]:
            raise InputError(
                f"{general[1].place}: another column gives the {general[1].meaning.column}; "
                f"rename one, or give {general[1].option('extra')}"
            )
        own: dict[int, Column] = {}
        of_group: dict[int, Column] = {}
        for column in (column for column in columns if column.machine):
            with located(column.place):
                taken = of_group if shop.find(column.machine or "") is None else own
                for machine in shop.members(column.machine or ""):
                    if taken.setdefault(machine, column) is not column:
                        raise InputError("another column has the durations on that machine")
        named = of_group | own
        return [(named[m], *general) if m in named else general for m in range(len(shop.names))]

    def _durations(self, speed: _Speed, rows: Sequence[int]) -> Floats:
        progress, count = self._progress, len(self._table)
        additions = (self._cleanups, progress.remaining, progress.shares_left)
        is_plain = (
            not (speed.setups or self._by_quantity or speed.work[1:]) and speed.efficiency == 1
        )
        if is_plain and all(values.count(None) == count for values in additions):
            lengths = plain_numbers(speed.work[0])
            if lengths is not None and (speed.work[0].machine or not np.isnan(lengths).any()):
                return lengths
            times = self._run_times_in(speed.work[0])
            if not self._passed_on and len(rows) == count and None not in times:
                return self._all_stored(times, speed.work[0])
        durations = [math.nan] * count
        runs = [(column, self._run_times_in(column)) for column in speed.work]
        setups = [self._setups.added[column] for column in speed.setups]
        for row in rows:
            if (total := self._total(row, runs, setups, speed.efficiency)) is not None:
                durations[row] = self._stored(row, total, runs[-1][0])
        return np.array(durations)

    def _run_times_in(self, column: Column) -> Times:
        if column not in self._run_times:
            timeline = self._timeline
            if column in self._by_quantity:
                self._run_times[column] = self._pieces.run_times(column)
            else:
                self._run_times[column] = in_ticks(
                    timeline.lengths(self._table, column, timeline.checked)
                )
        return self._run_times[column]

    def _total(
        self, row: int, runs: list[tuple[Column, Times]], setups: list[Times], efficiency: Exact
    ) -> Exact | None:
        remaining, work = self._remaining[row], self._work
        for column, times in runs:  # noqa: B007
            if (run := times[row]) is not None:
                break
        else:
            return self._without_run_time(row, [column for column, _ in runs])
        setup: Exact = 0
        if column.meaning.column == "duration" and (left := self._progress.shares_left[row]):
            run *= left
        if column.meaning.column != "duration" or self._setups.adds_to_durations:
            setup = next((time for times in setups if (time := times[row]) is not None), 0)
        total = run + setup if setup else run
        if cleanup := self._cleanups[row]:
            total += cleanup
        if remaining is not None:
            self._compare(row, remaining * efficiency, total)
            return remaining
        if setup and row in self._set_up:
            work.spared[row] = max(self._stored(row, setup), work.spared.get(row, 0))
            total, setup = total - setup, 0
        if total and row in self._passed_on:
            share = Fraction(setup + run * self._passed_on[row], total)
            work.shares[row] = max(share, work.shares.get(row, 0))
        return total if efficiency == 1 else Fraction(total, efficiency)

    def _without_run_time(self, row: int, columns: list[Column]) -> Exact | None:
        table, remaining = self._table, self._remaining[row]
        filled = [c for c in columns if c in self._by_quantity and c.cells[row] != ""]
        is_by_machine = any(column.machine for column in (*table.durations, *self._by_quantity))
        if remaining is not None and (filled or not is_by_machine):
            return remaining
        if row not in table.faulty:
            if filled and self._progress.pieces_left[row] is None:
                quantities = table.offered.get("quantity") or table.offered["remaining quantity"]
                table.refuse(row, quantities[0], "is empty")
            elif not is_by_machine:
                cause = "is empty" if columns[0].cells[row] == "" else "is not a length of time"
                table.refuse(row, columns[0], cause)
        return None

    def _compare(self, row: int, remaining: Exact, total: Exact) -> None:
        """A job has begun if less remains than it takes on any machine."""
        (self._work.begun if remaining < total else self._untouched).add(row)
        if remaining > total and not (
            self._is_doubted or self._table.per_machine or self._progress.shares_left[row]
        ):
            self._is_doubted = True
            self._table.warn(row, self._table.columns["job"], "has more work remaining than in all")

    def _all_stored(self, times: Times, column: Column | None = None) -> Floats:
        """Each distinct time is converted, and reported, once."""
        if not any(times):
            return as_floats(times)
        stored: dict[Exact | None, float] = {None: math.nan}
        for row, time in enumerate(times):
            if time is not None and time not in stored:
                stored[time] = self._stored(row, time, column)
        return np.fromiter(map(stored.__getitem__, times), np.float64, len(times))

    def _stored(self, row: int, ticks: Exact, column: Column | None = None) -> float:
        """In the unit. Rounded up, if it has no exact decimal."""
        if ticks <= _MOST_TICKS and not ticks % TICKS_IN_LAST_DECIMAL:
            return float(ticks / TICKS)
        table, timeline = self._table, self._timeline
        column = column or table.columns["job"]
        if ticks > _MOST_TICKS:
            cause = f"times the quantity is too large; the limit is {MAX_NUMBER:,}"
            table.refuse(row, column, cause)
            return 0
        if not self._is_rounded:
            self._is_rounded = True
            table.warn(
                row,
                column,
                "gives a duration with no exact decimal; such durations are rounded up to "
                f"{float(timeline.step):g} {timeline.unit}, which --unit s avoids",
            )
        steps = timeline.step.denominator
        return -(-ticks * steps // TICKS) / steps

    def _doubt_machines(self, values: Floats) -> None:
        self._doubt_rows(np.isnan(values).all(axis=1), "has no machine that it can run on")
        self._doubt_rows(
            (values == 0).any(axis=1) & (values > 0).any(axis=1),
            "takes no time on one machine; leave that cell empty if it cannot run there",
        )

    def _doubt_rows(self, doubtful: Flags | np.bool_, text: str) -> None:
        if rows := np.flatnonzero(doubtful).tolist():
            self._table.warn(rows[0], self._table.columns["job"], text + and_more(len(rows)))


def doubt_days(table: Table) -> None:
    """Beside shifts, a day of work is seldom meant to be 24 hours."""
    for column in table.durations:
        for cell in column.distinct:
            if cell and ((column.unit or 0) >= DAY or _IN_DAYS.search(str(cell))):
                text = "counts a day as 24 hours of work; write hours if working days are meant"
                table.warn(column.cells.index(cell), column, text)
                return
