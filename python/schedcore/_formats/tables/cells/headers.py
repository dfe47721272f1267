"""Finds the header of a table, and what each title means."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from .durations import UNIT_WORDS, WEEK
from .grid import Cell, cell_text, folded
from .vocabulary import JOBS, Kind, key, words

HEADER_ROWS = 100
EXTRA = "extra"
TIME_COLUMNS = ("duration", "release", "due", "deadline", "pinned start", "start", "end", "every")
_LONGEST_TITLE = 300
_HARMLESS_REMARK = re.compile(
    r"[(\[] ?(?:y(?:es)?/no?|true/false|optional|required|\d+ ?- ?\d+|[dmy]+[-./][-./:dmyh ]+"
    r"|hh?:mm(?::ss)?) ?[)\]]$",
    re.IGNORECASE,
)
_PER_MACHINE = re.compile(
    r"(?:duration|processing[ _]time|run[ _]?time|p(?=_))(?![^\W_])[ _:@./-]*(?:on )?(.+)",
    re.IGNORECASE | re.DOTALL,
)
_UNIT_IN_BRACKETS = re.compile(r"(.*?) ?[(\[](?:in )?(\w+)\.?[)\]] ?(.*)", re.DOTALL)
_UNIT_AT_THE_END = re.compile(r"(.+?)[ _,]+(?:in )?(h|(?i:hrs?|hours|mins?|minutes|seconds|days))")


class Meaning(NamedTuple):
    column: str
    loose: bool = False
    unit: int | None = None  # seconds
    machine: str | None = None  # of a duration


def renamed(title: Cell, renames: dict[str, str]) -> str:
    text = cell_text(title)
    return renames.get(folded(text), text) if renames else text


def meaning_of(title: str, kind: Kind) -> Meaning | None:
    if kind is JOBS and (exactly := re.fullmatch(r'(?is)duration "(.+)"', title)):
        return Meaning("duration", machine=exactly[1])
    if len(title) > _LONGEST_TITLE:
        return None
    parts = words(_HARMLESS_REMARK.sub("", title))
    unit = UNIT_WORDS.get(parts[-1]) if parts else None
    if known := kind.meanings.get("".join(parts)):
        return Meaning(*known, unit if known[0] == "duration" else None)
    if unit:
        known = kind.meanings.get("".join(parts[: -2 if parts[-2:-1] == ["in"] else -1]))
        # A "due week" is a week of the year.
        if known and known[0] in (("duration", "every") if unit == WEEK else TIME_COLUMNS):
            return Meaning(*known, unit)
    return on_machine(title) if kind is JOBS else None


def on_machine(title: str) -> Meaning | None:
    """Such as "duration Lathe", "Duration (Lathe)" or "duration Lathe (h)"."""
    if not (found := _PER_MACHINE.fullmatch(title)):
        return None
    machine, unit = found[1], None
    bracket = _UNIT_IN_BRACKETS.fullmatch(unicodedata.normalize("NFKC", machine))
    if bracket and bracket[2].lower() in UNIT_WORDS and (bracket[1] or bracket[3]):
        machine, unit = bracket[1] + bracket[3], UNIT_WORDS[bracket[2].lower()]
    elif last := _UNIT_AT_THE_END.fullmatch(machine):
        machine, unit = last[1], UNIT_WORDS[last[2].lower()]
    if bare := re.fullmatch(r"[(\[]([^()\[\]]+)[)\]]", machine):
        machine = bare[1]
    return Meaning("duration", False, unit, machine.strip()) if key(machine) else None


def best_header(rows: Sequence[list[Cell]], kind: Kind, renames: dict[str, str]) -> tuple[int, int]:
    """The first of the top rows that is most like a header, and a score: 0 if none is."""
    best = (0, 0)
    for index, row in enumerate(rows[:HEADER_ROWS]):
        titles = {cell for cell in row if isinstance(cell, str) and cell}
        meanings = list(filter(None, (meaning_of(renamed(t, renames), kind) for t in titles)))
        columns = {meaning.column for meaning in meanings}
        sure = {meaning.column for meaning in meanings if not meaning.loose}
        score = len(columns) + len(sure) + 100 * columns.issuperset(kind.required)
        if score > best[1]:
            best = (index, score)
    return best


def has_header(rows: Sequence[list[Cell]], kind: Kind, renames: dict[str, str]) -> bool:
    return best_header(rows, kind, renames)[1] > 100
