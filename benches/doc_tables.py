"""Keeps the measured tables in the docs.

A page marks a table's place with `<!-- table:NAME -->` and, on a later line, `<!-- /table -->`:

    rewrite("docs/page.md", "NAME", ["Jobs", "Seconds"], rows, note=f"Measured on {hardware()}.")

`make bench-compare` loads this module beside older builds, whose private modules lie elsewhere.
So those are imported only where they are used.
"""

import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def rewrite(
    page: str | Path,
    name: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    note: str = "",
) -> None:
    """Replace the table `name` of `page`, a path from the project's root. `note` goes below it."""
    from schedcore._base.files import atomic_write

    path = ROOT / page
    opening, closing = f"<!-- table:{name} -->", "<!-- /table -->"
    before, opened, rest = path.read_text(encoding="utf-8").partition(opening)
    old, closed, after = rest.partition(closing)
    if not (opened and closed) or "<!-- table:" in old:
        raise LookupError(f"{page} needs the lines {opening} and {closing}")
    parts = filter(None, [before + opening, markdown(header, rows), note, closing + after])
    with atomic_write(path) as file:
        file.write("\n\n".join(parts).encode())


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table with each cell as `str` shows it."""
    lines = [_line(header), "|" + "---|" * len(header)]
    for row in rows:
        if len(row) != len(header):
            raise ValueError(f"{len(header)} columns, but a row of {len(row)}: {row}")
        lines.append(_line(row))
    return "\n".join(lines)


def _line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"


def hardware() -> str:
    """Such as "2 cores of AMD EPYC 7B13, Linux x86_64"."""
    from schedcore._base.hardware import processor_name
    from schedcore._solving.options import usable_cores

    cores = usable_cores()
    system = f"{platform.system()} {platform.machine()}"
    return f"{cores} core{'' if cores == 1 else 's'} of {processor_name()}, {system}"
