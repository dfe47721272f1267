"""A comparison as a file."""

from collections.abc import Callable, Iterable, Sequence
from math import ceil
from pathlib import Path

import numpy as np

from ..._base.errors import located
from ..._base.files import PathLike, as_path, extension, require_writable
from ..._base.json_files import JSON_EXTENSIONS, write_json
from ..._core import __version__
from ..._formats.tables.cells.grid import Cell
from ..._formats.tables.writing.sheets import Sheet, with_extra, write_text, write_xlsx
from ..._model.columns import NEVER
from ..._model.numbers import Exact
from ..._solving.week.compare import Comparison
from ..markup import tag
from ..report.page import write_page
from ..report.tables import MOST_ROWS, listing
from ..sheets.cells import moments, with_unit
from ..sheets.plan import Table
from .tables import MORE_SEARCH, OUTCOMES, Figure, OrderLine, Tables, order_cells, order_titles

Writer = Callable[[Comparison, Path], None]


def _write_page(comparison: Comparison, path: Path) -> None:
    tables = Tables(comparison)
    figures = ([label, *(one.text for one in own)] for label, own in tables.figures().items())
    note = (
        f"Each variant starts from the plan of {tables.names[0]}. The last column is what more "
        "search alone gains from that plan: a variant's own gain is what lies beyond it."
    )

    def marked(cell: str) -> str:
        kinds = [kind for kind in OUTCOMES[:2] if cell.startswith(kind)]
        return tag("span", cell, class_=kinds[0].replace(" ", "-")) if kinds else cell

    def cells(line: OrderLine) -> list[str]:
        name, *rest = order_cells(tables, line)
        return [name, *line.own, *map(marked, rest)]

    parts = [listing("Figures", note, ["", *tables.names, MORE_SEARCH], figures, None)]
    parts += [tag("p", f"{reason}.", class_="verdict") for reason in tables.reasons()]
    if tables.timeline:
        order, *titles = order_titles(tables)
        note = "The newly late and the rescued first, and then by how far they move."
        lines = map(cells, tables.orders())
        parts.append(
            listing("Order ends", note, [order, *tables.own_titles, *titles], lines, MOST_ROWS)
        )
    header = tag("header", tag("h1", "Comparison"), tag("p", ", ".join(tables.names)))
    footer = tag("footer", f"Made by schedcore {__version__}.")
    write_page(path, f"Comparison: {path.stem}", header, *parts, footer)


def _figures_sheet(tables: Tables) -> Sheet:
    figures, clock = tables.figures(), tables.timeline and tables.timeline.clock

    def label(text: str, own: list[Figure]) -> str:
        is_length = any(one.number and one.text != f"{one.number:,}" for one in own)
        return f"{text} ({clock.unit})" if clock and is_length else text

    table: Table = {"figure": [label(*pair) for pair in figures.items()]}
    for at, name in enumerate([*tables.names, MORE_SEARCH]):
        cells = [
            own[at].text if own[at].number is None else own[at].number or 0
            for own in figures.values()
        ]
        with_extra(table, {name: cells})
    return Sheet("figures", table)


def _orders_sheet(tables: Tables) -> Sheet:
    lines = tables.orders()
    table: Table = {"order": [line.name for line in lines]}
    if not (timeline := tables.timeline):
        return Sheet("orders", table)

    def dates(times: Iterable[Exact | None]) -> Sequence[Cell]:
        whole = [NEVER if time is None else ceil(time) for time in times]
        return moments(timeline.columns, np.array(whole, np.int64))

    if timeline.has_dues:
        table["due"] = dates(line.due for line in lines)
    for at, name in enumerate(tables.names):
        own = {f"end: {name}": dates(line.ends[at] for line in lines)}
        if at:
            shifts = (line.shift(at - 1) for line in lines)
            own[f"change: {name}"] = [OUTCOMES[line.outcomes[at - 1]] for line in lines]
            own[f"{with_unit(timeline.columns, 'shift')}: {name}"] = [
                "" if shift is None else timeline.in_units(shift) for shift in shifts
            ]
        with_extra(table, own)
    for at, title in enumerate(tables.own_titles):
        with_extra(table, {title: [line.own[at] for line in lines]})
    return Sheet("orders", table)


def _write_workbook(comparison: Comparison, path: Path) -> None:
    tables = Tables(comparison)
    reasons = [Sheet("reasons", {"reason": tables.reasons()})] if tables.reasons() else []
    write_xlsx([_figures_sheet(tables), _orders_sheet(tables), *reasons], path)


def _write_orders(comparison: Comparison, path: Path) -> None:
    decimal = comparison.results[0].instance._columns.notation.decimal
    write_text(_orders_sheet(Tables(comparison)), path, decimal)


def _write_json(comparison: Comparison, path: Path) -> None:
    write_json(comparison.to_dict(), path)


WRITERS: dict[str, Writer] = {
    **dict.fromkeys(JSON_EXTENSIONS, _write_json),
    **dict.fromkeys((".csv", ".tsv"), _write_orders),
    ".xlsx": _write_workbook,
    **dict.fromkeys((".html", ".htm"), _write_page),
}


def writer_for(path: Path, inputs: Iterable[Path] = ()) -> Writer:
    require_writable(path, inputs)
    with located(path):
        return WRITERS[extension(path, WRITERS)]


def write_comparison(comparison: Comparison, target: PathLike) -> None:
    path = as_path(target)
    writer_for(path)(comparison, path)
