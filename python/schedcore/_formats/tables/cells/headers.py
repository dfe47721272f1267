"""Finds the header of a table, and what each title means."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from .durations import UNIT_WORDS, WEEK
from .grid import Cell, cell_text, folded
from .spelling import key, words
from .vocabulary import JOBS, SHIFTS, Kind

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
ADDED_LENGTHS = ("time per piece", "setup time", "remaining", "lag", "break length", "break")
_PER_PIECE = re.compile(
    r"(?P<time>.+?) ?[(\[]?(?:\bper |/ ?)(?:(?P<pieces>[1-9]\d{0,5}) ?|(?=\D))"
    r"(?:(?:pieces?|pcs?|pce|parts?|units?|items?|each|ea|stk|st\xfcck)\b\.?|(?<=\d)\b)"
    r"[)\]]?(?P<rest>.*)"
    r"|(?:(?:cycle|piece|unit|unit run) ?time|(?:run ?)?time each|duration each)\b(?P<after>.*)",
    re.IGNORECASE,
)
_WORK = "time run runtime duration processing process cycle machine machining standard piece in"
_PER_JOB = re.compile(r"[ _](?:per|/)[ _](?:job|order|task|step|operation)\b", re.IGNORECASE)
_BREAK_WORD = re.compile(r"\b(?:(?:lunch|meal|tea|coffee)(?: break)?|pause)\b|(?<=break)(?=\d)")


class Meaning(NamedTuple):
    column: str
    loose: bool = False
    unit: int | None = None  # seconds
    machine: str | None = None  # of a duration
    pieces: int = 0  # how many a time per piece is for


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
    meaning = on_machine(title) if kind is JOBS else None
    if meaning is None or added_meaning_of(title, kind):
        return None
    if words(meaning.machine or "")[0] == "per":
        return meaning_of(_PER_JOB.sub("", title), kind) if _PER_JOB.search(title) else None
    return meaning


def added_meaning_of(title: str, kind: Kind) -> Meaning | None:
    """Among the columns that count only if their cells can be read."""
    if len(title) > _LONGEST_TITLE or "%" in title:
        return None
    parts = words(_HARMLESS_REMARK.sub("", title))
    if kind is SHIFTS:
        text = _BREAK_WORD.sub(lambda found: "break" if found[0] else " ", " ".join(parts))
        parts = [word for word in text.split() if not re.fullmatch(r"\d|1st|2nd|3rd", word)]
    column, unit = kind.added_meanings.get("".join(parts)), None
    if column is None and parts and (unit := UNIT_WORDS.get(parts[-1])):
        column = kind.added_meanings.get("".join(parts[: -2 if parts[-2:-1] == ["in"] else -1]))
        column = column if column in ADDED_LENGTHS else None
    if column:
        return Meaning(column, unit=unit, pieces=int(column == "time per piece"))
    return _per_piece(title) if kind is JOBS else None


def _per_piece(title: str) -> Meaning | None:
    """Such as "run time per piece", "min/pc", "hours per 100" or "cycle time Lathe (s)"."""
    spaced = re.sub(r"_|(?<=[a-z])(?=Per[A-Z])|(?<=Per)(?=[A-Z])", " ", title)
    if not (found := _PER_PIECE.fullmatch(" ".join(spaced.split()))):
        return None
    before, rest = words(found["time"] or ""), (found["rest"] or found["after"] or "").strip()
    if not all(word in UNIT_WORDS or word in _WORK.split() for word in before):
        return None
    # As the title of a duration, the rest gives a unit, a machine or both.
    plain = meaning_of(f"duration {rest}", JOBS) or Meaning("duration")
    unit = plain.unit or next((UNIT_WORDS[w] for w in reversed(before) if w in UNIT_WORDS), None)
    return Meaning("time per piece", False, unit, plain.machine, int(found["pieces"] or 1))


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
        titles = {renamed(cell, renames) for cell in row if isinstance(cell, str) and cell}
        meanings = list(filter(None, (meaning_of(title, kind) for title in titles)))
        columns = {meaning.column for meaning in meanings}
        if kind is JOBS and columns and "duration" not in columns and _is_by_the_piece(titles):
            columns.add("duration")
        sure = {meaning.column for meaning in meanings if not meaning.loose}
        score = len(columns) + len(sure) + 100 * columns.issuperset(kind.required)
        if score > best[1]:
            best = (index, score)
    return best


def _is_by_the_piece(titles: set[str]) -> bool:
    meanings = filter(None, (added_meaning_of(title, JOBS) for title in titles))
    return {"quantity", "time per piece"} <= {meaning.column for meaning in meanings}


def has_header(rows: Sequence[list[Cell]], kind: Kind, renames: dict[str, str]) -> bool:
    return best_header(rows, kind, renames)[1] > 100
