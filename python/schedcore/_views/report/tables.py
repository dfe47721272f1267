"""What the report's tables share."""

from collections.abc import Iterable, Sequence
from itertools import islice

from ..markup import Markup, section, table, tag

MOST_ROWS = 5_000


def listing(
    heading: str, note: str, titles: Sequence[str], rows: Iterable[Sequence[str]], most: int | None
) -> Markup:
    listed = list(islice(rows, most and most + 1))
    if most and len(listed) > most:
        note += f" The first {most:,} are listed; a .xlsx file has them all."
    contents = table(titles, listed[:most], id=heading.lower().replace(" ", "-"))
    return section(heading, note, tag("div", contents, class_="scroll"))


def button(name: str, row: int) -> str:
    """It leads to that row of the chart."""
    return tag("button", name, data_row=row) if row >= 0 else name
