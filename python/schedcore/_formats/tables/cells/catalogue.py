"""How a column and a kind of table are described. Each is described once, in these terms."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

from .spelling import key, words

LATEST_FORMAT = 3


class Type(Enum):
    TEXT = auto()
    NUMBER = auto()
    COUNT = auto()
    SHARE = auto()
    FLAG = auto()
    RATE = auto()  # pieces in a unit of time
    LENGTH = auto()
    START = auto()  # a moment; a date alone is the start of that day
    END = auto()  # a moment; a date alone is the end of that day
    DAY = auto()


MOMENTS = (Type.START, Type.END)
TIMES = (Type.LENGTH, *MOMENTS)


class Scope(Enum):
    """What a column of jobs speaks of, where orders have steps."""

    STEP = auto()  # a table of orders cannot have it
    ORDER = auto()  # once for the order, on whichever row or table it stands
    FIRST_STEP = auto()  # in a table of orders, of the first step
    EVERY_STEP = auto()  # in a table of orders, of each step


@dataclass(frozen=True)
class Field:
    """A column with a meaning. Lists of titles are written with commas, the best first."""

    name: str
    type: Type = Type.TEXT
    titles: str = ""  # beside its name
    scope: Scope = Scope.STEP
    since: int = 1  # the format that brought it: see `reading/adoption.py`
    loose: str = ""  # titles that count only if no other fits
    later: str = ""  # titles that the latest format brought
    hints: str = ""  # words that are not read as it, but may be meant
    stands_for: str = ""  # a required column that is not needed beside this one
    yields: tuple[str, str] | None = None  # a title, and what it means beside another such column
    is_ranked: bool = False  # of several such columns, that with the best title counts
    repeats: bool = False  # several such columns all count


@dataclass(frozen=True, eq=False)
class Kind:
    """The first of `sheets` names the kind."""

    sheets: str
    required: tuple[str, ...]
    fields: Mapping[str, Field]
    unsupported: str = ""  # words for what a user may expect to count, though it does not
    carries: bool = False  # whether other columns go on to the plan
    is_strict: bool = True  # whether other columns may be slips of the hand
    doubts_loose_titles: bool = False

    @property
    def name(self) -> str:
        return self.sheets.partition(",")[0]

    def changed(self, *fields: Field, without: str = "", **changes: Any) -> "Kind":
        kept = {name: field for name, field in self.fields.items() if name != without}
        return replace(self, fields=kept | by_name(fields), **changes)

    def lacks(self, names: Iterable[str]) -> list[str]:
        """The required columns that none of `names` gives."""
        given = {self.fields[name].stands_for or name for name in names}
        return [name for name in self.required if name not in given]

    @cached_property
    def sheet_keys(self) -> list[str]:
        return [key(name) for name in self.sheets.split(",")]

    @cached_property
    def meanings(self) -> dict[str, tuple[str, bool]]:
        """Of the first format, by a title's key: its column, and whether the title is loose."""
        first = [field for field in self.fields.values() if field.since == 1]
        sure = {k: (f.name, False) for f in first for k in keys(f"{f.name},{f.titles}")}
        return sure | {k: (field.name, True) for field in first for k in keys(field.loose)}

    @cached_property
    def added_meanings(self) -> dict[str, tuple[str, int]]:
        """Of later formats, by a title's key: its column, and the format that brought the title."""
        added = [field for field in self.fields.values() if field.since > 1]
        own = {k: (f.name, f.since) for f in added for k in keys(f"{f.name},{f.titles}")}
        return own | {
            k: (field.name, LATEST_FORMAT)
            for field in self.fields.values()
            for k in keys(field.later)
        }

    @cached_property
    def title_words(self) -> frozenset[str]:
        first = (field for field in self.fields.values() if field.since == 1)
        return frozenset(words(" ".join(f"{field.name} {field.titles}" for field in first)))


def keys(titles: str) -> list[str]:
    return list(filter(None, map(key, titles.split(","))))


def by_name(fields: Iterable[Field]) -> dict[str, Field]:
    return {field.name: field for field in fields}
