"""Cells in aligned columns, for a terminal."""

from collections.abc import Sequence


def text_table(rows: Sequence[Sequence[str]], alignments: str) -> str:
    """`alignments` has "<" or ">" for each column."""
    cells = [[cell if cell.isprintable() else repr(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, side: str, width: int) -> str:
        return format(cell, f"{side}{width + len(cell) - _width(cell)}")

    return "\n".join("  ".join(map(padded, row, alignments, widths)).rstrip() for row in cells)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
