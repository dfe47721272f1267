"""A comparison for the terminal."""

from ..._base.errors import counted
from ..._base.text_table import text_table
from ..._solving.week.compare import Comparison
from .tables import MORE_SEARCH, SAME, Tables, order_cells, order_titles

_ORDERS_SHOWN = 20


def comparison_text(comparison: Comparison) -> str:
    tables = Tables(comparison)
    titles = ["", *tables.names, MORE_SEARCH]
    rows = [[label, *(one.text for one in own)] for label, own in tables.figures().items()]
    parts = [text_table([titles, *rows], "<" + ">" * (len(titles) - 1)), *tables.reasons()]
    lines = tables.orders()
    if moved := [line for line in lines if min(line.outcomes) != SAME]:
        titles, rows = (
            order_titles(tables),
            [order_cells(tables, one) for one in moved[:_ORDERS_SHOWN]],
        )
        parts.append(text_table([titles, *rows], "<" * len(titles)))
        if (hidden := len(moved) - _ORDERS_SHOWN) > 0:
            parts[-1] += f"\n... and {hidden:,} more. Write them all with -o FILE or --json."
    if (same := len(lines) - len(moved)) and not tables.reasons():
        parts.append(f"The same in every plan: {counted(same, 'order')}.")
    return "\n\n".join(parts)
