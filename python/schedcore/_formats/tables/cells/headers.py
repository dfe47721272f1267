"""Finds the header of a table, and what each title means."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .catalogue import LATEST_FORMAT, TIMES, Kind, Type
from .durations import UNIT_WORDS, WEEK
from .grid import Cell, cell_text, folded
from .spelling import key, words

HEADER_ROWS = 100
EXTRA = "extra"
_HAS_REQUIRED = 100  # in a header's score
_LONGEST_TITLE = 300
_TITLES_REMEMBERED = 4_096
_HARMLESS_REMARK = re.compile(
    r"[(\[] ?(?:y(?:es)?/no?|true/false|optional|required|\d+ ?- ?\d+|[dmy]+[-./][-./:dmyh ]+"
    r"|hh?:mm(?::ss)?) ?[)\]]$",
    re.IGNORECASE,
)
_MINUTES_AND_SECONDS = re.compile(
    r" ?[(\[]? ?\b(?<!:)(?:mm?|min):(?:ss|sec) ?[)\]]?$", re.IGNORECASE
)
_CHILD_TABLE = re.compile(r" ?\((?:operations?|routings?|steps)\)$", re.IGNORECASE)
_DATE_AND_TIME = re.compile(r"[ _]?(?:date[ _/&-]*time|timestamp)$", re.IGNORECASE)
_PER_MACHINE = re.compile(
    r"(?:duration|processing[ _]time|run[ _]?time|p(?=_))(?![^\W_])[ _:@./-]*(?:on )?(.+)",
    re.IGNORECASE | re.DOTALL,
)
_UNIT_IN_BRACKETS = re.compile(r"(.*?) ?[(\[](?:in )?(\w+)\.?[)\]] ?(.*)", re.DOTALL)
_UNIT_AT_THE_END = re.compile(r"(.+?)[ _,]+(?:in )?(h|(?i:hrs?|hours|mins?|minutes|seconds|days))")
_PIECES = r"pieces?|pcs?|pce|parts?|units?|items?|each|ea|stk|st\xfcck"
_PER_PIECE = re.compile(
    r"(?P<time>.+?) ?[(\[]?(?:\bper |/ ?)(?:(?P<pieces>[1-9]\d{0,5}) ?|(?=\D))"
    rf"(?:(?:{_PIECES})\b\.?|(?<=\d)\b)[)\]]?(?P<rest>.*)"
    r"|(?:(?:cycle|piece|unit|unit run) ?time|(?:run ?)?time each|duration each)\b(?P<after>.*)",
    re.IGNORECASE,
)
_PER_BATCH = re.compile(r"(.+?) ?[(\[]?(?:\bper |/ ?)(?:batch|load)\b[)\]]?(.*)", re.IGNORECASE)
_RATE = re.compile(
    rf"(?:(?:run |production )?rate|speed|output)? ?[(\[]?(?:{_PIECES}|qty|quantity|output) ?"
    r"(?:per |/ ?)([a-z]+)\b[)\]]?(.*)",
    re.IGNORECASE,
)
_SETUP_ON_MACHINE = re.compile(r"set[ -]?up ?time\b(?! per\b)(.+)", re.IGNORECASE)
_WORK = "time run runtime duration processing process cycle machine machining standard piece in"
_ESTIMATES = ("est", "estimated", "expected", "planned")
_PER_JOB = re.compile(r"[ _](?:per|/)[ _](?:job|order|task|step|operation)\b", re.IGNORECASE)
_BREAK_WORD = re.compile(r"\b(?:(?:lunch|meal|tea|coffee)(?: break)?|pause)\b|(?<=break)(?=\d)")
_WEEKS_OF_THE_YEAR = (Type.START, Type.END)  # as in "due week"


class Meaning(NamedTuple):
    column: str
    loose: bool = False
    unit: int | None = None  # seconds
    machine: str | None = None
    pieces: int = 0  # how many a time per piece is for
    since: int = 1  # the format that brought the title
    has_seconds: bool = False  # whether 1:30 is minutes and seconds


def renamed(title: Cell, renames: Mapping[str, str]) -> str:
    text = cell_text(title)
    return renames.get(folded(text), text) if renames else text


@lru_cache(_TITLES_REMEMBERED)
def meaning_of(title: str, kind: Kind) -> Meaning | None:
    """As the first format knew titles."""
    if kind.carries and (exactly := re.fullmatch(r'(?is)duration "(.+)"', title)):
        return Meaning("duration", machine=exactly[1])
    if len(title) > _LONGEST_TITLE:
        return None
    if _MINUTES_AND_SECONDS.search(title):
        return _with_seconds(meaning_of(_MINUTES_AND_SECONDS.sub("", title), kind), kind)
    parts = words(_HARMLESS_REMARK.sub("", title))
    stem, unit = _stem_and_unit(parts)
    if known := kind.meanings.get("".join(parts)):
        return Meaning(*known, unit if known[0] == "duration" else None)
    if unit and (known := kind.meanings.get(stem)):
        type = kind.fields[known[0]].type
        if type in TIMES and not (unit == WEEK and type in _WEEKS_OF_THE_YEAR):
            return Meaning(*known, unit)
    meaning = on_machine(title) if kind.carries else None
    if meaning is None or added_meaning_of(title, kind):
        return None
    if words(meaning.machine or "")[0] == "per":
        return meaning_of(_PER_JOB.sub("", title), kind) if _PER_JOB.search(title) else None
    return meaning


@lru_cache(_TITLES_REMEMBERED)
def added_meaning_of(title: str, kind: Kind) -> Meaning | None:
    """Among the titles that later formats brought."""
    if len(title) > _LONGEST_TITLE:
        return None
    if _MINUTES_AND_SECONDS.search(title):
        return _with_seconds(added_meaning_of(_MINUTES_AND_SECONDS.sub("", title), kind), kind)
    if (bare := _DATE_AND_TIME.sub("", _CHILD_TABLE.sub("", title))) != title:
        meaning = added_meaning_of(bare, kind) or meaning_of(bare, kind)
        return meaning and meaning._replace(since=LATEST_FORMAT)
    parts = words(_HARMLESS_REMARK.sub("", title).replace("%", " percent "))
    parts = ["percent" if word in ("pct", "percentage") else word for word in parts]
    if "break" in kind.fields:
        text = _BREAK_WORD.sub(lambda found: "break" if found[0] else " ", " ".join(parts))
        parts = [word for word in text.split() if not re.fullmatch(r"\d|1st|2nd|3rd", word)]
    stem, unit = _stem_and_unit(parts)
    if known := kind.added_meanings.get("".join(parts)):
        unit = None
    elif (known := kind.added_meanings.get(stem)) and kind.fields[known[0]].type not in TIMES:
        known = None
    if known:
        return Meaning(known[0], unit=unit, pieces=known[0] == "time per piece", since=known[1])
    if "%" in title:
        return None
    return (_of_work(title, kind) if kind.carries else None) or _reworded(parts, kind)


def form_of(title: str, meaning: Meaning, kind: Kind) -> Meaning:
    """A `meaning` that the user gave, with the unit or form that the title names."""
    type = kind.fields[meaning.column].type
    if meaning.unit or type not in TIMES:
        return meaning
    if _MINUTES_AND_SECONDS.search(title):
        return _with_seconds(meaning, kind) or meaning
    for own in (meaning_of(title, kind), added_meaning_of(title, kind)):
        if own and own.unit and kind.fields[own.column].type is type:
            pieces = max(own.pieces, 1) if meaning.pieces == 1 else meaning.pieces
            return meaning._replace(unit=own.unit, pieces=pieces)
    text = unicodedata.normalize("NFKC", title[:_LONGEST_TITLE])
    word = found[2] if (found := _UNIT_IN_BRACKETS.fullmatch(text)) else ""
    if type is Type.LENGTH and (last := _UNIT_AT_THE_END.fullmatch(text)):
        word = last[2]
    return meaning._replace(unit=UNIT_WORDS.get(word.lower()))


def _stem_and_unit(parts: list[str]) -> tuple[str, int | None]:
    """Of "duration in h", the key of "duration" and the seconds in an hour."""
    if not parts or parts[-1] not in UNIT_WORDS:
        return "", None
    return "".join(parts[: -2 if parts[-2:-1] == ["in"] else -1]), UNIT_WORDS[parts[-1]]


def _with_seconds(meaning: Meaning | None, kind: Kind) -> Meaning | None:
    if meaning is None or kind.fields[meaning.column].type is not Type.LENGTH:
        return None
    return meaning._replace(unit=meaning.unit or 60, has_seconds=True)


def _reworded(parts: list[str], kind: Kind) -> Meaning | None:
    """A length such as "Est. Setup Hours": an estimate, or with a unit for the word "time"."""
    plain = parts[1:] if parts and parts[0] in _ESTIMATES else parts
    units = [word for word in plain if word in UNIT_WORDS and (len(word) > 1 or word == "h")]
    stem, unit = _stem_and_unit(plain)
    spellings = [("".join(plain), None), (stem, unit)] if plain != parts else []
    if len(units) == 1:
        timed = "".join("time" if word in units else word for word in plain)
        spellings.insert(0, (timed, UNIT_WORDS[units[0]]))
    for spelling, unit in spellings if kind.meanings.get("".join(parts)) is None else ():
        known = kind.added_meanings.get(spelling) or kind.meanings.get(spelling)
        if known and kind.fields[known[0]].type is Type.LENGTH:
            return Meaning(known[0], unit=unit, since=LATEST_FORMAT)
    return None


def _of_work(title: str, kind: Kind) -> Meaning | None:
    """Such as "min/pc", "hours per 100", "cycle time Lathe (s)", "pcs/h" or "setup time L1"."""
    spaced = " ".join(re.sub(r"_|(?<=[a-z])(?=Per[A-Z])|(?<=Per)(?=[A-Z])", " ", title).split())

    def timed(column: str, before: str, rest: str, since: int) -> Meaning | None:
        parts = [word for word in words(before) if word not in _ESTIMATES]
        if not all(word in UNIT_WORDS or word in _WORK.split() for word in parts):
            return None
        # As the title of a duration, the rest gives a unit, a machine or both.
        plain = meaning_of(f"duration {rest.strip()}", kind) or Meaning("duration")
        unit = plain.unit or next((UNIT_WORDS[w] for w in reversed(parts) if w in UNIT_WORDS), None)
        since = since if parts == words(before) else LATEST_FORMAT
        return Meaning(column, unit=unit, machine=plain.machine, since=since)

    if found := _PER_PIECE.fullmatch(spaced):
        rest = found["rest"] or found["after"] or ""
        meaning = timed("time per piece", found["time"] or "", rest, 2)
        return meaning and meaning._replace(pieces=int(found["pieces"] or 1))
    if found := _PER_BATCH.fullmatch(spaced):
        return timed("time per batch", found[1], found[2], LATEST_FORMAT)
    if (found := _RATE.fullmatch(spaced)) and found[1].lower() in UNIT_WORDS:
        return timed("pieces per hour", found[1], found[2], LATEST_FORMAT)
    if found := _SETUP_ON_MACHINE.fullmatch(spaced):
        meaning = timed("setup time", "", found[1], LATEST_FORMAT)
        return meaning if meaning and meaning.machine else None
    return None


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
    machine = _HARMLESS_REMARK.sub("", machine).strip() if ":" in machine else machine
    if bare := re.fullmatch(r"[(\[]([^()\[\]]+)[)\]]", machine):
        machine = bare[1]
    return Meaning("duration", False, unit, machine.strip()) if key(machine) else None


def best_header(
    rows: Sequence[list[Cell]], kind: Kind, renames: Mapping[str, str]
) -> tuple[int, int]:
    """The first of the top rows that is most like a header, and a score: 0 if none is."""
    best = (0, 0)
    for index, row in enumerate(rows[:HEADER_ROWS]):
        titles = {renamed(cell, renames) for cell in row if isinstance(cell, str) and cell}
        if not (meanings := list(filter(None, (meaning_of(title, kind) for title in titles)))):
            continue
        added = filter(None, (added_meaning_of(title, kind) for title in titles))
        columns = {meaning.column for meaning in (*meanings, *added)}
        sure = {meaning.column for meaning in meanings if not meaning.loose}
        score = len(columns) + len(sure) + _HAS_REQUIRED * (not kind.lacks(columns))
        if score > best[1]:
            best = (index, score)
    return best


def has_header(rows: Sequence[list[Cell]], kind: Kind, renames: Mapping[str, str]) -> bool:
    return best_header(rows, kind, renames)[1] > _HAS_REQUIRED


def columns_in(rows: Sequence[list[Cell]], kind: Kind, renames: Mapping[str, str]) -> set[str]:
    """All that the titles of the best header may mean."""
    top, score = best_header(rows, kind, renames)
    titles = [renamed(cell, renames) for cell in rows[top]] if score else []
    meanings = (of(title, kind) for title in titles for of in (meaning_of, added_meaning_of))
    return {meaning.column for meaning in meanings if meaning}
