"""Decides which column of a table is which, and refuses to guess."""

from collections import defaultdict
from dataclasses import replace

from ...._base.errors import listed
from ..cells.grid import Grid, cell_text, folded
from ..cells.headers import (
    EXTRA,
    TIME_COLUMNS,
    Meaning,
    added_meaning_of,
    meaning_of,
    on_machine,
)
from ..cells.spelling import key
from ..cells.vocabulary import JOBS, MACHINES, PLAN, Kind
from .column import Column, Layout
from .context import FIRST_FORMAT, FORMAT, Context
from .doubts import doubt_unknown, settlement

Claims = dict[str, list[tuple[Meaning, Column]]]
_WORK_CENTRES = ("workcenter", "workcentre")


class Arranger:
    def __init__(self, grid: Grid, kind: Kind, context: Context) -> None:
        self._grid, self._kind, self._context = grid, kind, context
        self._problems = context.problems
        self._layout = Layout()

    def arrange(self, columns: list[Column]) -> Layout:
        layout, renames = self._layout, self._context.renames
        self._context.titles_seen.update(folded(column.title) for column in columns)
        claims: Claims = defaultdict(list)
        unknown = []
        for column in _without_copies(columns):
            column = replace(column, told=renames.get(folded(column.title)))
            meaning, is_offered = self._meaning(column), self._offer(column)
            if meaning:
                claims[meaning.column].append((meaning, _with_meaning(column, meaning)))
            else:
                layout.extra.append(column)
                unknown += [column] * (column.told != EXTRA and not is_offered)
        self._take_times_per_piece(claims)
        self._take_per_machine(claims)
        self._offer_resources(claims)
        for name, rivals in claims.items():
            if rivals:
                self._choose(name, rivals, terse=any(key(c.title) in ("p", "pj") for c in columns))
        absent = {*self._kind.titles, *self._kind.added} - {*layout.known, *layout.offered}
        for column in () if self._kind is PLAN else unknown:  # a plan carries columns of any name
            doubt_unknown(column, self._kind, absent, self._grid, self._problems)
        layout.extra.sort(key=lambda column: column.index)
        rank = {title: position for position, title in enumerate(self._kind.added_meanings)}
        for offered in layout.offered.values():
            offered.sort(key=lambda c: (not c.told, rank.get(key(c.title), len(rank))))
        return layout

    def _is_in_first_format(self, column: Column) -> bool:
        return self._context.format == FIRST_FORMAT and not column.told

    def _meaning(self, column: Column) -> Meaning | None:
        meaning = meaning_of(column.told or column.title, self._kind)
        if self._kind is JOBS and self._is_in_first_format(column):
            return meaning or on_machine(column.title)
        return meaning

    def _offer(self, column: Column) -> bool:
        """Whether its title is that of an added column."""
        title = column.told or column.title
        if not (meaning := added_meaning_of(title, self._kind)):
            return False
        if column.is_empty() and not meaning.pieces and meaning.column != "quantity":
            return True
        if not self._is_in_first_format(column) or key(title) in ("machine", "machines"):
            offered = self._layout.offered.setdefault(meaning.column, [])
            offered.append(_with_meaning(column, meaning))
        elif meaning.column != "quantity":
            text = (
                f"is not read as {meaning.column!r} in a workbook marked {FIRST_FORMAT}; for that, "
                f"change the format in its settings to {FORMAT}"
            )
            self._problems.hint = f"{self._grid.name}: {column.name(self._grid)} {text}"
            if not meaning_of(title, self._kind):
                self._warn(column, f"{text}, and if it is yours, give {column.option(EXTRA)}")
        return True

    def _take_times_per_piece(self, claims: Claims) -> None:
        """Where there is no duration, they stand for it."""
        layout = self._layout
        if self._kind is JOBS and not claims["duration"]:
            for column in layout.offered.pop("time per piece", ()):
                meaning = Meaning("duration", False, column.unit, column.machine)
                claims["duration"].append((meaning, column))
                layout.extra = [other for other in layout.extra if other.index != column.index]

    def _offer_resources(self, claims: Claims) -> None:
        """Beside a column of machines, a "resource" is something else that the job needs."""
        rivals = claims["machines"]
        for claim in [claim for claim in rivals if key(claim[1].title) == "resource"]:
            if len(rivals) > 1 and not any(column.told for _, column in rivals):
                rivals.remove(claim)
                self._layout.extra.append(claim[1])
                self._layout.offered.setdefault("needs", []).append(claim[1])

    def _take_per_machine(self, claims: Claims) -> None:
        rivals = claims["duration"]
        if not any(meaning.machine for meaning, _ in rivals):
            return
        claims["duration"] = []
        for meaning, column in rivals:
            other = on_machine(column.title)
            if meaning.unit and not meaning.machine and other and len(other.machine or "") == 1:
                column = replace(column, unit=None, machine=other.machine)  # D beside A, B and C
            if column.machine:
                self._layout.per_machine.append(column)
            elif meaning.loose:
                self._layout.extra.append(column)
            else:
                first = next(column for meaning, column in rivals if meaning.machine)
                self._refuse_both([column, first], "duration")

    def _choose(self, name: str, rivals: list[tuple[Meaning, Column]], *, terse: bool) -> None:
        columns = [column for _, column in rivals]
        told = [column for column in columns if column.told]
        sure = told or [column for meaning, column in rivals if not meaning.loose]
        best = sure or columns
        if len(best) == 2 and name in TIME_COLUMNS and (joined := _date_and_time(*best)):
            self._layout.known[name] = joined
            return
        centres = [column for column in best if key(column.title) in _WORK_CENTRES]
        if len(best) == 2 and len(centres) == 1 and self._kind is not PLAN:
            self._take_with_work_centre(name, best[best[0] is centres[0]], centres[0])
            self._layout.extra += [column for column in columns if column not in best]
            return
        if name == "job" or self._kind is PLAN:  # of "order" and "name", either names the job
            rank = {title: position for position, title in enumerate(self._kind.meanings)}
            best.sort(key=lambda column: rank.get(key(column.title), len(rank)))
            if not sure:
                best.sort(key=lambda column: len(set(column.cells)) < len(column.cells))
            best = [column for column in best if folded(column.title) == folded(best[0].title)]
        if len(best) > 1:
            self._refuse_both(best, name)
        elif not (sure or terse or name in self._kind.required or self._kind is not JOBS):
            self._warn(best[0], f"is read as {name!r}; {settlement(best[0], name)}")
        self._layout.known[name] = best[0]
        self._layout.extra += [column for column in columns if column is not best[0]]

    def _take_with_work_centre(self, name: str, machines: Column, centres: Column) -> None:
        """In a list of machines it is their group. Elsewhere it holds where no machine is named."""
        if self._kind is not MACHINES:
            pairs = zip(machines.cells, centres.cells, strict=True)
            cells = [centre if machine == "" else machine for machine, centre in pairs]
            machines = replace(machines, title=f"{machines.title} + {centres.title}", cells=cells)
        self._layout.known[name] = machines

    def _refuse_both(self, columns: list[Column], name: str) -> None:
        self._problems.add(
            f"{self._grid.name}: the columns {listed([column.title for column in columns])} each "
            f'give the {name}; rename one, or set it aside with --column "TITLE={EXTRA}"'
        )

    def _warn(self, column: Column, text: str) -> None:
        self._problems.warn(f"{self._grid.name}: {column.name(self._grid)} {text}")


def _with_meaning(column: Column, meaning: Meaning) -> Column:
    return replace(column, unit=meaning.unit, machine=meaning.machine, pieces=meaning.pieces)


def _without_copies(columns: list[Column]) -> list[Column]:
    """Cells merged across columns leave the same column twice."""
    return [
        column
        for before, column in zip([None, *columns], columns, strict=False)
        if not (before and (before.title, before.cells) == (column.title, column.cells))
    ]


def _date_and_time(*pair: Column) -> Column | None:
    """One column from two such as "Due date" and "Due time"."""
    days, times = sorted(pair, key=lambda column: key(column.title))
    if key(days.title).removesuffix("date") + "time" != key(times.title):
        return None
    cells = [
        f"{cell_text(day).removesuffix(' 00:00').removesuffix('T00:00:00')} {cell_text(at)}".strip()
        if at != ""
        else day
        for day, at in zip(days.cells, times.cells, strict=True)
    ]
    return replace(days, title=f"{days.title} + {times.title}", cells=cells)
