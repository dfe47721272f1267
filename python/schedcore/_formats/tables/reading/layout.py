"""Decides which column of a table is which, and refuses to guess."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace

from ...._base.errors import listed, shown
from ..cells.grid import Cell, Grid, cell_text, column_letters, folded
from ..cells.headers import EXTRA, TIME_COLUMNS, Meaning, meaning_of, on_machine, renamed
from ..cells.vocabulary import JOBS, PLAN, Kind, is_slip, key, words
from .context import Context

# Words in their own right, one letter away from a known title.
_NO_SLIPS = {"height", "heights", "freight", "eight", "released", "die", "dye", "hue", "use"}


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    cells: Sequence[Cell]
    unit: int | None = None  # seconds, where the title names one
    machine: str | None = None

    def name(self, grid: Grid) -> str:
        letters = "" if grid.is_frame else column_letters(self.index)
        return " ".join(filter(None, ["column", letters, self.title and shown(self.title)]))


@dataclass
class Layout:
    known: dict[str, Column] = field(default_factory=dict)
    per_machine: list[Column] = field(default_factory=list)
    extra: list[Column] = field(default_factory=list)


class Arranger:
    def __init__(self, grid: Grid, kind: Kind, context: Context) -> None:
        self._grid, self._kind, self._context = grid, kind, context
        self._problems = context.problems
        self._layout = Layout()

    def arrange(self, columns: list[Column]) -> Layout:
        layout, renames = self._layout, self._context.renames
        self._context.titles_seen.update(folded(column.title) for column in columns)
        claims: dict[str, list[tuple[Meaning, Column]]] = defaultdict(list)
        unknown = []
        for column in _without_copies(columns):
            title = renamed(column.title, renames)
            if meaning := meaning_of(title, self._kind):
                claimant = replace(column, unit=meaning.unit, machine=meaning.machine)
                claims[meaning.column].append((meaning, claimant))
            else:
                layout.extra.append(column)
                unknown += [column] * (title != EXTRA)
        self._take_per_machine(claims)
        for name, rivals in claims.items():
            if rivals:
                self._choose(name, rivals, terse=any(key(c.title) in ("p", "pj") for c in columns))
        if self._kind is not PLAN:  # a plan carries the user's own columns, of any name
            for column in unknown:
                self._doubt(column)
        layout.extra.sort(key=lambda column: column.index)
        return layout

    def _take_per_machine(self, claims: dict[str, list[tuple[Meaning, Column]]]) -> None:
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
        told = [column for column in columns if folded(column.title) in self._context.renames]
        sure = told or [column for meaning, column in rivals if not meaning.loose]
        best = sure or columns
        if len(best) == 2 and name in TIME_COLUMNS and (joined := _date_and_time(*best)):
            self._layout.known[name] = joined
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
            self._warn(best[0], f"is read as {name!r}; {self._settle(best[0], name)}")
        self._layout.known[name] = best[0]
        self._layout.extra += [column for column in columns if column is not best[0]]

    def _doubt(self, column: Column) -> None:
        """Speak up about an unknown title, if it may be meant for a column that is absent."""
        layout, parts = self._layout, words(column.title[:100])
        if not any(cell != "" for cell in column.cells):
            return
        if not column.title:
            if column.index and any(cell_text(cell)[:1].isdigit() for cell in column.cells):
                self._warn(column, "has no title, so its numbers have no effect")
            return
        absent = set(self._kind.titles) - set(layout.known)
        if name := misspelt(column.title, self._kind, absent):
            self._problems.add(
                f"{self._grid.name}: {column.name(self._grid)} looks like a misspelt {name!r}; "
                + self._settle(column, name)
            )
            return
        hints = self._kind.hints | ({"duration": "duration"} if layout.per_machine else {})
        for name, hinted in hints.items():
            if name in absent and not set(words(hinted)).isdisjoint(parts):
                self._warn(column, f"has no effect on the plan; {self._settle(column, name)}")
                return
        if not set(words(self._kind.unsupported)).isdisjoint(parts):
            silence = f'--column "{column.title}={EXTRA}"'
            self._warn(column, f"has no effect on the plan; {silence} says that this is meant")

    def _settle(self, column: Column, name: str) -> str:
        return (
            f'if it is the {name} column, rename it or give --column "{column.title}={name}", '
            f'and if not, give --column "{column.title}={EXTRA}"'
        )

    def _refuse_both(self, columns: list[Column], name: str) -> None:
        self._problems.add(
            f"{self._grid.name}: the columns {listed([column.title for column in columns])} each "
            f'give the {name}; rename one, or set it aside with --column "TITLE={EXTRA}"'
        )

    def _warn(self, column: Column, text: str) -> None:
        self._problems.warn(f"{self._grid.name}: {column.name(self._grid)} {text}")


def misspelt(title: str, kind: Kind, absent: Container[str]) -> str | None:
    """The column among those `absent` for which an unknown title is probably meant."""
    parts = words(title[:100])
    whole, first = "".join(parts), "".join(parts[:1])
    for known, (name, loose) in kind.meanings.items():
        if loose or name not in absent or (len(known) < 5 and known not in ("due", "end")):
            continue
        # The first word may have a unit or a machine after it.
        has_suffix = known == "duration" or (len(parts) == 2 and len(known) > 4)
        typed = {whole, first if has_suffix else whole} - _NO_SLIPS - kind.meanings.keys()
        if any(len(word) > 2 and is_slip(word, known) for word in typed):
            return name
    return None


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
