"""What a user said about how their tables are written."""

from typing import NamedTuple


class Notation(NamedTuple):
    """An instance remembers it, since plans for it come back from the same spreadsheet program."""

    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
