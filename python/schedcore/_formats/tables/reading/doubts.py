"""Trouble with a header: none is found, data stands above it, or a title may be meant to count."""

import re
from collections.abc import Container

from ...._base.errors import listed, shown
from ..cells.catalogue import Kind
from ..cells.durations import UNIT_WORDS
from ..cells.grid import Grid, cell_text
from ..cells.headers import EXTRA
from ..cells.spelling import REAL_WORDS, is_one_letter_off, is_slip, words
from .column import Column
from .table import Table

# Common titles of users' own columns, which resemble a known one by chance.
_UNRELATED = ("height", "heights", "freight", "eight", "released", "die", "dye", "hue", "use")
_SAMPLE_ROWS = 200


def doubt_unknown(column: Column, absent: Container[str]) -> None:
    """Speak up, if it may be meant for a column that is `absent`."""
    source, parts = column.source, words(column.title[:100])
    kind = source.kind
    if column.is_empty():
        return
    if not column.title:
        if column.index and any(cell_text(cell)[:1].isdigit() for cell in column.cells):
            column.warn("has no title, so its numbers have no effect")
        return
    if name := misspelt(column.title, kind, absent):
        cause = f"{column.place} looks like a misspelt {name!r}; {settlement(column, name)}"
        source.context.problems.add(source.fault(cause, column=column.title))
        return
    fields = sorted(kind.fields.values(), key=lambda field: field.since)
    hinted = (field.name for field in fields if not set(words(field.hints)).isdisjoint(parts))
    name = next((name for name in hinted if name in absent), None)
    if name := name or _resembled(parts, kind, absent):
        column.warn(f"has no effect on the plan; {settlement(column, name)}")
    elif not set(words(kind.unsupported)).isdisjoint(parts):
        column.warn(f"has no effect on the plan; {column.option(EXTRA)} says that this is meant")
    elif holds_units(column):
        column.warn(
            "holds units of time, and has no effect; write each unit in its cell, as in 1.5 h, "
            f"or give {column.option('time unit' if 'time unit' in kind.fields else EXTRA)}"
        )


def doubt_label(column: Column) -> None:
    """Of a column of times."""
    if (label := column.source.grid.labels.get(column.index)) and not column.unit:
        column.warn(
            f"shows {shown(label)} beside its numbers, which is no known unit and has no effect; "
            "add one, such as (h), to the title"
        )


def settlement(column: Column, name: str) -> str:
    return (
        f"if it is the {name} column, rename it or give {column.option(name)}, "
        f"and if not, give {column.option(EXTRA)}"
    )


def misspelt(title: str, kind: Kind, absent: Container[str]) -> str | None:
    """The column among those `absent` from whose title this is one letter off, and no real word."""
    parts = words(title[:100])
    for known, (name, loose) in kind.meanings.items():
        if loose or name not in absent or (len(known) < 5 and known not in ("due", "end")):
            continue
        # The first word may have a unit or a machine after it.
        has_suffix = known == "duration" or (len(parts) == 2 and len(known) > 4)
        for typed in (parts, parts[:1]) if has_suffix else (parts,):
            whole = "".join(typed)
            is_off = len(whole) > 2 and is_one_letter_off(whole, known)
            if is_off and whole not in kind.meanings and not all(_is_real(w, kind) for w in typed):
                return name
    return None


def _is_real(word: str, kind: Kind) -> bool:
    forms = {word, word.removesuffix("s")}
    return word.isdigit() or not forms.isdisjoint(REAL_WORDS | kind.title_words)


def _resembled(parts: list[str], kind: Kind, absent: Container[str]) -> str | None:
    whole = "".join(parts)
    if whole in _UNRELATED:
        return None
    if "duration" in absent and parts and ("duration" in parts or is_slip(parts[0], "duration")):
        return "duration"
    sure = {known: name for known, (name, loose) in kind.meanings.items() if not loose}
    added = {known: name for known, (name, _) in kind.added_meanings.items()}
    for known, name in (sure | added).items():
        if name in absent and len(known) > 4 and is_slip(whole, known):
            return name
    return None


def holds_units(column: Column) -> bool:
    texts = {cell_text(cell).lower() for cell in column.cells[:_SAMPLE_ROWS]} - {""}
    return texts <= UNIT_WORDS.keys() and any(len(text) > 1 or text == "h" for text in texts)


def no_header(grid: Grid, kind: Kind) -> str:
    first = next((row for row in grid.rows if row.count("") < len(row)), None)
    if first is None:
        return f"{grid.name}: is empty"
    if grid.separator and re.fullmatch(r"(p p_cmax )?[\d ]+", cell_text(first[0])):
        advice = "For a benchmark's text layout, give --format. Otherwise add"
    else:
        advice = "Add"
    return (
        f"{grid.name}: has no header of a {kind.name} table, with "
        f"{listed(kind.required)}; it begins with "
        f"{listed([cell_text(cell) for cell in first if cell != ''], most=6)}. "
        f'{advice} a header, or name its columns with --column "TITLE={kind.required[0]}"'
    )


def doubt_rows_above(top: int, table: Table) -> None:
    """Sorting a sheet along with its header leaves data above it."""
    grid, columns = table.grid, table.columns
    needed = [columns[name].index for name in table.kind.required if name in columns]
    needed += [column.index for column in table.per_machine[:1]]
    for index, row in enumerate(grid.rows[:top]):
        cells = [cell_text(row[at]) if at < len(row) else "" for at in needed]
        if cells and all(cells) and cells[-1][0].isdigit() and not cells[0].endswith(":"):
            table.problems.warn(
                f"{grid.name}: {grid.row_name(index)} looks like data, but is "
                "above the header and is not read"
            )
            return
