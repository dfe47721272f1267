"""Decides which column of a table is which, and refuses to guess."""

from collections import defaultdict
from dataclasses import replace

from ...._base.errors import InputError, listed
from ..cells.catalogue import MOMENTS, TIMES, Field, Type
from ..cells.dates import date_in
from ..cells.grid import Cell, cell_text, folded
from ..cells.headers import EXTRA, Meaning, added_meaning_of, form_of, meaning_of, on_machine
from ..cells.spelling import key
from .account import Heading
from .adoption import set_aside
from .column import BLANKS, Column
from .context import FORMAT
from .doubts import doubt_label, doubt_unknown, settlement
from .table import Table

_WORK_CENTRES = ("workcenter", "workcentre")
_IDLE_ALONE = ("quantity", "batch size", "operation name", "time unit")  # not worth a warning
_SAMPLE_CELLS = 200


class Arranger:
    """Fills in a table. A title of the first format claims its meaning; a later one offers it."""

    def __init__(self, table: Table) -> None:
        self._table, self._kind, self._context = table, table.kind, table.source.context
        self._claims: dict[str, list[Column]] = defaultdict(list)

    def arrange(self, columns: list[Column]) -> None:
        table = self._table
        unknown = [column for column in columns if not self._sort(column)]
        self._rank_offers()
        self._take_later_titles()
        self._take_per_machine()
        self._yield_titles()
        is_terse = any(key(column.title) in ("p", "pj") for column in columns)
        for name, rivals in self._claims.items():
            if rivals:
                self._choose(self._kind.fields[name], rivals, is_terse)
        table.extra.sort(key=lambda column: column.index)
        absent = self._kind.fields.keys() - {*table.columns, *table.offered, *table.blank}
        for column in unknown if self._kind.is_strict else ():
            doubt_unknown(column, absent)
        self._record()

    def _sort(self, column: Column) -> bool:
        """Whether its title says what it is."""
        table, kind, title = self._table, self._kind, column.label
        meaning, added = meaning_of(title, kind), added_meaning_of(title, kind)
        if kind.carries and not (column.told or self._context.knows(2)):
            meaning = meaning or on_machine(title)
        heading = Heading(column.name, column.title, column.told, column.is_empty())
        table.source.account.headings[column.index] = heading._replace(
            offered=added and added.column
        )
        if meaning:
            self._claims[meaning.column].append(self._meaning(column, meaning))
        else:
            table.extra.append(column)
        if added and not (meaning and meaning.column == added.column):
            self._offer(self._meaning(column, added), is_claimed=bool(meaning))
        return bool(meaning or added or column.told == EXTRA)

    def _meaning(self, column: Column, meaning: Meaning) -> Column:
        if column.told:
            meaning = form_of(column.title, meaning, self._kind)
        return replace(column, meaning=meaning)

    def _offer(self, column: Column, is_claimed: bool) -> None:
        table, name = self._table, column.meaning.column
        field = self._kind.fields[name]
        is_needed = bool(field.stands_for) or name in ("quantity", *self._kind.required)
        is_old = key(column.title) in ("machine", "machines")  # in setups, it was never carried
        if not (column.told or is_old or self._context.knows(column.meaning.since)):
            if name not in _IDLE_ALONE and (is_needed or not column.is_empty()):
                text = (
                    f"is not read as {name!r} in a workbook marked "
                    f"schedcore-tables/{self._context.format}; for that, change the format in its "
                    f"settings to {FORMAT}"
                )
                table.problems.hint = f"{column.place} {text}"
                if not is_claimed:
                    column.warn(f"{text}, and if it is yours, give {column.option(EXTRA)}")
        elif column.is_empty() and not is_needed:
            table.blank.add(name)
        else:
            table.offered.setdefault(name, []).append(column)

    def _rank_offers(self) -> None:
        rank = {title: position for position, title in enumerate(self._kind.added_meanings)}
        for name, offers in self._table.offered.items():
            offers.sort(
                key=lambda c: (not c.told, c.meaning.since, rank.get(key(c.title), len(rank)))
            )
            is_moment = self._kind.fields[name].type in MOMENTS
            if is_moment and len(offers) == 2 and (joined := _date_and_time(*offers)):
                offers[:] = [joined]

    def _take_later_titles(self) -> None:
        """For a column of the first format, where no title of that format gives it."""
        table, fields = self._table, self._kind.fields
        for name in [name for name in table.offered if fields[name].since == 1]:
            offers = table.offered.pop(name)
            best, stand_ins = offers[0], {fields[other].stands_for for other in table.offered}
            claims, (title, _) = self._claims[name], fields[name].yields or (None, None)
            if best.told or [(c.meaning.loose, folded(c.title)) for c in claims] == [(True, title)]:
                self._claims[name].append(offers.pop(0))
            elif not (self._claims[name] or name in stand_ins):
                if not (name in self._kind.required or best.is_meant or _mostly_fits(best)):
                    set_aside(best, f"its cells cannot be read as the {name}")
                    continue
                self._claims[name].append(offers.pop(0))
            if best not in offers:
                table.drop_extra(best)
            for other in () if fields[name].is_ranked else offers:
                set_aside(other, f"another column gives the {name}")

    def _yield_titles(self) -> None:
        """Beside a column of machines, for one, a "resource" is something else that is needed."""
        for name, rivals in self._claims.items():
            title, other = self._kind.fields[name].yields or ("", "")
            for column in [column for column in rivals if key(column.title) == key(title)]:
                if other and len(rivals) > 1 and not any(rival.told for rival in rivals):
                    rivals.remove(column)
                    self._table.extra.append(column)
                    meaning = Meaning(other, since=self._kind.fields[other].since)
                    self._offer(replace(column, meaning=meaning), is_claimed=False)

    def _take_per_machine(self) -> None:
        table, rivals = self._table, self._claims.get("duration", [])
        if not (first := next((column for column in rivals if column.machine), None)):
            return
        self._claims["duration"] = []
        for column in rivals:
            other = on_machine(column.title)
            if column.unit and not column.machine and other and len(other.machine or "") == 1:
                column = replace(column, meaning=other)  # D beside A, B and C
            if column.machine:
                table.per_machine.append(column)
            elif column.meaning.loose:
                table.extra.append(column)
            else:
                self._refuse_both([column, first], "duration")

    def _choose(self, field: Field, rivals: list[Column], is_terse: bool) -> None:
        table, kind, name = self._table, self._kind, field.name
        told = [column for column in rivals if column.told]
        sure = told or [column for column in rivals if not column.meaning.loose]
        best = sure or rivals[:]
        if len(best) == 2 and (joined := self._joined(field, *best)):
            table.columns[name] = joined
            table.extra += [column for column in rivals if column not in best]
            return
        if field.is_ranked:  # of "order" and "name", either names the job
            rank = {title: position for position, title in enumerate(kind.meanings)}
            best.sort(key=lambda column: rank.get(key(column.label), len(rank)))
            if not sure:
                best.sort(key=lambda column: len(column.distinct) < len(column.cells))
            best = [column for column in best if folded(column.label) == folded(best[0].label)]
        if len(best) > 1 and kind.is_strict:
            self._refuse_both(best, name)
        elif kind.doubts_loose_titles and not (sure or is_terse or name in kind.required):
            best[0].warn(f"is read as {name!r}; {settlement(best[0], name)}")
        table.columns[name] = best[0]
        table.extra += [column for column in rivals if column is not best[0]]

    def _joined(self, field: Field, first: Column, second: Column) -> Column | None:
        if field.type in MOMENTS:
            return _date_and_time(first, second)
        centres = [column for column in (first, second) if key(column.title) in _WORK_CENTRES]
        if len(centres) != 1 or field.is_ranked:
            return None
        machines = second if centres[0] is first else first
        if "group" in self._kind.fields:  # in a list of machines, it is their group
            return machines
        pairs = zip(machines.cells, centres[0].cells, strict=True)
        return _merged(
            machines, centres[0], [centre if own == "" else own for own, centre in pairs]
        )

    def _refuse_both(self, columns: list[Column], name: str) -> None:
        table = self._table
        cause = (
            f"{table.grid.name}: the columns {listed([column.title for column in columns])} each "
            f'give the {name}; rename one, or set it aside with --column "TITLE={EXTRA}"'
        )
        table.problems.add(table.source.fault(cause, column=columns[-1].title))

    def _record(self) -> None:
        table, fields = self._table, self._kind.fields
        sure, offered = table.source.typed_cells
        for name, column in (*table.columns.items(), *(("duration", c) for c in table.per_machine)):
            column.use(name)
            sure.append((fields[name].type, column.cells))
            if fields[name].type in TIMES:
                doubt_label(column)
        for name, columns in table.offered.items():
            offered += [(fields[name].type, column.cells) for column in columns]


def _mostly_fits(column: Column) -> bool:
    """Whether most cells look like moments, where the column should hold those."""

    def fits(cell: Cell) -> bool:
        try:
            if date_in(cell, lambda _: "dmy") is None:
                return source.number(cell) is not None
        except InputError:  # written like a date or a number, at least
            pass
        return source.context.has_dates

    source = column.source
    cells = [cell for cell in column.cells if cell not in BLANKS][:_SAMPLE_CELLS]
    is_text = source.kind.fields[column.meaning.column].type is Type.TEXT
    return is_text or 2 * sum(map(fits, cells)) > len(cells)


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
    return _merged(days, times, cells)


def _merged(first: Column, second: Column, cells: list[Cell]) -> Column:
    title = f"{first.title} + {second.title}"
    return replace(first, title=title, cells=cells, partner=second.index)
