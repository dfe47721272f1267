"""Tables for LaTeX, with the rules of the booktabs package."""

from collections.abc import Iterable

from .tables import Figure, Table, numeric_columns

_SPECIAL = str.maketrans(
    {
        **{character: f"\\{character}" for character in "&%$#_{}"},
        **{character: f"{{{character}}}" for character in "[]*"},  # a line's end would take these
        **dict.fromkeys(map(chr, [*range(32), 127]), " "),
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "\N{MULTIPLICATION SIGN}": r"$\times$",
    }
)
_NEEDS = "% Needs \\usepackage{booktabs}\n"


def tabular(table: Table) -> str:
    """To be put into a table of the paper's own."""
    return _NEEDS + _tabular(table)


def floats(captioned: Iterable[tuple[str, Table]]) -> str:
    parts = (
        f"\n\\begin{{table}}\n\\centering\n\\caption{{{_text(caption)}}}\n"
        f"{_tabular(table)}\\end{{table}}\n"
        for caption, table in captioned
    )
    return _NEEDS + "".join(parts)


def _tabular(table: Table) -> str:
    header, *rows = (" & ".join(map(_text, row)) + r" \\" for row in table)
    columns = "".join("r" if is_numeric else "l" for is_numeric in numeric_columns(table))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _text(cell: str) -> str:
    if isinstance(cell, Figure) and cell.startswith("-"):
        return "--" if cell.value is None else f"$-${cell[1:]}"
    return cell.translate(_SPECIAL)
