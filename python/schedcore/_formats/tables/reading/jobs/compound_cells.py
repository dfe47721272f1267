"""Cells whose meaning is spread over two columns, or that hold several columns' worth."""

import re
from contextlib import suppress
from dataclasses import replace

from ....._base.errors import InputError
from ....._base.limits import MAX_MACHINES, MAX_TABLE_CELLS, require_at_most
from ...cells.catalogue import Type
from ...cells.durations import UNIT_WORDS
from ...cells.grid import Cell, cell_text, folded
from ...cells.spelling import words
from ..column import BLANKS, Column
from ..table import Table

_BETWEEN_TIMES = re.compile(r"[;|\r\n]|,(?!\d+ ?(?:[a-z]+\.? ?)?(?:$|[,;|\r\n]))")
_TIME_ON_MACHINE = re.compile(r"(.*?[^\W\d].*?) ?[:=] ?(\d.*)")
_LONGEST_CELL = 10_000


def apply_time_units(table: Table) -> None:
    """A column of units holds for the lengths that have none; of several, for the one before it."""
    units = [column for column in table.offered.pop("time unit", ()) if _holds_time_units(column)]
    offers = (column for columns in table.offered.values() for column in columns)
    lengths = [
        column
        for column in (*table.durations, *offers)
        if table.kind.fields[column.meaning.column].type is Type.LENGTH and not column.unit
    ]
    for unit in units:
        targets = lengths
        if units[1:] or not {"setup", "wait", "run", "duration", "cycle"}.isdisjoint(
            words(unit.title)
        ):
            before = sorted((c for c in lengths if c.index < unit.index), key=lambda c: c.index)
            targets = before[-1:] or sorted(lengths, key=lambda c: c.index)[:1]
        for column in targets:
            cells = list(map(_with_unit, [column] * len(table), column.cells, unit.cells))
            _put(table, column, replace(column, cells=cells))
            unit.use("time unit")


def _holds_time_units(column: Column) -> bool:
    """The unit of a quantity may be pieces, or m for metres."""
    texts = {cell_text(cell).lower().rstrip(".") for cell in column.distinct}.difference(BLANKS)
    known = texts & UNIT_WORDS.keys() - {"m"}
    return bool(column.told) or (bool(known) and texts.isdisjoint(("pcs", "pc", "ea", "kg")))


def _with_unit(column: Column, cell: Cell, unit: Cell) -> Cell:
    if unit not in BLANKS:
        with suppress(InputError):
            if column.source.number(cell) is None:
                return cell
        if isinstance(cell, float):  # 1.125 as text may be thousands
            cell = re.sub(r"\.\d{3}$", r"\g<0>0", f"{cell:.15g}")
        return f"{cell} {unit}"
    return cell


def _put(table: Table, old: Column, new: Column) -> None:
    def swapped(column: Column) -> Column:
        return new if column is old else column

    table.columns = {name: swapped(column) for name, column in table.columns.items()}
    table.per_machine = list(map(swapped, table.per_machine))
    table.offered = {name: list(map(swapped, own)) for name, own in table.offered.items()}


def split_durations(table: Table) -> None:
    """A cell such as "Lathe: 30; Mill: 45" becomes a column for each machine."""
    if not (column := table.columns.get("duration")):
        return
    if column.lines and ":" not in column.lines and "=" not in column.lines:
        return
    texts = (cell for cell in column.distinct if isinstance(cell, str))
    split = {text: times for text in texts if (times := _times_in(text))}
    machines: dict[str, str] = {}
    for times in split.values():
        for name, _ in times.values():
            machines.setdefault(folded(name), name)
    require_at_most(len(machines), MAX_MACHINES, "machines")
    require_at_most(len(machines) * len(table), MAX_TABLE_CELLS, "durations (jobs x machines)")
    for own, name in machines.items():
        given: dict[Cell, Cell] = {
            text: times[own][1] for text, times in split.items() if own in times
        }
        cells = [given.get(cell, "") for cell in column.cells]
        meaning = column.meaning._replace(machine=name)
        table.per_machine.append(replace(column, cells=cells, meaning=meaning))
    if split:
        cells = ["" if cell in split else cell for cell in column.cells]
        table.columns["duration"] = replace(column, cells=cells)


def _times_in(text: str) -> dict[str, tuple[str, str]] | None:
    """Names and times, by the folded name."""
    if not (":" in text or "=" in text) or len(text) > _LONGEST_CELL or text[0].isdigit():
        return None
    parts = [part.strip() for part in _BETWEEN_TIMES.split(text) if part.strip()]
    found = list(filter(None, (_TIME_ON_MACHINE.fullmatch(part[:200]) for part in parts)))
    times = {folded(part[1]): (part[1], part[2]) for part in found}
    return times if len(times) == len(parts) else None
